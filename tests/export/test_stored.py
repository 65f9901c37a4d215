import json
from pathlib import Path

import numpy as np
import pytest
from building import read_csv

import fesfrc

STORED = Path(__file__).with_name("format-1")


def test_a_saved_result_reopens_whole(p0):
    result, folder = p0
    opened = fesfrc.open_result(folder)
    assert opened.summary == result.summary
    assert opened.model.model_dump() == result.model.model_dump()
    for name, column in result.cracks(load_kN=200).items():
        assert np.array_equal(opened.cracks(load_kN=200)[name], column)


def test_a_result_of_format_1_still_opens_and_its_model_still_runs():
    opened = fesfrc.open_result(STORED)
    assert opened.summary == json.loads((STORED / "summary.json").read_text())
    opened.save("again")
    assert len(read_csv("again/cracks.csv")) == len(opened.cracks()["x_mm"]) > 0
    assert fesfrc.run(fesfrc.load(STORED / "model.toml")).peak_load_kN == pytest.approx(
        opened.peak_load_kN, rel=0.02
    )


def test_a_result_of_format_1_gets_crack_lines_and_says_what_it_lacks(command):
    opened = fesfrc.open_result(STORED)
    lines, points = opened.crack_lines(), opened.cracks()
    widest = np.argmax(points["width_mm"])
    apart = np.hypot(lines["x_mm"] - points["x_mm"][widest], lines["y_mm"] - points["y_mm"][widest])
    assert apart.min() < opened.model.mesh.size
    assert command("plot", STORED, "cracks", "stress-1", "bars", "--out", "figures").code == 0
    for read in (opened.reactions, opened.shear_transfer, lambda: opened.section_forces(300)):
        with pytest.raises(fesfrc.InputError, match="run its model.toml again"):
            read()
