"""Draws the load against a gauge, and against the width of the cracks."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fesfrc.arrays import Floats, Series
from fesfrc.figures import style
from fesfrc.figures.specimen import Page
from fesfrc.figures.words import gauge_name, model_name
from fesfrc.files.display.view import clipped
from fesfrc.results.comparison import compared, computed_curve, ratio_rows
from fesfrc.results.crack_summary import critical_number
from fesfrc.results.events import EVENTS
from fesfrc.results.findings import Findings
from fesfrc.results.sectional import is_off_scale, sectional_loads_kN
from fesfrc.results.states import Snapshot

_MARKERS = {"first_crack": "o", "first_yield": "s", "first_crushing": "D", "peak": "^"}
_MOST_ROWS = 6  # of ratios; beyond that only their means are drawn
_NOISE = 0.01  # share of its range by which a measured curve may start below zero unseen
_UNFINISHED = {"not_converged": " (stopped without equilibrium)", "interrupted": " (interrupted)"}


def travel_label(found: Findings) -> str:
    return f"{gauge_name(found.gauge)} (mm)" if found.gauge else "step"


def _load_plot(found: Findings, x_label: str, page: Page) -> tuple[Figure, Axes]:
    y_label = "total load (kN)" if found.model.beam else "load (kN)"
    return style.single_plot(x_label, y_label, found.model.title * page.titled, page.columns)


def _finish(figure: Figure, axes: Axes, tests: dict[str, Series]) -> Figure:
    curves = [axes.lines[0]]
    for index, (label, test) in enumerate(tests.items()):
        dashes = ("-", "--", ":", "-.")[index % 4] if len(test[0]) > 1 else "*"
        curves += axes.plot(*test, dashes, color="0.5", lw=1.1, label=style.as_text(label))
    limits = axes.dataLim
    if limits.x0 > -_NOISE * limits.x1:
        axes.set_xlim(left=0)
    if limits.y0 >= -_NOISE * limits.y1:
        axes.set_ylim(bottom=0)
    style.legend(figure, first=curves)
    return figure


def _mark_events(axes: Axes, found: Findings, reading: Callable[[Snapshot], float]) -> None:
    for name, words in EVENTS.items():
        if name in found.events:
            state = found.event_states[name]
            look: dict[str, Any] = {"mfc": "white", "ms": 4.5, "clip_on": False}
            label = f"{words}, {state.load_kN:.4g} kN"
            axes.plot(reading(state), state.load_kN, f"k{_MARKERS[name]}", label=label, **look)


def _show_ratios(axes: Axes, found: Findings, tests: dict[str, Series], page: Page) -> None:
    """Mark the measured peaks, and add a table of test over prediction."""
    comparisons = {label: compared(found, test) for label, test in tests.items()}
    for readings, loads in (np.array(test, float) for test in tests.values()):
        if np.isfinite(loads).sum() > 1:
            peak = np.nanargmax(np.abs(loads))
            axes.scatter(
                readings[peak], loads[peak], s=20, c="0.5", marker=_MARKERS["peak"], zorder=3
            )
    rows = ratio_rows(comparisons)
    for row, each in zip(rows, comparisons.values(), strict=False):
        if each.peak and not each.test_fell:
            row[1], row[3] = f"≥{row[1]}", "≥" * bool(each.gauge_at_peak) + row[3]
    rows = rows if len(rows) <= _MOST_ROWS else rows[-1:]
    header = ["test over", "", "", gauge_name(found.gauge or "gauge")]
    cells = [header, ["prediction", "peak", "stiffness", "at peak"]]
    cells += [[clipped(label, 11 * page.columns), *ratios] for label, *ratios in rows]
    # A legend without keys serves as the table, because it finds a place that is free of curves.
    words = [style.as_text(f" {cell}") for column in zip(*cells, strict=True) for cell in column]
    look: dict[str, Any] = {"handlelength": 0, "handletextpad": 0, "columnspacing": 0.4}
    look |= {"labelspacing": 0.2, "fontsize": style.LEGEND_SIZE, "edgecolor": "0.85"}
    axes.legend([Line2D([], [], ls="")] * len(words), words, loc="best", ncols=4, **look)


def curve_figure(found: Findings, tests: dict[str, Series], page: Page) -> Figure:
    """Each of `tests` is readings in mm and loads in kN, under its label."""
    figure, axes = _load_plot(found, travel_label(found), page)
    label = "analysis" + _UNFINISHED.get(found.status, "")
    curve = computed_curve(found)
    axes.plot(*curve, color="black", lw=1.3, label=label)
    _mark_events(axes, found, found.reading)
    highest = max(np.nanmax(np.abs(each[1]), initial=0) for each in (curve, *tests.values()))
    capacities = sectional_loads_kN(found) if page.equations else {}
    for (name, load), colour in zip(capacities.items(), style.COLOURS, strict=False):
        label = f"{model_name(name)}, {load:.4g} kN"
        look: dict[str, Any] = {"color": colour, "lw": 0.8, "ls": (0, (5, 3))}
        if is_off_scale(found, load, highest):
            axes.plot([], [], label=f"{label} ↑", **look)
        else:
            axes.axhline(load, label=label, **look)
    if tests:
        _show_ratios(axes, found, tests, page)
    return _finish(figure, axes, tests)


def _widths(found: Findings, steps: Sequence[float], number: int | None = None) -> Floats:
    by_step = (
        [c.width.max() for c in found.traced(step) if number in (None, c.number)] for step in steps
    )
    return np.array([max(widths, default=0.0) for widths in by_step])


def crack_width_figure(found: Findings, tests: dict[str, Series], page: Page) -> Figure:
    figure, axes = _load_plot(found, "crack width (mm)", page)
    steps = sorted({*found.frames, *(each.step for each in found.event_states.values())})
    loads, widest = [found.state(step).load_kN for step in steps], _widths(found, steps)
    label = "widest crack" + _UNFINISHED.get(found.status, "")
    axes.plot(widest, loads, color="black", lw=1.3, label=label)
    critical = _widths(found, steps, critical_number(found))
    axes.plot(critical, loads, color=style.VERMILION, lw=0.9, label="critical crack")
    _mark_events(axes, found, lambda state: _widths(found, [state.step])[0])
    return _finish(figure, axes, tests)
