"""Runs the twins of one model, and writes their files."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from fesfrc.analysis.checking import check
from fesfrc.analysis.progress import Progress, progress_line
from fesfrc.bundled import VERSION
from fesfrc.export.crack_files import table_bytes
from fesfrc.files.display.tables import KeyTable, Notes, RowTable
from fesfrc.files.output import OutputFolder
from fesfrc.files.toml import FORMAT
from fesfrc.model.model import Model
from fesfrc.results.whole import whole_geometry
from fesfrc.solver.step import FINISHED
from fesfrc.studies.study import case_row, rows_text
from fesfrc.studies.twins.family import finished, load_band, peak_statistics, twin_models
from fesfrc.studies.twins.outcome import TwinsResult
from fesfrc.studies.workers.batch import run_cases, worker_count
from fesfrc.studies.workers.case import CaseOutcome

TWINS_TABLE, PICTURE, _SUMMARY, _BAND = "twins.csv", "twins.png", "twins.json", "twins-band.csv"


def _notes(outcomes: Sequence[CaseOutcome], known: list[str]) -> Iterator[str]:
    """Name the twins that count in part or not at all, and what else their runs noted."""
    numbers: dict[str, list[str]] = {}
    for number, outcome in enumerate(outcomes, 1):
        notes = [each for each in outcome.get("notices", ()) if each not in known]
        if outcome["status"] not in FINISHED:
            notes = [f"left out of all figures, as {outcome['status']}: {outcome['message']}"]
        elif outcome["failure_mode"] is None:
            notes.insert(0, "no failure by the end of the run, so the highest load counts as peak")
        for note in notes:
            numbers.setdefault(note, []).append(str(number))
    for note, own in numbers.items():
        listed = ", ".join(own[:10]) + ", ..." * (len(own) > 10)
        yield f"twin{'s' * (len(own) > 1)} {listed}: {note}"


class TwinsRun:
    """Building one finds every fault of the model and the folder, before anything is solved."""

    def __init__(self, model: Model, count: int, seed: int | None, out: str | Path | None) -> None:
        self._models = twin_models(model, count, seed)
        self._checked = check(self._models[0])
        files = TWINS_TABLE, PICTURE, _SUMMARY, _BAND
        self._folder = None if out is None else OutputFolder(Path(out), "twins", files)

    def _result(self, outcomes: list[CaseOutcome]) -> TwinsResult:
        model, known = self._checked.model, self._checked.notices
        assert model.scatter is not None
        notes, done = Notes([*known, *_notes(outcomes, known)]), finished(outcomes)
        summary = {"format": FORMAT, "written_by": VERSION, "title": model.title}
        summary |= peak_statistics(outcomes) | {"gauge": done[0]["gauge"] if done else None}
        summary |= {"scatter": model.scatter.model_dump(exclude={"twin"}), "notices": list(notes)}
        models = KeyTable(enumerate(self._models, 1))
        rows = RowTable(
            {"twin": number} | case_row([], {}, twin, outcome)
            for (number, twin), outcome in zip(models.items(), outcomes, strict=True)
        )
        band, specimen = load_band(outcomes), whole_geometry(self._checked.geometry)
        return TwinsResult(KeyTable(summary), rows, band, models, notes, specimen, tuple(done))

    def finish(self, jobs: int | None, scheduler: str | None, progress: Progress) -> TwinsResult:
        journal = self._folder.work / "cases" if self._folder else None
        result = self._result(run_cases(self._models, journal, jobs, scheduler, progress))
        if self._folder is not None:
            with self._folder.replacing(last=TWINS_TABLE) as staged:
                (staged / TWINS_TABLE).write_bytes(rows_text(result.rows).encode())
                (staged / _BAND).write_bytes(table_bytes(result.band))
                (staged / _SUMMARY).write_text(json.dumps(result.summary, indent=2) + "\n", "utf-8")
                result.plot(staged / PICTURE)
        return result


def twins(
    model: Model,
    count: int,
    *,
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> TwinsResult:
    """Analyse specimens that were made alike, and differ only by chance.

    In each, the tensile strength, the fracture energy and the fibre content vary from place to
    place, as the model's `scatter` says. A beam is analysed whole, and fails in its weaker half.

    Args:
        model: The specimen, with the mean properties of its concrete.
        count: The number of twins, at least 2. A larger count begins with the same twins.
        seed: Another seed gives other twins. By default it is the model's `scatter.seed`, or 0.
        out: A folder for their files. A second call then runs only the twins that are missing.
        jobs: The number of worker processes. By default there is one for each core.
        scheduler: The address of a Dask cluster to run on, in place of this machine.
        progress: A function that is called with the number of finished runs and their total.

    Returns:
        An object whose `summary` has the median `peak_load_kN`, its `peak_variation` and the shares
        of the `failure_modes`. `rows` has a dict for each twin, `band` the fractiles of the load
        along the curve, and `models` the model of each twin by its number. `plot` draws them.

    Raises:
        InputError: The model or the folder cannot be used.
    """
    jobs, run = worker_count(jobs), TwinsRun(model, count, seed, out)
    with progress_line("Twins") as line:
        return run.finish(jobs, scheduler, line.following_runs(progress))
