"""Parameter studies: many variants of one model, in one table."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fesfrc.errors import InputError, naming
from fesfrc.files.output import OutputFolder, csv_text
from fesfrc.files.toml import read_toml
from fesfrc.model.base import explained
from fesfrc.model.loading import model_from_tables, model_path, with_overrides
from fesfrc.model.model import Model
from fesfrc.sectional.statics import shear_at_load
from fesfrc.solver.step import FINISHED
from fesfrc.studies.plan import Plan, Settings
from fesfrc.studies.workers.batch import Progress, run_cases
from fesfrc.studies.workers.case import Outcome, error_outcome

TABLE = "results.csv"
_SCALARS = (
    *("status", "peak_load_kN", "gauge_at_peak_mm", "failure_mode"),
    *("steps", "iterations", "max_residual", "dofs", "analysis_seconds"),
)


@dataclass(frozen=True)
class StudyResult:
    """`rows` are those of results.csv: the varied `keys`, then what came of each case."""

    keys: list[str]
    rows: list[dict[str, Any]]

    @property
    def unfinished(self) -> list[dict[str, Any]]:
        return [row for row in self.rows if row["status"] not in FINISHED]


def _row(
    keys: list[str], settings: Settings, model: Model | None, outcome: Outcome
) -> dict[str, Any]:
    row = {key: settings.get(key) for key in keys} | {name: outcome.get(name) for name in _SCALARS}
    for event in ("first_crack", "first_yield"):
        row |= {f"{event}_{n}": (outcome.get(event) or {}).get(n) for n in ("load_kN", "gauge_mm")}
    row["message"] = outcome["message"]
    if model is not None and (sectional := outcome.get("sectional")):
        row["fe_kN"] = shear_at_load(model, 1000 * outcome["peak_load_kN"]) / 1000
        row |= {f"{name}_kN": kN for name, kN in sectional.items()}
    return row


def _plan_and_builder(
    source: Model | str | Path, tables: dict[str, Any]
) -> tuple[Plan, Callable[[Settings], Model]]:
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


def _write(result: StudyResult, title: str, folder: OutputFolder) -> None:
    from fesfrc.figures.saving import saved
    from fesfrc.figures.study import study_figure

    def cell(value: Any) -> Any:
        return json.dumps(value) if isinstance(value, dict | list | tuple | bool) else value

    columns = list(dict.fromkeys(name for row in result.rows for name in row))
    with folder.replacing(last=TABLE) as staged:
        rows = ([cell(row.get(name)) for name in columns] for row in result.rows)
        (staged / TABLE).write_bytes(csv_text(columns, rows).encode())
        saved(study_figure(result.keys, result.rows, title), staged / "results.png")


def study(
    source: Model | str | Path,
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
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
        **tables: The tables of a study file: `vary`, `paired`, `cases`, `random`, `samples` and
            `seed`. Their values are in the units of the model file.

    Returns:
        An object whose `rows` are those of results.csv, as a dict for each case. A case that fails
        is a row too, with its `status` and `message`.
    """
    plan, build = _plan_and_builder(source, tables)
    cases = plan.settings()
    models: dict[int, Model] = {}
    outcomes: dict[int, Outcome] = {}
    for index, settings in enumerate(cases):
        try:
            models[index] = build(settings)
        except InputError as error:
            outcomes[index] = error_outcome(error)
    if not models:
        where = "" if isinstance(source, Model) else f"{source}: "
        raise InputError(f"{where}no case can run: {outcomes[0]['message']}")
    folder = None if out is None else OutputFolder(Path(out), "study", [TABLE, "results.png"])
    journal = folder.work / "cases" if folder else None
    ran = run_cases(list(models.values()), journal, jobs, scheduler, progress)
    outcomes |= dict(zip(models, ran, strict=True))
    rows = [_row(plan.keys, case, models.get(n), outcomes[n]) for n, case in enumerate(cases)]
    result = StudyResult(plan.keys, rows)
    if folder is not None:
        _write(result, plan.title, folder)
    return result
