"""Orders the unknowns by cutting the mesh in two, again and again."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fesfrc.arrays import LANES, Floats, Integers

_LEAF_SIZE = 40
_LEAST_SIDE = 0.35  # share of the unknowns that each side of a cut has to get


@dataclass(frozen=True)
class Part:
    """Unknowns that are eliminated together, after those of the parts that they separate."""

    unknowns: Integers
    children: tuple[int, ...]
    depth: int


def _best_cut(places: Floats, reach: Floats) -> tuple[int, float] | None:
    """The axis and coordinate with the fewest unknowns that reach across it."""
    count, best, best_cost = len(places), None, np.inf
    for axis in range(2):
        ordered = np.sort(places[:, axis])
        cuts = np.unique(ordered[int(_LEAST_SIDE * count) : count - int(_LEAST_SIDE * count)])
        before = np.searchsorted(ordered, cuts, "right")
        clear = np.searchsorted(np.sort(reach[:, axis]), cuts, "right")
        cost = (before - clear + 1) * (1 + np.abs(clear + before - count) / count)
        cost[(clear == 0) | (before == count)] = np.inf
        if cost.min() < best_cost:
            best, best_cost = (axis, float(cuts[np.argmin(cost)])), cost.min()
    return best


def dissect(pattern: sparse.csr_array, places: Floats) -> list[Part]:
    """The parts, each after its children."""
    # Nodes of one mesh line have to count as level, whatever their rounding.
    places = np.round(places / np.ptp(places, axis=0).max(), 8)
    reach = np.maximum.reduceat(places[pattern.indices], pattern.indptr[:-1])
    parts: list[Part] = []

    def split(unknowns: Integers, depth: int) -> int:
        children: tuple[int, ...] = ()
        if len(unknowns) > _LEAF_SIZE and (cut := _best_cut(places[unknowns], reach[unknowns])):
            axis, level = cut
            clear, beyond = reach[unknowns, axis] <= level, places[unknowns, axis] > level
            children = split(unknowns[clear], depth + 1), split(unknowns[beyond], depth + 1)
            unknowns = unknowns[~clear & ~beyond]
        parts.append(Part(unknowns, children, depth))
        return len(parts) - 1

    split(np.arange(len(places)), 0)
    return parts


def in_whole_tiles(parts: list[Part]) -> list[Part]:
    """Each part but the last keeps a multiple of LANES unknowns. Its parent takes the rest."""
    tiled: list[Part] = []
    left_over: list[Integers] = []
    for part in parts:
        unknowns = np.concatenate([*(left_over[child] for child in part.children), part.unknowns])
        kept = len(unknowns) if part is parts[-1] else len(unknowns) // LANES * LANES
        tiled.append(replace(part, unknowns=unknowns[:kept]))
        left_over.append(unknowns[kept:])
    return tiled
