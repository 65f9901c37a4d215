"""Several models share these relations. Units are N, mm, MPa and degrees."""

import math

from fesfrc.sectional.symbols import SectionalBeam

# Upper bound of the ratio of test to prediction, and the penalty below it.
DEMERIT_CLASSES = ((0.5, 10), (0.7, 5), (0.85, 2), (1.2, 0), (2.0, 1), (math.inf, 2))


def cot(degrees: float) -> float:
    return 1 / math.tan(math.radians(degrees))


def size_factor(s: SectionalBeam) -> float:
    """Return k of EN 1992-1-1:2004, 6.2.2."""
    return min(2.0, 1 + math.sqrt(200 / s.d))


def capped_rho(s: SectionalBeam) -> float:
    return min(s.rho, 0.02) if s.cap_rho else s.rho


def axial_term(s: SectionalBeam) -> float:
    return 0.15 * min(s.sigma_cp, 0.2 * s.fc / s.gamma_c)


def eurocode_stress(s: SectionalBeam, fibre_gain: float = 1.0) -> float:
    """Follow EN 1992-1-1:2004, eq. 6.2, with fc multiplied by `fibre_gain`. MPa."""
    k = size_factor(s)
    s.keep(k=k)
    main = 0.18 / s.gamma_c * k * math.cbrt(100 * capped_rho(s) * fibre_gain * s.fc)
    return max(main, 0.035 * k**1.5 * math.sqrt(s.fc)) + axial_term(s)


def residual_stress(s: SectionalBeam, width: float = 1.5) -> float:
    """Return fFtu of the linear law, fib Model Code 2010, eq. 5.6-5 and 5.6-6. MPa."""
    serviceability = 0.45 * s.fR1
    return max(0.0, serviceability - width / 2.5 * (serviceability - 0.5 * s.fR3 + 0.2 * s.fR1))


def stirrup_force(s: SectionalBeam, cot_theta: float = 1.0) -> float:
    """Follow fib Model Code 2010, eq. 7.3-25. N."""
    if not s.Asw_s:
        return 0.0
    inclined = (cot_theta + cot(s.alpha)) * math.sin(math.radians(s.alpha))
    return s.Asw_s * s.z * s.fyw / s.gamma_s * inclined


def stirrup_stress(s: SectionalBeam) -> float:
    """Return the stirrups' yield force across the beam, per area of the web in plan. MPa."""
    return s.Asw_s / s.bw * s.fyw / s.gamma_s * math.sin(math.radians(s.alpha))


def crack_roughness(s: SectionalBeam) -> float:
    """Return d_dg of EN 1992-1-1:2023, 8.2.1. mm."""
    return min(40.0, 16 + s.dg * min(1.0, (60 / s.fc) ** 2))


def cracked_depth_share(stiffness: float) -> float:
    """Return the compression zone of an elastic cracked rectangle over d, for rho Es/Ec."""
    return math.sqrt(2 * stiffness + stiffness**2) - stiffness


def web_crushing(s: SectionalBeam, theta: float, strain: float | None = None) -> float:
    """Follow fib Model Code 2010, eq. 7.3-26; with a mid-depth `strain`, level II of it. N."""
    weakening = 0.55
    if strain is not None:
        weakening = min(0.65, 1 / (1.2 + 55 * (strain + (strain + 0.002) * cot(theta) ** 2)))
    strength = weakening * min(1.0, math.cbrt(30 / s.fc)) * s.fc / s.gamma_c
    return strength * s.bw * s.z * (cot(theta) + cot(s.alpha)) / (1 + cot(theta) ** 2)


def flange_factor(s: SectionalBeam, divisor: float = 1.0) -> float:
    """Return kf of RILEM TC 162-TDF (2003)."""
    if not s.has("bf"):
        return 1.0
    overhang = min((s.bf - s.bw) / s.hf, 3.0, 3 * s.bw / s.hf)
    return min(1.5, 1 + overhang / divisor * (s.hf / s.bw) * (s.hf / s.d))


def demerit_points(ratios: list[float]) -> int:
    """Follow Collins (2001), with the classes of Barros and Foster (2018)."""
    return sum(
        next(penalty for bound, penalty in DEMERIT_CLASSES if ratio < bound) for ratio in ratios
    )
