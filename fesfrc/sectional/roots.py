"""Finds the roots of the equations' functions.

Importing SciPy's methods takes 0.5 s, which would add half to the time of `fesfrc shear`.
"""

import math
from collections.abc import Callable

_SECANT_STEPS = range(7, 10)


def bisect(function: Callable[[float], float], low: float, high: float, steps: int = 50) -> float:
    """Find where the function changes sign. It may jump, which rules out faster methods."""
    positive_at_low = function(low) > 0
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) > 0) == positive_at_low else (low, middle)
    return (low + high) / 2


def stepped_root(function: Callable[[float], float], low: float, high: float, steps: int) -> float:
    """Find the root that `bisect` finds in so many steps, for a function with a few jumps.

    A narrow bracket seldom holds a jump, so secants finish the search. If it does, halving goes on.
    """
    at_low, at_high = function(low), function(high)
    tolerance, smooth = (high - low) / 2**steps, abs(at_high - at_low) / 2**steps
    for step in range(steps):
        guess = (low + high) / 2
        if step in _SECANT_STEPS:
            guess = high - at_high * (high - low) / (at_high - at_low)
        value = function(guess)
        if abs(value) < smooth / 10:
            return guess
        if (value > 0) == (at_low > 0):
            low, at_low = guess, value
        else:
            high, at_high = guess, value
    return bisect(function, low, high, max(math.ceil(math.log2((high - low) / tolerance)), 0))


def smooth_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Find the root of a function without jumps, in a third of the calls (the Illinois method)."""
    at_low, at_high, tolerance = function(low), function(high), 1e-9 * abs(high - low)
    if at_low * at_high >= 0:
        return high if at_low else low
    for _ in range(100):
        guess = high - at_high * (high - low) / (at_high - at_low)
        if abs(guess - high) <= tolerance:
            break
        at_guess = function(guess)
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    return guess
