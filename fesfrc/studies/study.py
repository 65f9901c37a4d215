"""Runs parameter studies: many variants of one model, in one table."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from fesfrc.analysis.progress import Progress, progress_line
from fesfrc.errors import InputError, naming
from fesfrc.figures.palette import checked_suffix
from fesfrc.files.display.tables import RowTable
from fesfrc.files.output import OutputFolder, csv_text
from fesfrc.files.toml import read_toml
from fesfrc.model.base import explained
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import model_from_tables, model_path, with_overrides
from fesfrc.model.model import Model
from fesfrc.results.events import ONSETS
from fesfrc.sectional.beam import sectional_models
from fesfrc.sectional.evaluate import Capacity
from fesfrc.sectional.own_equations import OwnEquations, own_models
from fesfrc.sectional.statics import shear_at_load
from fesfrc.studies.in_vain import Builder, varied_in_vain
from fesfrc.studies.outcome import StudyResult, described_case
from fesfrc.studies.plan import Plan, Settings
from fesfrc.studies.stored import MODELS, TABLE, model_id, models_text
from fesfrc.studies.twins.family import first_twin, median_outcome, twin_models
from fesfrc.studies.workers.batch import run_cases, worker_count
from fesfrc.studies.workers.case import CaseOutcome, error_outcome

_SCALARS = (
    *("status", "peak_load_kN", "gauge_at_peak_mm", "failure_mode"),
    *("steps", "iterations", "max_residual", "dofs", "analysis_seconds"),
)
_OF_TWINS = ("peak_variation", "failure_mode_share")


def case_row(
    keys: list[str], settings: Settings, model: Model | None, outcome: CaseOutcome
) -> dict[str, Any]:
    row = {key: settings.get(key) for key in keys} | {name: outcome.get(name) for name in _SCALARS}
    for event in ONSETS:
        row |= {f"{event}_{n}": (outcome.get(event) or {}).get(n) for n in ("load_kN", "gauge_mm")}
    row |= {name: outcome[name] for name in _OF_TWINS if name in outcome}
    row["message"] = outcome["message"]
    sectional = outcome.get("sectional")
    if model is not None and sectional:
        row["fe_kN"] = shear_at_load(model, 1000 * outcome["peak_load_kN"]) / 1000
        row |= {f"{name}_kN": kN for name, kN in sectional.items()}
    return row


def _add_own(row: dict[str, Any], model: Model, equations: OwnEquations) -> Iterator[str]:
    """Yield each failure. Equations run in this process, as a lambda cannot travel to a worker."""
    capacities: dict[str, Capacity]
    skipped: dict[str, str]
    try:
        found = sectional_models(complete(model), equations)
        capacities, skipped = found.capacities, found.skipped
    except InputError as error:
        capacities, skipped = {}, dict.fromkeys(equations, f"cannot be used here ({error})")
    notes = []
    for name in equations:
        row[f"{name}_kN"] = capacities[name].V / 1000 if name in capacities else None
        if name in capacities:
            notes += [f"{name}: {warning}" for warning in capacities[name].warnings]
        else:
            notes.append(f"{name} gives no capacity: it {skipped[name]}")
            yield notes[-1]
    row["equation_notes"] = "; ".join(notes)


def _gathered(
    plan: Plan, rows: list[dict[str, Any]], models: dict[int, Model], equations: OwnEquations
) -> StudyResult:
    keys = plan.keys
    result = StudyResult(
        keys, RowTable(rows), _title=plan.title, _sampled=(*plan.random,), _equations=(*equations,)
    )
    for index, row in enumerate(rows):
        row |= {"case": index + 1, "model_id": None}
        model = models.get(index)
        if model is None:
            continue
        if model.beam is not None:
            row["model_id"] = model_id(model)
            result.models[row["model_id"]] = model
        for note in _add_own(row, model, equations) if equations else ():
            result.problems.append(f"case {index + 1} ({described_case(keys, row)}): {note}")
    return result


def _check_names(equations: OwnEquations | None) -> None:
    taken = case_row([], {}, None, error_outcome(""))
    for name in own_models(equations):
        if f"{name}_kN" in taken:
            raise InputError(f"equations: {name}_kN is a column of the table; rename yours")


def _plan_and_builder(source: Model | str | Path, tables: dict[str, Any]) -> tuple[Plan, Builder]:
    if isinstance(source, Model):
        return Plan(**tables), partial(with_overrides, source)
    path = model_path(source)
    try:
        plan = Plan.model_validate(read_toml(path) | tables)
    except ValidationError as error:
        raise explained(error, path) from None
    if plan.model is None:
        raise InputError(f'{path}: model: it is missing; add model = "FILE"')
    file = model_path(plan.model.replace("\\", "/"), path.parent)
    with naming(f"{path}: model"):
        return plan, partial(model_from_tables, read_toml(file), file.name, file.parent)


def _as_analysed(plan: Plan, build: Builder, settings: Settings) -> Model:
    """Give the model of a case, or with twins the first of those."""
    model = build(settings)
    return first_twin(model, plan.twin_seed) if plan.twins else model


def _run(
    plan: Plan, models: list[Model], run: Callable[[list[Model]], list[CaseOutcome]]
) -> list[CaseOutcome]:
    """Every case gets the same twins, so that chance blurs the trends as little as it can."""
    count = plan.twins
    if count is None:
        return run(models)
    ran = run([twin for each in models for twin in twin_models(each, count, plan.twin_seed)])
    return [median_outcome(ran[start : start + count]) for start in range(0, len(ran), count)]


def rows_text(rows: list[dict[str, Any]]) -> str:
    """Give the text of a CSV file, with a column for each key of any row."""

    def cell(value: Any) -> Any:
        return json.dumps(value) if isinstance(value, dict | list | tuple | bool) else value

    columns = list(dict.fromkeys(name for row in rows for name in row))
    return csv_text(columns, ([cell(row.get(name)) for name in columns] for row in rows))


def _write(result: StudyResult, folder: OutputFolder, figure: str, width: Literal[1, 2]) -> None:
    with folder.replacing(last=TABLE) as staged:
        (staged / TABLE).write_bytes(rows_text(result.rows).encode())
        (staged / MODELS).write_bytes(models_text(result.models).encode())
        result.plot(staged / figure, columns=width)


def study(
    source: Model | str | Path,
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    equations: OwnEquations | Any = None,  # Any, or type checkers would refuse `**tables`
    figure_format: str = "png",
    columns: Literal[1, 2] = 2,
    **tables: Any,
) -> StudyResult:
    """Run many variants of one model, and gather their results in a table.

    Args:
        source: A study file, the name of a bundled one, or a model to vary.
        out: A folder for the table and its plot. A second call then runs only what is new or
            changed.
        jobs: The number of worker processes. By default there is one for each core.
        scheduler: The address of a Dask cluster to run on, in place of this machine.
        progress: A function that is called with the number of finished runs and their total.
        equations: Your own shear equations by name, such as `{"mine": f}`. `f(beam)` returns a
            force in N, which goes into the column `mine_kN`. A case for which it fails is named in
            `problems`.
        figure_format: That of the plot in `out`: "png", "pdf" or "svg".
        columns: 1 for a plot that is 85 mm wide, or 2 for 175 mm.
        **tables: The tables of a study file: `vary`, `paired`, `cases`, `random`, `samples`,
            `seed` and `twins`. Their values are in the units of the model file. A pandas frame
            whose columns are dotted keys may stand for `cases`, or for a table of `paired`.

    Returns:
        An object whose `rows` are those of results.csv, as a dict for each case. A case that fails
        is a row too, with its `status` and `message`. `notices` name any key without effect.
        `plot` draws it, and `validate` takes it as a table of virtual tests.
    """
    _check_names(equations)
    figure = "results" + checked_suffix(figure_format, columns)
    jobs = worker_count(jobs)
    plan, build = _plan_and_builder(source, tables)
    cases = plan.settings()
    models: dict[int, Model] = {}
    outcomes: dict[int, CaseOutcome] = {}
    for index, settings in enumerate(cases):
        try:
            model = build(settings)
            if plan.twins:
                first_twin(model)  # which refuses a model without concrete
            models[index] = model
        except InputError as error:
            outcomes[index] = error_outcome(error)
    if not models:
        where = "" if isinstance(source, Model) else f"{source}: "
        raise InputError(f"{where}no case can run: {outcomes[0]['message']}")
    if equations and not any(model.beam for model in models.values()):
        raise InputError("equations: they need a model with a [beam]; leave them out")
    folder = None if out is None else OutputFolder(Path(out), "study", [TABLE, MODELS, figure])
    journal = folder.work / "cases" if folder else None
    with progress_line("Study") as line:
        listener = line.following_runs(progress)
        run = partial(run_cases, journal=journal, jobs=jobs, scheduler=scheduler, progress=listener)
        ran = _run(plan, list(models.values()), run)
    outcomes |= dict(zip(models, ran, strict=True))
    rows = [case_row(plan.keys, case, models.get(n), outcomes[n]) for n, case in enumerate(cases)]
    result = _gathered(plan, rows, models, equations or {})
    ran_cases = [(case, outcomes[index]) for index, case in enumerate(cases)]
    result.notices.extend(varied_in_vain(plan.keys, ran_cases, partial(_as_analysed, plan, build)))
    if plan.twins:
        notes = (note for each in ran for note in each.get("notices", ()) if "scatter" in note)
        result.notices.extend(dict.fromkeys(notes))
    if folder is not None:
        _write(result, folder, figure, columns)
    return result
