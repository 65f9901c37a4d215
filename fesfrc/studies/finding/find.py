"""Runs the analyses that `find` asks for, and gathers the answer."""

from collections.abc import Iterator, Sequence

from fesfrc.analysis.progress import Progress, progress_line
from fesfrc.errors import InputError
from fesfrc.files.display.tables import Notes, RowTable
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import with_overrides
from fesfrc.model.model import Model
from fesfrc.sectional.description import describe
from fesfrc.sectional.features import AXIAL, STIRRUPS
from fesfrc.sectional.scope import given_concrete
from fesfrc.studies.finding import equations
from fesfrc.studies.finding.answer import Answer, EquationAnswers, RunRow
from fesfrc.studies.finding.question import FLEXURAL_MODES, Question, yields_without_end
from fesfrc.studies.finding.search import Bracket, search
from fesfrc.studies.study import case_row
from fesfrc.studies.workers.case import error_outcome, packed_case, run_case

_USUAL_RUNS = 12
_MOST_CLASSES = 3
_MEAN_LEVEL = "the answer is for mean strengths without safety factors, and is no design"


class _Runs:
    """Each analysis decides which comes next, so they run one by one, in this process."""

    def __init__(self, question: Question, progress: Progress) -> None:
        self.question, self._progress = question, progress
        self.rows: list[RunRow] = []
        self.notes: dict[float | None, list[str]] = {}  # of each analysis, by its value

    def will_do(self, value: float | None, fibre_class: str | None = None) -> bool:
        """Analyse the member with a value, or else with a class."""
        self._progress(len(self.rows), max(_USUAL_RUNS, len(self.rows) + 1))
        model, question = None, self.question
        of_class = {f"{question.keys[0].rpartition('.')[0]}.class": fibre_class}
        try:
            model = (
                with_overrides(question.model, of_class) if value is None else question.at(value)
            )
            outcome = run_case(packed_case(model))
        except InputError as error:
            outcome = error_outcome(error)
        row = {"value": value, "class": fibre_class} | case_row([], {}, model, outcome)
        self.rows.append(row | {"will_do": question.is_met(row)})
        self.notes[value] = [*outcome.get("notices", []), outcome.get("trust", "")]
        return self.rows[-1]["will_do"]


def _of_search(question: Question, found: Bracket | None, rows: list[RunRow]) -> Iterator[str]:
    order = {value: index for index, value in enumerate(question.values)}
    endless: list[str] = []
    for row in rows:
        label = f"class {row['class']}" if row["class"] else f"{row['value']:g}"
        if yields_without_end(row):
            endless.append(label)
        if not (row["will_do"] or row["failure_mode"] or label in endless):
            yield f"{label} counts as too little, as no failure was found: {row['message']}"
        elif row["class"] and not row["will_do"]:
            yield f"{label} has the strengths, but will not do in its own analysis"
        elif found and not row["class"]:
            is_stronger = order[row["value"]] >= found.passing
            if row["will_do"] and not is_stronger:
                yield f"{label} will do too, but a stronger member does not"
            elif is_stronger and not row["will_do"]:
                yield f"{label} will not do, though a weaker member does"
    if endless and question.load_kN is None:
        yield f"with {', '.join(endless)} the bars yield without end, which counts as flexure"
    if found and not found.confirmed:
        yield "the answer is not confirmed beyond it; try another range or mesh.size"
    if found is None and (endless or any(row["failure_mode"] in FLEXURAL_MODES for row in rows)):
        yield "the member already fails in flexure, so it may need more bars"


def _of_member(question: Question, best: Model) -> Iterator[str]:
    zones = best.beam.stirrup_zones if best.beam else {}
    if question.varies_fibres and zones:
        yield "the stirrups stay in the beam; to replace them, set beam.stirrups=[]"
    for key, zone in zones.items():
        if any(each.startswith(key) for each in question.keys):
            yield f"{key}: their area is then {1000 * zone.area / zone.spacing:.0f} mm2 per metre"


def _imam_dosage(question: Question, notes: list[str]) -> float | None:
    member = question.at(question.values[-1])
    dosage = equations.imam_dosage(member, question.load_kN)
    if dosage is None:
        notes.append("by Imam's method no dosage will do")
    elif not given_concrete(member).fibres:
        ratio = equations.COMMON_ASPECT_RATIO
        notes.append(f"Imam's dosage is for hooked fibres that are {ratio} diameters long")
    beam = describe(complete(member))
    for feature in (STIRRUPS, *AXIAL):
        if feature.is_in(beam):
            notes.append(f"Imam's dosage ignores {feature.name}")
    return dosage


def find(
    model: Model,
    vary: str | Sequence[str],
    low: float,
    high: float,
    *,
    until: str | float = "flexure",
    progress: Progress | None = None,
) -> Answer:
    """Find the least value of a key at which a member fails in flexure, or carries a load.

    It takes about a dozen analyses, with mean strengths, and tries only round values.

    Args:
        model: The member, which is loaded to failure.
        vary: A dotted key, or several that take the same value. "fR1,fR3" and "dosage_kg_m3" stand
            for those of the beam's concrete. Of a `spacing`, the largest value is found.
        low: The start of the range, in the units of the model file. A dosage or a diameter of
            stirrups may start at 0.
        high: Its end.
        until: "flexure", or the load in kN that the member has to carry.
        progress: A function that is called with the number of finished runs and their likely total.

    Returns:
        An object with the `value`, which is None if none will do, its `bracket`, the `fibre_class`,
        the answers of the `equations`, and `plot`. Read the `notices` too.

    Example:
        >>> find(load("minimal"), "fR1,fR3", 0, 8, until="flexure").fibre_class
    """
    question = Question(model, vary, low, high, until)
    values = question.values
    with progress_line("Search") as line:
        runs = _Runs(question, line.following_runs(progress))
        found = search(len(values), lambda index: runs.will_do(values[index]))
        value = values[found.passing] if found else None
        classes = equations.classes_for(question, value)[:_MOST_CLASSES]
        fibre_class = next((name for name in classes if runs.will_do(None, name)), None)
    rows = sorted(runs.rows, key=lambda row: (row["value"] is None, row["value"]))
    answering = [row for row in rows if found and row["value"] == value]
    best = max(answering or rows, key=lambda row: abs(row["peak_load_kN"] or 0))
    if best["status"] == "error":
        raise InputError(f"no value can be analysed: {best['message']}")
    member = question.at(best["value"])
    notes = [*_of_search(question, found, rows), *_of_member(question, member)]
    answers, dosage, minimum = {}, None, None
    try:
        minimum, answers = equations.minimum_stirrups(member), equations.equation_answers(question)
        dosage = _imam_dosage(question, notes) if question.varies_fibres and answers else None
    except InputError as error:
        notes.append(f"the equations cannot answer ({error})")
    failing = None if found is None or found.failing is None else values[found.failing]
    return Answer(
        keys=question.keys,
        until=question.load_kN or "flexure",
        value=value,
        bracket=None if value is None else (failing, value),
        confirmed=bool(found and found.confirmed),
        best=best,
        fibre_class=fibre_class,
        equations=EquationAnswers(answers),
        imam_dosage_kg_m3=dosage,
        minimum_stirrups=minimum,
        runs=RowTable(rows),
        notices=Notes([*notes, _MEAN_LEVEL, *runs.notes[best["value"]]]),
    )
