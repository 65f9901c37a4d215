"""Applies levels II and III of fib Model Code 2010, 7.3.3. Units are N, mm, MPa and degrees."""

import math
from collections.abc import Callable
from math import cbrt, sqrt

from fesfrc.sectional.actions import axial_tension, moment_arm
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, FRP, LIGHTWEIGHT
from fesfrc.sectional.relations import cot, stirrup_force, stirrup_stress, web_crushing
from fesfrc.sectional.strain_based import consistent, has_least_stirrups, size_term
from fesfrc.sectional.symbols import SectionalBeam


def _concrete(s: SectionalBeam, strain: float) -> float:
    """Apply eq. 7.3-17, before k_v is lowered for size or for the stress in the struts. N."""
    return 0.4 / (1 + 1500 * strain) * min(8.0, sqrt(s.fc)) * s.z * s.bw / s.gamma_c


def _flattest(strain: float) -> float:
    """Return theta_min of eq. 7.3-39."""
    return min(45.0, 20 + 10_000 * strain)


def _balanced_angle(s: SectionalBeam, strain: float) -> float:
    """Return the angle, up to 45, at which the struts crush as the stirrups yield.

    There (1 + cot^2)/k_eps equals the ratio of their strengths, a quadratic in cot^2.
    """
    ratio = min(1.0, cbrt(30 / s.fc)) * s.fc / s.gamma_c / stirrup_stress(s)
    base, slope = 1.2 + 55 * strain, 55 * (strain + 0.002)
    softened = (sqrt((base - slope) ** 2 + 4 * slope * ratio) - base - slope) / (2 * slope)
    return math.degrees(math.atan2(1, sqrt(max(1.0, min(softened, 0.65 * ratio - 1)))))


def _truss(s: SectionalBeam, strain: float, theta: float) -> Parts:
    return Parts(0.0, 0.0, stirrup_force(s, cot(theta)), web_crushing(s, theta, strain))


def _level2(s: SectionalBeam, strain: float) -> tuple[Parts, float]:
    theta = max(_flattest(strain), _balanced_angle(s, strain))
    return _truss(s, strain, theta), theta


def _level3(s: SectionalBeam, strain: float) -> tuple[Parts, float]:
    theta = _flattest(strain)
    truss, full = _truss(s, strain, theta), _concrete(s, strain)
    if truss.stirrups >= truss.limit:
        return _level2(s, strain)
    # Eq. 7.3-43, Vc = full (1 - V/Vmax), solved with V = Vc + Vs.
    concrete = full * (truss.limit - truss.stirrups) / (truss.limit + full)
    return truss._replace(concrete=concrete), theta


def _solve(
    s: SectionalBeam, with_stirrups: Callable[[SectionalBeam, float], tuple[Parts, float]]
) -> Parts:
    per_shear, axial = moment_arm(s) / s.z + 1, axial_tension(s) * (0.5 - s.de / s.z)

    def chord_force(shear: float, _theta: float) -> float:
        return shear * per_shear + axial  # eq. 7.3-16

    if has_least_stirrups(s):
        parts = consistent(s, lambda strain: with_stirrups(s, strain), chord_force)
        s.keep(V_max=parts.limit)
    else:
        if s.Asw_s:
            s.warnings.append("it ignores the stirrups, which are under the code's minimum")
        size = size_term(s)
        parts = consistent(s, lambda strain: (Parts(_concrete(s, strain) / size), 0), chord_force)
        del s.values["theta"]  # There is no strut.
    s.keep(k_v=parts.concrete * s.gamma_c / (min(8.0, sqrt(s.fc)) * s.z * s.bw))
    return parts


@shear_model(*ANY_STIRRUPS, *AXIAL, LIGHTWEIGHT, refuses=(FRP,), verified=False, design=True)
def mc2010_level2(s: SectionalBeam) -> Parts:
    """Follow level II: the concrete alone, or the stirrups alone at the best angle."""
    return _solve(s, _level2)


@shear_model(*ANY_STIRRUPS, *AXIAL, LIGHTWEIGHT, refuses=(FRP,), verified=False, design=True)
def mc2010_level3(s: SectionalBeam) -> Parts:
    """Follow level III, which adds concrete and stirrups. Without stirrups it is level II."""
    return _solve(s, _level3)
