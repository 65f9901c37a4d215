"""Defines what a study returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable, Notes, RowTable, grid_of
from fesfrc.files.display.view import View, Viewable, counted
from fesfrc.model.model import Model
from fesfrc.model.spelling import suggestion
from fesfrc.solver.step import FINISHED

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class StudyResult(Viewable):
    """`rows` are those of results.csv: the varied `keys`, then what came of each case.

    `models` has the model of each beam by the `model_id` of its row, and `problems` names each case
    that one of the user's equations gave no capacity. `notices` name the keys without effect.
    """

    keys: list[str]
    rows: RowTable[dict[str, Any]]
    models: KeyTable[str, Model] = field(default_factory=KeyTable)
    problems: Notes = field(default_factory=Notes)
    notices: Notes = field(default_factory=Notes)
    _title: str = ""
    _sampled: tuple[str, ...] = ()  # the keys that are drawn at random
    _equations: tuple[str, ...] = ()  # the user's own

    @property
    def unfinished(self) -> RowTable[dict[str, Any]]:
        return RowTable(row for row in self.rows if row["status"] not in FINISHED)

    def _view(self) -> View:
        shown = [*self.keys, "status", "peak_load_kN", "gauge_at_peak_mm", "failure_mode"]
        grid = grid_of([{name: row.get(name) for name in shown} for row in self.rows])
        unfinished = [
            f"{described_case(self.keys, row)}: {row['status']}: {row.get('message')}"
            for row in self.unfinished
        ]
        finished = len(self.rows) - len(unfinished)
        title = f"Study: {finished} of {counted(len(self.rows), 'case')} finished"
        return View(title, grids=[grid], notes=[*self.notices, *unfinished, *self.problems])

    def to_pandas(self) -> "DataFrame":
        """Return the `rows` as a pandas frame, with all the columns of results.csv."""
        return self.rows.to_pandas()

    def plot(
        self,
        path: str | Path | None = None,
        *,
        x: str | None = None,
        columns: Literal[1, 2] = 2,
        title: bool = True,
    ) -> "Figure":
        """Draw the capacities against a varied key, with a marker for each failure mode.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            x: The key along the x-axis. By default it is the one with the most values.
            columns: 1 for a width of 85 mm, or 2 for 175 mm.
            title: Whether it has a heading. In a paper the caption takes its place.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.saving import saved
        from fesfrc.figures.study import study_figure

        if x is not None and x not in self.keys:
            raise InputError(f"x: {x!r} was not varied; {suggestion(x, self.keys)}")
        heading = self._title if title else None
        figure = study_figure(
            self.keys, self.rows, heading, self._equations, self._sampled, x, columns
        )
        return saved(figure, path)


def described_case(keys: list[str], row: dict[str, Any]) -> str:
    values = ((key, row[key]) for key in keys if row.get(key) is not None)
    return ", ".join(f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}" for k, v in values)
