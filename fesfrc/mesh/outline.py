"""Meshes any flat shape with quadrilaterals, which are squares of one grid wherever they can be.

Cracks are least biased by a grid of equal squares, and the default recipe was fitted on one. A
shape with only horizontal and vertical edges is a plain grid. Any other gets a grid of twice the
size, joined to its edges by triangles. Cutting every cell at the middles of its sides leaves only
quadrilaterals.
"""

from dataclasses import replace

import numpy as np
import shapely

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.mesh.mesh import Group, Mesh
from fesfrc.mesh.order import with_order
from fesfrc.mesh.quads import paired, smoothed, split
from fesfrc.mesh.structured import (
    check_cell_count,
    divisions,
    grid_cells,
    grid_lines,
    grid_nodes,
    main_lines,
)
from fesfrc.mesh.triangles import triangulate
from fesfrc.model.completed import REST, MeshOutline

_SNAP = 2e-5  # share of the shape's size within which two places are one
_CLEAR = 0.45  # share of a coarse cell that its corner keeps from any edge
_SLIVER = 0.2  # share of the element size below which two lines of a plain grid are too close


def _edges(source: MeshOutline, shape: shapely.Polygon, snap: float) -> Floats:
    """Return the lines that sides must follow, cut where they meet, as (edges, 2 ends, xy)."""
    lines = [shape.boundary]
    lines += [shapely.Polygon(part).boundary for part in source.parts.values()]
    lines += [shapely.LineString([line.start, line.end]) for line in source.lines]
    corners = shapely.multipoints(np.vstack([shapely.get_coordinates(lines), *source.nodes_at]))
    # Snapping puts each corner into the lines that pass it, so that lines which overlap coincide.
    corners = shapely.snap(corners, shapely.multipoints(shapely.get_coordinates(lines[0])), snap)
    noded = shapely.unary_union([shapely.snap(line, corners, snap) for line in lines])
    paths = [shapely.get_coordinates(part) for part in shapely.get_parts(noded)]
    edges = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    inside = shapely.contains_xy(shape.buffer(snap), *edges.mean(axis=1).T)
    return edges[inside & (np.ptp(edges, axis=1).max(axis=1) > 0)]


def _cuts(edge: Floats, lines: list[Floats], size: float) -> Floats:
    """Return places along an edge. On a horizontal or vertical one they are those of the grid."""
    start, end = edge
    length = float(np.hypot(*(end - start)))
    shares = np.linspace(0, 1, max(round(length / size), 1) + 1)
    if np.abs(end - start).min() < 1e-9 * length:
        axis = int(np.argmax(np.abs(end - start)))
        shares = np.sort((lines[axis] - start[axis]) / (end[axis] - start[axis]))
        shares = np.r_[0, shares[np.minimum(shares, 1 - shares) * length > _CLEAR * size], 1]
    places = start + shares[:, None] * (end - start)
    places[-1] = end
    return np.stack([places[:-1], places[1:]], axis=1)


def _fitted_grid(
    shape: shapely.Polygon, edges: Floats, points: Floats, lines: list[Floats], size: float
) -> tuple[Floats, Integers]:
    """`lines` and `size` are those of the coarse grid."""
    borders, grid = shapely.multilinestrings(edges), grid_nodes(*lines)
    crowded = shapely.union(borders, shapely.multipoints(points)).buffer(_CLEAR * size, quad_segs=4)
    grid = grid[shapely.contains_xy(shape.difference(crowded), *grid.T)]
    points = points[shapely.distance(borders, shapely.points(points)) > _SNAP * size]
    segments = np.concatenate([_cuts(edge, lines, size) for edge in edges])
    nodes, triangles, on_edges = triangulate(shape, segments, np.vstack([points, grid]), size)
    nodes, quads = split(nodes, *paired(nodes, triangles, on_edges))
    kept = shapely.union(borders, shapely.multipoints(points)).buffer(1e-6 * size, quad_segs=1)
    return smoothed(nodes, quads, shapely.contains_xy(kept, *nodes.T)), quads


def _quadrilaterals(source: MeshOutline, shape: shapely.Polygon) -> tuple[Floats, Integers]:
    size, (left, bottom, right, top) = source.size, shape.bounds
    edges = _edges(source, shape, _SNAP * max(right - left, top - bottom))
    points = np.array(source.nodes_at, float).reshape(-1, 2)
    spans = np.abs(edges[:, 1] - edges[:, 0])
    straight = spans.min(axis=1) < 1e-9 * spans.max(axis=1)
    corners = np.vstack([*edges, points])
    levels = [(), [y for y in source.levels if bottom < y < top]]
    main = [main_lines(corners[:, axis], levels[axis], size) for axis in (0, 1)]
    cells = float(np.prod([divisions(lines, size).sum() for lines in main]))
    box = (right - left) * (top - bottom)
    if straight.all() and min(np.diff(lines).min() for lines in main) > _SLIVER * size:
        check_cell_count(cells, box, source.element, size)
        x, y = (grid_lines(lines, size) for lines in main)
        nodes, quads = grid_nodes(x, y), grid_cells(x, y)
        return nodes, quads[shapely.contains_xy(shape, *nodes[quads].mean(axis=1).T)]
    check_cell_count(box / size**2, box, source.element, size)
    # The grid follows the longest straight edges first.
    longest = edges[straight][np.argsort(-spans[straight].max(axis=1), kind="stable")]
    across = np.argmin(np.abs(longest[:, 1] - longest[:, 0]), axis=1)
    lines = [
        grid_lines(main_lines(ends, longest[across == axis, 0, axis], 3 * size), 2 * size)
        for axis, ends in enumerate([(left, right), (bottom, top)])
    ]
    return _fitted_grid(shape, edges, points, lines, 2 * size)


def mesh_outline(source: MeshOutline) -> Mesh:
    shape = shapely.Polygon(source.outline, source.holes)
    nodes, quads = _quadrilaterals(source, shape)
    used, numbered = np.unique(quads, return_inverse=True)
    mesh = with_order(Mesh(nodes[used], numbered.reshape(-1, 4), {}), source.element)
    centres = mesh.corners().mean(axis=1)
    inside = {
        name: shapely.contains_xy(shapely.Polygon(part), *centres.T)
        for name, part in source.parts.items()
    }
    if inside:
        inside[REST] = ~np.any(list(inside.values()), axis=0)
    for name, chosen in inside.items():
        if name != REST and not chosen.any():
            raise InputError(f"{name}.outline: it covers nothing of the shape; move it")
    groups = {name: Group(elements=np.flatnonzero(chosen)) for name, chosen in inside.items()}
    return replace(mesh, groups=groups)
