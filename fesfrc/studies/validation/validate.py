"""Predicts each tested beam by every sectional model, and on request by the analysis."""

from collections.abc import Iterator, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from fesfrc.analysis.progress import COMPILING, Progress, ProgressLine, progress_line
from fesfrc.errors import InputError
from fesfrc.figures.palette import checked_suffix
from fesfrc.files.display.tables import Notes, RowTable
from fesfrc.model.overrides import Overrides
from fesfrc.model.spelling import spelt_as, suggestion
from fesfrc.results.trust import coverage
from fesfrc.sectional.beam import LAYERED, sectional_models
from fesfrc.sectional.catalogue import MODELS, NOT_FOR_THIS_BEAM
from fesfrc.sectional.own_equations import OwnEquations, own_models
from fesfrc.sectional.statics import shear_at_load
from fesfrc.studies.validation.annex_d import V_RT
from fesfrc.studies.validation.deflections import about_deflections
from fesfrc.studies.validation.folder import prepare, write_validation
from fesfrc.studies.validation.judgement import Validation
from fesfrc.studies.validation.maps import checked_axes, varied_axes
from fesfrc.studies.validation.prediction import ANALYSIS, Prediction, about_ranges, by_group
from fesfrc.studies.validation.ranking import ranking
from fesfrc.studies.validation.sources import Source, beams_of, changed
from fesfrc.studies.validation.specimens import BeamTest
from fesfrc.studies.validation.statistics import statistics, trends
from fesfrc.studies.validation.subsets import subset
from fesfrc.studies.validation.virtual import about_the_analyses
from fesfrc.studies.workers.batch import run_cases, worker_count
from fesfrc.studies.workers.case import CaseOutcome

_CRACK_MODEL = "materials.concrete.crack_model"


def _sectional(
    specimen: BeamTest, equations: OwnEquations | None, wanted: Sequence[str]
) -> list[Prediction]:
    """A model that was asked for by name has a row even for a beam that it is not meant for."""
    slow = not wanted or any(MODELS[name].slow for name in wanted if name in MODELS)
    found = sectional_models(specimen.completed, equations, specimen.symbols, slow)
    origin = [f"virtual test, failed in {specimen.cells['failure']}"] if specimen.is_virtual else []
    rows = [
        Prediction(specimen, name, c.V / 1000, "ok", "; ".join((*origin, *c.warnings, *c.notes)))
        for name, c in found.capacities.items()
    ]
    rows += [
        Prediction(specimen, name, None, "skipped", why)
        for name, why in found.skipped.items()
        if wanted or why not in NOT_FOR_THIS_BEAM
    ]
    return [row for row in rows if not wanted or row.model in wanted]


def _announce(line: ProgressLine, wanted: Sequence[str]) -> None:
    if line.is_shown and (not wanted or LAYERED in wanted):
        from fesfrc.sectional.layered.capacity import needs_compiling

        line.show(COMPILING.format(LAYERED) if needs_compiling() else "starting")


def analysed(specimen: BeamTest, outcome: CaseOutcome) -> Prediction:
    """A run that did not pass its peak gives no capacity."""
    status, notes = outcome["status"], list(specimen.notes)
    capacity = deflection = None
    if outcome.get("failure_mode"):
        capacity = shear_at_load(specimen.model, 1000 * outcome["peak_load_kN"]) / 1000
    # A run that ends on a plateau has a capacity, but does not show where it would have failed.
    if capacity and status == "failure" and outcome.get("gauge") == "deflection":
        deflection = outcome["gauge_at_peak_mm"]
    if status != "failure":
        notes.insert(0, outcome["message"] + ("" if capacity else "; it did not pass its peak"))
    mode, seconds = outcome.get("failure_mode"), outcome.get("analysis_seconds")
    bounds: list[float] = []
    if capacity:
        # The range in a kept outcome may be older than the measured error.
        covered = coverage(specimen.completed, mode)
        bounds = [ratio * capacity for ratio in covered.ratios or ()]
        notes += [f"no range, as {reason}" for reason in covered.untested]
    found = capacity, status, "; ".join(notes), mode, seconds, deflection
    return Prediction(specimen, ANALYSIS, *found, *bounds)


def _listed(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _featured(own: list[str], models: list[str], fe: bool) -> list[str]:
    known = [*own, *MODELS, *[ANALYSIS] * fe]
    names = [spelt_as(name, known) for name in models]
    unknown = [name for name in names if name not in known]
    if unknown:
        raise InputError(f"there is no shear model {unknown[0]!r}; {suggestion(unknown[0], known)}")
    return list(dict.fromkeys([*own, *names]))


def _changes(overrides: Overrides | None, crack_model: str | None, fe: bool) -> dict[str, Any]:
    changes = dict(overrides or {})
    if crack_model is not None and changes.setdefault(_CRACK_MODEL, crack_model) != crack_model:
        raise InputError(f"{_CRACK_MODEL}: it is given twice; keep one")
    if changes and not fe:
        raise InputError(
            f"{next(iter(changes))}: keys are set for the analysis; add --fe (fe=True)"
        )
    return changes


def _failures(predictions: list[Prediction], own: list[str]) -> Iterator[str]:
    for each in predictions:
        if each.model in own and each.V_kN is None:
            yield f"{each.specimen.id}: {each.model} gives no capacity: it {each.note}"


def _oddities(
    beams: list[BeamTest], predictions: list[Prediction], own: list[str]
) -> Iterator[str]:
    yield from (f"{beam.id}: {note}" for beam in beams for note in beam.notes if note.endswith("?"))
    for name in own:
        # The questions are those about its units.
        odd = [
            each for each in predictions if each.model == name and each.V_kN and "?" in each.note
        ]
        if odd:
            yield f"{name}, for {len(odd)} beams such as {odd[0].specimen.id}: {odd[0].note}"


def validate(
    table: Source = None,
    *,
    fe: bool = False,
    out: str | Path | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    equations: OwnEquations | None = None,
    models: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    V_rt: float = V_RT,
    map_over: Sequence[str] | None = None,
    overrides: Overrides | None = None,
    crack_model: str | None = None,
    figure_format: str = "png",
    columns: Literal[1, 2] = 2,
) -> Validation:
    """Compare the predictions of shear equations, and of the analysis, with beam tests.

    Args:
        table: A CSV file, workbook or pandas frame of tests, whose column names carry their units,
            or the name of a bundled table. By default the bundled tests are used. A study serves as
            virtual tests: give its folder, its results.csv, or what `study` returned.
        fe: Whether each beam is also analysed by finite elements.
        out: A folder for the tables and plots. Finished analyses are kept there and not run again.
        jobs: The number of worker processes. By default there is one for each core.
        progress: A function that is called with the number of finished runs and their total.
        equations: Your own equations by name, such as `{"mine": f}`. `f(beam)` returns a force in
            N from the symbols `beam.bw`, `beam.d`, `beam.fc` and so on. A beam for which it fails
            is named in `problems`.
        models: The ids of the built-in models to keep, by default all. These are then all ranked,
            however few beams they have in common.
        where: Conditions that each beam must meet, such as "d_mm>=600", "a/d=2.5..4",
            "kind=fibre" or "source=Minelli*".
        V_rt: The coefficient of variation that the scatter of its inputs gives a model, for the
            partial factor of EN 1990, Annex D.
        map_over: Two columns, over which map.png in `out` shows where the models are unsafe.
            Virtual tests get a map by default.
        overrides: With `fe`, new values by their dotted keys for the model of every beam, such as
            {"mesh.size": 25}. Its concrete is "materials.concrete".
        crack_model: With `fe`, the `crack_model` of every beam's concrete.
        figure_format: That of the plots in `out`: "png", "pdf" or "svg".
        columns: 1 for plots that are 85 mm wide, or 2 for 175 mm.

    Returns:
        An object with the `predictions` in kN, the `statistics` and `trends` of test over
        prediction, the `rankings`, the `problems` of rows that could not be used, `doubts` about
        odd values, `notices`, and the methods `plot` and `plot_map`.

    Example:
        >>> found = validate("beams-plain", equations={"mine": lambda s: s.bw * s.d}, where="a/d>3")
        >>> [(row.mean, row.gamma_M) for row in found.statistics if row.model == "mine"]
    """
    own, changes = list(own_models(equations)), _changes(overrides, crack_model, fe)
    featured = _featured(own, _listed(models), fe)
    if not (isinstance(V_rt, Real) and 0 <= float(V_rt) < 1):
        raise InputError(f"V_rt: {V_rt!r} is not plausible; give a fraction, 0.08 for 8%")
    jobs, suffix = worker_count(jobs), checked_suffix(figure_format, columns)
    beams, left_out = beams_of(table, fe)
    beams, notes = subset(beams, _listed(where))
    if changes:
        beams, refused = changed(beams, changes)
        left_out += refused
        listed = ", ".join(f"{key} = {value}" for key, value in changes.items())
        notes.append(f"The model of every beam has {listed}.")
    tests = [beam for beam in beams if beam.has_capacity]
    if not tests:
        raise InputError("where: none of the cases that meet it has a capacity; loosen it")
    axes = varied_axes(beams) if beams[0].is_virtual else None
    if map_over is not None:
        axes = checked_axes(map_over, beams)
    folder = None if out is None else prepare(Path(out))

    with progress_line("Validation") as line:
        wanted = featured if models else []
        _announce(line, wanted)
        by_test = [_sectional(test, equations, wanted) for test in line.each(tests, "beams")]
        if fe:
            journal = folder.work / "cases" if folder else None
            listener = line.following_runs(progress)
            outcomes = run_cases([test.model for test in tests], journal, jobs, progress=listener)
            for rows, test, outcome in zip(by_test, tests, outcomes, strict=True):
                rows.insert(0, analysed(test, outcome))
    predictions = [each for rows in by_test for each in rows]
    groups = by_group(predictions)
    rankings = [ranking(name, group, rank_all=bool(models)) for name, group in groups.items()]
    notes += [*about_the_analyses(tests), *about_ranges(predictions)]
    validation = Validation(
        predictions=RowTable(predictions),
        statistics=RowTable(row for r in rankings for row in statistics(groups[r.group], r, V_rt)),
        problems=Notes([*left_out, *_failures(predictions, own)]),
        doubts=Notes(_oddities(tests, predictions, own)),
        trends=RowTable(row for name, group in groups.items() for row in trends(name, group)),
        rankings=RowTable(rankings),
        notices=Notes([*notes, *about_deflections(groups, fe)]),
        beams=RowTable(beams),
        featured=featured,
    )
    if folder is not None:
        write_validation(validation, folder, axes, suffix, columns)
    return validation
