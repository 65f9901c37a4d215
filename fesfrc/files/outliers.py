"""Finds where one channel of a log leaves its course: the bursts of rows that jumps cut off.

This goes by the channel alone. Whether such a burst is a fault is decided in `cleaning`.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats

WINDOW = 11  # steps on either side, whose median is the course of the channel there
_SCATTERS = 5  # a jump is this many times the scatter of the steps
_NEAR_JUMPS = 8  # that are each tried as the end of a burst
_MOST_JUMPS = 300  # that are searched for its return
_LONGEST = 1 / 3  # of all rows


class Burst(NamedTuple):
    """A burst is the rows from `start` up to `stop`, which is the first one back on course."""

    start: int
    stop: int

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def length(self) -> int:
        return self.stop - self.start


def _resolution(steps: Floats) -> float:
    """Return the last digit of a reading that often stands still, and so shows no other noise."""
    moves = np.abs(steps[steps != 0])
    return float(np.quantile(moves, 0.1)) if 2 * WINDOW < len(moves) < 0.75 * len(steps) else 0


class Channel:
    """A channel holds the values of one column, and finds the jumps between them.

    A jump is a step that stands out from the steps on both sides of it, from the noise, and by at
    least `least_share` of the whole range. It has the number of the row that it leads to.
    """

    def __init__(self, values: Floats, least_share: float) -> None:
        self.values, self.range = values, float(np.ptp(values))
        steps = np.diff(values)
        self.noise = _SCATTERS * float(np.median(np.abs(np.diff(steps))))
        self.least = max(self.noise, least_share * self.range, 2.5 * _resolution(steps))
        self._steps = np.pad(steps, WINDOW, "reflect")
        self._path = np.append(0, np.cumsum(np.abs(steps)))
        large = np.flatnonzero(np.abs(steps) > self.least / 2)
        excess = []
        for offset in (0, WINDOW + 1):
            side = self._steps[large[:, None] + offset + np.arange(WINDOW)]
            trend = np.median(side, axis=1)
            scatter = _SCATTERS * np.median(np.abs(side - trend[:, None]), axis=1)
            usual = np.maximum(np.maximum(scatter, 1.5 * np.abs(trend)), self.least)
            excess.append(np.abs(steps[large] - trend) / usual)
        # One side may lie within a fault, and be rough for that reason.
        is_jump = (np.min(excess, axis=0) > 1) | (np.max(excess, axis=0) > _SCATTERS)
        self.jumps: list[int] = (large[is_jump] + 1).tolist()

    @cached_property
    def moves_in_stages(self) -> bool:
        """Tell whether it gets on by jumps with pauses between them, and so has no course."""
        steps, jumps = np.diff(self.values), np.array(self.jumps, int)
        steps[jumps[~np.isin(jumps - 1, jumps) & ~np.isin(jumps + 1, jumps)] - 1] = 0
        return bool(np.ptp(np.cumsum(steps)) < np.ptp(np.quantile(self.values, [0.25, 0.75])) / 2)

    def step(self, row: int) -> float:
        """Return the step that leads to this row, or 0 beyond the ends."""
        return float(self.values[row] - self.values[row - 1]) if 0 < row < len(self.values) else 0

    def trends(self, burst: Burst) -> tuple[float, float]:
        """Return the usual step before the burst, and that after it."""
        before = self._steps[burst.start - 1 : burst.start - 1 + WINDOW]
        after = self._steps[burst.stop + WINDOW : burst.stop + 2 * WINDOW]
        return float(np.median(before)), float(np.median(after))

    def pace(self, row: int) -> float:
        """Return the size of the usual step around that which leads to this row."""
        beside = min(abs(self.step(row - 1)), abs(self.step(row + 1)))
        return max(beside, *map(abs, self.trends(Burst(row, row))))

    def is_stuck(self, burst: Burst) -> bool:
        """Tell whether the channel has one value all through the burst, but for its noise."""
        return bool(np.ptp(self.values[burst.rows]) <= 2 * self.least)

    def distances(self, burst: Burst) -> Floats:
        """Return how far each row of the burst lies outside the values on its two sides."""
        sides = self.values[[row for row in (burst.start - 1, burst.stop) if 0 <= row < len(self)]]
        inside = self.values[burst.rows]
        return np.abs(inside - inside.clip(min(sides), max(sides)))

    def __len__(self) -> int:
        return len(self.values)

    def pairs(self) -> list[Burst]:
        """List the bursts between two jumps, first the likeliest faults: short or stuck ones."""
        bursts = []
        for place, start in enumerate(self.jumps, 1):
            later = np.array(self.jumps[place : place + _MOST_JUMPS], int)
            is_back = abs(self.values[later] - self.values[start - 1]) < abs(self.step(start)) / 3
            stops = {*later[:_NEAR_JUMPS].tolist(), *later[is_back][:1].tolist()}
            bursts += [Burst(start, stop) for stop in stops if stop - start <= _LONGEST * len(self)]
        stuck = {each for each in bursts if self._path[each.start] == self._path[each.stop - 1]}
        return sorted(bursts, key=lambda each: each.length * (1 if each in stuck else 4))

    def is_excursion(self, burst: Burst) -> bool:
        """Tell whether the channel leaves a calm course at the burst, and takes it up again."""
        distances, (out, back) = self.distances(burst), (abs(self.step(row)) for row in burst)
        beside = abs(self.step(burst.start - 1)), abs(self.step(burst.stop + 1))
        size, is_abrupt = distances.max(), out > 1.5 * beside[0] and back > 1.5 * beside[1]
        if not (is_abrupt and min(distances[[0, -1]]) > self.least / 2 and size > 2 * max(beside)):
            return False
        gap = abs(self.values[burst.stop] - self.values[burst.start - 1])
        drift = 2 * (burst.length + 1) * max(map(abs, self.trends(burst))) + self.least
        if burst.length > 1 and self.is_stuck(burst):
            return bool(gap <= drift or gap <= size / 3 or not np.ptp(self.values[burst.rows]))
        is_above = self.values[burst.rows] > self.values[burst.stop]
        if is_above.any() != is_above.all() and (burst.length > WINDOW or size < self.range / 4):
            return False
        if burst.length > WINDOW:
            # So long a burst has to stay away, by about as much as it jumped.
            return bool(distances.min() > max(out, back) / 2 and min(out, back) > gap / 2)
        is_steep = min(out, back) > size / 5 and np.median(distances) > self.least / 2
        return bool(is_steep and gap <= max(min(drift, size), size / 3))

    def frozen_before(self, stop: int) -> Burst | None:
        """Return the rows before this jump, if they repeat one value and it makes up for them."""
        start = int(np.searchsorted(self._path, self._path[stop - 1])) + 1
        burst = Burst(start, stop)
        if burst.length < 2:
            return None
        missed = [(burst.length + 1) * trend for trend in self.trends(burst)]
        made_up = min(missed) * max(missed) > 0 and 0.5 < self.step(stop) / np.mean(missed) < 2
        return burst if made_up else None

    def ends(self) -> Iterator[Burst]:
        """Yield the first and the last rows that a jump cuts off, if they are few or stuck."""
        count = len(self)
        first = [(Burst(0, row), row + 1) for row in self.jumps[:_MOST_JUMPS]]
        last = [(Burst(row, count), row - 1) for row in self.jumps[-_MOST_JUMPS:]]
        for burst, beside in first + last:
            is_few = burst.length <= min(max(WINDOW, count / 50), count / 4)
            if is_few or (burst.length <= count / 2 and self.is_stuck(burst)):
                distances = self.distances(burst)
                if distances.min() > max(self.least / 2, 3 * abs(self.step(beside))):
                    yield burst
