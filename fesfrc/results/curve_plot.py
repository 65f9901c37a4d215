"""The load curve, and the load against the width of the main crack."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.files.curves import read_curve
from fesfrc.results import figures
from fesfrc.results.result import Result, TestCurve
from fesfrc.sectional.beam import main_capacities
from fesfrc.sectional.description import load_at_shear

EVENTS = {"first_crack": "first crack", "first_yield": "first yield", "peak": "peak"}
_MARKERS = {"first_crack": "o", "first_yield": "s", "peak": "^"}


def sectional_loads_kN(result: Result) -> dict[str, float]:
    """The loads at which the main sectional models have the beam fail."""
    capacities = main_capacities(result.summary.get("sectional", {}))
    return {name: load_at_shear(result.model, 1000 * kN) / 1000 for name, kN in capacities.items()}


def _draw_path(axes: Axes, result: Result, column: str) -> None:
    readings, loads = result.curve[column], result.curve["load_kN"]
    unfinished = {
        "not_converged": " (stopped without equilibrium)",
        "interrupted": " (interrupted)",
    }
    axes.plot(
        readings, loads, color="black", lw=1.5, label="analysis" + unfinished.get(result.status, "")
    )
    for name, label in EVENTS.items():
        if (step := result.events.get(name)) is not None:
            label = f"{label}, {loads[step]:.4g} kN"
            axes.plot(
                readings[step], loads[step], _MARKERS[name], color="black", mfc="white", label=label
            )


def _finish(axes: Axes, result: Result, column: str) -> None:
    if result.curve[column].min() > -1e-9:
        axes.set_xlim(left=0)
    if result.curve["load_kN"].min() >= 0:
        axes.set_ylim(bottom=0)
    axes.legend(fontsize=8.5, edgecolor="none", framealpha=0.9)


def curve_figure(result: Result, tests: dict[str, TestCurve]) -> Figure:
    column = f"{result.gauge}_mm" if result.gauge else "step"
    x_label = f"{result.gauge} (mm)" if result.gauge else "step"
    figure, axes = figures.single_plot(x_label, "load (kN)", result.model.title)
    _draw_path(axes, result, column)
    for index, (label, test) in enumerate(tests.items()):
        if isinstance(test, str | Path):
            measured = read_curve(Path(test), result.gauge or "deflection")
            test = measured.readings, [load / 1000 for load in measured.loads]
        style = ("--", ":", "-.")[index % 3] if len(test[0]) > 1 else "*"
        axes.plot(*test, style, color="0.45", lw=1.2, label=figures.as_text(label))
    for (name, load), colour in zip(
        sectional_loads_kN(result).items(), figures.COLOURS, strict=False
    ):
        axes.axhline(load, color=colour, lw=0.9, ls=(0, (5, 3)), label=f"{name}, {load:.4g} kN")
    _finish(axes, result, column)
    return figure


def crack_width_figure(result: Result) -> Figure:
    figure, axes = figures.single_plot(
        "width of the main crack (mm)", "load (kN)", result.model.title
    )
    _draw_path(axes, result, "main_crack_width_mm")
    _finish(axes, result, "main_crack_width_mm")
    return figure
