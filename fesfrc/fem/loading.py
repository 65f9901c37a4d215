"""Turns supports, gauges and self-weight into vectors over the dofs."""

import numpy as np

from fesfrc.arrays import Floats, Integers, joined
from fesfrc.fem.places import Places, area_shares
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import CompleteGauge, GeneralModel
from fesfrc.model.recipe import GRAVITY


def support_numbers(model: GeneralModel, places: Places) -> Integers:
    """Find for x and y of each node the first support that fixes it, or -1."""
    numbers = np.full((len(places.mesh.nodes), 2), -1)
    for index, support in enumerate(model.supports):
        nodes = places.nodes(support.location, f"supports.{index}")
        for axis in map("xy".index, support.fix):
            numbers[nodes[numbers[nodes, axis] < 0], axis] = index
    return numbers.ravel()


def support_dofs(model: GeneralModel, places: Places) -> Integers:
    """Give the dofs that supports fix, without symmetry planes."""
    dofs = [
        2 * places.nodes(support.location, f"supports.{index}") + "xy".index(axis)
        for index, support in enumerate(model.supports)
        for axis in support.fix
        if not support.symmetry
    ]
    return joined(dofs)


def unit_weights(model: GeneralModel, solid: Solid) -> Floats:
    """Give the weight that acts on each element, in N/mm2 of its area."""
    per_area = [
        region.self_weight * region.thickness * region.material.density_kg_m3
        for region in model.regions
    ]
    return GRAVITY * np.array(per_area)[solid.elements.region]


def self_weight(model: GeneralModel, mesh: Mesh, solid: Solid, size: int) -> Floats:
    weights = unit_weights(model, solid)
    forces = np.zeros(size)
    forces[1 : 2 * len(mesh.nodes) : 2] = -area_shares(mesh, np.arange(len(weights)), weights)
    return forces


def permanent_forces(model: GeneralModel, places: Places, size: int) -> Floats:
    forces = np.zeros(size)
    for force in model.permanent_forces:
        shares = places.shares(force.location, force.key)
        forces[: 2 * len(shares)] += np.outer(shares, (force.fx, force.fy)).ravel()
    return forces


def gauge_vector(name: str, gauge: CompleteGauge, places: Places, size: int) -> Floats:
    shares = places.shares(gauge.location, f"gauges.{name}")
    for other in gauge.relative_to:
        shares = shares - places.shares(other, f"gauges.{name}.relative_to")
    vector = np.zeros(size)
    sign = -1 if gauge.direction.startswith("-") else 1
    vector["xy".index(gauge.direction[-1]) : 2 * len(shares) : 2] = sign * gauge.scale * shares
    return vector
