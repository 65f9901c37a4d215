"""Orders the dofs by cutting the mesh in two, again and again."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fesfrc.arrays import LANES, Floats, Integers

_LEAF_SIZE = 40
_LEAST_SIDE = 0.35  # share of the dofs that each side of a cut has to get


@dataclass(frozen=True)
class Separator:
    """These dofs are eliminated together, after those of the parts that they separate."""

    dofs: Integers
    children: tuple[int, ...]
    depth: int


def _best_cut(places: Floats, furthest: Floats) -> tuple[int, float] | None:
    """Find the axis and coordinate with the fewest dofs that are coupled across it."""
    count, best, best_cost = len(places), None, np.inf
    for axis in range(2):
        ordered = np.sort(places[:, axis])
        cuts = np.unique(ordered[int(_LEAST_SIDE * count) : count - int(_LEAST_SIDE * count)])
        before = np.searchsorted(ordered, cuts, "right")
        clear = np.searchsorted(np.sort(furthest[:, axis]), cuts, "right")
        cost = (before - clear + 1) * (1 + np.abs(clear + before - count) / count)
        cost[(clear == 0) | (before == count)] = np.inf
        if cost.min() < best_cost:
            best, best_cost = (axis, float(cuts[np.argmin(cost)])), cost.min()
    return best


def dissect(pattern: sparse.csr_array, places: Floats) -> list[Separator]:
    """Return the parts, each after its children."""
    # Nodes of one mesh line have to count as in line, whatever their rounding.
    places = np.round(places / np.ptp(places, axis=0).max(), 8)
    furthest = np.maximum.reduceat(places[pattern.indices], pattern.indptr[:-1])
    parts: list[Separator] = []

    def split(dofs: Integers, depth: int) -> int:
        children: tuple[int, ...] = ()
        cut = _best_cut(places[dofs], furthest[dofs]) if len(dofs) > _LEAF_SIZE else None
        if cut:
            axis, at = cut
            clear, beyond = furthest[dofs, axis] <= at, places[dofs, axis] > at
            children = split(dofs[clear], depth + 1), split(dofs[beyond], depth + 1)
            dofs = dofs[~clear & ~beyond]
        parts.append(Separator(dofs, children, depth))
        return len(parts) - 1

    split(np.arange(len(places)), 0)
    return parts


def in_whole_tiles(parts: list[Separator]) -> list[Separator]:
    """Each part but the last keeps a multiple of LANES dofs. Its parent takes the rest."""
    tiled: list[Separator] = []
    left_over: list[Integers] = []
    for part in parts:
        dofs = np.concatenate([*(left_over[child] for child in part.children), part.dofs])
        kept = len(dofs) if part is parts[-1] else len(dofs) // LANES * LANES
        tiled.append(replace(part, dofs=dofs[:kept]))
        left_over.append(dofs[kept:])
    return tiled
