"""The compiled loops over the elements against the textbook's B matrices in plain NumPy."""

import numpy as np
import pytest
from building import CONCRETE, NODE_COUNTS, block, grid

from fesfrc.fem.discretise import discretise
from fesfrc.fem.structure import Structure
from fesfrc.model.defaults.complete import complete

TO_MOHR = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]])


class Twin:
    """A warped, cracked block with a bar that slips, so that no tangent is isotropic."""

    def __init__(self, kind, integration):
        mesh = grid(
            kind, 3, 2, 60, 40, lambda xy: xy + 2e-3 * xy[:, ::-1] * xy.prod(1)[:, None] / 40
        )
        bar = {"material": "steel", "diameter": 3, "path": [(2, 5), (55, 31)], "bond": "giuriani"}
        model = block(CONCRETE | {"integration": integration}, mesh, bars=[bar])
        parts = discretise(complete(model).member)
        self.structure, elements, links = Structure(parts), parts.solid.elements, parts.links
        self.points, self.volume, self.links = (
            parts.solid.state.points,
            elements.volume,
            links.state,
        )
        self.displacement = np.random.default_rng(1).normal(0, 2e-3, self.structure.size)
        self.forces = self.structure.internal_forces(self.displacement)
        assert self.points["trial_crack_count"].any()

        self.B = np.zeros((len(self.points), 3, self.structure.size))
        for point, element in enumerate(parts.solid.point_element):
            nodes = elements.nodes[element, : elements.node_count[element]]
            by_x, by_y = elements.gradients[point, : len(nodes)].T
            self.B[point, 0, 2 * nodes] = self.B[point, 2, 2 * nodes + 1] = by_x
            self.B[point, 1, 2 * nodes + 1] = self.B[point, 2, 2 * nodes] = by_y
        self.link_B = np.zeros((len(self.links), self.structure.size))
        np.add.at(self.link_B, (np.arange(len(self.links))[:, None], links.dofs), links.factors)

    def mohr(self, name):
        return np.array(self.points[name].tolist())

    def element_matrices(self):
        tangents = self.mohr("tangent")[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
        D = TO_MOHR.T @ tangents @ TO_MOHR
        return np.einsum("p,pia,pij,pjb->pab", self.volume, self.B, D, self.B, optimize=True)


@pytest.fixture(
    scope="module",
    params=[*((kind, "full") for kind in NODE_COUNTS), ("quad4", "reduced")],
    ids=str,
)
def twin(request):
    return Twin(*request.param)


def test_strains_are_B_times_the_displacements(twin):
    assert twin.mohr("strain") == pytest.approx(twin.B @ twin.displacement @ TO_MOHR.T, abs=1e-16)


def test_forces_are_the_integral_of_B_times_the_stresses(twin):
    of_solid = np.einsum("p,pia,pi->a", twin.volume, twin.B, twin.mohr("stress") @ TO_MOHR)
    of_links = (twin.links["weight"] * twin.links["stress"]) @ twin.link_B
    assert twin.forces == pytest.approx(of_solid + of_links, abs=1e-9)


def test_element_matrices_are_the_integral_of_B_D_B(twin):
    assert twin.structure.factorise()
    elements, of_points = twin.structure.elements, twin.element_matrices()
    for element, found in enumerate(twin.structure.factor.blocks):
        dofs = (2 * elements.nodes[element, : elements.node_count[element], None] + [0, 1]).ravel()
        expected = of_points[slice(*elements.first_point[element : element + 2])].sum(axis=0)
        lower = np.tril(found[: len(dofs), : len(dofs)])
        assert lower == pytest.approx(np.tril(expected[np.ix_(dofs, dofs)]), abs=1e-7)


def test_the_factor_solves_the_assembled_matrix(twin):
    of_links = twin.link_B.T * (twin.links["weight"] * twin.links["tangent"]) @ twin.link_B
    matrix, free = twin.element_matrices().sum(axis=0) + of_links, ~twin.structure.fixed
    forces = matrix @ (twin.displacement * free) * free
    assert twin.structure.factorise()
    assert twin.structure.solve(forces) == pytest.approx(twin.displacement * free, abs=1e-9)
