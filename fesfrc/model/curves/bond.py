"""Gives bond stress in MPa against slip in mm. Two of the laws follow Minelli (2005)."""

import math

from fesfrc.model.curves.bars import BarCurve, curve_through


def plateau(stress: float) -> BarCurve:
    return curve_through([(0, 0), (0.01, stress)])


def giuriani(diameter: float) -> BarCurve:
    first_slip = 3 * diameter / 5000
    return curve_through([(0, 0), (first_slip, 3), (11 * first_slip, 6)])


def eligehausen(fc: float) -> BarCurve:
    slips = [0.6 * (piece / 10) ** 2.5 for piece in range(11)]
    rising = [(slip, 2 * math.sqrt(fc) * (slip / 0.6) ** 0.4) for slip in slips]
    return curve_through([*rising, (10, 0.3 * math.sqrt(fc))])


def ribbed(fc: float, diameter: float) -> BarCurve:
    """Follow the Model Code 2010, 6.1.1, for good bond: 2.5 sqrt(fc) s^0.4, up to s = 1 mm."""
    slips = [(piece / 8) ** 2.5 for piece in range(9)]
    rising = [(slip, 2.5 * math.sqrt(fc) * slip**0.4) for slip in slips]
    return curve_through([*rising, (2, rising[-1][1]), (2 + 0.4 * diameter, math.sqrt(fc))])
