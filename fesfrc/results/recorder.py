"""Keeps a row for every step, and the fields of as many steps as the user asked for."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from fesfrc.solver.step import Fields, Step


def _single_precision(full: Fields) -> Fields:
    arrays = {each.name: getattr(full, each.name) for each in fields(full)}
    return replace(
        full, **{name: a.astype(np.float32) for name, a in arrays.items() if a.dtype == np.float64}
    )


@dataclass
class Recorder:
    """Beyond `most_frames` the fields are thinned evenly. Those of `events` always stay."""

    most_frames: int  # the most steps whose fields are kept
    columns: dict[str, list[float]] = field(default_factory=dict)  # those of curve.csv
    frames: dict[int, Fields] = field(default_factory=dict)  # by step number
    events: dict[str, int] = field(default_factory=dict)  # step numbers
    stride: int = 1  # the fields of every such step are kept

    def _note_events(self, step: Step) -> None:
        if len(step.fields.cracks):
            self.events.setdefault("first_crack", step.number)
        if step.yielded:
            self.events.setdefault("first_yield", step.number)
        loads = self.columns["load_kN"]
        if abs(loads[-1]) > abs(loads[self.events.setdefault("peak", 0)]):
            self.events["peak"] = step.number
        self.events["last"] = step.number

    def _thin(self) -> None:
        events = set(self.events.values())
        while True:
            kept = [
                number for number in self.frames if number in events or number % self.stride == 0
            ]
            if len(kept) <= self.most_frames or self.stride > self.events["last"]:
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
        }
        for name, value in (row | extras | row).items():
            self.columns.setdefault(name, []).append(value)
        self._note_events(step)
        self.frames[step.number] = _single_precision(step.fields)
        self._thin()
