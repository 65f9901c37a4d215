"""Turns a named group, a line or a point into nodes, and into shares of a force or of a reading."""

import math

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.fem.locate import Locator
from fesfrc.mesh.groups import NO_NODE, Group, distinct_lines
from fesfrc.mesh.mesh import SAME_PLACE, Mesh
from fesfrc.mesh.shapes import SHAPES, gradients
from fesfrc.model.completed import Line, Location
from fesfrc.portable import GAUSS, product


def _line_shares(mesh: Mesh, lines: Integers) -> Floats:
    start, end, middle = distinct_lines(lines).T
    length = np.linalg.norm(mesh.nodes[end] - mesh.nodes[start], axis=1)
    quadratic = middle != NO_NODE
    at_end = np.where(quadratic, length / 6, length / 2)
    nodes = np.concatenate([start, end, middle[quadratic]])
    shares = np.concatenate([at_end, at_end, 2 / 3 * length[quadratic]])
    return np.bincount(nodes, shares, len(mesh.nodes)).astype(float)


def area_shares(mesh: Mesh, elements: Integers, density: Floats) -> Floats:
    """Give the consistent nodal sums of a density that is constant in each of the elements."""
    shares, counts = np.zeros(len(mesh.nodes)), mesh.node_counts[elements]
    for count in np.unique(counts):
        shape, chosen = SHAPES[count], counts == count
        nodes = mesh.elements[elements[chosen], :count]
        _, jacobians = gradients(shape.derivatives(shape.points), mesh.nodes[nodes][:, None])
        weighted = jacobians * shape.weights * density[chosen, None]
        np.add.at(shares, nodes, product(weighted, shape.values(shape.points)))
    return shares


def _covers_one_dimension(mesh: Mesh, group: Group, nodes: Integers) -> bool:
    """Tell whether the lines, or else the elements, reach all the nodes of the group."""
    if len(group.lines):
        return bool(np.isin(nodes, group.lines).all())
    return not len(group.elements) or bool(np.isin(nodes, mesh.elements[group.elements]).all())


class Places:
    def __init__(self, locator: Locator) -> None:
        self.locator, self.mesh = locator, locator.mesh
        self.in_use = np.zeros(len(self.mesh.nodes), bool)
        self.in_use[self.mesh.elements[self.mesh.elements != NO_NODE]] = True

    def _group_nodes(self, name: str, key: str) -> Integers:
        nodes = self.mesh.group(name, f"{key}.group").place.all_nodes(self.mesh.elements)
        if not self.in_use[nodes].all():
            raise InputError(
                f"{key}.group: {name!r} has nodes that belong to no element; "
                "mesh it together with the surface, or give a point with at = [x, y]"
            )
        return nodes

    def _sides_on(self, line: Line) -> Integers | None:
        """Give the sides of elements on the line, or None unless they make up all of it."""
        sides = self.mesh.along(line.start, line.end)
        covered = np.linalg.norm(np.diff(self.mesh.nodes[sides[:, :2]], axis=1), axis=-1).sum()
        slack = 2 * SAME_PLACE * np.ptp(self.mesh.nodes, axis=0).max()
        return sides if len(sides) and covered >= math.dist(line.start, line.end) - slack else None

    def _line_nodes(self, line: Line, key: str) -> Integers:
        sides = self._sides_on(line)
        if sides is not None:
            return np.setdiff1d(sides, [NO_NODE])
        used = self.mesh.nodes[self.in_use]
        nearest = (used[np.argmin(np.hypot(*(used - end).T))] for end in (line.start, line.end))
        raise InputError(
            f"{key}.line: it has to run from node to node along the sides of elements; the nodes "
            f"nearest to its ends are at {' and '.join(f'[{x:.7g}, {y:.7g}]' for x, y in nearest)}"
        )

    def _shares_of_line(self, line: Line, key: str) -> Floats:
        """The line may cross elements, and end within them."""
        sides = self._sides_on(line)
        if sides is not None:
            return _line_shares(self.mesh, sides) / _line_shares(self.mesh, sides).sum()
        start, end = np.array([line.start, line.end], float)
        bounds, elements = self.locator.cut(start, end)
        if (elements < 0).any():
            x, y = start + bounds[np.argmax(elements < 0) :][:2].mean() * (end - start)
            raise InputError(
                f"{key}.line: near [{x:g}, {y:g}] it is off the mesh; move or shorten it"
            )
        shares, lengths = np.zeros(len(self.mesh.nodes)), np.diff(bounds)
        for place, weight in zip(*GAUSS[3], strict=True):
            along = bounds[:-1] + lengths * (place + 1) / 2
            places = start + along[:, None] * (end - start)
            values = self.locator.interpolate(elements, places).values
            values = np.where(np.abs(values) > 1e-9, values, 0) * (weight * lengths / 2)[:, None]
            np.add.at(shares, self.mesh.elements[elements], values)
        return shares

    def nodes(self, target: Location, key: str) -> Integers:
        """Give the nodes of a group or a line, or the node at a point."""
        if isinstance(target, Line):
            return self._line_nodes(target, key)
        if isinstance(target, str):
            return self._group_nodes(target, key)
        distances = np.linalg.norm(self.mesh.nodes - target, axis=1)
        nearest = int(np.argmin(np.where(self.in_use, distances, np.inf)))
        if distances[nearest] > SAME_PLACE * np.ptp(self.mesh.nodes, axis=0).max():
            x, y = self.mesh.nodes[nearest]
            raise InputError(
                f"{key}.at: there is no node at [{target[0]:g}, {target[1]:g}]; "
                f"the nearest is at [{x:.7g}, {y:.7g}]"
            )
        return np.array([nearest])

    def shares(self, target: Location, key: str) -> Floats:
        """Give a weight for each node. Their sum is 1."""
        if isinstance(target, Line):
            return self._shares_of_line(target, key)
        if isinstance(target, str):
            nodes, group = self._group_nodes(target, key), self.mesh.group(target, key).place
            if not _covers_one_dimension(self.mesh, group, nodes):
                raise InputError(
                    f"{key}.group: {target!r} mixes plane elements, lines or single nodes, so it "
                    "cannot be shared out among them; name a group of one kind"
                )
            shares = self._group_shares(nodes, group)
            return shares / shares.sum()
        shares, place = np.zeros(len(self.mesh.nodes)), np.array(target, float)
        element = self.locator.element_at(place)
        if element is None:
            shares[self.nodes(target, key)] = 1
            return shares
        values = self.locator.interpolate(np.array([element]), place[None]).values[0]
        np.add.at(shares, self.mesh.elements[element], np.where(np.abs(values) > 1e-9, values, 0))
        return shares

    def _group_shares(self, nodes: Integers, group: Group) -> Floats:
        mesh = self.mesh
        if len(group.lines):
            return _line_shares(mesh, group.lines)
        if len(group.elements):
            return area_shares(mesh, group.elements, np.ones(len(group.elements)))
        sides = mesh.sides()
        shares = _line_shares(mesh, sides[np.isin(sides, np.append(nodes, NO_NODE)).all(axis=1)])
        if not shares[nodes].all():
            shares[nodes] = 1
        return shares
