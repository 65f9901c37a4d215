"""The method of the range, on made-up tests, and the members that the benchmark builds."""

import json
import shutil

import accuracy_pages
import manual
import members
import numpy as np
import pytest
import ranges
import sensitivity
from scipy import stats

from fesfrc.model.defaults.complete import complete
from fesfrc.results.accuracy import ACCURACY, NINE_IN_TEN, accuracy
from fesfrc.results.kinds import Likeness
from fesfrc.results.settings import own_settings
from fesfrc.results.trust import likeness

WALL = {"id": "W", "height_mm": 900, "length_mm": 1500, "tw_mm": 80, "N_kN": 100, "fc_MPa": 30}
WALL |= {"end_length_mm": 150, "end_width_mm": 200, "V_test_kN": 500}
WALL |= {f"fy_{name}_MPa": 400 for name in ("vertical", "horizontal", "end")}
WALL |= {"rho_vertical_pct": 0, "rho_horizontal_pct": 0.5, "rho_end_pct": 2}
CORBEL = {"id": "C", "source": "A 1990", "bw_mm": 150, "h_mm": 160, "d_mm": 130, "a_mm": 195}
CORBEL |= {"As_mm2": 195, "Vf_pct": 1, "fy_MPa": 450, "fc_MPa": 35, "V_test_kN": 90}


def made_up(source, ratio, kind="slender", section=(200, 400), fitted=True, **sizes):
    return ranges.Test(source, section, fitted, ratio, Likeness(kind, sizes))


def test_a_series_is_a_first_author_or_else_a_section():
    authors = "Tan et al.", "Tan&Lu", "Tan and Lu [3]", "Tan 1995", "Tanimura & Sato"
    tests = [made_up(source, 1) for source in authors]
    sections = (150, 270), (155, 279), (150, 540)
    tests += [made_up("Sarkhosh 2014", 1, section=each) for each in sections]
    names = [each.series for each in ranges.in_series([*tests, made_up("Failed", None)])]
    assert [names.index(name) for name in names] == [0, 0, 0, 0, 4, 5, 5, 7]


def test_single_tests_have_students_prediction_interval():
    logs = [0.1, -0.2, 0.05, 0.3, -0.1]
    deviation = ranges.predictive_deviation(ranges.scatter([[each] for each in logs]))
    assert NINE_IN_TEN * deviation == pytest.approx(2.132 * np.std(logs, ddof=1) * 1.2**0.5, 1e-3)


def test_repeating_the_tests_of_a_series_does_not_narrow_the_range():
    once = [[0.1], [-0.2], [0.05], [0.3]]
    often = [once[0] * 50, *once[1:]]
    deviations = [ranges.predictive_deviation(ranges.scatter(each)) for each in (once, often)]
    assert deviations[1] == pytest.approx(deviations[0])


def test_the_range_holds_nine_in_ten_tests_of_a_new_series():
    draw, shares = np.random.default_rng(1), []
    for _ in range(300):
        counts = draw.integers(1, 20, 12)
        own = ranges.scatter([draw.normal(draw.normal(0, 0.15), 0.08, n) for n in counts])
        half = NINE_IN_TEN * ranges.predictive_deviation(own)
        bounds = stats.norm.cdf([own.centre - half, own.centre + half], 0, np.hypot(0.15, 0.08))
        shares.append(bounds[1] - bounds[0])
    assert np.mean(shares) == pytest.approx(0.9, abs=0.02)


def test_a_lone_series_borrows_how_series_differ():
    others = [ranges.Scatter(0, 0.1**2, 0, np.ones(9))] * 6
    deviation = ranges.predictive_deviation(ranges.scatter([[0.2, 0.2, 0.2]]), others)
    assert NINE_IN_TEN * deviation == pytest.approx(2.015 * 0.1 * 2**0.5, 1e-3)


def test_a_series_is_judged_by_a_range_that_never_saw_it():
    tests = [made_up(name, ratio) for name in "ABCDE" for ratio in (0.95, 1.05)]
    tests = ranges.in_series([*tests, *[made_up("Odd", 1.3, fitted=False)] * 3])
    held = ranges.held(tests)
    assert held["all"]["slender"] == {"below": 0, "within": 10, "above": 3, "series": 6}
    assert held["unseen"]["slender"] == {"below": 0, "within": 0, "above": 3, "series": 1}


def test_the_limits_and_trends_are_those_of_the_tests():
    depths = 100, 200, 400, 800
    tests = [made_up(name, d**-0.2, d=d, fc=30) for name, d in zip("ABCD", depths, strict=True)]
    kind = ranges.measured_kinds(ranges.in_series(tests))["slender"]
    assert kind.limits == {"d": [100, 800], "fc": [30, 30]}
    assert kind.trends == pytest.approx({"d": -0.2})


@pytest.mark.parametrize(
    ("build", "row", "sizes"),
    [
        (members.wall, WALL, {"d": 1500, "a/d": 0.6}),
        (members.corbel, CORBEL, {"d": 130, "a/d": 1.5, "rho": 0.01}),
    ],
)
def test_its_members_are_of_their_own_kind_with_every_default(build, row, sizes):
    completed = complete(build(row).model)
    found = likeness(completed, "shear")
    assert (found.kind, found.untested) == (build.__name__, ())
    assert {name: found.sizes[name] for name in sizes} == pytest.approx(sizes)
    assert own_settings(completed, completed.model.recipe) == []


def test_the_horizontal_bars_of_a_wall_run_on_unchanged_through_its_ends():
    regions = members.wall(WALL).model.regions[:3]
    areas = [(b.angle, b.ratio * each.thickness) for each in regions for b in each.reinforcement]
    assert np.array(areas) == pytest.approx(np.array([(0, 0.4), *[(90, 4), (0, 0.4)] * 2]))


def test_every_change_has_been_measured():
    assert set(accuracy().changes) == {*sensitivity.CHANGES, "steps"}


def test_the_readme_and_the_manual_have_the_stored_figures(tmp_path, monkeypatch):
    pages = {"README.md": manual.DOCS.parent / "README.md"}
    pages |= {f"docs/{name}": manual.DOCS / name for name in ("validation.md", "safety.md")}
    (tmp_path / "docs").mkdir()
    for name, path in pages.items():
        shutil.copy(path, name)
    monkeypatch.setattr(manual, "DOCS", tmp_path / "docs")
    accuracy_pages.show_accuracy(json.loads(ACCURACY.read_bytes()), write=True)
    for name, path in pages.items():
        rewritten = (tmp_path / name).read_text("utf-8")
        assert rewritten == path.read_text("utf-8"), "run benchmarks/accuracy_pages.py --write"
