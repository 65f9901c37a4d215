"""Applies Eurocode 2 of 2004 with stirrups, and of 2023. Units are N, mm, MPa and degrees."""

import math
from math import cbrt, sqrt

from fesfrc.errors import InputError
from fesfrc.sectional.actions import axial_tension, external_tension, moment_arm
from fesfrc.sectional.catalogue import Parts, is_for, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, FRP, STIRRUPS
from fesfrc.sectional.relations import cot, crack_roughness, stirrup_force, stirrup_stress
from fesfrc.sectional.roots import smooth_root
from fesfrc.sectional.stress_block import compression_above
from fesfrc.sectional.symbols import SectionalBeam

_FLATTEST = 2.5


def _check_scope(s: SectionalBeam) -> None:
    s.expect("fc", s.fc, high=90 if s.design else 98)


def _crushing(s: SectionalBeam, strength: float, flatness: float) -> float:
    return strength * s.bw * s.z * (flatness + cot(s.alpha)) / (1 + flatness**2)


def _truss(s: SectionalBeam, strength: float, flattest: float) -> tuple[Parts, float]:
    """Return the truss with struts of this strength at its best cot(theta), and that cotangent."""
    balanced = sqrt(max(0.0, strength / stirrup_stress(s) - 1))
    flatness = s.get("cot_theta", max(1.0, min(balanced, flattest)))
    return Parts(0.0, 0.0, stirrup_force(s, flatness), _crushing(s, strength, flatness)), flatness


def _keep_truss(s: SectionalBeam, parts: Parts, flatness: float, flattest: float) -> None:
    s.expect("cot_theta", flatness, 1, flattest)
    s.keep(cot_theta=flatness, theta=math.degrees(math.atan2(1, flatness)), V_max=parts.limit)


def _chord_factor(share: float) -> float:
    """Return alpha_cw of EN 1992-1-1:2004, eq. 6.11N, for sigma_cp/fcd."""
    if share >= 1:
        raise InputError("has no strength left for shear: sigma_cp reaches fc/gamma_c")
    return min(1 + max(share, 0.0), 1.25, 2.5 * (1 - share))


@shear_model(*ANY_STIRRUPS, *AXIAL, needs=(STIRRUPS,), refuses=(FRP,), verified=False, design=True)
def ec2_2004_stirrups(s: SectionalBeam) -> Parts:
    """Follow EN 1992-1-1:2004, 6.2.3, at the best strut angle. Given `av` under 2 d, eq. 6.19."""
    if not s.given("Asw_s"):
        raise InputError(is_for(STIRRUPS))
    _check_scope(s)
    fcd, compression = s.fc / s.gamma_c, s.sigma_cp
    if compression < 0:
        s.warnings.append("it has no rule for axial tension, which it ignores")
    alpha_cw, nu = _chord_factor(compression / fcd), 0.6 * (1 - s.fc / 250)
    s.keep(alpha_cw=alpha_cw, nu=nu)
    strength = alpha_cw * nu * fcd
    if s.has("av") and s.av < 2 * s.d:
        share = max(s.av, 0.5 * s.d) / (2 * s.d)
        crossed = 0.75 * s.av * s.bw * stirrup_stress(s)
        parts, flatness = Parts(0.0, 0.0, crossed / share, _crushing(s, strength, 1.0)), 1.0
    else:
        parts, flatness = _truss(s, strength, s.get("cot_max", _FLATTEST))
    _keep_truss(s, parts, flatness, _FLATTEST)
    return parts


def _concrete_2023(s: SectionalBeam, tension: float) -> float:
    """Follow EN 1992-1-1:2023, eq. 8.20 and 8.27 to 8.31. N."""
    roughness, area = crack_roughness(s), s.bw * s.z
    fyd = s.estimate("fy", 500.0, "a common grade") / s.gamma_s
    least = 11 / s.gamma_V * sqrt(s.fc / fyd * roughness / s.d)
    a_cs = max(moment_arm(s), s.d)
    a_v = min(s.d, sqrt(a_cs * s.d / 4))

    def resistance(k_vp: float) -> float:
        main = 0.66 / s.gamma_V * cbrt(100 * s.rho * s.fc * roughness / (k_vp * a_v))
        return max(main, least) * area

    def axial_factor(shear: float) -> float:
        return max(0.1, 1 + tension / shear * s.d / (3 * a_cs))

    k_vp = 1.0
    if tension:
        bounds = 0.5 * least * area, 2 * resistance(0.1)
        k_vp = axial_factor(smooth_root(lambda V: resistance(axial_factor(V)) - V, *bounds))
    s.keep(ddg=roughness, a_v=a_v, k_vp=k_vp, tau_min=least, V_c=resistance(k_vp))
    return resistance(k_vp)


def _has_shallow_chord(s: SectionalBeam) -> bool:
    """Tell whether the compression zone is under 0.25 d deep when the section fails in bending."""
    pull = s.As * s.estimate("fy", 500.0, "a common grade") / s.gamma_s
    return compression_above(s, 0.25 * s.d) > pull - external_tension(s)


def _truss_2023(s: SectionalBeam, tension: float) -> tuple[Parts, float, float]:
    """Apply EN 1992-1-1:2023, eq. 8.41 to 8.44. Return also cot(theta), and the code's limit on it.

    A `cot_max` under 2.5 lowers the limit for tension in proportion, as class A steel does.
    """
    strength = 0.5 * min(1.0, cbrt(40 / s.fc)) * s.k_tc * s.fc / s.gamma_c
    if tension <= 0:
        flattest = 3.0 if s.sigma_cp >= 3 and _has_shallow_chord(s) else _FLATTEST
        return *_truss(s, strength, s.get("cot_max", flattest)), flattest
    flattest = start = min(s.get("cot_max", _FLATTEST), _FLATTEST)
    # Tension may allow several angles. Stepping down from the flattest finds the best one.
    for _ in range(200):
        shear = _truss(s, strength, flattest)[0].total
        before, flattest = flattest, max(1.0, start * (1 - 0.1 / _FLATTEST * tension / shear))
        if before - flattest < 1e-9:
            break
    return *_truss(s, strength, flattest), flattest


@shear_model(STIRRUPS, *AXIAL, refuses=(FRP,), verified=False, design=True)
def ec2_2023(s: SectionalBeam) -> Parts:
    """Follow EN 1992-1-1:2023, 8.2: concrete alone or stirrups alone, whichever carries more."""
    _check_scope(s)
    s.warnings.append("provisional: it follows transcriptions of the final draft, not the standard")
    tension = axial_tension(s)
    concrete = Parts(_concrete_2023(s, tension))
    if not s.Asw_s:
        return concrete
    if s.alpha != 90:
        raise InputError("is built in for vertical stirrups only")
    truss, flatness, flattest = _truss_2023(s, tension)
    _keep_truss(s, truss, flatness, flattest)
    s.keep(V_s=truss.stirrups)
    if truss.total < concrete.total:
        s.notes.append("the concrete alone carries more than the stirrups")
        return concrete
    return truss
