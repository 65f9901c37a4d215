"""Draws the load against a gauge, and against the width of the cracks."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fesfrc.arrays import Floats, Series
from fesfrc.errors import InputError
from fesfrc.figures import palette, style
from fesfrc.figures.specimen import Page
from fesfrc.figures.words import gauge_name, load_label, model_name, range_label, travel_label
from fesfrc.files.display.view import clipped
from fesfrc.results.bars import end_slip_table
from fesfrc.results.comparison import compared, computed_curve, ratio_rows
from fesfrc.results.crack_summary import critical_number
from fesfrc.results.events import EVENTS
from fesfrc.results.findings import Findings
from fesfrc.results.sectional import sectional_loads_kN
from fesfrc.results.states import Snapshot

_SERVICE = 0.5  # mm, the end of the range of crack widths that gets a panel of its own
_MOST_ROWS = 6  # of ratios; beyond that only their means are drawn
_NOISE = 0.01  # share of its range by which a measured curve may start below zero unseen
_UNFINISHED = {"not_converged": " (stopped without equilibrium)", "interrupted": " (interrupted)"}


def _load_plots(found: Findings, x_labels: list[str], page: Page) -> tuple[Figure, list[Axes]]:
    """Lay out a plot of the load for each label, side by side."""
    figure = style.page(page.columns, 2.4 if page.columns == 1 else 3.6)
    plots = list(figure.subplots(1, len(x_labels), sharey=True, squeeze=False)[0])
    for axes, label in zip(plots, x_labels, strict=True):
        style.tidy(axes, label, load_label(found) * (axes is plots[0]))
    style.heading(figure, found.model.title * page.titled)
    return figure, plots


def _add_tests(axes: Axes, tests: dict[str, Series]) -> list[Line2D]:
    """Draw the measured curves, and return them after the computed one."""
    curves = [axes.lines[0]]
    for index, (label, test) in enumerate(tests.items()):
        dashes = ("-", "--", ":", "-.")[index % 4] if len(test[0]) > 1 else "*"
        curves += axes.plot(*test, dashes, color="0.5", lw=1.1, label=style.as_text(label))
    limits = axes.dataLim
    if limits.x0 > -_NOISE * limits.x1:
        axes.set_xlim(left=0)
    if limits.y0 >= -_NOISE * limits.y1:
        axes.set_ylim(bottom=0)
    return curves


def _mark_events(
    axes: Axes, found: Findings, reading: Callable[[Snapshot], float], most: float = np.inf
) -> None:
    for name, words in EVENTS.items():
        state = found.event_states.get(name)
        if state is not None and abs(reading(state)) <= most:
            look: dict[str, Any] = {"mfc": "white", "ms": 4.5, "clip_on": False}
            label = f"{words}, {state.load_kN:.4g} kN"
            axes.plot(
                reading(state), state.load_kN, f"k{palette.OF_EVENTS[name]}", label=label, **look
            )


def _show_ratios(axes: Axes, found: Findings, tests: dict[str, Series], page: Page) -> None:
    """Mark the measured peaks, and add a table of test over prediction."""
    comparisons = {label: compared(found, test) for label, test in tests.items()}
    for readings, loads in (np.array(test, float) for test in tests.values()):
        if np.isfinite(loads).sum() > 1:
            peak = np.nanargmax(np.abs(loads))
            marker = palette.OF_EVENTS["peak"]
            axes.scatter(readings[peak], loads[peak], s=20, c="0.5", marker=marker, zorder=3)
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
    figure, (axes,) = _load_plots(found, [travel_label(found)], page)
    label = "analysis" + _UNFINISHED.get(found.status, "")
    curve = computed_curve(found)
    axes.plot(*curve, color="black", lw=1.3, label=label)
    _mark_events(axes, found, found.reading)
    highest = max(np.nanmax(np.abs(each[1]), initial=0) for each in (curve, *tests.values()))
    ceiling = palette.HEADROOM * highest
    if found.range_kN and page.equations:
        label = f"range, {range_label(found.range_kN)}"
        axes.axhspan(*found.range_kN, color=palette.RANGE, lw=0, zorder=0, label=label)
        ceiling = max(ceiling, *found.range_kN)
    capacities = sectional_loads_kN(found) if page.equations else {}
    for index, (name, load) in enumerate(capacities.items()):
        label, look = f"{model_name(name)}, {load:.4g} kN", style.line_look(index)
        if load > ceiling:
            axes.plot([], [], label=f"{label} (above the plot)", lw=0.9, **look)
        else:
            axes.axhline(load, label=label, lw=0.9, **look)
    if tests:
        _show_ratios(axes, found, tests, page)
    style.legend(figure, first=_add_tests(axes, tests))
    return figure


def _widths(found: Findings, steps: Sequence[float], number: int | None = None) -> Floats:
    by_step = (
        [c.width.max() for c in found.traced(step) if number in (None, c.number)] for step in steps
    )
    return np.array([max(widths, default=0.0) for widths in by_step])


def crack_width_figure(found: Findings, tests: dict[str, Series], page: Page) -> Figure:
    """Where the cracks grow far wider than in service, that range gets a panel of its own."""
    steps = sorted({*found.frames, *(each.step for each in found.event_states.values())})
    loads, widest = [found.state(step).load_kN for step in steps], _widths(found, steps)
    critical = _widths(found, steps, critical_number(found))
    most = max(np.nanmax(each, initial=0) for each in (widest, *(t[0] for t in tests.values())))
    ends = [_SERVICE, np.inf] if most > 2 * _SERVICE else [np.inf]
    figure, plots = _load_plots(found, ["crack width (mm)"] * len(ends), page)
    label = "widest crack" + _UNFINISHED.get(found.status, "")
    for axes, end in zip(plots, ends, strict=True):
        axes.plot(widest, loads, color="black", lw=1.3, label=label)
        axes.plot(critical, loads, "--", color=style.VERMILION, lw=1, label="critical crack")
        _mark_events(axes, found, lambda state: _widths(found, [state.step])[0], end)
        curves = _add_tests(axes, tests)
        if end == _SERVICE:
            axes.set_xlim(0, end)
            axes.set_xticks(np.linspace(0, end, 6), minor=page.columns == 1)
    style.legend(figure, first=curves)
    return figure


def end_slip_figure(found: Findings, tests: dict[str, Series], page: Page) -> Figure:
    """Draw the load against the slip of the ends that slip most."""
    steps = sorted(found.frames)
    tables = [end_slip_table(found, step) for step in steps]
    ends, slips = tables[0], np.array([each["slip_mm"] for each in tables]).T
    if len(slips) == 0:
        raise InputError("no bar of this result has an end that slips; choose another figure")
    figure, (axes,) = _load_plots(found, ["slip of the end (mm)"], page)
    most = np.abs(slips).max(axis=1)
    order = [end for end in np.argsort(-most, kind="stable") if most[end] >= 0.01 * most.max()]
    for index, end in enumerate(order[: len(style.COLOURS)]):
        label = f"{ends['bar'][end]} at x = {ends['x_mm'][end]:.0f}"
        axes.plot(
            slips[end], found.main_load_kN[steps], lw=1.1, label=label, **style.solid_first(index)
        )
    style.legend(figure, first=_add_tests(axes, tests))
    return figure
