"""What earlier releases stored. Each folder is named after the commit that wrote it, for good."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from building import coarse, read_csv, write

import fesfrc
from fesfrc.files.toml import toml_text
from fesfrc.model.defaults.complete import complete
from fesfrc.model.recipe import NEWEST
from fesfrc.model.saving import model_tables, model_text
from fesfrc.studies.stored import _read_models, models_text

FIRST, SECOND = (Path(__file__).with_name(commit) for commit in ("199227e", "f979e2c"))
ILLUSTRATION = Path(__file__).with_name("illustration.toml")  # the i-girder of that release
RUNS = {"plain": "minelli-hsc-pc", "fibre": "minimal", "prestressed": ILLUSTRATION}
FOLDERS = [FIRST, *(SECOND / name for name in RUNS)]


@pytest.mark.slow
@pytest.mark.parametrize("folder", FOLDERS)
def test_a_result_opens_whole_and_can_be_saved_again(folder):
    opened = fesfrc.open_result(folder)
    assert opened.summary == json.loads((folder / "summary.json").read_text())
    assert opened.model.recipe == 1
    opened.save("again")
    assert len(read_csv("again/cracks.csv")) == len(opened.cracks()["x_mm"]) > 0
    assert fesfrc.load("again/model.toml").recipe == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS)
def test_a_saved_model_keeps_its_curve_to_failure(name):
    """In that release, rounding alone moved the peak of the fibre beam from 309 to 340 kN."""
    then, now = (
        fesfrc.open_result(SECOND / name),
        fesfrc.run(fesfrc.load(SECOND / name / "model.toml")),
    )
    assert (now.status, now.failure_mode) == (then.status, then.failure_mode)
    assert now.peak_load_kN == pytest.approx(then.peak_load_kN, rel=340 / 309 - 1)
    rise = np.linspace(0.05, 0.6, 12) * then.summary["gauge_at_peak_mm"]
    loads = [np.interp(rise, each.travel, each.curve["load_kN"]) for each in (now, then)]
    assert loads[0] == pytest.approx(loads[1], abs=0.03 * then.peak_load_kN)


def test_a_model_of_the_first_release_still_runs():
    result = fesfrc.run(fesfrc.load(FIRST / "model.toml"))
    assert result.peak_load_kN == pytest.approx(fesfrc.open_result(FIRST).peak_load_kN, rel=0.02)


def leaves(tables, key=""):
    if not isinstance(tables, dict | list):
        return {key: tables}
    items = tables.items() if isinstance(tables, dict) else enumerate(tables)
    return {k: v for name, inner in items for k, v in leaves(inner, f"{key}.{name}").items()}


@pytest.mark.parametrize("name", RUNS)
def test_recipe_1_fills_in_the_defaults_of_its_release(name):
    saved = tomllib.loads((SECOND / name / "model.toml").read_text(encoding="utf-8"))
    del saved["format"], saved["solver"], saved["title"]
    pinned = complete(fesfrc.load(RUNS[name], {"recipe": 1, "output.frames": 2}))
    expected, filled = leaves(saved), leaves(model_tables(pinned.model))
    for key, value in expected.items():
        assert filled[key] == (value if isinstance(value, str) else pytest.approx(value)), key
    assert all(each.bar.bond == "perfect" for each in pinned.member.bars)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_saved_model_without_a_recipe_is_recognised_and_says_so(folder):
    changed = fesfrc.load(folder / "model.toml", {"materials.steel": {"type": "steel", "fy": 400}})
    assert changed.recipe == fesfrc.with_overrides(changed, {"title": "new"}).recipe == 1
    assert [note for note in complete(changed).notes if note.startswith("recipe: there is none")]


def test_it_is_still_recognised_after_a_few_keys_were_removed():
    text = (SECOND / "plain" / "model.toml").read_text(encoding="utf-8").partition("[output]")[0]
    kept = [line for line in text.splitlines() if not line.startswith(("ft =", "E ="))]
    assert fesfrc.load(write("edited.toml", "\n".join(kept))).recipe == 1


def test_a_typed_model_is_not_taken_for_a_saved_one():
    settings = {"solver": {"tolerance": 1e-3, "max_iterations": 400}}
    settings["output"] = {"frames": 200, "vtk_frames": 16}
    plain = fesfrc.load("soltanzadeh-p0")
    typed = fesfrc.Model(**model_tables(plain, given_only=True) | settings)
    text = toml_text(model_tables(typed, given_only=True))
    loaded = complete(fesfrc.load(write("typed.toml", text)))
    assert (loaded.given.recipe, loaded.notes) == (plain.recipe, ())
    assert loaded.model.solver.method == complete(plain).model.solver.method


def test_a_model_that_is_saved_now_names_its_recipe_and_needs_no_note():
    completed = complete(fesfrc.load("minimal"))
    saved = fesfrc.load(write("model.toml", model_text(completed.model)))
    assert (saved.recipe, complete(saved).notes) == (NEWEST.number, ())
    assert complete(saved).member == completed.member


def test_an_unknown_recipe_is_refused():
    with pytest.raises(fesfrc.InputError, match="recipe: it should be 1"):
        fesfrc.load("minimal", {"recipe": 99})


def test_the_models_of_a_study_keep_the_recipe_that_they_were_run_with():
    model = fesfrc.load("minimal")
    old = json.dumps({"format": 1, "models": {"m": model_tables(model, given_only=True)}})
    assert _read_models(write("old.json", old))["m"].recipe == 1
    new = _read_models(write("new.json", models_text({"m": model})))["m"]
    assert new.recipe == complete(model).model.recipe


@pytest.mark.slow
def test_a_result_of_the_first_release_gets_crack_lines_and_says_what_it_lacks(command):
    opened = fesfrc.open_result(FIRST)
    lines, points = opened.crack_lines(), opened.cracks()
    widest = np.argmax(points["width_mm"])
    apart = np.hypot(lines["x_mm"] - points["x_mm"][widest], lines["y_mm"] - points["y_mm"][widest])
    assert apart.min() < opened.model.mesh.size
    assert command("plot", FIRST, "cracks", "stress-1", "bars", "--out", "figures").code == 0
    for read in (opened.reactions, opened.shear_transfer, lambda: opened.section_forces(300)):
        with pytest.raises(fesfrc.InputError, match="run its model.toml again"):
            read()


@pytest.mark.slow
def test_an_unfinished_run_goes_on_with_its_own_recipe():
    """It stopped at step 30, at 83.7 kN."""
    shutil.copytree(SECOND / "unfinished", "out/.fesfrc")
    with pytest.raises(fesfrc.InputError, match="another model"):
        fesfrc.run(coarse("minimal", 100, **{"output.frames": 2}), out="out", resume=True)
    resumed = fesfrc.run(coarse("minimal", 120, **{"output.frames": 2}), out="out", resume=True)
    assert (resumed.model.recipe, resumed.status) == (1, "failure")
    assert resumed.curve["load_kN"][30:34] == pytest.approx(83.7, rel=0.05)
    afresh = fesfrc.run(coarse("minimal", 120, recipe=1))
    assert resumed.peak_load_kN == pytest.approx(afresh.peak_load_kN, rel=0.1)
