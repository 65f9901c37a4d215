"""Keeps a row for every step, and the fields of as many steps as the user asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace

import numpy as np

from fesfrc.results.events import EventLog, Onset
from fesfrc.results.states import Snapshot
from fesfrc.solver.step import Fields, Step

# Gives states within the last step, by their share of it, around the first that passes a test.
Substeps = Callable[[Callable[[Fields], bool]], dict[float, Step]]


def _single_precision(full: Fields) -> Fields:
    arrays = {each.name: getattr(full, each.name) for each in fields(full)}
    single = {name: a.astype(np.float32) for name, a in arrays.items() if a.dtype == np.float64}
    return replace(full, **single)


@dataclass
class Recorder:
    """Beyond `most_frames` the fields are thinned evenly. Those of events always stay."""

    most_frames: int  # the most steps whose fields are kept
    log: EventLog
    columns: dict[str, list[float]] = field(default_factory=dict)  # those of curve.csv
    frames: dict[int, Fields] = field(default_factory=dict)  # by step number
    stride: int = 1  # the fields of every such step are kept
    substeps: list[Snapshot] = field(default_factory=list)  # around onsets within long steps

    def _thin(self) -> None:
        needed = self.log.needed_steps()
        while True:
            kept = [step for step in self.frames if step in needed or step % self.stride == 0]
            if len(kept) <= self.most_frames or self.stride > self.log.last:
                break
            self.stride *= 2
        self.frames = {number: self.frames[number] for number in kept}

    def _close_in(self, onset: Onset, step: Step, substeps: Substeps) -> None:
        unloaded = self.frames[self.log.by_loading[step.loading]["start"]]
        found = substeps(lambda now: self.log.shows(onset, unloaded, now))
        for share, each in found.items():
            number, kept = step.number - 1 + share, _single_precision(each.fields)
            if all(number != other.step for other in self.substeps):
                self.substeps.append(Snapshot(number, each.load / 1000, each.gauges, kept))

    def add(self, step: Step, substeps: Substeps) -> None:
        row = {"step": step.number, "stage": step.stage, "load_kN": step.load / 1000}
        row |= {f"{name}_mm": reading for name, reading in step.gauges.items()}
        extras = {
            "residual": step.residual,
            "iterations": step.iterations,
            "external_work_Nmm": step.external_work,
            "dissipated_energy_Nmm": step.dissipated_energy,
            "main_crack_width_mm": float(step.fields.cracks["width"].max(initial=0)),
            "loading": step.loading,
        }
        for name, value in (row | extras | row).items():
            self.columns.setdefault(name, []).append(value)
        for onset in self.log.add(step, self.frames, self.columns["load_kN"]):
            self._close_in(onset, step, substeps)
        self.frames[step.number] = _single_precision(step.fields)
        self._thin()
