"""Gives the spacing and the width of cracks by each code. Units are N, mm and MPa."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fesfrc.model import recipe
from fesfrc.model.completed import CompleteBar
from fesfrc.sectional.cross_section import BarLayer, CrossSection, between, centroid_depth
from fesfrc.sectional.service.elastic import Strains, gross_centroid

SHORT_TERM, LONG_TERM = 0.6, 0.4  # kt, which the Model Code calls beta
_MAIN_BARS = 0.2  # share of the height above the lowest bars, up to which bars control cracks
_STRAND_BOND = 0.6  # xi of EN 1992-1-1:2004, table 6.2, for pretensioned strands


def diameter_of(bar: CompleteBar) -> float:
    """A layer that has only an area gets a common size."""
    return bar.diameter if bar.diameter_given else 15.2 if bar.material.is_strand else 16.0


def _count(layer: BarLayer) -> float:
    return layer.area / (math.pi * diameter_of(layer.bar) ** 2 / 4)


def main_bars(section: CrossSection) -> list[BarLayer]:
    """List the bonded bars at the tension face, from the lowest."""
    bonded = [each for each in section.tension_layers if each.bar.bonded]
    bonded.sort(key=lambda each: (-each.depth, each.bar.prestressed))
    reach = _MAIN_BARS * section.shape.height
    return [each for each in bonded if each.depth >= bonded[0].depth - reach]


@dataclass
class Chord:
    """This is the tension chord of a cracked section, with the symbols of the codes."""

    section: CrossSection
    strains: Strains
    Ec: float
    fctm: float
    fFtsm: float  # the tension that fibres carry across the crack

    def __post_init__(self) -> None:
        self.bars = main_bars(self.section)
        ribbed = [each for each in self.bars if not each.bar.material.is_strand]
        self.only_strands, sized = not ribbed, ribbed or self.bars
        self.h, self.d = self.section.shape.height, centroid_depth(self.bars)
        self.x = max(-self.strains.top / self.strains.curvature, 0.0)
        # EN 1992-1-1:2004, eq. 7.12.
        sizes = [(_count(each), diameter_of(each.bar)) for each in sized]
        self.phi = sum(n * size**2 for n, size in sizes) / sum(n * size for n, size in sizes)
        self.c = max(self.h - self.bars[0].depth - diameter_of(self.bars[0].bar) / 2, 0.0)
        self.Es = sized[0].modulus
        self.sigma_s = self.Es * max(self.strains.at(self.d), 0.0)  # beyond decompression

    def rho(self, hc: float) -> float:
        """Follow EN 1992-1-1:2004, eq. 7.5 and 7.10, in which strands count by their bond."""
        area = sum(
            each.area * _STRAND_BOND * self.phi / diameter_of(each.bar)
            if each.bar.material.is_strand
            else each.area
            for each in self.bars
        )
        return area / between(self.section.strips(), self.h - hc, self.h)

    def strain(self, rho: float, kt: float, least: float, tension: float) -> float:
        """Return the mean strain of the bars less that of the concrete."""
        stiffening = kt * tension / rho * (1 + self.Es / self.Ec * rho)
        return max(self.sigma_s - stiffening, least * self.sigma_s) / self.Es


def _ec2_2004(s: Chord, kt: float) -> tuple[float, float]:
    """Follow EN 1992-1-1:2004, 7.3.4. The spacing is the largest."""
    rho = s.rho(min(2.5 * (s.h - s.d), (s.h - s.x) / 3, s.h / 2))
    k1, k2 = 1.6 if s.only_strands else 0.8, (1 + max(s.strains.top, 0) / s.strains.at(s.h)) / 2
    spacing = 3.4 * s.c + k1 * k2 * 0.425 * s.phi / rho
    if s.section.width_at(s.d) / sum(map(_count, s.bars)) > 5 * (s.c + s.phi / 2):
        spacing = 1.3 * (s.h - s.x)
    return spacing, spacing * s.strain(rho, kt, 0.6, s.fctm)


def _ec2_2023(s: Chord, kt: float) -> tuple[float, float]:
    """Follow EN 1992-1-1:2023, 9.2.3, with good bond. The spacing is the mean."""
    ay = s.h - s.d
    hc = min(ay + 5 * s.phi, 10 * s.phi, 3.5 * ay, s.h - s.x, s.h / 2)
    rho, k_fl = s.rho(hc), max(1 - hc / 2 / (s.h - gross_centroid(s.section)), 0.5)
    k_fl = max(k_fl, (1 + s.strains.top / s.strains.at(s.h)) / 2)  # if it is all in tension
    spacing = min(1.5 * s.c + k_fl * 0.9 / 7.2 * s.phi / rho, 1.3 / 1.7 * (s.h - s.x))
    at_face = s.strains.at(s.h) / s.strains.at(s.d) if s.sigma_s else 0.0
    return spacing, 1.7 * at_face * spacing * s.strain(rho, kt, 1 - kt, s.fctm)


def _mc2010(s: Chord, kt: float) -> tuple[float, float]:
    """Follow fib Model Code 2010, 7.6.4 and 7.7.4. The spacing is the largest, 2 ls,max.

    The least strain is that of a crack which has just formed.
    """
    rho, tension = s.rho(min(2.5 * (s.h - s.d), (s.h - s.x) / 3)), s.fctm - s.fFtsm
    spacing = 2 * (s.c + tension / (4 * 1.8 * s.fctm) * s.phi / rho)
    return spacing, spacing * s.strain(rho, kt, 1 - kt, tension)


class Code(NamedTuple):
    cracks: Callable[[Chord, float], tuple[float, float]]  # the spacing and the width, for a kt
    modulus: Callable[[float], float]  # from fcm
    tensile_strength: Callable[[float], float] = recipe.mean_tensile_strength  # from fck
    counts_fibres: bool = False


CODES = {
    "ec2_2004": Code(_ec2_2004, lambda fcm: 22_000 * (fcm / 10) ** 0.3),
    "ec2_2023": Code(
        _ec2_2023,
        lambda fcm: 9500 * math.cbrt(fcm),
        lambda fck: 0.3 * fck ** (2 / 3) if fck <= 50 else 1.1 * math.cbrt(fck),
    ),
    "mc2010": Code(_mc2010, recipe.elastic_modulus, counts_fibres=True),
}
