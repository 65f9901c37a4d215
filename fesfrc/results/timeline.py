"""Chains the states of a run, and locates its events between the steps."""

import math
from bisect import bisect_left, insort
from itertools import pairwise
from operator import attrgetter

import numpy as np

from fesfrc.arrays import Flags
from fesfrc.model.model import Model
from fesfrc.results.events import Onset
from fesfrc.results.states import Snapshot, blend
from fesfrc.solver.step import Geometry

_STEP = attrgetter("step")
_SECANTS = 4  # that find an onset; one is exact where stresses grow in proportion
_SAME = 1e-5  # share of a step within which an onset is the state before it


def _times(earlier: Snapshot, before: Snapshot, after: Snapshot) -> float:
    """Say how many times the move from `earlier` to `before` goes as far as the one after it."""
    states = earlier, before, after
    gauges = sorted(earlier.gauges.keys() & before.gauges.keys() & after.gauges.keys())
    readings = [
        [each.gauges[name] for name in gauges] if gauges else each.fields.displacement.ravel()
        for each in states
    ]
    last, coming = np.diff(np.array(readings, float), axis=0)
    return float(last @ coming / (last @ last)) if last.any() else 0.0


class Timeline:
    """Between its `states`, which are in order, everything changes linearly."""

    def __init__(self, states: list[Snapshot], geometry: Geometry, model: Model) -> None:
        self.states, self._geometry, self._model = sorted(states, key=_STEP), geometry, model

    def at(self, step: float) -> Snapshot:
        index = bisect_left(self.states, step, key=_STEP)
        after = self.states[index]
        if after.step == step:
            return after
        before = self.states[index - 1]
        return blend(before, after, (step - before.step) / (after.step - before.step))

    def step_at_load(self, load_kN: float, loaded: Flags) -> float:
        """Find where the load first passes this value, on the way to a step that is `loaded`."""
        for before, after in pairwise(self.states):
            low, high = sorted((before.load_kN, after.load_kN))
            if loaded[math.ceil(after.step)] and low <= load_kN <= high:
                share = (load_kN - before.load_kN) / (after.load_kN - before.load_kN or 1)
                return before.step + share * (after.step - before.step)
        return min(self.states, key=lambda state: abs(state.load_kN - load_kN)).step

    def _share_to_onset(
        self, onset: Onset, points: Flags, earlier: Snapshot, before: Snapshot, farthest: float
    ) -> float | None:
        """Go on from `before`, up to `farthest` times its own step, until a point is used up."""

        def excess(times: float) -> float:
            fields = blend(earlier, before, 1 + times).fields
            return float(onset.usage(self._geometry, self._model, fields)[points].max()) - 1

        low, high = (0.0, excess(0)), (farthest, excess(farthest))
        if low[1] >= 0 or high[1] < 0:
            return 0.0 if low[1] >= 0 else None
        for _ in range(_SECANTS):
            times = low[0] - low[1] * (high[0] - low[0]) / (high[1] - low[1])
            tried = times, excess(times)
            low, high = (tried, high) if tried[1] < 0 else (low, tried)
        return times

    def locate(self, onset: Onset, start: int, step: int, highest_kN: float) -> Snapshot:
        """Find and add the state at which something sets in that this step is the first to show.

        What it sets off, such as a drop of the load, is in that step already. So the way there
        is not interpolated, but carried on from the two states before. It ends at `highest_kN`.
        """
        chain, unloaded = [each for each in self.states if start <= each.step], self.at(start)
        for index, after in enumerate(chain):  # noqa: B007
            points = onset.shown_at(self._geometry, self._model, unloaded.fields, after.fields)
            if points.any() or after.step >= step:
                break
        if index == 0 or not points.any():
            return after
        earlier, before = chain[max(index - 2, 0)], chain[index - 1]
        if onset.gradual:  # it lies on the way between the two, which is searched backwards
            back = self._share_to_onset(onset, points, after, before, -1)
            return after if back is None else blend(before, after, -back)
        farthest = _times(earlier, before, after)
        times = None
        # States that an earlier release stored may lack what `usage` reads.
        if farthest > 0 and len(onset.usage(self._geometry, self._model, earlier.fields)):
            times = self._share_to_onset(onset, points, earlier, before, farthest)
        if times is None:  # something else set it off within the step
            return max(after, before, key=lambda state: onset.sheds_load * abs(state.load_kN))
        rise = np.sign(before.load_kN or after.load_kN) * (before.load_kN - earlier.load_kN)
        room = (highest_kN if rise > 0 else abs(after.load_kN)) - abs(before.load_kN)
        times = min(times, room / rise) if rise else times
        if times < _SAME * farthest:
            return before
        within = before.step + min(times / farthest, 1 - _SAME) * (after.step - before.step)
        found = blend(earlier, before, 1 + times)._replace(step=within)
        insort(self.states, found, key=_STEP)
        return found
