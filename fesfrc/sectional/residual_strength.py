"""These shear models of fibre concrete use residual strengths. Units are N, mm and MPa."""

import math
from math import cbrt, sqrt

from fesfrc.model.recipe import characteristic_strength, mean_tensile_strength
from fesfrc.sectional.catalogue import Parts, from_stresses, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, FIBRES, FLANGES
from fesfrc.sectional.plain import minelli_tensile_strength
from fesfrc.sectional.relations import (
    axial_term,
    capped_rho,
    crack_roughness,
    eurocode_stress,
    flange_factor,
    residual_stress,
    size_factor,
    stirrup_force,
    web_crushing,
)
from fesfrc.sectional.symbols import SectionalBeam


def _eurocode_with_fibres(s: SectionalBeam, fibre_gain: float) -> Parts:
    """The fibres' part is what they add to the same beam without them."""
    plain = eurocode_stress(s)
    return from_stresses(s, plain, eurocode_stress(s, fibre_gain) - plain)


@shear_model(FIBRES, *ANY_STIRRUPS, *AXIAL, verified=False, design=True)
def mc2010_een(s: SectionalBeam) -> Parts:
    """Follow fib Model Code 2010, eq. 7.7-5. Our choice of strut angle is 45 degrees."""
    residual = s.fFtu if s.has("fFtu") else residual_stress(s)
    fct = s.tensile_strength(mean_tensile_strength(characteristic_strength(s.fc)), "from fc")
    s.keep(fFtu=residual, fct=fct)
    parts = _eurocode_with_fibres(s, 1 + 7.5 * residual / fct)
    return parts._replace(stirrups=stirrup_force(s), limit=web_crushing(s, 45))


@shear_model(FIBRES, *AXIAL, verified=True, design=True)
def minelli_2005_frc(s: SectionalBeam) -> Parts:
    """Follow Minelli (2005)."""
    slenderness = s.a / s.d if s.has("a") else s.estimate("a/d", 2.5, "the author's default")
    s.expect("a/d", slenderness, low=2.5)
    return _eurocode_with_fibres(s, 1 + slenderness * s.feq / minelli_tensile_strength(s))


@shear_model(FIBRES, *AXIAL, verified=True, design=True)
def minelli_plizzari_2006(s: SectionalBeam) -> Parts:
    """Follow Minelli and Plizzari (2006)."""
    if s.has("a"):
        s.expect("a/d", s.a / s.d, low=2.5)
    return _eurocode_with_fibres(s, 1 + 2.5 * s.feq / minelli_tensile_strength(s))


def _rilem_concrete(s: SectionalBeam) -> float:
    s.keep(k=size_factor(s), kf=flange_factor(s))
    return size_factor(s) * cbrt(100 * capped_rho(s) * s.fc)


def _rilem_2000_fibres(s: SectionalBeam) -> float:
    return flange_factor(s) * max(1.0, (1600 - s.d) / 1000) * s.feq3


@shear_model(FIBRES, *ANY_STIRRUPS, *AXIAL, FLANGES, verified=True, design=True)
def rilem_2003(s: SectionalBeam) -> Parts:
    """Follow RILEM TC 162-TDF (2003)."""
    factor = 0.18 / s.gamma_c
    fibres = 0.7 * flange_factor(s) * size_factor(s) * factor * s.fR4
    return from_stresses(s, factor * _rilem_concrete(s) + axial_term(s), fibres, stirrup_force(s))


@shear_model(FIBRES, *ANY_STIRRUPS, FLANGES, verified=False, design=True)
def rilem_2000(s: SectionalBeam) -> Parts:
    """Follow RILEM TC 162-TDF (2000), after Vandewalle and Dupont, with its factors built in."""
    s.notes.append("this is a design value: its partial factors are built in")
    concrete, fibres = 0.12 * _rilem_concrete(s), 0.12 * _rilem_2000_fibres(s)
    return from_stresses(s, concrete, fibres, stirrup_force(s))


@shear_model(FIBRES, *ANY_STIRRUPS, FLANGES, verified=False)
def rilem_2000_mean(s: SectionalBeam) -> Parts:
    """Follow RILEM TC 162-TDF (2000), after Vandewalle and Dupont, for mean strengths."""
    concrete = 0.15 * cbrt(3 * s.d / s.a) * _rilem_concrete(s)
    return from_stresses(s, concrete, 0.5 * s.d / s.a * _rilem_2000_fibres(s), stirrup_force(s))


@shear_model(FIBRES, *AXIAL, verified=True)
def soetens_2015(s: SectionalBeam) -> Parts:
    """Follow Soetens (2015), as in Soltanzadeh et al. (2016). Our choice of crack width is 1.5."""
    fck = characteristic_strength(s.fc)
    ft = mean_tensile_strength(fck)
    residual = max(min(residual_stress(s), ft * (1 - 2 * s.sigma_cp / s.fc)), 0.0)
    s.keep(f=residual)
    concrete = 0.388 * sqrt(1 + s.sigma_cp / (0.7 * ft)) * size_factor(s) * sqrt(s.fc)
    concrete *= cbrt(3 * s.d / s.a * s.rho)
    return Parts(concrete * s.bw * s.z, residual * (1 + 4 * s.sigma_cp / fck) * s.bw * s.z)


@shear_model(FIBRES, verified=False, design=True)
def ec2_2023_annex_l(s: SectionalBeam) -> Parts:
    """Follow EN 1992-1-1:2023, Annex L, without stirrups."""
    s.warnings.append("provisional: it follows transcriptions of the final draft, not the standard")
    if s.Asw_s:
        s.warnings.append(
            "it cannot count stirrups, as the transcriptions disagree on that rule; ec2_2023 "
            "counts them, without the fibres"
        )
    roughness = crack_roughness(s)
    main = 0.66 * cbrt(100 * s.rho * s.fc * roughness / s.d)
    least = 11 * math.sqrt(s.fc * s.gamma_s / s.fy * roughness / s.d)
    residual = s.fFtu if s.has("fFtu") else s.fR3 / 3
    eta = min(1.0, max(0.4, 1.2 - 0.5 * residual))
    # For design the size factor grows with the area in tension, taken as the whole web.
    size = s.get("kappa_G", 1.0 if s.gamma_SF == 1 else min(1.5, 1 + 0.5e-6 * s.bw * s.z))
    s.keep(ddg=roughness, tau_c=max(main, least) / s.gamma_V, eta=eta, kappa_G=size)
    fibres = s.kappa_O * size * residual / s.gamma_SF
    return Parts(eta * max(main, least) / s.gamma_V * s.bw * s.z, fibres * s.bw * s.z)
