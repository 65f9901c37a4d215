"""The curve, fields and events of a run, and the ways to read them."""

import warnings
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from fesfrc.arrays import Flags, Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.files.display.tables import ColumnTable
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.spelling import spelt_as
from fesfrc.results.lines.paths import as_complex
from fesfrc.results.lines.pattern import CrackPattern
from fesfrc.results.strains import Gradient
from fesfrc.results.whole import whole_fields, whole_geometry
from fesfrc.solver.step import CRACK_STATUSES, Fields, Geometry, Status

When = int | str | None  # a step, by its number or its event

_NEAR = 0.02  # share of the peak by which a load that is asked for may exceed those reached
_FAR = 0.1  # share of the peak from which the nearest step is worth a warning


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

    @cached_property
    def in_main_loading(self) -> Flags:
        """For each step, whether it belongs to the loading that the events refer to."""
        loading = self.curve["loading"]
        return loading == loading[self.events["peak"]] if self.events else loading > 0

    @cached_property
    def main_load_kN(self) -> Floats:
        """For each step, how much of that loading acts: 0 before it, and constant during others."""
        latest = np.maximum.accumulate(np.where(self.in_main_loading, self.curve["step"], 0))
        return self.curve["load_kN"][latest.astype(int)]

    @property
    def start(self) -> int:
        """The step from which that loading starts."""
        return max(int(np.argmax(self.in_main_loading)) - 1, 0)

    @property
    def gauge(self) -> str | None:
        """The gauge of that loading's last stage, against which the load is drawn."""
        stages = self.curve["stage"][self.in_main_loading]
        return self.model.stages[int(stages[-1]) - 1 if len(stages) else -1].gauge

    @property
    def travel(self) -> Floats:
        """Readings of that gauge, or without one the step numbers."""
        return self.curve[f"{self.gauge}_mm" if self.gauge else "step"]

    @property
    def peak_load_kN(self) -> float:
        """The highest load of the main loading, on the whole specimen."""
        return self.summary["peak_load_kN"]

    @property
    def failure_mode(self) -> str | None:
        """One of "shear", "flexure", "shear-flexure" and "bar-rupture", or None."""
        return self.summary["failure_mode"]

    @cached_property
    def specimen(self) -> Geometry:
        """The whole specimen, also where half of it was analysed."""
        return whole_geometry(self.geometry)

    @cached_property
    def gradient(self) -> Gradient:
        return Gradient(self.geometry)

    @cached_property
    def pattern(self) -> CrackPattern:
        """The cracks of all steps as lines."""
        concretes = {
            name: each for name, each in self.model.materials.items() if isinstance(each, Concrete)
        }
        elasticity = {name: (each.E or np.inf, each.nu) for name, each in concretes.items()}
        return CrackPattern(self.geometry, self.frames, self.events["peak"], elasticity)

    def with_steps(self, *steps: int) -> "Findings":
        """A light copy for another process. It has the fields and crack lines of these alone."""
        values = {each.name: getattr(self, each.name) for each in fields(Findings)}
        values["frames"] = {step: self.frames[step] for step in steps}
        light = Findings(**values)
        vars(light)["pattern"] = self.pattern.with_steps(*steps)
        return light

    def _step_at_load(self, load_kN: float) -> int:
        """The nearest of the steps in which the load first rose so high."""
        loads, peak = self.main_load_kN, abs(self.peak_load_kN)
        if not loads.min() - _NEAR * peak <= load_kN <= loads.max() + _NEAR * peak:
            raise InputError(
                f"load_kN: {load_kN:g} was never reached; the load lay between {loads.min():.4g} "
                f"and {loads.max():.4g} kN, so ask for one in that range"
            )
        kept = [n for n in sorted(self.frames) if self.in_main_loading[n] or n == self.start]
        sizes = np.copysign(1, load_kN) * loads[kept]
        rising = np.array(kept)[sizes >= np.maximum.accumulate(sizes)]
        step = int(rising[np.argmin(np.abs(loads[rising] - load_kN))])
        if abs(loads[step] - load_kN) > _FAR * peak:
            warnings.warn(
                f"the step nearest to {load_kN:g} kN is at {loads[step]:.4g} kN; "
                "for a closer one, run with more steps",
                stacklevel=4,
            )
        return step

    def step_at(self, step: When = None, load_kN: float | None = None) -> int:
        """The step with this number, or nearest to this load before the peak; else the last."""
        if not self.frames:
            raise InputError("this result has no converged step")
        if step is not None and load_kN is not None:
            raise InputError("give a step or a load, not both")
        if load_kN is not None:
            return self._step_at_load(load_kN)
        if isinstance(step, str):
            if (event := spelt_as(step, self.events)) not in self.events:
                raise InputError(f"step: give a number, or one of {', '.join(self.events)}")
            return self.events[event]
        step = -1 if step is None else step
        number = step if step >= 0 else self.events["last"] + 1 + step
        if number not in self.frames:
            nearest = min(self.frames, key=lambda kept: abs(kept - number))
            raise InputError(
                f"step: {step} was not kept; ask for {nearest}, or run with more output.frames"
            )
        return number

    def with_forces(self, step: int) -> int:
        """Refuses a step that was stored without the forces on its nodes."""
        if len(self.frames[step].reactions) == 0:
            raise InputError("this result was stored without its forces; run its model.toml again")
        return step

    @property
    def load_direction(self) -> complex:
        """Which way the main loading pushes, as x + iy: down, if it has no one direction."""
        peak, start = (self.frames[each].loads for each in (self.events["peak"], self.start))
        if len(peak) == 0 or len(start) == 0:
            return -1j
        forces = as_complex(peak - start)
        # Loads that pull apart have a common axis, but no sum.
        doubled = (forces**2 / (np.abs(forces) + 1e-300)).sum()
        if abs(doubled) <= 0.5 * np.abs(forces).sum():
            return -1j
        axis = complex(np.exp(0.5j * np.angle(doubled)))
        return axis if (forces.sum() / axis).real > 0 else -axis

    def spread_steps(self, most: int) -> list[int]:
        """About this many kept steps, evenly spread, with those of the events."""
        kept = sorted(self.frames)
        picks = np.linspace(0, len(kept) - 1, min(most, len(kept))).round().astype(int)
        return sorted({kept[pick] for pick in picks} | set(self.events.values()))

    def fields(self, step: When = None, load_kN: float | None = None) -> Fields:
        """Read the state of the whole specimen at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, the load of the nearest step before the peak.

        Returns:
            Displacements and slips in mm, stresses in MPa, strains, damage and cracks, at the
            places that `specimen` gives.
        """
        return whole_fields(self.geometry, self.frames[self.step_at(step, load_kN)])

    def crack_lines(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """Trace the cracks of one step, by default the last, as lines with a width along them.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, the load of the nearest step before the peak.

        Returns:
            The vertices of each crack in order, as the columns `crack`, `x_mm`, `y_mm`, `width_mm`
            and `slip_mm`. A crack has the same number at every step.
        """
        number = self.step_at(step, load_kN)
        return ColumnTable(self.pattern.columns(number))

    def cracks(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List the cracks of all integration points at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, the load of the nearest step before the peak.

        Returns:
            The columns of cracks.csv as arrays: `x_mm`, `y_mm`, `angle_deg`, `width_mm`, `slip_mm`
            and `status`.
        """
        cracks = self.fields(step, load_kN).cracks
        x, y = self.specimen.point_xy[cracks["point"]].T
        columns = {"x_mm": x, "y_mm": y, "angle_deg": cracks["angle"], "width_mm": cracks["width"]}
        statuses = np.take(CRACK_STATUSES, cracks["status"])
        return ColumnTable(columns, slip_mm=cracks["slip"], status=statuses)
