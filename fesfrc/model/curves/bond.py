"""Gives bond stress in MPa against slip in mm. Two of the laws follow Minelli (2005)."""

import math

from fesfrc.model.curves.bars import BarCurve, curve_through

_CONFINEMENT = 1.3  # of a cover of 1.5 diameters, with light stirrups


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
    """Follow the Model Code 2010, 6.1.1, for good bond: 2.5 sqrt(fc) s^0.4 until the cover splits.

    It does so at 6.5 (fc/25)^0.25 (25/diameter)^0.2 times a factor for cover and stirrups.
    """
    pull_out = 2.5 * math.sqrt(fc)  # at a slip of 1 mm
    strength = min(6.5 * (fc / 25) ** 0.25 * (25 / diameter) ** 0.2 * _CONFINEMENT, pull_out)
    stresses = [strength * piece / 6 for piece in range(7)]
    return curve_through([((stress / pull_out) ** 2.5, stress) for stress in stresses])
