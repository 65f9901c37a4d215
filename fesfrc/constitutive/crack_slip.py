"""Treats the crack of a disturbed stress field: it checks the bars, and finds the slip.

The slip is a shear strain in the axes of the stress, so it turns those axes away from the total
strain's. The `offset` of a slip is twice that angle. Units are mm and MPa.
"""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.disturbed_field import stiffened_tension
from fesfrc.constitutive.interlock import inclination
from fesfrc.constitutive.mohr import Mohr, radius, read, write
from fesfrc.constitutive.rotating_cracks import tension_softening

_LARGEST_OFFSET = math.radians(2 * 20)  # of the slip from stress
_HALVINGS = 14
_CUBE_OVER_CYLINDER = 1.2
_SPACING_OVER_M = 0.74  # the mean spacing is 2/3 of diameter/(3.6 ratio), Model Code 1990
_DYING = 0.25  # share of the width limit, beyond that limit, over which compression dies away
_MOST_LOST = 0.99


@inlined
def _squared_cosine(bars: Record, cos2: float, sin2: float) -> float:
    return max(0.5 + 0.5 * (cos2 * bars.cos2 + sin2 * bars.sin2), 0.0)


@inlined
def bond_and_reserve(near: Records, cos2: float, sin2: float) -> tuple[float, float]:
    """Give 1/m = sum 4 rho |cos a|/diameter and sum rho (fy - fs) cos^2 a, for a crack normal."""
    bond = reserve = 0.0
    for index in range(len(near)):
        bars = near[index]
        across = _squared_cosine(bars, cos2, sin2)
        bond += 4.0 * bars.ratio * math.sqrt(across) / bars.diameter
        reserve += bars.ratio * bars.reserve * across
    return bond, reserve


@inlined
def crack_spacing(law: Record, bond: float, widest: float, cos2: float) -> float:
    """Give s, across a crack whose normal has this cosine of twice its angle from x."""
    dsfm = law.dsfm
    if dsfm.spacing_y > 0.0:
        cos, sin = math.sqrt(max(0.5 + 0.5 * cos2, 0.0)), math.sqrt(max(0.5 - 0.5 * cos2, 0.0))
        return 1.0 / (cos / dsfm.spacing_x + sin / dsfm.spacing_y)
    if dsfm.spacing_x > 0.0:
        return dsfm.spacing_x
    return 1.0 / max(bond / _SPACING_OVER_M, 1.0 / widest)


@inlined
def shear_on_crack(near: Records, tension: float, cos2: float, sin2: float) -> float:
    """Give v = sum rho df cos a sin a, where the bars' extra stresses df pass this tension.

    One extra strain across the crack gives every df, each up to its reserve. What they pass is
    concave in that strain, so Newton's method from 0 ends after one round for each set that yields.
    """
    extra = shear = 0.0
    for _ in range(len(near) + 1):
        passed = slope = shear = 0.0
        for index in range(len(near)):
            bars = near[index]
            across = _squared_cosine(bars, cos2, sin2)
            stress = min(bars.E * across * extra, bars.reserve)
            passed += bars.ratio * stress * across
            shear += bars.ratio * stress * 0.5 * (sin2 * bars.cos2 - cos2 * bars.sin2)
            if stress < bars.reserve:
                slope += bars.ratio * bars.E * across * across
        if slope == 0.0 or passed >= tension * (1.0 - 1e-9):
            break
        extra += (tension - passed) / slope
    return shear


@inlined
def slip_stiffness(law: Record, width: float) -> float:
    """Give shear over slip, MPa/mm (Walraven 1981): 1.8 w^-0.8 + (0.234 w^-0.707 - 0.20) fcube."""
    cube = _CUBE_OVER_CYLINDER * law.fc
    return 1.8 * width**-0.8 + max(0.234 * width**-0.707 - 0.20, 0.0) * cube


@inlined
def slip_from_stress(
    law: Record,
    curve: Records,
    crack: Record,
    near: Records,
    widest: float,
    strain: float,
    angle: float,
) -> float:
    """Give the slip strain of a crack with this net `strain`, and its normal at `angle`/2."""
    if strain <= 0.0:
        return 0.0
    cos2, sin2, max_strain = math.cos(angle), math.sin(angle), max(strain, crack.max_strain)
    bond, reserve = bond_and_reserve(near, cos2, sin2)
    # What the crack carries by itself does not pass through the bars.
    bridged = tension_softening(law, curve, crack, max_strain)[0]
    tension = (stiffened_tension(law, max_strain, bond, reserve) - bridged) * strain / max_strain
    if tension <= 0.0:
        return 0.0
    spacing = crack_spacing(law, bond, widest, cos2)
    stiffness = spacing * slip_stiffness(law, strain * spacing)
    return shear_on_crack(near, tension, cos2, sin2) / stiffness


@inlined
def offset_from_stress(
    law: Record, curve: Records, crack: Record, near: Records, widest: float, total: Mohr
) -> float:
    """Find the offset in whose axes the shear of the `total` strain is the slip from stress."""
    size, angle = radius(total), math.atan2(total.shear, total.half)
    low = high = offset = 0.0
    for halving in range(_HALVINGS + 1):
        strain = 0.5 * (total.mean + size * math.cos(offset))
        slip = slip_from_stress(law, curve, crack, near, widest, strain, angle - offset)
        if halving == 0:
            if slip == 0.0:
                break
            low, high = (0.0, _LARGEST_OFFSET) if slip > 0.0 else (-_LARGEST_OFFSET, 0.0)
        elif slip > size * math.sin(offset):
            low = offset
        else:
            high = offset
        offset = 0.5 * (low + high)
    return offset


@inlined
def offset_from_lag(disturbance: Record, angle: float) -> float:
    """Give the offset of a total strain at `angle`/2: the lag, once it has turned by that much."""
    turned = (angle - disturbance.first_angle + math.pi) % (2.0 * math.pi) - math.pi
    return math.copysign(disturbance.lag, turned) if abs(turned) > disturbance.lag else 0.0


@inlined
def lost_to_width(law: Record, width: float) -> float:
    """Give the share of its compressive stress that a point loses at a crack of this width."""
    return min(max(width / law.dsfm.width_limit - 1.0, 0.0) / _DYING, _MOST_LOST)


@inlined
def renew_disturbance(
    law: Record,
    curve: Records,
    point: Record,
    cracks: Records,
    disturbance: Record,
    near: Records,
    widest: float,
) -> None:
    """Bring a DISTURBANCE up to the committed strain of its point, but for `lost`."""
    total, crack, offset = read(point.strain), cracks[0], 0.0
    size, angle = radius(total), math.atan2(total.shear, total.half)
    crack.slip = disturbance.slip
    if point.crack_count and not disturbance.cracked:
        disturbance.first_angle, disturbance.cracked = angle, 1
    if law.dsfm.slip and crack.opening > 0.0:
        by_stress = offset_from_stress(law, curve, crack, near, widest, total)
        by_lag = offset_from_lag(disturbance, angle)
        offset = by_stress if abs(by_stress) > abs(by_lag) else by_lag
    cos2, sin2 = math.cos(angle - offset), math.sin(angle - offset)
    disturbance.slip = size * math.sin(offset)
    write(disturbance.slip_strain, Mohr(0.0, -disturbance.slip * sin2, disturbance.slip * cos2))
    if disturbance.cracked:
        disturbance.across = max(0.5 * (total.mean + size * math.cos(offset)), 0.0)
    disturbance.major_bond, disturbance.major_reserve = bond_and_reserve(near, cos2, sin2)
    disturbance.minor_bond, disturbance.minor_reserve = bond_and_reserve(near, -cos2, -sin2)
    spacing = crack_spacing(law, disturbance.major_bond, widest, cos2)
    disturbance.width = disturbance.across * spacing
    disturbance.inclined_width = disturbance.width * min(inclination(point, crack), 1.0)
    point.crack_strain = crack.max_strain
