"""Says how far a calibration can be trusted."""

from itertools import combinations

import numpy as np

from fesfrc.files.prism_curves import GAUGES
from fesfrc.studies.calibration.calibration import Calibration
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.standards import Standard

TOLERANCE = 0.05
_HARDENING = 2.0  # the peak flexural stress over ft


def basis_of(standard: Standard, curves: list[Measurement], ft_from: str) -> str:
    """Say which parts of the law the data fix. `ft_from` is "fc", "given" or "fit"."""
    widest = standard.widest_crack
    first = {
        "fc": "ft follows from fc, so fL, f1f, f1 and D0 are estimates.",
        "given": "ft is as given.",
        "fit": "ft is fitted to the first crack.",
    }[ft_from]
    if curves:
        reached = min(each.openings[-1] / standard.prism.lever(each.gauge) for each in curves)
        fitted = min(reached, max(widest, 3))
        return f"The curves fix the law up to a crack width of about {fitted:.1f} mm. {first}"
    names = standard.residual_names
    if len(names) > 2:
        fixed = f"Four strengths fix the law from 0.4 to {widest:.1f} mm"
        return f"{fixed}, and below that it is level. {first}"
    return (
        f"{' and '.join(names)} fix only the level and the mean slope of the law up to "
        f"{widest:.1f} mm, not its early part or its shape. The other residual strengths are "
        f"estimates; a measured curve would fix them. {first}"
    )


def curve_notes(curves: list[Measurement]) -> list[str]:
    notes = [
        f"{second.name}: it is the same curve as {first.name}, and both count in the mean; "
        "remove one if it is a copy"
        for first, second in combinations(curves, 2)
        if np.array_equal(first.stresses, second.stresses)
    ]
    if curves and curves[0].gauge != curves[0].standard.gauge:
        gauge, standard = curves[0].gauge, curves[0].standard
        notes.append(
            f"the law is fitted to the {GAUGES[gauge]}, which the fitted prism turns into the "
            f"{GAUGES[standard.gauge]} that {standard.title} reads; if the test was to another "
            "standard, give --standard"
        )
    return notes


def misfit_notes(calibration: Calibration, first_crack: float | None) -> list[str]:
    notes, standard = [], calibration.standard
    if np.isnan(calibration.tested).any():
        notes.append(f"a test ends before {standard.end:.4g} mm; beyond it the law is extrapolated")
    misfit = calibration.misfit(calibration.fitted)
    solved = calibration.misfit(calibration.confirmed) if calibration.confirmed else 0
    if misfit > TOLERANCE:
        of_strengths = "their order, or give the measured curve"
        cure = "the gauge and the sizes" if calibration.measurements else of_strengths
        notes.append(
            f"no softening law gives these strengths within {TOLERANCE:.0%}: the best is off by "
            f"{misfit:.0%}. Check {cure}"
        )
    elif solved > TOLERANCE:
        notes.append(
            f"the solver is up to {solved:.0%} off the test with this law: its prism can crack in "
            "several places, the fitted one in one only"
        )
    fitted = calibration.fitted
    if first_crack and abs(fitted.limit_of_proportionality / first_crack - 1) > TOLERANCE:
        notes.append(
            f"the law gives {standard.first_name} = {fitted.limit_of_proportionality:.2f}, and not "
            f"{first_crack:g}, with these residual strengths; give the measured curve"
        )
    if not standard.prism.notch and fitted.stresses.max() > _HARDENING * calibration.law[0][1]:
        notes.append(
            "the load rises far beyond the first crack, so a prism without a notch cracks in "
            "several places; the law lumps them into one, and overstates the width of each"
        )
    return notes
