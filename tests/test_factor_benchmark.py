"""Checks that the libraries of the benchmark get the very equations that our factor solved."""

from functools import partial

import factor_libraries
import numpy as np
import pytest

import fesfrc
from fesfrc.solver.stages import Analysis


@pytest.mark.slow
def test_libraries_find_our_solutions_from_a_recording(tmp_path):
    model = fesfrc.load("soltanzadeh-p0", {"mesh.size": 75, "stages": [{"target": 1, "steps": 5}]})
    analysis, folder = Analysis(model), tmp_path / "matrices"
    recording = factor_libraries.Recording(analysis, folder, every=10)
    assert [step.load for step in analysis.steps()] == [step.load for step in fesfrc.steps(model)]
    layout, files = np.load(folder / "layout.npz"), sorted(folder.glob("[0-9]*.npz"))
    assert len(files) == (recording.totals["solves"] + 5) // 10 > 0
    saved = dict(np.load(files[-1]))
    matrix, order = factor_libraries.assembled(layout, saved), layout["dissection"]
    for library in (
        factor_libraries.superlu,
        *(partial(factor_libraries.banded, lower=b) for b in (True, False)),
    ):
        assert factor_libraries.timed(order, library, matrix, saved)[2] < 1e-8
        assert (
            factor_libraries.timed(order, library, 1.01 * matrix, saved)[2]
            > factor_libraries.AGREEMENT
        )
