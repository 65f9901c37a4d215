"""Defines what a validation returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from fesfrc.errors import InputError
from fesfrc.files.display.tables import Notes, RowTable
from fesfrc.files.display.view import TextTable, View, Viewable, counted
from fesfrc.model.spelling import spelt_as, suggestion
from fesfrc.sectional.beam import FLEXURE, main_capacities
from fesfrc.studies.validation import publishing
from fesfrc.studies.validation.maps import checked_axes, map_of
from fesfrc.studies.validation.prediction import ANALYSIS, Prediction
from fesfrc.studies.validation.ranking import Ranking
from fesfrc.studies.validation.specimens import BeamTest
from fesfrc.studies.validation.statistics import Statistics, Trend

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

PLOTS = ("predictions", "trends")
_MOST_DRAWN, _LEADERS = 12, 3  # models
_MAIN_COLUMNS = itemgetter(*range(6), -1)  # of the printed statistics: up to the CoV, and gamma_M


@dataclass(frozen=True, repr=False)
class Validation(Viewable):
    """This holds the predictions of a table of beams, and what follows from them.

    Attributes:
        predictions: The rows of predictions.csv, with their `specimen`, `model`, `V_kN`, `ratio`
            and `note`. Those of the analysis also have `deflection_mm` and `deflection_ratio`.
        statistics: The rows of statistics.csv, with its columns as attributes.
        problems: Each row that could not be used, and each beam that one of your equations gave no
            capacity.
        doubts: Each value that looks odd.
        trends: The rows of trends.csv.
        rankings: For each group of beams, on which of them its models were ranked.
        notices: How the beams were picked or changed, the error of virtual tests, and the
            statistics of the deflections.
        beams: The beams that were picked, with the virtual tests that found no capacity.
        featured: Your own equations, and the models that you named.
    """

    predictions: RowTable[Prediction]
    statistics: RowTable[Statistics]
    problems: Notes
    doubts: Notes
    trends: RowTable[Trend] = field(default_factory=RowTable)
    rankings: RowTable[Ranking] = field(default_factory=RowTable)
    notices: Notes = field(default_factory=Notes)
    beams: RowTable[BeamTest] = field(default_factory=RowTable)
    featured: list[str] = field(default_factory=list)

    def _leaders(self, group: str) -> TextTable:
        """Tabulate the analysis, the best models and the featured ones."""
        rows = [row for row in self.statistics if row.group == group]
        shown = [row for n, row in enumerate(rows) if n < _LEADERS or row.model in self.featured]
        some = f", {len(shown)} of {len(rows)} models" if len(shown) < len(rows) else ""
        cells = [_MAIN_COLUMNS(publishing.cells(row)) for row in shown]
        return TextTable(_MAIN_COLUMNS(publishing.HEADER), cells, len(cells), group + some)

    def _view(self) -> View:
        groups = list(dict.fromkeys(row.group for row in self.statistics))
        # Failures in flexure say little about a shear equation.
        shown = [group for group in groups if not group.endswith("flexure")] or groups
        title = (
            f"Test over prediction for {counted(len(self.beams), 'beam')}; "
            ".statistics has every group and model"
        )
        lists = {name: getattr(self, name) for name in ("problems", "doubts", "notices")}
        notes = [
            f".{name} has {len(each)}, of which the first is: {each[0]}" if each[1:] else each[0]
            for name, each in lists.items()
            if each
        ]
        return View(title, grids=[self._leaders(group) for group in shown], notes=notes)

    def to_pandas(self) -> "DataFrame":
        """Return the `predictions` as a pandas frame: predictions.csv, and the `group`."""
        return self.predictions.to_pandas()

    def _models(self, models: Sequence[str], among: list[Prediction]) -> list[str]:
        known = dict.fromkeys(each.model for each in among)
        models = [models] if isinstance(models, str) else list(models)
        unknown = [name for name in models if name not in known]
        if unknown:
            raise InputError(f"models: {unknown[0]!r} was not run; {suggestion(unknown[0], known)}")
        return models or drawn_models(among, self.featured) or [*known][:1]

    def plot(
        self,
        name: str,
        path: str | Path | None = None,
        *,
        beams: str | None = None,
        models: Sequence[str] = (),
        columns: Literal[1, 2] = 2,
    ) -> "Figure":
        """Draw the beams of one table and kind of concrete that failed in shear.

        Args:
            name: "predictions" for test against prediction, or "trends" for their ratio against
                each input.
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            beams: Which ones, if there are several: the start of the names of their plots in
                `out`, such as "fibre" or "mytests-plain".
            models: The models to draw. By default they are the analysis, yours and the best-known.
            columns: 1 for a width of 85 mm, or 2 for 175 mm.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.saving import saved
        from fesfrc.figures.validation import (
            Comparison,
            Comparisons,
            predictions_figure,
            trends_figure,
        )

        name, known = spelt_as(name, PLOTS), families(self.predictions)
        if name not in PLOTS:
            raise InputError(f"there is no figure {name!r}; {suggestion(name, PLOTS)}")
        if not known:
            raise InputError(
                "no beam failed in shear and has a prediction; there is nothing to draw"
            )
        family = known.get(next(iter(known)) if beams is None and len(known) == 1 else str(beams))
        if family is None:
            raise InputError(f"beams: give one of {', '.join(map(repr, known))}")
        by_model: Comparisons = {model: [] for model in self._models(models, family)}
        for each in family:
            if each.V_kN and each.model in by_model:
                by_model[each.model].append(Comparison(each.specimen.cells, each.V_kN))
        draw = trends_figure if name == "trends" else predictions_figure
        return saved(draw(by_model, ANALYSIS, family[0].specimen.is_virtual, columns), path)

    def plot_map(
        self,
        x: str,
        y: str,
        path: str | Path | None = None,
        *,
        models: Sequence[str] = (),
        columns: Literal[1, 2] = 2,
    ) -> "Figure":
        """Draw where models are unsafe, over two inputs.

        Args:
            x: A column of the table, such as "d_mm"; or "a/d"; or a key that the study varied.
            y: Another one.
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            models: The models to draw. By default they are those of the other plots.
            columns: 1 for a width of 85 mm, or 2 for 175 mm.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.saving import saved

        models, axes = self._models(models, self.predictions), checked_axes((x, y), self.beams)
        return saved(map_of(self.predictions, self.beams, models, axes, columns), path)


def families(predictions: list[Prediction]) -> dict[str, list[Prediction]]:
    """Sort those of shear failures by table and kind of concrete, which share their plots."""
    found: dict[str, list[Prediction]] = {}
    for each in predictions:
        if each.V_kN and not each.specimen.in_flexure:
            concrete = "fibre" if each.specimen.has_fibres else "plain"
            name = f"{each.specimen.table}-{concrete}".removeprefix(f"beams-{concrete}-")
            found.setdefault(name, []).append(each)
    return found


def drawn_models(predictions: list[Prediction], featured: list[str]) -> list[str]:
    """Return the analysis and the featured models, and well-known ones to make four."""
    available = {each.model: 0.0 for each in predictions if each.V_kN}
    first = [name for name in (ANALYSIS, *featured) if name in available][:_MOST_DRAWN]
    others = [name for name in main_capacities(available) if name not in (*first, FLEXURE)]
    return first + others[: max(4 - len(first), 0)]
