"""Finds the elements that hold a point or a straight line."""

import math
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.mesh.mesh import Mesh
from fesfrc.mesh.shapes import SHAPES, gradients
from fesfrc.portable import inverse_2x2, product

_SLACK = 1e-6  # share of an element's size by which a place may lie outside it


class Interpolation(NamedTuple):
    """These are shape functions at some places, padded with zeros to the mesh's largest element."""

    values: Floats  # (places, nodes)
    gradients: Floats  # (places, nodes, 2)


class Pieces(NamedTuple):
    """A line is cut at the sides of elements; `bounds` are shares of its length."""

    bounds: Floats
    elements: Integers  # -1 for a piece outside the mesh


class Locator:
    """This treats the sides of elements as straight."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._node_counts = mesh.node_counts
        self._corners = mesh.corners()
        self._low, self._high = self._corners.min(axis=1), self._corners.max(axis=1)
        self._slack = _SLACK * (self._high - self._low).max(axis=1)

    def _near(self, start: Floats, end: Floats) -> Integers:
        slack = self._slack[:, None]
        low, high = np.minimum(start, end), np.maximum(start, end)
        return np.flatnonzero(((self._low - slack <= high) & (self._high + slack >= low)).all(1))

    def _clearances(self, elements: Integers, place: Floats) -> Floats:
        """Measure how far the place lies inside each side of each element, with the slack."""
        corners = self._corners[elements]
        sides = np.roll(corners, -1, axis=1) - corners
        offsets = place - corners
        cross = sides[..., 0] * offsets[..., 1] - sides[..., 1] * offsets[..., 0]
        lengths = np.maximum(np.linalg.norm(sides, axis=-1), 1e-300)
        return cross / lengths + self._slack[elements, None]

    def element_at(self, place: Floats) -> int | None:
        near = self._near(place, place)
        holding = near[(self._clearances(near, place) >= 0).all(axis=1)]
        return int(holding[0]) if len(holding) else None

    def cut(self, start: Floats, end: Floats) -> Pieces:
        """A piece on the side between two elements goes to one of them."""
        near = self._near(start, end)
        at_start, at_end = self._clearances(near, start), self._clearances(near, end)
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = at_start / (at_start - at_end)
        enter = np.where(at_start < 0, np.where(at_end < 0, np.inf, crossing), 0).max(axis=1)
        leave = np.where(at_end < 0, np.where(at_start < 0, -np.inf, crossing), 1).min(axis=1)
        # Touching a corner or a side is no piece.
        least = 1e3 * self._slack[near].min(initial=np.inf) / math.dist(start, end)
        least = min(least, 0.1)
        crossed = leave - enter > least
        near, enter, leave = near[crossed], enter[crossed], leave[crossed]
        cuts = np.sort(np.concatenate([[0, 1], enter, leave]))
        cluster = np.concatenate([[0], np.cumsum(np.diff(cuts) > least)])
        bounds = np.bincount(cluster, cuts) / np.bincount(cluster)
        bounds[0], bounds[-1] = 0, 1
        middles = (bounds[:-1] + bounds[1:]) / 2
        elements = np.full(len(middles), -1)
        for element, first, last in zip(
            near, np.searchsorted(middles, enter), np.searchsorted(middles, leave), strict=True
        ):
            elements[first:last] = element
        return Pieces(bounds, elements)

    def interpolate(self, elements: Integers, places: Floats) -> Interpolation:
        values = np.zeros((len(places), self.mesh.elements.shape[1]))
        by_xy = np.zeros((*values.shape, 2))
        counts = self._node_counts[elements]
        for count in np.unique(counts):
            shape, chosen = SHAPES[count], counts == count
            coordinates = self.mesh.nodes[self.mesh.elements[elements[chosen], :count]]
            natural = np.tile(shape.nodes.mean(axis=0), (len(coordinates), 1))
            for _ in range(20):
                miss = places[chosen] - np.einsum("pn,pnx->px", shape.values(natural), coordinates)
                jacobian = product(np.swapaxes(coordinates, 1, 2), shape.derivatives(natural))
                change = product(inverse_2x2(jacobian)[0], miss[..., None])[..., 0]
                natural += change
                if np.abs(change).max() < 1e-12:
                    break
            values[chosen, :count] = shape.values(natural)
            by_xy[chosen, :count] = gradients(shape.derivatives(natural), coordinates)[0]
        return Interpolation(values, by_xy)
