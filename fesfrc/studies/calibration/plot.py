"""The calibrated prism against its test, beside the law."""

from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from fesfrc.model.base import filled
from fesfrc.results import figures
from fesfrc.studies.calibration.prism import STANDARD_OPENINGS

if TYPE_CHECKING:
    from fesfrc.studies.calibration.calibrate import Calibration


def plot_calibration(calibration: "Calibration", path: str | Path | None) -> Figure:
    figure, (prism, law) = figures.panels(2)
    for index, each in enumerate(calibration.measurements):
        prism.plot(
            each.openings, each.stresses, color="0.7", lw=2.2, label=None if index else "tests"
        )
    prism.plot(
        STANDARD_OPENINGS,
        calibration.tested,
        "o",
        color="black",
        mfc="white",
        label="tested fR",
        zorder=5,
    )
    prism.plot(
        calibration.fitted.openings, calibration.fitted.stresses, color=figures.BLUE, label="fit"
    )
    if confirmed := calibration.confirmed:
        prism.plot(
            confirmed.openings,
            confirmed.stresses,
            "--",
            color=figures.VERMILION,
            lw=1,
            label="solver",
        )
    figures.tidy(prism, "CMOD (mm)", "flexural stress (MPa)", "EN 14651 prism").set(
        xlim=(0, 3.7), ylim=(0, None)
    )
    prism.legend(fontsize=8.5, edgecolor="none")
    points = filled(filled(calibration.material.tension).points)
    law.plot(*zip(*points, strict=True), ".-", color=figures.BLUE)
    figures.tidy(law, "crack width (mm)", "tensile stress (MPa)", "Softening law").set(
        xlim=(0, 3.7), ylim=(0, None)
    )
    return figures.saved(figure, path)
