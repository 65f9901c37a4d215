"""Holds the curve of one prism, measured or computed, and the values that its standard reports."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fesfrc.arrays import Floats, Series
from fesfrc.files.display.entries import Entry
from fesfrc.studies.calibration.prism import Response
from fesfrc.studies.calibration.standards import Standard, stresses_at


@dataclass(frozen=True, repr=False)
class Measurement(Entry):
    """This is the flexural stress against the rising reading of a gauge, smoothed, from (0, 0).

    Its strengths are those of the standard only where the gauge is the standard's, as it is in
    every curve of a `Calibration`.
    """

    name: str
    openings: Floats  # the readings, in mm
    stresses: Floats  # in MPa
    standard: Standard
    gauge: str  # "cmod", "ctod" or "deflection"
    columns: str = ""  # which of a file's were taken for what

    @property
    def series(self) -> Series:
        return self.openings, self.stresses

    def at(self, openings: Floats | tuple[float, ...]) -> Floats:
        """Return the stresses there, or NaN beyond the end of the test."""
        return stresses_at(self.series, openings)

    @property
    def limit_of_proportionality(self) -> float:
        """Return fL, or what the standard has in its place: f1f or f1."""
        return self.standard.first_crack(self.series)

    @property
    def residual_strengths(self) -> Floats:
        """Return fR1 to fR4, the two feq, or f600 and f150."""
        return self.standard.residuals(self.series)

    @property
    def values(self) -> dict[str, float]:
        """Return all that the standard reports, by name."""
        return self.standard.values(self.series)

    def _cells(self) -> dict[str, Any]:
        return {"name": self.name, **self.values}

    def in_standard_gauge(self, model: Response) -> "Measurement":
        """Return the test as the standard's gauge would have read it, going by a fitted prism."""
        own = self.standard.gauge
        if self.gauge == own:
            return self
        known = self.openings <= model.readings[self.gauge][-1]
        readings = np.interp(self.openings[known], model.readings[self.gauge], model.readings[own])
        return replace(self, openings=readings, stresses=self.stresses[known], gauge=own)
