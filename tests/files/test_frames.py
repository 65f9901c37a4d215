"""A pandas frame in place of a table: it gives what the same file gives, or is refused."""

import io
from decimal import Decimal

import numpy as np
import pandas
import pytest

import fesfrc
from fesfrc.files.frames import Frame
from fesfrc.studies.calibration.standards import EN_14651, STANDARDS
from fesfrc.studies.calibration.strengths import mean_of_prisms
from fesfrc.studies.plan import Plan
from fesfrc.studies.validation.specimens import bundled_table, read_specimens

FILE = bundled_table("beams-fibre")
BEAMS = pandas.read_csv(FILE).head(9)  # the last two have empty cells
CURVE = pandas.DataFrame({"deflection (mm)": [0, 1, 2.5], "load (kN)": [0, 80, 120]})
PRISMS = pandas.read_csv(bundled_table("prisms")).head(2)


def with_unit_row(beams):
    names = [name.rpartition("_") if name[-1] in "mtaN" else (name, "", "") for name in beams]
    return beams.set_axis(pandas.MultiIndex.from_tuples([(n, u) for n, _, u in names]), axis=1)


def read_again(text, **options):
    return pandas.read_csv(io.StringIO(text), **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "frame",
    [
        BEAMS,
        BEAMS.set_index("id"),
        BEAMS.set_index("id", drop=False),
        BEAMS.set_index(["source", "id"]),
        BEAMS[BEAMS.columns[::-1]].set_axis(range(90, 0, -10)),
        BEAMS.convert_dtypes(),
        BEAMS.astype({"failure": "category", "bw_mm": "int32", "fc_MPa": "string"}),
        BEAMS.assign(rho_pct=[Decimal(str(each)) for each in BEAMS.rho_pct]),
        BEAMS.rename(columns={"bw_mm": "BW (mm)", "fc_MPa": "fc [N/mm²]"}),
        with_unit_row(BEAMS),
        with_unit_row(BEAMS).set_index(("id", "")),
        read_again(BEAMS.to_csv()),
        read_again(BEAMS.to_csv(index=False), header=None),
        read_again(BEAMS.to_csv(index=False, sep=";", decimal=","), sep=";"),
    ],
)
def test_a_frame_of_beams_gives_the_beams_of_its_file(frame):
    found, problems = read_specimens(Frame("table", frame))
    assert problems == []
    assert [each.cells for each in found] == [each.cells for each in read_specimens(FILE)[0][:9]]


@pytest.mark.slow
def test_validate_takes_a_frame_and_the_frame_of_its_own_beams():
    expected = fesfrc.validate("beams-fibre", models="mc2010_een")
    for frame in (pandas.read_csv(FILE), expected.beams.to_pandas()):
        found = fesfrc.validate(frame, models="mc2010_een")
        assert found.to_pandas().ratio.equals(expected.to_pandas().ratio)


@pytest.mark.parametrize(
    ("value", "cause"),
    [(np.nan, "it is empty"), (np.inf, "not a number"), (True, "not a number"), (24_800, "MPa")],
)
def test_a_bad_cell_is_named_by_the_label_of_its_row(value, cause):
    frame = BEAMS.astype({"fc_MPa": object}).iloc[2:]
    frame.loc[4, "fc_MPa"] = value
    found, [problem] = read_specimens(Frame("table", frame))
    assert problem.startswith("table: row 4 (NSC3-FRC1), fc_MPa") and cause in problem
    assert len(found) == 6


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (BEAMS.set_index("id").rename_axis(None), "row of names: it lacks the column id"),
        (BEAMS.rename(columns={"d_mm": "d_cm"}), "lacks the column d_mm"),
        (pandas.concat([BEAMS, BEAMS.d_mm * 2], axis=1), "d_mm comes twice"),
        (BEAMS.set_axis(BEAMS.d_mm * 2), "d_mm comes twice"),
        (BEAMS.head(0), "no numbers under it"),
        (pandas.DataFrame(), "it needs numbers under the columns id"),
        (BEAMS.to_dict(), "give a file or a pandas frame, not a dict"),
    ],
)
def test_a_frame_that_is_no_table_of_beams_is_refused(table, cause):
    with pytest.raises(fesfrc.InputError, match=cause):
        fesfrc.validate(table)


@pytest.mark.parametrize(
    "frame",
    [
        CURVE,
        CURVE.set_index("deflection (mm)")["load (kN)"],
        pandas.DataFrame({"Force / N": [0, -8e4, -12e4], "Displacement [cm]": [0, 0.1, 0.25]}),
        pandas.concat({7: CURVE}, axis=1),
        pandas.concat({7: CURVE}, axis=1).swaplevel(axis=1),
    ],
)
def test_a_frame_of_a_curve_goes_by_its_names_and_units(frame):
    curve = fesfrc.read_curve(frame)
    assert (curve.readings_mm.tolist(), curve.loads_kN.tolist()) == ([0, 1, 2.5], [0, 80, 120])


def test_a_plot_takes_a_frame_and_warns_of_its_gaps(small_result):
    frame = pandas.DataFrame({"load_kN": [0, None, 80], "deflection_mm": [0, 0.5, 1]})
    with pytest.warns(UserWarning, match=r"tests\['P0'\]: row 1: a value is missing"):
        line = small_result.plot_curve(tests={"P0": frame}).axes[0].lines[-1]
    assert line.get_xydata().tolist() == [[0, 0], [1, 80]]


@pytest.mark.filterwarnings("ignore:.*left out")
def test_the_frame_of_one_result_is_a_curve_for_another(small_result):
    curve = fesfrc.read_curve(small_result.to_pandas())
    assert curve.loads_kN == pytest.approx(small_result.curve["load_kN"])


@pytest.mark.parametrize(
    ("tests", "cause"),
    [
        (CURVE, "give each curve a label"),
        ({"P0": CURVE.set_axis(["deflection", "load"], axis=1)}, "the load has no unit"),
        ({"P0": pandas.DataFrame(CURVE.to_numpy())}, "it needs numbers under columns such as"),
        ({"P0": pandas.concat({1: CURVE, 2: CURVE}, axis=1)}, "it has several curves"),
    ],
)
def test_a_plot_refuses_a_frame_that_leaves_a_doubt(tests, cause, small_result):
    with pytest.raises(fesfrc.InputError, match=cause):
        small_result.plot_curve(tests=tests)


def test_calibrate_takes_frames_of_curves_as_it_takes_files():
    cmod = np.r_[0:0.03:7j, 0.05:4:40j]
    frame = pandas.DataFrame(
        {"CMOD (mm)": cmod, "F (kN)": np.interp(cmod, [0, 0.03, 4], [0, 14, 9])}
    )
    frame.to_csv("prism.csv", index=False)
    found = fesfrc.calibrate(40, curves=[frame, "prism.csv"], confirm=False)
    first, second = found.measurements
    assert (first.name, first.values) == ("curves[0]", pytest.approx(second.values))
    with pytest.raises(fesfrc.InputError, match="curves: choose the columns of a frame by their"):
        fesfrc.calibrate(40, curves=frame, load_column=1, gauge_columns=2)


@pytest.mark.parametrize(
    "given",
    [
        PRISMS,
        PRISMS[["fR4_MPa", "fR3_MPa", "fR2_MPa", "fR1_MPa"]],
        PRISMS.set_index("id").rename(columns={"fR1_MPa": "f_R,1"}),
        PRISMS.mean(numeric_only=True),
        pandas.DataFrame(PRISMS.iloc[:, -4:].to_numpy()),
    ],
)
def test_residual_strengths_go_by_the_names_of_their_columns(given):
    notices = []
    assert mean_of_prisms(EN_14651, given, notices) == pytest.approx([4.03, 4.455, 4.395, 4.07])
    assert notices == []


def test_strengths_under_other_names_go_by_their_order_with_a_notice():
    notices, frame = [], pandas.DataFrame({"early": [3.5], "late": [3.1]})
    assert mean_of_prisms(STANDARDS["uni11039"], frame, notices).tolist() == [3.5, 3.1]
    assert notices == ["feq: early, late are read as feq(0-0.6), feq(0.6-3), in that order"]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (PRISMS.iloc[:, -5:-1], "it needs numbers under the columns fR1, fR2, fR3, fR4"),
        (PRISMS.rename(columns={"fR1_MPa": "fR1 (ksi)"}), "in MPa"),
        (PRISMS.assign(fR2_MPa=[3, None]), "row 1, fR2: it is empty"),
        (PRISMS.assign(fR2=3), "one column fR2"),
        (PRISMS.iloc[:, -4:].agg(["mean", "std"]), "row mean: it looks like a summary"),
        (pandas.DataFrame([[3, 3, None, 2]], dtype=float), "nan"),
    ],
)
def test_strengths_that_leave_a_doubt_are_refused(given, cause):
    with pytest.raises(fesfrc.InputError, match=cause):
        fesfrc.calibrate(40, fR=given)


def test_a_frame_gives_the_cases_of_a_study():
    frame = pandas.DataFrame({"bars.0.count": [2, 3], "beam.symmetry": [False, None]})
    expected = [{"bars.0.count": 2, "beam.symmetry": False}, {"bars.0.count": 3}]
    assert Plan(cases=frame).settings() == expected
    assert Plan(cases=frame.set_index("bars.0.count")).settings() == expected
    assert Plan(paired=frame.head(1)).settings() == expected[:1]
    for tables, cause in (({"paired": frame}, "empty cell"), ({"vary": frame}, "vary")):
        with pytest.raises(fesfrc.InputError, match=cause):
            Plan(**tables)
