"""What a validation returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from fesfrc.errors import InputError
from fesfrc.model.spelling import suggestion
from fesfrc.sectional.beam import FLEXURE, main_capacities
from fesfrc.studies.validation.maps import checked_axes, map_of
from fesfrc.studies.validation.prediction import ANALYSIS, Prediction
from fesfrc.studies.validation.ranking import Ranking
from fesfrc.studies.validation.specimens import Specimen
from fesfrc.studies.validation.statistics import Statistics, Trend

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 12  # models


@dataclass(frozen=True)
class Validation:
    """The predictions of a table of beams, and what follows from them.

    Attributes:
        predictions: The rows of predictions.csv, with their `specimen`, `model`, `V_kN`, `ratio`
            and `note`.
        statistics: The rows of statistics.csv, with its columns as attributes.
        problems: Each row that could not be used, and each beam that one of your equations gave no
            capacity.
        doubts: Each value that looks odd.
        trends: The rows of trends.csv.
        rankings: For each group of beams, on which of them its models were ranked.
        notices: How the beams were picked or changed, and the error of virtual tests.
        beams: The beams that were picked, with the virtual tests that found no capacity.
        featured: Your own equations, and the models that you named.
    """

    predictions: list[Prediction]
    statistics: list[Statistics]
    problems: list[str]
    doubts: list[str]
    trends: list[Trend] = field(default_factory=list)
    rankings: list[Ranking] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    beams: list[Specimen] = field(default_factory=list, repr=False)
    featured: list[str] = field(default_factory=list)

    def plot_map(
        self, x: str, y: str, path: str | Path | None = None, *, models: Sequence[str] = ()
    ) -> "Figure":
        """Draw where models are unsafe, over two inputs.

        Args:
            x: A column of the table, such as "d_mm"; or "a/d"; or a key that the study varied.
            y: Another one.
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            models: The models to draw. By default they are those of the other plots.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.saving import saved

        known = dict.fromkeys(each.model for each in self.predictions)
        models = [models] if isinstance(models, str) else models
        if unknown := [name for name in models if name not in known]:
            raise InputError(f"models: {unknown[0]!r} was not run; {suggestion(unknown[0], known)}")
        models = models or drawn_models(self.predictions, self.featured) or [*known][:1]
        return saved(
            map_of(self.predictions, self.beams, models, checked_axes((x, y), self.beams)), path
        )


def drawn_models(predictions: list[Prediction], featured: list[str]) -> list[str]:
    """The analysis and the featured models, and well-known ones to make four."""
    available = {each.model: 0.0 for each in predictions if each.V_kN}
    first = [name for name in (ANALYSIS, *featured) if name in available][:_MOST_DRAWN]
    others = [name for name in main_capacities(available) if name not in (*first, FLEXURE)]
    return first + others[: max(4 - len(first), 0)]
