"""Gives the stress of a disturbed field (Vecchio 2000; Minelli 2005, eq. 2.160 to 2.202).

It is a rotating crack in the net strain, which is the total strain less the slip. The slip, and all
else by which one direction acts on the other, is constant during an increment, so that the stress
derives from an energy. `crack_slip` renews those values. Units are mm and MPa.
"""

import math

from fesfrc.arrays import Floats, Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.mohr import Mohr, add_scaled, major_direction, radius, read
from fesfrc.constitutive.rotating_cracks import (
    crush,
    open_crack,
    tension_softening,
    turn_cracks,
    write_coaxial,
)

_LEAST_EXPONENT = 1.1  # at 1 the curve would have no rising branch
_STIFFEST = 3.0  # times E; a low n starts steeply, and Poisson's strain needs nu^2 slope < E


@inlined
def softened_share(law: Record, shortening: float, across: float) -> float:
    """Give b = 1/(1 + Cs Cd), Cd = 0.35 (-e1/e2 - 0.28)^0.8: what is left of fc and its strain."""
    excess = across / shortening - 0.28
    return 1.0 / (1.0 + law.dsfm.Cs * 0.35 * excess**0.8) if excess > 0.0 else 1.0


@inlined
def curve_exponent(law: Record, peak: float) -> float:
    """Give n = 0.8 + fp/17, but no more than that with which the curve starts at the slope E."""
    return min(max(0.8 + peak / 17.0, _LEAST_EXPONENT), law.peak_strain / law.peak_plastic)


@inlined
def softened_compression(
    law: Record, point: Record, strain: float, across: float
) -> tuple[float, float]:
    """Give stress and slope at a shortening: fp n x/(n - 1 + x^n) up to the peak, then damage."""
    if law.first_yield == math.inf:
        return law.E * strain, law.E
    max_strain = max(strain, point.hardening, 1e-12)
    share = softened_share(law, max_strain, across)
    peak, progress = share * law.fc, max_strain / (share * law.peak_strain)
    if progress < 1.0:
        exponent = curve_exponent(law, peak)
        power = progress**exponent
        secant = law.fc / law.peak_strain * exponent / (exponent - 1.0 + power)
        slope = secant * (exponent - 1.0) * (1.0 - power) / (exponent - 1.0 + power)
    else:
        crush(law, point, max_strain - share * law.peak_strain)
        secant, slope = peak * (1.0 - point.damage) / max_strain, 0.0
    if secant >= _STIFFEST * law.E:
        return _STIFFEST * law.E * strain, _STIFFEST * law.E
    # More shortening also lowers e1/e2, and so raises the peak.
    slope += 0.8 * (1.0 - share) * (secant - slope)
    return secant * strain, secant if strain < max_strain else slope


@inlined
def stiffened_tension(law: Record, strain: float, bond: float, reserve: float) -> float:
    """Give ft/(1 + sqrt(2.2 m e1)), where `bond` is 1/m, but no more than the bars' reserve."""
    if bond == 0.0 or not law.tension_stiffening:
        return 0.0
    return min(law.ft / (1.0 + math.sqrt(2.2 * strain / bond)), reserve)


@inlined
def _tension(
    law: Record, curve: Records, crack: Record, strain: float, bond: float, reserve: float
) -> tuple[float, float]:
    max_strain = max(strain, crack.max_strain)
    if law.E * max_strain <= law.ft:
        return law.E * strain, law.E
    stress, slope = tension_softening(law, curve, crack, max_strain)
    stiffened = stiffened_tension(law, max_strain, bond, reserve)
    if stiffened > stress:
        stress, slope = stiffened, 0.0
    return stress * strain / max_strain, stress / max_strain if strain < max_strain else slope


@inlined
def _principal(
    law: Record,
    curve: Records,
    point: Record,
    crack: Record,
    disturbance: Record,
    is_major: bool,
    strain: float,
) -> tuple[float, float]:
    if strain >= 0.0:
        bond = disturbance.major_bond if is_major else disturbance.minor_bond
        reserve = disturbance.major_reserve if is_major else disturbance.minor_reserve
        stress, slope = _tension(law, curve, crack, strain, bond, reserve)
    else:
        # One curve for both directions, or the stress would jump where their strains are equal.
        stress, slope = softened_compression(law, point, -strain, disturbance.across)
        stress, slope = (disturbance.lost - 1.0) * stress, (1.0 - disturbance.lost) * slope
    open_crack(law, crack, strain, stress)
    return stress, slope


@inlined
def update_disturbed(
    law: Record,
    curve: Records,
    point: Record,
    cracks: Records,
    disturbance: Record,
    outline: Floats,
    strain: Mohr,
    softening: float,
) -> None:
    """Set the point's stress, tangent and trial state. `disturbance` is its DISTURBANCE."""
    net = add_scaled(strain, -1.0, read(disturbance.slip_strain))
    cos2, sin2 = major_direction(net)
    turn_cracks(point, cracks, outline, cos2, sin2)
    major_strain, minor_strain = 0.5 * (net.mean + radius(net)), 0.5 * (net.mean - radius(net))
    poisson = law.nu / law.E
    major = minor = major_slope = minor_slope = guess = 0.0
    # Poisson's strain follows the stress, so Newton's method looks for the minor stress.
    for _ in range(20):
        own = major_strain + poisson * guess
        major, major_slope = _principal(law, curve, point, cracks[0], disturbance, True, own)
        own = minor_strain + poisson * major
        minor, minor_slope = _principal(law, curve, point, cracks[1], disturbance, False, own)
        point.trial_hardening = max(point.hardening, -own)
        if law.nu * abs(minor - guess) <= 1e-7 * law.ft:
            break
        guess += (minor - guess) / (
            1.0 - poisson * poisson * max(major_slope, 0.0) * max(minor_slope, 0.0)
        )
    write_coaxial(law, point, cracks, net, (major, minor), (major_slope, minor_slope), softening)
