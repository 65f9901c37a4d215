"""Parses the sections of a Gmsh .msh file of version 2 or 4, as text or binary.

meshio keeps one group for each name and one for each entity, so this is ours.
A section that is damaged raises ValueError or LookupError.
"""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError

# Gmsh's element types, as (dimension, number of nodes).
_TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)}
_SOLID_TYPES = (4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19)
_NAME = re.compile(r'(\d)\s+-?(\d+)\s+(?:"(.*)"|(.*))')


class Cells(NamedTuple):
    """This holds points, lines or plane elements of one kind, in the same physical groups."""

    dimension: int
    physical_tags: frozenset[int]
    node_tags: Integers


class Numbers:
    """This gives the numbers of one section in turn. A kind is "int", "size" or "float"."""

    def __init__(self, body: bytes, binary_types: dict[str, str] | None) -> None:
        self._body, self._types, self._at = body, binary_types, 0
        self._words = [] if binary_types else body.split()

    @property
    def binary(self) -> bool:
        return self._types is not None

    @property
    def finished(self) -> bool:
        return not (self._body[self._at :].strip() if self.binary else self._words[self._at :])

    def table(self, rows: int, *columns: tuple[str, int]) -> list[NDArray[Any]]:
        """Read an array for each (kind, width) of the columns."""
        if rows < 0:
            raise ValueError("a count is negative")
        if self._types:
            layout = np.dtype([("", self._types[kind], (width,)) for kind, width in columns])
            records = np.frombuffer(self._body, layout, rows, self._at)
            self._at += records.nbytes
            parts = [records[name] for name in layout.names or ()]
        else:
            ends = np.cumsum([width for _, width in columns]).tolist()
            words = self._words[self._at : self._at + rows * ends[-1]]
            self._at += len(words)
            parts = np.split(np.array(words, object).reshape(rows, ends[-1]), ends[:-1], axis=1)
        return [
            part.astype(float if kind == "float" else np.int64)
            for part, (kind, _) in zip(parts, columns, strict=True)
        ]

    def take(self, kind: str, count: int) -> list[Any]:
        return self.table(count, (kind, 1))[0].ravel().tolist()

    def counted(self, kind: str) -> list[Any]:
        return self.take(kind, *self.take("size", 1))

    def count_line(self) -> int:
        """Version 2 writes the count as text, in a binary file too."""
        if not self.binary:
            return int(*self.take("int", 1))
        self._at = self._body.index(b"\n") + 1
        return int(self._body[: self._at])

    def remaining_integers(self) -> list[int]:
        left = (len(self._body) - self._at) // 4 if self.binary else len(self._words) - self._at
        return self.take("int", left)


def _element_type(number: int) -> tuple[int, int]:
    if number not in _TYPES:
        what = "solid elements" if number in _SOLID_TYPES else f"elements of Gmsh's type {number}"
        raise InputError(f"it has {what}; use plane elements of the first or second order")
    return _TYPES[number]


def _unsigned(tags: list[int]) -> frozenset[int]:
    """The sign of a physical tag is only a direction, and 0 stands for no group."""
    return frozenset(abs(tag) for tag in tags if tag)


def physical_names(text: str) -> dict[tuple[int, int], str]:
    """Return the names by dimension and tag."""
    count, *lines = filter(None, text.split("\n"))
    found = list(filter(None, (_NAME.fullmatch(line.strip()) for line in lines)))
    if not int(count) == len(lines) == len(found):
        raise ValueError("the names do not match their count")
    return {(int(each[1]), int(each[2])): (each[3] or each[4] or "").strip() for each in found}


@dataclass
class Sections:
    """This collects what the sections hold. Each `read_` method takes the numbers of one."""

    version: float
    node_tags: list[Integers] = field(default_factory=list)
    places: list[Floats] = field(default_factory=list)
    cells: list[Cells] = field(default_factory=list)
    _physical_tags: dict[tuple[int, int], frozenset[int]] = field(default_factory=dict)

    def read_entities(self, numbers: Numbers, partitioned: bool = False) -> None:
        for dimension, count in enumerate(numbers.take("size", 4)):
            for _ in range(count):
                (tag,), parent_dimension = numbers.take("int", 1), dimension
                if partitioned:
                    parent_dimension, _ = numbers.take("int", 2)
                    numbers.counted("int")
                numbers.take("float", 3 if dimension == 0 and self.version > 4 else 6)
                tags = numbers.counted("int")
                if dimension:
                    numbers.counted("int")
                # A cut between partitions carries the tags of the surface that it cuts.
                own_tags = tags if parent_dimension == dimension else []
                self._physical_tags[dimension, tag] = _unsigned(own_tags)

    def read_partitioned_entities(self, numbers: Numbers) -> None:
        _, ghosts = numbers.take("size", 2)
        numbers.take("int", 2 * ghosts)
        self.read_entities(numbers, partitioned=True)

    def read_nodes(self, numbers: Numbers) -> None:
        if self.version < 4:
            self._add_nodes(*numbers.table(numbers.count_line(), ("int", 1), ("float", 3)))
            return
        for _ in range(self._block_count(numbers)):
            dimension, _, parametric, count = self._block_header(numbers)
            coordinates = ("float", 3 + dimension * bool(parametric))
            if self.version > 4:
                tags = numbers.table(count, ("size", 1))
                self._add_nodes(*tags, *numbers.table(count, coordinates))
            else:
                self._add_nodes(*numbers.table(count, ("int", 1), coordinates))

    def read_parametric_nodes(self, numbers: Numbers) -> None:
        for _ in range(numbers.count_line()):
            tags, places, entity = numbers.table(1, ("int", 1), ("float", 3), ("int", 2))
            numbers.take("float", int(entity[0, 0]) % 3)
            self._add_nodes(tags, places)

    def read_elements(self, numbers: Numbers) -> None:
        if self.version < 4:
            self._read_listed_elements(numbers)
            return
        for _ in range(self._block_count(numbers)):
            entity_dimension, entity, kind, count = self._block_header(numbers)
            dimension, width = _element_type(kind)
            (rows,) = numbers.table(count, ("size" if self.version > 4 else "int", 1 + width))
            tags = self._physical_tags[entity_dimension, entity] if self._physical_tags else ()
            self.cells.append(Cells(dimension, frozenset(tags), rows[:, 1:]))

    def _add_nodes(self, tags: Integers, places: Floats) -> None:
        self.node_tags.append(tags.ravel())
        self.places.append(places[:, :3])

    def _block_count(self, numbers: Numbers) -> int:
        return numbers.take("size", 4 if self.version > 4 else 2)[0]

    def _block_header(self, numbers: Numbers) -> list[int]:
        """Read the dimension and tag of the entity, the kind of its rows, and their count."""
        first, second, kind = numbers.take("int", 3)
        entity = [first, second] if self.version > 4 else [second, first]
        return [*entity, kind, *numbers.take("size", 1)]

    def _read_listed_elements(self, numbers: Numbers) -> None:
        """In version 2 each element has its own tags, of which the first is physical."""
        count, values = numbers.count_line(), numbers.remaining_integers()
        runs: list[tuple[int, list[int], list[list[int]]]] = []
        at = left_in_block = kind = tag_count = 0
        for _ in range(count):
            if not numbers.binary:
                _, kind, tag_count = values[at : at + 3]
                at += 3
            else:
                if left_in_block == 0:
                    kind, left_in_block, tag_count = values[at : at + 3]
                    at += 3
                at, left_in_block = at + 1, left_in_block - 1
            if tag_count < 0:
                raise ValueError("a count is negative")
            physical, first_node = values[at : at + min(tag_count, 1)], at + tag_count
            at = first_node + _element_type(kind)[1]
            if not runs or runs[-1][:2] != (kind, physical):
                runs.append((kind, physical, []))
            runs[-1][2].append(values[first_node:at])
        if at != len(values):
            raise ValueError("the elements do not match their count")
        for kind, physical, rows in runs:
            self.cells.append(Cells(_TYPES[kind][0], _unsigned(physical), np.array(rows, np.int64)))
