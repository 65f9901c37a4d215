"""Describes the states of a specimen at its steps and between them.

A state between two others is their weighted sum. Both are in equilibrium, so the sum is too.
"""

from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Integers
from fesfrc.solver.step import Fields


class Snapshot(NamedTuple):
    """This is one state of the part that was analysed."""

    step: float  # 2.5 lies between the steps 2 and 3
    load_kN: float
    gauges: dict[str, float]  # mm
    fields: Fields


def _crack_keys(cracks: NDArray[np.void]) -> Integers:
    """Identify each crack by its point, and by its place among the cracks of that point."""
    points = cracks["point"].astype(np.int64)
    return (points << 8) + np.arange(len(points)) - np.searchsorted(points, points)


def _blended_cracks(
    first: NDArray[np.void], second: NDArray[np.void], share: float
) -> NDArray[np.void]:
    """A crack that only the second state has grows from nothing, at its final angle."""
    _, ours, theirs = np.intersect1d(_crack_keys(second), _crack_keys(first), return_indices=True)
    cracks = second.copy()
    for name in ("width", "slip"):
        cracks[name] *= share
        cracks[name][ours] += (1 - share) * first[name][theirs]
    cracks["width"] = np.maximum(cracks["width"], 0)
    turn = (second["angle"][ours] - first["angle"][theirs] + 90) % 180 - 90
    cracks["angle"][ours] = (first["angle"][theirs] + share * turn) % 180
    return cracks


def _blended_fields(first: Fields, second: Fields, share: float) -> Fields:
    # What has yielded or broken is that of the last state which has been reached.
    reached, sums = second if share >= 1 else first, {}
    for name in (each.name for each in fields(Fields)):
        start, end = getattr(first, name), getattr(second, name)
        if start.dtype.kind == "f" and start.shape == end.shape:
            sums[name] = start + share * (end - start)
    sums["damage"] = sums["damage"].clip(0, 1)
    return replace(reached, cracks=_blended_cracks(first.cracks, second.cracks, share), **sums)


def handed_over(ended: Fields, following: Fields) -> Fields:
    """Count the force of an imposed displacement as a reaction if the following state does."""
    stays = (ended.reactions == 0) & (following.reactions != 0)
    return replace(
        ended, loads=ended.loads * ~stays, reactions=ended.reactions + ended.loads * stays
    )


def blend(first: Snapshot, second: Snapshot, share: float) -> Snapshot:
    """Go this share of the way from one state to the next. Above 1, go on beyond it."""
    if share in (0, 1):
        return second if share else first

    def between(start: float, end: float) -> float:
        return start + share * (end - start)

    shared = first.gauges.keys() & second.gauges.keys()
    return Snapshot(
        step=between(first.step, second.step),
        load_kN=between(first.load_kN, second.load_kN),
        gauges={name: between(first.gauges[name], second.gauges[name]) for name in shared},
        fields=_blended_fields(first.fields, second.fields, share),
    )
