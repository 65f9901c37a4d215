"""Models concrete in compression: plasticity that hardens on the effective stress, then damage.

The yield function is sqrt(3 J2) + a I1 - (1 - a) strength(k), with associated flow.
"""

import math
from typing import NamedTuple

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.mohr import (
    Mohr,
    Stiffness,
    add_outer,
    add_scaled,
    apply,
    diagonal,
    dot,
    elastic_strain,
    elastic_stress,
    from_principal,
    in_series,
    major_direction,
    radius,
    read,
)
from fesfrc.model.curves import compression as uniaxial

FRICTION = 0.16 / 1.32  # a, for a biaxial strength of 1.16 fc
_LATE_HARDENING = 1e-4  # share of E past fc, which keeps the tangent positive definite

hardening_share = inlined(uniaxial.hardening_share)
hardening_slope = inlined(uniaxial.hardening_slope)
crushing_damage = inlined(uniaxial.crushing_damage)


class EffectiveResponse(NamedTuple):
    stress: Mohr
    tangent: Stiffness
    hardening: float


class Soundness(NamedTuple):
    """This is the committed state of the concrete between the cracks of a point."""

    hardening: float  # k, the plastic strain
    intact: float  # the share of its strength that the cracks have left


@inlined
def compression_softening(law: Record, across: float) -> float:
    """Give the divisor of the compressive strength, under the tensile strain e1 `across` it."""
    return max(1.0, 0.8 + 0.34 * across / law.peak_strain)


@inlined
def weakening_at(law: Record, crack_strain: float) -> float:
    """Give the share of its strength that fixed cracks of this strain take from the concrete."""
    return min(1.0 - 1.0 / compression_softening(law, crack_strain), law.weakening)


@inlined
def weaken(law: Record, point: Record, cracks: Records) -> float:
    """Set the weakening of a committed point, and give the energy per volume that this releases.

    A crack counts with its opening or its slip as they are now, so one that shuts does no harm.
    """
    strain = 0.0
    for index in range(point.crack_count):
        strain += max(cracks[index].opening, abs(cracks[index].slip))
    before, point.weakening = point.weakening, weakening_at(law, law.weakening_rate * strain)
    if point.hardening == 0.0:
        return 0.0
    stress = read(point.stress)
    lost = max(point.weakening - before, 0.0) / (1.0 - before)
    return lost * dot(stress, elastic_strain(law, stress))


@inlined
def hardened_strength(law: Record, hardening: float) -> float:
    """Give the effective stress at which uncracked concrete yields, at the plastic strain k."""
    if hardening >= law.peak_plastic:
        return law.fc + _LATE_HARDENING * law.E * (hardening - law.peak_plastic)
    share = hardening_share(hardening / law.peak_plastic)
    return law.first_yield + (law.fc - law.first_yield) * share


@inlined
def _strength_slope(law: Record, hardening: float) -> float:
    progress = min(hardening / law.peak_plastic, 1.0)
    slope = (law.fc - law.first_yield) * hardening_slope(progress) / law.peak_plastic
    return max(slope, _LATE_HARDENING * law.E)


@inlined
def yield_function(stress: Mohr) -> float:
    """Give sqrt(3 J2) + a I1, as the uniaxial compression that loads the surface as much."""
    von_mises = math.sqrt(stress.mean**2 + 3.0 * (stress.half**2 + stress.shear**2))
    return (von_mises + 2.0 * FRICTION * stress.mean) / (1.0 - FRICTION)


@inlined
def yields(law: Record, stress: Mohr, sound: Soundness) -> bool:
    first_yield = sound.intact * law.first_yield
    # Most points are far enough inside the surface to do without the root.
    if abs(stress.mean) + 2.0 * (abs(stress.half) + abs(stress.shear)) < 0.7 * first_yield:
        return False
    stressed = yield_function(stress)
    if not stressed > first_yield:
        return False
    return stressed > sound.intact * hardened_strength(law, sound.hardening)


@inlined
def _after_flow(law: Record, trial: Mohr, sound: Soundness, flow: float) -> tuple[Mohr, float]:
    """Give the stress after this plastic multiplier, and the sqrt(3 J2) that yielding asks for."""
    strength = sound.intact * hardened_strength(law, sound.hardening + (1.0 - FRICTION) * flow)
    cohesion = (1.0 - FRICTION) * strength
    shifted = trial.mean - 2.0 * FRICTION * law.bulk * flow
    linear = cohesion + law.bulk * flow + 2.0 * FRICTION * shifted
    root = math.sqrt(max(linear * linear - 8.0 * FRICTION * cohesion * shifted, 0.0))
    mean = (linear - root) / (4.0 * FRICTION)
    von_mises = cohesion - 2.0 * FRICTION * mean
    shrink = von_mises / (von_mises + 3.0 * law.G * flow + 1e-300)
    return Mohr(mean, shrink * trial.half, shrink * trial.shear), von_mises


@inlined
def _flow_misfit(law: Record, trial: Mohr, sound: Soundness, flow: float) -> float:
    """The misfit is negative while the flow is too small, and nearly linear in it."""
    stress, von_mises = _after_flow(law, trial, sound, flow)
    return von_mises / math.sqrt(stress.mean**2 + 3.0 * (stress.half**2 + stress.shear**2)) - 1.0


@inlined
def _plastic_multiplier(law: Record, trial: Mohr, sound: Soundness) -> float:
    """Iterate by secants, and keep inside the bracket that they have found."""
    low, high = 0.0, math.inf
    before, misfit_before = 0.0, _flow_misfit(law, trial, sound, 0.0)
    flow = (yield_function(trial) - sound.intact * hardened_strength(law, sound.hardening)) / law.E
    for _ in range(100):
        misfit = _flow_misfit(law, trial, sound, flow)
        if abs(misfit) < 1e-12:
            break
        if misfit < 0.0:
            low = flow
        else:
            high = flow
        guess = flow - misfit * (flow - before) / (misfit - misfit_before)
        before, misfit_before = flow, misfit
        flow = guess if low < guess < high else min(0.5 * (low + high), 4.0 * flow)
    return flow


@inlined
def elastic_response(law: Record, strain: Mohr, hardening: float) -> EffectiveResponse:
    return EffectiveResponse(elastic_stress(law, strain), diagonal(law.bulk, law.G), hardening)


@inlined
def plastic_response(law: Record, strain: Mohr, sound: Soundness) -> EffectiveResponse:
    """Give the effective stress and consistent tangent, for a strain less the plastic strain."""
    elastic = elastic_response(law, strain, sound.hardening)
    if not yields(law, elastic.stress, sound):
        return elastic
    flow = _plastic_multiplier(law, elastic.stress, sound)
    stress, von_mises = _after_flow(law, elastic.stress, sound, flow)
    hardening = sound.hardening + (1.0 - FRICTION) * flow

    curvature = flow / von_mises
    gradient = Mohr(
        stress.mean / von_mises, 3.0 * stress.half / von_mises, 3.0 * stress.shear / von_mises
    )
    tangent = diagonal(1.0 / (1.0 / law.bulk + curvature), 1.0 / (1.0 / law.G + 3.0 * curvature))
    along = apply(tangent, gradient)
    tangent = add_outer(tangent, curvature / (1.0 - curvature * dot(gradient, along)), along)
    normal = Mohr(gradient.mean + 2.0 * FRICTION, gradient.half, gradient.shear)
    slope = (1.0 - FRICTION) ** 2 * sound.intact * _strength_slope(law, hardening)
    return EffectiveResponse(stress, in_series(tangent, normal, slope), hardening)


@inlined
def damage_at(law: Record, hardening: float, band: float) -> float:
    energy_strain = law.crushing_energy / (band * law.fc)
    return crushing_damage(hardening - law.peak_plastic, law.peak_plastic, energy_strain)


@inlined
def damaged_stress(effective: Mohr, damage: float) -> Mohr:
    """Damage weakens the compressive principal stresses alone."""
    cos2, sin2 = major_direction(effective)
    major, minor = effective.mean + radius(effective), effective.mean - radius(effective)
    return from_principal(
        major - damage * min(major, 0.0), minor - damage * min(minor, 0.0), cos2, sin2
    )


@inlined
def _scaled(stress: Mohr, factors: Mohr, cos2: float, sin2: float) -> Mohr:
    """Multiply the two normal stresses and the shear in the given axes by three factors."""
    along = stress.half * cos2 + stress.shear * sin2
    shear = stress.shear * cos2 - stress.half * sin2
    major, minor = factors.mean * (stress.mean + along), factors.half * (stress.mean - along)
    normal = from_principal(major, minor, cos2, sin2)
    return add_scaled(normal, factors.shear * shear, Mohr(0.0, -sin2, cos2))


@inlined
def damaged_tangent(tangent: Stiffness, effective: Mohr, damage: float) -> Stiffness:
    """Weaken the compressed directions. Each side takes the root, which keeps it symmetric."""
    cos2, sin2 = major_direction(effective)
    major, minor = effective.mean + radius(effective), effective.mean - radius(effective)
    compressed = (min(major, 0.0) - min(minor, 0.0) + 1e-300) / (major - minor + 1e-300)
    kept = Mohr(
        math.sqrt(1.0 - damage * (major < 0.0)),
        math.sqrt(1.0 - damage * (minor < 0.0)),
        math.sqrt(1.0 - damage * compressed),
    )
    a = _scaled(apply(tangent, Mohr(1.0, 0.0, 0.0)), kept, cos2, sin2)
    b = _scaled(apply(tangent, Mohr(0.0, 1.0, 0.0)), kept, cos2, sin2)
    c = _scaled(apply(tangent, Mohr(0.0, 0.0, 1.0)), kept, cos2, sin2)
    mean = _scaled(Mohr(a.mean, b.mean, c.mean), kept, cos2, sin2)
    half = _scaled(Mohr(a.half, b.half, c.half), kept, cos2, sin2)
    shear = _scaled(Mohr(a.shear, b.shear, c.shear), kept, cos2, sin2)
    return Stiffness(mean.mean, half.half, shear.shear, mean.half, mean.shear, half.shear)
