"""Lists each bar and stirrup of the whole specimen, and its state along it."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, Integers, NamedArrays, joined
from fesfrc.results.findings import Findings


class BarRun(NamedTuple):
    """This is one unbroken bar."""

    name: str  # its key in the model, or "stirrup" and its number from the left
    material: str
    points: Integers  # its bar points in the whole specimen, in order
    corners: Floats  # mm, (points + 1, 2): the ends of their segments


def _runs(found: Findings) -> list[tuple[Integers, Floats]]:
    half, ends = found.geometry, found.specimen.bar_segments
    count = len(half.bar_index)
    gaps = np.abs(ends[1:count, 0] - ends[: count - 1, 1]).max(axis=1, initial=0) > 1e-6
    runs = []
    for points in np.split(
        np.arange(count), np.flatnonzero(gaps | (np.diff(half.bar_index) != 0)) + 1
    ):
        corners = np.vstack([ends[points, 0], ends[points[-1], 1]])
        if half.mirror_x is None or np.allclose(corners[:, 0], half.mirror_x):
            runs.append((points, corners))
            continue
        image = corners * [-1, 1] + [2 * half.mirror_x, 0]
        if np.isclose(corners[-1, 0], half.mirror_x):
            runs.append((np.r_[points, points[::-1] + count], np.vstack([corners, image[-2::-1]])))
        else:
            # A horizontal bar runs from left to right on both sides, and a stirrup upwards.
            order = slice(None, None, 1 if np.ptp(corners[:, 0]) < 1e-6 else -1)
            runs += [(points, corners), (points[order] + count, image[order])]
    return runs


def bar_runs(found: Findings) -> list[BarRun]:
    whole, given = found.specimen, len(found.model.bars)
    if len(whole.bar_index) == 0:
        return []
    runs = sorted(
        _runs(found), key=lambda run: (min(whole.bar_index[run[0][0]], given), run[1][:, 0].min())
    )
    named, stirrups = [], 0
    for points, corners in runs:
        index = int(whole.bar_index[points[0]])
        stirrups += index >= given
        name = f"stirrup {stirrups}" if index >= given else f"bars.{index}"
        named.append(BarRun(name, whole.bar_materials[index], points, corners))
    return named


def end_slip_table(found: Findings, step: float) -> NamedArrays:
    """List each end of a bar that slips, with how far it has moved into the concrete."""
    first, now = (found.fields(each).bar_slip.astype(float) for each in (0, step))
    last = found.fields(found.final_step).bar_slip
    ends = [
        (run.name, *run.corners[end], inwards * first[at], inwards * (now[at] - first[at]))
        for run in bar_runs(found)
        for end, at, inwards in ((0, run.points[0], 1), (-1, run.points[-1], -1))
        if first[at] or last[at]
    ]
    names = "bar", "x_mm", "y_mm", "draw_in_mm", "slip_mm"
    return {name: np.array([row[n] for row in ends]) for n, name in enumerate(names)}


def bar_table(found: Findings, step: float) -> NamedArrays:
    runs, fields, whole = bar_runs(found), found.fields(step), found.specimen
    points = joined([run.points for run in runs])
    lengths = [np.hypot(*np.diff(run.corners, axis=0).T) for run in runs]
    x, y = whole.bar_segments[points].mean(axis=1).T
    return {
        "bar": np.array([run.name for run in runs for _ in run.points], str),
        "x_mm": x,
        "y_mm": y,
        "along_mm": np.concatenate(
            [np.empty(0), *(np.cumsum(each) - each / 2 for each in lengths)]
        ),
        "strain": fields.bar_strain[points],
        "stress_MPa": fields.bar_stress[points],
        "slip_mm": fields.bar_slip[points],
        "yielded": fields.bar_yielded[points],
    }
