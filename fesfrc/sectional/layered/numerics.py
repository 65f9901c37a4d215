"""Reads a curve, and has the search that every equation of the section is solved by."""

import math
from typing import NamedTuple

from fesfrc.compiled import inlined
from fesfrc.sectional.layered.records import SampledCurve

MOST_TRIALS = 200


@inlined
def sampled_at(curve: SampledCurve, x: float) -> float:
    low, high = 0, len(curve.x) - 1
    if x <= curve.x[low]:
        return curve.y[low]
    if x >= curve.x[high]:
        return curve.y[high]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curve.x[middle] <= x else (low, middle)
    share = (x - curve.x[low]) / (curve.x[high] - curve.x[low])
    return curve.y[low] + share * (curve.y[high] - curve.y[low])


class Search(NamedTuple):
    """It looks for the nearest place where a function rises through zero, across any dips.

    The caller evaluates the function, since Numba cannot cache code that takes one as an argument.
    """

    x: float  # where to evaluate next
    slope: float  # the latest estimate
    last_x: float
    last_value: float
    below: float  # the latest x with a negative value
    above: float  # the latest x with a positive one


@inlined
def search_from(x: float, slope: float) -> Search:
    return Search(x, slope, math.nan, math.nan, -math.inf, math.inf)


@inlined
def advanced(search: Search, value: float, longest_step: float) -> Search:
    """Take a secant step, or halve the bracket where that would leave it or gains too little."""
    x, slope = search.x, search.slope
    below, above = (x, search.above) if value < 0 else (search.below, x)
    if not math.isnan(search.last_x):
        slope = (value - search.last_value) / (x - search.last_x)
    step = min(abs(value) / slope, longest_step) if slope > 0 else longest_step
    following = x - math.copysign(step, value)
    stalls = abs(value) > 0.7 * abs(search.last_value)
    if above - below < math.inf and (stalls or not below < following < above):
        following = (below + above) / 2
    return Search(following, slope, x, value, below, above)
