"""Applies the Integrated Shear Model of Barros and Foster (2018), in N, mm, MPa and degrees."""

import math
from collections.abc import Callable
from itertools import pairwise
from math import cos, pi, radians, sin, sqrt, tan
from operator import mul

from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, FIBRES, FLANGES, LIGHTWEIGHT
from fesfrc.sectional.relations import cot, flange_factor, stirrup_force, web_crushing
from fesfrc.sectional.strain_based import model_code_balance, model_code_concrete, size_term
from fesfrc.sectional.symbols import SectionalBeam

_BINS = range(5, 90, 10)  # angles of fibres to the crack's normal
_BIN_COSINES = [cos(radians(angle)) for angle in _BINS]
_BIN_VALUES = {
    angle: [f"bin[{angle}].{name}" for name in ("w_e", "N", "tau_b", "L_cr", "P", "force")]
    for angle in range(-85, 90, 10)
}
_ZONE_FACTORS = (0.5, 2 / pi, 0.84)  # interior, edge and corner of the crack plane
# Bond factor in concrete and in mortar, by shape and by whether the steel is over 1750 MPa.
_BOND_FACTORS = {
    ("hooked", False): (0.8, 0.67),
    ("hooked", True): (1.0, 0.75),
    ("straight", False): (0.4, 0.3),
    ("straight", True): (0.6, 0.5),
    ("crimped", False): (0.6, 0.5),
    ("crimped", True): (0.6, 0.5),
}
_Ranges = dict[str, tuple[float, float]]
_TESTED: _Ranges = {"bw": (50, 1000), "d": (113, 1440), "fc": (20, 205), "dg": (5, 25)}
_TESTED_FIBRES: _Ranges = {
    "Vf": (0.0025, 0.02),
    "lf": (13, 60),
    "df": (0.16, 1.12),
    "sigma_fu": (966, 3000),
}


def _orientation_profile(eta: float) -> list[float]:
    """Share the fibres among the bins, by a normal distribution that is not renormalised."""
    mean, spread = math.degrees(math.acos(eta)), 90 * eta * (1 - eta) * sqrt(2)
    scale = 1.29 - 0.38 * eta if eta < 0.75 else 1.0
    below = [math.erf((bound - mean) / spread) for bound in range(0, 100, 10)]
    return [scale * (upper - lower) / 2 for lower, upper in pairwise(below)]


def _fixed_point(improved: Callable[[float], float], start: float) -> float:
    """Use secants, or the paper's substitution where the profile's jump at 0.75 defeats them."""
    before, eta = start, improved(start)
    misfit_before = eta - before
    for _ in range(8):
        misfit = improved(eta) - eta
        if abs(misfit) < 1e-9:
            return eta + misfit
        if misfit == misfit_before:
            break
        step = misfit * (eta - before) / (misfit_before - misfit)
        before, misfit_before, eta = eta, misfit, min(max(eta + step, 0.1), 0.85)
    eta = start
    for _ in range(200):
        before, eta = eta, improved(eta)
        if abs(eta - before) < 1e-9:
            break
    return eta


def _orientation_factor(
    s: SectionalBeam, length: float, crack_length: float, theta: float
) -> float:
    """The paper subtracts one fibre length for the walls; its example needs two."""
    across = min(s.wall_band * length / s.bw, 1.0)
    along = min(s.wall_band * length / crack_length, 1.0)
    interior, corner = (1 - across) * (1 - along), across * along
    zones = list(zip((interior, 1 - interior - corner, corner), _ZONE_FACTORS, strict=True))
    of_crack = cos(radians(theta))

    def improved(eta: float) -> float:
        alignment = sum(map(mul, _orientation_profile(eta), _BIN_COSINES)) + of_crack
        return sum([share * min(0.85, factor * alignment) for share, factor in zones])

    return _fixed_point(improved, sum(share * factor for share, factor in zones))


def _fibre_force(
    s: SectionalBeam, fibre: SectionalBeam, theta: float, slip: float, record: bool
) -> float:
    """Sum the pull-out of one type of fibre, bin by bin (Ng et al. 2012, 2014)."""
    crack_length = s.z / sin(radians(theta))
    eta = _orientation_factor(s, fibre.lf, crack_length, theta)
    count = s.bw * crack_length * fibre.Vf * eta / (pi * fibre.df**2 / 4)
    steepest, embedded = theta + 90, fibre.lf / 4
    strength = fibre.sigma_fu * 90 / steepest
    kb = (
        fibre.kb if fibre.has("kb") else _BOND_FACTORS[fibre.shape, fibre.sigma_fu > 1750][s.mortar]
    )
    # The example's bond stresses need fc + 8, though its other terms need fc.
    straight_bond, total = kb * sqrt(s.get("fc_bond", s.fc + 8)), 0.0
    diameter, left = fibre.df, embedded - slip
    per_bond = 2 * left / fibre.lf * pi * diameter * embedded
    # Only fibres bent less than this have engaged: w_e <= slip.
    engaged = steepest * math.atan(math.cbrt(3.5 * slip / diameter)) / (pi / 2)
    for size, share in zip(_BINS, _orientation_profile(eta), strict=True):
        for angle in (-size, size):
            bend = abs(angle - theta)
            if bend > engaged and not record:
                continue
            bond = straight_bond + 4.5 * (1 - cos(radians(bend / 2)))
            critical = diameter * strength / (2 * bond)
            each = per_bond * bond if bend <= engaged and 0 < left < critical else 0.0
            fibres = count * share / 2
            total += each * fibres
            if record:
                engagement = diameter / 3.5 * tan(radians(90 * bend / steepest)) ** 3
                found = (engagement, fibres, bond, critical, each, each * fibres)
                s.values.update(zip(_BIN_VALUES[angle], found, strict=True))
    if record:
        s.keep(eta=eta, phi_m=math.degrees(math.acos(eta)), sd_phi=90 * eta * (1 - eta))
        s.keep(N_f=count, L_cdc=crack_length, sigma_fu_eff=strength, gamma_max=steepest)
    return total


@shear_model(FIBRES, *ANY_STIRRUPS, *AXIAL, FLANGES, LIGHTWEIGHT, verified=True, design=True)
def ism_2018(s: SectionalBeam) -> Parts:
    """Follow Barros and Foster (2018), who print arctan for arccot in the limit on the angle."""
    fibres = s.fibre_types()
    for inputs, tested in [(s, _TESTED), *((fibre, _TESTED_FIBRES) for fibre in fibres)]:
        for name, limits in tested.items():
            s.expect(name, getattr(inputs, name), *limits)
    flatness = max(1 + 4 * s.sigma_cp / s.fc, 1.0)
    prestress = sqrt(max(1 + 2 * s.sigma_cp / s.fctk, 0.0)) if s.sigma_cp else 1.0
    flanges = flange_factor(s, 6 if s.flanges == 2 else 2)

    def resistance(strain: float, record: bool = False) -> tuple[Parts, float]:
        theta = 29 + 7000 * strain if fibres else 20 + 10_000 * strain
        theta = min(theta, math.degrees(math.atan(1 / flatness)))
        width = max(0.125, (0.2 + 1000 * strain) * size_term(s))
        slip = width / cos(radians(theta))
        pull = sum(_fibre_force(s, each, theta, slip, record and each is s) for each in fibres)
        concrete, pull = prestress * model_code_concrete(s, strain), pull / s.gamma_F
        limit = web_crushing(s, theta, strain)
        s.keep(w_u=width, w_uv=slip, V_c=concrete, V_f=pull, V_max=limit, kp=prestress, kf=flanges)
        return Parts(flanges * concrete, flanges * pull, stirrup_force(s, cot(theta)), limit), theta

    model_code_balance(s, resistance, jumps=True)
    return resistance(s.values["eps_x"], record=True)[0]
