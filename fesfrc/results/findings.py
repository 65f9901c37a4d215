"""Holds the curve, fields and events of a run, and the ways to read them."""

import math
import warnings
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from fesfrc.arrays import Flags, Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.files.display.tables import ColumnTable
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.spelling import spelt_as
from fesfrc.results.events import ONSETS
from fesfrc.results.lines.paths import as_complex
from fesfrc.results.lines.pattern import Crack, CrackPattern, crack_columns
from fesfrc.results.states import Snapshot, handed_over
from fesfrc.results.strains import Gradient
from fesfrc.results.timeline import Timeline
from fesfrc.results.whole import whole_fields, whole_geometry
from fesfrc.solver.step import CRACK_STATUSES, Fields, Geometry, Status

When = float | str | None  # a step, by its number or its event; 2.5 lies between two

_NEAR = 0.02  # share of the peak by which a load that is asked for may exceed those reached
_ROUNDING = 1e-3  # the share up to which that excess is worth no word
_STRAYING = 0.25  # share by which the gauge of a state between kept steps may miss the curve


@dataclass(frozen=True, repr=False)
class Findings:
    """This is what a run found. Figures and writers take it, and `Result` adds them as methods."""

    model: Model  # with every default filled in
    origins: dict[str, str]  # where each default came from, by its dotted key
    notices: list[str]  # notes on the input, and what was repaired
    status: Status
    message: str  # why the run ended
    curve: NamedArrays  # the columns of curve.csv
    geometry: Geometry  # of the part that was analysed
    frames: dict[int, Fields]  # of that part, by step number
    events: dict[str, int]  # step numbers of the `EVENTS`, and of "last"
    default_recipe: bool  # whether the validated crack model is in use
    dofs: int  # the number of degrees of freedom
    seconds: float  # wall time of all stages, without compiling and writing
    sectional_kN: dict[str, float] = field(default_factory=dict)  # shear capacities, by model id
    summary: dict[str, Any] = field(default_factory=dict)  # the content of summary.json
    substeps: list[Snapshot] = field(default_factory=list)  # around onsets within long steps

    def __post_init__(self) -> None:
        if self.frames:
            self.events["last"] = self._last_standing()

    def _last_standing(self) -> int:
        """Find the last step, short of those in which the jack holds up a collapsed specimen."""
        peak, final, stages = self.events["peak"], self.final_step, self.curve["stage"]
        forward = (
            self.main_load_kN * self.main_load_kN[peak] >= -1e-6 * self.main_load_kN[peak] ** 2
        )
        last, first = np.flatnonzero(forward)[-1], np.argmax(stages == stages[-1])
        # A stage that draws the jack back reverses the load on purpose.
        way = (self.travel[-1] - self.travel[first - 1]) * (
            self.travel[peak] - self.travel[self.start]
        )
        pushes_on = first <= peak or (self.gauge and way > 0 and last >= first - 1)
        return max(n for n in self.frames if n <= last) if pushes_on else final

    @cached_property
    def failure_step(self) -> int:
        """Find the kept step that shows the failure best, on which figures and the report open.

        It has the widest crack of those that carry half the peak, since under less most cracks
        close. The step after those is taken only if the failure opens in the drop to it.
        """
        peak, loads = self.events["peak"], np.abs(self.main_load_kN)
        later = [n for n in sorted(self.frames) if peak <= n <= self.events["last"]] or [peak]
        widest = {n: self.frames[n].cracks["width"].max(initial=0) for n in later}
        loaded = list(takewhile(lambda n: loads[n] >= loads[peak] / 2, later))
        best = max(loaded, key=lambda n: (widest[n], n))
        return next((n for n in later[len(loaded) :][:1] if widest[n] > 2 * widest[best]), best)

    @property
    def final_step(self) -> int:
        """Give the number of the curve's last row, which follows "last" after a collapse."""
        return max(len(self.curve["step"]) - 1, 0)

    @cached_property
    def in_main_loading(self) -> Flags:
        """Say for each step whether it belongs to the loading that the events refer to."""
        loading = self.curve["loading"]
        return loading == loading[self.events["peak"]] if self.events else loading > 0

    @cached_property
    def main_load_kN(self) -> Floats:
        """Give how much of that loading acts at each step: 0 before it, constant during others."""
        latest = np.maximum.accumulate(np.where(self.in_main_loading, self.curve["step"], 0))
        return self.curve["load_kN"][latest.astype(int)]

    @property
    def start(self) -> int:
        """Give the step from which that loading starts."""
        return max(int(np.argmax(np.r_[self.in_main_loading, False])) - 1, 0)

    @property
    def gauge(self) -> str | None:
        """Give the gauge of that loading's last stage, against which the load is drawn."""
        stages = self.curve["stage"][self.in_main_loading]
        return self.model.stages[int(stages[-1]) - 1 if len(stages) else -1].gauge

    @property
    def travel(self) -> Floats:
        """Give the readings of that gauge, or without one the step numbers."""
        return self.curve[f"{self.gauge}_mm" if self.gauge else "step"]

    @property
    def peak_load_kN(self) -> float:
        """Give the highest load of the main loading, on the whole specimen."""
        return self.summary["peak_load_kN"]

    @property
    def range_kN(self) -> list[float] | None:
        """Give the loads between which nine tests in ten would fail, or None if that is unknown."""
        return self.summary.get("range_kN")  # the first release stored none

    @property
    def failure_mode(self) -> str | None:
        """Give "shear", "flexure", "shear-flexure", "bar-rupture", "anchorage" or None."""
        return self.summary["failure_mode"]

    @cached_property
    def specimen(self) -> Geometry:
        """Give the whole specimen, also where half of it was analysed."""
        return whole_geometry(self.geometry)

    @cached_property
    def gradient(self) -> Gradient:
        return Gradient(self.geometry)

    @cached_property
    def pattern(self) -> CrackPattern:
        """Give the cracks of all steps as lines."""
        concretes = {
            name: each for name, each in self.model.materials.items() if isinstance(each, Concrete)
        }
        elasticity = {name: (each.E or np.inf, each.nu) for name, each in concretes.items()}
        return CrackPattern(self.geometry, self.frames, self.events["peak"], elasticity)

    @cached_property
    def _located(self) -> tuple[Timeline, dict[str, Snapshot]]:
        loads, names = self.main_load_kN, [self.gauge] if self.gauge else []
        frames, peak = dict(self.frames), self.frames[self.events["peak"]]
        if self.start in frames and frames[self.start].loads.shape == peak.loads.shape:
            frames[self.start] = handed_over(frames[self.start], peak)
        states = [
            Snapshot(n, float(loads[n]), dict.fromkeys(names, float(self.travel[n])), kept)
            for n, kept in frames.items()
        ]
        states += [each for each in self.substeps if self.in_main_loading[math.ceil(each.step)]]
        timeline, onsets = Timeline(states, self.geometry, self.model), {}
        for name, step in self.events.items():
            if name in ONSETS and step > self.start:
                onsets[name] = timeline.locate(
                    ONSETS[name], self.start, step, self._highest_kN(name)
                )
            else:
                onsets[name] = timeline.at(step)
        return timeline, onsets

    def _highest_kN(self, name: str) -> float:
        """Give the load that an onset cannot lie above."""
        step, loads = self.events[name], np.abs(self.main_load_kN)
        if self.model.stages[self.curve["stage"][step] - 1].control == "load":
            return float(loads[step - 1 : step + 1].max())
        return math.inf if ONSETS[name].sheds_load else float(loads.max())

    @property
    def event_states(self) -> dict[str, Snapshot]:
        """Give the state at each event. An onset lies within its step, before what it sets off."""
        return self._located[1]

    def state(self, step: float) -> Snapshot:
        """Give the state of the analysed part at a step, or between two. All readers use this."""
        return self._located[0].at(step)

    def reading(self, state: Snapshot) -> float:
        """Give the `travel` of a state."""
        return state.gauges[self.gauge] if self.gauge else state.step

    def traced(self, step: float) -> list[Crack]:
        """Give the crack lines that can be seen at a step, or between two."""
        if step in self.frames:
            return self.pattern.at(int(step))
        return self.pattern.measured(self.state(step).fields)

    def with_steps(self, *steps: int) -> "Findings":
        """Make a light copy for another process, with the fields of these and of the failure."""
        steps = (*steps, self.failure_step)
        values = {each.name: getattr(self, each.name) for each in fields(Findings)}
        values |= {"frames": {step: self.frames[step] for step in steps}, "substeps": []}
        light = Findings(**values)
        timeline = Timeline([self.state(step) for step in steps], self.geometry, self.model)
        vars(light)["failure_step"] = self.failure_step
        vars(light)["pattern"] = self.pattern.with_steps(*steps)
        vars(light)["_located"] = timeline, self.event_states
        return light

    def _instant_at_load(self, load_kN: float) -> float:
        timeline, peak = self._located[0], abs(self.peak_load_kN)
        loads = [each.load_kN for each in timeline.states if each.step <= self.events["last"]]
        low, high = min(loads), max(loads)
        if not low - _NEAR * peak <= load_kN <= high + _NEAR * peak:
            raise InputError(
                f"load_kN: {load_kN:g} was never reached; the load lay between {low:.4g} "
                f"and {high:.4g} kN, so ask for one in that range"
            )
        reached = min(max(load_kN, low), high)
        if abs(reached - load_kN) > _ROUNDING * peak:
            note = f"{load_kN:g} kN was never reached, so this is the state at {reached:.4g} kN"
            warnings.warn(note, stacklevel=4)
        step = timeline.step_at_load(reached, self.in_main_loading)
        if self.gauge and not {math.floor(step), math.ceil(step)} <= self.frames.keys():
            self._check_against_curve(self.state(step))
        return step

    def _check_against_curve(self, state: Snapshot) -> None:
        """Warn where the steps that were not kept took quite another way to this load."""
        passed = np.flatnonzero(np.diff(self.main_load_kN >= state.load_kN))
        if len(passed) == 0 or state.step <= self.event_states.get("first_crack", state).step:
            return
        low, high = np.sort(np.abs(self.travel[passed[0] : passed[0] + 2]))
        if not (1 - _STRAYING) * low <= abs(self.reading(state)) <= (1 + _STRAYING) * high:
            warnings.warn(
                f"few steps were kept near {state.load_kN:.4g} kN, so only the forces are exact; "
                "for closer cracks and displacements, run with more output.frames",
                stacklevel=5,
            )

    def instant(self, step: When = None, load_kN: float | None = None) -> float:
        """Turn a reader's `step` or `load_kN` into a step number, which may lie between two."""
        if not self.frames:
            raise InputError("this result has no converged step")
        if step is not None and load_kN is not None:
            raise InputError("give a step or a load, not both")
        if load_kN is not None:
            return self._instant_at_load(load_kN)
        if isinstance(step, str):
            named = {**self.events, "failure": self.failure_step}
            event = spelt_as(step, named)
            if event not in named:
                raise InputError(f"step: give a number, or one of {', '.join(named)}")
            return named[event]
        step = self.events["last"] if step is None else step
        number = step if step >= 0 else self.final_step + 1 + step
        if not (number in self.frames or (isinstance(step, float) and 0 < step < self.final_step)):
            raise InputError(
                f"step: {step} was not kept; ask for {self._nearest_kept(number)}, "
                "or run with more output.frames"
            )
        return number

    def _nearest_kept(self, step: float) -> int:
        return min(self.frames, key=lambda kept: abs(kept - step))

    def step_at(self, step: When = None, load_kN: float | None = None) -> int:
        """Give the number of the kept step that is nearest to this event or load."""
        return self._nearest_kept(self.instant(step, load_kN))

    def with_forces(self, step: float) -> float:
        """Refuse a step that was stored without the forces on its nodes."""
        if len(self.state(step).fields.reactions) == 0:
            raise InputError("this result was stored without its forces; run its model.toml again")
        return step

    @property
    def load_direction(self) -> complex:
        """Give the way that the main loading acts, as x + iy: down, if it has no one direction."""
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
        """Pick about this many kept steps, evenly spread, with those of the events."""
        kept = sorted(n for n in self.frames if n <= self.events["last"])
        picks = np.linspace(0, len(kept) - 1, min(most, len(kept))).round().astype(int)
        return sorted({kept[pick] for pick in picks} | set(self.events.values()))

    def fields(self, step: When = None, load_kN: float | None = None) -> Fields:
        """Read the state of the whole specimen at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            Displacements and slips in mm, stresses in MPa, strains, damage and cracks, at the
            places that `specimen` gives.
        """
        return whole_fields(self.geometry, self.state(self.instant(step, load_kN)).fields)

    def crack_lines(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """Trace the cracks of one step, by default the last, as lines with a width along them.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            The vertices of each crack in order, as the columns `crack`, `x_mm`, `y_mm`, `width_mm`
            and `slip_mm`. A crack has the same number at every step.
        """
        return ColumnTable(crack_columns(self.traced(self.instant(step, load_kN))))

    def cracks(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List the cracks of all integration points at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            The columns of cracks.csv as arrays: `x_mm`, `y_mm`, `angle_deg`, `width_mm`, `slip_mm`
            and `status`.
        """
        cracks = self.fields(step, load_kN).cracks
        x, y = self.specimen.point_xy[cracks["point"]].T
        columns = {"x_mm": x, "y_mm": y, "angle_deg": cracks["angle"], "width_mm": cracks["width"]}
        statuses = np.take(CRACK_STATUSES, cracks["status"])
        return ColumnTable(columns, slip_mm=cracks["slip"], status=statuses)
