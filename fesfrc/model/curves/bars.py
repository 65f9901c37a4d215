"""Defines the stress of a bar against its strain."""

import math
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model.base import Pair
from fesfrc.model.curves.polyline import Polyline, interpolate

_CURVE_PIECES = 24


class BarCurve(NamedTuple):
    """This is stress against strain under rising load, from (0, 0). The last stress stays."""

    strains: list[float]
    stresses: list[float]
    yield_strain: float = math.inf
    rupture_strain: float = math.inf

    @property
    def modulus(self) -> float:
        return self.stresses[1] / self.strains[1]

    def stress_at(self, strain: float) -> float:
        points = list(zip(self.strains, self.stresses, strict=True))
        return math.copysign(interpolate(points, abs(strain)), strain)

    def strain_at(self, stress: float) -> float:
        points = list(zip(self.stresses, self.strains, strict=True))
        return math.copysign(interpolate(points, abs(stress)), stress)


def curve_through(points: Polyline, *limits: float) -> BarCurve:
    rising = [points[0], *(after for before, after in pairwise(points) if after[0] > before[0])]
    return BarCurve([x for x, _ in rising], [y for _, y in rising], *limits)


def steel_curve(at_yield: Pair, at_hardening: Pair, at_rupture: Pair, exponent: float) -> BarCurve:
    """Go straight to the start of hardening, then follow su + (sh - su) ((eu - e)/(eu - eh))^p."""
    (e_h, s_h), (e_u, s_u) = at_hardening, at_rupture
    pieces = 1 if exponent == 1 else _CURVE_PIECES
    hardening = [
        (e_u - (e_u - e_h) * left, s_u + (s_h - s_u) * left**exponent)
        for left in (1 - piece / pieces for piece in range(1, pieces + 1))
    ]
    return curve_through([(0, 0), at_yield, at_hardening, *hardening], at_yield[0], e_u)


def ramberg_osgood(modulus: float, fy: float, fu: float, ultimate_strain: float) -> BarCurve:
    """Give strand the strain s/E + 0.001 (s/fy)^n, with n such that it ends at fu."""
    last_plastic = ultimate_strain - fu / modulus
    exponent = math.log(last_plastic / 0.001) / math.log(fu / fy)
    linear_limit = fy * 1e-3 ** (1 / exponent)
    points = [(0.0, 0.0), (linear_limit / modulus, linear_limit)]
    for piece in range(1, _CURVE_PIECES + 1):
        stress = linear_limit + (fu - linear_limit) * piece / _CURVE_PIECES
        points.append((stress / modulus + 0.001 * (stress / fy) ** exponent, stress))
    return curve_through(points, fy / modulus + 0.001, ultimate_strain)


def linear_curve(modulus: float) -> BarCurve:
    out_of_reach = 1e6
    return BarCurve([0, out_of_reach], [0, modulus * out_of_reach])
