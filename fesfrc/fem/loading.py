"""Supports, load patterns, gauges and self-weight as vectors over the unknowns."""

from dataclasses import dataclass, field

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.fem.links import LinkBuilder
from fesfrc.fem.places import Places, area_shares
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import CompleteGauge, Displacement, Force, GeneralModel
from fesfrc.model.curves.bars import linear_curve
from fesfrc.model.recipe import GRAVITY

_TIE_STIFFNESS = 1e6  # times that of the stiffest element


def _no_indices() -> Integers:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Pattern:
    """Nodal forces for a load of 1 N.

    An imposed displacement is a force too: stiff ties make its `driven` unknowns keep their
    proportions, so that every kind of control works on it.
    """

    forces: Floats
    driven: Integers = field(default_factory=_no_indices)
    pinned: Integers = field(default_factory=_no_indices)  # imposed as zero
    ties: Integers = field(default_factory=_no_indices)
    imposed: float = 0.0  # the largest imposed displacement, on which the load works


def supported_unknowns(model: GeneralModel, places: Places, with_symmetry: bool = True) -> Integers:
    held = [_no_indices()]
    for index, support in enumerate(model.supports):
        if with_symmetry or not support.symmetry:
            nodes = places.nodes(support.location, f"supports.{index}")
            held += [2 * nodes + "xy".index(axis) for axis in support.fix]
    return np.concatenate(held)


def self_weight(model: GeneralModel, mesh: Mesh, solid: Solid, size: int) -> Floats:
    per_area = np.array(
        [
            region.self_weight * region.thickness * region.material.density_kg_m3
            for region in model.regions
        ]
    )
    weights = GRAVITY * per_area[solid.elements.region]
    forces = np.zeros(size)
    forces[1 : 2 * len(mesh.nodes) : 2] = -area_shares(mesh, np.arange(len(weights)), weights)
    return forces


def gauge_vector(name: str, gauge: CompleteGauge, places: Places, size: int) -> Floats:
    shares = places.shares(gauge.location, f"gauges.{name}")
    for other in gauge.relative_to:
        shares = shares - places.shares(other, f"gauges.{name}.relative_to")
    vector = np.zeros(size)
    sign = -1 if gauge.direction.startswith("-") else 1
    vector["xy".index(gauge.direction[-1]) : 2 * len(shares) : 2] = sign * gauge.scale * shares
    return vector


def _force_pattern(loads: tuple[Force, ...], key: str, places: Places, size: int) -> Pattern:
    forces, total = np.zeros(size), 0.0
    for index, load in enumerate(loads):
        force = np.array([load.fx, load.fy])
        shares = places.shares(load.location, f"{key}.{index}")
        forces[: 2 * len(shares)] += np.outer(shares, force).ravel()
        total += float(np.hypot(*force))
    return Pattern(forces / total)


def _imposed_values(loads: tuple[Displacement, ...], key: str, places: Places, size: int) -> Floats:
    """NaN where nothing is imposed."""
    values = np.full(size, np.nan)
    for index, load in enumerate(loads):
        nodes = places.nodes(load.location, f"{key}.{index}")
        for axis, value in load.by_axis.items():
            if (np.abs(values[2 * nodes + axis] - value) > 0).any():
                raise InputError(f"{key}.{index}: a node has another displacement; give it one")
            values[2 * nodes + axis] = value
    return values


def _imposed_pattern(values: Floats, links: LinkBuilder, stiffness: float) -> Pattern:
    driven = np.flatnonzero(np.nan_to_num(values))
    largest = float(np.abs(values[driven]).max())
    driven = driven[np.argsort(-np.abs(values[driven]), kind="stable")]
    shape, places = values[driven] / largest, links.unknown_places[driven]
    forces = np.zeros(len(values))
    forces[driven] = shape / (shape @ shape)
    # Each follows its nearest neighbour that moves at least as far: the matrix stays sparse,
    # and no error is magnified.
    distances = (np.hypot(*(places[:n] - places[n]).T) for n in range(1, len(driven)))
    leaders = np.array([np.argmin(each) for each in distances], np.int64)
    pairs = np.column_stack([driven[1:], driven[leaders]])
    factors = np.column_stack([np.ones(len(leaders)), -shape[1:] / shape[leaders]])
    ties = links.add(pairs, factors, linear_curve(stiffness), weight=0.0)
    return Pattern(forces, driven, np.flatnonzero(values == 0), ties, largest)


def stage_patterns(
    model: GeneralModel, places: Places, solid: Solid, links: LinkBuilder
) -> list[Pattern]:
    """One for each stage. Stages with the same forces share theirs, and so go on with its load."""
    thickness = np.array([region.thickness for region in model.regions])
    stiffness = _TIE_STIFFNESS * float((solid.laws.laws["E"] * thickness).max())
    patterns: list[Pattern] = []
    for index, stage in enumerate(model.stages):
        key = f"stages.{index}.loads"
        if not (stage.forces or stage.displacements):
            patterns.append(patterns[-1])
            continue
        if stage.displacements:
            values = _imposed_values(stage.displacements, key, places, links.unknown_count)
            pattern = _imposed_pattern(values, links, stiffness)
        else:
            pattern = _force_pattern(stage.forces, key, places, links.unknown_count)
            same = (
                earlier
                for earlier in patterns
                if not earlier.imposed and np.allclose(earlier.forces, pattern.forces, atol=1e-12)
            )
            pattern = next(same, pattern)
        patterns.append(pattern)
    return patterns
