"""Holds a calibrated concrete, beside the tests that it was fitted to."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.files.display.tables import KeyTable, RowTable, grid_of
from fesfrc.files.display.view import View, Viewable
from fesfrc.files.prism_curves import GAUGES
from fesfrc.model.base import Pair
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE, class_reached
from fesfrc.model.materials import Concrete
from fesfrc.studies.calibration.card import check_card_path, write_card
from fesfrc.studies.calibration.equivalents import value_lines
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.standards import Standard

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Law(RowTable[Pair]):
    _HEADER = ("width_mm", "stress_MPa")


@dataclass(frozen=True, repr=False)
class Calibration(Viewable):
    """`calibrate` returns this.

    Its curves are flexural stresses in MPa, against the standard's gauge on the tested prism.
    """

    material: Concrete  # ready to go into a model
    law: Law  # its tension law, as (width in mm, stress in MPa)
    tested: Floats  # the mean residual strengths: fR1 to fR4, the two feq, or f600 and f150
    fitted: Measurement  # the curve of the fast prism model with this law
    confirmed: Measurement | None  # the curve of the solver, if it ran
    measurements: RowTable[Measurement]  # the curves of the tests, if they were given
    notices: list[str]
    # What each standard would measure with this law, on its own prism.
    equivalents: KeyTable[str, dict[str, float]]
    basis: str  # how far the data determine the law

    @property
    def standard(self) -> Standard:
        """Return that of the tests, with their prism."""
        return self.fitted.standard

    @property
    def report(self) -> list[str]:
        """Return the lines on `equivalents` and `basis` that are printed and kept in the card."""
        heading = "With this law, each standard would measure on its own prism (MPa):"
        return [heading, *(f"  {line}" for line in value_lines(self.equivalents)), self.basis]

    @property
    def limit_of_proportionality(self) -> float:
        """Return the mean of the measured curves; without any, that of the fit."""
        curves = self.measurements or [self.fitted]
        return float(np.mean([each.limit_of_proportionality for each in curves]))

    @property
    def model_code_class(self) -> str | None:
        """Name the class that the prisms reach, with 0.7 of their means as characteristic."""
        means = self.material.fR1 or 0, self.material.fR3 or 0
        return class_reached(*(CHARACTERISTIC_SHARE * mean for mean in means))

    def misfit(self, curve: Measurement) -> float:
        """Return the largest relative error in the residual strengths."""
        errors = np.abs(curve.residual_strengths - self.tested) / np.maximum(self.tested, 0.05)
        return float(max(errors[np.isfinite(errors)], default=0))

    def _strengths(self) -> RowTable[dict[str, object]]:
        columns = {"tested_MPa": self.tested, "fitted_MPa": self.fitted.residual_strengths}
        if self.confirmed:
            columns["solver_MPa"] = self.confirmed.residual_strengths
        return RowTable(
            {"strength": name} | {heading: float(each[row]) for heading, each in columns.items()}
            for row, name in enumerate(self.standard.residual_names)
        )

    def _view(self) -> View:
        corners = ", ".join(f"({width:.3g}, {stress:.3g})" for width, stress in self.law)
        strengths = f"fc {self.material.fc:g}, ft {self.law[0][1]:.3g}, E {self.material.E:g}"
        facts = [
            ("Concrete", strengths),
            ("Law (mm, MPa)", corners),
            ("Basis", self.basis),
            *(("Columns", each) for each in dict.fromkeys(m.columns for m in self.measurements)),
        ]
        title = f"Calibration to {self.standard.title} prisms"
        return View(title, facts, [grid_of(self._strengths())], self.notices)

    def to_pandas(self) -> "DataFrame":
        """Return a pandas frame of the residual strengths: tested, fitted, and by the solver."""
        return self._strengths().to_pandas()

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the fit against the tests, beside the law. `path` is a .png, .svg or .pdf file."""
        from fesfrc.figures.calibration import calibration_figure
        from fesfrc.figures.saving import saved

        figure = calibration_figure(
            tests=[each.series for each in self.measurements],
            strengths=list(zip(self.standard.ranges, self.tested, strict=True)),
            fitted=self.fitted.series,
            confirmed=self.confirmed.series if self.confirmed else None,
            law=self.law,
            title=f"{self.standard.title} prism",
            gauge=GAUGES[self.standard.gauge],
        )
        return saved(figure, path)

    def save(self, path: str | Path) -> None:
        """Write the card to this .toml file, and the plot beside it."""
        path = Path(path)
        check_card_path(path)
        # The card comes first, so that a plot that is open in a viewer does not cost it.
        write_card(self.material, self.report, path)
        self.plot(path.with_suffix(".png"))
