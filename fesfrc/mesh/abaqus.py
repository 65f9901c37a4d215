"""Reads the mesh of an Abaqus input deck: parts, instances, and node and element sets.

meshio loses nodes of further parts and members of repeated sets without a word, so this is ours.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.limits import MAX_UNKNOWNS
from fesfrc.mesh.raw import RawMesh

_PLANE = re.compile(r"(?:CPS|M3D)([34689])[RIMT]*|S([3489])R?5?")
_LINE = re.compile(r"T[23]D([23])H?|B[23]([12])H?")
_GENERATORS = ("INCLUDE", "NGEN", "ELGEN", "NFILL", "NCOPY", "ELCOPY", "NMAP", "SYSTEM")


class _Block(NamedTuple):
    line: int
    keyword: str
    options: dict[str, str]
    rows: list[list[str]]


@dataclass
class _Part:
    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, list[int]] = field(default_factory=dict)
    lines: dict[int, list[int]] = field(default_factory=dict)
    sets: dict[str, dict[str, list[int]]] = field(default_factory=lambda: {"NSET": {}, "ELSET": {}})

    def members(self, kind: str, name: str) -> list[int]:
        """Abaqus ignores the case of names, and a repeated set adds to itself."""
        sets = self.sets[kind]
        return sets.setdefault(next((n for n in sets if n.upper() == name.upper()), name), [])

    def placed(self, rows: list[list[str]]) -> "_Part":
        """A copy, shifted and then turned as the data lines of an instance say."""
        places = np.array(list(self.nodes.values())).reshape(-1, 3)
        for row in ([float(cell) for cell in row] for row in rows):
            places = _turned(places, row) if len(row) == 7 else places + (row + [0, 0])[:3]
        sets = {kind: {n: list(m) for n, m in named.items()} for kind, named in self.sets.items()}
        nodes = dict(zip(self.nodes, places.tolist(), strict=True))
        return _Part(nodes, dict(self.elements), dict(self.lines), sets)


def _turned(places: Floats, row: list[float]) -> Floats:
    if row[:2] != row[3:5]:
        raise InputError("an instance is turned out of the x-y plane; turn it about z alone")
    angle = math.radians(row[6]) * math.copysign(1, row[5] - row[2])
    cos, sin = math.cos(angle), math.sin(angle)
    return (places - row[:3]) @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) + row[:3]


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.rstrip(", \t").split(",")]


def _blocks(text: str) -> Iterator[_Block]:
    block = _Block(0, "", {}, [])
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("**") or not line.strip(","):
            continue
        if not line.startswith("*"):
            block.rows.append(_cells(line))
            continue
        yield block
        keyword, *options = _cells(line[1:])
        pairs = (option.partition("=") for option in options)
        named = {name.strip().upper(): value.strip().strip('"') for name, _, value in pairs}
        block = _Block(number, " ".join(keyword.upper().split()), named, [])
    yield block


def _read_nodes(block: _Block, part: _Part) -> None:
    for label, *coordinates in block.rows:
        if int(label) in part.nodes:
            raise InputError(f"node {label} comes twice; renumber one")
        if not 2 <= len(coordinates) <= 3:
            raise InputError(f"node {label} needs two or three coordinates, with decimal points")
        part.nodes[int(label)] = [*(float(each or 0) for each in coordinates), 0.0][:3]
    if "NSET" in block.options:
        part.members("NSET", block.options["NSET"]).extend(int(row[0]) for row in block.rows)


def _read_elements(block: _Block, part: _Part) -> None:
    kind = block.options.get("TYPE", "").upper()
    if plane := _PLANE.fullmatch(kind):
        count, target = int(plane[1] or plane[2]), part.elements
    elif line := _LINE.fullmatch(kind):
        count, target = int(line[1] or int(line[2]) + 1), part.lines
    else:
        reason = "is plane strain" if kind.startswith("CPE") else "is not supported"
        raise InputError(f"element type {kind} {reason}; use plane stress (CPS) and trusses (T2D)")
    numbers = np.array([int(cell) for row in block.rows for cell in row], np.int64)
    if len(numbers) % (count + 1):
        raise InputError(f"each {kind} element needs its number and {count} nodes")
    for label, *nodes in numbers.reshape(-1, count + 1).tolist():
        if label in part.elements or label in part.lines:
            raise InputError(f"element {label} comes twice; renumber one")
        # Abaqus lists the middle node of a line second.
        target[label] = nodes if plane else [nodes[0], nodes[-1], *nodes[1:-1]]
    if "ELSET" in block.options:
        part.members("ELSET", block.options["ELSET"]).extend(numbers[:: count + 1].tolist())


def _read_set(block: _Block, part: _Part) -> None:
    kind, found = block.keyword, list[int]()
    for row in block.rows:
        if "GENERATE" in block.options:
            first, last, stride = (int(cell) for cell in [*row, "1"][:3])
            if last - first > 10 * MAX_UNKNOWNS:
                raise InputError("the range of this set is too long; shorten it")
            found += range(first, last + 1, stride)
            continue
        for cell in row:
            members = [int(cell)] if cell.isdigit() else part.members(kind, cell)
            if not members:
                raise InputError(f"there is no set {cell!r} yet; define it first")
            found += members
    if kind == "NSET" and "ELSET" in block.options:
        cells = part.elements | part.lines
        found += [
            node for each in part.members("ELSET", block.options["ELSET"]) for node in cells[each]
        ]
    members = part.members(kind, block.options[kind])
    members[:] = dict.fromkeys([*members, *found])


def _placed_parts(text: str) -> dict[str, _Part]:
    """By instance name; what stands outside any part has the name ""."""
    parts: dict[str, _Part] = {}
    placed = {"": _Part()}
    part, instance = placed[""], None
    readers = {
        "NODE": _read_nodes,
        "ELEMENT": _read_elements,
        "NSET": _read_set,
        "ELSET": _read_set,
    }
    for block in _blocks(text):
        keyword, options = block.keyword, block.options
        try:
            if keyword in _GENERATORS or "INPUT" in options:
                raise InputError("it is not supported; write all nodes and elements into one file")
            if keyword in readers:
                owner = options.get("INSTANCE")
                readers[keyword](block, placed[owner.upper()] if owner else part)
            elif keyword == "PART":
                part = parts[options["NAME"].upper()] = _Part()
            elif keyword == "INSTANCE":
                part, instance = parts[options["PART"].upper()].placed([]), block
            elif keyword == "END INSTANCE" and instance is not None:
                placed[instance.options["NAME"].upper()] = part.placed(instance.rows)
            if keyword in ("END PART", "END INSTANCE"):
                part = placed[""]
        except (ValueError, KeyError, OverflowError) as error:
            cause = error if isinstance(error, InputError) else f"cannot read {error}; correct it"
            raise InputError(f"line {block.line}, *{keyword}: {cause}") from None
    return placed if len(placed) > 1 else placed | parts


def _add_part(raw: RawMesh, name: str, part: _Part, first_node: int) -> None:
    node = {label: first_node + index for index, label in enumerate(part.nodes)}
    element: dict[int, int] = {}
    for count in sorted({len(nodes) for nodes in part.elements.values()}):
        labels = [label for label, nodes in part.elements.items() if len(nodes) == count]
        indices = raw.add_elements([[node[each] for each in part.elements[n]] for n in labels])
        element |= dict(zip(labels, indices.tolist(), strict=True))
    whole = {name: [*part.elements, *part.lines]} if name else {}
    for group, labels in (whole | part.sets["ELSET"]).items():
        raw.add_to_group(group, "elements", [element[n] for n in labels if n not in part.lines])
        for label in filter(part.lines.__contains__, labels):
            raw.add_to_group(group, "lines", [[node[each] for each in part.lines[label]]])
    for group, labels in part.sets["NSET"].items():
        raw.add_to_group(group, "nodes", [node[label] for label in labels])


def read_inp(text: str) -> RawMesh:
    """Each set is a group, and so is each instance."""
    parts = _placed_parts(text)
    places = [place for part in parts.values() for place in part.nodes.values()]
    raw, first_node = RawMesh(np.array(places).reshape(-1, 3)), 0
    for name, part in parts.items():
        try:
            _add_part(raw, name, part, first_node)
        except KeyError as error:
            raise InputError(f"node or element {error} is used but not defined; add it") from None
        first_node += len(part.nodes)
    return raw
