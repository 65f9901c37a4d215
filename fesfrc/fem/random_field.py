"""Gives random fields that are functions of the place alone, so any mesh samples the same one.

A field is white noise on an endless square lattice, blurred by a Gaussian. The noise at a node is
a hash of its indices, so nothing is drawn in any order, and every processor gets the same bits.
"""

import hashlib
import math

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Floats
from fesfrc.portable import itemwise

Words = NDArray[np.uint64]

# The lattice has two nodes to a correlation length. Beyond these, a node adds under 1e-7 of the
# variance.
_NEIGHBOURS = np.arange(-3, 5)
_QUARTER = 2**16  # the values that a quarter of a word can have


def _mixed(words: Words) -> Words:
    """Scramble words as SplitMix64 does (Steele, Lea and Flood 2014)."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))


def _noise(words: Words) -> Floats:
    """Add the four quarters of each word, and scale the sum to a mean of 0 and a variance of 1."""
    total = np.zeros(words.shape)
    for shift in range(0, 64, 16):
        total += (words >> np.uint64(shift)) % np.uint64(_QUARTER)
    return (total - 2 * (_QUARTER - 1)) * (math.sqrt(3) / _QUARTER)


def _nodes_and_weights(coordinates: Floats) -> tuple[Words, Floats]:
    """Give a row for each neighbour along one axis. The squares of the weights add up to 1."""
    nodes = np.floor(coordinates) + _NEIGHBOURS[:, None]
    weights = itemwise(math.exp, -0.5 * (nodes - coordinates) ** 2)
    return nodes.astype(np.int64).view(np.uint64), weights / np.sqrt(sum(weights * weights))


def normal_field(name: str, places: Floats, length: float) -> Floats:
    """Sample the field of this name, which has a mean of 0 and a variance of 1.

    Places that are r apart have a correlation of exp(-(r/length)^2).
    """
    key = np.uint64(int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little"))
    (columns, by_column), (rows, by_row) = map(_nodes_and_weights, 2 * places.T / length)
    values = np.zeros(len(places))
    for column, weight in zip(_mixed(columns ^ key), by_column, strict=True):
        values += weight * sum(by_row * _noise(_mixed(column ^ rows)))
    return values


def variance_of_mean(extent: float, length: float) -> float:
    """Give the variance of such a field's mean along a line, which is Vanmarcke's function."""
    ratio = extent / length
    return (math.sqrt(math.pi) * ratio * math.erf(ratio) + math.expm1(-ratio * ratio)) / ratio**2


def lognormal(normal: Floats, variance: Floats) -> Floats:
    """Turn values of a normal field into factors with a mean of 1 and this variance."""
    of_logarithm = itemwise(math.log1p, variance)
    return itemwise(math.exp, np.sqrt(of_logarithm) * normal - of_logarithm / 2)
