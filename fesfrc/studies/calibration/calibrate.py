"""Calibrates a concrete to EN 14651 results, and confirms it with the solver."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic
from fesfrc.files.toml import toml_text
from fesfrc.mesh.mesh import Floats
from fesfrc.model import plausibility, recipe
from fesfrc.model.base import Pair
from fesfrc.model.beam import Beam
from fesfrc.model.laws import Compression
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import MeshSettings, Stage
from fesfrc.studies.calibration import prism
from fesfrc.studies.calibration.inverse import fit_law, flexural_stresses
from fesfrc.studies.calibration.measurements import Measurement, model_code_class, read_measurements
from fesfrc.studies.calibration.prism import STANDARD_OPENINGS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOLERANCE = 0.05
_CURVE_OPENINGS = np.array(
    [0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5]
)
_DRAWN_OPENINGS = np.unique(
    [*np.linspace(0.005, 0.05, 10), *np.geomspace(0.06, 3.5, 24), *STANDARD_OPENINGS]
)
_FIRST_WIDTHS = (0.015, 0.025, 0.04, 0.06)
_STAMP = "# Written by fesfrc calibrate, which replaces it only while it is unedited: "


@dataclass(frozen=True)
class Calibration:
    """Stresses are flexural ones in MPa: `tested`, `fitted` and `confirmed` are fR1 to fR4."""

    material: Concrete
    tested: Floats
    fitted: Measurement
    confirmed: Measurement | None
    measurements: list[Measurement]
    notices: list[str]

    @property
    def limit_of_proportionality(self) -> float:
        """The mean of the measured curves; without any, that of the fit."""
        curves = self.measurements or [self.fitted]
        return float(np.mean([each.limit_of_proportionality for each in curves]))

    @property
    def model_code_class(self) -> str | None:
        """Of the mean strengths; the code itself classes characteristic ones."""
        return model_code_class(self.tested[0], self.tested[2])

    def misfit(self, curve: Measurement) -> float:
        """The largest relative error in the residual strengths."""
        errors = np.abs(curve.residual_strengths - self.tested) / np.maximum(self.tested, 0.05)
        return float(np.nanmax(errors))

    def plot(self, path: str | Path | None = None) -> "Figure":
        from fesfrc.studies.calibration.plot import plot_calibration

        return plot_calibration(self, path)

    def save(self, path: str | Path) -> None:
        """Write the card, and the plot beside it."""
        path = Path(path)
        check_card_path(path)
        tables = {"type": "concrete"} | self.material.model_dump(mode="json", exclude_unset=True)
        card = toml_text(tables)
        self.plot(path.with_suffix(".png"))
        write_atomic(path, f"{card}\n{_STAMP}{_digest(card)}\n")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def check_card_path(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: end the name of a card with .toml")
    ours = False
    if path.is_file():
        card, _, stamp = path.read_bytes().decode(errors="replace").rpartition(f"\n{_STAMP}")
        ours = stamp.strip() == _digest(card)
    for each in (path, path.with_suffix(".png")):
        if each.exists() and not ours:
            raise InputError(
                f"{each}: it would be overwritten; move it away, or choose another name"
            )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}); choose another"
        ) from None


def prism_model(material: Concrete, size: float = 5.0) -> Model:
    """The EN 14651 test, to a mouth opening of 3.5 mm."""
    sizes = {"span": prism.SPAN, "height": prism.HEIGHT, "width": prism.WIDTH, "notch": prism.NOTCH}
    sizes |= {"shear_span": prism.SPAN / 2, "overhang": prism.OVERHANG, "plate_width": prism.PLATE}
    return Model(
        beam=Beam.model_validate(sizes | {"material": "prism", "self_weight": False}),
        materials={
            "prism": material.model_copy(update={"compression": Compression(law="elastic")})
        },
        mesh=MeshSettings(size=size),
        stages=tuple(
            Stage(gauge="cmod", target=target, steps=steps, stop_below=0)
            for target, steps in ((0.1, 20), (0.5, 16), (3.5, 30))
        ),
    )


def _confirm(material: Concrete, notices: list[str]) -> Measurement | None:
    from fesfrc.results.running import run

    result = run(prism_model(material))
    if result.status != "target":
        notices.append(f"the solver did not confirm the law: {result.message}")
        return None
    stresses = 1000 * prism.STRESS_PER_LOAD * result.curve["load_kN"]
    return Measurement("solver", result.curve["cmod_mm"], stresses)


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
    """From fR1 to fR4 or from load-CMOD files, of one prism or several. The mean is fitted."""
    paths = [curves] if isinstance(curves, str | Path) else list(curves)
    if (fR is None) == (not paths):
        raise InputError("give either the four residual strengths (fR) or measured curves")
    notices = plausibility.check_concrete("", Concrete(fc=fc, ft=ft, E=E))
    modulus, strength = E or recipe.elastic_modulus(fc), ft or recipe.tensile_strength(fc)
    measurements = [each for path in paths for each in read_measurements(Path(path), notices)]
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
        confirmed = _confirm(material, own_notices) if confirm else None
        return Calibration(material, tested, fitted, confirmed, measurements, own_notices)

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
