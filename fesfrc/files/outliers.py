"""Finds where one channel of a log leaves its course: the runs of rows that jumps cut off.

This goes by the channel alone. Whether such a run is a fault is decided in `cleaning`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats

WINDOW = 11  # steps on either side, whose median is the course of the channel there
_SCATTERS = 5  # a jump is this many times the scatter of the steps
_NEAR_JUMPS, _MOST_JUMPS = 8, 300  # that are tried as the end of a run, and searched for its return
_LONGEST = 1 / 3  # of all rows


class Run(NamedTuple):
    """The rows from `start` up to `stop`, which is the first one back on course."""

    start: int
    stop: int

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def length(self) -> int:
        return self.stop - self.start


class Channel:
    """The values of one column, with the jumps between them.

    A jump is a step that stands out from the steps on both sides of it, from the noise, and by at
    least `least_share` of the whole range. It has the number of the row that it leads to.
    """

    def __init__(self, values: Floats, least_share: float) -> None:
        self.values, self.range = values, float(np.ptp(values))
        steps = np.diff(values)
        self.noise = _SCATTERS * float(np.median(np.abs(np.diff(steps))))
        self.least = max(self.noise, least_share * self.range)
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

    def step(self, row: int) -> float:
        """Return the step that leads to this row, or 0 beyond the ends."""
        return float(self.values[row] - self.values[row - 1]) if 0 < row < len(self.values) else 0

    def trends(self, run: Run) -> tuple[float, float]:
        """Return the usual step before the run, and that after it."""
        before = self._steps[run.start - 1 : run.start - 1 + WINDOW]
        after = self._steps[run.stop + WINDOW : run.stop + 2 * WINDOW]
        return float(np.median(before)), float(np.median(after))

    def pace(self, row: int) -> float:
        """Return the size of the usual step around that which leads to this row."""
        beside = min(abs(self.step(row - 1)), abs(self.step(row + 1)))
        return max(beside, *map(abs, self.trends(Run(row, row))))

    def is_stuck(self, run: Run) -> bool:
        """Tell whether the channel has one value all through the run, but for its noise."""
        return bool(np.ptp(self.values[run.rows]) <= 2 * self.least)

    def distances(self, run: Run) -> Floats:
        """Return how far each row of the run lies outside the values on its two sides."""
        sides = self.values[[row for row in (run.start - 1, run.stop) if 0 <= row < len(self)]]
        return np.abs(self.values[run.rows] - self.values[run.rows].clip(min(sides), max(sides)))

    def __len__(self) -> int:
        return len(self.values)

    def pairs(self) -> list[Run]:
        """List the runs between two jumps, the likeliest faults first: the short and the stuck."""
        runs = []
        for place, start in enumerate(self.jumps, 1):
            later = np.array(self.jumps[place : place + _MOST_JUMPS], int)
            is_back = abs(self.values[later] - self.values[start - 1]) < abs(self.step(start)) / 3
            stops = {*later[:_NEAR_JUMPS].tolist(), *later[is_back][:1].tolist()}
            runs += [Run(start, stop) for stop in stops if stop - start <= _LONGEST * len(self)]

        def weight(run: Run) -> int:
            return run.length * (1 if self._path[run.stop - 1] == self._path[run.start] else 4)

        return sorted(runs, key=weight)

    def is_excursion(self, run: Run) -> bool:
        """Tell whether the channel leaves a calm course at the run, and then takes it up again."""
        distances, (out, back) = self.distances(run), (abs(self.step(row)) for row in run)
        beside = abs(self.step(run.start - 1)), abs(self.step(run.stop + 1))
        size, is_abrupt = distances.max(), out > 1.5 * beside[0] and back > 1.5 * beside[1]
        if not (is_abrupt and min(distances[[0, -1]]) > self.least / 2 and size > 2 * max(beside)):
            return False
        gap = abs(self.values[run.stop] - self.values[run.start - 1])
        drift = 2 * (run.length + 1) * max(map(abs, self.trends(run))) + self.least
        if run.length > 1 and self.is_stuck(run):
            return bool(gap <= drift or gap <= size / 3 or not np.ptp(self.values[run.rows]))
        is_above = self.values[run.rows] > self.values[run.stop]
        if is_above.any() != is_above.all() and (run.length > WINDOW or size < self.range / 4):
            return False
        if run.length > WINDOW:
            # So long a run has to stay away, by about as much as it jumped.
            return bool(distances.min() > max(out, back) / 2 and min(out, back) > gap / 2)
        is_steep = min(out, back) > size / 5 and np.median(distances) > self.least / 2
        return bool(is_steep and gap <= max(min(drift, size), size / 3))

    def frozen_before(self, stop: int) -> Run | None:
        """Return the rows before this jump, if they repeat one value and it makes up for them."""
        start = int(np.searchsorted(self._path, self._path[stop - 1])) + 1
        run = Run(start, stop)
        if run.length < 2:
            return None
        missed = [(run.length + 1) * trend for trend in self.trends(run)]
        made_up = min(missed) * max(missed) > 0 and 0.5 < self.step(stop) / np.mean(missed) < 2
        return run if made_up else None

    def ends(self) -> Iterator[Run]:
        """Yield the first and the last rows that a jump cuts off, if they are few or stuck."""
        count = len(self)
        first = [(Run(0, row), row + 1) for row in self.jumps[:_MOST_JUMPS]]
        last = [(Run(row, count), row - 1) for row in self.jumps[-_MOST_JUMPS:]]
        for run, beside in first + last:
            is_few = run.length <= min(max(WINDOW, count / 50), count / 4)
            if is_few or (run.length <= count / 2 and self.is_stuck(run)):
                distances = self.distances(run)
                if distances.min() > max(self.least / 2, 3 * abs(self.step(beside))):
                    yield run
