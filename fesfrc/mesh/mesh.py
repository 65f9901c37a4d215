"""Defines a plane mesh with named groups."""

from dataclasses import dataclass

import numpy as np

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.files.display.entries import Entry
from fesfrc.mesh.groups import NO_NODE, Group, Meanings, distinct_lines
from fesfrc.model.base import Pair

# The number of nodes tells the kind. Nodes run anticlockwise: corners, mid-sides, centre.
ELEMENT_KINDS = {3: "tri3", 6: "tri6", 4: "quad4", 8: "quad8", 9: "quad9"}
SAME_PLACE = 3e-5  # share of a mesh's size by which a place that a user typed may miss a node
CORNER_COUNTS = {3: 3, 6: 3, 4: 4, 8: 4, 9: 4}


def side_keys(ends: Integers) -> Integers:
    """Return one number for each pair of nodes, whichever way round."""
    return ends.min(axis=-1) * 2**31 + ends.max(axis=-1)


def sides_of(cells: Integers) -> Integers:
    """Return the `side_keys` around each row of corners."""
    return side_keys(np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1))


def ends_of_sides(keys: Integers) -> Integers:
    return np.column_stack(np.divmod(keys, 2**31))


@dataclass(frozen=True, repr=False)
class Mesh(Entry):
    """This holds nodes as rows of (x, y), and elements as rows of nodes, padded with NO_NODE.

    A node that no element uses belongs to a line or point group, such as a loose bar.
    """

    nodes: Floats
    elements: Integers
    groups: dict[str, Group]

    @property
    def node_counts(self) -> Integers:
        return np.count_nonzero(self.elements != NO_NODE, axis=1)

    def corner_nodes(self) -> Integers:
        """Return four nodes for each element; a triangle repeats its third."""
        triangle = np.isin(self.node_counts, (3, 6))
        fourth = np.where(triangle, 2, 3)
        last = self.elements[np.arange(len(self.elements)), fourth]
        return np.column_stack([self.elements[:, :3], last])

    def corners(self) -> Floats:
        return self.nodes[self.corner_nodes()]

    def sides(self) -> Integers:
        """Return the sides of all elements as rows like `Group.lines`; inner ones come twice."""
        counts, sides = self.node_counts, []
        for count in np.unique(counts):
            nodes, corners = self.elements[counts == count], CORNER_COUNTS[count]
            starts = nodes[:, :corners]
            middles = nodes[:, corners : 2 * corners] if count > corners else starts * 0 + NO_NODE
            rows = np.stack([starts, np.roll(starts, -1, axis=1), middles], -1)
            sides.append(rows.reshape(-1, 3))
        return np.concatenate(sides)

    def group(self, name: str, key: str) -> Meanings:
        """Return what the name under the model's `key` means, for each use."""
        return Meanings(name, key, self.groups, self.elements)

    def along(self, start: Pair, end: Pair) -> Integers:
        """Return the distinct sides that lie on the straight line between two places."""
        span, offsets = np.subtract(end, start), self.nodes - start
        shares = np.clip(offsets @ span / (span @ span), 0, 1)
        slack = SAME_PLACE * np.ptp(self.nodes, axis=0).max()
        on_line = np.hypot(*(offsets - shares[:, None] * span).T) <= slack
        sides = self.sides()
        return distinct_lines(sides[on_line[sides[:, :2]].all(axis=1)])

    def boundary(self, chosen: Flags) -> Integers:
        """Return the two ends of each side that belongs to only one of the chosen elements."""
        sides = Mesh(self.nodes, self.elements[chosen], {}).sides()
        keys, repeats = np.unique(side_keys(sides[:, :2]), return_counts=True)
        return ends_of_sides(keys[repeats == 1])
