"""Defines the recipes of defaults: one rule for each value, the same for every beam.

A released recipe never changes. A new default therefore needs a field of `Recipe`, which keeps its
old value in the earlier ones. Units are N, mm and MPa. "Model Code" is the fib Model Code 2010.
"""

import math
from dataclasses import dataclass

from fesfrc.model.base import Pair

GRAVITY = 9.81e-9  # N/mm3 for 1 kg/m3
AGGREGATE = 16.0
ALPHA0 = 0.4
ELEMENTS_OVER_HEIGHT = 14
BAR_SPACING = 75.0  # mm, as is usual in test beams
_RESIDUAL_FITS = ((10.5, 0.80), (9.2, 0.75), (8.0, 0.70), (7.0, 0.65))


@dataclass(frozen=True)
class Recipe:
    """These constants are fitted to beam tests, and `RoughShear` explains most of them."""

    number: int
    steepness: float
    fade_width: float  # mm, with 16 mm aggregate
    residual: float
    clamping: float
    strut_share: float
    bridging: float
    weakening: float  # the largest share of fc that rough cracks take away
    orientation_factor: float  # the stress of fibres in a member over that in a prism
    longest_increment: float = 0.01  # share of the way so far
    bars_slip: bool = False  # whether steel and FRP bars have the `ribbed` law by default
    energy_share: float = 1.0  # the fracture energy in a reinforced member over that in a prism
    weakening_rate: float = 0.0  # on the crack strain that weakens; with 0, the largest so far does
    crushing_zone: float = 0.0  # its length, in depths of the member
    fibre_toughening: float = 0.0  # mm, the crushing energy that each MPa of the fibres adds


RECIPES = {
    1: Recipe(
        number=1,
        steepness=2.0,
        fade_width=0.1,
        residual=0.6,
        clamping=0.6,
        strut_share=0.45,
        bridging=0.1,
        weakening=0.85,
        orientation_factor=0.6,
    )
}
RECIPES[2] = Recipe(
    number=2,
    steepness=3.2,
    fade_width=0.1,
    residual=0.5,
    clamping=1.0,
    strut_share=0.36,
    bridging=0.03,
    weakening=0.55,
    orientation_factor=0.6,
    longest_increment=0.035,
    bars_slip=True,
    energy_share=0.43,
    weakening_rate=1.5,
    crushing_zone=1.25,
    fibre_toughening=6.0,
)
NEWEST = RECIPES[max(RECIPES)]

# The disturbed stress field model (Vecchio 2000).
SOFTENING_WITH_SLIP = 0.55  # Cs
WIDTH_LIMIT = 1.5  # mm, as Minelli (2005) took for his plain beam; chosen with his beams in view
SMEARED_DIAMETER = 10.0  # mm
BAR_REACH = 1.0  # diameters; chosen with Minelli's beams in view


def roughness(fc: float, aggregate: float) -> float:
    """Give d_dg of EN 1992-1-1:2023, in mm. Cracks run through the aggregate of strong concrete."""
    return min(16 + aggregate * min(1, (60 / fc) ** 2), 40)


def interlock_strength(fc: float) -> float:
    """Give the most shear that a crack carries (Li, Maekawa and Okamura 1989), in MPa."""
    return 3.83 * fc ** (1 / 3)


def elastic_modulus(fc: float) -> float:
    """Follow the Model Code, eq. 5.1-21."""
    return 21_500 * (fc / 10) ** (1 / 3)


def mean_tensile_strength(fck: float) -> float:
    """Follow the Model Code, eq. 5.1-3."""
    return 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def characteristic_strength(fc: float) -> float:
    """Follow the Model Code, eq. 5.1-1, but give at least half of fc."""
    return max(fc - 8, fc / 2)


def tensile_strength(fc: float) -> float:
    """Follow the Model Code's two curves, with a laboratory's margin of 4 MPa (Minelli 2005)."""
    return min(0.3 * max(fc - 4, fc / 2) ** (2 / 3), 2.12 * math.log(1 + fc / 10))


def fracture_energy(fc: float) -> float:
    """Follow the Model Code, eq. 5.1-9, in N/mm."""
    return 0.073 * fc**0.18


def matrix_energy(fc: float, share: float, fR1: float = 0.0) -> float:
    """Give the fracture energy that the matrix has in a member. Even a few fibres restore it."""
    return fracture_energy(fc) * min(share + (1 - share) * fR1 / 1.5, 1.0)


def crushing_energy(fc: float) -> float:
    """Follow Nakamura and Higai (2001), in N/mm."""
    return 8.8 * math.sqrt(fc)


def peak_strain(fc: float, modulus: float) -> float:
    """Follow EN 1992-1-1, table 3.1, but leave room for hardening beyond fc/E."""
    return max(min(0.0007 * fc**0.31, 0.0028), 1.25 * fc / modulus)


def bar_diameter(area: float, width: float) -> float:
    """Guess the size of the bars in a layer of this area and width: one to every 75 mm."""
    return min(math.sqrt(4 / math.pi * area * min(BAR_SPACING / width, 1)), 32)


def rough_residual_strengths(fibre_index: float) -> list[float]:
    """Estimate fR1 to fR4 from Vf lf/df (Moraes-Neto 2013, as in Barros and Foster 2018)."""
    return [factor * fibre_index**exponent for factor, exponent in _RESIDUAL_FITS]


def matrix_width(fc: float, ft: float) -> float:
    """Give the width at which the fibres alone are taken to bridge a crack."""
    return min(fracture_energy(fc) / ft, 0.09)


def fibre_stresses(ft: float, fR1: float, fR3: float) -> list[Pair]:
    """Give what the fibres of a prism carry, as (width, stress).

    A regression on the laws that `calibrate` finds for the prisms of Tiberti et al. (2017).
    """
    stresses = {
        0.15: 0.42 * fR1 - 0.06 * fR3 - 0.05 * ft,
        0.5: 0.26 * fR1 + 0.11 * fR3 - 0.02 * ft,
        1.5: 0.41 * fR3 - 0.07 * fR1,
        2.5: 0.37 * fR3 - 0.10 * fR1,
        8.0: 0.0,
    }
    return [(width, max(stress, 0.0)) for width, stress in stresses.items()]
