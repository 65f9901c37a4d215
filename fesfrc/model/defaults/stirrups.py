"""Completes the stirrups of a beam, and sets them out."""

from fesfrc.errors import InputError
from fesfrc.limits import MAX_BARS
from fesfrc.model.base import Stretch
from fesfrc.model.beam import Beam
from fesfrc.model.completed import CompleteBar, CompleteStirrups
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.defaults.layout import check_on_beam
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.fittings import Stirrups

_SAME = 1e-6  # mm


def ends_of(key: str, stretch: Stretch, length: float) -> tuple[float, float]:
    check_on_beam(f"{key}.from", stretch.from_, length)
    check_on_beam(f"{key}.to", stretch.to, length)
    start, end = stretch.within(length)
    if start >= end:
        raise InputError(f"{key}: nothing of it is on the beam; give from left of to")
    return start, end


def usual_cover(height: float) -> float:
    return min(30.0, height / 10)


def _places(start: float, end: float, spacing: float, cover: float, length: float) -> list[float]:
    """Along a whole beam, mid-span falls between two. In a zone, as many as fit are centred."""
    if (start, end) == (0, length):
        per_side = int((length / 2 - cover) / spacing + 0.5)
        return [length / 2 + (n + 0.5) * spacing for n in range(-per_side, per_side)]
    start, end = max(start, cover), min(end, length - cover)
    gaps = int((end - start) / spacing + 1e-9)
    return [(start + end) / 2 + (n - gaps / 2) * spacing for n in range(gaps + 1)]


def _zone(
    fill: Filler[Stirrups], beam: Beam, length: float, materials: Materials, taken: list[float]
) -> CompleteStirrups:
    given, key = fill.table, fill.key
    start, end = ends_of(key, given, length)
    origin = "to the axis: 30, or a tenth of the height if less"
    cover = fill.value("cover", usual_cover(beam.height), origin)
    if 2 * cover >= beam.height:
        raise InputError(f"{key}.cover: give less than half the height")
    if given.smeared and given.area >= given.spacing * beam.width:
        raise InputError(f"{key}.spacing: the stirrups would fill the web; give it in mm")
    if not given.smeared and (end - start) / given.spacing > MAX_BARS:
        raise InputError(f"{key}.spacing: over {MAX_BARS} stirrups; give it in mm")
    places = [] if given.smeared else _places(start, end, given.spacing, cover, length)
    # Where two zones meet, they share a stirrup.
    shared = [edge for edge in (start, end) if any(abs(edge - x) < _SAME for x in taken)]
    places = [x for x in places if not any(abs(x - edge) < _SAME for edge in shared)]
    material, spacing = materials.for_bars[given.material], given.spacing
    bar = CompleteBar(material, given.area, given.diameter, count=given.legs)
    return CompleteStirrups(bar, spacing, cover, start, end, given.smeared, tuple(places), key)


def complete_stirrups(
    fill: Filler[Beam], length: float, materials: Materials
) -> tuple[CompleteStirrups, ...]:
    given, zones = fill.table.stirrups, list[CompleteStirrups]()
    for each in (
        [fill.inner("stirrups", given)]
        if isinstance(given, Stirrups)
        else fill.items("stirrups", given or ())
    ):
        start, end = each.table.within(length)
        beside = [zone for zone in zones if zone.end <= start or zone.start >= end]
        if len(beside) < len(zones):
            fill.log.notes.append(f"{each.key}: it overlaps an earlier zone; both count there")
        taken = [x for zone in beside for x in zone.places]
        zones.append(_zone(each, fill.table, length, materials, taken))
    return tuple(zones)
