"""Completes the openings of a beam, and refuses those that cut what they must not."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBeam, HorizontalBar
from fesfrc.model.curves.polyline import Polyline
from fesfrc.model.fittings import Opening
from fesfrc.model.grid import Box, Hole

if TYPE_CHECKING:
    from shapely import Geometry


def hole_of(opening: Opening) -> Hole:
    wide, high = (opening.diameter or size or 0.0 for size in (opening.width, opening.height))
    x, y = opening.x, opening.y
    return Hole(Box(x - wide / 2, x + wide / 2, y - high / 2, y + high / 2), bool(opening.diameter))


def _steel(beam: CompleteBeam) -> Iterator[tuple[str, str, Polyline]]:
    """Give the name of each bar, how to get it out of the way, and its path."""
    for index, placed in enumerate(beam.bars):
        if isinstance(placed, HorizontalBar):
            yield f"bars.{index}", "end the bar with from and to", placed.path(beam.height)
        elif not isinstance(placed.route, str):
            yield f"bars.{index}", "change the bar's path", placed.route
    for zone in beam.stirrups:
        for x in zone.places:
            name = f"the stirrup of {zone.key} at x = {x:g}"
            cure = "give a zone of stirrups on each side of it"
            yield name, cure, ((x, zone.cover), (x, beam.height - zone.cover))


def _cuts(hole: Hole, line: "Geometry") -> bool:
    import shapely

    if hole.round:
        return line.distance(shapely.Point(hole.centre)) < hole.radius
    left, right, bottom, top = hole.box
    return line.relate_pattern(shapely.box(left, bottom, right, top), "T********")


def check_openings(beam: CompleteBeam) -> None:
    if not beam.openings:
        return
    # Shapely is slow to import, and most beams do without it.
    import shapely

    keyed = {f"beam.openings.{index}": hole for index, hole in enumerate(beam.openings)}
    bars = [(name, cure, shapely.LineString(path)) for name, cure, path in _steel(beam)]
    notch = Box(
        beam.length / 2 - beam.element_size, beam.length / 2 + beam.element_size, 0, beam.notch
    )
    for key, hole in keyed.items():
        left, right, bottom, top = hole.box
        if not (left > 0 and right < beam.length and bottom > 0 and top < beam.height):
            raise InputError(
                f"{key}: it is not inside the beam, of {beam.length:g} by {beam.height:g}; x and y "
                "are its centre, from the left end and the soffit. For a recess use mesh.outline"
            )
        if beam.notch and hole.box.gap_to(notch) <= 0:
            raise InputError(f"{key}: it meets the notch; move it")
        for name, cure, line in bars:
            if _cuts(hole, line):
                raise InputError(f"{key}: it cuts {name}; move the opening, or {cure}")
    for (first, one), (second, other) in combinations(keyed.items(), 2):
        if one.box.gap_to(other.box) <= 0:
            raise InputError(f"{second}: it overlaps {first}, or the square around it; move it")
