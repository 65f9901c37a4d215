"""Keeps the named parts of a mesh, and finds which of them a name in a model means."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Integers
from fesfrc.errors import InputError
from fesfrc.model.spelling import spelt_as

NO_NODE = -1


class Label(NamedTuple):
    """This says what a mesh file calls a group. Groups with different labels are never merged."""

    name: str = ""
    # Gmsh: point, curve or surface. Abaqus: nset, elset, surface or instance.
    kind: str = ""
    scope: str = ""  # the Abaqus instance or assembly
    part: str = ""  # the Abaqus part, whose sets come once in each of its instances

    def spellings(self) -> list[str]:
        """Return the names that a model may use, from the shortest to the fullest."""
        names = [self.name, f"{self.scope}.{self.name}"] if self.scope else [self.name]
        return names + [f"{self.kind}:{name}" for name in names if self.kind]


@dataclass(frozen=True)
class Group:
    """This holds elements, lines and single nodes that share a name."""

    elements: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    # Rows of (start, end, middle or NO_NODE).
    lines: Integers = field(default_factory=lambda: np.empty((0, 3), np.int64))
    nodes: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    label: Label = Label()

    def all_nodes(self, mesh_elements: Integers) -> Integers:
        parts = [mesh_elements[self.elements].ravel(), self.lines.ravel(), self.nodes]
        return np.setdiff1d(np.concatenate(parts), [NO_NODE])


def by_own_name(groups: Iterable[Group]) -> dict[str, Group]:
    """Put each group under the shortest name that means no other."""
    groups = list(groups)
    uses = Counter(name for group in groups for name in group.label.spellings())
    named: dict[str, Group] = {}
    for group in groups:
        spellings = group.label.spellings()
        name = next((each for each in spellings if uses[each] == 1), spellings[-1])
        if named.setdefault(name, group) is not group:
            raise InputError(f"two groups are both called {name!r}; rename one")
    return named


def distinct_lines(lines: Integers) -> Integers:
    """Return each line once, whichever way it runs."""
    return np.unique(np.column_stack([np.sort(lines[:, :2], axis=1), lines[:, 2]]), axis=0)


class Meanings:
    """This holds the groups that a name could mean. The use picks one, or the name is refused."""

    def __init__(
        self, name: str, key: str, groups: dict[str, Group], mesh_elements: Integers
    ) -> None:
        self._name, self._key, self._mesh_elements = name, key, mesh_elements
        spellings = {own: [own, *group.label.spellings()] for own, group in groups.items()}
        exact = {own: groups[own] for own, names in spellings.items() if name in names}
        self._groups = exact or {
            own: groups[own] for own, names in spellings.items() if spelt_as(name, names) in names
        }
        if not self._groups:
            known = ", ".join(map(repr, groups)) or "none"
            raise InputError(f"{key}: the mesh has no group {name!r}; its groups are: {known}")

    @property
    def elements(self) -> Integers:
        """Return the elements that a region means by the name."""
        return np.unique(self._members(lambda group: group.elements, np.unique))

    @property
    def lines(self) -> Integers:
        """Return the lines that a bar means by the name."""
        return self._members(lambda group: group.lines, distinct_lines)

    @property
    def nodes(self) -> Integers:
        """Return the single nodes of the place."""
        return self.place.nodes

    @property
    def place(self) -> Group:
        """Return the group that a support, a load or a gauge means by the name."""
        nodes = {own: group.all_nodes(self._mesh_elements) for own, group in self._groups.items()}
        groups = {own: group for own, group in self._groups.items() if len(nodes[own])}
        if not groups:
            raise InputError(
                f"{self._key}: the group {self._name!r} is empty; fill it in the mesh file, and "
                "export from Gmsh without 'Save all elements'"
            )
        # Abaqus writes the elements beside an edge under the name of the edge's nodes.
        node_sets = {group.label: own for own, group in groups.items()}
        for own, group in list(groups.items()):
            twin = node_sets.get(group.label._replace(kind="nset"))
            if group.label.kind == "elset" and twin and not np.array_equal(nodes[own], nodes[twin]):
                del groups[own]
        self._refuse_unlike({own: nodes[own] for own in groups})
        return max(groups.values(), key=lambda each: (len(each.lines) > 0, len(each.elements) > 0))

    def _members(
        self, members: Callable[[Group], Integers], distinct: Callable[[Integers], Integers]
    ) -> Integers:
        groups = {own: group for own, group in self._groups.items() if len(members(group))}
        origins = {group.label._replace(scope="") for group in groups.values()}
        # As in Abaqus, the material of a part's set is that of all its instances.
        if len(origins) == 1 and origins.pop().part:
            return np.concatenate([members(group) for group in groups.values()])
        self._refuse_unlike({own: distinct(members(group)) for own, group in groups.items()})
        return members(next(iter(groups.values()), Group()))

    def _refuse_unlike(self, members: dict[str, Integers]) -> None:
        rows = list(members.values())
        if any(not np.array_equal(rows[0], other) for other in rows[1:]):
            raise InputError(
                f"{self._key}: {self._name!r} could mean {' or '.join(map(repr, members))}; "
                "write the one that you mean"
            )
