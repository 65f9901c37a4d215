"""Counts the stirrups, be they `beam.stirrups`, vertical `beam.web_steel` or bars on paths."""

import math
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model.completed import SmearedBars
from fesfrc.model.curves.bars import BarCurve
from fesfrc.sectional.cross_section import JudgedBeam
from fesfrc.sectional.pieces import TOLERANCE

Extent = tuple[float, float]  # from one x to a larger one


class WebSteel(NamedTuple):
    area_per_length: float
    curve: BarCurve

    @property
    def yields(self) -> bool:
        return math.isfinite(self.curve.yield_strain)


class _Leg(NamedTuple):
    x: float
    area: float
    curve: BarCurve


class SpreadLegs(NamedTuple):
    """These are the legs of one shear span, where they are fewest."""

    steel: list[WebSteel]
    even: bool  # whether they are the same all along it


def amount(steel: list[WebSteel]) -> float:
    return sum(each.area_per_length for each in steel)


def is_vertical(bars: SmearedBars) -> bool:
    return math.isclose(bars.angle % 180, 90)


def _legs(beam: JudgedBeam) -> list[_Leg]:
    return [
        _Leg(round(leg.middle_x, 6), shaped.bar.area, shaped.bar.material.curve)
        for shaped in beam.shaped_bars
        for leg in shaped.legs
    ]


def _bays(legs: list[_Leg], span: Extent) -> list[tuple[Extent, float]]:
    """Cut the span into stretches, each with the area of legs per length."""
    start, end = span
    areas: dict[float, float] = {}
    for leg in legs:
        areas[leg.x] = areas.get(leg.x, 0.0) + leg.area
    inside = sorted(x for x in areas if start - TOLERANCE <= x <= end + TOLERANCE)
    if len(inside) == 1:
        (x,) = inside
        nearest = min((abs(other - x) for other in areas if other != x), default=end - start)
        return [(span, areas[x] / max(nearest, x - start, end - x))]
    bays = [((x0, x1), (areas[x0] + areas[x1]) / 2 / (x1 - x0)) for x0, x1 in pairwise(inside)]
    # A support or a load within one spacing of the last leg leaves no wider gap than the others.
    before = (2 * inside[0] - inside[1], inside[0]), bays[0][1]
    after = (inside[-1], 2 * inside[-1] - inside[-2]), bays[-1][1]
    return [before, *bays, after]


def _spread(legs: list[_Leg], span: Extent, longest_crack: float) -> SpreadLegs:
    start, end = span
    inside = [leg for leg in legs if start - TOLERANCE <= leg.x <= end + TOLERANCE]
    if not inside:
        return SpreadLegs([], even=True)
    bays, crack = _bays(legs, span), min(longest_crack, end - start)

    def crossed(x: float) -> float:
        return sum(
            per_length * max(0.0, min(x1, x + crack) - max(x0, x)) for (x0, x1), per_length in bays
        )

    # What a crack crosses changes its slope only where one of its ends meets the end of a bay.
    places = {start, end} | {x - shift for bay, _ in bays for x in bay for shift in (0, crack)}
    found = [crossed(min(max(x, start), end - crack)) / crack for x in places]
    least, total = min(found), sum(leg.area for leg in inside)
    steel = [WebSteel(least * leg.area / total, leg.curve) for leg in inside]
    return SpreadLegs(steel if least > TOLERANCE else [], least >= 0.99 * max(found))


def legs_by_span(beam: JudgedBeam) -> list[SpreadLegs]:
    """Spread the legs on paths over each span. The one that the equations judge comes first."""
    legs = _legs(beam)
    return [_spread(legs, (span.start, span.end), beam.height) for span in (beam.span, *beam.spans)]


def _of_zones(beam: JudgedBeam) -> list[WebSteel]:
    """Return the stirrups that a crack crosses in the span, where they are fewest."""
    start, end = beam.span[:2]
    crack = min(beam.height, end - start)

    def crossed(x: float) -> list[WebSteel]:
        lengths = (max(min(z.end, x + crack) - max(z.start, x), 0) for z in beam.stirrups)
        return [
            WebSteel(
                zone.bar.area / zone.spacing * round(length / crack, 12), zone.bar.material.curve
            )
            for zone, length in zip(beam.stirrups, lengths, strict=True)
            if length > TOLERANCE
        ]

    edges = [x - shift for z in beam.stirrups for x in (z.start, z.end) for shift in (0, crack)]
    return min((crossed(min(max(x, start), end - crack)) for x in (start, *edges)), key=amount)


def web_steel(beam: JudgedBeam) -> list[WebSteel]:
    width = beam.shear_section.shape.web_width
    return [
        *_of_zones(beam),
        *(WebSteel(s.ratio * width, s.material.curve) for s in beam.web_steel if is_vertical(s)),
        *_spread(_legs(beam), beam.span[:2], beam.height).steel,
    ]
