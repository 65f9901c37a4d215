"""Reads Gmsh's .msh files. Each physical group keeps its dimension."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fesfrc.arrays import Integers
from fesfrc.errors import InputError
from fesfrc.files.text import decode
from fesfrc.mesh.groups import Label
from fesfrc.mesh.msh_sections import Numbers, Sections, physical_names
from fesfrc.mesh.raw import KINDS, MEMBERS, RawMesh

_EXPORT_AGAIN = "export it again from Gmsh, as version 2 or 4.1"
_FORMAT = re.compile(rb"^\$MeshFormat\s+(\d(?:\.\d)?)\s+([01])\s+(\d+)\s", re.M)
_SECTION_START = re.compile(rb"^\$(?!End)(\w+)\r?\n", re.M)
_READERS = {
    "Entities": Sections.read_entities,
    "PartitionedEntities": Sections.read_partitioned_entities,
    "Nodes": Sections.read_nodes,
    "ParametricNodes": Sections.read_parametric_nodes,
    "Elements": Sections.read_elements,
}
_WITHOUT_EFFECT = ("MeshFormat", "Comments", "Parametrizations", "GhostElements")

GroupNames = dict[tuple[int, int], str]  # by dimension and physical tag


def _tidied(content: bytes, path: Path) -> bytes:
    """Return a text file in UTF-8 with trimmed lines, whatever editor it has been through."""
    header = _FORMAT.search(content)
    if header and header[2] == b"1":
        return content
    lines = (line.strip() for line in decode(content, path).split("\n"))
    return "\n".join([*lines, ""]).encode()


def _format(content: bytes) -> tuple[float, dict[str, str] | None]:
    """Return the version, and numpy's type for each kind of number if the file is binary."""
    header = _FORMAT.search(content)
    if header is None:
        raise InputError(f"it does not start with $MeshFormat and a version; {_EXPORT_AGAIN}")
    version = float(header[1])
    if not (2 <= version < 3 or version in (4, 4.1)):
        raise InputError(f"its version, {version:g}, is not known; {_EXPORT_AGAIN}")
    if header[2] == b"0":
        return version, None
    order = "<" if content[header.end() :].startswith(b"\x01") else ">"
    size = 4 if header[3] == b"4" else 8
    return version, {"int": f"{order}i4", "size": f"{order}u{size}", "float": f"{order}f8"}


def _section_bodies(content: bytes) -> Iterator[tuple[str, int, bytes]]:
    """Yield the name of each section, where it starts, and what it holds."""
    start = _SECTION_START.search(content)
    while start:
        name, at = start[1].decode(), content.find(b"$End" + start[1], start.end())
        if at < 0:
            raise InputError(f"it ends before $End{name}, so it was cut short; {_EXPORT_AGAIN}")
        yield name, start.start(), content[start.end() : at]
        start = _SECTION_START.search(content, at)


def _parsed(content: bytes, path: Path) -> tuple[Sections, GroupNames, list[str]]:
    """Return the sections that were read, the names of the groups, and the other sections."""
    version, binary_types = _format(content)
    sections, names, seen = Sections(version), GroupNames(), list[str]()
    for name, start, body in _section_bodies(content):
        seen.append(name)
        try:
            if name == "PhysicalNames":
                names |= physical_names(decode(body, path))
            elif name in _READERS:
                numbers = Numbers(body, binary_types)
                _READERS[name](sections, numbers)
                if not numbers.finished:
                    raise ValueError("there are more numbers than the counts say")
        except InputError:
            raise
        except (ValueError, LookupError, OverflowError):
            line = content.count(b"\n", 0, start) + 1
            raise InputError(
                f"line {line}, ${name}: its numbers do not match its counts, or one is not a "
                f"number; {_EXPORT_AGAIN}"
            ) from None
    if "Elements" not in seen or not sections.places:
        raise InputError(f"it lacks $Nodes or $Elements, so it was cut short; {_EXPORT_AGAIN}")
    known = (*_READERS, *_WITHOUT_EFFECT, "PhysicalNames")
    return sections, names, [name for name in dict.fromkeys(seen) if name not in known]


def _node_indices(sections: Sections) -> list[Integers]:
    """Return the nodes of each block of cells, counted from 0."""
    tags = np.concatenate(sections.node_tags)
    ordered, order, counts = np.unique(tags, return_index=True, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"node {ordered[counts > 1][0]} comes twice; {_EXPORT_AGAIN}")
    indices = []
    for cells in sections.cells:
        at = np.searchsorted(ordered, cells.node_tags)
        missing = (at == len(ordered)) | (np.append(ordered, 0)[at] != cells.node_tags)
        if missing.any():
            node = cells.node_tags[missing][0]
            raise InputError(f"an element uses node {node}, which does not exist; {_EXPORT_AGAIN}")
        indices.append(order[at])
    return indices


def _label(dimension: int, tag: int, names: GroupNames) -> Label:
    """A group without a name goes by its number."""
    return Label(names.get((dimension, tag)) or str(tag), KINDS[dimension])


def _refuse_names_that_are_numbers(sections: Sections, names: GroupNames) -> None:
    named = {(dimension, name) for (dimension, _), name in names.items()}
    for dimension, tags, _ in sections.cells:
        for tag in tags:
            if not names.get((dimension, tag)) and (dimension, str(tag)) in named:
                raise InputError(
                    f"one physical {KINDS[dimension]} is named '{tag}', and another has the "
                    f"number {tag} and no name; name that one too"
                )


def read_msh(content: bytes, path: Path) -> RawMesh:
    sections, names, unused = _parsed(_tidied(content, path), path)
    _refuse_names_that_are_numbers(sections, names)
    raw = RawMesh(np.concatenate(sections.places))
    if unused:
        raw.notes.append(f"these sections were not used: ${', $'.join(unused)}")
    for dimension, tag in names:
        if dimension < 3:
            raw.add_to_group(_label(dimension, tag, names), "nodes", [])
    ungrouped: dict[int, list[Integers]] = {0: [], 1: [], 2: []}
    for (dimension, tags, _), nodes in zip(sections.cells, _node_indices(sections), strict=True):
        members = raw.add_elements(nodes) if dimension == 2 else nodes
        for label in dict.fromkeys(_label(dimension, tag, names) for tag in sorted(tags)):
            raw.add_to_group(label, MEMBERS[dimension], members)
        if not tags:
            ungrouped[dimension].append(nodes)
    # Gmsh saves cells outside the physical groups only when it is told to save all.
    planes = sum(len(rows) for rows in ungrouped[2])
    if 0 < planes < raw.element_count:
        raw.notes.append(f"elements in no physical surface are part of the mesh too: {planes}")
    raw.note_ungrouped(ungrouped[1], ungrouped[0])
    return raw
