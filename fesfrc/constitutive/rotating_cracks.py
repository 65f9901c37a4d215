"""Models rotating cracks by the modified compression field theory (Vecchio and Collins 1986).

Stress is coaxial with strain, and each principal direction follows a uniaxial curve with secant
unloading. Poisson's strain follows the stress, so it fades as a crack opens. A point has two
cracks, across its major and minor strain, whose `max_strain` is the largest total strain so far.
"""

import math

from fesfrc.arrays import Floats, Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.compression import compression_softening, crushing_damage
from fesfrc.constitutive.mohr import (
    Mohr,
    add_outer,
    diagonal,
    dot,
    from_principal,
    major_direction,
    radius,
    write,
    write_stiffness,
)
from fesfrc.constitutive.records import LEAST_STIFFNESS
from fesfrc.constitutive.tension import band_width, matrix_slope


@inlined
def bar_reserve(layers: Records, strain: Mohr, cos2: float, sin2: float) -> float:
    """Give the further stress that the smeared bars can pass across a crack before they yield."""
    reserve = 0.0
    for index in range(len(layers)):
        layer = layers[index]
        bar_stress = layer.E * 0.5 * dot(Mohr(1.0, layer.cos2, layer.sin2), strain)
        across = 0.5 + 0.5 * (cos2 * layer.cos2 + sin2 * layer.sin2)
        reserve += layer.ratio * across * min(max(layer.fy - bar_stress, 0.0), 2.0 * layer.fy)
    return reserve


@inlined
def tension_stiffening(law: Record, strain: float) -> float:
    """Give ft/(1 + sqrt(200 e1)), the mean stress of the concrete between the cracks."""
    return law.ft / (1.0 + math.sqrt(200.0 * strain))


@inlined
def popovics(law: Record, strain: float) -> tuple[float, float]:
    """Give the secant and slope of Popovics' curve, at a shortening below the peak strain."""
    exponent = law.peak_strain / law.peak_plastic
    power = (strain / law.peak_strain) ** exponent
    secant = law.E * (exponent - 1.0) / (exponent - 1.0 + power)
    return secant, secant * (exponent - 1.0) * (1.0 - power) / (exponent - 1.0 + power)


@inlined
def tension_softening(
    law: Record, curve: Records, crack: Record, strain: float
) -> tuple[float, float]:
    """Give the stress and slope of the tension law, at a total strain beyond that of cracking."""
    index = 0
    while curve[index + 1].x / crack.band + curve[index + 1].y / law.E < strain:
        index += 1
    corner = curve[index]
    slope = corner.slope * crack.band / (1.0 + corner.slope * crack.band / law.E)
    return corner.y + slope * (strain - corner.x / crack.band - corner.y / law.E), slope


@inlined
def _tension(
    law: Record, curve: Records, crack: Record, strain: float, reserve: float
) -> tuple[float, float]:
    max_strain = max(strain, crack.max_strain)
    if law.E * max_strain <= law.ft:
        return law.E * strain, law.E
    stress, slope = tension_softening(law, curve, crack, max_strain)
    if law.tension_stiffening:
        stiffened = min(tension_stiffening(law, max_strain), reserve)
        if stiffened > stress:
            stress, slope = stiffened, 0.0
    if strain < max_strain:
        return stress * strain / max_strain, stress / max_strain
    return stress, slope


@inlined
def crush(law: Record, point: Record, past_peak: float) -> None:
    """Set the damage of a point that has shortened this far beyond its peak."""
    energy_strain = law.crushing_energy / (point.trial_crush_band * law.fc)
    point.damage = crushing_damage(past_peak, law.peak_plastic, energy_strain)


@inlined
def _compression(law: Record, point: Record, strain: float, across: float) -> tuple[float, float]:
    """Follow Popovics' curve to the peak, weakened by the strain `across`. All are positive."""
    if law.first_yield == math.inf:
        return law.E * strain, law.E
    max_strain = max(strain, point.hardening)
    if max_strain < law.peak_strain:
        secant, slope = popovics(law, max_strain)
    else:
        crush(law, point, max_strain - law.peak_strain)
        secant, slope = law.fc * (1.0 - point.damage) / max_strain, 0.0
    divisor = compression_softening(law, across)
    return secant * strain / divisor, (secant if strain < max_strain else slope) / divisor


@inlined
def open_crack(law: Record, crack: Record, strain: float, stress: float) -> None:
    """Set the trial state of a crack from the strain and the stress across it."""
    cracked = strain >= 0.0 and law.E * max(strain, crack.max_strain) > law.ft
    crack.trial_opening = strain - stress / law.E if cracked else 0.0
    crack.trial_max_strain = max(crack.max_strain, strain)


@inlined
def _uniaxial(
    law: Record,
    curve: Records,
    point: Record,
    crack: Record,
    strain: float,
    across: float,
    reserve: float,
) -> tuple[float, float]:
    if strain < 0.0:
        stress, slope = _compression(law, point, -strain, across)
        stress = -stress
    else:
        stress, slope = _tension(law, curve, crack, strain, reserve)
    open_crack(law, crack, strain, stress)
    return stress, slope


@inlined
def _turn(point: Record, crack: Record, outline: Floats, cos2: float, sin2: float) -> None:
    crack.cos2, crack.sin2 = cos2, sin2
    if crack.width_scale == 0.0:
        crack.band = band_width(point, outline, cos2, sin2)


@inlined
def turn_cracks(point: Record, cracks: Records, outline: Floats, cos2: float, sin2: float) -> None:
    """Start a trial state, with the first crack across this direction."""
    _turn(point, cracks[0], outline, cos2, sin2)
    _turn(point, cracks[1], outline, -cos2, -sin2)
    point.trial_crush_band = point.crush_band if point.crush_band > 0.0 else cracks[1].band
    point.damage = 0.0


@inlined
def write_coaxial(
    law: Record,
    point: Record,
    cracks: Records,
    strain: Mohr,
    stresses: tuple[float, float],
    slopes: tuple[float, float],
    softening: float,
) -> None:
    """End a trial state, with these stresses and slopes along the major and the minor strain."""
    major, minor = stresses
    major_slope = matrix_slope(law, slopes[0], softening)
    minor_slope = matrix_slope(law, slopes[1], softening)
    cos2, sin2, poisson = cracks[0].cos2, cracks[0].sin2, law.nu / law.E
    point.trial_crack_count = 0
    for index in range(2):
        if law.E * cracks[index].trial_max_strain > law.ft:
            point.trial_crack_count = index + 1
    write(point.stress, from_principal(major, minor, cos2, sin2))

    turning = law.G
    if radius(strain) > 1e-12:
        turning = min(max(0.5 * (major - minor) / radius(strain), LEAST_STIFFNESS * law.E), law.G)
    coupling = poisson * major_slope
    tangent = add_outer(diagonal(0.0, 0.0), turning, Mohr(0.0, -sin2, cos2))
    tangent = add_outer(tangent, 0.25 * major_slope, Mohr(1.0, cos2, sin2))
    coupled = Mohr(1.0 + coupling, (coupling - 1.0) * cos2, (coupling - 1.0) * sin2)
    stiffness = 0.25 * minor_slope / (1.0 - coupling * poisson * minor_slope)
    write_stiffness(point.tangent, add_outer(tangent, stiffness, coupled), 1.0)


@inlined
def update_rotating(
    law: Record,
    curve: Records,
    layers: Records,
    point: Record,
    cracks: Records,
    outline: Floats,
    strain: Mohr,
    softening: float,
) -> None:
    """Set the point's stress, tangent and trial state."""
    cos2, sin2 = major_direction(strain)
    major_strain = 0.5 * (strain.mean + radius(strain))
    minor_strain = 0.5 * (strain.mean - radius(strain))
    turn_cracks(point, cracks, outline, cos2, sin2)
    major_reserve = bar_reserve(layers, strain, cos2, sin2)
    minor_reserve = bar_reserve(layers, strain, -cos2, -sin2)
    poisson = law.nu / law.E
    major = minor = major_slope = minor_slope = 0.0
    for _ in range(50):
        before = minor
        own = major_strain + poisson * minor
        major, major_slope = _uniaxial(law, curve, point, cracks[0], own, 0.0, major_reserve)
        own = minor_strain + poisson * major
        minor, minor_slope = _uniaxial(
            law, curve, point, cracks[1], own, major_strain, minor_reserve
        )
        point.trial_hardening = max(point.hardening, -own)
        if law.nu * abs(minor - before) <= 1e-10 * law.ft:
            break
    write_coaxial(law, point, cracks, strain, (major, minor), (major_slope, minor_slope), softening)


@inlined
def commit_rotating(law: Record, point: Record, cracks: Records) -> None:
    point.hardening, point.crack_count = point.trial_hardening, point.trial_crack_count
    if point.hardening > law.peak_strain:
        point.crush_band = point.trial_crush_band
    for index in range(point.crack_count):
        crack = cracks[index]
        crack.opening = crack.trial_opening
        crack.width_scale, crack.max_strain = crack.band, crack.trial_max_strain
