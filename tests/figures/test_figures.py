from dataclasses import replace
from itertools import cycle, pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from building import write
from PIL import Image

import fesfrc
from fesfrc.figures.catalogue import OF_A_STEP, OF_THE_RUN
from fesfrc.figures.study import study_figure
from fesfrc.figures.validation import Comparison, predictions_figure
from fesfrc.figures.words import model_name
from fesfrc.results.findings import Findings
from fesfrc.sectional.catalogue import MODELS
from fesfrc.studies.plan import Plan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_pictures(small_result, suffix, start):
    small_result.plot_cracks(f"a.{suffix}", load_kN=150, colour="status")
    small_result.plot_crack_width(f"b.{suffix}")
    assert all(Path(f"{name}.{suffix}").read_bytes().startswith(start) for name in "ab")


def test_a_test_curve_is_overlaid_from_a_file(small_result):
    write("test.csv", "Deflection [mm];Force [N]\n0;0\n2,5;200000\n")
    lines = small_result.plot_curve(tests={"P0-1": "test.csv"}).axes[0].lines
    assert next(line for line in lines if line.get_label() == "P0-1").get_xydata().tolist() == [
        [0, 0],
        [2.5, 200],
    ]


@pytest.mark.slow
def test_an_animation_has_a_picture_for_each_step(small_result):
    small_result.animate("a.gif", frames=3)
    with Image.open("a.gif") as animation:
        assert animation.n_frames == len(small_result.spread_steps(3))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*OF_THE_RUN, *OF_A_STEP])
def test_every_figure_fits_a_column_with_its_legend_clear_of_the_plots(small_result, name):
    if name == "end-slip":  # which needs bars without anchors
        loose = {"bars.0.bond": "eligehausen", "bars.0.anchors": "none", "mesh.size": 60}
        small_result = fesfrc.run(fesfrc.load("minimal", loose | {"stages": [{"target": 1}]}))
    figure = small_result.plot(name, columns=1)
    figure.draw_without_rendering()
    assert figure.get_figwidth() * 25.4 == pytest.approx(85)
    for legend in figure.legends:
        box = legend.get_window_extent()
        assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
        assert not any(box.overlaps(axes.get_window_extent()) for axes in figure.axes)
        assert not any("_" in text.get_text() for text in legend.get_texts())


@pytest.mark.slow
@pytest.mark.parametrize("name", OF_A_STEP)
def test_the_unloaded_state_can_be_drawn(small_result, name):
    assert small_result.plot(name, step=0, title=False).axes


@pytest.mark.slow
def test_a_pdf_has_truetype_fonts(small_result):
    small_result.plot("curve", "a.pdf")
    content = Path("a.pdf").read_bytes()
    assert (b"/FontFile2" in content, b"/Type3" in content) == (True, False)


def studied_rows(**tables):
    """Give the keys and rows of a study, with made-up outcomes."""
    plan, modes = Plan(**tables), cycle(["shear", "flexure"])
    outcome = {"status": "failure", "peak_load_kN": 100}
    return plan.keys, [case | outcome | {"failure_mode": next(modes)} for case in plan.settings()]


@pytest.mark.slow
def test_keys_that_vary_together_make_one_axis_and_modes_have_their_markers():
    sizes = {"mesh.size": [30, 45, 70], "beam.height": [300, 450, 700], "bars.0.count": [2, 2, 5]}
    keys, rows = studied_rows(vary={"materials.frc.fc": [30, 55]}, paired=[sizes])
    figure = study_figure(keys, rows, "")
    assert [(axes.get_xlabel(), axes.get_title("left").split()) for axes in figure.axes] == [
        ("height (mm)", ["fc", fc, "MPa"]) for fc in ("30", "55")
    ]
    assert "with height: mesh size, bars.0 count" in figure.get_suptitle()
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    shear, flexure = lines["shear failure"], lines["flexure failure"]
    assert (list(shear.get_xdata()), list(flexure.get_xdata())) == ([300, 700], [450])
    assert shear.get_marker() != flexure.get_marker()


@pytest.mark.slow
@pytest.mark.parametrize("columns", [1, 2])
def test_a_study_of_many_sampled_keys_fits_a_page(columns):
    random = {f"bars.{index}.area": {"uniform": [100, 900]} for index in range(14)}
    keys, rows = studied_rows(random=random, samples=5)
    figure = study_figure(keys, rows, "Areas", sampled=keys, columns=columns)
    assert (len(figure.axes), figure.get_figheight() * 25.4 < 230) == (12, True)
    assert "Only 12 of the 14 keys" in " ".join(figure.get_suptitle().split())


@pytest.mark.parametrize(
    ("loads", "widths", "shown"),
    [
        ([100, 90, 68], [1, 2, 3], 2),  # it softens
        ([100, 95, 10], [1, 2, 2.5], 1),  # the drop only closes the other cracks
        ([100, 20, 5], [0.2, 3, 9], 1),  # the failure opens in the drop
        ([100, 60, 0], [1, 0.7, 0.1], 0),  # it is unloaded
    ],
)
def test_the_state_that_shows_the_failure(loads, widths, shown):
    frames = {n: SimpleNamespace(cracks={"width": np.array([w])}) for n, w in enumerate(widths)}
    found = SimpleNamespace(frames=frames, main_load_kN=loads, events={"peak": 0, "last": 2})
    assert Findings.failure_step.func(found) == shown


def test_a_crack_picture_shows_the_failure_with_a_true_scale(small_result):
    figure = small_result.plot_cracks()
    shown = small_result.state(small_result.instant("failure"))
    assert f"{shown.load_kN:.4g} kN" in figure.get_suptitle()
    (label,), (axes,) = figure.axes[0].texts, figure.axes
    (bar,) = (line for line in axes.lines if line.get_marker() == "|")
    assert label.get_text().split() == [f"{np.ptp(bar.get_xdata()):g}", "mm"]


def test_an_equation_far_above_the_curve_is_only_named(small_result):
    capacities = dict.fromkeys(small_result.sectional_kN, small_result.peak_load_kN)
    figure = replace(small_result, sectional_kN=capacities).plot_curve()  # twice the load
    assert figure.axes[0].get_ylim()[1] < 1.1 * small_result.peak_load_kN
    assert any("above the plot" in text.get_text() for text in figure.legends[0].get_texts())


def test_wide_cracks_leave_the_service_range_a_panel_of_its_own(small_result):
    service, whole = small_result.plot("crack-width", tests={"B1": ([0, 6], [0, 200])}).axes
    assert (service.get_xlim(), whole.get_xlim()[1] > 6) == ((0, 0.5), True)


@pytest.mark.slow
def test_the_command_draws_from_a_stored_result(command, p0):
    _, folder = p0
    write("test.csv", "deflection (mm),load (kN)\n0,0\n2.5,200\n")
    assert (
        command("plot", folder, "--test", "test.csv", "--format", "svg", "--out", "paper").code == 0
    )
    assert command("plot", folder, "--step", "peak", "--out", "paper/peak.dxf").code == 0
    assert sorted(path.name for path in Path("paper").iterdir()) == [
        "cracks.svg",
        "curve.svg",
        "peak.dxf",
    ]


def drawn_by(command, folder, monkeypatch, *arguments):
    """The lines of the curve, by their labels."""
    figures = []
    monkeypatch.setattr("fesfrc.figures.saving.saved", lambda figure, _: figures.append(figure))
    done = command("plot", folder, "curve", "--out", "curve.png", *arguments)
    assert done.code == 0, done.err
    return {line.get_label(): line.get_xydata().tolist() for line in figures[0].axes[0].lines}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:test.csv")
@pytest.mark.parametrize(
    ("columns", "point"),
    [
        (["--gauge-column", "deflection span 1", "--load-column", "Jack"], [2, 200]),
        (["--gauge-column", "4", "--load-column", "2"], [3, 100]),
        (["--load-column", "Jack (kN)"], [2.5, 200]),
    ],
)
def test_the_command_draws_the_chosen_columns(command, p0, monkeypatch, columns, point):
    header = "Jack (kN),Cell (kN),Deflection span 1 (mm),Deflection span 2 (mm)"
    write("test.csv", f"{header}\n0,0,0,0\n200,100,2,3\n")
    lines = drawn_by(command, p0[1], monkeypatch, "--test", "test.csv", "--label", "B1", *columns)
    assert lines["B1"] == [[0, 0], point]


@pytest.mark.parametrize("column", ["sag", "0", "3"])
def test_a_column_that_is_not_there_is_named(command, p0, column):
    write("test.csv", "deflection (mm),load (kN)\n0,0\n2.5,200\n")
    done = command("plot", p0[1], "--test", "test.csv", "--gauge-column", column, "--out", "a.png")
    assert (done.code, repr(column) in done.err) == (2, True)


def test_the_equations_can_be_left_out(command, p0, monkeypatch):
    with_them, without = (
        drawn_by(command, p0[1], monkeypatch, flag) for flag in ("--equations", "--no-equations")
    )
    assert any("Model Code" in label for label in with_them)
    assert {label.split(",")[0] for label in without} - {"first crushing"} == {
        *("analysis", "first crack", "first yield", "peak")
    }


def test_a_load_that_is_only_one_of_several_gets_a_note(small_result):
    write("test.csv", "Deflection (mm),Load per span (kN)\n0,0\n2.5,100\n")
    with pytest.warns(UserWarning, match="sum of all loads"):
        small_result.plot_curve(tests={"B1": "test.csv"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["stres-1"], "did you mean 'stress-1'"),
        (["cracks", "--test", "a.csv"], "--test: it goes on curve"),
        (["curve", "--gauge-column", "left"], "add --test"),
        (["curve", "--test", "a.csv", "--label", "A", "--label", "B"], "one for each --test"),
        (["curve", "--load", "100"], "show the whole run"),
        (["--step", "top"], "give a number, or one of"),
        (["--load", "900"], "was never reached"),
        (["curve", "cracks", "--out", "a.png"], "a file holds one figure"),
    ],
)
def test_the_command_names_what_it_cannot_do(command, p0, arguments, message):
    done = command("plot", p0[1], *arguments, *["--out", "paper"] * ("--out" not in arguments))
    assert (done.code, message in done.err) == (2, True)


def test_no_model_goes_into_a_paper_under_its_id():
    assert [name for name in MODELS if "_" in model_name(name)] == []


@pytest.mark.slow
@pytest.mark.parametrize("highest", [200, 1300, 20_000])
def test_the_ticks_of_test_against_prediction_keep_clear_of_each_other(highest):
    beams = [Comparison({"V_test_kN": load}, load) for load in (15, highest)]
    figure = predictions_figure(dict.fromkeys("abc", beams), "fe")
    figure.draw_without_rendering()
    low, high = figure.axes[0].get_xlim()
    ticks = [t for t in figure.axes[0].get_xticklabels() if low <= t.get_position()[0] <= high]
    boxes = [tick.get_window_extent() for tick in ticks]
    assert len(boxes) >= 3
    assert all(left.x1 + 2 < right.x0 for left, right in pairwise(boxes))
