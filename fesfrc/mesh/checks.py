"""Repairs a mesh with a note, or refuses it by naming the fault and its place."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.limits import MAX_DOFS
from fesfrc.mesh.groups import Group
from fesfrc.mesh.mesh import CORNER_COUNTS, NO_NODE, Mesh, side_keys
from fesfrc.mesh.raw import RawMesh
from fesfrc.mesh.shapes import SHAPES
from fesfrc.model.plausibility import LENGTH, check_range

_SAME_PLACE = 1e-8  # share of the mesh's size


def _near(place: Floats) -> str:
    return f"near [{place[0]:.6g}, {place[1]:.6g}]"


def _renumbered(rows: Integers, new: Integers) -> Integers:
    return np.where(rows == NO_NODE, NO_NODE, new[rows])


def _with_nodes(mesh: Mesh, nodes: Floats, new: Integers) -> Mesh:
    groups = {
        name: replace(group, lines=_renumbered(group.lines, new), nodes=np.unique(new[group.nodes]))
        for name, group in mesh.groups.items()
    }
    return Mesh(nodes, _renumbered(mesh.elements, new), groups)


def _check_flat(raw: RawMesh, used: Floats, groups: dict[str, Group]) -> None:
    """`used` are the places of the elements' nodes, in x, y and z."""
    slack = 1e-6 * np.ptp(used, axis=0).max()
    if np.ptp(used[:, 2]) > slack:
        raise InputError("it does not lie in the x-y plane; draw it with a constant z")
    off = np.abs(raw.nodes[:, 2] - used[0, 2]) > slack
    names = [repr(name) for name, group in groups.items() if off[group.lines[:, :2]].any()]
    if names:
        raw.notes.append(
            "lines outside the plane of the elements were projected onto it, where those that "
            f"coincide count once: {', '.join(names)}"
        )


def _plane_mesh(raw: RawMesh) -> Mesh:
    elements, groups = raw.elements(), raw.groups()
    if len(elements) == 0:
        raise InputError(
            "it has no triangles or quadrilaterals; mesh it in 2D, and in Gmsh put the surface "
            "in a physical group"
        )
    if 2 * len(raw.nodes) > MAX_DOFS:
        raise InputError(f"it has more than {MAX_DOFS // 2:,} nodes; coarsen it")
    if not np.isfinite(raw.nodes).all():
        raise InputError("a node has a coordinate that is not a number; correct it")
    lines = {f"group {name!r}": group.lines for name, group in groups.items()}
    for name, rows in {"an element": elements, **lines}.items():
        if rows.size and (rows.max() >= len(raw.nodes) or rows[:, :2].min() < 0):
            raise InputError(f"{name} uses a node that does not exist; export the mesh again")
    used = raw.nodes[elements[elements != NO_NODE]]
    if used.shape[1] == 3:
        _check_flat(raw, used, groups)
    extent = np.ptp(used, axis=0).max()
    raw.notes += check_range("its size", extent, LENGTH._replace(possible=(0, 1e7)))
    width = np.count_nonzero(elements != NO_NODE, axis=1).max()
    return Mesh(np.array(raw.nodes[:, :2], float), elements[:, :width], groups)


def _without_stray_nodes(mesh: Mesh, raw: RawMesh) -> Mesh:
    in_groups = [part.ravel() for g in mesh.groups.values() for part in (g.lines, g.nodes)]
    kept = np.setdiff1d(np.concatenate([mesh.elements.ravel(), *in_groups]), [NO_NODE])
    stray = len(mesh.nodes) - len(np.union1d(kept, list(raw.construction_nodes)))
    if stray:
        raw.notes.append(f"stray nodes, in no element or group, were left out: {stray}")
    return _with_nodes(mesh, mesh.nodes[kept], np.searchsorted(kept, np.arange(len(mesh.nodes))))


def _with_parts_joined(mesh: Mesh, notes: list[str]) -> Mesh:
    """Merge nodes in one place, unless they face each other across a slit in one body."""
    count = len(mesh.nodes)
    tolerance = _SAME_PLACE * np.ptp(mesh.nodes, axis=0).max()
    pairs = KDTree(mesh.nodes).query_pairs(tolerance, output_type="ndarray")
    if len(pairs) == 0:
        return mesh

    def components(first: Integers, second: Integers) -> Integers:
        links = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
        return connected_components(links, directed=False)[1]

    element, column = np.nonzero(mesh.elements != NO_NODE)
    body = components(mesh.elements[element, 0], mesh.elements[element, column])
    slit = body[pairs[:, 0]] == body[pairs[:, 1]]
    if slit.any():
        place, slits = _near(mesh.nodes[pairs[slit][0, 0]]), slit.sum()
        notes.append(f"pairs of nodes in one place were kept apart, as a slit {place}: {slits}")
    if slit.all():
        return mesh
    _, kept, new = np.unique(components(*pairs[~slit].T), return_index=True, return_inverse=True)
    notes.append(f"nodes of separate parts in one place were merged: {count - len(kept)}")
    return _with_nodes(mesh, mesh.nodes[kept], new)


def _without_duplicates(mesh: Mesh, notes: list[str]) -> Mesh:
    nodes = np.sort(mesh.elements, axis=1)
    _, first, same = np.unique(nodes, axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    repeats = len(nodes) - len(kept)
    if repeats:
        notes.append(f"duplicate elements were counted once: {repeats}")
    new = np.searchsorted(kept, first[same.ravel()])
    groups = {
        name: replace(group, elements=np.unique(new[group.elements]))
        for name, group in mesh.groups.items()
    }
    return Mesh(mesh.nodes, mesh.elements[kept], groups)


def _anticlockwise(mesh: Mesh, notes: list[str]) -> Mesh:
    elements, counts, turned = mesh.elements.copy(), mesh.node_counts, 0
    for count in np.unique(counts):
        chosen = np.flatnonzero(counts == count)
        shape = SHAPES[count]
        corners = CORNER_COUNTS[count]
        places = mesh.nodes[elements[chosen, :count]]
        derivatives = shape.derivatives(np.vstack([shape.points, shape.nodes[:corners]]))
        areas = np.linalg.det(np.swapaxes(places, 1, 2)[:, None] @ derivatives)
        clockwise = areas.sum(axis=1) < 0
        areas[clockwise] *= -1
        least = 1e-9 * np.ptp(places, axis=1).max(axis=1, keepdims=True) ** 2
        inner, at_corners = np.split(areas, [len(shape.points)], axis=1)
        bad = (inner <= least).any(axis=1) | (at_corners < -least).any(axis=1)
        if bad.any():
            raise InputError(
                f"the element {_near(places[bad][0].mean(axis=0))} is twisted, concave or flat "
                f"({bad.sum()} in all); list its nodes in order around it, or mesh it again"
            )
        order = [0, *range(corners - 1, 0, -1), *range(2 * corners - 1, corners - 1, -1), 8][:count]
        elements[chosen[clockwise], :count] = elements[chosen[clockwise]][:, order]
        turned += int(clockwise.sum())
    if turned:
        notes.append(f"clockwise elements were reoriented: {turned}")
    return Mesh(mesh.nodes, elements, mesh.groups)


def _check_sides(mesh: Mesh) -> None:
    sides = mesh.sides()
    directed = sides[:, :2] @ [len(mesh.nodes), 1]
    _, first, repeats = np.unique(directed, return_index=True, return_counts=True)
    if (repeats > 1).any():
        place = _near(mesh.nodes[sides[first[repeats > 1][0], :2]].mean(axis=0))
        raise InputError(f"elements overlap {place}; remove one of the surfaces there")
    ends = side_keys(sides[:, :2])
    order = np.argsort(ends)
    unlike = (np.diff(ends[order]) == 0) & (np.diff(sides[order, 2]) != 0)
    if unlike.any():
        place = _near(mesh.nodes[sides[order[:-1][unlike][0], :2]].mean(axis=0))
        raise InputError(
            f"two elements {place} share a side but not its middle node; "
            "use linear or quadratic elements throughout"
        )


def _with_middle_nodes(mesh: Mesh) -> Mesh:
    """A line of two nodes along a side of three stands for all three."""
    if mesh.node_counts.max() <= 4:
        return mesh
    sides, groups = mesh.sides(), {}
    keys, first = np.unique(side_keys(sides[:, :2]), return_index=True)
    for name, group in mesh.groups.items():
        lines, ends = group.lines.copy(), side_keys(group.lines[:, :2])
        at = np.searchsorted(keys, ends) % len(keys)
        lacking = (keys[at] == ends) & (lines[:, 2] == NO_NODE)
        lines[lacking, 2] = sides[first[at[lacking]], 2]
        groups[name] = replace(group, lines=lines)
    return replace(mesh, groups=groups)


def checked(raw: RawMesh) -> Mesh:
    """Repair and check a mesh. Notes of the repairs are added to `raw.notes`."""
    mesh = _without_stray_nodes(_plane_mesh(raw), raw)
    for repair in (_with_parts_joined, _without_duplicates, _anticlockwise):
        mesh = repair(mesh, raw.notes)
    _check_sides(mesh)
    return _with_middle_nodes(mesh)
