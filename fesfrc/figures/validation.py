"""Draws test against prediction, and the trends of their ratio."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, NullFormatter

from fesfrc.figures import palette, style
from fesfrc.figures.words import model_name

_CROWDED = 150  # points of a panel
_HALO = withStroke(linewidth=2.6, foreground="white")  # sets a line off from a crowd of points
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


def _plain_ticks(axis: Axis, low: float, high: float) -> None:
    """The wider the range, the fewer ticks a decade has room for."""
    within_decade = (1, 2, 5) if high < 30 * low else (1, 3) if high < 300 * low else (1,)
    axis.set_major_locator(LogLocator(subs=within_decade))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _look(
    by_model: Comparisons, model: str, analysis: str
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give that of a model's points and that of its line. The analysis is black and solid."""
    index = [name for name in by_model if name != analysis or name == model].index(model)
    line = {"color": "black", "ls": "-"} if model == analysis else style.line_look(index)
    marker = palette.MARKERS[list(by_model).index(model) % len(palette.MARKERS)]
    return {"color": line["color"], "marker": marker, "mfc": "none", "mew": 0.6}, line


def predictions_figure(
    by_model: Comparisons, analysis: str, virtual: bool = False, columns: style.Columns = 2
) -> Figure:
    """Draw a panel for each model. The one named `analysis` is drawn in black."""
    figure, panels = style.panels(len(by_model), columns)
    for axes, (model, predictions) in zip(panels, by_model.items(), strict=True):
        predicted = np.array([each.predicted_kN for each in predictions], float)
        tested = np.array([each.cells["V_test_kN"] for each in predictions])
        limits = 0.8 * min(predicted.min(), tested.min()), 1.25 * max(predicted.max(), tested.max())
        axes.loglog(limits, limits, color="0.5", lw=0.8)
        axes.plot(predicted, tested, ls="", ms=3.5, **_look(by_model, model, analysis)[0])
        axes.set(xlim=limits, ylim=limits, box_aspect=1)
        _plain_ticks(axes.xaxis, *limits)
        _plain_ticks(axes.yaxis, *limits)
        ratios = tested / predicted
        facts = f"{len(ratios)} beams\nmean {ratios.mean():.2f}"
        facts += f"\nCoV {ratios.std(ddof=1) / ratios.mean():.0%}" if len(ratios) > 1 else ""
        axes.text(0.98, 0.03, facts, ha="right", size=style.LEGEND_SIZE, transform=axes.transAxes)
        y_label = f"{'analysed' if virtual else 'tested'} shear (kN)"
        style.tidy(axes, "predicted shear (kN)", y_label, model_name(model))
    return figure


def trends_figure(
    by_model: Comparisons, analysis: str, virtual: bool = False, columns: style.Columns = 2
) -> Figure:
    """Draw a panel for each property that varies, with the power law that fits each model."""
    cells = [each.cells for predictions in by_model.values() for each in predictions]
    values = {label: {f"{v:.3g}" for v in map(read, cells) if v} for label, read in _TRENDS.items()}
    shown = [label for label in _TRENDS if len(values[label]) > 1] or [*_TRENDS][:1]
    trends = {label: _TRENDS[label] for label in shown}
    figure, panels = style.panels(len(trends), columns, shared=True)
    keys, crowded = [], len(cells) > _CROWDED
    for axes, (label, read) in zip(panels, trends.items(), strict=True):
        axes.axhline(1, color="0.5", lw=0.8)
        for index, (model, predictions) in enumerate(by_model.items()):
            known = [each for each in predictions if read(each.cells)]
            x = np.array([read(each.cells) for each in known], float)
            y = np.array([each.ratio for each in known], float)
            points, line = _look(by_model, model, analysis)
            axes.plot(x, y, ls="", ms=3, alpha=0.55 if crowded else 1, zorder=20 - index, **points)
            if len(x) > 4 and x.max() > 1.1 * x.min():
                ends = np.linspace(x.min(), x.max(), 30)
                fit = np.exp(np.polyval(np.polyfit(np.log(x), np.log(y), 1), np.log(ends)))
                axes.plot(ends, fit, lw=1.3, zorder=21, path_effects=[_HALO] * crowded, **line)
            keys.append(
                Line2D(
                    [], [], ms=4, lw=1.1, label=style.as_text(model_name(model)), **points | line
                )
            )
        style.tidy(axes, label, "")
    style.label_shared(panels, f"{'analysis' if virtual else 'test'} / prediction")
    style.legend(figure, keys)
    return figure
