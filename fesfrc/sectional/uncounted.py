"""Names what the analysis of a beam has, and its sectional models leave out or simplify."""

from collections.abc import Iterator

from fesfrc.model.defaults.complete import Completed
from fesfrc.sectional.critical import obstacle, openings_in_shear
from fesfrc.sectional.cross_section import JudgedBeam
from fesfrc.sectional.features import transferring_bars
from fesfrc.sectional.pieces import TOLERANCE, ShapedBar
from fesfrc.sectional.scope import given_concrete
from fesfrc.sectional.web import amount, is_vertical, legs_by_span, web_steel

_ALONG = "ec2_2004_uncracked and aci318_19_prestressed"


def _of_longitudinal_bar(shaped: ShapedBar, beam: JudgedBeam) -> Iterator[str]:
    x, (left, right) = beam.span.section_x, beam.span[:2]
    if beam.is_simple_span:
        left, right = sorted(support.x for support in beam.supports)
    layers = [layer for layer in beam.shear_section.layers if layer.bar is shaped.bar]
    if not layers:
        yield (
            "not counted by any sectional model, which takes only vertical stirrups over half the "
            f"height or more, and longitudinal bars that pass x = {x:.0f}"
        )
        return
    inside = [
        piece
        for piece in shaped.pieces
        if piece.right[0] > left + TOLERANCE and piece.left[0] < right - TOLERANCE
    ]
    if shaped.is_draped_tendon:
        yield (
            f"taken by the equations with the depth of {layers[0].depth:.0f} and the slope that it "
            f"has at the span's largest moment; only {_ALONG} follow it along the span"
        )
    elif not all(
        piece.slope < TOLERANCE
        and piece.left[0] <= left + TOLERANCE
        and piece.right[0] >= right - TOLERANCE
        for piece in inside
    ):
        yield (
            f"taken by the sectional models as horizontal from x = {left:.0f} to {right:.0f}, "
            f"as at {x:.0f}; they count no slope, bend or end within the span"
        )
    if not shaped.bar.bonded:
        yield "taken by the sectional models as bonded"
    if any(layer.depth <= beam.height / 2 and not layer.yields for layer in layers):
        yield "not counted by the closed-form equations, which take only steel in the upper half"


def _of_bars(beam: JudgedBeam) -> Iterator[str]:
    bars, spans = beam.shaped_bars, legs_by_span(beam)
    counted = amount(spans[0].steel)
    even = all(span.even and abs(amount(span.steel) - counted) <= 0.01 * counted for span in spans)
    keys_by_note: dict[str, list[str]] = {}
    for shaped in bars:
        notes: list[str] = []
        if not shaped.legs:
            notes += _of_longitudinal_bar(shaped, beam)
        elif not counted:
            notes.append(
                "not counted as stirrups, since a crack in the shear span can pass them all"
            )
        elif not even:
            notes.append(
                f"uneven stirrups, counted as {counted:.3g} mm2/mm: the least that a crack "
                "crosses in the critical shear span"
            )
        if counted and 0 < len(shaped.legs) < len(shaped.pieces):
            notes.append("counted by the sectional models with the vertical legs alone")
        if shaped.legs and shaped.bar.prestressed:
            notes.append("taken by the sectional models without prestress")
        for note in notes:
            keys_by_note.setdefault(note, []).append(shaped.key)
    for note, keys in keys_by_note.items():
        yield f"{', '.join(keys)}: {note}"


def _of_span(beam: JudgedBeam) -> Iterator[str]:
    span = beam.span
    zoned = any((zone.start, zone.end) != (0, beam.length) for zone in beam.stirrups)
    if zoned or not beam.is_simple_span:
        yield (
            f"the critical shear span runs from x = {span.start:.0f} to {span.end:.0f} and "
            f"{'hogs' if span.hogging else 'sags'}. By elastic beam theory its shear is "
            f"{span.shear:.3g} of the load, and a = M/V = {span.a:.0f} mm. The equations are for "
            f"the section at x = {span.section_x:.0f}, and every capacity is a shear of this span"
        )
    if span.under_spread_load:
        yield (
            f"under the spread load, every capacity is a shear at the control section, x = "
            f"{span.shear_x:.0f}. That shear is {span.shear:.3g} of the load, plus "
            f"{span.own_shear / 1000:.3g} kN of self-weight"
        )
    width = beam.shear_section.shape.web_width
    if len(beam.webs) > 1:
        yield f"beam.webs: the equations take the thinnest web of the span, which is {width:g} wide"
    for key, where in () if obstacle(beam) else openings_in_shear(beam).items():
        yield f"{key}: it weakens {where}, which the equations take as solid and so overrate"


def _of_transfer(beam: JudgedBeam) -> Iterator[str]:
    for key in transferring_bars(beam):
        layers = [each for each in beam.shear_section.layers if key == f"bars.{each.number}"]
        if layers:
            share = layers[0].prestrain / layers[0].bar.initial_strain
            yield (
                f"{key}.transfer_length: it reaches into the critical shear span. The equations "
                f"take the {share:.0%} of the prestress that acts at the span's largest moment, "
                f"though less acts nearer to the end, as {_ALONG} know. None checks the anchorage"
            )


def uncounted(completed: Completed, beam: JudgedBeam) -> Iterator[str]:
    yield from _of_span(beam)
    yield from _of_bars(beam)
    yield from _of_transfer(beam)
    if given_concrete(completed.given).orientation_factor not in (None, 1):
        yield (
            f"materials.{beam.material.name}.orientation_factor: it is for the analysis, "
            "moment_curvature and layered_mcft; the equations have their own factors"
        )
    if not all(map(is_vertical, beam.web_steel)):
        yield "beam.web_steel: no sectional model counts it, unless its angle is 90"
    if len({each.yields for each in web_steel(beam)}) > 1:
        yield "stirrups: beside those of steel, no sectional model counts those that do not yield"
    if beam.notch:
        yield "beam.notch: the shear equations take the whole section; only flexure counts it"
    for index, stage in enumerate(beam.stages):
        if stage.forces or stage.displacements:
            yield f"stages.{index}.loads: the sectional models count only the loading of [beam]"
