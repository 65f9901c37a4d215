from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
import pytest
from building import read_csv

import fesfrc

pytestmark = pytest.mark.slow


def test_the_table_and_the_reactions_are_those_of_the_peak(p0):
    result, folder = p0
    for name, columns in (
        ("crack-lines", result.crack_lines("peak")),
        ("reactions", result.reactions("peak")),
    ):
        rows = read_csv(folder / f"{name}.csv")
        assert list(rows[0]) == list(columns)
        assert (
            pytest.approx(np.array(list(columns.values())))
            == np.array([list(row.values()) for row in rows], float).T
        )


def test_the_drawing_is_at_full_scale_in_layers(p0):
    result, folder = p0
    drawing, lines = ezdxf.readfile(folder / "cracks.dxf"), result.crack_lines("peak")
    assert (drawing.units, drawing.audit().has_errors) == (ezdxf.units.MM, False)
    layers = drawing.modelspace().groupby("layer")
    corners = np.concatenate([each.get_points("xy") for each in layers["outline"]])
    assert np.ptp(corners, axis=0) == pytest.approx([1200, result.model.beam.height])
    assert len(layers["bars"]) == len(result.model.bars)
    cracks = np.concatenate([each.get_points("xys") for each in layers["cracks"]])
    assert (
        pytest.approx(np.array([lines[name] for name in ("x_mm", "y_mm", "width_mm")])) == cracks.T
    )


def test_the_svg_has_a_group_for_each_crack_and_keeps_the_title_as_text(small_result):
    title = "<b>&\x01"
    replace(
        small_result, model=small_result.model.model_copy(update={"title": title})
    ).export_cracks("a.svg")
    root = ElementTree.parse("a.svg").getroot()
    assert (root[0].text, root.get("width")) == ("<b>&", f"{root.get('viewBox').split()[2]}mm")
    cracks = next(layer for layer in root if layer.get("id") == "cracks")
    assert [each.get("id") for each in cracks] == [
        f"crack-{n}" for n in sorted(set(small_result.crack_lines()["crack"]))
    ]


def test_lines_go_to_vtk_with_their_widths(small_result):
    small_result.export_cracks("a.vtu", load_kN=200)
    widths = meshio.read("a.vtu").point_data["width_mm"]
    assert widths == pytest.approx(small_result.crack_lines(load_kN=200)["width_mm"])


def test_another_format_is_refused(small_result):
    with pytest.raises(fesfrc.InputError, match="end the name with one of .csv"):
        small_result.export_cracks("a.dwg")
