"""The default recipe for concrete: one rule for each value, the same for every beam.

Units are N, mm and MPa. "Model Code" is the fib Model Code 2010.
"""

import math

from fesfrc.model.base import Pair

GRAVITY = 9.81e-9  # N/mm3 for 1 kg/m3
AGGREGATE = 16.0
ALPHA0 = 0.4
ORIENTATION_FACTOR = 0.8
ELEMENTS_OVER_HEIGHT = 12
_RESIDUAL_FITS = ((10.5, 0.80), (9.2, 0.75), (8.0, 0.70), (7.0, 0.65))


def elastic_modulus(fc: float) -> float:
    """Model Code, eq. 5.1-21."""
    return 21_500 * (fc / 10) ** (1 / 3)


def mean_tensile_strength(fck: float) -> float:
    """Model Code, eq. 5.1-3."""
    return 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def characteristic_strength(fc: float) -> float:
    """Model Code, eq. 5.1-1, but at least half of fc."""
    return max(fc - 8, fc / 2)


def tensile_strength(fc: float) -> float:
    return mean_tensile_strength(characteristic_strength(fc))


def fracture_energy(fc: float) -> float:
    """Model Code, eq. 5.1-9, in N/mm."""
    return 0.073 * fc**0.18


def crushing_energy(fc: float) -> float:
    """Nakamura and Higai (2001), in N/mm."""
    return 8.8 * math.sqrt(fc)


def peak_strain(fc: float, modulus: float) -> float:
    """EN 1992-1-1, table 3.1, but far enough beyond fc/E to leave room for hardening."""
    return max(min(0.0007 * fc**0.31, 0.0028), 1.25 * fc / modulus)


def rough_residual_strengths(fibre_index: float) -> list[float]:
    """fR1 to fR4 from Vf lf/df (Moraes-Neto 2013, as given by Barros and Foster 2018)."""
    return [factor * fibre_index**exponent for factor, exponent in _RESIDUAL_FITS]


def matrix_width(fc: float, ft: float) -> float:
    """The width at which the fibres alone are taken to bridge a crack."""
    return min(fracture_energy(fc) / ft, 0.09)


def fibre_law(fc: float, ft: float, fR1: float, fR3: float) -> list[Pair]:
    """The softening law of a prism with these residual strengths."""
    early = 0.37 * fR1
    late = max(0.5 * fR3 - 0.2 * fR1, 0.0)
    matrix_spent = min(2 * fracture_energy(fc) / ft, 0.25)
    return [(0.0, ft), (matrix_spent, min(early, ft)), (0.5, early), (2.5, late), (8.0, 0.0)]
