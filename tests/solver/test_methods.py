"""The way to equilibrium, and what is compiled for it."""

import numpy as np
import pytest
from building import coarse

import fesfrc
from fesfrc.solver.stages import Analysis


@pytest.mark.slow
@pytest.mark.parametrize("method", ["newton", "bfgs"])
def test_a_method_that_an_older_model_names_changes_nothing(small_result, method):
    result = fesfrc.run(coarse(**{"solver.method": method}))
    assert np.array_equal(result.curve["load_kN"], small_result.curve["load_kN"])
    assert [note for note in result.notices if note.startswith("solver.method")]


@pytest.mark.parametrize("crack_model", ["fixed", "rotating", "dsfm"])
def test_no_step_has_to_compile_anything(crack_model):
    events = pytest.importorskip("numba.core.event")
    analysis = Analysis(coarse("minimal", 160, **{"materials.frc.crack_model": crack_model}))
    analysis.compile()
    assert not analysis.needs_compiling()
    with events.install_recorder("numba:compile") as recorder:
        assert any(len(step.fields.cracks) for step in analysis.steps())
    assert recorder.buffer == []
