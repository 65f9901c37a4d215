"""Predicts each tested beam by every sectional model, and on request by the analysis."""

from dataclasses import dataclass
from pathlib import Path

from fesfrc.errors import InputError
from fesfrc.sectional.beam import NOT_FOR_THIS_BEAM, shear
from fesfrc.sectional.statics import shear_at_load
from fesfrc.studies.validation.folder import prepare, write_validation
from fesfrc.studies.validation.specimens import BUNDLED, Specimen, bundled_table, read_specimens
from fesfrc.studies.validation.statistics import ANALYSIS, Prediction, Statistics, statistics
from fesfrc.studies.workers.batch import Progress, run_cases
from fesfrc.studies.workers.case import Outcome


@dataclass(frozen=True)
class Validation:
    """`problems` names each row that could not be used, and `doubts` each that looks odd."""

    predictions: list[Prediction]
    statistics: list[Statistics]
    problems: list[str]
    doubts: list[str]


def _sectional(specimen: Specimen) -> list[Prediction]:
    found = shear(specimen.model, "mean", **specimen.symbols)
    rows = [
        Prediction(specimen, name, each.V / 1000, "ok", "; ".join((*each.warnings, *each.notes)))
        for name, each in found.capacities.items()
    ]
    skipped = ((name, why) for name, why in found.skipped.items() if why not in NOT_FOR_THIS_BEAM)
    return rows + [Prediction(specimen, name, None, "skipped", why) for name, why in skipped]


def analysed(specimen: Specimen, outcome: Outcome) -> Prediction:
    """A run that did not pass its peak gives no capacity."""
    status, notes = outcome["status"], list(specimen.notes)
    capacity = None
    if outcome.get("failure_mode"):
        capacity = shear_at_load(specimen.model, 1000 * outcome["peak_load_kN"]) / 1000
    if status != "failure":
        notes.insert(0, outcome["message"] + ("" if capacity else "; it did not pass its peak"))
    mode, seconds = outcome.get("failure_mode"), outcome.get("analysis_seconds")
    return Prediction(specimen, ANALYSIS, capacity, status, "; ".join(notes), mode, seconds)


def _specimens(table: str | Path | None, fe: bool) -> tuple[list[Specimen], list[str]]:
    if table is None:
        # Tantary's beams have no measured fibre law, width or plates to build an analysis on.
        paths = [bundled_table(name) for name in (BUNDLED[:2] if fe else BUNDLED)]
    else:
        named = str(table) in BUNDLED and not Path(table).is_file()
        paths = [bundled_table(str(table)) if named else Path(table)]
    specimens, problems = [], []
    for found, faults in map(read_specimens, paths):
        specimens += found
        problems += faults
    if not specimens:
        raise InputError("\n".join(problems[:20]) or f"{table}: there are no rows under its header")
    return specimens, problems


def validate(
    table: str | Path | None = None,
    *,
    fe: bool = False,
    out: str | Path | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Compare the predictions of the sectional models, and of the analysis, with beam tests.

    Args:
        table: A CSV file or workbook of tests, whose column names carry their units, or the name of
            a bundled table. By default the bundled tests are used.
        fe: Whether each beam is also analysed by finite elements.
        out: A folder for the tables and plots. Finished analyses are kept there and not run again.
        jobs: The number of worker processes. By default there is one for each core.
        progress: A function that is called with the number of finished runs and their total.

    Returns:
        An object with the `predictions` in kN, the `statistics` of test over prediction, the
        `problems` of rows that could not be used, and `doubts` about odd values.
    """
    specimens, problems = _specimens(table, fe)
    folder = None if out is None else prepare(Path(out))
    by_specimen = [_sectional(specimen) for specimen in specimens]
    if fe:
        models, journal = (
            [each.model for each in specimens],
            folder.work / "cases" if folder else None,
        )
        outcomes = run_cases(models, journal, jobs, progress=progress)
        for rows, specimen, outcome in zip(by_specimen, specimens, outcomes, strict=True):
            rows.insert(0, analysed(specimen, outcome))
    predictions = [each for rows in by_specimen for each in rows]
    doubts = [
        f"{each.id}: {note}" for each in specimens for note in each.notes if note.endswith("?")
    ]
    validation = Validation(predictions, statistics(predictions), problems, doubts)
    if folder is not None:
        write_validation(predictions, validation.statistics, problems, folder)
    return validation
