"""The depth of a member, and averages over the concrete around each point.

Cracks in a web are about as far apart as the lever arm is long. A mesh spreads one of them over a
few elements or over many, so its width is read from the crack strain within such a distance.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.mesh.mesh import Mesh

_SPACING = 0.72  # of cracks, as a share of the depth; the least dv of CSA A23.3
_CUT_OFF = 2.8  # standard deviations


class Neighbourhood(NamedTuple):
    """A Gaussian average, taken by way of a coarse grid so that its cost is linear in the mesh."""

    to_grid: sparse.csr_array
    from_grid: sparse.csr_array
    spacing: float  # mm; times the mean strain on a lone crack, it gives the width of that crack

    def mean(self, values: Floats) -> Floats:
        return self.from_grid @ (self.to_grid @ values)


def member_depth(mesh: Mesh, concrete: Flags, on_symmetry_planes: Integers) -> float:
    """The diameter of the largest circle in these elements, which is the height of a beam."""
    sides = mesh.boundary(concrete)
    ends = mesh.nodes[sides[~np.isin(sides, on_symmetry_planes).all(axis=1)]]
    shares = np.linspace(0, 1, 9)[:, None, None]
    boundary = KDTree((ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])).reshape(-1, 2))
    corners = mesh.corners()[concrete]
    corners = corners[np.argmax(boundary.query(corners.mean(axis=1))[0])]
    centre, reach = corners.mean(axis=0), np.ptp(corners, axis=0).min() / 2
    offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, 9)] * 2), axis=-1).reshape(-1, 2)
    for _ in range(4):
        distances = boundary.query(centre + reach * offsets)[0]
        centre, reach = centre + reach * offsets[np.argmax(distances)], reach / 4
    return 2 * float(distances.max())


def neighbourhood_of(places: Floats, areas: Floats, depth: float) -> Neighbourhood:
    """For points that stand for these areas. One of no area adds nothing to any mean."""
    spacing = _SPACING * depth
    # The weight is a Gaussian of area `spacing`, made of two in a row with half its variance each.
    step = spacing / math.sqrt(4 * math.pi)
    cells = np.unique(np.round(places / step), axis=0)
    around = np.mgrid[-2:3, -2:3].reshape(2, -1).T
    grid = step * np.unique((cells[:, None] + around).reshape(-1, 2), axis=0)
    pairs = KDTree(places).sparse_distance_matrix(
        KDTree(grid), _CUT_OFF * step, output_type="ndarray"
    )
    weights = sparse.csr_array(
        (np.exp(-0.5 * (pairs["v"] / step) ** 2), (pairs["i"], pairs["j"])),
        shape=(len(places), len(grid)),
    )
    to_grid = sparse.csr_array(weights.T @ sparse.diags_array(areas))
    totals = weights @ (to_grid @ np.ones(len(places)))
    from_grid = sparse.csr_array(sparse.diags_array(1 / np.maximum(totals, 1e-300)) @ weights)
    return Neighbourhood(to_grid, from_grid, spacing)
