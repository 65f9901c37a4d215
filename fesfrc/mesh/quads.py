"""Turns triangles into good quadrilaterals: pairs them, splits all cells, and smooths."""

import numpy as np
from scipy import sparse

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.mesh.mesh import ends_of_sides, sides_of
from fesfrc.mesh.triangles import corner_angles

_MOST_SKEW = np.radians(50)  # by which a corner of a pair may miss a right angle
_SMOOTHING_ROUNDS = 60


def skew(corners: Floats) -> Floats:
    """Return by how much the worst corner of each quadrilateral misses a right angle."""
    return np.abs(corner_angles(corners) - np.pi / 2).max(axis=-1)


def paired(nodes: Floats, triangles: Integers, kept_sides: Integers) -> tuple[Integers, Integers]:
    """Pair triangles into quadrilaterals, the squarest first, and also return those left."""
    keys = sides_of(triangles).ravel()
    order = np.argsort(keys, kind="stable")
    shared = (np.diff(keys[order]) == 0) & ~np.isin(keys[order[1:]], kept_sides)
    first, side = np.divmod(order[:-1][shared], 3)
    second, other = np.divmod(order[1:][shared], 3)
    around = [triangles[first, (side + turn) % 3] for turn in (1, 2, 0)]
    quads = np.column_stack([*around, triangles[second, (other + 2) % 3]])
    skews, free, chosen = skew(nodes[quads]), np.ones(len(triangles), bool), []
    for index in np.argsort(skews.round(9), kind="stable")[: (skews < _MOST_SKEW).sum()]:
        if free[first[index]] and free[second[index]]:
            free[first[index]] = free[second[index]] = False
            chosen.append(index)
    return quads[chosen], triangles[free]


def split(nodes: Floats, *kinds_of_cell: Integers) -> tuple[Floats, Integers]:
    """Make a quadrilateral at each corner of each cell, out to the middles of its sides."""
    keys = np.unique(np.concatenate([sides_of(cells).ravel() for cells in kinds_of_cell]))
    first_middle, quads = len(nodes), []
    nodes = np.vstack([nodes, nodes[ends_of_sides(keys)].mean(axis=1)])
    for cells in kinds_of_cell:
        middles = first_middle + np.searchsorted(keys, sides_of(cells))
        centres = np.broadcast_to(len(nodes) + np.arange(len(cells))[:, None], cells.shape)
        nodes = np.vstack([nodes, nodes[cells].mean(axis=1)])
        quads.append(np.stack([cells, middles, centres, np.roll(middles, 1, axis=1)], -1))
    return nodes, np.concatenate(quads, axis=None).reshape(-1, 4)


def smoothed(nodes: Floats, quads: Integers, fixed: Flags) -> Floats:
    """Move nodes towards the mean of their neighbours, where that mends their worst corner."""
    sides, count = ends_of_sides(np.unique(sides_of(quads))), len(nodes)
    links = sparse.csr_array((np.ones(len(sides)), tuple(sides.T)), shape=(count, count))
    links = links + links.T

    def worst_around(places: Floats) -> Floats:
        worst = np.zeros(count)
        np.maximum.at(worst, quads, skew(places[quads])[:, None])
        return worst

    # Nodes that move together share no cell, so each can be judged alone.
    turns = np.random.default_rng(0)
    for _ in range(_SMOOTHING_ROUNDS):
        before = worst_around(nodes)
        lot = np.where(~fixed & (before > 1e-3), turns.random(count), -1)
        highest = np.zeros(count)
        np.maximum.at(highest, quads, lot[quads].max(axis=1, keepdims=True))
        means = links @ nodes / np.maximum(links.sum(axis=1), 1)[:, None]
        moved = nodes + turns.uniform(0.3, 1) * (means - nodes)
        tried = np.where((lot == highest)[:, None], moved, nodes)
        nodes = np.where((worst_around(tried) < before)[:, None], tried, nodes)
    return nodes
