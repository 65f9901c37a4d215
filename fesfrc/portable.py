"""Arithmetic that rounds alike on every processor, for all that leads up to a curve.

BLAS and LAPACK choose their order of summation and their fused multiplications by the processor,
and NumPy does so for its exponentials and angles. A cracking beam can magnify such a last digit.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fesfrc.arrays import Floats

# The places and weights of Gauss's rules from -1 to 1, by their number of points.
GAUSS = {
    1: (np.zeros(1), np.array([2.0])),
    2: (np.array([-1, 1]) / math.sqrt(3), np.ones(2)),
    3: (np.array([-1, 0, 1]) * math.sqrt(0.6), np.array([5, 8, 5]) / 9),
}


def inner(left: Floats, right: Floats) -> float:
    return float(np.add.reduce(left * right))


def product(left: Floats, right: Floats) -> Floats:
    """Give `left @ right`, which is meant for matrices with a short inner dimension."""
    if right.ndim == 1:
        return (left * right).sum(axis=-1)
    return np.einsum("...ij,...jk->...ik", left, right)


def inverse_2x2(matrices: Floats) -> tuple[Floats, Floats]:
    """Give the inverses and the determinants of an array of (..., 2, 2)."""
    (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
    determinants = a * d - b * c
    adjugates = np.moveaxis(np.array([[d, -b], [-c, a]]), (0, 1), (-2, -1))
    return adjugates / determinants[..., None, None], determinants


def itemwise(function: Callable[..., float], *arrays: Any) -> Floats:
    """Apply a function of `math` to every item."""
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*arrays), float)
