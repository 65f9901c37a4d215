"""Curves and tables of beams, laid out as laboratories keep them."""

from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from building import write

import fesfrc
from fesfrc.errors import InputError
from fesfrc.studies.calibration.reduction import read_measurements
from fesfrc.studies.validation.specimens import read_specimens

STRESS_PER_KN = 1000 * 3 * 500 / (2 * 150 * 125**2)  # EN 14651: 3 F l / (2 b h²)
OPENINGS = [0, 0.005, 0.01, 0.015, 0.03, 0.05, 0.2, 0.5, 1.5, 2.5, 3.5, 4]
NAMES = ["CMOD (mm)", "Load (kN)"]


def loads(at_fR3):
    return [0, 3, 6, 9, 13, 14, *(at_fR3 * share for share in (1.15, 1.2, 1.1, 1, 0.9, 0.85))]


def prism(at_fR3, header=NAMES):
    return [header, *zip(OPENINGS, loads(at_fR3), strict=True)]


def text_file(rows):
    return write("t.csv", "\n".join(";".join(map(str, row)) for row in rows))


def workbook(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save("t.xlsx")
    return Path("t.xlsx")


def columns(*headings, of):
    """Each of `of` is "x" for the openings, a load at fR3 in kN, or a whole column."""
    cells = [OPENINGS if c == "x" else c if isinstance(c, list) else loads(c) for c in of]
    return text_file([*(each.split(";") for each in headings), *zip(*cells, strict=True)])


def prisms_in(path):
    """The load of each at fR3 in kN, and the notices."""
    notices = []
    found = read_measurements(path, notices)
    return [round(each.residual_strengths[2] / STRESS_PER_KN, 3) for each in found], notices


def test_prisms_on_several_sheets_are_averaged():
    path = workbook({"Prism 1": prism(8), "Prism 2": prism(12)})
    found = fesfrc.calibrate(40, curves=path, confirm=False)
    assert found.tested[2] == pytest.approx(10 * STRESS_PER_KN)
    assert [each.name for each in found.measurements] == [
        f"t.xlsx, sheet 'Prism {number}'" for number in (1, 2)
    ]


COVER = [["EN 14651 test"], ["Control: CMOD", "Load cell: 100 kN"]]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Cover", COVER),
        ("Cover", [*COVER, ["Size", 150, 150, 550]]),
        ("Template", [NAMES]),
        ("Results", [["CMOD at peak (mm)", "Max load (kN)"], [0.05, 14], [0.04, 15]]),
        ("Results", [NAMES, [0.5, 7], [1.5, 7], [2.5, 7], [3.5, 7]]),
        ("Mean", prism(7)),
        ("Std dev", prism(2)),
        ("Prism 2", prism(7, ["Opening (mm)", "Weight"])),
    ],
)
def test_a_sheet_that_is_no_prism_is_named(title, rows):
    found, (notice,) = prisms_in(workbook({title: rows, "Prism 1": prism(10)}))
    assert (found, f"sheet {title!r}" in notice, "left out" in notice) == ([10], True, True)


def test_a_hidden_sheet_is_named():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    found, (notice,) = prisms_in(workbook({"New": prism(10), "Old": prism(7)}, hide))
    assert (found, "'Old': it is hidden" in notice) == ([10], True)


def test_a_cover_above_the_curve_is_no_header():
    assert prisms_in(text_file([*COVER, ["Span", 500], [], *prism(10)])) == ([10], [])


@pytest.mark.parametrize(
    "other",
    [
        *("Load std (kN)", "Max load (kN)", "Load rate (kN/s)", "Load (kN/min)", "LoadRate"),
        *("Load setpoint (kN)", "Mean load (kN)", "Load filtered (kN)", "Load (V)", "Load (%)"),
        *("Load (N)", "Load point displacement", "Elastic part (kN)", "Force (kN)", "B (kN)"),
        *("ΔLoad (kN)", "Unloading", "Peakload (kN)", "Load σ (kN)", "Load k (kN)"),
        *("CMOD rate (mm/min)", "CMOD command (mm)", "Crack tip opening (mm)", "Code", "Prism B"),
    ],
)
def test_a_column_that_is_no_prism_is_named(other):
    found, (notice,) = prisms_in(columns(f"CMOD (mm);Load (kN);{other}", of=["x", 10, 7]))
    assert (found, f"left out: {other!r}" in notice) == ([10], True)


@pytest.mark.parametrize(
    ("headings", "of"),
    [
        (["CMOD (mm);Load 1 (kN);Load 2 (kN);Load mean (kN);Load SD (kN)"], ["x", 8, 12, 10, 2]),
        (["CMOD (mm);Load PC-1 (kN);Load FRC-1 (kN)"], ["x", 8, 12]),
        (["CMOD_mm;F1_kN;F2_kN"], ["x", 8, 12]),
        (["CMOD;A;B", "mm;kN;kN"], ["x", 8, 12]),
        (["CMOD (mm);North (kN);CMOD (mm);South (kN)"], ["x", 8, "x", 12]),
        (["CMOD (mm);Load (kN);;", ";P1;P2;Mean"], ["x", 8, 12, 10]),
        (["P1;;P2;;Mean", "CMOD;Load;" * 3, "mm;kN;" * 3], ["x", 8, "x", 12, "x", 10]),
        (["CMOD 1;CMOD 2;Load 2;Load 1"], [[*OPENINGS[:10], "", ""], "x", 8, 12]),
    ],
)
def test_prisms_side_by_side(headings, of):
    assert prisms_in(columns(*headings, of=of))[0] == [8, 12]


def test_two_gauges_on_one_prism_give_one_curve():
    gauges = [[share * each for each in OPENINGS] for share in (0.9, 1.1)]
    found, (notice,) = prisms_in(columns("CMOD 1;CMOD 2;Load (kN)", of=[*gauges, 10]))
    assert (found, "their mean" in notice) == ([10], True)


@pytest.mark.parametrize(
    "second",
    [
        [["Load (N)", "CMOD (um)"], *((1000 * y, 1000 * x) for x, y in prism(12)[1:])],
        [["um", "N"], *((1000 * x, 1000 * y) for x, y in prism(12)[1:])],
        [(x + 0.8, y) for x, y in prism(12)[1:]],
    ],
)
def test_a_prism_under_another_keeps_its_own_columns_units_and_zero(second):
    rows = [["CMOD", "Load"], ["mm", "kN"], *prism(8)[1:], *second]
    assert prisms_in(text_file(rows)) == ([8, 12], [])


def test_a_column_of_specimens_sorts_the_rows():
    rows = [(name, *point) for name, kN in (("A", 8), ("B", 12)) for point in prism(kN)[1:]]
    path = text_file([["Specimen", *NAMES], *sorted(rows, key=lambda row: row[1])])
    assert prisms_in(path) == ([8, 12], [])


@pytest.mark.parametrize(
    ("headings", "mm", "kN"),
    [
        (["CMOD [inch];Load [lb]"], 25.4, 0.00444822),
        (["CMOD in µm;Standardkraft in N"], 0.001, 0.001),
        (["CMOD, offset corrected (mm);Load (max 100 kN)"], 1, 1),
        (["CMOD;Load", "gauge mm;force kN"], 1, 1),
        (["CMOD / mm;F / kN"], 1, 1),
        (["CMOD prism M;LoadkN"], 1, 1),
        (["cm;t", "CMOD;Load"], 10, 9.80665),
        (["CMOD;Load", "gauge;cell", "[mil];[kips]"], 0.0254, 4.44822),
    ],
)
def test_units_wherever_they_stand(headings, mm, kN):
    of = [[each / mm for each in OPENINGS], [each / kN for each in loads(10)]]
    assert prisms_in(columns(*headings, of=of)) == ([10], [])


@pytest.mark.parametrize(
    ("headings", "of", "message"),
    [
        (["CMOD;Load raw;Load corrected"], ["x", 8, 12], "row 1: .* could each be the load"),
        (["CMOD;Load cell 1;Load cell 2"], ["x", 5, 5], "row 1: .* could each be the load"),
        (["CMOD 1;Load 1;CMOD 2;Load 2 net"], ["x", 8, "x", 12], "row 1: .* do not pair up"),
        (["CMOD;Load (kN)", "mm;N"], ["x", 10], "row 2: the column Load .* has the unit N"),
        (["CMOD (1/10 mm);Load (kN)"], ["x", 10], "row 1: .* has a factor"),
        (["CMOD;Load", "V;kN"], ["x", 10], "it has no curve"),
        (["CMOD;Load (kN)"], [OPENINGS[::-1], loads(10)[::-1]], "opening falls from 4 mm"),
    ],
)
def test_curves_that_could_mean_two_things_are_refused(headings, of, message):
    with pytest.raises(InputError, match=message):
        prisms_in(columns(*headings, of=of))


def test_a_bad_cell_is_named_with_its_sheet():
    with pytest.raises(InputError, match=r"sheet 'B': row 14, Load \(kN\): '#REF!'"):
        prisms_in(workbook({"A": prism(8), "B": [*prism(12), [5, "#REF!"]]}))


def test_a_gap_in_a_curve_is_named():
    rows = prism(10)
    rows[3] = (0.01, "n/a")
    found, (notice,) = prisms_in(text_file(rows))
    assert (found, "row 4: a value is missing" in notice) == ([10], True)


def test_a_gauge_that_drops_out_once_starts_no_new_prism():
    rows = prism(10)
    found, (notice,) = prisms_in(text_file([*rows[:10], (0, 11), *rows[10:]]))
    assert (found, "row 11" in notice) == ([10], True)


def test_a_copied_prism_is_named():
    path = workbook({"A": prism(10), "A (2)": prism(10)})
    assert "same curve" in fesfrc.calibrate(40, curves=path, confirm=False).notices[0]


def test_the_curve_of_a_beam_test_follows_the_same_rules():
    path = columns("Load point deflection (mm);Load (kN);Max load (kN)", of=["x", 10, 14])
    with pytest.warns(UserWarning, match="left out: 'Max load"):
        curve = fesfrc.read_curve(path, "deflection")
    assert (curve.readings_mm.tolist(), curve.loads_kN[-3]) == (OPENINGS, 10)
    with pytest.raises(InputError, match="several curves"):
        fesfrc.read_curve(workbook({"A": prism(8), "B": prism(12)}), "cmod")


HEADER = ["id", "bw_mm", "d_mm", "a_mm", "rho_pct", "fc_MPa", "V_test_kN"]
B1, B2 = ["B1", 200, 260, 800, 1, 30, 60], ["B2", 200, 260, 800, 1, 30, 64]
EC2_KN = 0.18 * (1 + (200 / 260) ** 0.5) * 30 ** (1 / 3) * 200 * 260 / 1000


def beams_in(path):
    specimens, problems = read_specimens(path)
    return [list(each.cells.values()) for each in specimens], problems


def ec2(path):
    validation = fesfrc.validate(path)
    assert validation.problems == []
    return [each.V_kN for each in validation.predictions if each.model == "ec2_2004"]


def test_beams_on_several_sheets_are_all_used():
    assert ec2(workbook({"A": [HEADER, B2], "B": [HEADER, B1]})) == pytest.approx([EC2_KN] * 2)


def test_a_second_table_has_its_own_order_of_columns():
    assert ec2(text_file([HEADER, B1, [], HEADER[::-1], B2[::-1]])) == pytest.approx([EC2_KN] * 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Tested in May"]], "sheet 'B': it is left out"),
        ([HEADER[:-1], B2[:-1]], "sheet 'B': row 1: it lacks the column V_test_kN"),
        ([HEADER, B1], "sheet 'B': row 2 (B1), it is also in t.xlsx, sheet 'A'"),
        ([HEADER, [*B2[:-1], "=2*32"]], "row 2 (B2), V_test_kN: the formula =2*32 has no saved"),
    ],
)
def test_what_is_left_out_of_a_workbook_of_beams_is_named(rows, message):
    beams, (problem,) = beams_in(workbook({"A": [HEADER, B1], "B": rows}))
    assert (beams, message in problem) == ([B1], True)


def test_a_remark_beside_a_beam_does_not_cost_the_beam():
    beams, (problem,) = beams_in(workbook({"A": [HEADER, [*B1, "retested"]]}))
    assert (beams, "column 8 has no name" in problem) == ([B1], True)


@pytest.mark.parametrize(
    "headings",
    [
        ["id;bw;d;a;rho;fc;V_test", ";mm;mm;mm;%;MPa;kN"],
        ["id;bw;d;a;rho;fc;V_test", "[-];[mm];[mm];[mm];[%];[N/mm²];[kN]"],
        ["id;bw_mm;d_mm;a_mm;rho_pct;fc_MPa;V_test_kN", "-;mm;mm;mm;%;N/mm2;kN"],
        ["id;bw (mm);d;a;rho;fc (N/mm²);V_test", "name;;in mm;(mm);%;;kN"],
    ],
)
def test_units_in_a_row_of_their_own(headings):
    assert ec2(text_file([*(each.split(";") for each in headings), B1])) == pytest.approx([EC2_KN])


def test_the_end_of_a_symbol_is_no_unit():
    rows = [[*HEADER, "f_cm", "V_n"], [""] * 7 + ["MPa", "kN"], [*B1, 38, 55]]
    assert beams_in(text_file(rows))[0] == [B1]


def test_a_row_of_units_cannot_contradict_the_names():
    with pytest.raises(InputError, match="row 2: the column bw_mm has the unit cm"):
        beams_in(text_file([HEADER, ["", "cm", "mm"], B1]))


@pytest.mark.parametrize(
    ("number_format", "value"),
    [
        ("0.00%", 0.01),
        ('0.0%" of bd"', 0.01),
        ('0.00"%"', 1),
        ('0.00" %"', 1),
        (r"0.00\%", 1),
        ("0.00_%", 1),
        ("0.00[$%-409]", 1),
        ("0.00;-0.00%", 1),
    ],
)
def test_only_a_true_percentage_is_scaled(number_format, value):
    def edit(book):
        book["A"]["E2"].value, book["A"]["E2"].number_format = value, number_format

    assert ec2(workbook({"A": [HEADER, B1]}, edit)) == pytest.approx([EC2_KN])


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [[*HEADER, "h_mm"], [None, "mm", "mm"], [*B1, 320], B2]

    def merge(book):
        for cells in ("A1:A2", "F3:F4", "H3:H4"):
            book["A"].merge_cells(cells)

    assert beams_in(workbook({"A": rows}, merge)) == ([[*B1, 320], [*B2, 320]], [])


def test_hidden_and_struck_cells_are_used_and_named():
    def edit(book):
        sheet = book["A"]
        sheet.row_dimensions[2].hidden = True
        sheet.column_dimensions.group("C", "D", hidden=True)
        sheet["A3"].font = openpyxl.styles.Font(strike=True)

    beams, (row, struck, column) = beams_in(workbook({"A": [HEADER, B1, B2]}, edit))
    assert beams == [B1, B2]
    assert "row 2: it is hidden, but is used" in row
    assert "row 3: it is struck through, but is used" in struck
    assert "hidden, but are read like the others: 'd_mm', 'a_mm'" in column


def formatted(number_formats):
    def edit(book):
        for column, number_format in number_formats.items():
            for cell in book["A"][column][1:]:
                cell.number_format = number_format

    return edit


@pytest.mark.parametrize(
    ("number_format", "per_kN"), [('0.0" daN"', 100), (r"0.0\ \k\N", 1), ('0.0,"kN"', 1000)]
)
def test_a_unit_in_a_number_format_is_used(number_format, per_kN):
    rows = [["CMOD", "Load"], *((x / 10, y * per_kN) for x, y in prism(10)[1:])]
    path = workbook({"A": rows}, formatted({"A": '0.00 "cm";-0.00 "cm"', "B": number_format}))
    assert prisms_in(path) == ([10], [])


def test_a_number_format_cannot_contradict_the_heading():
    with pytest.raises(InputError, match=r"row 2, Load \(kN\): its number format shows N"):
        prisms_in(workbook({"A": prism(10)}, formatted({"B": '0 "N"'})))
    beams, (problem,) = beams_in(workbook({"A": [HEADER, B1]}, formatted({"B": '0 "cm"'})))
    assert (beams, "bw_mm: its number format shows cm" in problem) == ([], True)
    formats = {"B": '0 "mm"', "F": '0 "N/mm²"', "G": '0 "kN"'}
    assert beams_in(workbook({"A": [HEADER, B1]}, formatted(formats))) == ([B1], [])


@pytest.mark.parametrize(
    "cells",
    [
        ["200 mm", "260mm", "800 mm", "1 %", "30 MPa", "60 kN"],
        ["２００", "２６０ｍｍ", 800, 1, 30, 60],
        ["20 cm", "0,26 m", "0,8m", "10 ‰", "30 N/mm²", "60 000 N"],
        [f"{200 / 25.4} in", 260, 800, 1, f"{30 / 6.89476} ksi", f"{60 / 4.44822} kips"],
    ],
)
def test_a_unit_in_a_cell_is_converted_to_that_of_its_column(cells):
    (beam,), problems = beams_in(text_file([HEADER, ["B1", *cells]]))
    assert (beam, problems) == (pytest.approx(B1), [])


@pytest.mark.parametrize("cell", ["30 kN", "30 %", "30 bananas", "30-35 MPa"])
def test_a_unit_of_another_kind_is_refused(cell):
    beams, (problem,) = beams_in(text_file([HEADER, [*B1[:5], cell, 60]]))
    assert (beams, "row 2 (B1), fc_MPa" in problem) == ([], True)


def test_a_first_beam_with_unknown_values_is_no_row_of_units():
    rows = [[*HEADER, "h_mm", "dg_mm", "failure"], [*B1, "n/a", "N/A", "n/a"]]
    rows += [[*B2, 300, 16, "shear."]] * 2
    assert beams_in(text_file(rows)) == ([B1, *[[*B2, 300, 16, "shear"]] * 2], [])


def test_a_beam_with_a_unit_in_a_cell_is_judged():
    found = fesfrc.validate(Path(__file__).parent / "faults/units-in-cells.csv", models="ec2_2004")
    assert found.predictions[0].V_kN == pytest.approx(84.7, abs=0.05)


def test_the_zero_that_a_script_saves_for_a_formula_is_no_value():
    source = Path(__file__).parent / "faults" / "formula-zero.xlsx"

    def edited(old, new):
        with ZipFile(source) as original, ZipFile("t.xlsx", "w") as copy:
            for name in original.namelist():
                copy.writestr(name, original.read(name).replace(old, new))
        return read_specimens(Path("t.xlsx"))

    with pytest.raises(InputError, match=r"rho_v_pct: the formula =100\*100.5/.* has no saved"):
        fesfrc.validate(source)
    (beam,), (note,) = edited(b"</f><v>0<", b"</f><v>0.335<")
    assert (beam.cells["rho_v_pct"], "row 2: its formulas may be out" in note) == (0.335, True)
    (beam,), notes = edited(b' fullCalcOnLoad="1"', b"")
    assert (beam.cells["rho_v_pct"], notes) == (0, [])
