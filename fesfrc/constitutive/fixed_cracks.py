"""Applies the plastic-damage multidirectional fixed smeared crack model at one point.

After Edalat-Behbahani, Barros and Ventura-Gouveia (2015). The first crack forms within the
iterations and turns with the principal stress until it is committed. Later cracks are added
between increments, because their angle rule is discontinuous.
"""

import math

from fesfrc.arrays import Floats, Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.compression import (
    EffectiveResponse,
    Soundness,
    damage_at,
    damaged_stress,
    damaged_tangent,
    elastic_response,
    plastic_response,
    weaken,
    weakening_at,
    yields,
)
from fesfrc.constitutive.crack_balance import balance_cracks, resume_cracks, strain_between_cracks
from fesfrc.constitutive.interlock import contact_density, inclination, interlock_energy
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
    major_direction,
    radius,
    read,
    write,
    write_stiffness,
)
from fesfrc.constitutive.sliding import balance_slip, commit_slip, set_sliding_law, shear_traction
from fesfrc.constitutive.tension import (
    balance_opening,
    band_width,
    commit_opening,
    energy_left,
    matrix_slope,
)


@inlined
def crack_onset(stress: Mohr, side: float, strength: float) -> bool:
    """Tell whether the major (side 1) or minor (side -1) principal stress exceeds the strength."""
    return stress.mean + side * radius(stress) > strength


@inlined
def further_crack_energy(law: Record, left: float, alignment: float) -> float:
    """Give Ga + (a/90)^p (Gf - Ga) as a share of Gf. `left` is Ga/Gf, and `alignment` cos 2a."""
    right_angle_share = math.acos(max(alignment, -1.0)) / math.pi
    return left + right_angle_share**law.energy_exponent * (1.0 - left)


@inlined
def start_crack(
    law: Record, point: Record, crack: Record, cos2: float, sin2: float, band: float
) -> None:
    crack.cos2, crack.sin2, crack.band = cos2, sin2, band
    crack.width_scale, crack.interlock_band = min(band, law.widest_band), band * point.smearing
    crack.opening = crack.slip = crack.trial_opening = crack.trial_slip = 0.0
    crack.max_strain = crack.max_slip = crack.secant = crack.interlock_strength = 0.0
    crack.shear_origin, crack.shear_cap, crack.shear_fall = 0.0, math.inf, 0.0
    crack.corner = 0
    set_sliding_law(law, crack, 0.0, 0.0)


@inlined
def _softened(
    law: Record, tangent: Stiffness, opening: Record, slip: Record, softening: float
) -> Stiffness:
    """Give the tangent with one crack in series."""
    across, along = read(opening.direction), read(slip.direction)
    by_slip = apply(tangent, along)
    slip_slope = matrix_slope(law, slip.slope, softening)
    slip_stiffness = dot(along, by_slip) + slip_slope + slip.interlock_slope
    if opening.free:
        by_opening = apply(tangent, across)
        slope = matrix_slope(law, opening.slope, softening) + opening.interlock_slope
        compliance = 1.0 / (dot(across, by_opening) + slope)
        tangent = add_outer(tangent, -compliance, by_opening)
        # A rough crack opens as it slips, and slips the more easily for it.
        coupling = dot(along, by_opening) + slip.coupling
        by_slip = add_scaled(by_slip, -coupling * compliance, by_opening)
        slip_stiffness -= coupling * coupling * compliance
    return add_outer(tangent, -1.0 / slip_stiffness, by_slip) if slip.free else tangent


@inlined
def _keep_cracks(
    law: Record,
    point: Record,
    cracks: Records,
    strains: Records,
    response: EffectiveResponse,
    softening: float,
) -> EffectiveResponse:
    """Store the balanced cracks, and soften the tangent by them."""
    tangent = response.tangent
    if point.crack_count == 0 and strains[0].value > 0.0:
        # A crack that still turns resists shear by turning.
        strains[1].slope = radius(response.stress) / strains[0].value
    for index in range(point.trial_crack_count):
        opening, slip = strains[2 * index], strains[2 * index + 1]
        cracks[index].trial_opening, cracks[index].trial_slip = opening.value, slip.value
        tangent = _softened(law, tangent, opening, slip, softening)
    return EffectiveResponse(response.stress, tangent, response.hardening)


@inlined
def _keep_compression(
    law: Record, point: Record, outline: Floats, solid_strain: Mohr, response: EffectiveResponse
) -> None:
    plastic = read(point.plastic)
    if response.hardening > point.hardening:
        flow = add_scaled(solid_strain, -1.0, elastic_strain(law, response.stress))
        plastic = add_scaled(plastic, 1.0, flow)
    write(point.trial_plastic, plastic)
    write(point.effective, response.stress)
    point.trial_hardening, point.trial_crush_band = response.hardening, point.crush_band
    stress, tangent, point.damage = response.stress, response.tangent, 0.0
    if response.hardening > law.peak_plastic:
        if point.crush_band == 0.0:
            cos2, sin2 = major_direction(stress)
            point.trial_crush_band = band_width(point, outline, -cos2, -sin2)
        of_zone = point.zone_crushing + point.zone_rate * (response.hardening - point.hardening)
        point.damage = damage_at(law, response.hardening + of_zone, point.trial_crush_band)
        tangent = damaged_tangent(tangent, stress, point.damage)
        stress = damaged_stress(stress, point.damage)
    write(point.stress, stress)
    write_stiffness(point.tangent, tangent, 1.0)


@inlined
def _stays_elastic(law: Record, point: Record, strain: Mohr) -> bool:
    """Settle a point that is elastic, and was so at the last evaluation too."""
    if point.trial_crack_count > 0 or point.trial_hardening > 0.0 or point.tangent.half != law.G:
        return False
    stress = elastic_stress(law, strain)
    room = law.ft - stress.mean
    if room < 0.0 or stress.half**2 + stress.shear**2 > room**2:
        return False
    if yields(law, stress, Soundness(0.0, 1.0)):
        return False
    write(point.effective, stress)
    write(point.stress, stress)
    return True


@inlined
def _has_one_smooth_crack(
    law: Record, curve: Records, point: Record, crack: Record, strain: Mohr, softening: float
) -> bool:
    """Settle a point with one old crack without interlock, if the concrete beside it stays elastic.

    The opening and the slip then do not affect each other, so there is nothing to iterate.
    """
    if point.crack_count != 1 or crack.interlock_strength != 0.0:
        return False
    if point.trial_hardening > min(point.hardening, law.peak_plastic):
        return False
    stress = elastic_stress(law, strain)
    across, along = Mohr(1.0, crack.cos2, crack.sin2), Mohr(0.0, -crack.sin2, crack.cos2)
    opening = balance_opening(curve, crack, dot(across, stress), law.bulk + law.G)
    slip = balance_slip(crack, dot(along, stress), law.G)
    by_opening, by_slip = elastic_stress(law, across), elastic_stress(law, along)
    stress = add_scaled(add_scaled(stress, -opening.value, by_opening), -slip.value, by_slip)
    if yields(law, stress, Soundness(point.hardening, 1.0 - point.weakening)):
        return False
    stiffness = law.G + matrix_slope(law, slip.slope, softening)
    tangent = add_outer(diagonal(law.bulk, law.G), -1.0 / stiffness, by_slip)
    if opening.high > 0.0:
        stiffness = law.bulk + law.G + matrix_slope(law, opening.slope, softening)
        tangent = add_outer(tangent, -1.0 / stiffness, by_opening)
    crack.trial_opening, crack.trial_slip = opening.value, slip.value
    write(point.effective, stress)
    write(point.stress, stress)
    write_stiffness(point.tangent, tangent, 1.0)
    return True


@inlined
def update_fixed(
    law: Record,
    curve: Records,
    point: Record,
    cracks: Records,
    outline: Floats,
    strain: Mohr,
    strains: Records,
    softening: float,
) -> bool:
    """Set the point's stress, tangent and trial state, and tell if its cracks found a balance.

    `strains` is room for a CRACK_STRAIN record for the opening and the slip of each crack.
    """
    if _stays_elastic(law, point, strain):
        return True
    strain = add_scaled(strain, -1.0, read(point.plastic))
    if _has_one_smooth_crack(law, curve, point, cracks[0], strain, softening):
        return True
    sound, balanced = Soundness(point.hardening, 1.0 - point.weakening), True
    point.trial_crack_count = point.crack_count
    if point.crack_count == 0 and crack_onset(elastic_stress(law, strain), 1.0, law.ft):
        cos2, sin2 = major_direction(elastic_stress(law, strain))
        start_crack(law, point, cracks[0], cos2, sin2, band_width(point, outline, cos2, sin2))
        point.trial_crack_count = 1
    if point.trial_crack_count == 0:
        response = plastic_response(law, strain, sound)
    else:
        count, balanced = point.trial_crack_count, False
        response = elastic_response(law, strain, sound.hardening)
        if point.crack_count > 0:
            response, balanced = resume_cracks(law, curve, cracks, count, strain, sound, strains)
        if not balanced:
            response, balanced = balance_cracks(law, curve, cracks, count, strain, sound, strains)
        strain = strain_between_cracks(strain, strains, 2 * count)
        response = _keep_cracks(law, point, cracks, strains, response, softening)
        if point.crack_count == 0 and cracks[0].trial_opening == 0.0:
            point.trial_crack_count = 0
    _keep_compression(law, point, outline, strain, response)
    return balanced


@inlined
def _normal_stress(point: Record, crack: Record) -> float:
    return dot(Mohr(1.0, crack.cos2, crack.sin2), read(point.effective))


@inlined
def stored_energy(law: Record, point: Record, cracks: Records) -> float:
    """Give what unloading would give back, per volume."""
    effective = read(point.effective)
    twice = dot(read(point.stress), elastic_strain(law, effective))
    for index in range(point.trial_crack_count):
        crack = cracks[index]
        interlock = contact_density(law, crack, crack.trial_opening, crack.trial_slip)
        twice += (_normal_stress(point, crack) - interlock.normal) * crack.trial_opening
        twice += 2.0 * interlock_energy(crack, interlock)
        twice += shear_traction(crack) ** 2 / crack.shear_stiffness
    return 0.5 * twice


@inlined
def _add_crack(
    law: Record, curve: Records, point: Record, cracks: Records, outline: Floats, side: float
) -> bool:
    """Crack across the major (side 1) or minor (side -1) principal stress, if the rules allow."""
    stress, count = read(point.effective), point.crack_count
    if not crack_onset(stress, side, law.ft * (1.0 + 1e-6)):
        return False
    cos2, sin2 = major_direction(stress)
    cos2, sin2 = side * cos2, side * sin2
    alignment = 1.0
    for index in range(count):
        alignment = cos2 * cracks[index].cos2 + sin2 * cracks[index].sin2
        if alignment >= law.threshold_cos2:
            return False
    left = energy_left(law, curve, cracks[count - 1]) / law.Gf
    energy_share = further_crack_energy(law, left, alignment)
    band = band_width(point, outline, cos2, sin2)
    # With less energy than this the crack would snap back by itself.
    least_share = min(2.0 * law.steepest * band / law.E, 1.0)
    start_crack(law, point, cracks[count], cos2, sin2, band)
    cracks[count].width_scale /= max(energy_share, least_share)
    point.crack_count += 1
    return True


@inlined
def commit_fixed(
    law: Record, curve: Records, point: Record, cracks: Records, outline: Floats
) -> None:
    """Make the trial state the committed one, and give the point a further crack if it is due."""
    write(point.plastic, read(point.trial_plastic))
    point.zone_crushing += point.zone_rate * (point.trial_hardening - point.hardening)
    point.hardening, point.crush_band = point.trial_hardening, point.trial_crush_band
    point.crack_count = point.trial_crack_count
    point.crack_strain = point.inclined_strain = 0.0
    for index in range(point.crack_count):
        crack = cracks[index]
        commit_opening(law, curve, crack)
        commit_slip(law, crack, -_normal_stress(point, crack))
        point.crack_strain += crack.max_strain
        point.inclined_strain += crack.max_strain * max(inclination(point, crack), 0.0)
    if not law.weakening_rate:
        point.weakening = weakening_at(law, point.crack_strain)
    elif not law.aggregate_interlock:  # whose degradation does this, and counts what it releases
        weaken(law, point, cracks)
    has_room = 0 < point.crack_count < law.max_cracks
    if has_room and not _add_crack(law, curve, point, cracks, outline, 1.0):
        _add_crack(law, curve, point, cracks, outline, -1.0)
