"""Draws the capacity of a study's cases against each varied key."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from fesfrc.figures import style
from fesfrc.figures.words import key_name, model_name, short_name, with_unit
from fesfrc.sectional.beam import main_capacities
from fesfrc.solver.step import FINISHED

Rows = list[dict[str, Any]]
_MOST_PANELS, _ACROSS = 9, 2
_MARKERS = "os^Dv<>PX*hp"  # each marks one line; with more lines than these, only points are drawn
_MODES = {
    "shear": ("v", style.VERMILION),
    "shear-flexure": ("D", style.SKY),
    "flexure": ("o", style.BLUE),
    "bar-rupture": ("s", style.BLUE),
    "anchorage": ("^", style.VERMILION),
    None: ("x", "0.3"),
}


def _described(row: dict[str, Any], keys: list[str]) -> str:
    def one(key: str) -> str:
        (name, unit), value = key_name(key), row[key]
        return (
            f"{name} {f'{value:g}' if isinstance(value, float) else str(value)[:24]} {unit}".strip()
        )

    return style.as_text(", ".join(map(one, keys)))


def _series(rows: Rows, key: str, keys: list[str]) -> dict[str, Rows]:
    """Group the cases that differ in `key` alone, or in keys that vary with it."""
    distinct = len({repr(row[key]) for row in rows})
    others = [k for k in keys if len({repr((row[key], row[k])) for row in rows}) > distinct]
    series: dict[str, Rows] = {}
    for row in rows:
        series.setdefault(_described(row, others), []).append(row)
    scattered = distinct == len(rows) > len(_MARKERS) and len(keys) > 1
    return {} if scattered or len(series) > len(_MARKERS) else series


def _draw(axes: Axes, rows: Rows, key: str, column: str, **look: Any) -> None:
    points = [(row[key], row[column]) for row in rows if row.get(column) is not None]
    if all(isinstance(x, int | float) for x, _ in points):
        points.sort()
    else:
        points = [(style.as_text(x)[:24], y) for x, y in points]
    axes.plot([x for x, _ in points], [y for _, y in points], **look)


def _add_key(axes: Axes, markers: dict[str, str], width: float) -> int:
    """Name a panel's own lines under it, and return the number of lines of text."""
    labels = [style.wrapped(name, width, style.LEGEND_SIZE) for name in markers]
    handles = [
        Line2D([], [], color="0.3", marker=each, ms=3.5, lw=0.7) for each in markers.values()
    ]
    below = axes.transAxes + ScaledTranslation(0, -0.42, axes.figure.dpi_scale_trans)
    look: dict[str, Any] = {"frameon": False, "fontsize": style.LEGEND_SIZE, "borderaxespad": 0}
    axes.legend(
        handles, labels, loc="upper left", bbox_to_anchor=(0, 0), bbox_transform=below, **look
    )
    return sum(label.count("\n") + 1 for label in labels)


def study_figure(keys: list[str], rows: Rows, title: str, own: Sequence[str] = ()) -> Figure:
    """Colours tell the models apart, the user's `own` first, and markers the lines of each."""
    finished = [row for row in rows if row["status"] in FINISHED]
    beams = bool(finished) and all("fe_kN" in row for row in finished)
    models = main_capacities({name.removesuffix("_kN"): 0.0 for row in finished for name in row})
    columns = {"fe_kN" if beams else "peak_load_kN": ("analysis", "black", 1.2)}
    for name, colour in zip([*own, *models], style.COLOURS, strict=False):
        columns[f"{name}_kN"] = style.as_text(model_name(name)), colour, 0.7
    figure, panels = style.panels(min(len(keys), _MOST_PANELS), _ACROSS)
    width = figure.get_figwidth() / min(len(panels), _ACROSS) - 1.1
    longest_key = 0
    for axes, key in zip(panels, keys, strict=False):
        series = _series(finished, key, keys)
        markers = dict(zip(series, _MARKERS, strict=False))
        for column, (label, colour, weight) in columns.items():
            look = {"color": colour, "lw": weight * bool(series), "ms": 1.5 + 2 * weight}
            for name, cases in (series or {"": finished}).items():
                _draw(axes, cases, key, column, marker=markers.get(name, "o"), **look)
            axes.plot([], [], color=colour, label=label)
        y_label = "shear capacity (kN)" if beams else "peak load (kN)"
        style.tidy(axes, with_unit(*key_name(key)), y_label).set_ylim(bottom=0)
        if len(series) > 1:
            longest_key = max(longest_key, _add_key(axes, markers, width))
    figure.set_figheight(figure.get_figheight() + 0.16 * longest_key * -(-len(panels) // _ACROSS))
    style.legend(figure)
    left_out = f" ({len(rows) - len(finished)} unfinished cases are not drawn)" * (finished != rows)
    heading = style.wrapped(style.as_text(title) + left_out, figure.get_figwidth())
    figure.suptitle(heading, fontsize=style.TITLE_SIZE)
    return figure


def search_figure(
    keys: list[str],
    rows: Rows,
    title: str,
    bracket: tuple[float | None, float] | None,
    load_kN: float | None,
    equations: dict[str, float],
) -> Figure:
    """Draw the runs of `find` by their failure modes, with the answers of the main equations."""
    names = " = ".join(short_name(key) for key in keys)
    figure, axes = style.single_plot(
        with_unit(names, key_name(keys[0])[1]), "peak load (kN)", title
    )
    points = np.array([(row["value"], abs(row["peak_load_kN"])) for row in rows]).reshape(-1, 2)
    axes.plot(*points.T, color="0.6", lw=0.7)
    for mode, (marker, colour) in _MODES.items():
        chosen = [
            (row["failure_mode"] if row["failure_mode"] in _MODES else None) == mode for row in rows
        ]
        if any(chosen):
            axes.plot(*points[chosen].T, marker, color=colour, ms=5, label=mode or "no mode named")
    if bracket is not None:
        failing, value = bracket
        axes.axvline(value, color="black", lw=1, label=f"analysis: {value:g}", zorder=1)
        if failing is not None:
            axes.axvspan(failing, value, color="0.85", lw=0, zorder=0, label="bracket")
    if load_kN is not None:
        axes.axhline(load_kN, color="black", lw=0.7, ls=":", label=f"{load_kN:g} kN")
    for (name, value), colour in zip(equations.items(), style.COLOURS[2:], strict=False):
        axes.axvline(value, color=colour, lw=0.9, ls="--", label=f"{model_name(name)}: {value:.3g}")
    axes.set_ylim(0, 1.08 * max(points[:, 1].max(initial=1), load_kN or 0))
    style.legend(figure)
    return figure
