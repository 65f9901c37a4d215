"""Minelli (2005) collected these shear models of plain concrete. Units are N, mm and MPa."""

import math
from math import cbrt, sqrt

from fesfrc.sectional.catalogue import Parts, from_stresses, shear_model
from fesfrc.sectional.features import ANY_STIRRUPS, AXIAL, AXIAL_FORCE, STIRRUPS
from fesfrc.sectional.relations import eurocode_stress, stirrup_force
from fesfrc.sectional.symbols import SectionalBeam


@shear_model(*AXIAL, verified=True, design=True)
def ec2_2004(s: SectionalBeam) -> Parts:
    """Follow EN 1992-1-1:2004, 6.2.2. Given `av`, a load near the support counts for less."""
    share = min(max(s.get("av", math.inf), 0.5 * s.d) / (2 * s.d), 1.0)
    limit = 0.3 * (1 - s.fc / 250) * s.fc / s.gamma_c * s.bw * s.d
    s.expect("fc", s.fc, high=98)
    return from_stresses(s, eurocode_stress(s) / share)._replace(limit=limit)


@shear_model(*ANY_STIRRUPS, needs=(STIRRUPS,), verified=True, design=True)
def stirrups(s: SectionalBeam) -> Parts:
    """Count the stirrups alone, by fib Model Code 2010, eq. 7.3-25."""
    s.given("Asw_s")
    return Parts(0.0, 0.0, stirrup_force(s, s.get("cot_theta", 1.0)))


@shear_model(*AXIAL, verified=True, design=True)
def env_1992(s: SectionalBeam) -> Parts:
    """Follow ENV 1992-1-1, the pre-standard."""
    basic = (0.25 * s.fctk if s.has("fctk") else 0.0525 * s.fc ** (2 / 3)) / s.gamma_c
    size = max(1.0, 1.6 - s.d / 1000)
    return from_stresses(s, basic * size * (1.2 + 40 * min(s.rho, 0.02)) + 0.15 * s.sigma_cp)


def _aci_root(s: SectionalBeam) -> float:
    """Limit sqrt(fc) as ACI 318-02, 11.1.2 does. MPa."""
    return min(sqrt(s.fc), 8.3)


@shear_model(*AXIAL, verified=True)
def aci318_02_simple(s: SectionalBeam) -> Parts:
    """Follow ACI 318-02, the simple equation."""
    axial = 1 + s.sigma_cp / 14 if s.sigma_cp >= 0 else max(0.0, 1 + 0.3 * s.sigma_cp)
    return from_stresses(s, _aci_root(s) / 6 * axial)


@shear_model(*AXIAL, verified=True)
def aci318_02_detailed(s: SectionalBeam) -> Parts:
    """Follow ACI 318-02, the detailed equation, in its metric `form` or converted from psi."""
    root = _aci_root(s)
    base, slope, cap = (root / 7, 120 * s.rho / 7, 0.3 * root)
    if s.form == "converted":
        base, slope, cap = 0.158 * root, 17.2 * s.rho, 0.29 * root
    if s.sigma_cp < 0:
        s.notes.append("under axial tension it is the simple equation, as the code has no other")
        return aci318_02_simple(s)
    if not s.sigma_cp:
        return from_stresses(s, min(base + slope * min(s.m if s.has("m") else s.d / s.a, 1), cap))
    # The reduced moment depends on the shear itself, which makes a quadratic of the equation.
    arm = s.d / s.m if s.has("m") else s.a
    relief = (s.P - s.N) * (4 * s.height() - s.d) / 8 / (s.bw * s.d)
    linear = relief + base * arm + slope * s.d
    stress = (linear + sqrt(linear**2 - 4 * arm * base * relief)) / (2 * arm)
    return from_stresses(s, min(stress, 0.3 * root * sqrt(1 + 0.3 * s.sigma_cp)))


def _yield_moment(s: SectionalBeam) -> float:
    return s.bw * s.d**2 * s.rho * s.fy * (1 - s.rho * s.fy / (1.7 * s.fc))


@shear_model(failure="both", verified=True)
def kani_1964(s: SectionalBeam) -> Parts:
    """Follow Kani (1964): the arch, and with `tooth_ratio` the concrete teeth too."""
    moment = _yield_moment(s)
    arch = moment * s.d / (0.9 * s.a**2)
    s.keep(M_fl=moment, V_arch=arch)
    if not s.has("tooth_ratio"):
        s.expect("a/d", s.a / s.d, high=2.5)
        return Parts(arch, limit=moment / s.a)
    tooth = 0.15 * s.fct * s.tooth_ratio * s.bw * s.d
    s.keep(V_tooth=tooth, ad_flexure=6 * s.rho * s.fy / (s.fct * s.tooth_ratio))
    return Parts(max(arch, tooth), limit=moment / s.a)


@shear_model(AXIAL_FORCE, verified=True)
def reineck_1991(s: SectionalBeam) -> Parts:
    """Follow Reineck (1991): friction and dowel action on the concrete teeth."""
    s.expect("a/d", s.a / s.d, low=2.5)
    strength = 0.95 * s.fc
    ft = 0.246 * strength ** (2 / 3)
    crack_term = 0.16 * ft * s.d / (0.9 * s.Es * s.rho)
    dowel = 6 * (s.bw - s.n_bars * s.db) * s.db * ft / cbrt(strength)
    axial = crack_term * s.zc / s.d * s.N if s.N else 0.0
    s.keep(V_dowel=dowel)
    return Parts((0.4 * s.bw * s.d * ft - axial + dowel) / (1 + crack_term * (s.a / s.d - 1)))


@shear_model(verified=True)
def bazant_kim_1984(s: SectionalBeam) -> Parts:
    """Follow Bazant and Kim (1984), with their size effect law."""
    small = 0.83 * cbrt(s.rho) * sqrt(s.fc) + 206.9 * s.rho ** (5 / 6) * (s.a / s.d) ** -2.5
    return from_stresses(s, small / sqrt(1 + s.d / (25 * s.dg)))


@shear_model(failure="both", verified=True)
def russo_1991(s: SectionalBeam) -> Parts:
    """Follow Russo, Zingone and Puleri (1991): Bazant and Kim's shear against flexure."""
    shear, moment = bazant_kim_1984(s).total, _yield_moment(s)
    s.keep(M_fl=moment, ratio=shear * s.a / moment, ad_c=10.69 * (s.rho / s.fc) ** 0.2)
    return Parts(shear, limit=moment / s.a)


@shear_model(verified=True)
def kim_kim_white_1999(s: SectionalBeam) -> Parts:
    """Follow Kim, Kim and White (1999)."""
    s.expect("a/d", s.a / s.d, 0.98, 9.74)
    s.expect("fc", s.fc, 6.1, 109)
    s.expect("rho", s.rho, 0.001, 0.066)
    short = s.d / s.a
    exponent = min(1.0, short**0.6 * s.rho**-0.1)
    strength = sqrt(s.fc) + 1020 * s.rho**0.9 * short**0.6
    return from_stresses(s, 0.2 * (1 - sqrt(s.rho)) * short**exponent * strength)


def zararis_size_factor(s: SectionalBeam) -> float:
    return max(0.65, 1.2 - 0.2 * s.a / 1000)


@shear_model(verified=True)
def zararis_papadakis_2001(s: SectionalBeam) -> Parts:
    """Follow Zararis and Papadakis (2001): splitting of the compression zone."""
    s.expect("a/d", s.a / s.d, low=2.5)
    q = 600 * s.rho / s.fc
    zone_depth = (sqrt(q**2 + 4 * q) - q) / 2
    s.keep(cd=zone_depth)
    fct = s.estimate("fct", 0.3 * s.fc ** (2 / 3), "0.3 fc^(2/3)")
    return from_stresses(s, zararis_size_factor(s) * zone_depth * fct)


@shear_model(verified=True)
def aci_asce_426_1973(s: SectionalBeam) -> Parts:
    """Follow ACI-ASCE Committee 426 (1973), converted from psi."""
    return from_stresses(s, 0.08303 * min(2.0, 0.8 + 100 * s.rho) * sqrt(s.fc))


@shear_model(verified=True)
def zsutty_1968(s: SectionalBeam) -> Parts:
    """Follow Zsutty (1968), converted from psi."""
    return from_stresses(s, 2.137 * max(1.0, 2.5 * s.d / s.a) * cbrt(s.fc * s.rho * s.d / s.a))


@shear_model(verified=True)
def okamura_higai_1981(s: SectionalBeam) -> Parts:
    """Follow Okamura and Higai (1981)."""
    return from_stresses(s, 5.205 * cbrt(s.fc * s.rho) * s.d**-0.25 * (0.75 + 1.4 * s.d / s.a))


@shear_model(verified=True)
def jsce_1986(s: SectionalBeam) -> Parts:
    """Follow the Japan Society of Civil Engineers (1986)."""
    return from_stresses(s, 4.971 * cbrt(s.fc * s.rho) * s.d**-0.25)


@shear_model(verified=True)
def ceb_fip_1990(s: SectionalBeam) -> Parts:
    """Follow CEB-FIP Model Code 1990."""
    return from_stresses(s, 1.002 * cbrt(s.fc * s.rho * s.d / s.a) * (1 + sqrt(203.2 / s.d)))


@shear_model(verified=False)
def collins_kuchma_1999(s: SectionalBeam) -> Parts:
    """Follow Collins and Kuchma (1999). Without `sz`, our choice of crack spacing is 0.9 d."""
    spacing = s.get("sz", 0.9 * s.d)
    return from_stresses(s, 242.5 * sqrt(s.fc) / (1270 + 35.05 * spacing / (s.dg + 16)))


@shear_model(verified=True)
def rebeiz_1999(s: SectionalBeam) -> Parts:
    """Follow Rebeiz (1999), converted from psi."""
    s.expect("a/d", s.a / s.d, low=1)
    arch = 120 - 36 * min(s.a / s.d, 2.5)
    return from_stresses(s, 0.393 + 0.08303 * sqrt(s.fc * s.rho * s.d / s.a) * arch)


@shear_model(verified=True)
def khuntia_stojadinovic_2001(s: SectionalBeam) -> Parts:
    """Follow Khuntia and Stojadinovic (2001), converted from psi."""
    shear_moment = s.m if s.has("m") else s.d / s.a
    return from_stresses(s, 0.4847 * (100 * s.rho) ** 0.37 * shear_moment**0.13 * s.fc**0.18)


def minelli_tensile_strength(s: SectionalBeam) -> float:
    fct = 0.302 * max(s.fc - 4, 0) ** (2 / 3) if s.fc <= 50 else 2.12 * math.log(1 + s.fc / 10)
    return s.tensile_strength(fct, "from fc (Minelli 2005)")


@shear_model(verified=True)
def minelli_2005_plain(s: SectionalBeam) -> Parts:
    """Follow Minelli (2005), section 6.3. He gives no law for chi: tests have 0.35 to 1.58."""
    if s.has("a"):
        s.expect("a/d", s.a / s.d, low=2.5)
    return from_stresses(s, minelli_tensile_strength(s) / (1.5 * 3.15 * s.chi))
