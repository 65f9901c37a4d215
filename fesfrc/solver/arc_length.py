"""Controls by arc length, which follows a snap-back by prescribing whatever is growing."""

import math
from dataclasses import replace
from functools import partial

from fesfrc.arrays import Floats
from fesfrc.portable import inner
from fesfrc.solver.controls import Control, StageHistory
from fesfrc.solver.pace import next_increment
from fesfrc.solver.probes import growth_measure
from fesfrc.solver.state import State

_SUDDEN_DROP = 0.003  # share of the peak in one increment; later the unstable branch is lost
_ARC_STEP = 0.03  # share of the peak load, or of the largest displacement
_LONG_ARC = 0.7  # an arc is too long if a proper step is less than this share of it
_NEW_MEASURES = 3
_MOST_INCREMENTS = 100  # of one arc


def _since(before: State, after: State) -> State:
    """Make `move` and `load_change` those of the whole way between two states."""
    move = after.displacement - before.displacement
    return replace(after, move=move, load_change=after.load - before.load)


class ArcLength(Control):
    """This is displacement control while that is smooth, and goes on in arcs across a drop."""

    @property
    def fastest(self) -> float:
        """A long increment would pass the point at which the unstable branch begins."""
        return self.path.near_failure

    def _growth(self, before: State, after: State) -> Floats:
        elements = self.path.parts.solid.point_element
        return growth_measure(self.path.structure, elements, before.saved, after.saved)

    def _arc_share(self, step: State, peak: float) -> float:
        """Find how many times this step makes one step of the arc."""
        way = abs(inner(self.pattern, step.move))
        farthest = abs(inner(self.pattern, step.displacement - self.zero))
        farthest = max(farthest, abs(step.work / peak))
        return _ARC_STEP / max(abs(step.load_change / peak), way / farthest, 1e-12)

    def _arc(self, state: State, guide: State, times: float, growth: Floats) -> State | None:
        """Add this many times the growth of `guide`, or as much of it as the pace allows."""
        way = times * inner(growth, guide.move) / self.fastest
        here = replace(state, move=guide.move, load_change=guide.load_change, pace=math.inf)
        for _ in range(_MOST_INCREMENTS):
            attempt = partial(self._attempt, here, growth, way)
            reached = next_increment(here, self.fastest, math.inf, attempt)
            if reached is None or reached.is_at_rest:
                return reached and _since(state, reached)
            here = reached
        return None

    def _follow(self, state: State, peak: float, guide: State, growth: Floats) -> State | None:
        """Take an arc along `guide`, which is the last one or a jump that was too large."""
        times, reached = min(self._arc_share(guide, peak), 2.0), None
        for _ in range(3 if inner(growth, guide.move) > 0 else 0):
            reached = self._arc(state, guide, times, growth) or reached
            if reached is not None and self._arc_share(reached, peak) > _LONG_ARC:
                break
            times /= 3
        return reached

    def _follow_closely(
        self, state: State, peak: float, guide: State, growth: Floats
    ) -> State | None:
        """Where an arc sets off something that `growth` does not measure, control that instead."""
        best = reached = self._follow(state, peak, guide, growth)
        for _ in range(_NEW_MEASURES):
            if best is None or reached is None or self._arc_share(best, peak) > _LONG_ARC:
                break
            reached = self._follow(state, peak, reached, self._growth(state, reached))
            if reached is not None and self._arc_share(reached, peak) > self._arc_share(best, peak):
                best = reached
        return best

    def next_at_rest(self, state: State, history: StageHistory, limit: float) -> State | None:
        peak, arc, jump = max(history.peak, history.direction * state.load), None, None
        if state.growth is not None:
            arc = self._follow_closely(state, peak, state, state.growth)
        if arc is None:
            jump = super().next_at_rest(replace(state, growth=None), history, limit)
            if jump is None or not 0 < _SUDDEN_DROP * peak < history.direction * (
                state.load - jump.load
            ):
                return jump
            arc = self._follow_closely(state, peak, _since(state, jump), self._growth(state, jump))
        if arc is None or self.travel(arc, history) > history.whole:
            return jump or super().next_at_rest(replace(state, growth=None), history, limit)
        rising = min(
            history.direction * arc.load_change, history.direction * inner(self.pattern, arc.move)
        )
        return arc if rising > 0 else replace(arc, growth=self._growth(state, arc))
