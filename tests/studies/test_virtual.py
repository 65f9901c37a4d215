"""Own equations in a study, and its results as a table of tests."""

import math
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from building import read_csv, write

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.results.accuracy import accuracy
from fesfrc.studies.validation.columns import COLUMNS
from fesfrc.studies.validation.rules import tables_of_row
from fesfrc.studies.validation.virtual import _cells

FIBRE = accuracy().kinds["fibre"]
SHEAR = [{"materials.frc.fR3": fR3, "bars.0.count": bars} for fR3 in (1, 2) for bars in (3, 4)]
OTHERS = [{"bars.0.count": 1}, {"stages": [{"target": 0.5, "steps": 2}]}, {"materials.frc.fc": -1}]
MINE = {"mine": lambda beam: 0.5 * beam.fR3 * beam.bw * beam.d / (beam.n_bars > 1)}


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    """Four shear failures, then one in flexure, a run that stops early and a bad model."""
    folder, model = tmp_path_factory.mktemp("study"), fesfrc.load("minimal", {"mesh.size": 60})
    return fesfrc.study(model, cases=SHEAR + OTHERS, out=folder, jobs=2, equations=MINE), folder


def of_mine(validation):
    return {each.specimen.id: each for each in validation.predictions if each.model == "mine"}


def test_a_lambda_gets_a_column_though_the_runs_are_in_other_processes(studied):
    result, folder = studied
    cells = [row["mine_kN"] for row in read_csv(folder / "results.csv")]
    assert [float(cell) for cell in cells[:4]] == pytest.approx([43.5, 43.5, 87, 87])
    assert (cells[4], len(result.problems)) == ("", 1)
    assert "case 5 (bars.0.count = 1): mine gives no capacity" in result.problems[0]


@pytest.mark.slow
def test_the_object_the_folder_and_a_spreadsheets_table_are_the_same_tests(studied):
    result, folder = studied
    shutil.copy(folder / "models.json", ".")
    rows = read_csv(folder / "results.csv")
    lines = [";".join(row.values()).replace(".", ",") for row in reversed(rows[:4])]
    write("sorted.csv", "\r\n".join([";".join(rows[0]), *lines]), "utf-16")
    expected = {
        f"case {n + 1}": row["fe_kN"] / row["mine_kN"] for n, row in enumerate(result.rows[:4])
    }
    for table in (result, folder, folder / "results.csv", "sorted.csv"):
        found = of_mine(fesfrc.validate(table, equations=MINE))
        assert {name: found[name].ratio for name in expected} == pytest.approx(expected)


@pytest.mark.slow
def test_runs_that_are_no_shear_failures_are_named_and_not_counted(studied, command):
    done = command("validate", studied[1], "--model", "mc2010_een", "--out", "out")
    shear, flexure = read_csv("out/statistics.csv")
    assert (done.code, shear["count"], flexure["count"]) == (0, "4", "1")
    assert "case 5 (bars.0.count = 1) failed in flexure" in done.err
    stopped, bad = Path("out/problems.txt").read_text("utf-8").splitlines()
    assert stopped.startswith("case 6") and "did not pass its peak" in stopped
    assert bad.startswith("case 7") and "materials.frc.fc" in bad
    for text in (done.err, Path("out/statistics.md").read_text("utf-8")):
        assert f"coefficient of variation of {FIBRE.variation:.0%}" in text
    assert Path("out/map.png").exists()


def test_the_factor_includes_the_error_of_the_analysis(studied):
    found = fesfrc.validate(studied[0], equations=MINE, models="mine", V_rt=0)
    ratios = [each.ratio for each in of_mine(found).values() if each.ratio]
    deviation = math.hypot(np.log(ratios).std(ddof=1), math.sqrt(math.log1p(FIBRE.variation**2)))
    assert found.statistics[0].gamma_M == pytest.approx(math.exp((11.40 - 2.63) * deviation))


def test_analyses_of_unknown_error_give_no_factor(studied):
    result = studied[0]
    rotating = {"materials.frc.crack_model": "rotating"}
    models = {name: fesfrc.with_overrides(each, rotating) for name, each in result.models.items()}
    found = fesfrc.validate(type(result)(result.keys, result.rows, models))
    assert {row.gamma_M for row in found.statistics} == {None}
    assert "never measured" in found.notices[0]


def test_the_map_has_each_ratio_at_its_place_and_the_error_of_the_analysis(studied):
    found = fesfrc.validate(studied[0], equations=MINE, where="bars.0.count>2")
    figure = found.plot_map("bars.0.count", "fR3_MPa", models=["mine"])
    drawn = {text.get_position(): float(text.get_text()) for text in figure.axes[0].texts}
    places = [(3, 1), (4, 1), (3, 2), (4, 2)]
    ratios = [each.ratio for each in of_mine(found).values()]
    assert drawn == pytest.approx(dict(zip(places, ratios, strict=True)), abs=0.005)
    assert f"CoV of {FIBRE.variation:.0%}" in figure.get_suptitle()


def test_a_table_without_its_models_is_refused_with_the_cure(studied):
    write(
        "results.csv",
        "mesh.size,status,peak_load_kN,failure_mode,fe_kN\n50,failure,300,shear,155\n",
    )
    with pytest.raises(fesfrc.InputError, match="earlier release .* run `fesfrc study` again"):
        fesfrc.validate(".")
    write("models.json", '{"models": [')
    with pytest.raises(fesfrc.InputError, match="models.json: it is damaged"):
        fesfrc.validate("results.csv")
    with pytest.raises(fesfrc.InputError, match="analyses already"):
        fesfrc.validate(studied[0], fe=True)


@pytest.mark.parametrize(
    ("model", "name", "message"),
    [("minimal", "peak_load", "is a column"), ("snap-back", "mine", r"need a model with a \[beam")],
)
def test_equations_that_cannot_join_a_study_are_refused(model, name, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.study(fesfrc.load(model), vary={"title": ["a"]}, equations={name: MINE["mine"]})


@pytest.mark.slow
def test_the_worked_example(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["new-equation", "--quick"])
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "new-equation.py"))
    assert "V_Rd = " in capsys.readouterr().out
    assert Path("new-equation-results/virtual/map.png").exists()


def test_a_virtual_test_has_the_columns_of_prestress_that_its_real_one_had():
    cells = {"bw_mm": 150, "h_mm": 300, "d_mm": 260, "a_mm": 900, "rho_pct": 0.8, "fc_MPa": 45}
    cells |= {"Ap_mm2": 280, "dp_mm": 220, "sigma_p_MPa": 1100, "fpu_MPa": 1770, "fy_MPa": 500}
    cells |= {"transfer_length_mm": 700, "overhang_mm": 120}
    found = _cells(complete(fesfrc.Model(**tables_of_row(cells | {"id": "P1"}, []))))
    assert {name: found[name] for name in cells} == pytest.approx(cells)
    assert found.keys() <= set(COLUMNS.values())
