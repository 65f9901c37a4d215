"""Runs the stages of a model, and yields each converged step."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from fesfrc.errors import checked_count
from fesfrc.fem.discretise import Discretisation, discretise
from fesfrc.limits import MAX_STEPS
from fesfrc.model.defaults.complete import complete
from fesfrc.model.defaults.unused import unused_keys
from fesfrc.model.model import Model
from fesfrc.portable import inner
from fesfrc.process import one_blas_thread
from fesfrc.solver.arc_length import ArcLength
from fesfrc.solver.controls import Control, StageHistory
from fesfrc.solver.fields import FieldReader
from fesfrc.solver.geometry import geometry_of
from fesfrc.solver.jacking import jacked_preload
from fesfrc.solver.path import Path
from fesfrc.solver.position import Checkpoint, Position, from_checkpoint, to_checkpoint
from fesfrc.solver.state import State
from fesfrc.solver.step import Fields, Status, Step
from fesfrc.solver.substeps import close_in

_FELL = "the load fell below {:.0%} of its peak"
_PATIENCE = 10  # times the way to the peak, for which a member gets time to recover
_COLLAPSED = 0.2  # share of the peak below which a member with crushed concrete never does
_CRUSHED = 0.8  # the damage of a point from which it does not, whatever its load


class Analysis:
    """Building one checks the model and compiles nothing."""

    def __init__(self, model: Model, threads: int = 1) -> None:
        threads = checked_count("threads", threads)
        self.completed = complete(model)
        self._parts, self._threads = discretise(self.completed.member), threads
        self.notes = [*self.completed.notes, *unused_keys(self.completed), *self._parts.notes]
        self.geometry = geometry_of(self._parts)
        self.loadings = [0, *(pattern.loading for pattern in self._parts.patterns)]  # by stage
        self.dofs = int((~self._parts.fixed).sum())
        self.status: Status = "interrupted"
        self.message = "the analysis was stopped before its end"
        self.iterations, self.seconds = 0, 0.0
        self._copies = 1 if self._parts.specimen.mirror_x is None else 2  # of the meshed part
        self._fields = FieldReader(self._parts)
        self._position: Position | None = None
        self._left: Position | None = None  # from which the last step set out

    @property
    def parts(self) -> Discretisation:
        return self._parts

    @cached_property
    def _path(self) -> Path:
        return Path(self._parts, self.completed.model.solver, self._threads)

    def needs_compiling(self) -> bool:
        return bool(self._path.structure.kernels.missing)

    def compile(self) -> None:
        """Compile the kernels, or load them from the cache, so that no step has to."""
        self._path.structure.kernels.load()

    def checkpoint(self) -> Checkpoint:
        """Give all that is needed to go on after the last step."""
        return to_checkpoint(self._position) if self._position else {}

    def restore(self, checkpoint: Checkpoint) -> None:
        if checkpoint:
            self._position = from_checkpoint(checkpoint, self._path.structure.save())

    def steps(self) -> Iterator[Step]:
        self.compile()
        positions = self._positions()
        while True:
            started, iterations = time.perf_counter(), self._path.equilibrium.iterations
            # BLAS threads gain nothing at this size, and hold a core long after each use.
            with one_blas_thread():
                position = next(positions, None)
                self._path.structure.team.rest()
                iterations = self._path.equilibrium.iterations - iterations
                step = self._step(position, iterations) if position else None
            self.iterations += iterations
            self.seconds += time.perf_counter() - started
            if step is None:
                return
            self._position = position
            yield step

    def substeps(self, shows: Callable[[Fields], bool]) -> dict[float, Step]:
        """Give states within a long last step, by their share of it, around the first to show."""
        left, now = self._left, self._position
        assert left and left.history and now
        control = self._control(left, left.stage)

        def passes(state: State) -> bool:
            return shows(self._fields.read(left.state, state, control.pattern))

        with one_blas_thread():
            states = close_in(control, left.history, left.state, now.state, passes)
            self._path.structure.team.rest()
        return {share: self._step(replace(now, state=each), 0) for share, each in states.items()}

    def _control(self, position: Position, number: int) -> Control:
        stage = self._parts.specimen.model.stages[number - 1]
        if stage.control == "load":
            stage = replace(stage, target=stage.target / self._copies)
        kind = ArcLength if stage.control == "arc-length" else Control
        pattern, gauge = self._parts.patterns[number - 1], self._parts.gauges.get(stage.gauge)
        return kind(f"stages.{number - 1}", stage, self._path, pattern, gauge, position.zero)

    def _step(self, position: Position, iterations: int) -> Step:
        state, progress = position.state, None
        if position.history is not None:
            progress = self._control(position, position.stage).progress(state, position.history)
        pattern = self._parts.patterns[max(position.stage - 1, 0)]
        moved = state.displacement - position.zero
        stored = state.stored_energy - position.stored_at_zero
        return Step(
            number=position.number,
            stage=position.stage,
            load=self._copies * state.load,
            gauges={name: inner(gauge, moved) for name, gauge in self._parts.gauges.items()},
            residual=state.residual,
            iterations=iterations,
            external_work=self._copies * state.work,
            dissipated_energy=self._copies * (state.work - stored),
            progress=progress,
            fields=self._fields.read((self._position or position).state, state, pattern.forces),
            yielded=self._fields.has_yielded(state),
            loading=position.stage and pattern.loading,
        )

    def _end(self, status: Status, message: str) -> None:
        self.status, self.message = status, message

    def _next_stage(self, position: Position) -> Position:
        patterns, state, earlier = self._parts.patterns, position.state, position.history
        state = replace(state, trunk=None)
        number, origin = position.stage + 1, earlier.origin if earlier else 0.0
        old, new = patterns[number - 2], patterns[number - 1]
        if number > 1 and new is not old:
            state = self._path.switch(state, old, new)
            earlier, origin = earlier if new.loading == old.loading else None, state.load
        history = self._control(position, number).begin(state, earlier, origin)
        return replace(position, state=state, history=history, stage=number)

    def _has_collapsed(self, position: Position, control: Control, state: State) -> bool:
        position, history = replace(position, state=state), position.history
        assert history is not None
        has_fallen = control.has_fallen(state, history)
        return has_fallen and not self._may_recover(position, control, history)

    def _may_recover(self, position: Position, control: Control, history: StageHistory) -> bool:
        """A lightly reinforced or unbonded member sheds load at its first cracks, then recovers."""
        state, load = position.state, history.direction * position.state.load
        damage = state.saved["points"]["damage"].max()
        collapsed = damage > (0.0 if load < _COLLAPSED * history.peak else _CRUSHED)
        used = self._fields.bar_strength_used(state)
        # Cracks from earlier stages may let the first further crack come at any small load.
        cracking_load = max(position.cracking_load, history.sound_onset / abs(history.compliance))
        if history.peak >= 2 * cracking_load or collapsed or used >= 1:
            return False
        way = max(history.peak_travel, history.sound_onset)
        early = control.travel(state, history) < _PATIENCE * way
        # Beyond that, only while the load rises on bars that can bring it back to its peak.
        return early or (history.direction * state.load_change > 0 and load > used * history.peak)

    def _positions(self) -> Iterator[Position]:
        position = self._position
        if position is None:
            state = jacked_preload(self._path)
            if isinstance(state, str):
                return self._end("not_converged", state)
            position = Position(state, None, 0, 0, state.displacement, state.stored_energy)
            yield position
        while True:
            if position.history is None:
                position = self._next_stage(position)
            control = self._control(position, position.stage)
            assert position.history is not None
            steps = control.steps(position.state, position.history)
            while not self._has_ended(position, control):
                assert position.history is not None
                if control.reached(position.state, position.history):
                    break
                control.has_collapsed = partial(self._has_collapsed, position, control)
                advanced = next(steps, None)
                if advanced is None:
                    return self._end(*_without_equilibrium(control, position))
                self._left, position = position, _moved(position, *advanced)
                yield position
            else:
                return None
            if position.stage == len(self._parts.patterns):
                return self._end("target", "the last stage reached its target")
            position = self._next_stage(position)

    def _has_ended(self, position: Position, control: Control) -> bool:
        state, history = position.state, position.history
        assert history is not None
        if self._has_collapsed(position, control, state):
            self._end("failure", _FELL.format(control.stage.stop_below))
        elif control.too_far(state, history):
            self._end("target", "the displacement reached a tenth of the specimen's size")
        elif position.number >= MAX_STEPS:
            self._end("not_converged", f"the limit of {MAX_STEPS:,} steps was reached")
        else:
            return False
        return True


def _moved(position: Position, state: State, history: StageHistory) -> Position:
    cracking_load = position.cracking_load
    if not cracking_load and state.is_cracked:
        cracking_load = max(abs(state.load), history.peak)
    number = position.number + 1
    return replace(
        position, state=state, history=history, number=number, cracking_load=cracking_load
    )


def _without_equilibrium(control: Control, position: Position) -> tuple[Status, str]:
    states, stage = filter(None, (position.state, control.lost_at)), position.stage
    assert position.history is not None
    if any(control.has_fallen(state, position.history) for state in states):
        fell = _FELL.format(control.stage.stop_below)
        return "failure", f"{fell}, in a collapse that was not followed"
    if control.stage.control == "load":
        return "not_converged", (
            f"stage {stage} finds no equilibrium at a higher load, which is probably beyond the "
            'capacity; use control = "displacement" to pass the peak'
        )
    return "not_converged", (
        f"stage {stage} finds no equilibrium, even in small and damped increments; look for "
        "concrete that crushes under a point load or support"
    )
