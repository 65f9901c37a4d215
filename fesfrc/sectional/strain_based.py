"""In these shear models the mid-depth strain and the resistance depend on each other.

Units are N, mm, MPa and degrees.
"""

import math
from collections.abc import Callable
from functools import cache
from math import pi, sqrt

from fesfrc.model.curves.polyline import interpolate
from fesfrc.sectional.actions import moment_arm
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, FIBRES, LIGHTWEIGHT, STIRRUPS
from fesfrc.sectional.plain import zararis_size_factor
from fesfrc.sectional.relations import cot, stirrup_force, web_crushing
from fesfrc.sectional.roots import smooth_root, stepped_root
from fesfrc.sectional.symbols import MissingInput, SectionalBeam

_LARGEST_STRAIN = 0.003
_BISECTIONS = 20
# Crack opening per mouth opening, and the factor from prism to member (Amin et al. 2015).
_PRISMS = {"en14651": (5 / 12, 0.6), "astm": (1 / 3, 0.7), "uni": (43 / 84, 0.6)}

Resistance = Callable[[float], tuple[Parts, float]]  # strain -> parts and crack angle


def consistent(
    s: SectionalBeam,
    resistance: Resistance,
    chord_force: Callable[[float, float], float],
    jumps: bool = False,
) -> Parts:
    """Return the resistance at the strain that this resistance itself causes."""

    @cache
    def misfit(strain: float) -> float:
        parts, theta = resistance(strain)
        return chord_force(parts.total, theta) / (2 * s.EA) - strain

    if misfit(0.0) <= 0:
        strain = 0.0
    elif misfit(_LARGEST_STRAIN) >= 0:
        strain = _LARGEST_STRAIN
    elif jumps:
        strain = stepped_root(misfit, 0.0, _LARGEST_STRAIN, _BISECTIONS)
    else:
        strain = smooth_root(misfit, 0.0, _LARGEST_STRAIN)
    parts, theta = resistance(strain)
    s.keep(eps_x=strain, theta=theta)
    return parts


def model_code_balance(s: SectionalBeam, resistance: Resistance, jumps: bool = False) -> Parts:
    """Follow fib Model Code 2010, eq. 7.3-16, in the form of Barros and Foster (2018)."""
    arm, axial = moment_arm(s), (s.N - s.P) * (0.5 - s.de / s.z)
    return consistent(
        s, resistance, lambda V, theta: V * (arm / s.z + cot(theta) / 2) + axial, jumps
    )


def size_term(s: SectionalBeam) -> float:
    """Return (1000 + z k_dg)/1300. Cracks pass through strong or light aggregate."""
    aggregate = 2.0 if s.fc > 70 or s.lightweight else max(0.75, 32 / (16 + s.dg))
    return (1000 + s.z * aggregate) / 1300


def has_least_stirrups(s: SectionalBeam) -> bool:
    """Tell whether the stirrups reach the minimum of fib Model Code 2010."""
    return bool(s.Asw_s) and s.Asw_s / s.bw >= 0.08 * sqrt(s.fc) / s.fyw


def model_code_concrete(s: SectionalBeam, strain: float) -> float:
    """Follow fib Model Code 2010, eq. 7.3-17 and 7.3-21. N."""
    k_v = 0.4 / (1 + 1500 * strain)
    if not has_least_stirrups(s):
        k_v /= size_term(s)
    s.keep(k_v=k_v)
    return k_v * min(8.0, sqrt(s.fc)) * s.z * s.bw / s.gamma_F


def _bridging_stress(s: SectionalBeam, width: float) -> float:
    if s.has("tension_law"):
        return interpolate(s.tension_law, width)
    opening, to_member = _PRISMS[s.prism]
    stress = 0.4 * s.fR2 + 1.2 * (s.fR4 - s.fR2) * (opening * width - 0.25)
    return max(0.0, to_member * min(stress, 0.21 * s.fc ** (2 / 3)))


@shear_model(FIBRES, *ANY_STIRRUPS, *AXIAL, LIGHTWEIGHT, needs=(), verified=False, design=True)
def mc2010_mcft(s: SectionalBeam) -> Parts:
    """Follow fib Model Code 2010, the compression-field form of Foster (2010)."""

    def resistance(strain: float) -> tuple[Parts, float]:
        theta, width = min(45.0, 29 + 7000 * strain), max(0.125, 0.2 + 1000 * strain)
        bridging = _bridging_stress(s, width)
        s.keep(w=width, fw=bridging)
        fibres = 0.8 * bridging * cot(theta) * s.z * s.bw / s.gamma_F
        stirrups, limit = stirrup_force(s, cot(theta)), web_crushing(s, theta, strain)
        return Parts(model_code_concrete(s, strain), fibres, stirrups, limit), theta

    # A tension law of the user's may rise and drop in steps.
    return model_code_balance(s, resistance, jumps=s.has("tension_law"))


def _csa_shear_depth(s: SectionalBeam) -> float:
    """Return dv of CSA A23.3-04."""
    if s.has("h"):
        return max(0.9 * s.d, 0.72 * s.h)
    return s.estimate("dv", 0.9 * s.d, "0.9 d; give h, as the code takes at least 0.72 h")


def _csa_crack_spacing(s: SectionalBeam) -> float:
    """Return sze of CSA A23.3-04, which is at least 0.85 sz. mm."""
    aggregate = s.dg * min(1.0, max(0.0, (70 - s.fc) / 10))
    return min(s.get("sz", math.inf), _csa_shear_depth(s)) * max(35 / (15 + aggregate), 0.85)


def _csa_parts(s: SectionalBeam, beta: float, theta: float) -> Parts:
    depth = _csa_shear_depth(s)
    s.keep(beta=beta, dv=depth)
    stirrups = s.Asw_s and s.phi_s * s.Asw_s * s.fyw * depth * cot(theta)
    concrete = s.phi_c * beta * min(8.0, sqrt(s.fc)) * s.bw * depth
    return Parts(concrete, 0.0, stirrups, 0.25 * s.phi_c * s.fc * s.bw * depth)


def _csa_general(s: SectionalBeam, fibres_at_45: float) -> Parts:
    spacing = 300.0 if s.minimum_stirrups else _csa_crack_spacing(s)
    depth = _csa_shear_depth(s)

    def resistance(strain: float) -> tuple[Parts, float]:
        theta = 29 + 7000 * strain
        parts = _csa_parts(s, 0.4 / (1 + 1500 * strain) * 1300 / (1000 + spacing), theta)
        return parts._replace(fibres=fibres_at_45 * cot(theta)), theta

    per_shear = max(moment_arm(s) if s.has("m") else s.a - depth, depth) / depth + 1
    return consistent(s, resistance, lambda V, _: V * per_shear + 0.5 * s.N - s.P)


@shear_model(STIRRUPS, *AXIAL, verified=True, design=True)
def csa_2004(s: SectionalBeam) -> Parts:
    """Follow CSA A23.3-04, the general method, with straight tendons."""
    return _csa_general(s, 0.0)


@shear_model(STIRRUPS, verified=False)
def csa_2004_simplified(s: SectionalBeam) -> Parts:
    """Follow CSA A23.3-04, the simplified method."""
    s.expect("fc", s.fc, high=60)
    if s.has("fy"):
        s.expect("fy", s.fy, high=400)
    if s.minimum_stirrups:
        return _csa_parts(s, 0.18, 35)
    spacing = _csa_shear_depth(s) if s.dg >= 20 else _csa_crack_spacing(s)
    return _csa_parts(s, 230 / (1000 + spacing), 35)


def _pull_out_force(s: SectionalBeam) -> float:
    bond = 1.11 * (0.33 * sqrt(s.fc)) ** 1.354
    if s.shape == "crimped":
        return 2.84 * bond * pi * s.df * s.lf / 2
    if s.shape != "hooked":
        raise MissingInput("hooked or crimped fibres")
    hook = 3.05 * sqrt(2) * s.f_fy * pi * (s.df / 2) ** 2 / 6  # Alwan et al. (1999)
    return bond * pi * s.df * s.l_straight / 2 + hook


@shear_model(FIBRES, STIRRUPS, *AXIAL, verified=False)
def cohen_potapenko(s: SectionalBeam) -> Parts:
    """Follow Cohen and Potapenko, after Cohen (2012) and Aoude (2008).

    They credit their size factor to Zararis and Papadakis but print it with a/d for a in metres.
    """
    s.expect("a/d", s.a / s.d, low=2.3)
    size = max(0.65, 1.2 - 0.2 * s.a / s.d) if s.printed_psi else zararis_size_factor(s)
    per_area, force = s.Vf / (pi * s.df**2 / 4) * 0.375 * 0.5, _pull_out_force(s)
    s.keep(psi=size, Fp=force)
    stress = size * 1.72 * s.d / s.a * per_area * 0.8 * force
    return _csa_general(s, stress * s.bw * _csa_shear_depth(s))
