"""What only .msh files can hold."""

import contextlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from building import need_gmsh, write
from elastic_tie import FORCE_KN, TIES, force, read, text_of
from hypothesis import given, settings
from hypothesis import strategies as st

import fesfrc

OLD, NEW = text_of("gmsh-same-name.msh"), text_of("gmsh-negative-tag.msh")
EXPORT = """
import gmsh, sys
gmsh.initialize(); option = gmsh.option.setNumber; option("General.Terminal", 0)
gmsh.open(sys.argv[1]); option("Mesh.MeshSizeMax", 30); gmsh.model.mesh.generate(2)
def save(name):
    for version, binary in ((2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)):
        option("Mesh.MshFileVersion", version); option("Mesh.Binary", binary)
        gmsh.write(f"{name}-{version}-{binary}.msh")
option("Mesh.SaveParametric", 1); save("parametric"); option("Mesh.SaveParametric", 0)
option("Mesh.PartitionCreateGhostCells", 1); gmsh.model.mesh.partition(3); save("partitioned")
"""


@pytest.mark.slow
def test_parametric_and_partitioned_files_of_every_version():
    need_gmsh()
    subprocess.run([sys.executable, "-c", EXPORT, TIES / "geo-own-element.geo"], check=True)
    regions = [{"group": "tie", "material": "solid", "thickness": 100}]
    forces = {path.name: force(path, regions=regions) for path in Path().glob("*.msh")}
    assert len(forces) == 10
    assert forces == dict.fromkeys(forces, FORCE_KN)


def test_two_numbers_with_one_name_are_one_group():
    renamed = NEW.replace('2\n1 1 "left"', '3\n1 7 "left"\n1 1 "left"').replace("1 -1 0", "1 7 0")
    assert force(write("a.msh", renamed)) == FORCE_KN


def test_elements_in_no_physical_group_are_kept_and_named():
    mesh, notes = read("a.msh", OLD.replace("4 3 2 2", "4 3 2 0"))
    assert len(mesh.elements) == 2
    assert notes == ["a.msh: elements in no physical surface are part of the mesh too: 1"]


def test_a_section_that_is_not_used_is_named():
    _, notes = read("a.msh", NEW + "$Periodic\n0\n$EndPeriodic\n")
    assert notes == ["a.msh: these sections were not used: $Periodic"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OLD.replace("$Elements\n4", "$Elements\n3"), r"line 20, \$Elements: .*counts"),
        (OLD.replace("2 100 0 0", "2 100,0 0 0"), r"line 11, \$Nodes: .*not a number"),
        (OLD.replace("6 200 100", "5 200 100"), "node 5 comes twice"),
        (OLD.replace("6 200 100", "7 200 100"), "node 6, which does not exist"),
        (OLD.replace("4 3 2 2", "4 4 2 2"), "solid elements"),
        (OLD.replace("2.2 0 8", "3.0 0 8"), "version, 3, is not known"),
        (OLD + OLD, "comes twice"),
        (NEW.replace('"left"', '"2"').replace('1 2 "right"', '1 5 "right"'), "name that one too"),
    ],
    ids=["count", "comma", "twice", "missing", "solid", "version", "two meshes", "number"],
)
def test_a_file_that_cannot_be_read_rightly_is_refused(text, message):
    with pytest.raises(fesfrc.InputError, match=message):
        read("a.msh", text)


@pytest.mark.slow
@given(
    st.sampled_from([OLD, NEW]),
    st.integers(0, 400),
    st.integers(0, 5),
    st.text("019.-$\n e", max_size=3),
)
@settings(max_examples=400)
def test_a_mangled_file_is_read_or_refused(text, start, length, inserted):
    with contextlib.suppress(fesfrc.InputError):
        mesh, _ = read("a.msh", text[:start] + inserted + text[start + length :])
        assert np.isfinite(mesh.nodes).all()
