"""Draws diagrams along a specimen: section forces, the state of bars, and the shear transfer."""

from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.figures import style
from fesfrc.figures.cracks import draw_lines, widest_line
from fesfrc.figures.fields import check_has_bars
from fesfrc.figures.specimen import (
    Page,
    draw_bars,
    draw_specimen,
    drawing_height,
    state_in_words,
)
from fesfrc.figures.words import model_name, travel_label
from fesfrc.results.bars import bar_table
from fesfrc.results.findings import Findings
from fesfrc.results.forces import Cuts
from fesfrc.results.lines.paths import as_xy
from fesfrc.results.sectional import sectional_terms_kN
from fesfrc.results.transfer import PARTS, Transfer

_FORCES = {"N_kN": "axial force (kN)", "V_kN": "shear (kN)", "M_kNm": "moment (kNm)"}
_PARTS = dict(
    zip(
        PARTS,
        ("compression zone", "faces of the crack", "fibres", "stirrups", "bars and their cover"),
        strict=True,
    )
)
_PART_COLOURS = (style.BLUE, style.SKY, style.ORANGE, style.GREEN, style.PURPLE)
_TERMS = {"concrete": "0.6", "fibres": style.ORANGE, "stirrups": style.GREEN}
_PANEL = 1.05  # inches
_MOST_STEPS = 60


def _under_the_specimen(
    found: Findings, step: float, page: Page, labels: list[str]
) -> tuple[Figure, list[Axes]]:
    """Draw the specimen with its cracks, and a diagram over x for each label."""
    height = drawing_height(found.specimen, 0.9 * style.page_width(page.columns))
    figure = style.page(page.columns, height + _PANEL * len(labels) + 0.3)
    drawing, *diagrams = figure.subplots(
        len(labels) + 1, sharex=True, height_ratios=[height, *[_PANEL] * len(labels)]
    )
    if page.titled:
        style.heading(figure, found.model.title, state_in_words(found, step))
    draw_specimen(drawing, found.specimen, found.fields(step))
    # The diagrams have to line up with it, even where that leaves it not quite to scale.
    drawing.set_aspect("auto" if height < 2 else "equal")
    draw_lines(drawing, found.traced(step), widest_line(found, step), colour="0.45")
    for axes, label in zip(diagrams, labels, strict=True):
        style.tidy(axes, "x (mm)" * (axes is diagrams[-1]), label)
    figure.align_ylabels(diagrams)
    return figure, [drawing, *diagrams]


def section_force_figure(found: Findings, step: float, page: Page) -> Figure:
    columns = Cuts(found, step).diagrams()
    largest = max(np.abs(columns[name]).max() for name in ("N_kN", "V_kN"))
    names = [
        name for name in _FORCES if name != "N_kN" or np.abs(columns[name]).max() > 0.01 * largest
    ]
    figure, (_, *diagrams) = _under_the_specimen(
        found, step, page, [_FORCES[name] for name in names]
    )
    for axes, name in zip(diagrams, names, strict=True):
        axes.fill_between(
            columns["x_mm"], columns[name], facecolor="#dcebf5", edgecolor=style.BLUE, lw=0.9
        )
    # Moments are drawn on the side that they stretch.
    diagrams[-1].invert_yaxis()
    return figure


def bar_figure(found: Findings, step: float, page: Page) -> Figure:
    """Draw longitudinal bars as lines, and vertical ones by their highest stress."""
    check_has_bars(found)
    table = bar_table(found, step)
    shown = {"stress_MPa": "stress (MPa)"} | (
        {"slip_mm": "slip (mm)"} if table["slip_mm"].any() else {}
    )
    figure, (drawing, *diagrams) = _under_the_specimen(found, step, page, list(shown.values()))
    runs = np.split(
        np.arange(len(table["bar"])), np.flatnonzero(np.diff(table["along_mm"]) <= 0) + 1
    )
    looks = map(style.solid_first, count())
    dots: dict[str, Any] = {"color": "0.2", "ls": "", "marker": "o", "ms": 2.5}
    for run in runs:
        x, y = table["x_mm"][run], table["y_mm"][run]
        vertical = np.ptp(x) < np.ptp(y) / 2
        if vertical:
            look, label = dots, "vertical bars, each at its highest"
        else:
            look, label = next(looks), str(table["bar"][run[0]])
        drawing.plot(x, y, color=look["color"], lw=0.5 if vertical else 1)
        for axes, values in zip(diagrams, (table[column][run] for column in shown), strict=True):
            at = np.argmax(np.abs(values)) if vertical else slice(None)
            axes.plot(x[at], values[at], lw=1, label=label, **look)
    style.legend(figure)
    return figure


def _draw_history(axes: Axes, found: Findings, transfer: Transfer, step: float) -> None:
    candidates = sorted({*found.spread_steps(_MOST_STEPS), step})
    steps = [each for each in candidates if each >= min(found.start, step)]
    rows = [transfer.at(each) for each in steps]
    travel = [found.reading(found.state(each)) for each in steps]
    parts = np.array([[row[name] for row in rows] for name in _PARTS])
    # A part that acts against the others is stacked below the axis.
    for signed in (np.maximum(parts, 0), np.minimum(parts, 0)):
        tops = np.cumsum(signed, axis=0)
        for top, own, name, colour in zip(
            tops, signed, _PARTS.values(), _PART_COLOURS, strict=True
        ):
            if np.abs(own).max() > 0.002 * np.abs(parts).max():
                axes.fill_between(travel, top - own, top, color=colour, lw=0, label=name)
    axes.plot(travel, [row["shear_kN"] for row in rows], color="black", lw=1.1, label="shear")
    axes.axvline(travel[steps.index(step)], color="black", lw=0.5, ls=":")
    axes.margins(x=0)


def _draw_terms(axes: Axes, at_peak: dict[str, float], terms: dict[str, dict[str, float]]) -> None:
    bars: dict[str, list[tuple[float, str, str | None]]] = {
        "analysis, at the peak": [
            (at_peak[name], colour, None)
            for name, colour in zip(_PARTS, _PART_COLOURS, strict=True)
        ]
    }
    for model, own in terms.items():
        labels = {"concrete": "concrete term"}
        bars[model_name(model)] = [
            (own[name], colour, labels.get(name)) for name, colour in _TERMS.items()
        ]
    for place, pieces in enumerate(bars.values()):
        above = below = 0.0
        for size, colour, label in pieces:
            axes.bar(
                place, size, 0.7, bottom=above if size > 0 else below, color=colour, label=label
            )
            above, below = above + max(size, 0), below + min(size, 0)
    names = [style.wrapped(name, 1.15, style.LEGEND_SIZE) for name in bars]
    axes.set_xticks(range(len(bars)), names, rotation=90, linespacing=0.95)
    axes.grid(False, axis="x")


def transfer_figure(found: Findings, step: float, page: Page, transfer: Transfer | None) -> Figure:
    """Draw the cut at this step, the parts over the loading, and the main equations' terms."""
    if transfer is None:
        raise InputError("no crack crosses a shear span of this result; choose another figure")
    height = min(drawing_height(found.specimen, style.page_width(page.columns)), 2.2)
    figure = style.page(page.columns, height + 3.0)
    rows = figure.add_gridspec(2, height_ratios=(height, 3.0))
    below = rows[1].subgridspec(1, 2, width_ratios=(5, 2 if page.columns == 2 else 5))
    drawing, history = figure.add_subplot(rows[0]), figure.add_subplot(below[0])
    equations = figure.add_subplot(below[1], sharey=history)
    equations.tick_params(labelleft=False)
    if page.titled:
        style.heading(figure, found.model.title, state_in_words(found, step))
    draw_specimen(drawing, found.specimen, found.fields(step))
    draw_bars(drawing, found.specimen, grey=True)
    draw_lines(drawing, found.traced(step), widest_line(found, step), colour="0.45")
    cut = as_xy(transfer.cut.path / transfer.cut.turn)
    drawing.plot(
        *cut.T,
        "--",
        color=style.VERMILION,
        lw=1.1,
        zorder=8,
        label="cut",
        scalex=False,
        scaley=False,
    )
    _draw_history(style.tidy(history, travel_label(found), "shear (kN)"), found, transfer, step)
    _draw_terms(
        style.tidy(equations, "", ""), transfer.at(found.events["peak"]), sectional_terms_kN(found)
    )
    style.legend(figure)
    return figure
