"""Quadrilaterals with one integration point."""

import numpy as np
import pytest
from building import CONCRETE, block, grid, rotation

from fesfrc.fem.discretise import discretise
from fesfrc.fem.structure import Structure
from fesfrc.model.defaults.complete import complete


def structure_of(mesh, **concrete):
    model = block(CONCRETE | concrete, mesh, supports=[{"group": "left", "fix": "xy"}])
    parts = discretise(complete(model).member)
    assert len(parts.solid.point_xy) == len(parts.mesh.elements)
    return Structure(parts), parts.mesh.nodes


@pytest.mark.parametrize("degrees", [0, 25])
def test_one_element_in_pure_bending_stores_the_energy_of_beam_theory(degrees):
    turn = rotation(degrees)
    structure, nodes = structure_of(grid("quad4", 1, 1, 60, 20, lambda xy: xy @ turn.T))
    x, y = (nodes @ turn - [30, 10]).T
    curvature = 1e-6
    displacement = (np.column_stack([curvature * x * y, 0 * x]) @ turn.T).ravel()
    energy = structure.internal_forces(displacement) @ displacement / 2
    assert energy == pytest.approx(30_000 * 10 * 20**3 / 12 * curvature**2 * 60 / 2)


def test_distorted_elements_pass_the_patch_test():
    def warp(nodes):
        inner = (nodes > 0).all(axis=1) & (nodes < 59).all(axis=1)
        return nodes + inner[:, None] * np.random.default_rng(0).uniform(-6, 6, nodes.shape)

    structure, nodes = structure_of(grid("quad4", 3, 3, 60, 60, warp))
    forces = structure.internal_forces((nodes @ [[2e-5, 1e-5], [-3e-5, 1e-5]]).ravel())
    inner = (nodes > 1).all(axis=1) & (nodes < 59).all(axis=1)
    assert inner.sum() == 4
    assert forces.reshape(-1, 2)[inner] == pytest.approx(0, abs=1e-9)


def test_an_element_that_rocks_on_its_edge_carries_the_moment_of_its_stress_block():
    structure, nodes = structure_of(grid("quad4", 1, 1, 20, 20), nu=0, ft=0.5)
    x, y = (nodes - 10).T
    for _ in range(3):
        forces = structure.internal_forces(
            np.column_stack([-2e-4 * x + 1e-3 * x * y, 0 * x]).ravel()
        )
        structure.commit()
    moment = forces[::2][x > 0] @ y[x > 0]
    # 6 MPa over the section is a block of fc over a fifth of it, at a lever of 8 mm.
    assert moment == pytest.approx(6 * 200 * 8 + 0.5 * 10 * 20**2 / 6)
