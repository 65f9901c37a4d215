"""Scripts for Gmsh: what overrides them, and how they travel with the files that they include."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from building import need_gmsh, write
from elastic_tie import FORCE_KN, force, read, text_of, tie

import fesfrc
from fesfrc.model.saving import model_text

pytestmark = pytest.mark.slow

PLAIN = text_of("geo-own-element.geo").replace("Recombine Surface{1};", "")
STRUCTURED = text_of("geo-own-size.geo") + "Transfinite Surface{1}; Recombine Surface{1};\n"
EXTRUDED = """Point(1) = {0, 0, 0}; Point(2) = {200, 0, 0}; Line(1) = {1, 2};
Extrude{0, 100, 0}{Curve{1}; Layers{1}; Recombine;}
Physical Curve("left") = {3}; Physical Curve("right") = {4};
"""
CASCADE = 'SetFactory("OpenCASCADE");\n'


@pytest.fixture(autouse=True)
def gmsh():
    need_gmsh()


@pytest.mark.parametrize(
    ("script", "corners"),
    [
        (text_of("geo-own-size.geo"), 3),
        (STRUCTURED, 4),
        (CASCADE + STRUCTURED, 4),
        (EXTRUDED, 4),
        (PLAIN + "Transfinite Curve{1} = 30 Using Progression 1.1;", 3),
        (PLAIN + "Mesh.MeshSizeFactor = 0.3; Mesh.SubdivisionAlgorithm = 1;", 3),
        (PLAIN + 'Field[1] = MathEval; Field[1].F = "7"; Background Field = 1;', 3),
        (PLAIN.replace("200", "0.2").replace("100", "0.1") + "Mesh.ScalingFactor = 1000;", 3),
    ],
    ids=["curves", "surface", "cascade", "layers", "finer", "factor", "field", "metres"],
)
def test_the_size_overrides_the_file(script, corners):
    mesh, _ = read("a.geo", script + "\n", size=50)
    x, y = mesh.nodes.T
    assert np.sort(x[y == 0]) == pytest.approx([0, 50, 100, 150, 200])
    assert np.sort(y[mesh.groups["left"].all_nodes(mesh.elements)]) == pytest.approx([0, 50, 100])
    assert mesh.node_counts.max() == corners


@pytest.mark.parametrize(
    ("script", "element"),
    [
        (text_of("geo-own-element.geo"), "tri3"),
        (EXTRUDED, "tri6"),
        (PLAIN + "Mesh.SubdivisionAlgorithm = 1; Mesh.ElementOrder = 2;", "tri3"),
        (PLAIN + "Mesh.RecombinationAlgorithm = 0; Mesh.MeshSizeMax = 23;", "quad4"),
        (PLAIN + "Transfinite Curve{1:3} = 4; Transfinite Curve{4} = 3;", "quad8"),
    ],
    ids=["recombined", "layers", "subdivided", "simple", "odd"],
)
def test_the_element_overrides_the_file(script, element):
    result = fesfrc.run(tie({"file": write("a.geo", script + "\n"), "element": element}))
    assert set(result.geometry.mesh.node_counts) == {int(element[-1])}
    assert result.peak_load_kN == FORCE_KN


def test_a_script_that_meshes_itself_keeps_its_mesh():
    mesh, _ = read("a.geo", STRUCTURED + "Mesh 2; RefineMesh; SetOrder 2;\n")
    assert mesh.node_counts.tolist() == [9] * 4


@pytest.mark.parametrize(
    ("added", "notice"),
    [
        ('Physical Curve("top") = {3, 33};', "Gmsh warns: .*33"),
        ("Point(5) = {9, 9, 0}; Point(6) = {90, 9, 0}; Line(5) = {5, 6};", "no physical curve"),
        ("Extrude{0, 50, 0}{Curve{-3};}", "no physical surface .* groups: 4"),
    ],
)
def test_what_no_group_holds_is_named(added, notice):
    unnoted_point = "Point(9) = {300, 0, 0};"
    (found,) = read("a.geo", f"{PLAIN}{added}\n{unnoted_point}\n")[1]
    assert re.search(notice, found)


@pytest.mark.parametrize(
    ("script", "encoding", "message"),
    [
        (PLAIN, "utf-16", "save it as UTF-8"),
        ("\n", "utf-8", "it is empty"),
        ("Point(1) = {0, 0, 0};\n", "utf-8", "no surface"),
    ],
    ids=["utf-16", "empty", "no surface"],
)
def test_a_script_that_gives_no_mesh_is_refused_with_the_cause(script, encoding, message):
    with pytest.raises(fesfrc.InputError, match=message):
        force(write("a.geo", script, encoding))


def including(statement):
    """The script includes a file outside its folder, which includes one beside itself."""
    for folder in ("given/tie", "given/common"):
        Path(folder).mkdir(parents=True)
    write("given/common/sizes.geo", '// Include "old.geo";\nInclude "numbers.txt";\n')
    write("given/common/numbers.txt", text_of("geo-include-sizes.geo"))
    script = text_of("geo-include.geo").replace('Include "geo-include-sizes.geo";', statement)
    return tie(write("given/tie/tie.geo", script))


def test_a_saved_model_holds_the_files_that_its_script_includes():
    model = including('Include "../common/sizes.geo";')
    write("given/tie/tie.geo.opt", "Mesh.ElementOrder = 2;\n")
    assert fesfrc.run(model, out="out").peak_load_kN == FORCE_KN
    shutil.rmtree("given")
    again = fesfrc.run(fesfrc.load(Path("out").rename("moved") / "model.toml"), out="moved")
    assert again.peak_load_kN == FORCE_KN
    assert set(again.geometry.mesh.node_counts) == {6}


def test_a_saved_model_refers_to_a_script_that_works_out_a_name():
    result = fesfrc.run(including('Include StrCat("../common/", "sizes.geo");'), out="out")
    assert "hold no copy" in result.notices[0]
    assert force(fesfrc.load("out/model.toml").mesh.file) == FORCE_KN


@pytest.mark.parametrize("name", ['"../common/sizes.geo"', 'StrCat("../common/", "sizes.geo")'])
def test_a_study_follows_an_included_file(name):
    write("tie.toml", model_text(including(f"Include {name};")))
    write("study.toml", 'format = 1\nmodel = "tie.toml"\n[vary]\n"materials.solid.E" = [30000]\n')
    assert fesfrc.study("study.toml", out="out").rows[0]["peak_load_kN"] == FORCE_KN
    write("given/common/numbers.txt", "length = 400; height = 100;\n")
    assert 2 * fesfrc.study("study.toml", out="out").rows[0]["peak_load_kN"] == FORCE_KN
