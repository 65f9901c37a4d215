"""Builds the checked mesh that a `[mesh]` table describes by a file or by arrays."""

from itertools import groupby
from pathlib import Path

import numpy as np

from fesfrc.errors import InputError, naming
from fesfrc.files.text import read_bytes
from fesfrc.limits import MAX_MESH_BYTES
from fesfrc.mesh.abaqus import read_inp
from fesfrc.mesh.checks import checked
from fesfrc.mesh.geo import read_geo
from fesfrc.mesh.groups import Label
from fesfrc.mesh.mesh import ELEMENT_KINDS, Mesh
from fesfrc.mesh.msh import read_msh
from fesfrc.mesh.raw import RawMesh
from fesfrc.model.completed import MeshArrays, MeshFile


def _from_arrays(arrays: MeshArrays) -> RawMesh:
    raw = RawMesh(np.array(arrays.nodes, float).reshape(-1, 2))

    def check_indices(key: str, indices: list[int], count: int) -> None:
        if indices and not 0 <= min(indices) <= max(indices) < count:
            raise InputError(f"{key}: an index is outside 0 to {count - 1}; count from 0")

    elements = arrays.elements
    check_indices("elements", [node for row in elements for node in row], len(raw.nodes))
    for count, rows in groupby(elements, len):
        if count not in ELEMENT_KINDS:
            raise InputError(f"elements: one has {count} nodes; give 3, 4, 6, 8 or 9")
        raw.add_elements(list(rows))
    for name, group in arrays.groups.items():
        nodes = [*group.nodes, *(node for line in group.lines for node in line)]
        check_indices(f"groups.{name}", nodes, len(raw.nodes))
        check_indices(f"groups.{name}.elements", list(group.elements), raw.element_count)
        raw.add_to_group(Label(name), "elements", group.elements)
        raw.add_to_group(Label(name), "nodes", group.nodes)
        for count, rows in groupby(group.lines, len):
            if count not in (2, 3):
                raise InputError(f"groups.{name}.lines: give two ends, then any middle node")
            raw.add_to_group(Label(name), "lines", list(rows))
    return raw


def _from_file(file: MeshFile) -> RawMesh:
    path, suffix = file.path, file.path.suffix.lower()
    content = read_bytes(path, MAX_MESH_BYTES)
    if not content.strip():
        raise InputError("it is empty; save or export it again")
    if suffix == ".geo":
        if b"\0" in content:
            raise InputError("Gmsh cannot read UTF-16 or binary scripts; save it as UTF-8")
        return read_geo(path, file.element, file.size)
    if suffix == ".inp":
        raw = read_inp(path)
    elif suffix == ".msh" and not content.lstrip().startswith(b"("):
        raw = read_msh(content, path)
    else:
        from fesfrc.mesh.other_formats import read_other  # meshio is slow to import

        raw = read_other(path)
    if file.element or file.size:
        raw.notes.append("it is meshed already, so mesh.element and mesh.size have no effect")
    return raw


def build_mesh(source: MeshFile | MeshArrays) -> tuple[Mesh, list[str]]:
    """Return the mesh, and notes of what was repaired."""
    name = source.path if isinstance(source, MeshFile) else Path("mesh")
    with naming(name):
        raw = _from_file(source) if isinstance(source, MeshFile) else _from_arrays(source)
        mesh = checked(raw)
    return mesh, [f"{name.name}: {note}" for note in dict.fromkeys(raw.notes)]
