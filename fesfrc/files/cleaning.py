"""Tells the spikes and dropouts of a log from what the specimen did.

A specimen shows in both its load and its gauge, and a fault as a rule in only one. So a run of rows
that leaves the course of its channel is a fault, unless the other channel bears it out.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.files.outliers import WINDOW, Channel, Run

_LEAST_ROWS = 6
_MOST_PASSES = 12  # a large fault hides the smaller ones until it is gone
_LEAST_LOAD_JUMP, _LEAST_GAUGE_JUMP = 0.02, 0.0025  # of the channel's range
_WILD = 20  # times the range of the other rows; no specimen does that
_UNLOADED = 0.15  # of the peak
_UNEVEN = 10  # times the usual step of the gauge; a log with uneven steps has none so large
_LEAST_SLIP = 0.025  # of the gauge's range


class Faults(NamedTuple):
    rows: list[Flags]  # of each gauge, and then of each load
    slips: Flags  # the rows at which the gauge jumps for good, under a steady load


def _rest(channel: Channel, run: Run) -> Floats:
    return np.delete(channel.values, run.rows)


def _is_wild(channel: Channel, run: Run) -> bool:
    size = channel.distances(run).max()
    return bool(size > channel.range / 2 and size > _WILD * np.ptp(_rest(channel, run)))


def _is_possible(load: Channel, run: Run) -> bool:
    """Tell whether the load keeps its sign in the run, as it does in a test."""
    lowest = load.values[run.rows].min()
    return bool(lowest >= 0 or lowest > -_UNLOADED * _rest(load, run).max())


def _answers(load: Channel, row: int) -> bool:
    """Tell whether the load changes by more than usual on the way to this row."""
    return abs(load.step(row)) > max(2 * load.pace(row), load.least)


def _is_far(gauge: Channel, row: int) -> bool:
    """Tell whether a jump is more than a log with uneven steps would have."""
    return abs(gauge.step(row)) > max(_LEAST_SLIP * gauge.range, _UNEVEN * gauge.pace(row))


def _is_false_start(gauge: Channel, run: Run, load: Channel) -> bool:
    """Tell a faulty start from a log's origin, and from a crack that is shut until it jumps."""
    step, after, answers = gauge.step(run.stop), gauge.values[run.stop], _answers(load, run.stop)
    if step < 0:
        return True
    if abs(gauge.values[run.rows]).max() < after:
        return step > gauge.range / 2 and not answers
    return not (answers and step < min(abs(after), gauge.range / 10))


def _is_gauge_fault(gauge: Channel, run: Run, load: Channel) -> bool:
    if _is_wild(gauge, run) or not _is_possible(load, run):
        return True
    if run.start == 0:
        return _is_false_start(gauge, run, load)
    readings, sides = gauge.values[run.rows], gauge.values[[run.start - 1, run.stop % len(gauge)]]
    before, loaded = sides[0], load.values[run.start - 1]
    if readings.min() < before and readings.max() <= sides.max():
        # Unloading closes a crack, but not all the way.
        zero = gauge.values[: run.start].min()
        stays_open = readings.min() - zero > 0.02 * (before - zero) and readings.all()
        return not (stays_open and load.values[run.rows].min() < 0.8 * loaded)
    if run.stop < len(gauge):
        # A coarse log may end with far points, and the next test start from no load.
        climbs = gauge.step(run.start) < 0.75 * gauge.distances(run).max()
        return not (climbs and load.values[run.stop] < _UNLOADED * loaded)
    # At failure the gauge runs away as the load falls.
    soars = load.values[run.rows].max() > 1.5 * _rest(load, run).max()
    return _is_far(gauge, run.start) and (soars or not _answers(load, run.start))


def _is_explained(load: Channel, row: int, gauge: Channel) -> bool:
    """Tell whether the load falls as the gauge turns back, or rises as steeply as it did before."""
    step, trends = gauge.step(row), gauge.trends(Run(row, row))
    if load.step(row) < 0:
        return step < 2 * min(*trends, 0) - gauge.noise
    slopes = [(load.step(row - 1), gauge.step(row - 1))]
    if load.step(row - 1) > -load.noise / 5:
        slopes.append((load.trends(Run(row, row))[0], trends[0]))
    most = 1.5 * (step + gauge.noise / 5)
    jump = load.step(row)
    return any(0 < jump * travel < most * rise and jump < _WILD * rise for rise, travel in slopes)


def _is_first_peak(load: Channel, run: Run) -> bool:
    """Tell whether the run is a peak that a coarse log reaches from no load in a row or two."""
    before, later = load.values[run.start - 1], load.values[run.stop :][:WINDOW]
    # Only a load that goes on falling can have fallen very far.
    most = later[0] * (_WILD if later.min() < later[0] / 2 else 6)
    has_risen = before <= 0.3 * later[0] and later.max() < 2 * later[0]
    return bool(has_risen and load.values[run.rows].max() < most)


def _is_load_fault(load: Channel, run: Run, gauge: Channel) -> bool:
    if _is_wild(load, run) or not _is_possible(load, run):
        return True
    is_whole_test = np.ptp(gauge.values[run.rows]) > gauge.range / 2
    jumps = (row for row in gauge.jumps if run.start <= row <= run.stop)
    if is_whole_test or any(abs(gauge.step(row)) > _UNEVEN * gauge.pace(row) for row in jumps):
        return False
    loads = load.values[run.rows]
    if run.stop == len(load):
        return load.step(run.start) > 0 and not _is_explained(load, run.start, gauge)
    is_dead = run.length > 2 and not np.ptp(loads)
    # A gauge may also take up its slack before the load comes on.
    is_slack = run.start == 0 and load.step(run.stop) < load.range / 2 and not loads.any()
    if is_dead and not is_slack and np.ptp(gauge.values[run.rows]) > gauge.noise:
        return True
    if any(_is_explained(load, row, gauge) for row in run if row):
        return False
    after = load.values[run.stop]
    if run.start == 0:
        peak = _rest(load, run).max()
        return bool(loads.min() > after and (after < peak / 2 or loads.max() > 2 * peak))
    if loads.max() < load.values[run.start - 1]:
        # After a crack the load climbs back row by row.
        return bool(load.step(run.stop) > 0.4 * (after - loads.min()))
    return not _is_first_peak(load, run)


def _faulty_rows(channel: Channel, is_fault: Callable[[Channel, Run], bool]) -> Flags:
    faulty = np.zeros(len(channel), bool)
    for run in channel.pairs():
        is_new = not faulty[run.start - 1 : run.stop + 1].any()
        if is_new and channel.is_excursion(run) and is_fault(channel, run):
            faulty[run.rows] = channel.distances(run) > channel.least / 2
    if faulty.any():
        return faulty
    # The ends come last, as half of a spike near one would pass for such a run.
    frozen = filter(None, map(channel.frozen_before, channel.jumps))
    for run in (*frozen, *(run for run in channel.ends() if is_fault(channel, run))):
        faulty[run.rows] = True
    return faulty


def _rising(readings: Floats) -> Floats:
    lag = max(len(readings) // 100, 1)
    return readings if np.sign(readings[lag:] - readings[:-lag]).sum() >= 0 else -readings


def _positive(loads: Floats) -> Floats:
    """Turn the loads round if they are mostly negative, weighing each by the rank of its size."""
    return loads if np.sign(loads) @ np.argsort(np.argsort(np.abs(loads))) >= 0 else -loads


def _slips(gauge: Channel, load: Channel) -> list[int]:
    return [
        row
        for row in gauge.jumps
        if _is_far(gauge, row)
        and row < len(gauge) - 1
        and abs(load.step(row)) < 2 * _LEAST_LOAD_JUMP * load.range
        and load.values[row - 1 : row + 1].min() > _UNLOADED * load.values.max()
    ]


def find_faults(gauges: list[Floats], loads: list[Floats]) -> Faults:
    """Find the faulty rows of each channel of one log. Units, zeros and signs may be any.

    The first gauge and the first load bear out the others. The settlement of a support follows the
    load, and so counts as one.
    """
    count = len(loads[0])
    faulty = [np.zeros(count, bool) for _ in (*gauges, *loads)]
    if count < _LEAST_ROWS:
        return Faults(faulty, np.zeros(count, bool))
    shares = [_LEAST_GAUGE_JUMP] * len(gauges) + [_LEAST_LOAD_JUMP] * len(loads)
    channels = list(map(Channel, [*map(_rising, gauges), *map(_positive, loads)], shares))
    for _ in range(_MOST_PASSES):
        known = sum(map(np.count_nonzero, faulty))
        for place, channel in enumerate(channels):
            if place < len(gauges):
                found = _faulty_rows(channel, partial(_is_gauge_fault, load=channels[len(gauges)]))
            else:
                found = _faulty_rows(channel, partial(_is_load_fault, gauge=channels[0]))
            sound = np.flatnonzero(~(found | faulty[place]))
            if found.any() and len(sound) > 1:
                faulty[place] |= found
                bridged = np.interp(np.arange(count), sound, channel.values[sound])
                channels[place] = Channel(bridged, shares[place])
        if sum(map(np.count_nonzero, faulty)) == known:
            break
    load = channels[len(gauges)]
    slips = [row for gauge in channels[: len(gauges)] for row in _slips(gauge, load)]
    return Faults(faulty, np.isin(np.arange(count), slips))
