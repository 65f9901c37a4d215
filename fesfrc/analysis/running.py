"""Runs a model: as a generator of steps, or to a result that can be saved and resumed."""

import threading
import time
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from fesfrc.analysis.interrupts import deferred_interrupt
from fesfrc.analysis.progress import progress_line
from fesfrc.analysis.result import Result
from fesfrc.analysis.stage_zero import StageZero, stage_zero
from fesfrc.arrays import NamedArrays
from fesfrc.background import BackgroundProcess
from fesfrc.errors import InputError
from fesfrc.export.folder import prepare, write_result
from fesfrc.export.stored import read_store, write_store
from fesfrc.files.output import WORK_FOLDER, write_atomic
from fesfrc.migrations import event_log
from fesfrc.model.defaults.complete import complete
from fesfrc.model.model import Model
from fesfrc.results.events import EventLog
from fesfrc.results.findings import Findings
from fesfrc.results.recorder import Recorder
from fesfrc.results.summary import loading_notes, summarise
from fesfrc.sectional.beam import shear_capacities_kN
from fesfrc.solver.position import Checkpoint
from fesfrc.solver.stages import Analysis
from fesfrc.solver.step import Step

SAVE_EVERY_SECONDS = 30.0
_RESUME = "resume.npz"
_MAY_DIFFER: Any = {"solver": {"method"}, "mesh": {"file"}}
_OF_THE_MESH = ("fixed", "loads", "bar_segments")
_NO_STEPS = ("step", "stage", "loading", "load_kN", "residual", "iterations")


class Interrupted(KeyboardInterrupt):
    """This is raised on Ctrl-C, with the converged steps in `result`."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def _is_the_same(analysis: Analysis, stored: Findings) -> bool:
    """The solver's method may differ, and a mesh file is known by the mesh that it gave."""
    models = analysis.completed.model, complete(stored.model).model
    ours, theirs = (each.model_dump(exclude=_MAY_DIFFER) for each in models)
    now, then = analysis.geometry, stored.geometry
    arrays = [(now.mesh.nodes, then.mesh.nodes), (now.mesh.elements, then.mesh.elements)]
    arrays += [(getattr(now, name), getattr(then, name)) for name in _OF_THE_MESH]
    same_mesh = all(a.shape == b.shape and np.allclose(a, b) for a, b in arrays)
    return ours == theirs and same_mesh and now.element_materials == then.element_materials


def can_resume(out: str | Path) -> bool:
    return (Path(out) / WORK_FOLDER / _RESUME).exists()


def _unfinished(out: str | Path | None, model: Model) -> tuple[Findings, NamedArrays]:
    if out is None or not can_resume(out):
        where = out or "without a folder"
        raise InputError(f"there is no unfinished run to resume ({where}); start it afresh")
    return read_store(prepare(Path(out), model).work / _RESUME)


class Run:
    """Building one finds every fault of the model and the folder, before anything is solved."""

    def __init__(
        self, model: Model, out: str | Path | None = None, threads: int = 1, resume: bool = False
    ) -> None:
        unfinished = _unfinished(out, model) if resume else None
        if unfinished and model.recipe is None:  # a run ends with the defaults that it began with
            model = model.model_copy(update={"recipe": unfinished[0].model.recipe})
        self.analysis = Analysis(model, threads)
        self._folder = None if out is None else prepare(Path(out), model)
        log = EventLog(self.analysis.geometry, self.analysis.completed.model)
        self._recorder = Recorder(model.output.frames, log)
        self._sectional_kN = shear_capacities_kN(self.analysis.completed)
        self._checkpoint: Checkpoint = {}
        if unfinished:
            if not _is_the_same(self.analysis, unfinished[0]):
                raise InputError(f"the run in {out} is of another model; start afresh")
            self._resume(*unfinished)

    def _resume(self, result: Findings, arrays: NamedArrays) -> None:
        columns = {name: column.tolist() for name, column in result.curve.items()}
        frames, stride = result.model.output.frames, int(arrays["stride"])
        columns["loading"] = [self.analysis.loadings[stage] for stage in columns["stage"]]
        log = self._recorder.log
        log.restore(event_log(arrays, result.events, columns["loading"][-1]))
        self._recorder = Recorder(frames, log, columns, result.frames, stride, result.substeps)
        self._checkpoint = {name[7:]: a for name, a in arrays.items() if name.startswith("solver.")}
        self.analysis.restore(self._checkpoint)
        self.analysis.seconds = result.seconds

    @cached_property
    def _stage_zero(self) -> StageZero:
        return stage_zero(self.analysis, self._recorder.frames[0])

    def _result(self) -> Result:
        analysis, completed, recorder = self.analysis, self.analysis.completed, self._recorder
        columns = recorder.columns or {name: [] for name in _NO_STEPS}
        result = Result(
            model=completed.model,
            origins=completed.origins,
            notices=list(analysis.notes),
            status=analysis.status,
            message=analysis.message,
            curve={name: np.array(column) for name, column in columns.items()},
            geometry=analysis.geometry,
            frames=recorder.frames,
            events=recorder.log.events,
            default_recipe=completed.default_recipe,
            dofs=analysis.dofs,
            seconds=analysis.seconds,
            sectional_kN=self._sectional_kN,
            substeps=recorder.substeps,
        )
        unloaded = self._stage_zero if recorder.frames else StageZero({}, [])
        result.notices.extend([*unloaded.notes, *loading_notes(result)])
        result.summary.update(summarise(result, completed) | unloaded.summary)
        return result

    def _save_progress(self) -> None:
        if self._folder is not None and self._checkpoint:
            extra = {f"solver.{name}": array for name, array in self._checkpoint.items()}
            extra["stride"] = np.array(self._recorder.stride)
            extra["event_log"] = self._recorder.log.stored()
            store = partial(write_store, self._result(), extra=extra)
            write_atomic(self._folder.work / _RESUME, store)

    def _solve(self, on_step: Callable[[Step], object] | None, stop: threading.Event) -> None:
        next_save = time.monotonic() + SAVE_EVERY_SECONDS
        for step in self.analysis.steps():
            self._recorder.add(step, self.analysis.substeps)
            self._checkpoint = self.analysis.checkpoint()
            if on_step is not None:
                on_step(step)
            if stop.is_set():
                return
            started = time.monotonic()
            if started >= next_save:
                self._save_progress()
                next_save = started + max(SAVE_EVERY_SECONDS, 20 * (time.monotonic() - started))

    def finish(
        self,
        on_step: Callable[[Step], object] | None = None,
        background: BackgroundProcess | None = None,
    ) -> Result:
        self.analysis.compile()
        with deferred_interrupt() as stop:
            try:
                self._solve(on_step, stop)
            except KeyboardInterrupt:
                stop.set()
            result = self._result()
            if self._folder is not None:
                if result.status == "interrupted":
                    self._save_progress()
                write_result(result, self._folder, background)
                if result.status != "interrupted":
                    (self._folder.work / _RESUME).unlink(missing_ok=True)
        if stop.is_set():
            raise Interrupted(result)
        return result


def run(
    model: Model,
    *,
    out: str | Path | None = None,
    threads: int = 1,
    resume: bool = False,
    on_step: Callable[[Step], object] | None = None,
) -> Result:
    """Analyse a model through all its stages.

    Args:
        model: The model to analyse.
        out: A folder for the result files. Without it nothing is written.
        threads: How many threads share the work. They pay on large meshes, and never change a
            result.
        resume: Whether to go on from the last step that an unfinished run saved in `out`.
        on_step: A function that is called with each converged step, as `steps` yields it.

    Returns:
        The result. A run that finds no equilibrium returns too, with the steps so far and the
        status "not_converged".

    Raises:
        InputError: The model or the folder cannot be used.
        KeyboardInterrupt: Ctrl-C was pressed. The converged steps are written first.
    """
    with progress_line("Analysis") as line:
        line.show_solving("starting")
        return Run(model, out, threads, resume).finish(line.following_steps(on_step))


def steps(model: Model, *, threads: int = 1) -> Iterator[Step]:
    """Analyse a model one step at a time, keeping nothing.

    Args:
        model: The model to analyse.
        threads: How many threads share the work. They pay on large meshes, and never change a
            result.

    Returns:
        An iterator over the converged steps, from step 0. Each has its `number`, `stage`, `load` in
        N, `gauges` in mm, `residual`, and the `fields` of the part that is analysed.
    """
    return Analysis(model, threads).steps()
