"""Finds out whether the right half of a beam mirrors its left."""

import math
from collections.abc import Iterable
from dataclasses import replace

from fesfrc.model.completed import CompleteBeam, CompleteGauge, HorizontalBar, StrandBond

Spanning = tuple[float, float, object]  # from one x to another, and all else about it
_ONE_SIDED = "bars on a path or one-sided anchors"


def _mirrors_itself(items: Iterable[Spanning], length: float) -> bool:
    def rounded(start: float, end: float, rest: object) -> tuple[float, float, str]:
        return round(start, 6) + 0.0, round(end, 6) + 0.0, repr(rest)

    listed = list(items)
    images = (rounded(length - end, length - start, rest) for start, end, rest in listed)
    return sorted(rounded(*each) for each in listed) == sorted(images)


def _is_one_sided(placed: HorizontalBar, length: float) -> bool:
    """Say whether a half model cannot hold the bar as its ends are held."""
    bar, is_central = placed.bar, math.isclose(placed.start + placed.end, length)
    if not (bar.bond == "ribbed" or isinstance(bar.bond, StrandBond) or bar.post_tensioned):
        return bar.anchors in ("start", "end")
    if is_central or not placed.start <= length / 2 <= placed.end:
        return is_central and bar.anchors in ("start", "end")
    return bar.anchors != "both" or bar.post_tensioned


def _from_outside(placed: HorizontalBar, length: float) -> object:
    """Describe a bar from the nearer end of the beam."""
    anchored = placed.bar.anchored[:: 1 if placed.start + placed.end <= length else -1]
    return replace(placed.bar, anchors="both"), anchored, placed.depth, placed.drape


def asymmetry(beam: CompleteBeam) -> str | None:
    """Name what keeps a beam from being symmetric, if anything does."""
    horizontal = [each for each in beam.bars if isinstance(each, HorizontalBar)]
    if len(horizontal) < len(beam.bars):
        return _ONE_SIDED
    if any(each.bar.duct.jacked in ("start", "end") for each in horizontal):
        return "a tendon that is jacked at one end"
    if any(stage.forces or stage.displacements for stage in beam.stages):
        return "loads of its own in the stages"
    # A lone pin only keeps the beam from drifting.
    lone = sum(each.type != "roller" for each in beam.supports) == 1
    kinds = {"pin": "roller"} if lone else {}
    zones = [(z.start, z.end, (z.bar, z.spacing)) for z in beam.stirrups if z.smeared]
    single = [(x, x, (zone.bar, zone.cover)) for zone in beam.stirrups for x in zone.places]
    parts: dict[str, list[Spanning]] = {
        "supports": [(s.x, s.x, (kinds.get(s.type, s.type), s.plate_width)) for s in beam.supports],
        "loads": [(load.start, load.end, (load.share, load.plate_width)) for load in beam.loads],
        "openings": [(*hole.box[:2], (hole.box[2:], hole.round)) for hole in beam.openings],
        "bars": [(each.start, each.end, _from_outside(each, beam.length)) for each in horizontal],
        "webs": list(beam.webs),
        "stirrups": [*zones, *single],
    }
    uneven = [name for name, items in parts.items() if not _mirrors_itself(items, beam.length)]
    if uneven:
        return f"{' and '.join(uneven)} that differ between its halves"
    return _ONE_SIDED if any(_is_one_sided(each, beam.length) for each in horizontal) else None


def reads_the_left_half(gauge: CompleteGauge, length: float) -> bool:
    """Say whether a half model gives the same reading."""
    at, vertical = gauge.location, gauge.direction.endswith("y")
    return isinstance(at, tuple) and at[0] <= length / 2 and vertical and not gauge.relative_to
