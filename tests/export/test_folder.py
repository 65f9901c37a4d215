import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from building import read_csv
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import fesfrc
from fesfrc import background
from fesfrc.export import pictures

pytestmark = pytest.mark.slow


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
        numbers = result.crack_lines(int(entry.get("timestep")))["crack"]
        assert set(vtk_to_numpy(cells.GetArray("line_number"))[part == 3]) == set(numbers)


def test_the_stored_model_runs_again_from_a_moved_folder():
    first = fesfrc.run(fesfrc.load("snap-back"), out="first")
    shutil.move("first", "second")
    again = fesfrc.run(fesfrc.load("second/model.toml"), out="second")
    assert np.array_equal(again.curve["load_kN"], first.curve["load_kN"])


def test_a_second_process_draws_the_same_pictures(p0, monkeypatch):
    result, folder = p0
    monkeypatch.setattr(background, "usable_cores", lambda: 2)
    with background.BackgroundProcess(
        "from fesfrc.export.pictures import warm_up; warm_up()"
    ) as other:
        drawn = other.submit(pictures.pictures, result.with_steps(*result.events.values()))
        monkeypatch.setattr(pictures, "WRITERS", None)  # so that it cannot be done here instead
        for name in ("curve.png", "cracks.png"):
            assert drawn()[name] == (folder / name).read_bytes()
