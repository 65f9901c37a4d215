"""Models the aggregate interlock between the faces of a rough crack.

A rough crack cannot slip without pressing its faces apart. This is the contact density model of
Li, Maekawa and Okamura (1989), written as a convex energy of opening and slip, so that the
iteration matrix stays symmetric and positive definite. Its strength changes only at a commit.
"""

import math
from typing import NamedTuple

from fesfrc.arrays import Record
from fesfrc.compiled import inlined

_PLAY = 0.02  # mm that a shut crack slips before its faces bite, which keeps the tangent finite
_FADE_EXPONENT = 6


class Interlock(NamedTuple):
    """Interlock adds these to the tractions of a crack and to their derivatives, all in MPa."""

    normal: float  # a pressure, so never positive
    shear: float
    normal_slope: float  # by the opening
    shear_slope: float  # by the slip
    coupling: float  # of the normal traction by the slip, and of the shear by the opening


@inlined
def contact_density(law: Record, crack: Record, opening: float, slip: float) -> Interlock:
    """Give shear f b^2/(1 + b^2) and pressure (f/m)(atan b - b/(1 + b^2)); b = m|s|/(w + play)."""
    if crack.interlock_strength == 0.0:
        return Interlock(0.0, 0.0, 0.0, 0.0, 0.0)
    steepness = law.shear.steepness
    per_opening = 1.0 / (max(opening, 0.0) + _PLAY / crack.band)
    bite = steepness * abs(slip) * per_opening
    untouched = 1.0 / (1.0 + bite * bite)
    stiffness = 2.0 * crack.interlock_strength * bite * untouched * untouched * per_opening
    return Interlock(
        -crack.interlock_strength / steepness * (math.atan(bite) - bite * untouched),
        math.copysign(crack.interlock_strength * bite * bite * untouched, slip),
        stiffness * bite * bite / steepness,
        stiffness * steepness,
        -math.copysign(stiffness * bite, slip),
    )


@inlined
def interlock_energy(crack: Record, interlock: Interlock) -> float:
    """Give it per volume, for the trial state. It is of degree one in slip and w + play."""
    across = crack.trial_opening + _PLAY / crack.band
    return interlock.shear * crack.trial_slip + interlock.normal * across


@inlined
def inclination(point: Record, crack: Record) -> float:
    """Give twice the squared sine between a crack and the loads: 0 in bending, 1 at 45 degrees.

    The main bars clamp a bending crack, so only what opens along the loads degrades its interlock.
    """
    return 1.0 + point.load_cos2 * crack.cos2 + point.load_sin2 * crack.sin2


@inlined
def unclamped_strength(law: Record, width: float) -> float:
    """Give the interlock strength of a crack that nothing clamps, in MPa, at a width in mm.

    It ends abruptly at `fade_width`, but for a share of what Vecchio and Collins (1986) allow a
    crack without pressure: 0.18 sqrt(fc)/(0.31 + 24 w/(dg + 16)).
    """
    shear = law.shear
    without_pressure = 0.18 * math.sqrt(law.fc) / (0.31 + 24.0 * width / shear.roughness)
    residual = min(shear.residual * without_pressure, shear.strength)
    remaining = 1.0 / (1.0 + (width / shear.fade_width) ** _FADE_EXPONENT)
    return residual + remaining * (shear.strength - residual)


@inlined
def clamped_share(law: Record, point: Record) -> float:
    """Give the share of interlock strength that stirrups and a steep strut keep from degrading.

    The root of the clamping stress times fc is the form of Mau and Hsu's (1988) shear friction.
    """
    by_steel = law.shear.clamping * math.sqrt(point.clamp * law.fc) / law.shear.strength
    return min(by_steel + law.shear.strut_share * point.strut, 1.0)


@inlined
def degraded_strength(law: Record, point: Record, width: float) -> float:
    """Give f of a point around which inclined cracks have this width, in MPa and mm."""
    clamped = clamped_share(law, point)
    return clamped * law.shear.strength + (1.0 - clamped) * unclamped_strength(law, width)


@inlined
def degrade_interlock(law: Record, crack: Record, strength: float) -> float:
    """Give a committed crack the strength of its point, and return the energy that this releases.

    No interlock is left once the crack itself has opened or slipped by a quarter of its roughness.
    """
    left = max(1.0 - 4.0 * crack.max_strain * crack.band / law.shear.roughness, 0.0)
    before, released = crack.interlock_strength, 0.0
    if strength * left < 0.9999 * before:  # most cracks lose next to nothing
        interlock = contact_density(law, crack, crack.opening, crack.slip)
        released = (1.0 - strength * left / before) * interlock_energy(crack, interlock)
    crack.interlock_strength = strength * left
    return released
