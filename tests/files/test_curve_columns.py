"""Which columns make up the load and the gauge, and what is said where that is not plain."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from building import write

import fesfrc
from fesfrc.files.curve_options import CurveOptions
from fesfrc.studies.calibration.reduction import read_measurements

FAULTS = Path(__file__).parent / "faults"
X = np.r_[0:0.04:9j, 0.1:4:40j]
LOAD = np.interp(X, [0, 0.02, 0.04, 0.5, 2.5, 4], [0, 12, 14, 10, 6, 4])  # kN; fR3 is 1.92 MPa


def saved(header, *columns):
    rows = (";".join(f"{value:.5f}" for value in row) for row in zip(*columns, strict=True))
    return write("t.csv", "\n".join([header, *rows]))


def prisms(path, **options):
    """Return fR3 of each prism, and the notes."""
    notes = []
    found = read_measurements(path, notes, options=CurveOptions(**options))
    return [round(each.values["fR3"], 2) for each in found], " ".join(notes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("P/2", "F / 2", "Load/2", "½P", "0.5 P", "Load x 0,5", "Half load", "HalfLoad", "1/2 P"),
        *("Load per support", "Force each roller", "Reaction", "Support force", "R", "R_A", "R1"),
        *("RB", "V", "Shear force", "Load left", "Auflagerkraft", "Querkraft", "Halbe Last"),
        *("Load on one jack", "Load 50%"),
    ],
)
def test_a_part_of_the_load_needs_its_factor(name):
    path = saved(f"CMOD (mm);{name} (kN)", X, LOAD / 2)
    with pytest.raises(fesfrc.InputError, match="only a part of the load.*--load-factor 2"):
        prisms(path)
    assert prisms(path, load_factor=2) == ([1.92], "")


@pytest.mark.parametrize(
    "name",
    [
        *("P", "2P", "Total reaction", "Sum of reactions", "Standard force", "Load cell", "Ch 1"),
        *("Third-point load", "Load, shear test 3", "Load Vf 0.5%", "Load 12/3/2024", "Vertical"),
        *("Load R1", "Load B1/2", "Single point load", "Load at L/2"),
    ],
)
def test_a_whole_load_needs_none(name):
    assert prisms(saved(f"CMOD (mm);{name} (kN)", X, LOAD)) == ([1.92], "")


def test_the_whole_load_is_taken_beside_a_part():
    found, notes = prisms(saved("CMOD (mm);P/2 (kN);P (kN)", X, LOAD / 2, LOAD))
    assert (found, "left out: 'P/2 (kN)'" in notes) == ([1.92], True)


@pytest.mark.parametrize(
    ("header", "share"),
    [
        ("Reaction A (kN);Reaction B (kN)", 0.7),
        ("R1 (kN);R2 (kN)", 0.7),
        ("Load left (kN);Load right (kN)", 0.7),
        ("Load cell 1 (kN);Load cell 2 (kN)", 0.7),
        ("Load 1 (kN);Load 2 (kN)", 0.51),
        ("A (kN);B (kN)", 0.5),
        ("Load (kN);Load (kN)", 0.49),
        ("F1 (kN);F2 (kN);Time (s)", 0.7),
    ],
)
def test_a_refusal_of_two_loads_spells_out_the_options_that_add_them(header, share):
    columns = [X, share * LOAD, (share - 1) * LOAD, np.arange(len(X))][: header.count(";") + 2]
    path = saved(f"CMOD (mm);{header}", *columns)
    with pytest.raises(fesfrc.InputError) as refusal:
        prisms(path)
    words = shlex.split(str(refusal.value).replace("'", ""))
    named = [b.rstrip(".,") for a, b in zip(words, words[1:], strict=False) if a == "--load-column"]
    assert prisms(path, load_column=named) == ([1.92], "")


def test_two_gauges_and_two_load_cells_on_one_clock_are_not_two_prisms():
    header = "Time;CMOD 1;CMOD 2;Load 1 (kN);Load 2 (kN)"
    path = saved(header, np.arange(len(X)), X, X, 0.49 * LOAD, 0.51 * LOAD)
    with pytest.raises(fesfrc.InputError, match="could be parts of one load"):
        prisms(path)
    assert prisms(path, load_column=[4, 5])[0] == [1.92]


@pytest.mark.parametrize("options", [{}, {"load_column": 3, "gauge_columns": 2}])
def test_rows_without_values_are_named_even_at_the_start(options):
    lines = saved("Time;CMOD (mm);Load (kN)", np.arange(len(X)), X, LOAD).read_text().split("\n")
    lines[1], lines[3], lines[30], lines[31] = "0;n/a;0", "2;0.01;", "29;NaN;NaN", "30;;"
    found, notes = prisms(write("t.csv", "\n".join(lines)), **options)
    assert (found, "rows 2, 4 and 31 to 32: a value is missing" in notes) == ([1.92], True)


def test_loads_beside_one_gauge_may_be_of_several_prisms():
    path = saved("CMOD (mm);Load 1 (kN);Load 2 (kN)", X, LOAD, 1.5 * LOAD)
    assert prisms(path)[0] == [1.92, 2.88]
    assert "is read as a specimen; if they are load cells" in prisms(path)[1]
    alike = saved("CMOD (mm);Load 1 (kN);Load 2 (kN)", X, LOAD, LOAD)
    assert prisms(alike, load_factor=1)[0] == [1.92, 1.92]
    assert prisms(saved("CMOD (mm);Prism 1 (kN);Prism 2 (kN)", X, LOAD, LOAD)) == ([1.92] * 2, "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"load_column": ["A", 2]}, r"'A \(kN\)' is named twice"),
        ({"load_column": ["A", "B"]}, "only some of .* have a unit"),
        ({"load_column": "A", "support_columns": "B"}, "does not include the settlement"),
        *(({"load_factor": each}, "above 0") for each in (0, -2, np.nan, np.inf, "2")),
    ],
)
def test_options_that_cannot_be_meant_are_refused(options, message):
    with pytest.raises(fesfrc.InputError, match=message):
        prisms(saved("CMOD (mm);A (kN);B", X, LOAD, LOAD), **options)


@pytest.mark.parametrize(
    "supports",
    [
        ("Deflection support left", "Deflection support right"),
        ("Settlement A", "Settlement B"),
        ("LVDT bearing 1", "LVDT bearing 2"),
    ],
)
def test_the_settlement_of_the_supports_is_taken_off_and_never_averaged_in(supports):
    header = ";".join(["Load (kN);Deflection (mm)", *(f"{each} (um)" for each in supports)])
    path = saved(header, LOAD, -X - 0.03 * LOAD, -20 * LOAD, 40 * LOAD)
    with pytest.raises(fesfrc.InputError, match=f'give --support-column "{supports[0]}'):
        fesfrc.read_curve(path)
    curve = fesfrc.read_curve(path, support_columns=supports)
    assert curve.readings_mm == pytest.approx(X, abs=1e-4)
    assert curve.columns.endswith(f"less the mean of '{supports[0]} (um)' and '{supports[1]} (um)'")
    with pytest.warns(UserWarning, match="left out"):
        gross = fesfrc.read_curve(path, gauge_columns="Deflection")
    assert gross.readings_mm == pytest.approx(X + 0.03 * LOAD, abs=1e-4)


def test_numbered_gauges_that_differ_widely_are_not_averaged_unasked():
    path = saved("Load (kN);LVDT 1;LVDT 2;LVDT 3", LOAD, LOAD / 50, X + LOAD / 50, LOAD / 50)
    with pytest.raises(fesfrc.InputError, match="--support-column"):
        fesfrc.read_curve(path)
    curve = fesfrc.read_curve(path, support_columns=["LVDT 1", 4])
    assert curve.readings_mm == pytest.approx(X, abs=1e-4)


@pytest.mark.parametrize(
    "header",
    [
        "CMOD (um);Load (kN);2024-05-01",
        "CMOD (um);Load (kN);;Width;150;Height;150",
        "CMOD;Load;17\num;kN",
        "CMOD;Load;;Width\num;kN;;150",
        "Control;CMOD;Load cell;100\nSize;150;150\nCMOD (um);Load (kN);3",
    ],
)
@pytest.mark.parametrize("options", [{}, {"load_column": 2, "gauge_columns": 1}])
def test_a_number_beside_a_header_does_no_harm(header, options):
    assert prisms(saved(header, 1000 * X, LOAD), **options) == ([1.92], "")


@pytest.mark.parametrize("options", [{}, {"load_column": 4}, {"gauge_columns": "CMOD"}])
def test_the_number_of_a_specimen_may_head_its_table(options):
    assert prisms(FAULTS / "number-in-header.csv", **options)[0] == [1.92]


def test_units_may_stand_in_the_cells():
    rows = (f"{1000 * x:.1f} µm;{y:.4f}kN" for x, y in zip(X, LOAD, strict=True))
    assert prisms(write("t.csv", "\n".join(["CMOD;Load", *rows]))) == ([1.92], "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "columns"),
    [
        ("load-column-twice", "--load-column 1 --load-column 2", "'Ch 1 (kN)' + 'Ch 2 (kN)'"),
        ("reaction-columns", "--load-column 2 --load-column 3", "A (kN)' + 'Reaction B (kN)'"),
        ("half-load", "--load-factor 2", "load = 2 x 'P/2 (kN)'; mouth opening = 'CMOD (mm)'"),
    ],
)
def test_calibrate_prints_its_columns(command, monkeypatch, name, options, columns):
    monkeypatch.setattr("fesfrc.studies.calibration.calibrate.solver_curve", lambda *_: None)
    monkeypatch.setattr("fesfrc.studies.calibration.calibration.Calibration.plot", lambda *_: None)
    line = ["calibrate", "--fc", 40, "--out", "c.toml", "--curve", FAULTS / f"{name}.csv"]
    refused = command(*line)
    assert (refused.code, options.split()[0] in refused.err) == (2, True)
    assert columns in command(*line, *options.split()).out
    assert fesfrc.card("c.toml").fR3 == pytest.approx(1.92, abs=0.005)


def test_plot_takes_numbered_columns_under_a_row_of_units(command, monkeypatch):
    figures = []
    monkeypatch.setattr("fesfrc.figures.saving.saved", lambda figure, _: figures.append(figure))
    options = "--gauge-column 2 --load-column 3 --load-factor 2 --label B1 --out a.png --test"
    folder = FAULTS.parents[1] / "released" / "f979e2c" / "plain"
    done = command("plot", folder, "curve", *options.split(), FAULTS / "plot-column-numbers.csv")
    assert "load = 2 x 'Load (N)'; deflection = 'Extension (mm)'" in done.out
    (line,) = (each for each in figures[0].axes[0].lines if each.get_label() == "B1")
    assert line.get_xydata().tolist() == [[n / 4, 30 * n] for n in range(7)]
