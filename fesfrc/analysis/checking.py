"""Checks a model without solving it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fesfrc.model.defaults.origins import GIVEN, listed_values
from fesfrc.model.model import Model
from fesfrc.results.whole import whole_geometry
from fesfrc.solver.stages import Analysis
from fesfrc.solver.step import Geometry

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Checked:
    """`model` has every default filled in; `defaults` lists them as (key, value, origin)."""

    model: Model
    defaults: list[tuple[str, str, str]]
    notices: list[str]
    geometry: Geometry
    dofs: int

    @property
    def size(self) -> str:
        half = "" if self.geometry.mirror_x is None else " in the half that is analysed"
        return f"{len(self.geometry.mesh.elements)} elements and {self.dofs} unknowns{half}"

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Mesh, bars, supports and loads."""
        from fesfrc.figures.saving import saved
        from fesfrc.figures.specimen import model_figure

        whole = whole_geometry(self.geometry)
        return saved(model_figure(whole, self.model.title, self.size), path)


def check(model: Model) -> Checked:
    """Raises an InputError for whatever would keep the model from running."""
    analysis = Analysis(model)
    completed = analysis.completed
    rows = [row for row in listed_values(completed.model, completed.origins) if row[2] != GIVEN]
    return Checked(completed.model, rows, analysis.notices, analysis.geometry, analysis.dofs)
