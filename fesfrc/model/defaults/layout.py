"""Completes the supports and loads of a beam, in whichever of its two forms it was given."""

from itertools import combinations, pairwise
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.model.beam import Beam
from fesfrc.model.completed import CompleteBeamLoad, CompleteBeamSupport
from fesfrc.model.defaults.filler import Filler, either
from fesfrc.model.fittings import BeamLoad, BeamSupport

_NARROWEST = 1 / 20  # share of the height, below which a gap no longer narrows the default plate


class Layout(NamedTuple):
    length: float
    supports: tuple[CompleteBeamSupport, ...]
    loads: tuple[CompleteBeamLoad, ...]
    plate_width: float
    deflection_at: float


def _plate_and_overhang(fill: Filler[Beam], span: float) -> tuple[float, float]:
    beam = fill.table
    gaps = (beam.shear_span or span, span - (beam.shear_span or 0))
    widest = min(beam.height / 5, *gaps, 2 * (beam.overhang or beam.height))
    plate = fill.value("plate_width", widest, "a fifth of the height")
    overhang = fill.value("overhang", max(beam.height / 2, plate / 2), "half the height")
    if overhang < plate / 2 * (1 - 1e-9):
        raise InputError(
            f"beam.overhang: {overhang:g} leaves the support plate beyond the end of the "
            f"beam; give at least half the plate_width, {plate / 2:g}"
        )
    if plate >= span:
        raise InputError("beam.plate_width: the plates would touch; give less than the span")
    return plate, overhang


def _of_span(fill: Filler[Beam], span: float) -> Layout:
    plate, overhang = _plate_and_overhang(fill, span)
    length, load_plate = span + 2 * overhang, fill.table.load_plate_width or plate
    places = [overhang + x for x in fill.table.load_positions()]
    for x in places:
        _check_plate("beam.load_plate_width", load_plate, x, length)
    supports = (
        CompleteBeamSupport(overhang, "pin", plate),
        CompleteBeamSupport(length - overhang, "roller", plate),
    )
    loads = [CompleteBeamLoad(x, x, 1 / len(places), load_plate) for x in places]
    uniform = CompleteBeamLoad(overhang, length - overhang, 1.0, 0.0)
    return Layout(length, supports, tuple(loads or [uniform]), plate, length / 2)


def check_on_beam(key: str, x: float | None, length: float) -> None:
    if x is not None and not 0 <= x <= length:
        raise InputError(
            f"{key}: {x:g} is off the beam; give a distance from its left end, from 0 to {length:g}"
        )


def _check_plate(key: str, width: float, x: float, length: float) -> None:
    room = 2 * min(x, length - x)
    if width > room * (1 + 1e-9):
        raise InputError(
            f"{key}: {width:g} reaches beyond the end of the beam; give at most {room:g}"
        )


def _default_plate(beam: Beam, length: float) -> float:
    supported = [support.x for support in beam.supports or ()]
    loaded = [load.x for load in beam.loads or () if load.x is not None]
    gaps = [abs(a - b) for a, b in combinations(supported, 2)]
    gaps += [abs(a - b) for a in supported for b in loaded if a != b]
    to_ends = [2 * min(x, length - x) for x in (*supported, *loaded) if 0 < x < length]
    return min([beam.height / 5, *(max(gap, _NARROWEST * beam.height) for gap in gaps), *to_ends])


def _own_plate(
    fill: Filler[BeamSupport] | Filler[BeamLoad], x: float, length: float, default: float
) -> float:
    """At the very end, the force goes in through a plate on the end face."""
    if x in (0, length):
        if fill.table.plate_width is not None:
            raise InputError(
                f"{fill.key}.plate_width: at the very end of the beam, a plate covers the end "
                "face; remove the width, or move x inwards by half of it"
            )
        return 0.0
    width = fill.value("plate_width", default, "that of the beam")
    _check_plate(f"{fill.key}.plate_width", width, x, length)
    return width


def _support(
    fill: Filler[BeamSupport], first: bool, length: float, plate: float
) -> CompleteBeamSupport:
    x = fill.table.x
    default = CompleteBeamSupport(x, "pin" if first else "roller", plate)
    kind = fill.value("type", default.type, "the first is a pin, the others rollers")
    if kind == "fixed" and x not in (0, length):
        raise InputError(f"{fill.key}.x: only an end face can be fixed; give 0 or {length:g}")
    return CompleteBeamSupport(x, kind, _own_plate(fill, x, length, plate))


def _load(fill: Filler[BeamLoad], total: float, length: float, plate: float) -> CompleteBeamLoad:
    load = fill.table
    if load.x is None:
        return CompleteBeamLoad(*load.within(length), load.share / total, 0.0)
    width = _own_plate(fill, load.x, length, plate)
    return CompleteBeamLoad(load.x, load.x, load.share / total, width)


def _check_stable(
    supports: tuple[CompleteBeamSupport, ...], loads: tuple[CompleteBeamLoad, ...]
) -> None:
    kinds = [support.type for support in supports]
    if len(supports) == 1 and kinds != ["fixed"]:
        raise InputError(
            "beam.supports: on one support the beam is a mechanism, free to turn; "
            'add another, or make it an end with type = "fixed"'
        )
    if set(kinds) == {"roller"}:
        raise InputError(
            "beam.supports: on rollers alone the beam is a mechanism, free to slide; "
            'give one of them type = "pin"'
        )
    ordered = sorted(enumerate(supports), key=lambda each: each[1].x)
    for (first, left), (second, right) in pairwise(ordered):
        if right.x - left.x <= (left.plate_width + right.plate_width) / 2:
            raise InputError(
                f"beam.supports.{second}: it touches supports.{first}; move it, or narrow a plate"
            )
    supported = [support.x for support in supports]
    if all(load.x in supported and not load.is_spread for load in loads):
        raise InputError("beam.loads: each stands right on a support; move one along the beam")


def _of_length(fill: Filler[Beam], length: float) -> Layout:
    beam = fill.table
    for index, support in enumerate(beam.supports or ()):
        check_on_beam(f"beam.supports.{index}.x", support.x, length)
    for index, load in enumerate(beam.loads or ()):
        for key, x in {"x": load.x, "from": load.from_, "to": load.to}.items():
            check_on_beam(f"beam.loads.{index}.{key}", x, length)
    plate = fill.value("plate_width", _default_plate(beam, length), "a fifth of the height")
    supports = tuple(
        _support(each, index == 0, length, plate)
        for index, each in enumerate(fill.items("supports", beam.supports or ()))
    )
    total, load_plate = sum(load.share for load in beam.loads or ()), beam.load_plate_width or plate
    loads = tuple(
        _load(each, total, length, load_plate) for each in fill.items("loads", beam.loads or ())
    )
    _check_stable(supports, loads)
    holding = sum(each.type != "roller" for each in supports)
    if holding > 1 and "beam.supports.0.type" in fill.log.origins:
        fill.log.notes.append(
            "beam.supports.0: it is a pin by default, and another support holds the beam "
            'horizontally too, so the beam can arch between them; else give it type = "roller"'
        )
    return Layout(length, supports, loads, plate, loads[0].x)


def complete_layout(fill: Filler[Beam]) -> Layout:
    beam = fill.table
    size = either(beam.span, beam.length)
    layout = _of_length(fill, size) if beam.span is None else _of_span(fill, size)
    if beam.axial_load and sum(each.type != "roller" for each in layout.supports) > 1:
        raise InputError(
            "beam.axial_load: two supports hold the beam horizontally and would take it; "
            'give all but one of them type = "roller"'
        )
    return layout
