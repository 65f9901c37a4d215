from pathlib import Path

import numpy as np
import openpyxl
import pytest
from building import read_csv, write

import fesfrc
from fesfrc.studies.validation.specimens import bundled_table, read_specimens
from fesfrc.studies.validation.validate import analysed

TABLE = """id,bw_mm,d_mm,a_mm,rho_pct,fc_MPa,V_test_kN,failure
NSC1-PC,200,435,1090,1.04,24.8,69,shear
=HSC-PC,200,435,1090,1.04,60.5,113,
Träger,200,435,1090,1.04,32.9,170,Flexure
"""


def capacities(validation, model="ec2_2004"):
    return {each.specimen.id: each.V_kN for each in validation.predictions if each.model == model}


@pytest.mark.slow
def test_the_files_and_their_statistics(command):
    assert command("validate", write("t.csv", TABLE), "--out", "out").code == 0
    rows = [row for row in read_csv("out/predictions.csv") if row["model"] == "ec2_2004"]
    assert list(rows[0]) == [
        "id",
        "model",
        "V_test_kN",
        "V_pred_kN",
        "ratio",
        "failure_mode",
        "status",
        "note",
        "V_low_kN",
        "V_high_kN",
    ]
    assert [row["id"] for row in rows] == ["NSC1-PC", "'=HSC-PC", "Träger"]
    assert float(rows[0]["V_pred_kN"]) == pytest.approx(78, rel=0.005)  # Minelli (2005), Table 6.1
    ratios = np.array([float(row["ratio"]) for row in rows[:2]])
    shear, flexure = (row for row in read_csv("out/statistics.csv") if row["model"] == "ec2_2004")
    assert (shear["count"], flexure["count"]) == ("2", "1")
    assert float(shear["cov"]) == pytest.approx(ratios.std(ddof=1) / ratios.mean())


def test_a_german_spreadsheet_and_a_workbook_read_the_same():
    expected = capacities(fesfrc.validate(write("t.csv", TABLE)))
    german = "Versuche;;\n\n" + TABLE.replace(",", ";").replace(".", ",").replace(
        "fc_MPa", "FC (MPa)"
    )
    assert (
        capacities(fesfrc.validate(write("g.csv", german.replace("\n", "\r\n"), "cp1252")))
        == expected
    )
    book = openpyxl.Workbook()
    for line in TABLE.splitlines():
        book.active.append(line.split(","))
    book.active["A3"].data_type = "s"
    book.save("t.xlsx")
    assert capacities(fesfrc.validate("t.xlsx")) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("24.8", "x", "row 2 (NSC1-PC), fc_MPa: 'x' is not a number"),
        ("24.8", "", "row 2 (NSC1-PC), fc_MPa: it is empty"),
        ("24.8", "-24.8", "fc_MPa: -24.8 is not plausible"),
        ("1.04,24.8", "0.0104,24.8", "rho_pct: 0.0104 is not plausible"),
        ("1.04,24.8", "1,04,24,8", "semicolons"),
        (",69,", ",69000,", "V_test_kN"),
        ("NSC1-PC", "Total", "summary of the others"),
        (",shear", ",sheer", "failure: 'sheer'"),
    ],
)
def test_a_bad_cell_is_named_and_the_other_rows_go_on(clean, typed, message):
    validation = fesfrc.validate(write("t.csv", TABLE.replace(clean, typed)))
    assert [message in problem for problem in validation.problems] == [True]
    assert list(capacities(validation)) == ["=HSC-PC", "Träger"]


def test_a_missing_column_is_named():
    with pytest.raises(fesfrc.InputError, match="lacks the column fc_MPa"):
        fesfrc.validate(write("t.csv", TABLE.replace("fc_MPa", "fc_psi")))


@pytest.mark.slow
def test_every_bundled_row_is_used():
    validation = fesfrc.validate()
    assert (validation.problems, validation.doubts) == ([], [])
    assert len(capacities(validation)) == 27 + 202 + 77


@pytest.mark.slow
def test_the_analysis_joins_the_table_and_is_not_run_twice():
    write("t.csv", TABLE.rpartition("Träger")[0])
    first, second = (
        fesfrc.validate("t.csv", fe=True, out="out", jobs=2).predictions for _ in range(2)
    )
    analyses = [each for each in first if each.model == "fe"]
    assert [(each.status, each.failure_mode) for each in analyses] == [("failure", "shear")] * 2
    assert [each.ratio for each in analyses] == pytest.approx([1, 1], abs=0.3)
    assert [each.seconds for each in second] == [each.seconds for each in first]


@pytest.mark.slow
def test_a_run_that_did_not_pass_its_peak_gives_no_capacity():
    specimen = read_specimens(bundled_table("beams-plain"))[0][0]
    outcome = {
        "status": "not_converged",
        "message": "stuck",
        "peak_load_kN": 50,
        "failure_mode": None,
    }
    prediction = analysed(specimen, outcome)
    assert (prediction.V_kN, prediction.note) == (
        None,
        "stuck; it did not pass its peak; fu_MPa = 553 by rule",
    )


def with_column(name, *cells):
    lines = zip(TABLE.splitlines(), (name, *cells), strict=True)
    return write("t.csv", "".join(f"{line},{cell}\n" for line, cell in lines))


def test_the_diameter_goes_to_the_main_bars_and_leaves_their_area():
    given, empty, _ = read_specimens(with_column("db (mm)", "2.4 cm", "", 0))[0]
    assert [each.model.bars[0].diameter for each in (given, empty)] == [24, None]
    assert given.model.bars[0].total_area == pytest.approx(0.0104 * 200 * 435)


@pytest.mark.parametrize(("name", "cell"), [("db_mm", "2x24"), ("deflection_mm", 0.009)])
def test_a_beam_is_judged_without_a_diameter_or_deflection_that_cannot_be_read(name, cell):
    validation = fesfrc.validate(with_column(name, cell, "", ""), models="ec2_2004")
    assert (len(capacities(validation)), validation.problems) == (3, [])
    assert [doubt.startswith(f"NSC1-PC: {name}") for doubt in validation.doubts] == [True]


@pytest.mark.slow
def test_measured_deflections_are_compared_with_the_analysis(command, monkeypatch):
    peaked = {"status": "failure", "failure_mode": "shear", "peak_load_kN": 150}
    peaked |= {"gauge": "deflection", "gauge_at_peak_mm": 10}
    outcomes = [peaked, peaked, {"status": "not_converged", "message": "stuck"}]
    monkeypatch.setattr("fesfrc.studies.validation.validate.run_cases", lambda *_, **__: outcomes)
    options = with_column("deflection_mm", 8, -16, 50), "--model", "ec2_2004", "--out", "out"
    assert "only with the analysis" in command("validate", *options).err
    printed = " ".join(command("validate", *options, "--fe").err.split())
    assert "mean 1.20, CoV 47.1%, median 1.20; 1 of 2 beams within a factor of 1.5" in printed
    assert "The analysis gives none for 1 beam" in printed
    rows = read_csv("out/predictions.csv")
    assert [row["deflection_ratio"] for row in rows] == ["0.8", "", "1.6", "", "", ""]
    assert "deflection_mm" not in Path("out/trends.csv").read_text()
