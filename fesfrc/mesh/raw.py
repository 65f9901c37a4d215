"""Holds a mesh as a file gives it, before any check."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fesfrc.arrays import Floats, Integers
from fesfrc.mesh.groups import NO_NODE, Group, Label, by_own_name

WIDEST_ELEMENT = 9
# By dimension: what a label calls such a group, and the field of `Group` that its members go into.
KINDS, MEMBERS = ("point", "curve", "surface"), ("nodes", "lines", "elements")


def padded(rows: ArrayLike, width: int) -> Integers:
    table = np.asarray(rows, np.int64)
    return np.pad(table, ((0, 0), (0, width - table.shape[1])), constant_values=NO_NODE)


@dataclass
class RawMesh:
    """Readers add to it. Nodes are indices from 0, and may have a third coordinate."""

    nodes: Floats
    notes: list[str] = field(default_factory=list)
    element_count: int = 0
    # Such as the centre of an arc: no element needs them, and they are left out without a note.
    construction_nodes: set[int] = field(default_factory=set)
    _elements: list[Integers] = field(default_factory=list)
    _members: dict[Label, dict[str, list[Integers]]] = field(default_factory=dict)

    def add_elements(self, nodes: ArrayLike) -> Integers:
        """Add elements of one kind, and return their indices."""
        self._elements.append(padded(nodes, WIDEST_ELEMENT))
        first, self.element_count = self.element_count, self.element_count + len(self._elements[-1])
        return np.arange(first, self.element_count)

    def add_to_group(self, label: Label, kind: str, members: ArrayLike) -> None:
        """`kind` is a field of `Group`."""
        rows, group = np.asarray(members, np.int64), self._members.setdefault(label, {})
        if rows.size:
            rows = padded(rows, 3) if kind == "lines" else rows.ravel()
            group.setdefault(kind, []).append(rows)

    def note_ungrouped(self, lines: list[Integers], points: list[Integers]) -> None:
        """Leave out the lines and points that are in no group, with a note of any loose lines."""
        in_elements = np.isin(np.arange(len(self.nodes)), self.elements())
        loose = sum(int((~in_elements[rows]).any(axis=1).sum()) for rows in lines)
        if loose:
            self.notes.append(f"loose lines in no physical curve or group were left out: {loose}")
        self.construction_nodes = {int(node) for rows in lines + points for node in rows.flat}

    def elements(self) -> Integers:
        return np.concatenate([np.empty((0, WIDEST_ELEMENT), np.int64), *self._elements])

    def groups(self) -> dict[str, Group]:
        return by_own_name(
            Group(label=label, **{kind: np.concatenate(rows) for kind, rows in members.items()})
            for label, members in self._members.items()
        )
