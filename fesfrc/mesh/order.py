"""Turns a mesh of quadrilaterals with four nodes into one of any element."""

import numpy as np

from fesfrc.arrays import Integers
from fesfrc.mesh.mesh import Mesh


def numbered_sides(cells: Integers) -> tuple[Integers, Integers]:
    """Return the two ends of each distinct side, and for each cell the numbers of its sides."""
    ends = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    sides, numbers = np.unique(ends, axis=0, return_inverse=True)
    return sides, numbers.reshape(cells.shape)


def _halved(mesh: Mesh) -> Integers:
    """Cut each quadrilateral along its shorter diagonal."""
    corners = mesh.nodes[mesh.elements]
    first, second = (np.hypot(*(corners[:, n] - corners[:, n + 2]).T) for n in (0, 1))
    quads = np.where(
        (first > second * (1 + 1e-9))[:, None], np.roll(mesh.elements, 1, axis=1), mesh.elements
    )
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def with_order(mesh: Mesh, element: str) -> Mesh:
    """Sides stay straight. The new mesh has no groups."""
    nodes, cells = mesh.nodes, _halved(mesh) if element.startswith("tri") else mesh.elements
    if element in ("tri6", "quad8", "quad9"):
        sides, numbers = numbered_sides(cells)
        cells = np.hstack([cells, len(nodes) + numbers])
        nodes = np.vstack([nodes, nodes[sides].mean(axis=1)])
    if element == "quad9":
        centres = nodes[cells[:, :4]].mean(axis=1)
        cells = np.column_stack([cells, len(nodes) + np.arange(len(cells))])
        nodes = np.vstack([nodes, centres])
    return Mesh(nodes, cells, {})
