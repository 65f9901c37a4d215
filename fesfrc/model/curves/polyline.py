"""Defines curves that are straight between their points."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fesfrc.model.base import Pair

Polyline = Sequence[Pair]


def area_under(points: Polyline) -> float:
    return sum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in pairwise(points))


def sums_of_kinks(spans: Sequence[Pair]) -> list[float]:
    """Give for each straight piece the sum of the angles since the first, in radians."""
    angles = [math.atan2(y, x) for x, y in spans]
    kinks = (abs(math.remainder(b - a, math.tau)) for a, b in pairwise(angles))
    return list(accumulate(kinks, initial=0.0))


def interpolate(points: Polyline, x: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            share = (x - x0) / (x1 - x0)
            return (1 - share) * y0 + share * y1
    return points[-1][1]
