"""Answers two questions that the controls ask: what fails first, and what is growing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Floats, Integers
from fesfrc.constitutive import records
from fesfrc.fem.solid import Elements
from fesfrc.fem.structure import Structure
from fesfrc.solver.state import Saved


def _vectors(field: NDArray[Any]) -> Floats:
    return np.stack([field["mean"], field["half"], field["shear"]])


def _dofs(elements: Elements, point_element: Integers) -> Integers:
    """Give (points, nodes, 2). Padding points at the first node, where its gradient is zero."""
    return 2 * np.maximum(elements.nodes[point_element, :, None], 0) + np.arange(2)


def distance_to_onset(
    structure: Structure, point_element: Integers, saved: Saved, move: Floats
) -> float:
    """Find how many times `move` takes a sound point to its strength, or a bar to its limit."""
    elements, links = structure.elements, structure.links
    law = structure.laws.laws[elements.region][point_element]
    by_xy = np.einsum("pnx,pnu->pux", elements.gradients, move[_dofs(elements, point_element)])
    xx, yy, xy = by_xy[:, 0, 0], by_xy[:, 1, 1], by_xy[:, 0, 1] + by_xy[:, 1, 0]
    rate = np.stack([law["bulk"] * (xx + yy), law["G"] * (xx - yy), law["G"] * xy])
    sound = (law["kind"] != records.ELASTIC) & (saved["points"]["crack_count"] == 0)
    start, rate, law = _vectors(saved["points"]["stress"])[:, sound], rate[:, sound], law[sound]
    ft, fc = law["ft"].copy(), np.where(law["first_yield"] < np.inf, law["fc"], np.inf)

    link_law = links.laws[links.state["law"]]
    limit = np.minimum(link_law["yield_strain"], link_law["rupture_strain"])
    link_start, link_rate = saved["links"]["strain"], (links.factors * move[links.dofs]).sum(1)
    limit[np.abs(link_start) >= limit] = np.inf

    def exceeded(times: float) -> bool:
        mean, half, shear = start + times * rate
        radius = np.hypot(half, shear)
        concrete = (mean + radius > ft) | (radius - mean > fc)
        return bool(concrete.any() or (np.abs(link_start + times * link_rate) > limit).any())

    low, high = 1e-12, 1e15
    if not exceeded(high):
        return np.inf
    for _ in range(26):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if exceeded(middle) else (middle, high)
    return low


def growth_measure(
    structure: Structure, point_element: Integers, before: Saved, after: Saved
) -> Floats:
    """Give weights on the dofs that read the strain of whatever cracked, crushed or yielded.

    Unlike any displacement, this reading keeps growing through a snap-back.
    """
    elements, links = structure.elements, structure.links
    cracks = after["cracks"]
    active = np.arange(cracks.shape[1]) < after["points"]["crack_count"][:, None]
    opened = active * np.maximum(cracks["max_strain"] - before["cracks"]["max_strain"], 0)
    mean, half, shear = (
        _vectors(after["points"]["plastic"])
        - _vectors(before["points"]["plastic"])
        + np.stack([opened, opened * cracks["cos2"], opened * cracks["sin2"]]).sum(axis=2)
    ) * (elements.volume / 2)
    tensor = np.array([[mean + half, shear], [shear, mean - half]])
    nodal = np.einsum("pnx,uxp->pnu", elements.gradients, tensor)
    dofs = _dofs(elements, point_element)
    measure = np.bincount(dofs.ravel(), nodal.ravel(), structure.size).astype(float)

    flow = (after["links"]["plastic"] - before["links"]["plastic"]) * after["links"]["weight"]
    np.add.at(measure, links.dofs, links.factors * flow[:, None])
    return measure
