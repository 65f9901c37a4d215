"""Meshes named rectangles with quadrilaterals on one grid."""

from collections.abc import Iterable

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.limits import MAX_DOFS
from fesfrc.mesh.mesh import NO_NODE, Group, Mesh
from fesfrc.mesh.order import with_order
from fesfrc.mesh.rings import with_rings
from fesfrc.model.grid import Box, BoxGrid

# Places of an element's nodes on a grid of half elements.
_NODE_OFFSETS = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)])
_DOFS_PER_CELL = {"tri3": 2, "tri6": 8, "quad4": 2, "quad8": 6, "quad9": 8}
_CLOSEST_OPTIONAL_LINE = 0.4  # share of the element size; any closer would leave a sliver


def main_lines(required: Iterable[float], optional: Iterable[float], size: float) -> Floats:
    lines: list[float] = []
    for candidates, gap in ((required, 1e-6), (optional, _CLOSEST_OPTIONAL_LINE)):
        for line in candidates:
            if all(abs(line - other) > gap * size for other in lines):
                lines.append(line)
    return np.sort(lines)


def divisions(lines: Floats, size: float) -> Floats:
    return np.maximum(np.floor(np.diff(lines) / size + 0.5 + 1e-9), 1)


def grid_lines(main: Floats, size: float, parts: int = 1) -> Floats:
    """Fill in the lines between the main ones, with so many `parts` to each element."""
    counts = parts * divisions(main, size).astype(int)
    pieces = map(np.linspace, main[:-1], main[1:], counts + 1)
    return np.concatenate([main[:1], *(piece[1:] for piece in pieces)])


def grid_nodes(x: Floats, y: Floats) -> Floats:
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)


def grid_cells(x: Floats, y: Floats) -> Integers:
    """Return the four corners of each cell, among the `grid_nodes`."""
    first = (np.arange(len(x) - 1)[:, None] * len(y) + np.arange(len(y) - 1)).ravel()
    return first[:, None] + [0, len(y), len(y) + 1, 1]


def _inside(points: Floats, boxes: list[Box], slack: float) -> Integers:
    x, y = points.T
    inside = np.zeros(len(points), bool)
    for left, right, bottom, top in boxes:
        across = (x > left - slack) & (x < right + slack)
        inside |= across & (y > bottom - slack) & (y < top + slack)
    return np.flatnonzero(inside)


def check_cell_count(cells: float, area: float, element: str, size: float) -> None:
    dofs = _DOFS_PER_CELL[element] * cells
    if dofs > MAX_DOFS:
        least = 1.2 * (_DOFS_PER_CELL[element] * area / MAX_DOFS) ** 0.5
        raise InputError(
            f"mesh.size: {size:g} mm gives about {dofs:.2g} degrees of freedom, and the limit is "
            f"{MAX_DOFS:,}; give a size in mm of at least {least:.2g}"
        )


def mesh_grid(grid: BoxGrid) -> Mesh:
    element, size = grid.element, grid.size
    boxes = [box for named in grid.areas.values() for box in named]
    cleared = [box for _, box in grid.holes]
    end = max(box.right for box in boxes)
    x_lines = [x for box in boxes for x in box[:2]] + grid.x_lines
    x_lines += [x for box in cleared for x in box[:2] if x < end]
    main_x = main_lines(x_lines, grid.optional_x_lines, size)
    y_lines = [y for box in boxes + cleared for y in box[2:]]
    main_y = main_lines(y_lines, grid.optional_y_lines, size)
    area = sum((box.right - box.left) * (box.top - box.bottom) for box in boxes)
    cells = float(divisions(main_x, size).sum()) * float(divisions(main_y, size).sum())
    check_cell_count(cells, area, element, size)
    x, y = grid_lines(main_x, size, parts=2), grid_lines(main_y, size, parts=2)
    places = grid_nodes(x, y)
    column, row = np.mgrid[0 : len(x) - 1 : 2, 0 : len(y) - 1 : 2].reshape(2, -1, 1)
    cell_places = (column + _NODE_OFFSETS[:, 0]) * len(y) + row + _NODE_OFFSETS[:, 1]
    cell_places = cell_places[_inside(places[cell_places[:, 8]], boxes, 0)]
    gone = _inside(places[cell_places[:, 8]], cleared, 0)
    round_holes = [(hole, box) for hole, box in grid.holes if hole.round and box.left < end]
    kept = np.delete(cell_places, gone, axis=0)[:, : 4 if round_holes else int(element[-1])]
    if round_holes:
        places, kept = with_rings(places, kept, cell_places[gone, :4], round_holes, size)
    used, numbered = np.unique(kept, return_inverse=True)
    mesh = Mesh(places[used], numbered.reshape(kept.shape), {})
    if round_holes:
        mesh = with_order(mesh, element)
    centres = mesh.corners().mean(axis=1)
    taken = np.zeros(len(centres), bool)
    for name, named in grid.areas.items():
        # The centre of an element of a ring may lie right on the line between two areas.
        inside = _inside(centres, named, 1e-9 * size)
        mesh.groups[name] = Group(elements=inside[~taken[inside]])
        taken[inside] = True
    sides = mesh.sides()
    for name, named in grid.edges.items():
        on_edge = np.append(_inside(mesh.nodes, named, 1e-6 * size), NO_NODE)
        mesh.groups[name] = Group(lines=sides[np.isin(sides, on_edge).all(axis=1)])
    return mesh
