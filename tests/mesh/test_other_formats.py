"""The formats that meshio reads. Each file here meshes the elastic tie."""

import gzip
import shutil
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from building import grid, write
from elastic_tie import FORCE_KN, force, read, tie

import fesfrc
from fesfrc.mesh.source import build_mesh
from fesfrc.model.completed import MeshFile
from fesfrc.model.saving import fingerprint
from fesfrc.studies.workers.case import packed_case, run_case

POINTS = np.array([(x, y, 0.0) for y in (0, 100) for x in (0, 100, 200)])
QUADS = [("quad", np.array([(0, 1, 4, 3), (1, 2, 5, 4)]))]
TRIANGLES = [("triangle", np.array([(0, 1, 4), (0, 4, 3), (1, 2, 5), (1, 5, 4)]))]
LEFT, RIGHT = [(0, 0), (0, 100)], [(200, 0), (200, 100)]
BY_LINES = {
    "supports": [{"line": LEFT, "fix": "x"}, {"at": (0, 0), "fix": "y"}],
    "gauges": {"travel": {"line": RIGHT, "direction": "x"}},
    "stages": [{"loads": [{"line": RIGHT, "ux": 0.1}], "steps": 1}],
}
NASTRAN = """$ small, large and free fields, and no BEGIN BULK
GRID           1              0.      0.      0.
GRID    2       0       1.+2    0.
grid,3,,2.D2,0.,0.  $ a remark, with a comma
GRID*                 40                              0.            100.*A
*A                    0.
GRID,50,,100.,100.,0.
GRID\t60\t\t200.\t100.\t0.
CQUAD4         1       7       1       2      50      40     30.
                              1.      1.      1.      1.
CQUAD4*                2               7               2               3
*                     60              50
CROD,3,1,1,40
CBAR,4,2,3,60,0.,0.,1.
PSHELL,7,1,100.
ENDDATA"""
SU2 = """NDIME= 2
NELEM= 2
9 0 1 4 3 0
9 1 2 5 4 1
NPOIN= 6
0 0\n100 0\n200 0\n0 100\n100 100\n200 100
NMARK= 2
MARKER_TAG= left
MARKER_ELEMS= 1
3 0 3
MARKER_TAG= right
MARKER_ELEMS= 1
3 2 5
"""
NETGEN = """mesh3d\ndimension\n2\ngeomtype\n0
surfaceelements\n2\n2 1 0 0 4 1 2 5 4\n2 1 0 0 4 2 3 6 5
edgesegmentsgi2\n3\n1 0 1 4 -1 -1 1 0 1 0 1 0\n2 0 3 6 -1 -1 1 0 2 0 2 0\n3 0 4 1 -1 -1 1 0 3 0 3 0
points\n6\n0 0 0\n100 0 0\n200 0 0\n0 100 0\n100 100 0\n200 100 0
materials\n1\n1 concrete
bcnames\n3\n1 left\n2 right\n3 left
endmesh
"""
KRATOS = """Begin Nodes
1 0 0 0\n2 100 0 0\n3 200 0 0\n4 0 100 0\n5 100 100 0\n6 200 100 0
End Nodes
Begin Elements SmallDisplacementElement2D4N// GUI group identifier: tie
1 0 1 2 5 4\n2 0 2 3 6 5
End Elements
Begin SubModelPart tie
End SubModelPart
"""
FLAC3D = """G 1 0 0 0\nG 2 100 0 0\nG 3 200 0 0\nG 4 0 100 0\nG 5 100 100 0\nG 6 200 100 0
F Q4 7 1 2 5 4\nF T3 8 2 3 6\nF T3 9 2 6 5
FGROUP "end" SLOT 1\n9
"""


def built(name):
    return build_mesh(MeshFile(Path(name), "", 0))


def written(name, cells=QUADS, points=POINTS, **data):
    meshio.Mesh(points, cells, **data).write(name, "ansys" if name.endswith(".msh") else None)
    return name


def need_packages(name):
    if name.endswith((".xdmf", ".med", ".hmf", ".e")):
        pytest.importorskip("netCDF4" if name.endswith(".e") else "h5py")


SUFFIXES = ".vtu .vtk .xdmf .med .e .hmf .bdf .mesh .meshb .vol .su2 .avs .tec .mdpa .post .msh"
NAMES = [f"a{each}" for each in f"{SUFFIXES} .lb8.ugrid .obj .ply .off .stl .wkt".split()]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_format_runs_and_runs_again_from_its_copy(name, capfd):
    need_packages(name)
    written(name, TRIANGLES, POINTS[:, :2] if name == "a.su2" else POINTS)
    capfd.readouterr()
    model = tie(name, **BY_LINES)
    assert fesfrc.run(model).peak_load_kN == FORCE_KN
    case = packed_case(model)
    Path(name).unlink()
    assert run_case(case)["peak_load_kN"] == FORCE_KN
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:genfromtxt")
@pytest.mark.parametrize("name", [each for each in NAMES if each != "a.obj"])
def test_a_file_that_was_cut_short_is_refused_without_a_hang_or_a_printout(name, capfd):
    """An OBJ file has no counts and no last word, so nothing shows that it was cut."""
    need_packages(name)
    points = POINTS[:, :2] if name == "a.su2" else POINTS
    content = Path(written(name, TRIANGLES, points)).read_bytes()
    capfd.readouterr()
    for share in (0.1, 0.3, 0.5, 0.7):
        Path(name).write_bytes(content[: int(share * len(content))])
        with pytest.raises(fesfrc.InputError, match=f"^{name}: .*; "):
            built(name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text", "groups"),
    [("a.BDF", NASTRAN, ("1", "2")), ("a.su2", SU2, ()), ("a.vol", NETGEN, ())],
    ids=["nastran", "su2", "netgen"],
)
def test_files_as_people_type_them_keep_their_groups(name, text, groups, encoding):
    assert force(write(name, text.replace("\n", " \r\n\r\n"), encoding), *groups) == FORCE_KN


def test_what_is_not_used_is_named():
    assert read("a.bdf", NASTRAN)[1] == ["a.bdf: these cards were not used: PSHELL"]
    assert "SubModelParts were not used" in read("a.mdpa", KRATOS)[1][0]
    assert force("a.mdpa", **BY_LINES) == FORCE_KN
    points, cells = np.vstack([POINTS, [(9, 9, 0), (90, 9, 0)]]), [*QUADS, ("line", [(6, 7)])]
    notes = built(written("a.vtu", cells, points, point_data={"heat": np.arange(8) / 2}))[1]
    assert ["'heat'" in notes[0], "loose lines" in notes[1]] == [True, True]


def test_a_name_that_netgen_gives_to_two_edges_means_both():
    assert len(read("a.vol", NETGEN)[0].groups["left"].lines) == 2


def test_a_set_of_flac3d_is_found_in_a_later_block():
    assert read("a.f3grid", FLAC3D)[0].groups["end"].elements.tolist() == [2]


def test_an_array_of_ones_and_zeros_is_a_set():
    sets = {"left": POINTS[:, 0] == 0, "right": POINTS[:, 0] == 200}
    data = {name: chosen.astype(float) for name, chosen in sets.items()}
    assert force(written("a.vtu", point_data=data)) == FORCE_KN
    with pytest.raises(fesfrc.InputError, match="'1' could mean 'left.1' or 'right.1'"):
        force("a.vtu", "1")


@pytest.mark.slow
def test_exodus_has_blocks_node_sets_and_side_sets():
    """By its specification, side 2 of a quadrilateral is its second edge, and of a shell side 4."""
    library = pytest.importorskip("netCDF4")
    for element, side in (("QUAD4", 2), ("SHELL4", 4)):
        blocks = [("quad", rows[None]) for rows in QUADS[0][1]]
        written("a.e", blocks, point_sets={"left": np.array([0, 3])})
        with library.Dataset("a.e", "a") as file:
            file["connect2"].elem_type = element
            file.createDimension("one", 1)
            for name, value in {"ss_prop1": 70, "elem_ss1": 2, "side_ss1": side}.items():
                file.createVariable(name, "i4", "one")[:] = value
            file["eb_prop1"][:] = [10, 20]
        assert force("a.e", "left", "70") == FORCE_KN
        assert built("a.e")[0].groups["20"].elements.tolist() == [1]
        with library.Dataset("a.e", "a") as file:
            file["ss_prop1"][:] = 20
        assert force("a.e", "left", "sideset.20") == FORCE_KN


@pytest.mark.parametrize(
    ("kind", "cell", "around"),
    [
        ("tri6", "triangle6", [0, 3, 1, 4, 2, 5]),
        ("quad8", "quad8", [0, 4, 1, 5, 2, 6, 3, 7]),
        ("quad9", "quad9", [0, 4, 1, 5, 2, 6, 3, 7, 8]),
    ],
)
def test_quadratic_cells_may_list_their_nodes_all_the_way_round(kind, cell, around):
    table = grid(kind, 2, 1, 200, 100)
    points, elements = np.pad(table["nodes"], ((0, 0), (0, 1))), np.array(table["elements"])
    side = elements[0, [0, 1, 3 if kind == "tri6" else 4]]
    cells = [(cell, elements[:, around]), ("line3", [side[[0, 2, 1]]])]
    tags = {"tag": [[5] * len(elements), [6]]}
    mesh, _ = built(written("a.vtu", cells, points, cell_data=tags))
    assert np.array_equal(mesh.elements, elements)
    assert mesh.groups["6"].lines.tolist() == [side.tolist()]


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["HDF", "Binary"])
def test_the_data_files_of_xdmf_go_with_a_result_and_into_the_fingerprint(storage, monkeypatch):
    pytest.importorskip("h5py")
    Path("in").mkdir()

    def export(points):
        with monkeypatch.context() as patch:
            patch.chdir("in")
            meshio.xdmf.write("my tie.xdmf", meshio.Mesh(points, QUADS), data_format=storage)
        return tie("in/my tie.xdmf", **BY_LINES)

    other = fingerprint(export(2 * POINTS))
    model = export(POINTS)
    assert fingerprint(model) != other
    fesfrc.run(model, out="out")
    shutil.rmtree("in")
    assert fesfrc.run(fesfrc.load("out/model.toml")).peak_load_kN == FORCE_KN
    next(Path("out").glob("model-include-1.*")).unlink()
    with pytest.raises(fesfrc.InputError, match="model-include-1"):
        built("out/model-mesh.xdmf")


def test_the_markers_beside_a_dolfin_mesh_are_its_groups():
    def markers(dimension, values):
        rows = "".join(f'<entity index="{n}" value="{each}"/>' for n, each in enumerate(values))
        head = f'<mesh_function type="uint" dim="{dimension}" size="{len(values)}">'
        return f"<dolfin>{head}{rows}</mesh_function></dolfin>"

    written("a.xml", TRIANGLES, POINTS[:, :2])
    plain = fingerprint(tie("a.xml"))
    write("a_region.xml", markers(2, [3, 3, 4, 4]))
    write("a_facets.xml", markers(1, [7] * 9))
    written("a_finer.xml", TRIANGLES, POINTS[:, :2])
    mesh, notes = built("a.xml")
    assert mesh.groups["4"].elements.tolist() == [2, 3]
    assert notes == ["a.xml: a_facets.xml marks no cells, and was not used"]
    assert fingerprint(tie("a.xml")) != plain


@pytest.mark.parametrize(("name", "package"), [("a.med", "h5py"), ("a.exo", "netCDF4")])
def test_a_missing_package_is_named(name, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(fesfrc.InputError, match=f"pip install {package}"):
        read(name, "anything")


@pytest.mark.parametrize(
    ("cells", "points", "message"),
    [
        ([*QUADS, ("tetra", [(0, 1, 3, 4)])], POINTS, r"solid elements \(tetra\)"),
        ([("line", [(0, 1)])], POINTS, "no triangles or quadrilaterals"),
        ([("polygon", [(0, 1, 2, 5, 3)])], POINTS, "polygon with 5 nodes"),
        ([("quad", [(0, 1, 4, 9)])], POINTS, "node that does not exist"),
        (QUADS, POINTS[:, [0, 2, 1]], "x-y plane"),
    ],
)
def test_a_mesh_that_is_not_of_plane_elements_is_refused(cells, points, message):
    with pytest.raises(fesfrc.InputError, match=message):
        built(written("a.vtu", cells, points))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.bdf", NASTRAN.replace("GRID,50,,", "GRID,50,3,"), "GRID 50 has a coordinate system"),
        ("a.bdf", NASTRAN.replace("CQUAD4*", "CPLSTN4"), "CPLSTN4 cannot be read"),
        ("a.bdf", f"INCLUDE 'b.bdf'\n{NASTRAN}", "INCLUDE cannot be read"),
        ("a.mdpa", KRATOS.replace("1 0 0 0\n2 100 0 0", "2 100 0 0\n1 0 0 0"), "not numbered"),
        ("a.su2", SU2.replace("right", "1"), "takes another's number"),
        ("a.tec", "VARIABLES = X, Y\nZONE\nZONE", "several pieces"),
        ("a.post", "$COOR CYL\n$END STRUCTURE", "coordinate system"),
        ("a.vtu", "<Piece/><Piece/>", "several pieces"),
        ("a.vtu", '<Piece NumberOfPoints="900000"/>', "more than 500,000 nodes"),
        ("a.node", "6 2 0 0", "only solid meshes"),
        ("a.svg", "<svg/>", "format is not known; give .*vtu"),
    ],
    ids=range(11),
)
def test_what_meshio_would_misread_is_refused(name, text, message):
    with pytest.raises(fesfrc.InputError, match=message):
        read(name, text)


def test_cells_that_meshio_skips_are_not_lost_silently():
    meshio.vtu.write("a.vtu", meshio.Mesh(POINTS, [*TRIANGLES, *QUADS]), binary=False)
    with pytest.raises(fesfrc.InputError, match=r"cannot be read whole .*type 6"):
        read("a.vtu", Path("a.vtu").read_text().replace("\n9\n9\n", "\n6\n6\n"))
    need_packages("a.hmf")
    with pytest.raises(fesfrc.InputError, match="two blocks of one type"):
        built(written("a.hmf", [("quad", rows[None]) for rows in QUADS[0][1]]))


def test_a_file_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("fesfrc.mesh.other_traps.MAX_MESH_BYTES", 10**6)
    Path("a.vol.gz").write_bytes(gzip.compress(b" " * 2 * 10**6))
    with pytest.raises(fesfrc.InputError, match="unpacks to over 1 MB"):
        built("a.vol.gz")
