"""Test against prediction, and the trends of their ratio. Flexural failures are left out."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from fesfrc.results import figures
from fesfrc.sectional.beam import FLEXURE, main_capacities
from fesfrc.studies.validation.statistics import ANALYSIS, Prediction

_TRENDS: dict[str, Callable[[dict[str, Any]], float | None]] = {
    "effective depth (mm)": lambda cells: cells["d_mm"],
    "a/d": lambda cells: cells["a_mm"] / cells["d_mm"],
    "steel ratio (%)": lambda cells: cells["rho_pct"],
    "fc (MPa)": lambda cells: cells["fc_MPa"],
    "fibre volume (%)": lambda cells: cells.get("Vf_pct"),
    "fR3 (MPa)": lambda cells: cells.get("fR3_MPa"),
}
ByModel = dict[str, list[Prediction]]


def _plain_ticks(axis: Axis) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _colour(index: int, model: str) -> str:
    return "black" if model == ANALYSIS else figures.COLOURS[index]


def _against_tests(by_model: ByModel) -> Figure:
    figure, panels = figures.panels(len(by_model), 2 if len(by_model) == 4 else 3)
    for index, (axes, (model, predictions)) in enumerate(
        zip(panels, by_model.items(), strict=True)
    ):
        predicted = np.array([each.V_kN for each in predictions], float)
        tested = np.array([each.specimen.cells["V_test_kN"] for each in predictions])
        limits = 0.8 * min(predicted.min(), tested.min()), 1.25 * max(predicted.max(), tested.max())
        axes.loglog(limits, limits, color="0.5", lw=0.8)
        axes.plot(predicted, tested, "o", ms=3.5, mfc="none", color=_colour(index, model))
        axes.set(xlim=limits, ylim=limits)
        _plain_ticks(axes.xaxis)
        _plain_ticks(axes.yaxis)
        ratios = tested / predicted
        title = f"{model}\n{len(ratios)} beams, mean {ratios.mean():.2f}"
        title += f", CoV {ratios.std(ddof=1) / ratios.mean():.0%}" if len(ratios) > 1 else ""
        figures.tidy(axes, "predicted shear (kN)", "tested shear (kN)", title)
    return figure


def _trends(by_model: ByModel) -> Figure:
    cells = [each.specimen.cells for predictions in by_model.values() for each in predictions]
    trends = {label: read for label, read in _TRENDS.items() if any(map(read, cells))}
    figure, panels = figures.panels(len(trends), 2 if len(trends) == 4 else 3)
    for axes, (label, read) in zip(panels, trends.items(), strict=True):
        axes.axhline(1, color="0.5", lw=0.8)
        for index, (model, predictions) in enumerate(by_model.items()):
            known = [each for each in predictions if read(each.specimen.cells)]
            x = np.array([read(each.specimen.cells) for each in known], float)
            y, colour = np.array([each.ratio for each in known], float), _colour(index, model)
            axes.plot(
                x, y, "o", ms=3, mfc="none", mew=0.6, color=colour, label=model, zorder=9 - index
            )
            if len(x) > 4 and x.max() > 1.1 * x.min():
                ends = np.linspace(x.min(), x.max(), 30)
                axes.plot(ends, np.polyval(np.polyfit(np.log(x), y, 1), np.log(ends)), color=colour)
        figures.tidy(axes, label, "test / prediction").set_ylim(bottom=0)
    panels[0].legend(fontsize=8, edgecolor="none", loc="lower right")
    return figure


def write_plots(predictions: list[Prediction], folder: Path) -> None:
    families: dict[str, list[Prediction]] = {}
    for each in predictions:
        if each.ratio is not None and not each.specimen.in_flexure:
            concrete = "fibre" if each.specimen.has_fibres else "plain"
            families.setdefault(
                f"{each.specimen.table}-{concrete}".removeprefix(f"beams-{concrete}-"), []
            ).append(each)
    for name, family in families.items():
        available = {each.model: 0.0 for each in family if each.model != FLEXURE}
        models = [ANALYSIS] * (ANALYSIS in available) + list(main_capacities(available))
        if by_model := {
            model: [each for each in family if each.model == model] for model in models
        }:
            figures.saved(_against_tests(by_model), folder / f"{name}-predictions.png")
            figures.saved(_trends(by_model), folder / f"{name}-trends.png")
