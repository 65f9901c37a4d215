"""Points out what a mesh and its model make possible, but their author hardly meant."""

from collections.abc import Iterator

import numpy as np

from fesfrc.arrays import Flags, Integers, joined
from fesfrc.fem.patterns import Pattern
from fesfrc.fem.places import Places
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import GeneralModel, Location

_ALONG = 0.25  # share of the loads that a direction needs for its supports to bear them


def _loads(model: GeneralModel) -> Iterator[tuple[str, Location]]:
    for index, stage in enumerate(model.stages):
        forces = [each.location for each in stage.forces]
        imposed = [each.location for each in stage.displacements]
        for number, location in enumerate(forces or imposed):
            yield f"stages.{index}.loads.{number}", location


def _is_pointlike(location: Location, key: str, places: Places) -> bool:
    """Tell whether no side of an element has both its ends in the place."""
    if not isinstance(location, str):
        return isinstance(location, tuple)
    return not np.isin(places.mesh.sides()[:, :2], places.nodes(location, key)).all(axis=1).any()


def _point_supports(
    model: GeneralModel, places: Places, patterns: list[Pattern]
) -> Iterator[tuple[str, Location]]:
    """Yield the supports at single nodes that carry load, unlike those that only stop a drift."""
    in_nodes = 2 * len(places.mesh.nodes)
    sizes = np.sum([np.abs(each.forces[:in_nodes]) for each in patterns], axis=0).reshape(-1, 2)
    axes = {
        axis for axis, size in zip("xy", sizes.sum(0), strict=True) if size > _ALONG * sizes.sum()
    }
    points = {}
    for index, support in enumerate(model.supports):
        if _is_pointlike(support.location, f"supports.{index}", places):
            points[f"supports.{index}"] = support
        else:
            axes -= set(support.fix)
    yield from ((key, each.location) for key, each in points.items() if axes & set(each.fix))


def _can_crush(mesh: Mesh, solid: Solid) -> Flags:
    """Tell for each node whether all its elements can crush."""
    law = solid.laws.laws[solid.elements.region]
    strong = mesh.elements[~((law["ft"] > 0) & (law["first_yield"] < np.inf))]
    return ~np.isin(np.arange(len(mesh.nodes)), strong)


def point_forces_on_concrete(
    model: GeneralModel, places: Places, solid: Solid, patterns: list[Pattern]
) -> list[str]:
    loads = [(key, at) for key, at in _loads(model) if _is_pointlike(at, key, places)]
    can_crush = _can_crush(places.mesh, solid)
    keys = [
        key
        for key, location in [*_point_supports(model, places, patterns), *loads]
        if can_crush[places.shares(location, key) != 0].all()
    ]
    if not keys:
        return []
    return [
        f"{', '.join(keys)}: a force acts on concrete at a single point, where the stress grows "
        "without bound as the mesh gets finer. The concrete may crush there too early, and the "
        "solver may crawl. Spread loads over a line, and put supports on elastic plates"
    ]


def _named_nodes(model: GeneralModel, mesh: Mesh) -> Integers:
    """Give the nodes of all groups that the model names as bars or as places."""
    places = [each.location for each in model.supports]
    places += [each.location for each in model.gauges.values()]
    places += [each for gauge in model.gauges.values() for each in gauge.relative_to]
    places += [location for _, location in _loads(model)]
    groups = [mesh.group(name, "").place for name in places if isinstance(name, str)]
    bars = [mesh.group(name, "").lines.ravel() for _, name in model.bars if isinstance(name, str)]
    return joined([*(group.all_nodes(mesh.elements) for group in groups), *bars])


def unused_lines(model: GeneralModel, mesh: Mesh) -> list[str]:
    """Lines inside a mesh are bars to their author, but stay nothing until [[bars]] names them."""
    with_lines = {
        name: group.lines[:, :2] for name, group in mesh.groups.items() if len(group.lines)
    }
    if not with_lines:
        return []
    accounted = np.append(_named_nodes(model, mesh), mesh.boundary(mesh.node_counts > 0))
    names = [repr(name) for name, ends in with_lines.items() if not np.isin(ends, accounted).all()]
    if not names:
        return []
    return [
        f"mesh: the lines of {', '.join(names)} are not used; if they are reinforcement, add "
        "[[bars]] with that group, a material and an area"
    ]
