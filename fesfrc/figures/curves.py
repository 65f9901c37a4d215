"""The load curve, and the load against the width of the main crack."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.arrays import Series
from fesfrc.figures import style
from fesfrc.results.events import EVENTS
from fesfrc.results.findings import Findings
from fesfrc.results.sectional import sectional_loads_kN

_MARKERS = {"first_crack": "o", "first_yield": "s", "peak": "^"}


def _draw_path(axes: Axes, found: Findings, column: str) -> None:
    readings, loads = found.curve[column], found.main_load_kN
    unfinished = {
        "not_converged": " (stopped without equilibrium)",
        "interrupted": " (interrupted)",
    }
    axes.plot(
        readings, loads, color="black", lw=1.5, label="analysis" + unfinished.get(found.status, "")
    )
    for name, label in EVENTS.items():
        if (step := found.events.get(name)) is not None:
            label = f"{label}, {loads[step]:.4g} kN"
            axes.plot(
                readings[step], loads[step], _MARKERS[name], color="black", mfc="white", label=label
            )


def _finish(axes: Axes, found: Findings, column: str) -> None:
    if found.curve[column].min() > -1e-9:
        axes.set_xlim(left=0)
    if found.main_load_kN.min() >= 0:
        axes.set_ylim(bottom=0)
    style.legend(axes)


def curve_figure(found: Findings, tests: dict[str, Series]) -> Figure:
    """Each of `tests` is readings in mm and loads in kN, under its label."""
    column = f"{found.gauge}_mm" if found.gauge else "step"
    x_label = f"{found.gauge} (mm)" if found.gauge else "step"
    figure, axes = style.single_plot(x_label, "load (kN)", found.model.title)
    _draw_path(axes, found, column)
    for index, (label, test) in enumerate(tests.items()):
        dashes = ("--", ":", "-.")[index % 3] if len(test[0]) > 1 else "*"
        axes.plot(*test, dashes, color="0.45", lw=1.2, label=style.as_text(label))
    for (name, load), colour in zip(sectional_loads_kN(found).items(), style.COLOURS, strict=False):
        axes.axhline(load, color=colour, lw=0.9, ls=(0, (5, 3)), label=f"{name}, {load:.4g} kN")
    _finish(axes, found, column)
    return figure


def crack_width_figure(found: Findings) -> Figure:
    figure, axes = style.single_plot("width of the main crack (mm)", "load (kN)", found.model.title)
    _draw_path(axes, found, "main_crack_width_mm")
    _finish(axes, found, "main_crack_width_mm")
    return figure
