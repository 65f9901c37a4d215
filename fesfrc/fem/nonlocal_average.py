"""Measures the depth of a member, and averages over the concrete around each point.

Cracks in a web are about as far apart as the lever arm is long. A mesh spreads one of them over a
few elements or over many, so its width is read from the crack strain within such a distance.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.fem.solid import Solid, symmetry_planes
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import GeneralModel
from fesfrc.portable import itemwise

_SPACING = 0.72  # of cracks, as a share of the depth; the least dv of CSA A23.3
_CUT_OFF = 2.8  # standard deviations
_CELLS_PER_RADIUS = 4


class NonlocalAverage(NamedTuple):
    """This Gaussian average goes by way of a coarse grid, so its cost is linear in the mesh."""

    to_grid: sparse.csr_array
    from_grid: sparse.csr_array
    spacing: float  # mm; times the mean strain on a lone crack, it gives the width of that crack

    def mean(self, values: Floats) -> Floats:
        return self.from_grid @ (self.to_grid @ values)


class NonlocalMaximum(NamedTuple):
    """This has the places within a radius of each place, found by way of a grid of cells."""

    cell: Integers  # of each place
    others: Integers  # the cells within the radius, cell after cell
    first_other: Integers  # of each cell

    def largest(self, values: Floats) -> Floats:
        """Find the largest around each place, of values that are not negative."""
        by_cell = np.zeros(len(self.first_other))
        np.maximum.at(by_cell, self.cell, values)
        return np.maximum.reduceat(by_cell[self.others], self.first_other)[self.cell]


def nonlocal_maximum(places: Floats, radius: float) -> NonlocalMaximum:
    indices = np.round(places * _CELLS_PER_RADIUS / radius)
    cells, cell = np.unique(indices, axis=0, return_inverse=True)
    others = KDTree(cells).query_ball_point(cells, _CELLS_PER_RADIUS)
    counts = np.array([len(each) for each in others])
    return NonlocalMaximum(cell.ravel(), np.concatenate(others), np.cumsum(counts) - counts)


def member_depth(mesh: Mesh, concrete: Flags, on_symmetry_planes: Integers) -> float:
    """Find the diameter of the largest circle in these elements, which is the height of a beam."""
    sides = mesh.boundary(concrete)
    ends = mesh.nodes[sides[~np.isin(sides, on_symmetry_planes).all(axis=1)]]
    shares = np.linspace(0, 1, 9)[:, None, None]
    boundary = KDTree((ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])).reshape(-1, 2))
    corners = mesh.corners()[concrete]
    corners = corners[np.argmax(boundary.query(corners.mean(axis=1))[0])]
    centre, radius = corners.mean(axis=0), np.ptp(corners, axis=0).min() / 2
    offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, 9)] * 2), axis=-1).reshape(-1, 2)
    for _ in range(4):
        distances = boundary.query(centre + radius * offsets)[0]
        centre, radius = centre + radius * offsets[np.argmax(distances)], radius / 4
    return 2 * float(distances.max())


def nonlocal_average(places: Floats, areas: Floats, depth: float) -> NonlocalAverage:
    """Average over points that stand for these areas. One of no area adds nothing to any mean."""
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
        (itemwise(math.exp, -0.5 * (pairs["v"] / step) ** 2), (pairs["i"], pairs["j"])),
        shape=(len(places), len(grid)),
    )
    to_grid = sparse.csr_array(weights.T @ sparse.diags_array(areas))
    totals = weights @ (to_grid @ np.ones(len(places)))
    from_grid = sparse.csr_array(sparse.diags_array(1 / np.maximum(totals, 1e-300)) @ weights)
    return NonlocalAverage(to_grid, from_grid, spacing)


def concrete_depth(model: GeneralModel, mesh: Mesh, solid: Solid) -> float:
    concrete = solid.laws.laws["ft"][solid.elements.region] > 0
    planes = [nodes for nodes, _ in symmetry_planes(model, mesh)]
    return member_depth(mesh, concrete, np.concatenate([np.empty(0, np.int64), *planes]))


def concrete_average(
    model: GeneralModel, mesh: Mesh, solid: Solid
) -> tuple[NonlocalAverage, float]:
    """Give the average over the concrete of a model, and the depth of that concrete."""
    concrete = solid.laws.laws["ft"][solid.elements.region] > 0
    depth = concrete_depth(model, mesh, solid)
    areas = solid.point_area * concrete[solid.point_element]
    return nonlocal_average(solid.point_xy, areas, depth), depth
