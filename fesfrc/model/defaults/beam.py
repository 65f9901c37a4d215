"""Completes a beam: its plates, overhang, symmetry, stirrups and mesh."""

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.beam import Beam
from fesfrc.model.completed import (
    CompleteBar,
    CompleteBeam,
    CompleteConcrete,
    CompleteStage,
    CompleteStirrups,
    LevelBar,
    RoutedBar,
    SmearedBars,
    SolidMaterial,
)
from fesfrc.model.curves.tension import steepest_softening
from fesfrc.model.defaults.bars import route_of
from fesfrc.model.defaults.concrete import surroundings_in
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.defaults.stages import complete_gauge
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, MeshSettings
from fesfrc.model.shear_laws import Interlock


def _is_symmetric(model: Model, beam: Beam) -> bool:
    bars = all(bar.depth is not None and bar.anchors in ("both", "none") for bar in model.bars)
    own_loads = any(stage.loads for stage in model.stages)
    return beam.loading != "single" and bars and not own_loads


def _has_interlock(material: SolidMaterial) -> bool:
    return isinstance(material, CompleteConcrete) and isinstance(material.shear, Interlock)


def _symmetry(fill: Filler[Beam], model: Model, material: SolidMaterial) -> bool:
    symmetric = _is_symmetric(model, fill.table)
    if fill.table.symmetry and not symmetric:
        raise InputError(
            "beam.symmetry: a half model cannot have bars on a path, one-sided anchors or loads "
            "of its own; set symmetry = false"
        )
    # The interlock law was fitted to unbonded beams on a whole model.
    unbonded = bool(model.bars) and not surroundings_in(model).has_bonded_bars
    halved = symmetric and not model.gauges and not (unbonded and _has_interlock(material))
    return fill.value("symmetry", halved, "half the beam wherever that is the same")


def _plate_and_overhang(fill: Filler[Beam]) -> tuple[float, float]:
    beam = fill.table
    gaps = (beam.shear_span or beam.span, beam.span - (beam.shear_span or 0))
    widest = min(beam.height / 5, *gaps, 2 * (beam.overhang or beam.height))
    plate = fill.value("plate_width", widest, "a fifth of the height")
    overhang = fill.value("overhang", max(beam.height / 2, plate / 2), "half the height")
    if overhang < plate / 2 * (1 - 1e-9):
        raise InputError(
            f"beam.overhang: {overhang:g} leaves the support plate beyond the end of the "
            f"beam; give at least half the plate_width, {plate / 2:g}"
        )
    if plate >= beam.span:
        raise InputError("beam.plate_width: the plates would touch; give less than the span")
    return plate, overhang


def _load_plate(beam: Beam, support_plate: float, overhang: float) -> float:
    if (plate := beam.load_plate_width) is None:
        return support_plate
    to_supports = [min(x, beam.span - x) for x in beam.load_positions()]
    room = 2 * (overhang + min(to_supports))
    if plate > room:
        raise InputError(
            f"beam.load_plate_width: {plate:g} reaches beyond the end of the beam; "
            f"give at most {room:g}"
        )
    return plate


def _web_steel(beam: Beam, materials: Materials) -> tuple[SmearedBars, ...]:
    if (given := beam.web_steel) is None:
        return ()
    return (SmearedBars(materials.for_bars[given.material], given.ratio, given.angle),)


def _stirrups(fill: Filler[Beam], materials: Materials) -> tuple[CompleteStirrups, ...]:
    given, height = fill.table.stirrups, fill.table.height
    if given is None:
        return ()
    cover = fill.inner("stirrups", given).value(
        "cover", min(30.0, height / 10), "to the axis: 30, or a tenth of the height if less"
    )
    if 2 * cover >= height:
        raise InputError("beam.stirrups.cover: give less than half the height")
    material = materials.for_bars[given.material]
    bar = CompleteBar(material, given.area, given.diameter, count=given.legs)
    return (CompleteStirrups(bar, given.spacing, cover, given.smeared),)


def _element_size(mesh: Filler[MeshSettings], beam: Beam, material: SolidMaterial) -> float:
    count = recipe.INTERLOCK_ELEMENTS if _has_interlock(material) else recipe.ELEMENTS_OVER_HEIGHT
    size = (beam.height - (beam.notch or 0)) / count
    origin = f"{count} elements over the height"
    if isinstance(material, CompleteConcrete):
        steepest = steepest_softening(material.tension)
        if 2.5 * size * steepest > material.E:
            size, origin = material.E / (2.5 * steepest), "what the softening law allows"
    return mesh.value("size", size, origin)


def _placed(bar: CompleteBar, given: Bar) -> LevelBar | RoutedBar:
    return RoutedBar(bar, route_of(given)) if given.depth is None else LevelBar(bar, given.depth)


def complete_beam(
    fill: Filler[Beam],
    mesh: Filler[MeshSettings],
    model: Model,
    materials: Materials,
    bars: list[CompleteBar],
    stages: tuple[CompleteStage, ...],
) -> CompleteBeam:
    beam, material = fill.table, materials.for_solids[fill.table.material]
    symmetry = _symmetry(fill, model, material)
    plate_width, overhang = _plate_and_overhang(fill)
    load_plate_width = _load_plate(beam, plate_width, overhang)
    thickness = 0.3 * max(plate_width, load_plate_width)
    return CompleteBeam(
        span=beam.span,
        section=beam.section,
        material=material,
        loading=beam.loading,
        load_positions=beam.load_positions(),
        overhang=overhang,
        plate_width=plate_width,
        load_plate_width=load_plate_width,
        plate_thickness=fill.value("plate_thickness", thickness, "0.3 of the plate width"),
        end_plates=beam.end_plates,
        notch=beam.notch or 0.0,
        self_weight=beam.self_weight,
        symmetry=symmetry,
        element=mesh.value("element", "quad4", "the default recipe"),
        element_size=_element_size(mesh, beam, material),
        stirrups=_stirrups(fill, materials),
        web_steel=_web_steel(beam, materials),
        bars=tuple(map(_placed, bars, model.bars)),
        gauges={name: complete_gauge(gauge) for name, gauge in model.gauges.items()},
        stages=stages,
    )
