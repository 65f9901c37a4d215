"""Works out a design load from the analysis, by three safety formats."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING

from fesfrc.analysis.progress import Progress, progress_line
from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable, Notes, RowTable, grid_of
from fesfrc.files.display.view import View, Viewable
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.model import Model
from fesfrc.results.trust import Coverage, coverage, measured_error
from fesfrc.studies.safety import formats
from fesfrc.studies.safety.capacity import Trial, trial
from fesfrc.studies.safety.strengths import LEVELS, MEAN_OVER_CHARACTERISTIC

if TYPE_CHECKING:
    from pandas import DataFrame

_NUDGES = 0.999, 0.998  # factors on all strengths, which show the noise of a peak
_QUIET = 1.03  # a range of the design load that is not worth a note
_NUDGED = "mean", "characteristic"


@dataclass(frozen=True, repr=False)
class Safety(Viewable):
    """`safety` returns this. Loads are in kN, and are those that `run` reports as the peak.

    Attributes:
        mean_kN: The failure load with mean strengths, or None if the run found none.
        characteristic_kN: The same with characteristic strengths.
        design_kN: The design load by format: "ecov", "global" and "partial". It is None where a
            format has no meaning for this model.
        withheld: For each such format, the reasons.
        V_R: The coefficient of variation that ECOV estimates, or None if it is withheld.
        gamma_R: The factor on the mean load that follows from it.
        gamma_Rd: The factor for model uncertainty that was used.
        measured_gamma_Rd: The factor that the measured error of the analysis calls for, or None
            if none was measured for this kind of model.
        beta: The reliability index.
        runs: By level of strength, the `load_kN`, `failure_mode` and `strengths` of its run.
        notices: What else to know before the loads are used.
    """

    mean_kN: float | None
    characteristic_kN: float | None
    design_kN: KeyTable[str, float | None]
    withheld: dict[str, list[str]]
    V_R: float | None
    gamma_R: float | None
    gamma_Rd: float
    measured_gamma_Rd: float | None
    beta: float
    runs: KeyTable[str, Trial]
    notices: Notes

    def _formats(self) -> RowTable[dict[str, object]]:
        return RowTable(
            {"format": name, "design_kN": load, "withheld": "; ".join(self.withheld.get(name, ()))}
            for name, load in self.design_kN.items()
        )

    def _view(self) -> View:
        facts = []
        for level, run in self.runs.items():
            ending = f"{run.load_kN:.4g} kN, {run.described}" if run.load_kN else run.message
            facts.append((f"With {level} strengths", ending))
        title = f"Design load by three safety formats, with gamma_Rd = {self.gamma_Rd:g}"
        return View(title, facts, [grid_of(self._formats())], self.notices)

    def to_pandas(self) -> "DataFrame":
        """Return a pandas frame with each format's design load, or why it is withheld."""
        return self._formats().to_pandas()


def _runs(model: Model, progress: Progress) -> dict[str, Trial]:
    wanted = [(name, 1.0) for name in LEVELS] + [(n, f) for n in _NUDGED for f in _NUDGES]
    runs: dict[str, Trial] = {}
    for done, (name, factor) in enumerate(wanted):
        progress(done, len(wanted))
        if name not in runs:
            runs[name] = trial(model, LEVELS[name])
        elif runs[name].load_kN:
            nudged = trial(model, LEVELS[name].nudged(factor)).load_kN
            runs[name] = replace(runs[name], nudged_kN=(*runs[name].nudged_kN, nudged))
    return runs


def _worst_error(completed: Completed, runs: dict[str, Trial], beta: float) -> Coverage:
    """The kind of a beam depends on how it fails, which may differ from run to run."""
    modes = [each.failure_mode for each in runs.values() if each.load_kN] or [None]
    errors = [coverage(completed, mode) for mode in modes]
    return max(errors, key=lambda each: formats.measured_gamma_Rd(each, beta) or 0)


def _of_model_uncertainty(error: Coverage, gamma_Rd: float, beta: float) -> Iterator[str]:
    needed, untested = formats.measured_gamma_Rd(error, beta), " and ".join(error.untested)
    if error.kind is None or needed is None:
        yield (
            f"No error of the analysis has been measured for this model, as {untested}. So nothing "
            f"supports gamma_Rd = {gamma_Rd:g}; compare the analysis with tests of such members."
        )
        return
    verdict = "is too kind" if round(needed, 2) > gamma_Rd else "covers that"
    widened = f"Widened for {' and '.join(error.widenings)}, that" if error.widenings else "That"
    yield (
        f"{measured_error(error.kind)} {widened} calls for gamma_Rd = {needed:.2f}, so "
        f"{gamma_Rd:g} {verdict}."
    )
    if untested:
        yield f"This member is unlike those tests, as {untested}, so it may need more."


def _of_input(model: Model) -> Iterator[str]:
    for name, material in model.materials.items():
        if (material.source or "").lower().startswith("nominal"):
            yield (
                f"materials.{name}: its source calls its values nominal, but they are taken as "
                f"means, which is on the safe side; the means are about "
                f"{MEAN_OVER_CHARACTERISTIC} times as high."
            )


def safety(
    model: Model,
    *,
    gamma_Rd: float = formats.GAMMA_RD,
    beta: float = formats.BETA,
    progress: Progress | None = None,
) -> Safety:
    """Work out a design load from the analysis, by the safety formats of Model Code 2010, 7.11.3.

    The formats are the estimate of the coefficient of variation (ECOV), the global resistance
    factor and partial factors. They take eight runs, of which four measure the noise of the peak.

    Args:
        model: Any model that is loaded to failure. Its strengths are taken as mean values.
        gamma_Rd: The factor for model uncertainty. The partial factors have 1.06 in them, so that
            format is divided only by what `gamma_Rd` has over 1.06.
        beta: The reliability index, which only ECOV uses.
        progress: A function that is called with the number of finished runs and their total.

    Returns:
        An object with `mean_kN`, `characteristic_kN` and `design_kN`, a dict with the keys "ecov",
        "global" and "partial". A format that has no meaning for this model has None there, and its
        reasons in `withheld`. Read the `notices` too.

    Example:
        >>> safety(load("minimal"), gamma_Rd=1.26).design_kN["global"]
    """
    completed = complete(model)
    for name, value, most in (("gamma_Rd", gamma_Rd, 3), ("beta", beta, 7)):
        if not (isinstance(value, Real) and 1 <= value <= most):
            raise InputError(f"{name}: {value!r} is not plausible; give a number from 1 to {most}")
    with progress_line("Safety formats") as line:
        runs = _runs(model, line.following_runs(progress))
    withheld = {"ecov": formats.against_ecov(runs, beta)}
    design: dict[str, float | None] = {"ecov": None}
    mean, characteristic = runs["mean"].load_kN, runs["characteristic"].load_kN
    notes = [*dict.fromkeys([*completed.notes, *runs["mean"].notices]), *_of_input(model)]
    V_R = gamma_R = None
    if mean and characteristic and not withheld["ecov"]:
        V_R = formats.ecov_variation(mean, characteristic)
        gamma_R = formats.resistance_factor(V_R, beta)
        design["ecov"] = formats.ecov(mean, characteristic, beta, gamma_Rd)
        least, largest = formats.ecov_range(runs, beta, gamma_Rd)
        if largest > _QUIET * least:
            notes.append(
                f"The noise of the peak moves the load by ECOV from {least:.4g} to {largest:.4g} "
                "kN, so trust it no further."
            )
    for name, level, factor in (
        ("global", "global", formats.GLOBAL_FACTOR * gamma_Rd),
        ("partial", "design", max(gamma_Rd / formats.GAMMA_RD, 1)),
    ):
        withheld[name] = [*formats.without_load(runs, level), *formats.above_mean(runs, level)]
        load = runs[level].load_kN
        design[name] = load / factor if load and not withheld[name] else None
    error = _worst_error(completed, runs, beta)
    notes += _of_model_uncertainty(error, gamma_Rd, beta)
    return Safety(
        mean_kN=mean,
        characteristic_kN=characteristic,
        design_kN=KeyTable(design),
        withheld={name: reasons for name, reasons in withheld.items() if reasons},
        V_R=V_R,
        gamma_R=gamma_R,
        gamma_Rd=gamma_Rd,
        measured_gamma_Rd=formats.measured_gamma_Rd(error, beta),
        beta=beta,
        runs=KeyTable(runs),
        notices=Notes(notes),
    )
