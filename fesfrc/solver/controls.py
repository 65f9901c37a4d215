"""Controls by load or displacement: how a stage goes on, what it reports, and where it ends."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.fem.patterns import Pattern
from fesfrc.model.completed import CompleteStage
from fesfrc.portable import inner
from fesfrc.solver.pace import next_increment
from fesfrc.solver.path import MOST_INCREMENTS, Path
from fesfrc.solver.state import State

_LOAD_STEPS = 20
_LEAST_STEPS = 40  # of a displacement stage with a target
_GROWTH, _MOST_GROWTH = 0.03, 0.035  # an automatic step, as a share of the way so far
_TOOTH = 0.01  # share of the peak; automatic steps show both ends of a larger drop
_LONGEST_GUESS = 4.0  # times the last increment, up to which that is a fair guess of the next
_SPENT = 0.1  # share of the peak below which a jump may pull on the jack
# A collapse may take this share of all iterations to come to rest, or this many in a short run.
_RUBBLE_SHARE, _RUBBLE_ITERATIONS = 0.21, 150
_RUBBLE_INCREMENTS = 300  # for a jump after which the member might yet recover
_FARTHEST = 0.1  # share of the specimen's size at which small strains no longer hold
_NUDGE = 1e-5  # share of the last move
_SAME = 1e-9  # share of the way, within which two places on it are one


@dataclass(frozen=True)
class StageHistory:
    """This is how far a stage has come. `peak` counts in the direction of its loading."""

    start: float  # mm or N, the controlled value when the stage began
    target: float  # mm or N, where it ends; infinite if it has no target
    direction: float  # -, 1 or -1, the sign in which the load changes
    onset: float  # mm or N, the way from the start to the first crack, crushing or yield
    compliance: float  # mm/N, of the controlled value at the start; 1 under load control
    peak: float  # N, the largest load so far
    peak_travel: float = 0.0  # mm or N, the way from the start to that peak
    steps: int = 0  # -, the number of steps that the stage has taken
    origin: float = 0.0  # N, from which the target of a load that was given in reverse counts
    sound_onset: float = 0.0  # mm or N, that way without earlier stresses, if there are cracks

    @property
    def whole(self) -> float:
        return abs(self.target - self.start)

    @property
    def sense(self) -> float:
        """The controlled value changes with this sign."""
        return math.copysign(1.0, self.target - self.start)


def _broken(state: State) -> int:
    return int(state.saved["links"]["ruptured"].sum())


class Control:
    """This drives a stage by its load or by a displacement, in given or automatic steps."""

    def __init__(
        self,
        key: str,
        stage: CompleteStage,
        path: Path,
        pattern: Pattern,
        gauge: Floats | None,
        zero: Floats,
    ) -> None:
        """Loads here are those of the meshed part, also in the target of `stage`."""
        self.key, self.stage, self.path, self.zero = key, stage, path, zero
        self.pattern, self.imposed, self.sense = pattern.forces, pattern.imposed, pattern.sense
        self.measure: Floats | None = None
        if stage.control != "load":
            self.measure = self.pattern if gauge is None or stage.ends_at_imposed else gauge
        self.lost_at: State | None = None  # the last increment of a jump that never came to rest
        self.has_collapsed: Callable[[State], bool] = lambda _: False  # so that the run ends

    @property
    def fastest(self) -> float:
        return self.path.fastest

    def value(self, state: State) -> float:
        if self.measure is None:
            return state.load
        return inner(self.measure, state.displacement - self.zero)

    def travel(self, state: State, history: StageHistory) -> float:
        return history.sense * (self.value(state) - history.start)

    def _compliance(self, state: State) -> float:
        response = self.path.response(state, self.pattern)
        compliance = 1.0 if self.measure is None else inner(self.measure, response)
        if not abs(compliance) > 1e-9 * abs(inner(self.pattern, response)):
            raise InputError(f"{self.key}.gauge: the loads do not move it; control by another one")
        return compliance

    def begin(self, state: State, earlier: StageHistory | None, origin: float) -> StageHistory:
        """`earlier` is the stage before, if this one goes on with its loading."""
        compliance, start, target = self._compliance(state), self.value(state), self.stage.target
        if self.stage.ends_at_imposed:
            target = start + self.imposed
        elif math.isinf(target):
            target = math.copysign(math.inf, self.sense * compliance)
        elif self.measure is None and self.sense < 0:
            target = origin - target
        direction = math.copysign(1.0, (target - start) * compliance)
        onset = self.path.load_to_onset(state, direction * self.pattern) * abs(compliance)
        sound_onset = 0.0
        if state.is_cracked:  # and then the next point may be about to crack
            sound = self.path.without_history(state)
            sound_onset = self.path.load_to_onset(sound, direction * self.pattern)
            sound_onset *= abs(self._compliance(sound))
        if math.isinf(onset) and math.isinf(target) and not 0 < sound_onset < math.inf:
            raise InputError(f"{self.key}.target: nothing in this model can fail; give a target")
        goes_on = earlier is not None and earlier.direction == direction
        peak = earlier.peak if earlier is not None and goes_on else direction * state.load
        begun = StageHistory(start, target, direction, onset, compliance, peak)
        return replace(begun, origin=origin, sound_onset=sound_onset)

    def progress(self, state: State, history: StageHistory) -> float | None:
        if math.isinf(history.target):
            return None
        return self.travel(state, history) / history.whole if history.whole else 1.0

    def reached(self, state: State, history: StageHistory) -> bool:
        progress = self.progress(state, history)
        if progress is None:
            return 0 < self.stage.steps <= history.steps
        return progress >= 1 - _SAME

    def has_fallen(self, state: State, history: StageHistory) -> bool:
        lowest = self.stage.stop_below * history.peak
        return lowest > 0 and history.direction * state.load <= lowest

    def too_far(self, state: State, history: StageHistory) -> bool:
        largest = np.abs(state.displacement).max()
        return math.isinf(history.target) and bool(largest > _FARTHEST * self.path.extent)

    def _way(self, travel: float, history: StageHistory) -> float:
        """Steps and increments are shares of this length, which is about the way so far."""
        least = min(history.sound_onset or history.onset, history.whole)
        shortest = 1.0 if self.measure is None else 1e-5 * self.path.extent
        return max(abs(travel) + abs(history.start), least, shortest)

    def _is_before_onset(self, state: State, history: StageHistory) -> bool:
        travel = self.travel(state, history)
        return travel + 1e-6 * self._way(travel, history) < history.onset and not state.is_cracked

    def _given_steps(self, history: StageHistory) -> int:
        steps = self.stage.steps or (_LOAD_STEPS if self.measure is None else 0)
        return steps if math.isfinite(history.target) else 0

    def _automatic_step(self, travel: float, history: StageHistory) -> float:
        return min(_GROWTH * self._way(travel, history), history.whole / _LEAST_STEPS)

    def _goal(self, last: State, history: StageHistory) -> tuple[float, bool]:
        """Give the travel at which the next step is due, and whether it has to land on that."""
        travel, whole, steps = self.travel(last, history), history.whole, self._given_steps(history)
        if steps:
            return (math.floor(travel / whole * steps + 1e-6) + 1) * whole / steps, True
        if self._is_before_onset(last, history):
            return min(history.onset, travel + whole / _LEAST_STEPS, whole), True
        size = self._automatic_step(travel, history)
        return (whole, True) if whole - travel < 1.2 * size else (travel + size, False)

    def _attempt(
        self,
        state: State,
        measure: Floats | None,
        way: float,
        length: float,
        damping: float = 0.0,
        most_activity: float = math.inf,
    ) -> State | None:
        """Change the reading of `measure`, or else the load, by `length` times `way`."""
        change, move, load_change = length * way, state.move, state.load_change
        rate = load_change if measure is None else inner(measure, move)
        if change == 0:
            # Without any move, rounding would decide which points load and which unload.
            goes_on = state.damped and damping > 0 and abs(rate) < _SAME * abs(way)
            times = 1.0 if goes_on else _NUDGE
        else:
            if not (load_change and change * rate > 0 and abs(change) < _LONGEST_GUESS * abs(rate)):
                move, load_change = self.path.response(state, self.pattern), 1.0
                rate = 1.0 if measure is None else inner(measure, move)
            if rate == 0:
                return None
            times = change / rate
        guess = times * move, times * load_change
        return self.path.attempt(state, self.pattern, *guess, measure, damping, most_activity)

    def _increment(self, state: State, history: StageHistory, limit: float) -> State | None:
        travel, fastest = self.travel(state, history), self.fastest
        way = self._way(travel, history)
        room = (limit - travel) / way if travel < limit * (1 - _SAME) else 0.0
        fastest = fastest if self._given_steps(history) else min(fastest, _MOST_GROWTH)
        attempt = partial(self._attempt, state, self.measure, history.sense * way)
        return next_increment(state, fastest, room, attempt, self.has_collapsed(state))

    def _increment_of_jack(self, state: State, history: StageHistory, room: float) -> State | None:
        """Only the displacement that the load works on is sure to have a minimum of energy."""
        way = history.direction * abs(inner(self.pattern, state.displacement - self.zero))
        attempt = partial(self._attempt, state, self.pattern, way)
        return next_increment(state, self.fastest, room, attempt, self.has_collapsed(state))

    def next_at_rest(self, state: State, history: StageHistory, limit: float) -> State | None:
        """Go on by one increment, but not beyond this travel, and follow any jump to its end."""
        travel = self.travel(state, history)
        if self._is_before_onset(state, history):
            # Up to the onset the response is nearly linear.
            way = history.sense * (min(history.onset, limit) - travel)
            reached = self._attempt(state, self.measure, way, 1.0)
            if reached is not None and reached.is_at_rest:
                return reached
        by_gauge = self.measure is not None and self.measure is not self.pattern
        increment, in_rubble = partial(self._increment, history=history, limit=limit), 0
        equilibrium, earlier = self.path.equilibrium, state.iterations
        started, broken = equilibrium.iterations, _broken(state)
        for _ in range(MOST_INCREMENTS):
            reached = increment(state)
            taken = equilibrium.iterations - started
            reached = reached and replace(reached, iterations=earlier + taken)
            if reached is not None and reached.is_at_rest:
                return reached
            state = reached or state
            in_rubble += self.has_fallen(state, history)
            spent = state.damped and 0 < _SPENT * history.peak > history.direction * state.load
            allowed = max(_RUBBLE_SHARE * (earlier + taken), _RUBBLE_ITERATIONS)
            # Only a state at rest can show that a bar has broken.
            if taken > allowed and self.has_collapsed(state) and _broken(state) == broken:
                break
            if by_gauge and (spent or reached is None):
                room, by_gauge = 0.0 if spent else math.inf, False
                increment = partial(self._increment_of_jack, history=history, room=room)
            elif reached is None or in_rubble > _RUBBLE_INCREMENTS:
                break
        self.lost_at = state
        return None

    def _after(self, state: State, history: StageHistory) -> StageHistory:
        history = replace(history, steps=history.steps + 1)
        if history.direction * state.load > history.peak:
            peak, travel = history.direction * state.load, self.travel(state, history)
            return replace(history, peak=peak, peak_travel=abs(travel))
        return history

    def advance_to(self, state: State, history: StageHistory, goal: float) -> State | None:
        """Go on to this travel, or as far as the state in which a jump ends beyond it."""
        reached: State | None = state
        while reached is not None and self.travel(reached, history) < goal * (1 - _SAME):
            reached = self.next_at_rest(reached, history, goal)
        return reached

    def _is_corner(self, here: State, ahead: State, history: StageHistory) -> tuple[bool, bool]:
        """Say of two states in a row whether the curve needs each, though no step is due."""
        if here.growth is not None or ahead.growth is not None:
            return True, True
        automatic = not self._given_steps(history)
        if self.travel(ahead, history) <= self.travel(here, history):
            return automatic, True
        if not automatic:
            return False, False
        fall = history.direction * (here.load - ahead.load)
        drops = fall > _TOOTH * max(abs(history.peak), abs(here.load))
        return drops or (fall > 0 and history.direction * here.load > history.peak), drops

    def steps(self, last: State, history: StageHistory) -> Iterator[tuple[State, StageHistory]]:
        """Yield the states that are reported after this one. It ends if equilibrium is lost.

        A given step that falls within an increment is solved on a branch of its own, so that the
        number of steps does not change the path.
        """
        here, given = last.trunk or last, self._given_steps(history)
        while True:
            goal, exact = self._goal(last, history)
            way = self._way(self.travel(here, history), history)
            branches = given > 0 and self.path.near_failure * way * given < history.whole
            ahead = self.next_at_rest(
                here, history, goal if exact and not branches else history.whole
            )
            corners = self._is_corner(here, ahead, history) if ahead else (True, False)
            if corners[0] and here is not last and here is not last.trunk:
                last, history = here, self._after(here, history)
                yield last, history
                goal, _ = self._goal(last, history)
            if ahead is None:
                return
            passed = min(self.travel(ahead, history), history.whole) * (1 - _SAME)
            while branches and not corners[1] and goal < passed:
                branch = self.advance_to(last if last.trunk is here else here, history, goal)
                if branch is None:
                    break
                last, history = replace(branch, trunk=here), self._after(branch, history)
                yield last, history
                goal, _ = self._goal(last, history)
            here = ahead
            if corners[1] or self.travel(here, history) >= goal * (1 - _SAME):
                last, history = here, self._after(here, history)
                yield last, history
