"""Picks the shear span that the equations judge: the one that should fail first."""

import math

from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.curves.polyline import interpolate
from fesfrc.model.statics import Statics, solve_beam
from fesfrc.sectional.cross_section import JudgedBeam, centroid_depth, judged_in
from fesfrc.sectional.spans import ShearSpan, at_control_section, shear_spans
from fesfrc.sectional.web import web_steel

_SMALL_OPENING = 0.25  # share of the height, up to which a beam still acts as one (Mansur 1998)
_ULTIMATE_WIDTH = 1.5  # mm, at which the Model Code reads the fibres' stress


def _rough_load(beam: JudgedBeam) -> float:
    """Return the load at a rough shear capacity, which only ranks the spans of one beam.

    That is the Model Code 2010's for fibre concrete (eq. 7.7-5), plus a truss at 35 degrees.
    """
    lower = beam.shear_section.tension_layers
    width, concrete = beam.shear_section.shape.web_width, beam.material
    if not (lower and isinstance(concrete, CompleteConcrete)):
        return 0.0
    area = sum(layer.area * layer.modulus / 200_000 for layer in lower)
    depth = centroid_depth(lower)
    fibres = 1 + 7.5 * interpolate(concrete.prism_tension, _ULTIMATE_WIDTH) / concrete.tension[0][1]
    size = min(1 + math.sqrt(200 / depth), 2)
    stress = 0.18 * size * (100 * area / (width * depth) * fibres * concrete.fc) ** (1 / 3)
    pulls = (
        area * curve.stress_at(min(curve.yield_strain, 0.004)) for area, curve in web_steel(beam)
    )
    truss = 0.9 * depth * sum(pulls) / math.tan(math.radians(35))
    return (stress * width * depth + truss - beam.span.own_shear) / beam.span.shear


def _judged(
    beam: CompleteBeam, statics: Statics, span: ShearSpan, spans: tuple[ShearSpan, ...]
) -> JudgedBeam:
    judged = judged_in(beam, statics, span, spans)
    if not (span.under_spread_load and judged.shear_section.tension_layers):
        return judged
    depth = centroid_depth(judged.shear_section.tension_layers)
    return judged_in(beam, statics, at_control_section(beam, statics, span, depth), spans)


def critical_span(beam: CompleteBeam) -> JudgedBeam:
    statics = solve_beam(beam.length, beam.supports, beam.loads)
    spans = tuple(shear_spans(beam, statics))
    candidates = [
        _judged(beam, statics, span, spans)
        for span in spans
        if not beam.symmetry or span.start < beam.length / 2
    ]
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda each: (round(_rough_load(each)), -each.span.shear))


def openings_in_shear(beam: JudgedBeam) -> dict[str, str]:
    """Say for the key of each opening in a shear span where that span is."""
    return {
        f"beam.openings.{index}": f"the shear span from x = {span.start:.0f} to {span.end:.0f}"
        for index, hole in enumerate(beam.openings)
        for span in beam.spans
        if hole.box.left < span.end and hole.box.right > span.start
    }


def obstacle(beam: JudgedBeam) -> str:
    """Say why no equation applies to this beam, or nothing."""
    within = openings_in_shear(beam)
    for index, (left, right, bottom, top) in enumerate(hole.box for hole in beam.openings):
        key = f"beam.openings.{index}"
        if key in within and max(right - left, top - bottom) > _SMALL_OPENING * beam.height:
            return (
                f"does not apply: {key} lies in {within[key]} and is over a quarter of the height, "
                "so the web no longer acts as one section"
            )
    return ""
