"""Turns a mesh of quadrilaterals with four nodes into one of any element."""

import numpy as np

from fesfrc.arrays import Integers
from fesfrc.mesh.mesh import Mesh, ends_of_sides, sides_of


def _halved(mesh: Mesh) -> Integers:
    """Cut each quadrilateral along its shorter diagonal."""
    corners = mesh.nodes[mesh.elements]
    first, second = (np.hypot(*(corners[:, n] - corners[:, n + 2]).T) for n in (0, 1))
    is_longer = first > second * (1 + 1e-9)
    quads = np.where(is_longer[:, None], np.roll(mesh.elements, 1, axis=1), mesh.elements)
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def with_order(mesh: Mesh, element: str) -> Mesh:
    """Sides stay straight. The new mesh has no groups."""
    nodes, cells = mesh.nodes, _halved(mesh) if element.startswith("tri") else mesh.elements
    if element in ("tri6", "quad8", "quad9"):
        keys, numbers = np.unique(sides_of(cells), return_inverse=True)
        cells = np.hstack([cells, len(nodes) + numbers.reshape(cells.shape)])
        nodes = np.vstack([nodes, nodes[ends_of_sides(keys)].mean(axis=1)])
    if element == "quad9":
        centres = nodes[cells[:, :4]].mean(axis=1)
        cells = np.column_stack([cells, len(nodes) + np.arange(len(cells))])
        nodes = np.vstack([nodes, centres])
    return Mesh(nodes, cells, {})
