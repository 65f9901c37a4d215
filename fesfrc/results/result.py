"""The result of an analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from fesfrc.errors import InputError
from fesfrc.files.toml import FORMAT
from fesfrc.mesh.mesh import Floats
from fesfrc.model.model import Model
from fesfrc.results.failure import failure_mode
from fesfrc.results.trust import trust_statement
from fesfrc.results.whole import whole_fields, whole_geometry
from fesfrc.solver.step import CRACK_STATUSES, Fields, Geometry, Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TestCurve = tuple[Sequence[float], Sequence[float]] | str | Path


@dataclass(frozen=True, repr=False)
class Result:
    """`curve` has the columns of curve.csv, and `summary` the content of summary.json."""

    model: Model  # with every default filled in
    origins: dict[str, str]
    notices: list[str]
    status: Status
    message: str
    curve: dict[str, NDArray[Any]]
    geometry: Geometry
    frames: dict[int, Fields]  # of the part that was analysed, by step number
    events: dict[str, int]
    default_recipe: bool
    dofs: int
    seconds: float
    sectional_kN: dict[str, float] = field(default_factory=dict)
    stored_summary: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Result {self.status}, peak {self.peak_load_kN:.4g} kN>"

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
        return self.summary["peak_load_kN"]

    @property
    def failure_mode(self) -> str | None:
        return self.summary["failure_mode"]

    def _event(self, name: str) -> dict[str, float | None] | None:
        if (step := self.events.get(name)) is None:
            return None
        gauge = float(self.travel[step]) if self.gauge else None
        return {"load_kN": float(self.curve["load_kN"][step]), "gauge_mm": gauge}

    @cached_property
    def summary(self) -> dict[str, Any]:
        if self.stored_summary:
            return self.stored_summary
        peak = self._event("peak") or {"load_kN": 0.0, "gauge_mm": None}
        summary = {
            "format": FORMAT,
            "title": self.model.title,
            "status": self.status,
            "message": self.message,
            "peak_load_kN": peak["load_kN"],
            "gauge": self.gauge,
            "gauge_at_peak_mm": peak["gauge_mm"],
            "failure_mode": failure_mode(self) if self.frames else None,
            "first_crack": self._event("first_crack"),
            "first_yield": self._event("first_yield"),
            "steps": self.events.get("last", 0),
            "iterations": int(self.curve["iterations"].sum()),
            "max_residual": float(self.curve["residual"].max(initial=0)),
            "dofs": self.dofs,
            "analysis_seconds": self.seconds,
            "trust": trust_statement(self.model, self.default_recipe),
            "notices": self.notices,
        }
        if self.model.beam is not None:
            summary["sectional"] = self.sectional_kN
        return summary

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
        """Displacements, stresses, cracks and bar stresses on `specimen`."""
        return whole_fields(self.geometry, self.frames[self.step_at(step, load_kN)])

    def cracks(
        self, step: int | None = None, load_kN: float | None = None
    ) -> dict[str, NDArray[Any]]:
        """The columns of cracks.csv."""
        cracks = self.fields(step, load_kN).cracks
        x, y = self.specimen.point_xy[cracks["point"]].T
        columns = {"x_mm": x, "y_mm": y, "angle_deg": cracks["angle"], "width_mm": cracks["width"]}
        return columns | {
            "slip_mm": cracks["slip"],
            "status": np.take(CRACK_STATUSES, cracks["status"]),
        }

    def plot_cracks(
        self,
        path: str | Path | None = None,
        *,
        step: int | None = None,
        load_kN: float | None = None,
        colour: Literal["width", "status"] = "width",
    ) -> "Figure":
        """The suffix of `path` picks the format: .png, .svg or .pdf."""
        from fesfrc.results import crack_plot, figures

        return figures.saved(
            crack_plot.crack_figure(self, self.step_at(step, load_kN), colour), path
        )

    def plot_curve(
        self, path: str | Path | None = None, *, tests: dict[str, TestCurve] | None = None
    ) -> "Figure":
        """`tests` maps a label to (readings in mm, loads in kN), or to a file with both."""
        from fesfrc.results import curve_plot, figures

        return figures.saved(curve_plot.curve_figure(self, tests or {}), path)

    def plot_crack_width(self, path: str | Path | None = None) -> "Figure":
        from fesfrc.results import curve_plot, figures

        return figures.saved(curve_plot.crack_width_figure(self), path)

    def animate(self, path: str | Path, frames: int = 40) -> None:
        """The cracks as they grow, as a .gif file."""
        from fesfrc.results import crack_plot

        crack_plot.write_animation(self, Path(path), frames)

    def save(self, folder: str | Path) -> None:
        """Write all result files."""
        from fesfrc.results import folder as result_folder

        result_folder.write_result(self, result_folder.prepare(Path(folder), self.model))
