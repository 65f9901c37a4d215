"""Recognises the walls and corbels among outlines. It asks for the layout of the tested ones."""

import math
from itertools import pairwise

import shapely

from fesfrc.model.completed import (
    CompleteConcrete,
    CompleteStage,
    GeneralModel,
    Line,
    Location,
    MeshOutline,
)
from fesfrc.results.kinds import Likeness, it_has, sizes_of, unlike_any

_NEAR = 1e-3  # mm
_TOP = 0.9  # share of a wall's height, from which a load acts at its top
_MAIN_BARS = 0.7  # share of a corbel's height, above which its main bars lie


def _bounds(place: Location) -> tuple[float, float, float, float]:
    """Give left, bottom, right and top. An outline has no groups."""
    assert not isinstance(place, str)
    return shapely.MultiPoint(
        [place.start, place.end] if isinstance(place, Line) else [place]
    ).bounds


def _loads(stage: CompleteStage) -> list[tuple[Location, float, float]]:
    """List the place of each force or displacement, with its parts in x and y."""
    forces = [(each.location, each.fx, each.fy) for each in stage.forces]
    moves = [(each.location, each.by_axis) for each in stage.displacements]
    return [*forces, *((place, by.get(0, 0.0), by.get(1, 0.0)) for place, by in moves)]


def _unusual_bars(member: GeneralModel) -> dict[str, bool]:
    bars = [each.bar for each in member.bars]
    smeared = [layer.material for each in member.regions for layer in each.reinforcement]
    materials = [*smeared, *(bar.material for bar in bars)]
    return {
        "no bars": not materials,
        "prestress": any(bar.prestressed for bar in bars),
        "FRP bars": any(math.isinf(each.curve.yield_strain) for each in materials),
        "bars that slip": any(bar.bond not in ("perfect", "ribbed") for bar in bars),
    }


def _as_wall(member: GeneralModel, shape: shapely.Polygon) -> Likeness | None:
    """A wall is a rectangle that is fixed at its foot, and pushed sideways at its top."""
    left, bottom, right, top = shape.bounds
    *earlier, last = [loads for loads in map(_loads, member.stages) if loads] or [[]]
    places = [(_bounds(each.location), each.fix) for each in member.supports]
    is_fixed = any(fix == "xy" and x0 <= left and x1 >= right for (x0, _, x1, _), fix in places)
    is_fixed &= all(y1 <= bottom + _NEAR for (*_, y1), _ in places)
    levels = [sum(_bounds(place)[1::2]) / 2 - bottom for place, x, y in last if x and not y]
    is_pushed = len(levels) == len(last) == 1 and levels[0] >= _TOP * (top - bottom)
    if not (is_fixed and is_pushed and shape.area > (1 - _NEAR) * shape.envelope.area):
        return None
    concrete = member.concretes[0]
    features = _unusual_bars(member) | {
        "fibres": concrete.has_fibres,
        "no web steel": len(member.bars) <= 2 and not any(e.reinforcement for e in member.regions),
        "earlier loads other than a downward one": any(
            x or y > 0 for loads in earlier for _, x, y in loads
        ),
    }
    return Likeness("wall", sizes_of(concrete, levels[0], right - left), it_has(features))


def _as_corbel(member: GeneralModel, shape: shapely.Polygon) -> Likeness | None:
    """A corbel is on half of a column that stands on its foot, and has one load on its top."""
    axes = [_bounds(each.location) for each in member.supports if each.symmetry]
    feet = [_bounds(each.location) for each in member.supports if not each.symmetry]
    loads = [load for stage in member.stages for load in _loads(stage)]
    if not (len(axes) == len(feet) == len(loads) == 1 and axes[0][0] == axes[0][2]):
        return None
    (place, sideways, upwards), (left, bottom, _, top) = loads[0], shape.bounds
    face, x = feet[0][2], sum(_bounds(place)[::2]) / 2
    cut = shapely.LineString([(face + _NEAR, bottom), (face + _NEAR, top)])
    section = shape.intersection(cut)
    _, soffit, _, upper = section.bounds
    stands = abs(axes[0][0] - left) < _NEAR and feet[0][3] < soffit
    presses = upwards < 0 and not sideways and x > face and _bounds(place)[1] > upper - _NEAR
    if not (stands and presses and section.geom_type == "LineString"):
        return None
    layers = [
        (bar.area, crossing.centroid.y - soffit)
        for bar, route in member.bars
        for ends in pairwise(route)
        for crossing in [shapely.LineString(ends).intersection(section)]
        if crossing
    ]
    main = [(area, depth) for area, depth in layers if depth > _MAIN_BARS * (upper - soffit)]
    if not main:
        return unlike_any("it is a corbel without main bars")
    concrete, area = member.concretes[0], sum(area for area, _ in main)
    d = sum(each * depth for each, depth in main) / area
    widths = {each.thickness for each in member.regions if each.material == concrete}
    features = _unusual_bars(member) | {
        "no fibres": not concrete.has_fibres,
        "links or other bars below the main ones": len(layers) > len(main),
        "smeared bars": any(each.reinforcement for each in member.regions),
        "a width that changes": len(widths) > 1,
    }
    sizes = sizes_of(concrete, x - face, d, rho=area / (min(widths) * d))
    return Likeness("corbel", sizes, it_has(features))


def likeness_of_outline(member: GeneralModel, mesh: MeshOutline) -> Likeness | None:
    """Give None for any other shape. Elastic parts, such as a loading beam, are set aside."""
    shape = shapely.Polygon(mesh.outline)
    for region in member.regions:
        if not isinstance(region.material, CompleteConcrete):
            if region.group not in mesh.parts:
                return None
            shape = shape.difference(shapely.Polygon(mesh.parts[region.group]))
    if mesh.holes or shape.is_empty or len({each.name for each in member.concretes}) != 1:
        return None
    return _as_wall(member, shape) or _as_corbel(member, shape)
