"""Finds the strains at the integration points from the displacements that a result has kept."""

import numpy as np
from scipy import sparse

from fesfrc.arrays import Floats
from fesfrc.mesh.shapes import ONE_POINT_QUAD, SHAPES, gradients
from fesfrc.solver.step import Geometry


class Gradient:
    """This gives the slopes of a nodal field at the integration points of the analysed part."""

    def __init__(self, geometry: Geometry) -> None:
        mesh, element = geometry.mesh, geometry.point_element
        counts, one_point = mesh.node_counts, np.bincount(element) == 1
        slopes = np.zeros((len(element), mesh.elements.shape[1], 2))
        for shape in (*SHAPES.values(), ONE_POINT_QUAD):
            count = len(shape.nodes)
            chosen = (counts == count) & (one_point == (len(shape.weights) == 1))
            if not chosen.any():
                continue
            corners = mesh.nodes[mesh.elements[chosen, :count]]
            of_shape, _ = gradients(shape.derivatives(shape.points), corners[:, None])
            slopes[chosen[element], :count] = of_shape.reshape(-1, count, 2)
        nodes = np.maximum(mesh.elements[element], 0)
        places = np.repeat(np.arange(len(element)), nodes.shape[1]), nodes.ravel()
        size = len(element), len(mesh.nodes)
        self.by_x, self.by_y = (
            sparse.csr_array((slopes[..., axis].ravel(), places), shape=size) for axis in (0, 1)
        )

    def strain(self, displacement: Floats) -> Floats:
        """Give rows of xx, yy and the engineering shear strain, one for each point."""
        by_x, by_y = self.by_x @ displacement, self.by_y @ displacement
        return np.column_stack([by_x[:, 0], by_y[:, 1], by_x[:, 1] + by_y[:, 0]])


def strain_from_stress(stress: Floats, modulus: Floats, poisson: Floats) -> Floats:
    xx, yy, xy = stress.T
    return (np.array([xx - poisson * yy, yy - poisson * xx, 2 * (1 + poisson) * xy]) / modulus).T


def principal(tensor: Floats) -> tuple[Floats, Floats, Floats]:
    """Give the larger and smaller value of rows (xx, yy, xy), and the angle of the larger."""
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    mean, half = (xx + yy) / 2, (xx - yy) / 2
    radius = np.hypot(half, xy)
    return mean + radius, mean - radius, np.arctan2(xy, half) / 2
