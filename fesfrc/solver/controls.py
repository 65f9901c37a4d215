"""The controls of a stage: each chooses the next step, cuts it if it fails, and knows its end."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.fem.patterns import Pattern
from fesfrc.model.completed import CompleteStage
from fesfrc.solver.path import Path, State
from fesfrc.solver.probes import distance_to_onset, growth_measure

_CUTS = 7
_LOAD_STEPS = 20
_LEAST_STEPS = 40  # of a displacement stage with a target
_GROWTH, _GROWTH_WHILE_LINEAR = 0.03, 0.12  # an automatic step, as a share of the way so far
_SUDDEN_DROP = 0.04  # share of the peak
_ARC_STEP = 0.03  # share of the peak load, or of the largest displacement
_LONG_ARC = 0.35  # an arc is too long if a proper step is less than this share of it
_NEW_MEASURES = 3
_STEPS_WHILE_CRACKED = 10  # to the next crack, where cracks are there from the start
_PACE_MEMORY = 0.9  # what each step keeps of the pace before it
_STALLED = 0.03  # the pace below which steps get nowhere
_FARTHEST = 0.1  # share of the specimen's size at which small strains no longer hold


@dataclass(frozen=True)
class StageHistory:
    """How far a stage has come. `peak` counts in the direction of its loading."""

    start: float  # mm or N, the controlled value when the stage began
    target: float  # mm or N, where it ends; infinite if it has no target
    direction: float  # -, 1 or -1, the sign in which the load changes
    onset: float  # mm or N, the way from the start to the first crack, crushing or yield
    compliance: float  # mm/N, of the controlled value at the start; 1 under load control
    peak: float  # N, the largest load so far
    peak_travel: float = 0.0  # mm or N, the way from the start to that peak
    steps: int = 0  # -, the number of steps that the stage has taken
    smooth: bool = False  # whether the last step is a fair guess of the next
    growth: Floats | None = None  # weights that read what arc-length holds, while it is needed
    pace: float = 1.0  # -, how much of a proper step the last ones have made, as a running mean
    origin: float = 0.0  # N, from which the target of a load that was given in reverse counts

    @property
    def stalled(self) -> bool:
        return self.pace < _STALLED


class Control:
    """Load or displacement control, in given or automatic steps."""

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

    def value(self, state: State) -> float:
        if self.measure is None:
            return state.load
        return float(self.measure @ (state.displacement - self.zero))

    def begin(self, state: State, earlier: StageHistory | None, origin: float) -> StageHistory:
        """`earlier` is the stage before, if this one goes on with its loading."""
        response, start = self.path.response(state, self.pattern), self.value(state)
        compliance = 1.0 if self.measure is None else float(self.measure @ response)
        if not abs(compliance) > 1e-9 * abs(self.pattern @ response):
            raise InputError(f"{self.key}.gauge: the loads do not move it; control by another one")
        target = self.stage.target
        if self.stage.ends_at_imposed:
            target = start + self.imposed
        elif math.isinf(target):
            target = math.copysign(math.inf, self.sense * compliance)
        elif self.measure is None and self.sense < 0:
            target = origin - target
        direction = math.copysign(1.0, (target - start) * compliance)
        onset = math.inf
        if not self.stage.steps or math.isinf(target):
            elements = self.path.parts.solid.point_element
            onset = distance_to_onset(
                self.path.structure, elements, state.saved, direction * response
            )
            onset *= abs(compliance) / (
                _STEPS_WHILE_CRACKED if state.is_cracked and start == 0 else 1
            )
        if math.isinf(onset) and math.isinf(target):
            raise InputError(f"{self.key}.target: nothing in this model can fail; give a target")
        goes_on = earlier is not None and earlier.direction == direction
        peak = earlier.peak if earlier is not None and goes_on else direction * state.load
        return StageHistory(start, target, direction, onset, compliance, peak, origin=origin)

    def progress(self, state: State, history: StageHistory) -> float | None:
        if math.isinf(history.target):
            return None
        whole = history.target - history.start
        return (self.value(state) - history.start) / whole if whole else 1.0

    def reached(self, state: State, history: StageHistory) -> bool:
        progress = self.progress(state, history)
        if progress is None:
            return 0 < self.stage.steps <= history.steps
        return progress >= 1 - 1e-9

    def too_far(self, state: State, history: StageHistory) -> bool:
        largest = np.abs(state.displacement).max()
        return math.isinf(history.target) and bool(largest > _FARTHEST * self.path.extent)

    def _step_size(self, state: State, history: StageHistory) -> float:
        whole, done = abs(history.target - history.start), abs(self.value(state) - history.start)
        steps = self.stage.steps or (_LOAD_STEPS if self.measure is None else None)
        if steps is not None and math.isfinite(whole):
            return (math.floor(done / whole * steps + 1e-6) + 1) * whole / steps - done
        if history.steps == 0 and history.start == 0:
            return min(
                max(history.onset, 1e-6 * self.path.extent), whole / _LEAST_STEPS, whole - done
            )
        last_way = abs(float(self._measure @ state.move))
        stiffness = (
            history.direction * state.load_change * abs(history.compliance) / max(last_way, 1e-300)
        )
        growth = _GROWTH_WHILE_LINEAR if stiffness > 0.9 else _GROWTH
        size = growth * max(
            done + abs(history.start), min(history.onset, whole), 1e-5 * self.path.extent
        )
        if done < history.onset * (1 - 1e-6) and (history.start == 0 or not state.is_cracked):
            size = history.onset - done
        size = min(size, whole / _LEAST_STEPS)
        return whole - done if whole - done < 1.2 * size else size

    @property
    def _measure(self) -> Floats:
        return self.pattern if self.measure is None else self.measure

    def _step(
        self, state: State, history: StageHistory, change: float, measure: Floats | None
    ) -> State | None:
        """Change the reading of `measure`, or else the load."""
        move, load_change = state.move, state.load_change
        rate = load_change if measure is None else float(measure @ move)
        if not (history.smooth and change * rate > 0 and abs(change) < 10 * abs(rate)):
            move, load_change = self.path.response(state, self.pattern), 1.0
            rate = 1.0 if measure is None else float(measure @ move)
        if rate == 0:
            return None
        times = change / rate
        return self.path.attempt(state, self.pattern, times * move, times * load_change, measure)

    def _cut_until_balanced(self, state: State, history: StageHistory, size: float) -> State | None:
        for cut in range(_CUTS + 1):
            change = math.copysign(size * 0.5**cut, history.target - history.start)
            if reached := self._step(state, history, change, self.measure):
                return reached
            history = replace(history, smooth=False)
            if self.measure is not None and self.measure is not self.pattern:
                # Only the displacement that the load works on is sure to have a minimum of energy.
                response = self.path.response(state, self.pattern)
                way = abs(change * float(self.pattern @ response) / float(self.measure @ response))
                if reached := self._step(state, history, history.direction * way, self.pattern):
                    return reached
        return None

    def _dropped(self, state: State, history: StageHistory) -> bool:
        return -history.direction * state.load_change > _SUDDEN_DROP * abs(history.peak)

    def _share_made(self, state: State, history: StageHistory) -> float:
        """The size of the step that led here, over a proper one."""
        way = abs(state.load_change if self.measure is None else float(self.measure @ state.move))
        whole = abs(history.target - history.start)
        planned = whole / self.stage.steps if self.stage.steps else whole / _LEAST_STEPS
        shares = way / (min(planned, _GROWTH * abs(self.value(state) - history.start)) or 1e-300)
        # Through a snap-back the gauge may stand still while the load falls.
        return max(shares, abs(state.load_change) / (_ARC_STEP * abs(history.peak) or 1e-300))

    def _after(
        self, state: State, history: StageHistory, smooth: bool
    ) -> tuple[State, StageHistory]:
        pace = _PACE_MEMORY * history.pace + (1 - _PACE_MEMORY) * min(
            self._share_made(state, history), 1
        )
        history = replace(history, steps=history.steps + 1, smooth=smooth, pace=pace)
        if history.direction * state.load > history.peak:
            travel = abs(self.value(state) - history.start)
            history = replace(history, peak=history.direction * state.load, peak_travel=travel)
        return state, history

    def advance(self, state: State, history: StageHistory) -> tuple[State, StageHistory] | None:
        reached = self._cut_until_balanced(state, history, self._step_size(state, history))
        if reached is None:
            return None
        return self._after(reached, history, smooth=not self._dropped(reached, history))


class ArcLength(Control):
    """Displacement control while that is smooth; across a drop, control by what is growing."""

    def _step_size(self, state: State, history: StageHistory) -> float:
        """Automatic arcs grow quickly until they are as long as the way to the first crack."""
        size = super()._step_size(state, history)
        if self.stage.steps:
            return size
        done, whole = abs(self.value(state) - history.start), abs(history.target - history.start)
        return max(
            size,
            min(history.onset, _GROWTH_WHILE_LINEAR * done, whole / _LEAST_STEPS, whole - done),
        )

    def _growth(self, before: State, after: State) -> Floats:
        elements = self.path.parts.solid.point_element
        return growth_measure(self.path.structure, elements, before.saved, after.saved)

    def _arc_share(self, step: State, history: StageHistory) -> float:
        """How many times this step makes one step of the arc."""
        way = abs(float(self.pattern @ step.move))
        farthest = abs(float(self.pattern @ (step.displacement - self.zero)))
        farthest = max(farthest, abs(step.work / history.peak))
        return _ARC_STEP / max(abs(step.load_change / history.peak), way / farthest, 1e-12)

    def _follow(
        self, state: State, history: StageHistory, guide: State, growth: Floats
    ) -> State | None:
        """A step along `guide`, which is the last step or a jump that was too large."""
        times = min(self._arc_share(guide, history), 2.0)
        if not growth @ guide.move > 0:
            return None
        reached = None
        for _ in range(3):
            move, load_change = times * guide.move, times * guide.load_change
            # Wear can feed itself at a fixed crack opening, so an arc takes one round of it.
            tried = self.path.attempt(
                state, self.pattern, move, load_change, growth, settle_wear=False
            )
            reached = tried or reached
            if reached is not None and self._arc_share(reached, history) > _LONG_ARC:
                break
            times /= 3
        return reached

    def _follow_closely(
        self, state: State, history: StageHistory, guide: State, growth: Floats
    ) -> State | None:
        """Where a step sets off something that `growth` does not measure, control that instead."""
        best = reached = self._follow(state, history, guide, growth)
        for _ in range(_NEW_MEASURES):
            if best is None or reached is None or self._arc_share(best, history) > _LONG_ARC:
                break
            reached = self._follow(state, history, reached, self._growth(state, reached))
            if reached is not None and self._arc_share(reached, history) > self._arc_share(
                best, history
            ):
                best = reached
        return best

    def _on_arc(
        self, state: State, reached: State, history: StageHistory
    ) -> tuple[State, StageHistory]:
        if (self.progress(reached, history) or 0) > 1:
            landed = self._step(state, history, history.target - self.value(state), self.measure)
            reached = landed or reached
        rising = min(
            history.direction * reached.load_change,
            history.direction * float(self.pattern @ reached.move),
        )
        growth = None if rising > 0 else self._growth(state, reached)
        return self._after(reached, replace(history, growth=growth), smooth=True)

    def advance(self, state: State, history: StageHistory) -> tuple[State, StageHistory] | None:
        if history.growth is not None and (
            reached := self._follow_closely(state, history, state, history.growth)
        ):
            return self._on_arc(state, reached, history)
        history = replace(history, smooth=history.smooth and history.growth is None, growth=None)
        size = self._step_size(state, history)
        for share in (1, 1 / 8):
            jump = self._cut_until_balanced(state, history, share * size)
            if jump is None:
                return None
            if not (history.peak > 0 and self._dropped(jump, history)):
                return self._after(jump, history, smooth=True)
        assert jump is not None
        if reached := self._follow_closely(state, history, jump, self._growth(state, jump)):
            return self._on_arc(state, reached, history)
        return self._after(jump, history, smooth=False)
