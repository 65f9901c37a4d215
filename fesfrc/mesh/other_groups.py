"""Turns the sets and tags of a mesh that meshio has read into groups."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from fesfrc.arrays import Integers
from fesfrc.errors import InputError
from fesfrc.mesh.groups import Label
from fesfrc.mesh.raw import KINDS, MEMBERS, RawMesh

_MOST_TAGS = 1000  # an array with more values holds numbers or results, and marks no groups
_NOT_TAGS = re.compile(r"GLOBAL_ID|cell_ids|gmsh:dim_tags|vtk\w+")
TagNames = dict[tuple[int, int], list[str]]  # by dimension and tag


def exodus_sets(path: Path, mesh: meshio.Mesh) -> None:
    """Add the blocks, side sets and unnamed node sets, which meshio leaves out."""
    import netCDF4

    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        file.set_auto_chartostring(False)
        stored = {key: value[:] for key, value in file.variables.items() if "vals_" not in key}
        types = {key: file[key].elem_type.upper() for key in stored if key.startswith("connect")}
        shells = ("SHELL", "TRI") if len(file.dimensions["num_dim"]) == 3 else ()

    def named(kind: str, table: str) -> Iterator[tuple[str, int]]:
        for index, number in enumerate(stored.get(f"{kind}_prop1", ())):
            letters = stored[f"{kind}_names"][index].tobytes() if f"{kind}_names" in stored else b""
            if f"{table}{index + 1}" in stored:
                yield letters.partition(b"\0")[0].decode().strip() or str(number), index + 1

    mesh.point_sets = {name: stored[f"node_ns{n}"] - 1 for name, n in named("ns", "node_ns")}
    blocks = list(types)
    # A shell numbers its two faces before its edges.
    elements = [
        (row - 1, 2 * types[key].startswith(shells))
        for key in sorted(blocks, key=lambda key: int(key[7:]))
        for row in stored[key]
    ]
    for name, number in named("eb", "connect"):
        members = mesh.cell_sets.setdefault(f":{name}:block", {})
        members[blocks.index(f"connect{number}")] = np.arange(len(stored[f"connect{number}"]))
    for name, number in named("ss", "elem_ss"):
        lines = []
        sides = zip(stored[f"elem_ss{number}"], stored[f"side_ss{number}"], strict=True)
        for element, side in sides:
            row, faces = elements[element - 1]
            corners, start = 3 if len(row) in (3, 6) else 4, side - 1 - faces
            if not 0 <= start < corners:
                raise InputError(f"the side set {name!r} has faces; give it edges only")
            lines.append([row[start], row[(start + 1) % corners]])
        mesh.cell_sets.setdefault(f":{name}:sideset", {})[len(mesh.cells)] = np.arange(len(lines))
        mesh.cells.append(meshio.CellBlock("line", lines))


def _names_of_tags(mesh: meshio.Mesh, array: str, content: bytes) -> TagNames:
    """Read the names that a format keeps apart from its tags. meshio loses some of them."""
    names = TagNames()
    if array in ("point_tags", "cell_tags") and hasattr(mesh, array):  # the families of MED
        for tag, groups in {0: [], **getattr(mesh, array)}.items():
            names |= {(dimension, tag): groups for dimension in range(3)}
    elif array == "su2:tag":
        tag = 0
        for name in re.findall(r"^MARKER_TAG ?= ?(.*)", content.decode(), re.M):
            tag = int(name) if re.fullmatch(r"[-+]?\d+", name) else tag + 1
            if names.setdefault((1, tag), [name]) != [name]:
                raise InputError(f"the marker {name!r} takes another's number; name all markers")
    elif array == "netgen:index":
        sections = ["cd3names", "cd2names", "bcnames", "materials"][mesh.points.shape[1] == 2 :]
        for dimension, section in enumerate(sections[:3]):
            rows = re.search(rf"^{section}\n\d+\n((?:\d+( .*)?\n)*)", content.decode(), re.M)
            for tag, name in re.findall(r"^(\d+) (.+)", rows[1] if rows else "", re.M):
                names[dimension, int(tag)] = [name]
    elif array == "gmsh:physical":
        pairs = {name: each for name, each in mesh.field_data.items() if np.shape(each) == (2,)}
        names = {(dimension, tag): [name] for name, (tag, dimension) in pairs.items()}
    return names


def _sets_in_title(array: str, tags: list[int]) -> dict[int, str]:
    """An array may be one set, as 0 and 1, or several that meshio has joined, as `left-right`."""
    joined = array.split("-")
    if [tag for tag in tags if tag != -1] == list(range(len(joined))) and len(tags) > 1:
        return dict(enumerate(joined))
    return {1: array} if tags == [0, 1] else {}


def add_groups(
    raw: RawMesh, mesh: meshio.Mesh, cells: list[Integers | None], name: str, content: bytes
) -> None:
    """Add the elements and the groups. `cells` has the nodes of each block that is not empty."""
    blocks = {
        index: (block.dim, raw.add_elements(rows) if block.dim == 2 else rows)
        for index, (block, rows) in enumerate(zip(mesh.cells, cells, strict=True))
        if rows is not None
    }
    grouped = {index: np.zeros(len(rows), bool) for index, (_, rows) in blocks.items()}
    blocks[-1], grouped[-1] = (0, np.arange(len(raw.nodes))), np.zeros(len(raw.nodes), bool)

    def add(group: str, scope: str, block: int, chosen: Any) -> None:
        dimension, rows = blocks[block]
        raw.add_to_group(Label(group, KINDS[dimension], scope), MEMBERS[dimension], rows[chosen])
        grouped[block][chosen] = True

    for group, nodes in mesh.point_sets.items():
        add(group, "", -1, nodes)
    starts = np.cumsum([0, *map(len, mesh.cells)])
    for group, members in mesh.cell_sets.items():
        # Only FLAC3D and Exodus have these sets, under keys of the form `face:NAME:SCOPE`.
        group, _, scope = group.partition(":")[2].rpartition(":")
        if name == "flac3d":  # which counts through all blocks
            members = {index: each - starts[index] for index, each in enumerate(members)}
        for index, chosen in members.items():
            if len(chosen):
                if chosen.min() < 0:
                    raise InputError(f"the set {group!r} lists an element that does not exist")
                add(group, scope, index, chosen)

    arrays = [(array, {-1: values}) for array, values in mesh.point_data.items()]
    arrays += [(array, dict(enumerate(values))) for array, values in mesh.cell_data.items()]
    unused = []
    for array, by_block in arrays:
        if _NOT_TAGS.fullmatch(array):
            continue
        parts = {n: np.ravel(each) for n, each in by_block.items() if n in blocks}
        fits = all(
            len(each) == len(blocks[n][1]) and each.dtype.kind in "iuf" for n, each in parts.items()
        )
        tags = np.unique(np.concatenate([[], *parts.values()])) if fits else np.array([0.5])
        if len(tags) > _MOST_TAGS or not np.isfinite(tags).all() or (tags % 1).any():
            unused.append(repr(array))
            continue
        names = _names_of_tags(mesh, array, content)
        in_title = {} if names or ":" in array else _sets_in_title(array, tags.tolist())
        for index, values in parts.items():
            for tag in map(int, np.unique(values)):
                for group in names.get((blocks[index][0], tag), ()):
                    add(group, "", index, values == tag)
                if (blocks[index][0], tag) not in names:
                    add(str(tag), array.rpartition(":")[2], index, values == tag)
                if tag in in_title:
                    add(in_title[tag], "", index, values == tag)
    if unused:
        raw.notes.append(f"these arrays mark no groups, and were not used: {', '.join(unused)}")
    raw.note_ungrouped(
        [rows[~grouped[n]] for n, (dimension, rows) in blocks.items() if dimension == 1],
        [rows for n, (dimension, rows) in blocks.items() if dimension == 0 and n >= 0],
    )
