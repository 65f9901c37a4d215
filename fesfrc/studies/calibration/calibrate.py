"""Calibrates a concrete to EN 14651 results, and confirms it with the solver."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.model import plausibility, recipe
from fesfrc.model.base import Pair
from fesfrc.model.materials import Concrete
from fesfrc.studies.calibration.calibration import Calibration
from fesfrc.studies.calibration.confirm import solver_curve
from fesfrc.studies.calibration.inverse import fit_law, flexural_stresses
from fesfrc.studies.calibration.measurements import Measurement, read_measurements
from fesfrc.studies.calibration.prism import STANDARD_OPENINGS

TOLERANCE = 0.05
_CURVE_OPENINGS = np.array(
    [0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5]
)
_DRAWN_OPENINGS = np.unique(
    [*np.linspace(0.005, 0.05, 10), *np.geomspace(0.06, 3.5, 24), *STANDARD_OPENINGS]
)
_FIRST_WIDTHS = (0.015, 0.025, 0.04, 0.06)


def _tested_strengths(
    fR: Sequence[float] | Sequence[Sequence[float]], notices: list[str]
) -> Floats:
    strengths = np.array(fR, float, ndmin=2)
    if strengths.shape[1:] != (4,) or strengths.max() <= 0:
        raise InputError("fR: give fR1, fR2, fR3 and fR4 in MPa, not all of them 0")
    for value in strengths.ravel():
        notices += filter(None, [plausibility.doubt("fR", value, plausibility.RESIDUAL_STRENGTH)])
    return strengths.mean(axis=0)


def _law_from_curves(
    modulus: float, ft: float, free_ft: bool, measurements: list[Measurement]
) -> list[Pair]:
    targets = np.mean([each.at(_CURVE_OPENINGS) for each in measurements], axis=0)
    openings, targets = _CURVE_OPENINGS[np.isfinite(targets)], targets[np.isfinite(targets)]
    laws = [fit_law(modulus, ft, width, openings, targets, free_ft) for width in _FIRST_WIDTHS]
    return min(
        laws, key=lambda law: np.square(flexural_stresses(modulus, law, openings) - targets).sum()
    )


def _material(fc: float, modulus: float, tested: Floats, law: list[Pair]) -> Concrete:
    strengths = {f"fR{n}": round(float(fR), 3) for n, fR in enumerate(tested, 1) if fR >= 0}
    keys = {"source": "Inverse analysis of EN 14651 prisms", "fc": fc, "ft": law[0][1]}
    keys |= {"E": round(modulus)} | (strengths if "fR3" in strengths else {})
    return Concrete.model_validate(keys | {"tension": {"law": "points", "points": law}})


def _note_copies(measurements: list[Measurement], notices: list[str]) -> None:
    for first, second in combinations(measurements, 2):
        if np.array_equal(first.stresses, second.stresses):
            notices.append(
                f"{second.name}: it is the same curve as {first.name}, and both count in the mean; "
                "remove one if it is a copy"
            )


def _note_misfits(calibration: Calibration) -> None:
    if np.isnan(calibration.tested).any():
        calibration.notices.append("a test ends before 3.5 mm; beyond it the law is extrapolated")
    if (misfit := calibration.misfit(calibration.fitted)) > TOLERANCE:
        calibration.notices.append(
            f"no softening law gives these strengths within {TOLERANCE:.0%}: the best is off by "
            f"{misfit:.0%}. Check their order, or give the measured curve"
        )
    elif (
        calibration.confirmed and (misfit := calibration.misfit(calibration.confirmed)) > TOLERANCE
    ):
        calibration.notices.append(
            f"the solver is up to {misfit:.0%} off the test with this law: its prism can crack in "
            "several places, the fitted one in one only"
        )


def calibrate(
    fc: float,
    *,
    fR: Sequence[float] | Sequence[Sequence[float]] | None = None,
    curves: str | Path | Sequence[str | Path] = (),
    ft: float | None = None,
    E: float | None = None,
    confirm: bool = True,
) -> Calibration:
    """Find the tension law of a fibre concrete from tests on EN 14651 prisms.

    Give either `fR` or `curves`. With several prisms, their mean is fitted.

    Args:
        fc: The mean cylinder strength, in MPa.
        fR: The residual strengths fR1 to fR4 in MPa, or a row of them for each prism.
        curves: One or more files of load against crack mouth opening.
        ft: The tensile strength, in MPa. By default it is fitted to the curves, or follows from fc.
        E: Young's modulus, in MPa. By default it follows from fc.
        confirm: Whether the solver also runs the prism with the law that was found.

    Returns:
        The calibration, with the `material` for a model, any `notices`, `plot`, and `save` to write
        a card.
    """
    paths = [curves] if isinstance(curves, str | Path) else list(curves)
    if (fR is None) == (not paths):
        raise InputError("give either the four residual strengths (fR) or measured curves")
    notices = plausibility.check_concrete("", Concrete(fc=fc, ft=ft, E=E))
    modulus, strength = E or recipe.elastic_modulus(fc), ft or recipe.tensile_strength(fc)
    measurements = [each for path in paths for each in read_measurements(Path(path), notices)]
    _note_copies(measurements, notices)
    if fR is None:
        tested = np.mean([each.residual_strengths for each in measurements], axis=0)
    else:
        tested = _tested_strengths(fR, notices)

    def fitted_to(targets: Floats) -> Calibration:
        if measurements:
            law = _law_from_curves(modulus, strength, ft is None, measurements)
        else:
            width = recipe.matrix_width(fc, strength)
            law = fit_law(modulus, strength, width, np.array(STANDARD_OPENINGS), targets, False)
        stresses = flexural_stresses(modulus, law, _DRAWN_OPENINGS)
        fitted = Measurement("fit", np.append(0, _DRAWN_OPENINGS), np.append(0, stresses))
        material, own_notices = _material(fc, modulus, tested, law), list(notices)
        confirmed = solver_curve(material, own_notices) if confirm else None
        return Calibration(material, law, tested, fitted, confirmed, measurements, own_notices)

    try:
        calibration = fitted_to(tested)
        solver = calibration.confirmed
        if solver and not measurements and TOLERANCE < calibration.misfit(solver) < 2 * TOLERANCE:
            # The solver's prism can crack in several places; meet it half way.
            calibration = fitted_to(tested - (solver.residual_strengths - tested) / 2)
    except ArithmeticError as error:
        raise InputError(f"no softening law fits: {error}; check ft, E and the units") from None
    _note_misfits(calibration)
    return calibration
