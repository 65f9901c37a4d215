"""Completes a beam: its plates, overhang, symmetry, stirrups and mesh."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.beam import Beam
from fesfrc.model.completed import (
    CompleteBar,
    CompleteBeam,
    CompleteConcrete,
    CompleteStage,
    HorizontalBar,
    RoutedBar,
    SmearedBars,
    SolidMaterial,
    WebStretch,
)
from fesfrc.model.curves.polyline import Polyline
from fesfrc.model.curves.tension import steepest_softening
from fesfrc.model.defaults.bars import route_of
from fesfrc.model.defaults.concrete import setting_of
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.defaults.layout import complete_layout
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.defaults.openings import check_openings, hole_of
from fesfrc.model.defaults.stages import complete_gauge
from fesfrc.model.defaults.stirrups import complete_stirrups, ends_of
from fesfrc.model.defaults.symmetry import asymmetry, reads_the_left_half
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, MeshSettings, Profile

_CHORDS = 20  # of a parabola


def _symmetry(fill: Filler[Beam], model: Model, beam: CompleteBeam) -> bool:
    if model.is_twin:
        # The saved model of the uniform beam says true, and its twins have to run all the same.
        if fill.table.symmetry:
            fill.log.notes.append("beam.symmetry: no twin is symmetric, so all of it is analysed")
            fill.table = fill.table.model_copy(update={"symmetry": None})
        return fill.value("symmetry", False, "a twin fails in its weaker half")
    obstacle = asymmetry(beam)
    if fill.table.symmetry and obstacle:
        raise InputError(
            f"beam.symmetry: a half model cannot have {obstacle}; set symmetry = false"
        )
    halved = not (obstacle or fill.table.loading == "single")
    if isinstance(beam.material, CompleteConcrete) and not beam.material.traits.halves_unbonded:
        halved &= not model.bars or setting_of(model).has_bonded_bars
    halved &= all(reads_the_left_half(gauge, beam.length) for gauge in beam.gauges.values())
    return fill.value("symmetry", halved, "half the beam wherever that is the same")


def _web_steel(beam: Beam, materials: Materials) -> tuple[SmearedBars, ...]:
    given = beam.web_steel
    if given is None:
        return ()
    return (SmearedBars(materials.for_bars[given.material], given.ratio, given.angle),)


def element_size(
    mesh: Filler[MeshSettings], depth: float, materials: Sequence[SolidMaterial]
) -> float:
    count = recipe.ELEMENTS_OVER_HEIGHT
    size, origin = depth / count, f"{count} elements over the height"
    for material in materials:
        if isinstance(material, CompleteConcrete):
            steepest = steepest_softening(material.tension)
            if 2.5 * size * steepest > material.E:
                size, origin = material.E / (2.5 * steepest), "what the softening law allows"
    return mesh.value("size", size, origin)


def _webs(beam: Beam, length: float) -> tuple[WebStretch, ...]:
    given: dict[tuple[float, float], float] = {}
    for index, web in enumerate(beam.webs or ()):
        start, end = ends_of(f"beam.webs.{index}", web, length)
        if any(left < end and start < right for left, right in given):
            raise InputError(f"beam.webs.{index}: it overlaps an earlier one; change from or to")
        given[start, end] = web.width
    webs: list[WebStretch] = []
    for start, end in pairwise(sorted({0.0, length}.union(*given))):
        section = replace(beam.section, web_width=given.get((start, end), beam.width))
        goes_on = webs and webs[-1].section == section
        webs.append(WebStretch(webs.pop().start if goes_on else start, end, section))
    return tuple(webs)


def _drape(key: str, profile: Profile, depth: float, length: float) -> Polyline:
    rise = depth - profile.end_depth
    if profile.shape == "parabolic":
        return tuple((n / _CHORDS, rise * (2 * n / _CHORDS - 1) ** 2) for n in range(_CHORDS + 1))
    share = (profile.hold_down or length / 2) / length
    if share > 0.5:
        raise InputError(
            f"{key}.profile.hold_down: it counts from each end of the tendon, so give at most "
            f"{length / 2:g}"
        )
    return tuple({0.0: rise, share: 0.0, 1 - share: 0.0, 1.0: rise}.items())


def _placed(key: str, bar: CompleteBar, given: Bar, length: float) -> HorizontalBar | RoutedBar:
    if given.depth is None:
        return RoutedBar(bar, route_of(given))
    start, end = ends_of(key, given, length)
    if given.profile is None:
        return HorizontalBar(bar, given.depth, start, end)
    drape = _drape(key, given.profile, given.depth, end - start)
    return HorizontalBar(bar, given.depth, start, end, drape)


def complete_beam(
    fill: Filler[Beam],
    mesh: Filler[MeshSettings],
    model: Model,
    materials: Materials,
    bars: list[CompleteBar],
    stages: tuple[CompleteStage, ...],
) -> CompleteBeam:
    beam, material = fill.table, materials.for_solids[fill.table.material]
    layout = complete_layout(fill)
    widest = max(layout.plate_width, *(each.plate_width for each in layout.loads))
    widest = max(widest, *(each.plate_width for each in layout.supports))
    whole = CompleteBeam(
        **layout._asdict(),
        section=beam.section,
        webs=_webs(beam, layout.length),
        material=material,
        openings=tuple(map(hole_of, beam.openings or ())),
        axial_load=beam.axial_load or 0.0,
        plate_thickness=fill.value("plate_thickness", 0.3 * widest, "0.3 of the plate width"),
        end_plates=beam.end_plates,
        notch=beam.notch or 0.0,
        self_weight=beam.self_weight,
        symmetry=False,
        element=mesh.value("element", "quad4", "the default recipe"),
        element_size=element_size(mesh, beam.height - (beam.notch or 0), [material]),
        stirrups=complete_stirrups(fill, layout.length, materials),
        web_steel=_web_steel(beam, materials),
        bars=tuple(
            _placed(f"bars.{index}", bar, given, layout.length)
            for index, (bar, given) in enumerate(zip(bars, model.bars, strict=True))
        ),
        gauges={name: complete_gauge(gauge) for name, gauge in model.gauges.items()},
        stages=stages,
    )
    check_openings(whole)
    return replace(whole, symmetry=_symmetry(fill, model, whole))
