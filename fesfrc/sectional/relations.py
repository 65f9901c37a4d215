"""Relations that several models share. Units are N, mm, MPa and degrees."""

import math
from collections.abc import Callable

from fesfrc.sectional.symbols import SectionalBeam

# Upper bound of the ratio of test to prediction, and the penalty below it.
DEMERIT_CLASSES = ((0.5, 10), (0.7, 5), (0.85, 2), (1.2, 0), (2.0, 1), (math.inf, 2))


_SECANT_STEPS = range(7, 10)


def cot(degrees: float) -> float:
    return 1 / math.tan(math.radians(degrees))


def bisect(function: Callable[[float], float], low: float, high: float, steps: int = 50) -> float:
    """A place where the function changes sign. It may jump, which rules out faster methods."""
    positive_at_low = function(low) > 0
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) > 0) == positive_at_low else (low, middle)
    return (low + high) / 2


def stepped_root(function: Callable[[float], float], low: float, high: float, steps: int) -> float:
    """The root that `bisect` finds in so many steps, for a function with a few jumps.

    A narrow bracket seldom holds a jump, so secants finish the search. If it does, halving goes on.
    """
    at_low, at_high = function(low), function(high)
    tolerance, smooth = (high - low) / 2**steps, abs(at_high - at_low) / 2**steps
    for step in range(steps):
        guess = (low + high) / 2
        if step in _SECANT_STEPS:
            guess = high - at_high * (high - low) / (at_high - at_low)
        if abs(value := function(guess)) < smooth / 10:
            return guess
        if (value > 0) == (at_low > 0):
            low, at_low = guess, value
        else:
            high, at_high = guess, value
    return bisect(function, low, high, max(math.ceil(math.log2((high - low) / tolerance)), 0))


def smooth_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The same for a function without jumps, in a third of the calls (the Illinois method).

    SciPy has such methods, but takes longer to import than a thousand beams take to solve.
    """
    at_low, at_high, tolerance = function(low), function(high), 1e-9 * abs(high - low)
    for _ in range(100):
        guess = high - at_high * (high - low) / (at_high - at_low)
        if abs(guess - high) <= tolerance:
            break
        at_guess = function(guess)
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    return guess


def size_factor(s: SectionalBeam) -> float:
    """k of EN 1992-1-1:2004, 6.2.2."""
    return min(2.0, 1 + math.sqrt(200 / s.d))


def capped_rho(s: SectionalBeam) -> float:
    return min(s.rho, 0.02) if s.cap_rho else s.rho


def axial_term(s: SectionalBeam) -> float:
    return 0.15 * min(s.sigma_cp, 0.2 * s.fc / s.gamma_c)


def eurocode_stress(s: SectionalBeam, fibre_gain: float = 1.0) -> float:
    """EN 1992-1-1:2004, eq. 6.2, with fc multiplied by `fibre_gain`. MPa."""
    k = size_factor(s)
    s.keep(k=k)
    main = 0.18 / s.gamma_c * k * math.cbrt(100 * capped_rho(s) * fibre_gain * s.fc)
    return max(main, 0.035 * k**1.5 * math.sqrt(s.fc)) + axial_term(s)


def residual_stress(s: SectionalBeam, width: float = 1.5) -> float:
    """fFtu of the linear law, fib Model Code 2010, eq. 5.6-5 and 5.6-6. MPa."""
    serviceability = 0.45 * s.fR1
    return max(0.0, serviceability - width / 2.5 * (serviceability - 0.5 * s.fR3 + 0.2 * s.fR1))


def stirrup_force(s: SectionalBeam, cot_theta: float = 1.0) -> float:
    """fib Model Code 2010, eq. 7.3-25. N."""
    if not s.Asw_s:
        return 0.0
    inclined = (cot_theta + cot(s.alpha)) * math.sin(math.radians(s.alpha))
    return s.Asw_s * s.z * s.fyw / s.gamma_s * inclined


def stirrup_stress(s: SectionalBeam) -> float:
    """The stirrups' yield force across the beam, per area of the web in plan. MPa."""
    return s.Asw_s / s.bw * s.fyw / s.gamma_s * math.sin(math.radians(s.alpha))


def crack_roughness(s: SectionalBeam) -> float:
    """d_dg of EN 1992-1-1:2023, 8.2.1. mm."""
    return min(40.0, 16 + s.dg * min(1.0, (60 / s.fc) ** 2))


def cracked_depth_share(stiffness: float) -> float:
    """The compression zone of an elastic cracked rectangle over d, for rho Es/Ec."""
    return math.sqrt(2 * stiffness + stiffness**2) - stiffness


def web_crushing(s: SectionalBeam, theta: float, strain: float | None = None) -> float:
    """fib Model Code 2010, eq. 7.3-26; with a mid-depth `strain`, level II of it. N."""
    weakening = 0.55
    if strain is not None:
        weakening = min(0.65, 1 / (1.2 + 55 * (strain + (strain + 0.002) * cot(theta) ** 2)))
    strength = weakening * min(1.0, math.cbrt(30 / s.fc)) * s.fc / s.gamma_c
    return strength * s.bw * s.z * (cot(theta) + cot(s.alpha)) / (1 + cot(theta) ** 2)


def flange_factor(s: SectionalBeam, divisor: float = 1.0) -> float:
    """kf of RILEM TC 162-TDF (2003)."""
    if not s.has("bf"):
        return 1.0
    overhang = min((s.bf - s.bw) / s.hf, 3.0, 3 * s.bw / s.hf)
    return min(1.5, 1 + overhang / divisor * (s.hf / s.bw) * (s.hf / s.d))


def demerit_points(ratios: list[float]) -> int:
    """Collins (2001), with the classes of Barros and Foster (2018)."""
    return sum(
        next(penalty for bound, penalty in DEMERIT_CLASSES if ratio < bound) for ratio in ratios
    )
