"""Test over prediction for whole curves, on a tie whose curve is known in closed form."""

import functools
from pathlib import Path

import numpy as np
import pytest
from building import CONCRETE, block, grid, pull

import fesfrc
from fesfrc.results.comparison import reading_at

# The tie has a stiffness of 1500 kN/mm up to its peak of 30 kN at 0.02 mm. These tests have
# 1000 kN/mm, and a peak of 33 kN at 0.05 mm.
READINGS, LOADS = np.array([0, 0.01, 0.02, 0.03, 0.05, 0.06]), np.array([0, 10, 20, 30, 33, 20])
RATIOS = pytest.approx([1.1, 1000 / 1500, 2.5], rel=0.01)


@functools.cache
def tie(target=0.06):
    stages = [pull(target, round(target / 0.005))]
    mesh, regions = grid("quad4", 1, 1, 200, 100), [{"material": "solid", "thickness": 100}]
    return fesfrc.run(block(CONCRETE | {"nu": 0}, mesh, regions=regions, stages=stages))


def compare(readings, loads, **options):
    return tie(**options).compare({"T": (readings, loads)})["T"]


def ratios(found):
    return [found.peak, found.stiffness, found.gauge_at_peak]


def test_a_clean_curve_gives_the_three_ratios_and_no_note():
    found = compare(READINGS, LOADS)
    assert (ratios(found), found.notes) == (RATIOS, [])
    assert found.stiffness_at_kN == pytest.approx(0.6 * 33)


@pytest.mark.parametrize(
    ("readings", "loads", "zero"),
    [
        (np.r_[0, 0.009, READINGS[1:] + 0.008], np.r_[0, 1, LOADS[1:]], 0.008),  # bedding in
        (READINGS + 12, LOADS, 12),  # a gauge that was not zeroed
        (READINGS[1:] - 0.01, LOADS[1:], -0.01),  # one that was zeroed under a load
        (READINGS[1:], LOADS[1:], 0),  # a log that starts late
        (-READINGS, -LOADS, 0),
        (np.insert(READINGS, 2, [0.002, np.nan, 0.01]), np.insert(LOADS, 2, [1, 5, 10]), 0),
    ],
)
def test_the_start_the_signs_and_a_loop_of_a_curve_do_not_change_them(readings, loads, zero):
    found = compare(readings, loads)
    assert (ratios(found), found.zero_mm) == (RATIOS, pytest.approx(zero))
    assert any("bedded in" in note for note in found.notes) == bool(zero)


def test_noise_is_not_taken_for_bedding_in():
    readings = np.linspace(0, 0.06, 3000)
    noise = np.random.default_rng(0).normal(0, [[5e-5], [0.05]], (2, 3000))
    found = compare(readings + noise[0], np.interp(readings, READINGS, LOADS) + noise[1])
    assert (found.zero_mm, found.stiffness) == (0, pytest.approx(1000 / 1500, rel=0.02))


def test_a_curve_that_does_not_fall_gives_lower_bounds():
    found = compare(READINGS[:-1], LOADS[:-1])
    assert (ratios(found), found.test_fell) == (RATIOS, False)
    table = tie().plot_curve(tests={"T": (READINGS[:-1], LOADS[:-1])}).axes[0].get_legend()
    assert {"≥1.10", "0.67", "≥2.50"} <= {text.get_text().strip() for text in table.get_texts()}


def test_a_flat_top_gets_a_note():
    (note,) = compare([0, 0.015, 0.03, 0.05, 0.09, 0.1], [0, 15, 30, 33, 32.9, 20]).notes
    assert "at 0.05 mm and at 0.09 mm" in note


def test_a_run_without_a_peak_gives_only_the_stiffness():
    found = compare(READINGS, LOADS, target=0.01)
    assert ratios(found) == [None, pytest.approx(1000 / 1500, rel=0.01), None]
    assert "without a peak" in found.notes[-1]


@pytest.mark.slow
def test_a_run_that_ends_on_a_plateau_gives_no_deflection_at_the_peak():
    changes = {"stages": [{"target": 150, "steps": 30}], "mesh.size": 50}
    result = fesfrc.run(fesfrc.load("ghadioui-b-m-s-k1", changes))
    found = result.compare({"T": "ghadioui-b-m-s-k1"})["T"]
    assert (found.peak, found.gauge_at_peak) == (pytest.approx(1, abs=0.2), None)


@pytest.mark.parametrize("points", [([0.05], [33]), ([0, 0.05], [0, 33])])
def test_a_peak_alone_gives_no_stiffness(points):
    assert ratios(compare(*points)) == [pytest.approx(1.1), None, pytest.approx(2.5)]


@pytest.mark.parametrize("points", [([], []), ([0, 1], [0, 0]), ([np.nan], [np.nan])])
def test_a_curve_without_a_load_gives_nothing(points):
    assert ratios(compare(*points)) == [None] * 3


@pytest.mark.parametrize("tests", [{"T": ([0, 1], [0])}, "T.csv"])
def test_what_is_no_labelled_curve_is_refused(tests):
    with pytest.raises(fesfrc.InputError, match="tests"):
        tie().compare(tests)


def test_a_load_is_read_where_it_is_first_reached():
    curve = np.array([0.0, 1, 2, 3]), np.array([0.0, 10, 5, 20])
    assert [reading_at(curve, 8), reading_at(curve, 12.5)] == pytest.approx([0.8, 2.5])
    assert np.isnan(reading_at(curve, 21))


@pytest.mark.slow
def test_plot_prints_the_ratios_of_each_test_and_their_means(command):
    tie().save("tie")
    for name, factor in (("A", 1), ("B", 1.2)):
        rows = np.c_[READINGS, factor * LOADS]
        header = f"{tie().gauge} (mm),load (kN)"
        np.savetxt(f"{name}.csv", rows, delimiter=",", header=header, comments="")
    done = command("plot", "tie", "--test", "A.csv", "--test", "B.csv", "--out", "a.png")
    lines = {line.split()[0]: line.split()[1:] for line in done.out.splitlines()}
    assert lines["A"][:2] == ["1.10", "(33/30"]
    assert lines["mean"] == ["1.21", "0.73", "2.50"]


@pytest.mark.slow
def test_an_example_brings_its_measured_curve(command):
    stages = [{"target": 12, "steps": 12}]
    result = fesfrc.run(fesfrc.load("hong-alii", {"stages": stages, "mesh.size": 100}), out="run")
    assert "kN/mm) at" in command("plot", "run", "--test", "hong-alii", "--out", "a.png").out
    assert fesfrc.copy_example("hong-alii") == [Path("hong-alii.toml"), Path("hong-alii.csv")]
    Path("hong-alii.csv").write_text("deflection (mm),load (kN)\n0,0\n5,77\n")
    found = result.compare({"ours": "hong-alii", "theirs": "hong-alii.csv"})
    assert [each.test.peak_kN for each in found.values()] == [149.89, 77]
