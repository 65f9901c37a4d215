"""Fills the square that a grid leaves around a round opening with rings of quadrilaterals."""

import math

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.grid import Box, Hole
from fesfrc.portable import itemwise

_EVEN = 0.5  # how far the nodes on the circle move from their rays towards an even spacing


def _rim(nodes: Floats, cleared: Integers, hole: Hole, box: Box) -> Integers:
    """Return the square's nodes, anticlockwise."""
    x, y = nodes[cleared].mean(axis=1).T
    own = cleared[(box.left < x) & (x < box.right) & (box.bottom < y) & (y < box.top)]
    rim = np.unique(Mesh(nodes, own, {}).boundary(np.ones(len(own), bool)))
    to_sides = np.abs(nodes[rim][:, [0, 0, 1, 1]] - box).min(axis=1)
    rim = rim[to_sides < 1e-5 * hole.radius]
    dx, dy = (nodes[rim] - hole.centre).T
    return rim[np.argsort(itemwise(math.atan2, dy, dx) % (2 * np.pi))]


def _on_circle(rim: Floats, hole: Hole, is_half: bool) -> Floats:
    dx, dy = (rim - hole.centre).T
    angles = itemwise(math.atan2, dy, dx) % (2 * np.pi)
    even = np.linspace(angles[0], angles[-1], len(rim))
    if not is_half:
        even = 2 * np.pi * np.arange(len(rim)) / len(rim)
        even += (angles - even).mean()
    # Thin rings have no room to turn.
    room = np.arccos(hole.radius / np.maximum(np.abs(dx), np.abs(dy)).min()) / 4
    angles += (even - angles) * min(_EVEN, room / max(np.abs(even - angles).max(), 1e-12))
    directions = np.column_stack([itemwise(math.cos, angles), itemwise(math.sin, angles)])
    return hole.centre + hole.radius * directions


def with_rings(
    nodes: Floats, cells: Integers, cleared: Integers, holes: list[tuple[Hole, Box]], size: float
) -> tuple[Floats, Integers]:
    """`cleared` are the cells that the grid had inside the squares."""
    for hole, box in holes:
        rim = _rim(nodes, cleared, hole, box)
        is_half = nodes[rim, 0].max() - hole.centre[0] < 1e-5 * hole.radius  # cut by the symmetry
        inner = _on_circle(nodes[rim], hole, is_half)
        count = max(round(float(np.hypot(*(nodes[rim] - inner).T).mean()) / (0.8 * size)), 1)
        shares = np.arange(1, count + 1)[:, None, None] / count
        rings = np.vstack([rim, len(nodes) + np.arange(count * len(rim)).reshape(count, -1)])
        nodes = np.vstack([nodes, (nodes[rim] + shares * (inner - nodes[rim])).reshape(-1, 2)])
        rings = rings if is_half else np.column_stack([rings, rings[:, 0]])
        quads = np.stack([rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]], axis=-1)
        cells = np.vstack([cells, quads.reshape(-1, 4)])
    return nodes, cells
