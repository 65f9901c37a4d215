"""Completes a shape that is given by its outline, and refuses one that cannot be meshed."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise

import shapely
from shapely.ops import polylabel

from fesfrc.errors import InputError
from fesfrc.limits import MAX_CORNERS
from fesfrc.model.base import Pair
from fesfrc.model.completed import Line, Location, MeshOutline
from fesfrc.model.defaults.beam import element_size
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.defaults.stages import location_of
from fesfrc.model.model import Model
from fesfrc.model.parts import MeshSettings
from fesfrc.model.plausibility import LENGTH, check_range

_SLACK = 1e-5  # share of the shape's size, by which a place may miss it


def _polygon(key: str, corners: Sequence[Pair]) -> shapely.Polygon:
    if len(set(corners)) < 3 or shapely.MultiPoint(corners).convex_hull.area == 0:
        raise InputError(f"{key}: it encloses no area; give at least three corners, as [x, y]")
    polygon = shapely.Polygon(corners)
    if not polygon.is_valid:
        reason = shapely.is_valid_reason(polygon)
        x, y = map(float, re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", reason)[:2])
        raise InputError(
            f"{key}: it crosses or touches itself at [{x:g}, {y:g}]; "
            "list its corners in order around the shape"
        )
    return polygon


def _shape(outline: Sequence[Pair], holes: Sequence[Sequence[Pair]]) -> shapely.Polygon:
    whole = _polygon("mesh.outline", outline)
    inner = {
        f"mesh.holes.{index}": _polygon(f"mesh.holes.{index}", each)
        for index, each in enumerate(holes)
    }
    for key, hole in inner.items():
        if not whole.contains_properly(hole):
            raise InputError(
                f"{key}: it crosses or touches the outline, or lies outside it; "
                "move it inside, or make a recess part of the outline"
            )
    for (first, one), (second, other) in combinations(inner.items(), 2):
        if one.intersects(other):
            raise InputError(f"{second}: it meets {first}; move it, or join the two in one outline")
    return shapely.Polygon(outline, holes)


def _parts(model: Model, shape: shapely.Polygon) -> dict[str, Sequence[Pair]]:
    parts = {f"regions.{n}": each.outline for n, each in enumerate(model.regions) if each.outline}
    for key, corners in parts.items():
        part = _polygon(f"{key}.outline", corners)
        if part.difference(shapely.Polygon(shape.exterior)).area > _SLACK * part.area:
            raise InputError(f"{key}.outline: it reaches beyond mesh.outline; include it in that")
    return parts


def _supported_and_loaded(model: Model) -> dict[str, Location]:
    places = {f"supports.{index}": location_of(each) for index, each in enumerate(model.supports)}
    for index, stage in enumerate(model.stages):
        for number, load in enumerate(stage.loads or ()):
            places[f"stages.{index}.loads.{number}"] = location_of(load)
    return places


def _check_on_shape(key: str, place: Location, widened: shapely.Polygon) -> None:
    if isinstance(place, str):
        raise InputError(f"{key}.group: an outline has no groups; give a line, or a point with at")
    if isinstance(place, Line) and not widened.covers(shapely.LineString([place.start, place.end])):
        raise InputError(f"{key}.line: part of it is off the shape; put it on an edge, or inside")
    if isinstance(place, tuple) and not widened.covers(shapely.Point(place)):
        raise InputError(f"{key}.at: it is off the shape; put it on an edge, or inside")


def _check_bars(model: Model, holes: Sequence[Sequence[Pair]]) -> None:
    for number, hole in enumerate(map(shapely.Polygon, holes)):
        for index, bar in enumerate(model.bars):
            if bar.path and shapely.LineString(bar.path).relate_pattern(hole, "T********"):
                raise InputError(f"mesh.holes.{number}: it cuts bars.{index}; move one of them")


def complete_outline(fill: Filler[MeshSettings], model: Model, materials: Materials) -> MeshOutline:
    outline, holes = fill.table.outline or (), fill.table.holes or ()
    outlines = [outline, *holes, *(each.outline or () for each in model.regions)]
    if sum(map(len, outlines)) > MAX_CORNERS:
        raise InputError(f"mesh: its outlines have over {MAX_CORNERS:,} corners; use a mesh file")
    shape, places = _shape(outline, holes), _supported_and_loaded(model)
    left, bottom, right, top = shape.bounds
    extent = max(right - left, top - bottom)
    fill.log.notes += check_range("mesh.outline, its size", extent, LENGTH)
    widened = shape.buffer(_SLACK * extent)
    for key, place in places.items():
        _check_on_shape(key, place, widened)
    _check_bars(model, holes)
    # The largest circle is the height of a beam; rounding hides that it is found by a search.
    centre = polylabel(shape, 1e-3 * shape.area / shape.length)
    depth = float(f"{2 * shape.boundary.distance(centre):.3g}")
    solids = [materials.for_solids[region.material] for region in model.regions]
    pieces = [ends for bar in model.bars for ends in pairwise(bar.path or ())]
    return MeshOutline(
        outline=outline,
        holes=holes,
        parts=_parts(model, shape),
        nodes_at=tuple(place for place in places.values() if isinstance(place, tuple)),
        lines=tuple(place for place in places.values() if isinstance(place, Line)),
        levels=tuple(start[1] for start, end in pieces if start[1] == end[1]),
        element=fill.value("element", "quad4", "the default recipe"),
        size=element_size(fill, depth, solids),
    )
