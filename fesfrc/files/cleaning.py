"""Tells the spikes and dropouts of a log from what the specimen did.

A specimen shows in both its load and its gauge, and a fault as a rule in only one. So a burst of
rows that leaves the course of its channel is a fault, unless the other channel bears it out.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.files.outliers import WINDOW, Burst, Channel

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


def _rest(channel: Channel, burst: Burst) -> Floats:
    return np.delete(channel.values, burst.rows)


def _is_wild(channel: Channel, burst: Burst) -> bool:
    size = channel.distances(burst).max()
    return bool(size > channel.range / 2 and size > _WILD * np.ptp(_rest(channel, burst)))


def _is_possible(load: Channel, burst: Burst) -> bool:
    """Tell whether the load keeps its sign in the burst, as it does in a test."""
    lowest = load.values[burst.rows].min()
    return bool(lowest >= 0 or lowest > -_UNLOADED * _rest(load, burst).max())


def _answers(load: Channel, row: int) -> bool:
    """Tell whether the load changes by more than usual on the way to this row."""
    return abs(load.step(row)) > max(2 * load.pace(row), load.least)


def _is_far(gauge: Channel, row: int) -> bool:
    """Tell whether a jump is more than a log with uneven steps would have."""
    return abs(gauge.step(row)) > max(_LEAST_SLIP * gauge.range, _UNEVEN * gauge.pace(row))


def _is_false_start(gauge: Channel, burst: Burst, load: Channel) -> bool:
    """Tell a faulty start from a log's origin, and from a crack that is shut until it jumps."""
    step, after = gauge.step(burst.stop), gauge.values[burst.stop]
    answers = _answers(load, burst.stop)
    if step < 0:
        return True
    if abs(gauge.values[burst.rows]).max() < after:
        return step > gauge.range / 2 and not answers
    return not (answers and step < min(abs(after), gauge.range / 10))


def _is_gauge_fault(gauge: Channel, burst: Burst, load: Channel) -> bool:
    if _is_wild(gauge, burst) or not _is_possible(load, burst):
        return True
    if burst.start == 0:
        return _is_false_start(gauge, burst, load)
    before, after = gauge.values[[burst.start - 1, burst.stop % len(gauge)]]
    readings, loaded = gauge.values[burst.rows], load.values[burst.start - 1]
    if readings.min() < before and readings.max() <= max(before, after):
        # Unloading closes a crack, but not all the way.
        zero = gauge.values[: burst.start].min()
        stays_open = readings.min() - zero > 0.02 * (before - zero) and readings.all()
        return not (stays_open and load.values[burst.rows].min() < 0.8 * loaded)
    if burst.stop < len(gauge):
        # A coarse log may end with far points, and the next test start from no load.
        climbs = gauge.step(burst.start) < 0.75 * gauge.distances(burst).max()
        return not (climbs and load.values[burst.stop] < _UNLOADED * loaded)
    # At failure the gauge runs away as the load falls.
    soars = load.values[burst.rows].max() > 1.5 * _rest(load, burst).max()
    return _is_far(gauge, burst.start) and (soars or not _answers(load, burst.start))


def _is_explained(load: Channel, row: int, gauge: Channel) -> bool:
    """Tell whether the load falls as the gauge turns back, or rises as steeply as it did before."""
    step, trends = gauge.step(row), gauge.trends(Burst(row, row))
    if load.step(row) < 0:
        return step < 2 * min(*trends, 0) - gauge.noise
    slopes = [(load.step(row - 1), gauge.step(row - 1))]
    if load.step(row - 1) > -load.noise / 5:
        slopes.append((load.trends(Burst(row, row))[0], trends[0]))
    jump, most = load.step(row), 1.5 * (step + gauge.noise / 5)
    return any(0 < jump * travel < most * rise and jump < _WILD * rise for rise, travel in slopes)


def _is_first_peak(load: Channel, burst: Burst) -> bool:
    """Tell whether the burst is a peak that a coarse log reaches from no load in a row or two."""
    before, later = load.values[burst.start - 1], load.values[burst.stop :][:WINDOW]
    # Only a load that goes on falling can have fallen very far.
    most = later[0] * (_WILD if later.min() < later[0] / 2 else 6)
    has_risen = before <= 0.3 * later[0] and later.max() < 2 * later[0]
    return bool(has_risen and load.values[burst.rows].max() < most)


def _is_load_fault(load: Channel, burst: Burst, gauge: Channel) -> bool:
    if _is_wild(load, burst) or not _is_possible(load, burst):
        return True
    is_whole_test = np.ptp(gauge.values[burst.rows]) > gauge.range / 2
    jumps = (row for row in gauge.jumps if burst.start <= row <= burst.stop)
    if is_whole_test or any(abs(gauge.step(row)) > _UNEVEN * gauge.pace(row) for row in jumps):
        return False
    loads = load.values[burst.rows]
    if burst.stop == len(load):
        return load.step(burst.start) > 0 and not _is_explained(load, burst.start, gauge)
    is_dead = burst.length > 2 and not np.ptp(loads)
    # A gauge may also take up its slack before the load comes on.
    is_slack = burst.start == 0 and load.step(burst.stop) < load.range / 2 and not loads.any()
    if is_dead and not is_slack and np.ptp(gauge.values[burst.rows]) > gauge.noise:
        return True
    if any(_is_explained(load, row, gauge) for row in burst if row):
        return False
    after = load.values[burst.stop]
    if burst.start == 0:
        peak = _rest(load, burst).max()
        return bool(loads.min() > after and (after < peak / 2 or loads.max() > 2 * peak))
    if loads.max() < load.values[burst.start - 1]:
        # After a crack the load climbs back row by row.
        return bool(load.step(burst.stop) > 0.4 * (after - loads.min()))
    return not _is_first_peak(load, burst)


def _faulty_rows(channel: Channel, is_fault: Callable[[Channel, Burst], bool]) -> Flags:
    faulty = np.zeros(len(channel), bool)
    for burst in channel.pairs():
        is_new = not faulty[burst.start - 1 : burst.stop + 1].any()
        if is_new and channel.is_excursion(burst) and is_fault(channel, burst):
            faulty[burst.rows] = channel.distances(burst) > channel.least / 2
    if faulty.any():
        return faulty
    # The ends come last, as half of a spike near one would pass for such a burst.
    frozen = filter(None, map(channel.frozen_before, channel.jumps))
    for burst in (*frozen, *(burst for burst in channel.ends() if is_fault(channel, burst))):
        faulty[burst.rows] = True
    return faulty


def _rising(readings: Floats) -> Floats:
    lag = max(len(readings) // 100, 1)
    return readings if np.sign(readings[lag:] - readings[:-lag]).sum() >= 0 else -readings


def _positive(loads: Floats) -> Floats:
    """Turn the loads round if they are mostly negative, weighing each by the rank of its size."""
    return loads if np.sign(loads) @ np.argsort(np.argsort(np.abs(loads))) >= 0 else -loads


def _has_course(gauge: Channel, load: Channel) -> bool:
    """Tell a steady test from one in stages or with reversals, whose jumps are its own."""
    low, high = np.quantile(load.values, [0.25, 0.75])
    return not (gauge.moves_in_stages or low < -_UNLOADED * high < 0)


def _slips(gauge: Channel, load: Channel) -> list[int]:
    return [
        row
        for row in gauge.jumps
        if _is_far(gauge, row)
        and not gauge.moves_in_stages
        and gauge.values[row - 1]  # a crack may jump open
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
            gauge, load = channels[0], channels[len(gauges)]
            if not _has_course(gauge, load):
                found = _faulty_rows(channel, _is_wild)
            elif place < len(gauges):
                found = _faulty_rows(channel, partial(_is_gauge_fault, load=load))
            else:
                found = _faulty_rows(channel, partial(_is_load_fault, gauge=gauge))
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
