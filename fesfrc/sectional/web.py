"""The stirrups of a beam, be they `beam.stirrups`, upright `beam.web_steel` or bars on paths."""

import math
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model.completed import CompleteBeam, SmearedBars
from fesfrc.model.curves.bars import BarCurve
from fesfrc.sectional.pieces import TOLERANCE, shaped_bars

Stretch = tuple[float, float]  # from one x to a larger one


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
    """The legs of one shear span, where they are fewest."""

    steel: list[WebSteel]
    even: bool  # whether they are the same all along it


def amount(steel: list[WebSteel]) -> float:
    return sum(each.area_per_length for each in steel)


def is_upright(bars: SmearedBars) -> bool:
    return math.isclose(bars.angle % 180, 90)


def shear_spans(beam: CompleteBeam) -> tuple[Stretch, Stretch]:
    """From each support to the nearest load, or over a quarter of a uniformly loaded span."""
    loads = beam.load_positions or (beam.span / 4, 3 * beam.span / 4)
    left = beam.overhang
    return (left, left + loads[0]), (left + loads[-1], left + beam.span)


def _legs(beam: CompleteBeam) -> list[_Leg]:
    return [
        _Leg(round(leg.middle_x, 6), shaped.bar.area, shaped.bar.material.curve)
        for shaped in shaped_bars(beam)
        for leg in shaped.legs
    ]


def _bays(legs: list[_Leg], span: Stretch) -> list[tuple[Stretch, float]]:
    """Stretches of the span, each with the area of legs per length."""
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


def _spread(legs: list[_Leg], span: Stretch, crack_reach: float) -> SpreadLegs:
    start, end = span
    inside = [leg for leg in legs if start - TOLERANCE <= leg.x <= end + TOLERANCE]
    if not inside:
        return SpreadLegs([], even=True)
    bays, reach = _bays(legs, span), min(crack_reach, end - start)

    def crossed(x: float) -> float:
        return sum(
            per_length * max(0.0, min(x1, x + reach) - max(x0, x)) for (x0, x1), per_length in bays
        )

    # What a crack crosses changes its slope only where one of its ends meets the end of a bay.
    places = {start, end} | {x - shift for bay, _ in bays for x in bay for shift in (0, reach)}
    found = [crossed(min(max(x, start), end - reach)) / reach for x in places]
    least, total = min(found), sum(leg.area for leg in inside)
    steel = [WebSteel(least * leg.area / total, leg.curve) for leg in inside]
    return SpreadLegs(steel if least > TOLERANCE else [], least >= 0.99 * max(found))


def legs_by_span(beam: CompleteBeam) -> list[SpreadLegs]:
    """The span that the equations judge comes first: the shorter one, or else the weaker."""
    legs = _legs(beam)
    spans = [
        (round(end - start, 3), _spread(legs, (start, end), beam.height))
        for start, end in shear_spans(beam)
    ]
    spans.sort(key=lambda span: (span[0], amount(span[1].steel)))
    return [spread for _, spread in spans]


def web_steel(beam: CompleteBeam) -> list[WebSteel]:
    width = beam.section.web_width
    return [
        *(WebSteel(s.bar.area / s.spacing, s.bar.material.curve) for s in beam.stirrups),
        *(WebSteel(s.ratio * width, s.material.curve) for s in beam.web_steel if is_upright(s)),
        *legs_by_span(beam)[0].steel,
    ]
