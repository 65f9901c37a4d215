"""Checks a model without solving it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fesfrc.files.display.tables import RowTable
from fesfrc.files.display.view import View, Viewable, counted
from fesfrc.model.completed import CompleteBeam
from fesfrc.model.defaults.complete import complete
from fesfrc.model.defaults.origins import GIVEN, listed_values
from fesfrc.model.model import Model
from fesfrc.results.whole import whole_geometry
from fesfrc.solver.stages import Analysis
from fesfrc.solver.step import Geometry

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Defaults(RowTable[tuple[str, str, str]]):
    _HEADER = ("key", "value", "origin")


@dataclass(frozen=True, repr=False)
class Checked(Viewable):
    """This is what `check` returns."""

    model: Model  # with every default filled in
    defaults: Defaults  # the key, value and origin of each of those
    notices: list[str]  # notes on the input, and what was repaired
    geometry: Geometry  # of the part that would be analysed
    dofs: int  # the number of degrees of freedom

    @property
    def size(self) -> str:
        half = "" if self.geometry.mirror_x is None else " in the half that is analysed"
        return f"{len(self.geometry.mesh.elements)} elements and {self.dofs} dofs{half}"

    def _view(self) -> View:
        title = f"The model is valid: {self.size}, and {counted(len(self.defaults), 'default')}"
        return self.defaults._view()._replace(title=title, notes=self.notices)

    def to_pandas(self) -> "DataFrame":
        """Give the `defaults` as a pandas frame."""
        return self.defaults.to_pandas()

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the mesh, bars, supports and loads, and the cross-sections of a beam.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.cross_sections import add_cross_sections
        from fesfrc.figures.saving import saved
        from fesfrc.figures.specimen import model_figure

        figure = model_figure(whole_geometry(self.geometry), self.model.title, self.size)
        member = complete(self.model).member
        if isinstance(member, CompleteBeam):
            add_cross_sections(figure, member)
        return saved(figure, path)


def check(model: Model) -> Checked:
    """Validate and mesh a model without solving it.

    Args:
        model: The model to check.

    Returns:
        An object with the completed `model`, the `defaults` that it took, any `notices`, the number
        of `dofs`, and `plot` to draw it.

    Raises:
        InputError: Something would keep the model from running.
    """
    analysis = Analysis(model)
    completed = analysis.completed
    values = listed_values(completed.model, completed.origins)
    rows = Defaults(row for row in values if row[2] != GIVEN)
    return Checked(completed.model, rows, analysis.notes, analysis.geometry, analysis.dofs)
