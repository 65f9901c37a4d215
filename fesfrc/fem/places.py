"""Turns a named group or a point into nodes, and into shares of a force or of a reading."""

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.fem.locate import Locator
from fesfrc.mesh.mesh import NO_NODE, Group, Mesh
from fesfrc.mesh.shapes import SHAPES, gradients
from fesfrc.model.completed import Location


def _line_shares(mesh: Mesh, lines: Integers) -> Floats:
    ordered = np.column_stack([np.sort(lines[:, :2], axis=1), lines[:, 2]])
    start, end, middle = np.unique(ordered, axis=0).T
    length = np.linalg.norm(mesh.nodes[end] - mesh.nodes[start], axis=1)
    quadratic = middle != NO_NODE
    at_end = np.where(quadratic, length / 6, length / 2)
    nodes = np.concatenate([start, end, middle[quadratic]])
    shares = np.concatenate([at_end, at_end, 2 / 3 * length[quadratic]])
    return np.bincount(nodes, shares, len(mesh.nodes)).astype(float)


def area_shares(mesh: Mesh, elements: Integers, density: Floats) -> Floats:
    """Consistent nodal sums of a density that is constant in each of the elements."""
    shares, counts = np.zeros(len(mesh.nodes)), mesh.node_counts[elements]
    for count in np.unique(counts):
        shape, chosen = SHAPES[count], counts == count
        nodes = mesh.elements[elements[chosen], :count]
        _, jacobians = gradients(shape.derivatives(shape.points), mesh.nodes[nodes][:, None])
        weighted = jacobians * shape.weights * density[chosen, None]
        np.add.at(shares, nodes, weighted @ shape.values(shape.points))
    return shares


class Places:
    def __init__(self, locator: Locator) -> None:
        self.locator, self.mesh = locator, locator.mesh
        self.in_use = np.zeros(len(self.mesh.nodes), bool)
        self.in_use[self.mesh.elements[self.mesh.elements != NO_NODE]] = True

    def _group_nodes(self, name: str, key: str) -> Integers:
        group = self.mesh.group(name, f"{key}.group")
        nodes = np.concatenate(
            [self.mesh.elements[group.elements].ravel(), group.lines.ravel(), group.nodes]
        )
        nodes = np.unique(nodes[nodes != NO_NODE])
        if len(nodes) == 0 or not self.in_use[nodes].all():
            raise InputError(
                f"{key}.group: {name!r} has nodes that belong to no element; "
                "mesh it together with the surface, or give a point with at = [x, y]"
            )
        return nodes

    def nodes(self, target: Location, key: str) -> Integers:
        """The nodes of a group, or the node at a point."""
        if isinstance(target, str):
            return self._group_nodes(target, key)
        distances = np.linalg.norm(self.mesh.nodes - target, axis=1)
        nearest = int(np.argmin(np.where(self.in_use, distances, np.inf)))
        if distances[nearest] > 1e-5 * np.ptp(self.mesh.nodes, axis=0).max():
            x, y = self.mesh.nodes[nearest]
            raise InputError(
                f"{key}.at: there is no node at [{target[0]:g}, {target[1]:g}]; "
                f"the nearest is at [{x:.7g}, {y:.7g}]"
            )
        return np.array([nearest])

    def shares(self, target: Location, key: str) -> Floats:
        """A weight for each node, summing to 1."""
        if isinstance(target, str):
            shares = self._group_shares(
                self._group_nodes(target, key), self.mesh.group(target, key)
            )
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
