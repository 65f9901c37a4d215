"""Keeps a row for every step, and the fields of as many steps as the user asked for."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from fesfrc.results.events import EventLog
from fesfrc.solver.step import Fields, Step


def _single_precision(full: Fields) -> Fields:
    arrays = {each.name: getattr(full, each.name) for each in fields(full)}
    return replace(
        full, **{name: a.astype(np.float32) for name, a in arrays.items() if a.dtype == np.float64}
    )


@dataclass
class Recorder:
    """Beyond `most_frames` the fields are thinned evenly. Those of events always stay."""

    most_frames: int  # the most steps whose fields are kept
    log: EventLog
    columns: dict[str, list[float]] = field(default_factory=dict)  # those of curve.csv
    frames: dict[int, Fields] = field(default_factory=dict)  # by step number
    stride: int = 1  # the fields of every such step are kept

    def _thin(self, last: int) -> None:
        needed = self.log.needed_steps() | {last}
        while True:
            kept = [
                number for number in self.frames if number in needed or number % self.stride == 0
            ]
            if len(kept) <= self.most_frames or self.stride > last:
                break
            self.stride *= 2
        self.frames = {number: self.frames[number] for number in kept}

    def add(self, step: Step) -> None:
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
        self.log.note(step, self.frames, self.columns["load_kN"])
        self.frames[step.number] = _single_precision(step.fields)
        self._thin(step.number)
