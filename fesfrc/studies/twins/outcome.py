"""Defines what an analysis of twins returns."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fesfrc.files.display.tables import ColumnTable, KeyTable, Notes, RowTable
from fesfrc.files.display.view import View, Viewable
from fesfrc.model.model import Model
from fesfrc.solver.step import Geometry
from fesfrc.studies.workers.case import CaseOutcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class TwinsResult(Viewable):
    """This is what `twins` returns."""

    summary: KeyTable[str, Any]  # the content of twins.json
    rows: RowTable[dict[str, Any]]  # those of twins.csv
    band: ColumnTable  # the columns of twins-band.csv
    models: KeyTable[int, Model]  # by the number of each twin, for `run`
    notices: Notes
    _geometry: Geometry  # of the whole specimen
    _finished: tuple[CaseOutcome, ...]

    def _view(self) -> View:
        found = self.summary
        title = f"Twins: {found['finished']} of {found['twins']} finished"
        facts = []
        if found["finished"]:
            span = "median {peak_load_kN:.4g} kN, from {least_kN:.4g} to {greatest_kN:.4g}"
            modes = (f"{mode} {share:.0%}" for mode, share in found["failure_modes"].items())
            facts = [("Peak load", span.format(**found)), ("Failure modes", ", ".join(modes))]
        variation = found["peak_variation"]
        if variation is not None:
            error = variation / math.sqrt(2 * (found["finished"] - 1))  # its standard error
            spread = (
                f"a coefficient of variation of {variation:.1%}, give or take {error:.1%}. That is "
                "chance alone, without the error of the analysis"
            )
            facts.insert(1, ("Spread", spread))
        scatter = "ft {ft:.0%}, Gf {Gf:.0%}, fibres {fibres:.0%}, over {length:g} mm; seed {seed}"
        facts.append(("Scatter", scatter.format(**found["scatter"])))
        return View(title, facts, notes=self.notices)

    def to_pandas(self) -> "DataFrame":
        """Return the `rows` as a pandas frame."""
        return self.rows.to_pandas()

    def plot(
        self, path: str | Path | None = None, *, columns: Literal[1, 2] = 2, title: bool = True
    ) -> "Figure":
        """Draw the twins' curves with their band, and their critical cracks on one specimen.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            columns: 1 for a width of 85 mm, or 2 for 175 mm.
            title: Whether it has a heading. In a paper the caption takes its place.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.saving import saved
        from fesfrc.figures.specimen import Page
        from fesfrc.figures.twins import twins_figure

        page, is_beam = Page(columns, title), self.models[1].beam is not None
        figure = twins_figure(
            self.summary, list(self._finished), self.band, self._geometry, is_beam, page
        )
        return saved(figure, path)
