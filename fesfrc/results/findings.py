"""The curve, fields and events of a run, and the ways to read them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fesfrc.arrays import Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.model.model import Model
from fesfrc.results.whole import whole_fields, whole_geometry
from fesfrc.solver.step import CRACK_STATUSES, Fields, Geometry, Status

EVENTS = {"first_crack": "first crack", "first_yield": "first yield", "peak": "peak"}


@dataclass(frozen=True, repr=False)
class Findings:
    """What a run found. Figures and writers take this, and `Result` adds them as methods."""

    model: Model  # with every default filled in
    origins: dict[str, str]  # where each default came from, by its dotted key
    notices: list[str]  # doubts about the input, and what was repaired
    status: Status
    message: str  # why the run ended
    curve: NamedArrays  # the columns of curve.csv
    geometry: Geometry  # of the part that was analysed
    frames: dict[int, Fields]  # of that part, by step number
    events: dict[str, int]  # step numbers of first_crack, first_yield, peak and last
    default_recipe: bool  # whether the validated crack model is in use
    dofs: int  # the number of unknowns
    seconds: float  # wall time of all stages, without compiling and writing
    sectional_kN: dict[str, float] = field(default_factory=dict)  # shear capacities, by model id
    summary: dict[str, Any] = field(default_factory=dict)  # the content of summary.json

    @property
    def gauge(self) -> str | None:
        """The gauge of the last stage, against which the load is drawn."""
        return self.model.stages[-1].gauge

    @property
    def travel(self) -> Floats:
        """Readings of that gauge, or without one the step numbers."""
        return self.curve[f"{self.gauge}_mm" if self.gauge else "step"]

    @property
    def peak_load_kN(self) -> float:
        """The highest load of the run, on the whole specimen."""
        return self.summary["peak_load_kN"]

    @property
    def failure_mode(self) -> str | None:
        """One of "shear", "flexure", "shear-flexure" and "bar-rupture", or None."""
        return self.summary["failure_mode"]

    @cached_property
    def specimen(self) -> Geometry:
        """The whole specimen, also where half of it was analysed."""
        return whole_geometry(self.geometry)

    def step_at(self, step: int | None = None, load_kN: float | None = None) -> int:
        """The step with this number, or nearest to this load before the peak; else the last."""
        if not self.frames:
            raise InputError("this result has no converged step")
        if step is not None and load_kN is not None:
            raise InputError("give a step or a load, not both")
        if load_kN is not None:
            if abs(load_kN) > 1.02 * abs(self.peak_load_kN):
                raise InputError(f"load_kN: the peak is {self.peak_load_kN:.4g}; ask for less")
            rising = (number for number in self.frames if number <= self.events["peak"])
            return min(rising, key=lambda number: abs(self.curve["load_kN"][number] - load_kN))
        step = -1 if step is None else step
        number = step if step >= 0 else self.events["last"] + 1 + step
        if number not in self.frames:
            nearest = min(self.frames, key=lambda kept: abs(kept - number))
            raise InputError(
                f"step: {step} was not kept; ask for {nearest}, or run with more output.frames"
            )
        return number

    def spread_steps(self, most: int) -> list[int]:
        """About this many kept steps, evenly spread, with those of the events."""
        kept = sorted(self.frames)
        picks = np.linspace(0, len(kept) - 1, min(most, len(kept))).round().astype(int)
        return sorted({kept[pick] for pick in picks} | set(self.events.values()))

    def fields(self, step: int | None = None, load_kN: float | None = None) -> Fields:
        """Read the state of the whole specimen at one step, by default the last.

        Args:
            step: The number of the step. A negative one counts from the end.
            load_kN: In place of `step`, the load of the nearest step before the peak.

        Returns:
            Displacements and slips in mm, stresses in MPa, strains, damage and cracks, at the
            places that `specimen` gives.
        """
        return whole_fields(self.geometry, self.frames[self.step_at(step, load_kN)])

    def cracks(self, step: int | None = None, load_kN: float | None = None) -> NamedArrays:
        """List the cracks of all integration points at one step, by default the last.

        Args:
            step: The number of the step. A negative one counts from the end.
            load_kN: In place of `step`, the load of the nearest step before the peak.

        Returns:
            The columns of cracks.csv as arrays: `x_mm`, `y_mm`, `angle_deg`, `width_mm`, `slip_mm`
            and `status`.
        """
        cracks = self.fields(step, load_kN).cracks
        x, y = self.specimen.point_xy[cracks["point"]].T
        columns = {"x_mm": x, "y_mm": y, "angle_deg": cracks["angle"], "width_mm": cracks["width"]}
        return columns | {
            "slip_mm": cracks["slip"],
            "status": np.take(CRACK_STATUSES, cracks["status"]),
        }
