"""Finds the shear spans of a beam, from its own shear and moment."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model.completed import CompleteBeam, CompleteBeamLoad
from fesfrc.model.recipe import GRAVITY
from fesfrc.model.statics import Statics, solve_beam
from fesfrc.sectional.roots import bisect

_BESIDE = 1e-6  # mm
_NO_SHEAR = 1e-6  # share of the load
_LEAST_SHARE = 0.05  # of the largest shear or moment, below which a stretch is no shear span
_NO_MOMENT = 1e-4  # share of the largest moment
_PARTS_OF_SPREAD_LOAD = 10


class ShearSpan(NamedTuple):
    """Shear and moment keep their signs over this stretch."""

    start: float  # x, in mm
    end: float
    section_x: float  # beside its largest moment
    a: float  # mm, its largest moment over `shear`
    shear: float  # at `shear_x`, for a load of 1
    own_shear: float  # N, what self-weight adds to it
    hogging: bool
    under_spread_load: bool
    shear_x: float  # where its shear is largest, or else its control section
    face_x: float  # where the web crushes first, which is no further in than `shear_x`
    far_x: float  # where its shear is least

    @property
    def direction(self) -> float:
        return math.copysign(1, self.far_x - self.shear_x)


def _zero(value: Callable[[float], float], start: float, end: float) -> list[float]:
    """Find where the shear or the moment, which is monotonic here, changes its sign."""
    ends = start + _BESIDE, end - _BESIDE
    first, last = map(value, ends)
    if first * last >= 0 or min(abs(first), abs(last)) < 10 * _BESIDE:
        return []
    return [round(bisect(value, *ends), 9)]


def _stretches(beam: CompleteBeam, statics: Statics) -> list[tuple[float, float]]:
    places = {each.x for each in beam.supports}
    places |= {x for load in beam.loads for x in (load.start, load.end)}
    for value in (statics.shear, statics.moment):
        places |= {x for ends in pairwise(sorted(places)) for x in _zero(value, *ends)}
    joints = {each.x for each in beam.supports} | {
        each.x for each in beam.loads if not each.is_spread
    }
    stretches: list[tuple[float, float]] = []
    signs = None
    for start, end in pairwise(sorted(places)):
        middle, before = (start + end) / 2, signs
        shear = statics.shear(middle)
        signs = (shear > _NO_SHEAR) - (shear < -_NO_SHEAR), statics.moment(middle) > 0
        # The end of a spread load is no end of a span.
        goes_on = signs == before and start not in joints
        stretches.append((stretches.pop()[0] if goes_on else start, end))
    return stretches


def under_self_weight(beam: CompleteBeam) -> Statics:
    weight = beam.self_weight * GRAVITY * beam.material.density_kg_m3
    loads = [
        CompleteBeamLoad(start, end, weight * section.area * (end - start), 0)
        for start, end, section in beam.webs
    ]
    return solve_beam(beam.length, beam.supports, loads)


def at_control_section(
    beam: CompleteBeam, statics: Statics, span: ShearSpan, depth: float
) -> ShearSpan:
    """Take the shear of a span under a spread load at `depth` from the face of its support.

    The load before that section goes straight into the support (EN 1992-1-1:2004, 6.2.1(8); Model
    Code 2010, 7.3.3.1; ACI 318-19, 9.4.3.2). In a deep beam we leave out at most half the shear.
    """

    def behind(x: float) -> float:
        distance = span.direction * (span.shear_x - x)
        return distance if distance >= 0 else math.inf

    support = min(beam.supports, key=lambda each: behind(each.x))
    points = [behind(each.x) for each in beam.loads if not each.is_spread]
    if min(points, default=math.inf) <= behind(support.x):
        return span

    def beyond_face(distance: float) -> float:
        low, high = sorted((span.shear_x, span.far_x))
        x = min(max(support.x + span.direction * (support.plate_width / 2 + distance), low), high)
        halved = _zero(
            lambda at: abs(statics.shear(at)) / span.shear - 0.5, *sorted((span.shear_x, x))
        )
        return halved[0] if halved else x

    x = beyond_face(depth)
    shear = statics.shear(x)
    return span._replace(
        a=round(span.a * span.shear / abs(shear), 4),
        shear=round(abs(shear), 7),
        own_shear=math.copysign(1, shear) * under_self_weight(beam).shear(x),
        shear_x=x,
        face_x=beyond_face(0),
    )


def shear_spans(beam: CompleteBeam, statics: Statics) -> list[ShearSpan]:
    own = under_self_weight(beam)
    stretches, spans = _stretches(beam, statics), []
    no_shear = [ends for ends in stretches if abs(statics.shear(sum(ends) / 2)) <= _NO_SHEAR]
    for start, end in (ends for ends in stretches if ends not in no_shear):
        inside = start + _BESIDE, end - _BESIDE
        at_peak, at_other = sorted(inside, key=lambda x: -abs(statics.moment(x)))
        shears = {x: abs(statics.shear(x)) for x in inside}
        sign = math.copysign(1, statics.shear((start + end) / 2))
        spread = not math.isclose(*shears.values(), rel_tol=1e-5)
        at_most = max(inside, key=lambda x: (spread * shears[x], sign * own.shear(x)))
        peak, moment = start if at_peak < at_other else end, statics.moment(at_peak)
        a = round(abs(statics.moment(peak) if peak < beam.length else moment) / shears[at_most], 4)
        if spread:
            start, end = (
                (start, min(start + a, end)) if at_most == inside[0] else (max(end - a, start), end)
            )
        # Where the moment goes on unchanged, the section is taken in the middle of that stretch.
        beyond = [sum(ends) / 2 - _BESIDE for ends in no_shear if peak in ends]
        own_shear = sign * own.shear(at_most)
        section_x = beyond[0] if beyond else at_peak
        forces = round(shears[at_most], 7), own_shear
        places = at_most, at_most, inside[at_most == inside[0]]
        spans.append(ShearSpan(start, end, section_x, a, *forces, moment < 0, spread, *places))
    shear, moment = max(each.shear for each in spans), max(each.shear * each.a for each in spans)
    least_shear, least_moment = _LEAST_SHARE * shear, _LEAST_SHARE * moment
    return [s for s in spans if s.shear >= least_shear and s.shear * s.a >= least_moment]


def moments_beside(
    beam: CompleteBeam, statics: Statics, places: set[float]
) -> Iterator[tuple[float, float]]:
    """Yield x and the moment for a load of 1, on both sides of these places and of every peak."""
    places = places | {each.x for each in beam.supports} | {each.x for each in beam.loads}
    if any(load.is_spread for load in beam.loads):
        places = places.union(*_stretches(beam, statics))
    for load in (each for each in beam.loads if each.is_spread):
        step = (load.end - load.start) / _PARTS_OF_SPREAD_LOAD
        places |= {load.start + number * step for number in range(_PARTS_OF_SPREAD_LOAD)}
    moments = {x: statics.moment(min(x, beam.length - _BESIDE)) for x in sorted(places)}
    least = _NO_MOMENT * max(map(abs, moments.values()))
    for x, moment in moments.items():
        if abs(moment) > least:
            yield from ((at, moment) for at in (x - _BESIDE, x + _BESIDE) if 0 < at < beam.length)
