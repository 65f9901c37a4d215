"""Searches a range for the value from which on a costly and noisy test is passed."""

import math
from collections.abc import Callable
from typing import NamedTuple

MOST_TRIALS = 18
_MOST_STEPS = 50
_QUARTERS = 4
_CONFIRMING = 1, 3  # steps above the answer


def round_values(low: float, high: float, whole: bool = False) -> list[float]:
    """List both ends, and up to 50 round numbers between them."""
    power = 10.0 ** math.floor(math.log10((high - low) / _MOST_STEPS))
    step = next(n * power for n in (1, 2, 5, 10) if n * power * _MOST_STEPS >= high - low)
    step = max(step, 1) if whole else step
    numbers = range(math.ceil(low / step + 0.25), math.floor(high / step - 0.25) + 1)
    return [low, *(float(f"{number * step:.12g}") for number in numbers), high]


class Bracket(NamedTuple):
    """These are indices of the values."""

    failing: int | None  # the last that fails before `passing`; None if the first value passes
    passing: int
    confirmed: bool  # whether further values were tried above it, and all of them pass


def _bracket(tried: dict[int, bool]) -> Bracket | None:
    """A value that passes by chance, below one that fails, is no answer."""
    passing = [index for index, passes in tried.items() if passes]
    if not passing:
        return None
    failing = max((n for n in tried if not tried[n] and n < max(passing)), default=None)
    least = min(n for n in passing if failing is None or n > failing)
    above = [tried[n] for n in tried if n > least]
    return Bracket(failing, least, bool(above) and all(above))


def search(count: int, passes: Callable[[int], bool]) -> Bracket | None:
    """Try five of `count` values, halve the bracket, and then confirm the answer above it."""
    first = dict.fromkeys(round(n * (count - 1) / _QUARTERS) for n in range(_QUARTERS + 1))
    tried = {index: passes(index) for index in first}
    while True:
        found = _bracket(tried)
        if found is None:
            return None
        if found.failing is not None and found.passing - found.failing > 1:
            wanted = [(found.failing + found.passing) // 2]
        else:
            above = (found.passing + steps for steps in _CONFIRMING)
            wanted = [index for index in above if index < count and index not in tried]
        if not wanted:
            return found
        if len(tried) >= MOST_TRIALS:
            return found._replace(confirmed=False)
        tried[wanted[0]] = passes(wanted[0])
