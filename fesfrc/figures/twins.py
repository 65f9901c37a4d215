"""Draws twins: their curves within a band, and their critical cracks on one specimen."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fesfrc.arrays import NamedArrays
from fesfrc.figures import style
from fesfrc.figures.specimen import Page, draw_bars, draw_scale, draw_specimen, drawing_height
from fesfrc.figures.study import MODES
from fesfrc.figures.words import gauge_name
from fesfrc.solver.step import Geometry

_COLOURS = {
    "shear": style.VERMILION,
    "shear-flexure": style.ORANGE,
    "flexure": style.GREEN,
    "bar-rupture": style.PURPLE,
    "anchorage": style.BLUE,
    None: "black",
}


def _draw_curves(axes: Axes, twins: list[dict[str, Any]], band: NamedArrays) -> None:
    curves = [np.transpose(each["curve"]) for each in twins]
    axes.add_collection(LineCollection(curves, color="0.55", lw=0.35, label="twins", zorder=2))
    readings, label = band["gauge_mm"], "5% to 95% of their loads"
    edges = band["low_kN"], band["high_kN"]
    axes.fill_between(readings, *edges, color=style.SKY, alpha=0.4, lw=0, label=label)
    axes.plot(readings, band["median_kN"], color="black", lw=1.3, label="median", zorder=3)


def _draw_failures(plot: Axes, drawing: Axes, twins: list[dict[str, Any]]) -> None:
    """Give the peak and the critical crack of each twin the colour of its failure mode."""
    opacity = float(np.clip(3 / np.sqrt(len(twins) or 1), 0.2, 0.9))
    for mode, colour in _COLOURS.items():
        own = [each for each in twins if each["failure_mode"] == mode]
        if not own:
            continue
        peaks = [(each["gauge_at_peak_mm"], each["peak_load_kN"]) for each in own]
        label = f"{f'{mode} failure' if mode else 'no failure'}, {len(own)} of {len(twins)}"
        look: dict[str, Any] = {"color": colour, "ms": 4, "label": label, "zorder": 4}
        plot.plot(*np.array(peaks, float).T, MODES[mode][0], **look)
        paths = [np.transpose(each["critical_crack"]) for each in own if each["critical_crack"]]
        drawing.add_collection(LineCollection(paths, color=colour, lw=0.9, alpha=opacity, zorder=4))


def _in_words(summary: dict[str, Any]) -> str:
    words = f"{summary['finished']} of {summary['twins']} twins finished"
    if summary["finished"] == summary["twins"]:
        words = f"{summary['twins']} twins"
    if summary["peak_variation"] is None:
        return words
    peak = "median peak {peak_load_kN:.4g} kN, coefficient of variation {peak_variation:.1%}"
    return f"{words}: {peak.format(**summary)}"


def twins_figure(
    summary: dict[str, Any],
    twins: list[dict[str, Any]],
    band: NamedArrays,
    specimen: Geometry,
    is_beam: bool,
    page: Page,
) -> Figure:
    """Draw the `twins` that finished, each with its `curve` and its `critical_crack`."""
    below = min(drawing_height(specimen, style.page_width(page.columns)), 1.5 * page.columns)
    heights = 1.7 + 0.8 * page.columns, below + 0.2
    figure = style.page(page.columns, sum(heights))
    # Each has a figure of its own, so that the drawing is not indented by the labels of the plot.
    rows = figure.add_gridspec(2, height_ratios=heights)
    plot, drawing = (figure.add_subfigure(rows[row]).add_subplot() for row in (0, 1))
    gauge = summary["gauge"]
    travel = f"{gauge_name(gauge)} (mm)" if gauge else "step"
    style.tidy(plot, travel, "total load (kN)" if is_beam else "load (kN)")
    _draw_curves(plot, twins, band)
    draw_specimen(drawing, specimen)
    draw_bars(drawing, specimen, grey=True)
    draw_scale(figure, drawing, specimen)
    drawing.set_title("The critical crack of each twin", fontsize=style.SUBTITLE_SIZE, loc="left")
    _draw_failures(plot, drawing, twins)
    if plot.dataLim.x0 >= 0 and plot.dataLim.y0 >= 0:
        plot.set(xlim=(0, None), ylim=(0, None))
    if page.titled:
        style.heading(figure, summary["title"], _in_words(summary))
    style.legend(figure)
    return figure
