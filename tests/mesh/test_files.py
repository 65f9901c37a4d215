import contextlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from building import need_gmsh, write
from elastic_tie import read
from hypothesis import given, settings
from hypothesis import strategies as st

import fesfrc
from fesfrc import limits
from fesfrc.bundled import bundled_folder
from fesfrc.mesh.source import build_mesh
from fesfrc.model.defaults.general import mesh_source

PLATE = """
Point(1) = {0, 0, 0}; Point(2) = {600, 0, 0}; Point(3) = {600, 200, 0}; Point(4) = {0, 200, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Point(5) = {20, 30, 0}; Point(6) = {580, 30, 0}; Line(5) = {5, 6};
Transfinite Curve{1, 3} = 7; Transfinite Curve{2, 4, 5} = 4; Transfinite Surface{1};
Physical Surface("concrete") = {1}; Physical Surface("all") = {1};
Physical Curve("rebar") = {5}; Physical Curve("load plate") = {3};
"""
EXPORT = """
import gmsh, sys
gmsh.initialize(); option = gmsh.option.setNumber; option("General.Terminal", 0)
gmsh.open("plate.geo")
option("Mesh.RecombineAll", sys.argv[1][0] == "q")
option("Mesh.SecondOrderIncomplete", sys.argv[1] == "quad8")
option("Mesh.ElementOrder", 1 + (sys.argv[1] not in ("tri3", "quad4")))
gmsh.model.mesh.generate(2)
for version in (2.2, 4.1):
    for binary in (0, 1):
        option("Mesh.MshFileVersion", version); option("Mesh.Binary", binary)
        gmsh.write(f"v{version}-{binary}.msh")
option("Mesh.SaveAll", 1); gmsh.write("save-all.msh"); option("Mesh.SaveAll", 0)
option("Mesh.SaveGroupsOfNodes", 1); gmsh.write("deck.inp")
gmsh.model.mesh.reverse(); gmsh.write("clockwise.msh")
"""


def deflection(**mesh):
    model = fesfrc.Model(
        mesh=mesh,
        materials={"concrete": fesfrc.Elastic(E=30_000), "steel": fesfrc.Elastic(E=200_000)},
        regions=[fesfrc.Region(group="concrete", material="concrete", thickness=100)],
        bars=[fesfrc.Bar(group="rebar", material="steel", area=500)],
        supports=[fesfrc.Support(at=(0, 0), fix="xy"), fesfrc.Support(at=(600, 0), fix="y")],
        gauges={"middle": fesfrc.Gauge(at=(300, 100), direction="-y")},
        stages=[
            fesfrc.Stage(
                control="load", loads=[fesfrc.Load(group="load plate", fy=-1)], target=1e5, steps=1
            )
        ],
    )
    return fesfrc.run(model).travel[-1]


@pytest.mark.slow
@pytest.mark.parametrize("element", ["tri3", "tri6", "quad4", "quad8", "quad9"])
def test_one_mesh_gives_one_deflection_in_every_format(element):
    need_gmsh()
    write("plate.geo", PLATE)
    subprocess.run([sys.executable, "-c", EXPORT, element], check=True)
    write("windows.msh", Path("v4.1-0.msh").read_text().replace("\n", " \r\n"), "utf-16")
    write("shouted.INP", Path("deck.inp").read_text().upper(), "utf-8-sig")
    files = [path for path in Path().iterdir() if path.suffix != ".geo"]
    assert len(files) == 9
    expected = deflection(file="plate.geo", element=element)
    assert {path.name: deflection(file=path) for path in files} == pytest.approx(
        {path.name: expected for path in files}, rel=1e-8
    )
    mesh, _ = build_mesh(mesh_source(fesfrc.MeshSettings(file="v2.2-0.msh")))
    groups = {
        name: {"elements": g.elements, "lines": [line[line >= 0] for line in g.lines]}
        for name, g in mesh.groups.items()
    }
    assert deflection(nodes=mesh.nodes, elements=mesh.elements, groups=groups) == pytest.approx(
        expected
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["l-panel", "mixed-mode-beam", "deep-beam"])
def test_a_bundled_mesh_covers_what_its_source_does(name):
    need_gmsh()
    stored = fesfrc.load(name)
    fresh = fesfrc.with_overrides(
        stored, {"mesh.file": str(bundled_folder("meshes") / f"{name}.geo")}
    )
    areas = [fesfrc.check(model).geometry.point_area.sum() for model in (stored, fresh)]
    assert areas[0] == pytest.approx(areas[1])


@pytest.mark.slow
def test_a_geo_file_that_is_wrong_too_fine_or_too_slow_is_refused(monkeypatch):
    need_gmsh()
    with pytest.raises(fesfrc.InputError, match="a.geo: Gmsh cannot mesh it"):
        read("a.geo", "Line(1) = {;\n")
    with pytest.raises(fesfrc.InputError, match="mesh.size = 0.001"):
        read("a.geo", PLATE, size=0.001)
    monkeypatch.setattr(limits, "GEO_SECONDS", 1)
    with pytest.raises(fesfrc.InputError, match="longer than 1 s"):
        read("a.geo", "Sleep 30;\n")


def test_without_gmsh_a_geo_file_says_what_to_install(tmp_path, monkeypatch):
    write("gmsh.py", "raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(fesfrc.InputError, match="libGLU.*apt install libglu1-mesa"):
        read("a.geo", PLATE)


DECK = """*Part, name=Block
*Node
1, 0, 0
2, 100, 0
3, 100, 100
4, 0, 100
*Element, type=CPS4R
1, 1, 2,
3, 4
*Nset, nset=Base
1
*NSET, NSET=BASE
2
*End Part
*Part, name=Bar
*Node
1, 0, 0
2, 40, 0
3, 80, 0
*Element, type=T2D3, elset=steel
1, 1, 2, 3
*End Part
*Assembly, name=A
*Instance, name=Block-1, part=Block
*End Instance
*Instance, name=Bar-1, part=Bar
10, 5, 0
10, 5, 0, 10, 5, 1, 90
*End Instance
*Nset, nset=top, instance=Block-1, generate
3, 4, 1
*End Assembly
"""


def test_an_abaqus_deck_keeps_its_parts_places_and_sets():
    mesh, _ = read("a.inp", DECK)
    assert mesh.nodes[mesh.groups["Base"].nodes].tolist() == [[0, 0], [100, 0]]
    assert mesh.nodes[mesh.groups["top"].nodes, 1].tolist() == [100, 100]
    assert mesh.nodes[mesh.groups["steel"].lines[0]] == pytest.approx(
        np.array([[10, 5], [10, 85], [10, 45]])
    )


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("CPS4R", "CPE4R", "line 7.*plane strain"),
        ("CPS4R", "C3D8", "C3D8 is not supported"),
        ("3, 4\n", "3, 9\n", "9 is used but not defined"),
        ("*Assembly", "*Include, input=b.inp\n*Assembly", "INCLUDE"),
        ("2, 100, 0", "2, 100,5, 0,5", "decimal points"),
    ],
)
def test_a_deck_that_cannot_be_read_rightly_is_refused(clean, typed, message):
    with pytest.raises(fesfrc.InputError, match=message):
        read("a.inp", DECK.replace(clean, typed))


BAR = (bundled_folder("meshes") / "bar.msh").read_text()


def test_a_truncated_file_is_refused():
    with pytest.raises(fesfrc.InputError, match="cut short"):
        read("a.msh", BAR[:-60])


@pytest.mark.slow
@given(st.integers(0, len(DECK)), st.integers(0, 9), st.text("0123456789.,-*=\n e", max_size=4))
@settings(max_examples=300)
def test_a_mangled_deck_is_read_or_refused(start, length, inserted):
    with contextlib.suppress(fesfrc.InputError):
        mesh, _ = read("a.inp", DECK[:start] + inserted + DECK[start + length :])
        assert np.isfinite(mesh.nodes).all()
