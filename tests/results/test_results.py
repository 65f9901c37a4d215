import json
import shutil
import signal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from building import coarse, read_csv, write
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import fesfrc
from fesfrc.results import running

STORED = Path(__file__).with_name("format-1")


def test_the_files_agree_with_each_other(p0):
    _, folder = p0
    summary, curve = (
        json.loads((folder / "summary.json").read_text()),
        read_csv(folder / "curve.csv"),
    )
    assert list(curve[0])[:5] == ["step", "stage", "load_kN", "deflection_mm", "residual"]
    assert (summary["format"], summary["steps"]) == (1, len(curve) - 1)
    assert summary["peak_load_kN"] == pytest.approx(max(float(row["load_kN"]) for row in curve))
    assert summary["max_residual"] == pytest.approx(max(float(row["residual"]) for row in curve))
    assert summary["sectional"]["ec2_2004"] * 1000 == pytest.approx(
        fesfrc.shear(fesfrc.load("soltanzadeh-p0")).capacities["ec2_2004"].V
    )
    cracks = read_csv(folder / "cracks.csv")
    assert list(cracks[0]) == ["x_mm", "y_mm", "angle_deg", "width_mm", "slip_mm", "status"]
    assert np.mean([float(row["x_mm"]) for row in cracks]) == pytest.approx(600)
    assert max(float(row["width_mm"]) for row in cracks) == pytest.approx(
        float(curve[-1]["main_crack_width_mm"])
    )


def test_vtk_opens_the_series_after_a_move(p0):
    result, folder = p0
    moved = shutil.copytree(folder, Path("moved elsewhere"))
    entries = list(ElementTree.parse(moved / "results.pvd").iter("DataSet"))
    assert len(entries) > 10
    for entry in entries:
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(moved / entry.get("file")))
        reader.Update()
        cells, fields = reader.GetOutput().GetCellData(), result.fields(int(entry.get("timestep")))
        part = vtk_to_numpy(cells.GetArray("part"))
        assert vtk_to_numpy(cells.GetArray("crack_width"))[part == 1] == pytest.approx(
            fields.cracks["width"]
        )
        assert vtk_to_numpy(cells.GetArray("bar_stress"))[part == 2] == pytest.approx(
            fields.bar_stress
        )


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


def test_the_stored_model_runs_again_from_a_moved_folder():
    first = fesfrc.run(fesfrc.load("snap-back"), out="first")
    shutil.move("first", "second")
    again = fesfrc.run(fesfrc.load("second/model.toml"), out="second")
    assert np.array_equal(again.curve["load_kN"], first.curve["load_kN"])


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


def test_an_animation_has_a_picture_for_each_step(small_result):
    small_result.animate("a.gif", frames=3)
    with Image.open("a.gif") as animation:
        assert animation.n_frames == len(small_result.spread_steps(3))


def test_no_more_fields_are_kept_than_asked_for():
    result = fesfrc.run(coarse(**{"output.frames": 10}))
    assert 5 <= len(result.frames) <= 10 < result.summary["steps"]
    assert set(result.events.values()) <= set(result.frames)
    with pytest.raises(fesfrc.InputError, match="output.frames"):
        result.fields(min(set(range(30)) - set(result.frames)))


@pytest.mark.parametrize(
    ("name", "changes", "mode"),
    [
        ("minelli-hsc-pc", {}, "shear"),
        ("minelli-hsc-frc2", {}, "flexure"),
        (
            "minelli-hsc-frc2",
            {"materials.steel": {"type": "frp", "E": 200_000, "fu": 400}},
            "bar-rupture",
        ),
        ("minelli-hsc-pc", {"stages.0.target": 3}, None),
        ("notched-prism", {"mesh.size": 10}, "flexure"),
    ],
)
def test_failure_modes(name, changes, mode):
    assert fesfrc.run(fesfrc.load(name, changes)).failure_mode == mode


def stop_at(number, error=None):
    def on_step(step):
        if step.number == number:
            if error:
                raise error
            signal.raise_signal(signal.SIGINT)

    return on_step


@pytest.fixture
def ctrl_c_enabled():
    """A shell makes its background jobs ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_enabled")
def test_ctrl_c_keeps_the_steps_and_the_earlier_result_and_can_be_resumed(small_result):
    small_result.save("out")
    with pytest.raises(KeyboardInterrupt):
        fesfrc.run(coarse(), out="out", on_step=stop_at(30))
    stopped = fesfrc.open_result("out")
    assert (stopped.status, len(read_csv("out/curve.csv"))) == ("interrupted", 31)
    assert fesfrc.open_result("out/earlier-1").summary == small_result.summary
    with pytest.raises(fesfrc.InputError, match="another model"):
        fesfrc.run(coarse(size=60), out="out", resume=True)
    numbers = []
    resumed = fesfrc.run(
        coarse(), out="out", resume=True, on_step=lambda step: numbers.append(step.number)
    )
    assert numbers[0] == 31
    assert np.array_equal(resumed.curve["load_kN"], small_result.curve["load_kN"])


def test_a_run_that_dies_leaves_no_summary_but_can_be_resumed(small_result, monkeypatch):
    monkeypatch.setattr(running, "SAVE_EVERY_SECONDS", 0)
    with pytest.raises(MemoryError):
        fesfrc.run(coarse(), out="out", on_step=stop_at(20, MemoryError()))
    assert not Path("out/summary.json").exists()
    resumed = fesfrc.run(coarse(), out="out", resume=True)
    assert np.array_equal(resumed.curve["load_kN"], small_result.curve["load_kN"])
