"""Defines what `find` returns, and puts it into words."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fesfrc.figures.words import key_name, short_name
from fesfrc.files.display.tables import KeyTable, Notes, RowTable
from fesfrc.files.display.view import View, Viewable
from fesfrc.sectional.beam import main_capacities
from fesfrc.studies.finding.equations import EquationAnswer, MinimumStirrups

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

RunRow = dict[str, Any]


class EquationAnswers(KeyTable[str, EquationAnswer]):
    _KEY = "model"


def _ending(row: RunRow) -> str:
    load = row["peak_load_kN"]
    return f"{abs(load):.4g} kN, {row['failure_mode'] or row['status']}" if load else "no result"


@dataclass(frozen=True, repr=False)
class Answer(Viewable):
    """`find` returns this. Values are in the units of the model file, and strengths are means.

    Attributes:
        keys: The dotted keys that were varied together.
        until: "flexure", or the load in kN.
        value: The least value that will do, or None. For a spacing it is the largest.
        bracket: The nearest value that will not do, and `value`. The first is None if the whole
            range will do.
        confirmed: Whether stronger members were analysed too, and all of them will do.
        best: The run of `value`, or without one the run with the highest load.
        fibre_class: For residual strengths, a class that has them and will do in its own analysis.
        equations: By model id, the `value`, `fibre_class` and `warnings` of each equation.
        imam_dosage_kg_m3: Where fibres vary, the dosage that Imam's method asks for, if any.
        minimum_stirrups: Whether the Model Code lets the fibres of `best` replace those.
        runs: A row for each analysis as `study` gives it, with its `value` and `will_do`.
        notices: What else to know before the answer is used.
    """

    keys: list[str]
    until: str | float
    value: float | None
    bracket: tuple[float | None, float] | None
    confirmed: bool
    best: RunRow
    fibre_class: str | None
    equations: EquationAnswers
    imam_dosage_kg_m3: float | None
    minimum_stirrups: MinimumStirrups | None
    runs: RowTable[RunRow]
    notices: Notes

    def _with_unit(self, value: float) -> str:
        return f"{value:g} {key_name(self.keys[0])[1]}".strip()

    @property
    def headline(self) -> str:
        aim = "fails in flexure" if self.until == "flexure" else f"carries {self.until:g} kN"
        names = " = ".join(short_name(key) for key in self.keys)
        if self.value is None:
            return f"No value of {names} in the range will do: the member never {aim}"
        return f"The member {aim} with {names} = {self._with_unit(self.value)}"

    @property
    def facts(self) -> list[tuple[str, str]]:
        """List the rest of the answer, as headings and sentences."""
        at = {row["value"]: _ending(row) for row in self.runs}
        if self.bracket is None:
            where = self._with_unit(self.best["value"])
            facts = [("Best reached", f"{_ending(self.best)}, at {where}")]
        else:
            failing, value = self.bracket
            ends = [f"{each:g} ({at[each]})" for each in (failing, value) if each is not None]
            bracket = " to ".join(ends) + ", which is the end of the range" * (failing is None)
            beyond = f"yes, beyond it; {len(self.runs)} analyses in all"
            facts = [("Bracket", bracket), ("Confirmed", beyond if self.confirmed else "no")]
        for row in self.runs:
            if self.fibre_class and row["class"] == self.fibre_class:
                facts.append(("Class", f"{self.fibre_class}, which gives {_ending(row)}"))
        if self.imam_dosage_kg_m3 is not None:
            facts.append(("Imam's dosage", f"{self.imam_dosage_kg_m3:.0f} kg/m³"))
        least = self.minimum_stirrups
        if least is not None:
            verdict = "lets" if least.replaced else "does not let"
            reason = f"fFtuk is {least.fFtuk_MPa:.2f} MPa, and has to be {least.needed_MPa:.2f}"
            reason += "" if least.ductile else ", but fR3 is under half of fR1"
            reason += ". The prisms also have to show fR1k > 0.4 fLk" * least.replaced
            sentence = f"The Model Code {verdict} these fibres replace them: {reason}"
            facts.append(("Minimum stirrups", sentence))
        return facts

    def _view(self) -> View:
        grids = self.equations._view().grids if self.equations else ()
        return View(self.headline, self.facts, grids, self.notices)

    def to_pandas(self) -> "DataFrame":
        """Return the `runs` as a pandas frame."""
        return self.runs.to_pandas()

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the capacity against the value. `path` is a .png, .svg or .pdf file to write."""
        from fesfrc.figures.saving import saved
        from fesfrc.figures.study import search_figure

        answers = {name: each.value for name, each in self.equations.items() if each.value}
        figure = search_figure(
            self.keys,
            [row for row in self.runs if row["value"] is not None and row["peak_load_kN"]],
            title=self.headline + f"; class {self.fibre_class}" * bool(self.fibre_class),
            bracket=self.bracket,
            load_kN=None if isinstance(self.until, str) else self.until,
            equations=main_capacities(answers),
        )
        return saved(figure, path)
