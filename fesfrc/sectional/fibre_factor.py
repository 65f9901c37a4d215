"""These shear models of fibre concrete use the fibre factor F. Units are N, mm and MPa."""

import math
from math import cbrt, sqrt

from fesfrc.errors import InputError
from fesfrc.model.curves.polyline import area_under, interpolate
from fesfrc.sectional.catalogue import MODELS, Parts, from_stresses, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, FIBRES, STIRRUPS
from fesfrc.sectional.relations import stirrup_force
from fesfrc.sectional.roots import smooth_root
from fesfrc.sectional.symbols import SectionalBeam, fibre_factor

_TANTARY_BOND = {"hooked": 1.0, "crimped": 1.0, "straight": 2 / 3}
_NORMAL_STRENGTH = 60  # our reading of "normal" and "high" strength, which the authors leave open


def imam_stress(fc: float, rho: float, F: float, d: float, a: float, dg: float) -> float:
    """Follow Imam, Vandewalle and Mortelmans (1995). MPa."""
    reinforcement = rho * (1 + 4 * F)
    size = (1 + sqrt(5.08 / dg)) / sqrt(1 + d / (25 * dg))
    return 0.6 * size * cbrt(reinforcement) * (fc**0.44 + 275 * sqrt(reinforcement / (a / d) ** 5))


@shear_model(FIBRES, *ANY_STIRRUPS, verified=True)
def imam_1995(s: SectionalBeam) -> Parts:
    """Follow Imam, Vandewalle and Mortelmans (1995), calibrated on high-strength concrete."""
    plain, whole = (imam_stress(s.fc, s.rho, F, s.d, s.a, s.dg) for F in (0.0, s.F))
    s.keep(F=s.F, om=s.rho * (1 + 4 * s.F))
    return from_stresses(s, plain, whole - plain, stirrup_force(s))


@shear_model(FIBRES, verified=True)
def narayanan_darwish_1987(s: SectionalBeam) -> Parts:
    """Follow Narayanan and Darwish (1987)."""
    arch = max(1.0, 2.8 * s.d / s.a)
    s.keep(e=arch, F=s.F)
    return from_stresses(s, arch * (0.24 * s.fsp + 80 * s.rho * s.d / s.a), 0.41 * s.tau * s.F)


@shear_model(FIBRES, verified=True)
def ashour_1992(s: SectionalBeam) -> Parts:
    """Follow Ashour, Hasanain and Wafa (1992), the ACI-type form, for high-strength concrete."""
    s.expect("fc", s.fc, low=_NORMAL_STRENGTH)
    return from_stresses(s, (0.7 * sqrt(s.fc) + 17.2 * s.rho) * s.d / s.a, 7 * s.F * s.d / s.a)


@shear_model(FIBRES, verified=True)
def khuntia_1999(s: SectionalBeam) -> Parts:
    """Follow Khuntia, Stojadinovic and Goel (1999)."""
    s.expect("fc", s.fc, high=100)
    arch = min(3.0, max(1.0, 2.5 * s.d / s.a))
    return from_stresses(s, 0.167 * arch * sqrt(s.fc), 0.25 * s.F * sqrt(s.fc))


@shear_model(FIBRES, verified=False)
def kwak_2002(s: SectionalBeam) -> Parts:
    """Follow Kwak, Eberhard, Kim and Kim (2002)."""
    concrete = 3.7 * max(1.0, 3.4 * s.d / s.a) * s.fsp ** (2 / 3) * cbrt(s.rho * s.d / s.a)
    return from_stresses(s, concrete, 0.8 * 0.41 * s.tau * s.F)


@shear_model(FIBRES, verified=False, is_sum=False)
def sharma_1986(s: SectionalBeam) -> Parts:
    """Follow Sharma (1986). Fibres act through the first known of fsp, fct and ff."""
    s.expect("fc", s.fc, high=_NORMAL_STRENGTH)
    if s.has("fsp") or not (s.has("fct") or s.has("ff")):
        strength = 2 / 3 * s.fsp
    else:
        strength = s.fct if s.has("fct") else 4 / 9 * s.ff
    return from_stresses(s, strength * (s.d / s.a) ** 0.25)


@shear_model(FIBRES, verified=False)
def mansur_1986(s: SectionalBeam) -> Parts:
    """Follow Mansur, Ong and Paramasivam (1986). Our choice of V d/M is d/a, at most 1."""
    s.expect("fc", s.fc, high=_NORMAL_STRENGTH)
    shear_moment = s.m if s.has("m") else min(1.0, s.d / s.a)
    return from_stresses(s, 0.16 * sqrt(s.fc) + 17.2 * s.rho * shear_moment, 0.41 * s.tau * s.F0)


@shear_model(FIBRES, verified=False, is_sum=False)
def li_1992(s: SectionalBeam) -> Parts:
    """Follow Li, Ward and Hamza (1992). Fibres act through the flexural and splitting strengths."""
    s.expect("fc", s.fc, high=_NORMAL_STRENGTH)
    if s.a / s.d < 2.5:
        return from_stresses(s, 9.16 * s.ff ** (2 / 3) * cbrt(s.rho) * s.d / s.a)
    return from_stresses(s, 1.25 + 4.68 * (s.ff * s.fsp) ** 0.75 * cbrt(s.rho / s.a))


@shear_model(FIBRES, verified=False)
def shin_1994(s: SectionalBeam) -> Parts:
    """Follow Shin, Oh and Ghosh (1994), for high-strength concrete."""
    s.expect("fc", s.fc, low=_NORMAL_STRENGTH)
    splitting, bars = (0.22, 217) if s.a / s.d < 3 else (0.19, 93)
    return from_stresses(s, splitting * s.fsp + bars * s.rho * s.d / s.a, 0.34 * s.tau * s.F)


@shear_model(FIBRES, STIRRUPS, verified=False)
def lim_oh_1999(s: SectionalBeam) -> Parts:
    """Follow Lim and Oh (1999). The block factor is our choice, that of ACI 318."""
    s.expect("a/d", s.a / s.d, low=2.5)
    stress = cbrt(10 * s.rho * s.fc * s.d / s.a)
    if s.a / s.d < 2.5:
        stress = cbrt(160 * s.rho * s.fc) * (s.d / s.a) ** (4 / 3)
    block = min(max(0.85 - 0.05 * (s.fc - 28) / 7, 0.65), 0.85)
    top_bars = s.As2 and s.As2 * s.fy * (s.d - s.d2)

    def parts(shear: float) -> Parts:
        moment = max(0.0, shear * s.a - top_bars)
        depth = s.d - sqrt(max(0.0, s.d**2 - 2 * moment / (0.85 * s.fc * s.bw)))
        s.keep(x=depth)
        fibres = 0.5 * s.tau * s.F0 * s.bw * max(0.0, s.h - depth / block)
        return Parts(stress * s.bw * s.d, fibres, s.Asw_s and s.Asw_s * s.fyw * s.d)

    return parts(smooth_root(lambda shear: parts(shear).total - shear, 0.0, parts(0.0).total))


def _tantary(s: SectionalBeam, fibre_term: float) -> Parts:
    s.expect("fc", s.fc, 23, 42)
    s.expect("rho", s.rho, 0.0039, 0.045)
    s.expect("d", s.d, 75, 400)
    F = s.F if s.has("F") else fibre_factor(s, _TANTARY_BOND)
    concrete = 2.2 * max(1.0, 3 * s.d / s.a) * cbrt(s.fc * s.rho * s.d / s.a)
    return from_stresses(s, concrete, fibre_term * F * sqrt(s.fc))


@shear_model(FIBRES, verified=True)
def tantary_2019(s: SectionalBeam) -> Parts:
    """Follow Tantary (2019), the short form."""
    return _tantary(s, 0.17)


@shear_model(FIBRES, verified=False)
def tantary_2019_full(s: SectionalBeam) -> Parts:
    """Follow Tantary (2019), with the cracked depth and the crack angle."""
    squared = (s.a / s.d) ** 2
    cracked = 1 - (1 + 0.27 * squared) / (2 + 2 * squared)
    fineness = 1 + 0.1 * sum(s.df <= bound for bound in (0.5, 0.75, 1.0))
    s.keep(kc=cracked, g=fineness)
    return _tantary(s, 0.29 * cracked / fineness * math.tan(math.radians(s.phi)))


@shear_model(FIBRES, STIRRUPS, needs=(STIRRUPS, FIBRES), verified=True)
def plastic_truss_frc(s: SectionalBeam) -> Parts:
    """Follow Nielsen et al. (1978), with Minelli's (2005) fibre term. Web crushing is our cap."""
    stirrups = s.Asw_s and s.Asw_s * s.fyw / s.bw
    efficiency, clamping = max(0.5, 0.7 - s.fc / 200), stirrups + s.sigma_tu
    degree = min(efficiency / 2, clamping / s.fc)
    if degree == 0:
        return Parts(0.0)
    flatness = min(s.estimate("cot_max", 2.5, "EN 1992-1-1"), sqrt((efficiency - degree) / degree))
    s.keep(nu=efficiency, p=degree, cot_theta=flatness)
    shear = degree * s.fc * s.bw * s.z * flatness
    return Parts(0.0, shear * s.sigma_tu / clamping, shear * stirrups / clamping)


def _chosen_concrete(s: SectionalBeam) -> Parts:
    model = MODELS.get(s.concrete_term)
    if model is None or FIBRES in model.accounts_for:
        plain = ", ".join(name for name, each in MODELS.items() if FIBRES not in each.accounts_for)
        raise InputError(f"concrete_term: {s.concrete_term!r} is not one of {plain}")
    s.also_counted |= model.accounts_for
    model.check_scope(s)
    return model.equation(s)


@shear_model(FIBRES, verified=False)
def swamy_1993(s: SectionalBeam) -> Parts:
    """Add the fibre term of Swamy, Jones and Chiam (1993) to the model `concrete_term`."""
    return _chosen_concrete(s)._replace(fibres=0.37 * s.tau * s.F0 * s.bw * s.d)


@shear_model(FIBRES, verified=False)
def casanova_1997(s: SectionalBeam) -> Parts:
    """Add the fibre term of Casanova, Rossi and Schaller (1997) to the model `concrete_term`."""
    parts, widest = _chosen_concrete(s), 0.9 * s.d * s.eps_s
    law = [point for point in s.tension_law if point[0] < widest]
    mean = area_under([*law, (widest, interpolate(s.tension_law, widest))]) / widest
    s.keep(wm=widest, sigma_mean=mean)
    return parts._replace(fibres=0.9 * s.bw * s.d * mean)
