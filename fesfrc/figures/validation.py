"""Draws test against prediction, and the trends of their ratio."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from fesfrc.figures import style
from fesfrc.figures.words import model_name

_TRENDS: dict[str, Callable[[dict[str, Any]], float | None]] = {
    "effective depth (mm)": lambda cells: cells["d_mm"],
    "a/d": lambda cells: cells["a_mm"] / cells["d_mm"],
    "steel ratio (%)": lambda cells: cells.get("rho_pct"),
    "fc (MPa)": lambda cells: cells["fc_MPa"],
    "stirrup ratio (%)": lambda cells: cells.get("rho_v_pct"),
    "fibre volume (%)": lambda cells: cells.get("Vf_pct"),
    "fR3 (MPa)": lambda cells: cells.get("fR3_MPa"),
}


class Comparison(NamedTuple):
    """Holds one prediction of one tested beam."""

    cells: dict[str, Any]  # the beam's row of the table of tests
    predicted_kN: float

    @property
    def ratio(self) -> float:
        return self.cells["V_test_kN"] / self.predicted_kN


Comparisons = dict[str, list[Comparison]]


def _plain_ticks(axis: Axis) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _colour(index: int, in_black: bool) -> str:
    return "black" if in_black else style.COLOURS[index % len(style.COLOURS)]


def predictions_figure(by_model: Comparisons, analysis: str, virtual: bool = False) -> Figure:
    """Draw a panel for each model. The one named `analysis` is drawn in black."""
    figure, panels = style.panels(len(by_model), 2 if len(by_model) == 4 else 3)
    for index, (axes, (model, predictions)) in enumerate(
        zip(panels, by_model.items(), strict=True)
    ):
        predicted = np.array([each.predicted_kN for each in predictions], float)
        tested = np.array([each.cells["V_test_kN"] for each in predictions])
        limits = 0.8 * min(predicted.min(), tested.min()), 1.25 * max(predicted.max(), tested.max())
        axes.loglog(limits, limits, color="0.5", lw=0.8)
        axes.plot(
            predicted, tested, "o", ms=3.5, mfc="none", color=_colour(index, model == analysis)
        )
        axes.set(xlim=limits, ylim=limits)
        _plain_ticks(axes.xaxis)
        _plain_ticks(axes.yaxis)
        ratios = tested / predicted
        title = f"{model_name(model)}\n{len(ratios)} beams\nmean {ratios.mean():.2f}"
        title += f", CoV {ratios.std(ddof=1) / ratios.mean():.0%}" if len(ratios) > 1 else ""
        style.tidy(
            axes, "predicted shear (kN)", f"{'analysed' if virtual else 'tested'} shear (kN)", title
        )
    return figure


def trends_figure(by_model: Comparisons, analysis: str, virtual: bool = False) -> Figure:
    """Draw a panel for each property that varies, with the model `analysis` in black."""
    cells = [each.cells for predictions in by_model.values() for each in predictions]
    values = {label: {f"{v:.3g}" for v in map(read, cells) if v} for label, read in _TRENDS.items()}
    shown = [label for label in _TRENDS if len(values[label]) > 1] or [*_TRENDS][:1]
    trends = {label: _TRENDS[label] for label in shown}
    figure, panels = style.panels(len(trends), 2 if len(trends) == 4 else 3)
    for axes, (label, read) in zip(panels, trends.items(), strict=True):
        axes.axhline(1, color="0.5", lw=0.8)
        for index, (model, predictions) in enumerate(by_model.items()):
            known = [each for each in predictions if read(each.cells)]
            x = np.array([read(each.cells) for each in known], float)
            y = np.array([each.ratio for each in known], float)
            colour = _colour(index, model == analysis)
            entry, order = style.as_text(model_name(model)), 20 - index
            axes.plot(x, y, "o", ms=3, mfc="none", mew=0.6, color=colour, label=entry, zorder=order)
            if len(x) > 4 and x.max() > 1.1 * x.min():
                ends = np.linspace(x.min(), x.max(), 30)
                axes.plot(ends, np.polyval(np.polyfit(np.log(x), y, 1), np.log(ends)), color=colour)
        style.tidy(axes, label, f"{'analysis' if virtual else 'test'} / prediction").set_ylim(
            bottom=0
        )
    style.legend(figure)
    return figure
