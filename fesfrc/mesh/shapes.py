"""Defines shape functions and integration rules. An element knows only its shape."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.portable import GAUSS, inverse_2x2, product


def _powers(places: Floats, exponents: Floats) -> Floats:
    """Return each term at each place. No exponent is above 2."""
    once, again = (np.where(exponents > power, places[:, None], 1) for power in (0, 1))
    return (once * again).prod(axis=-1)


@dataclass(frozen=True)
class Shape:
    """Its polynomials in (r, s) have these exponents, and are 1 at one node and 0 at the others."""

    nodes: Floats
    exponents: Floats
    points: Floats
    weights: Floats

    @cached_property
    def _coefficients(self) -> Floats:
        # They are all multiples of a quarter, so rounding makes them exact.
        return np.round(4 * np.linalg.inv(_powers(self.nodes, self.exponents))) / 4

    def values(self, places: Floats) -> Floats:
        """Return the shape functions as (places, nodes)."""
        return product(_powers(places, self.exponents), self._coefficients)

    def derivatives(self, places: Floats) -> Floats:
        """Return their derivatives by r and s as (places, nodes, 2)."""
        columns = []
        for axis, unit in enumerate(np.eye(2)):
            lowered = _powers(places, np.maximum(self.exponents - unit, 0))
            columns.append(product(self.exponents[:, axis] * lowered, self._coefficients))
        return np.stack(columns, axis=-1)


def _gauss_square(order: int) -> tuple[Floats, Floats]:
    places, weights = GAUSS[order]
    grid = np.stack(np.meshgrid(places, places), axis=-1).reshape(-1, 2)
    return grid, np.outer(weights, weights).ravel()


_TRIANGLE = np.array([(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)])
_TRIANGLE_TERMS = np.array([(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)], float)
_SQUARE = np.array(
    [(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)], float
)
_SQUARE_TERMS = np.vstack([_TRIANGLE_TERMS, [(2, 1), (1, 2), (2, 2)]])

# By number of nodes.
SHAPES = {
    3: Shape(_TRIANGLE[:3], _TRIANGLE_TERMS[:3], np.full((1, 2), 1 / 3), np.array([0.5])),
    6: Shape(_TRIANGLE, _TRIANGLE_TERMS, 1 / 6 + _TRIANGLE[:3] / 2, np.full(3, 1 / 6)),
    4: Shape(_SQUARE[:4], _SQUARE_TERMS[:4], *_gauss_square(2)),
    8: Shape(_SQUARE[:8], _SQUARE_TERMS[:8], *_gauss_square(3)),
    9: Shape(_SQUARE, _SQUARE_TERMS, *_gauss_square(3)),
}
ONE_POINT_QUAD = Shape(_SQUARE[:4], _SQUARE_TERMS[:4], *_gauss_square(1))


def gradients(derivatives: Floats, coordinates: Floats) -> tuple[Floats, Floats]:
    """Return derivatives by x and y, and Jacobian determinants, for arrays of (..., nodes, 2)."""
    inverse, determinant = inverse_2x2(product(np.swapaxes(coordinates, -1, -2), derivatives))
    return product(derivatives, inverse), determinant
