"""Maps where a model is unsafe, over two inputs. Nothing is interpolated between the beams."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fesfrc.figures import style
from fesfrc.figures.words import input_label, model_name

_SHADES = style.VERMILION, "#f5cfb0", "#c5e2f3", style.BLUE  # from unsafe to safe
_MOST_NUMBERED = 49  # places
_MOST_TICKS = 8
_OTHER_MARKS: dict[str, dict[str, Any]] = {
    "failed in flexure": {"marker": "^", "mfc": "none"},
    "no result": {"marker": "x"},
}


class Spot(NamedTuple):
    """Holds one prediction of one beam."""

    x: float
    y: float
    ratio: float | None  # test over prediction
    in_flexure: bool
    outside: bool  # of the tests on which the error of the analysis was measured


def _least_by_place(spots: list[Spot]) -> dict[tuple[float, float], Spot]:
    """A shear failure hides the other outcomes at its place."""
    ordered = sorted(spots, key=lambda s: (not s.ratio, s.in_flexure, s.ratio or 0), reverse=True)
    return {(float(f"{spot.x:.6g}"), float(f"{spot.y:.6g}")): spot for spot in ordered}


def _draw(axes: Axes, spots: list[Spot], band: float, is_small: bool) -> set[str]:
    """Draw the spots, and return the other marks that were used."""
    least, used = _least_by_place(spots), set[str]()
    if not least:
        return used
    columns, rows = (sorted(set(values)) for values in zip(*least, strict=True))
    gaps = [np.diff(each).min() / np.ptp(each) for each in (columns, rows) if len(each) > 1]
    numbered = not is_small and len(least) <= _MOST_NUMBERED and min(gaps, default=1) > 0.11
    for (x, y), spot in sorted(least.items(), key=lambda item: -(item[1].ratio or 0)):
        if not spot.ratio or spot.in_flexure:
            mark = "failed in flexure" if spot.ratio else "no result"
            used.add(mark)
            axes.plot(x, y, color="0.35", ms=7, zorder=1.5, **_OTHER_MARKS[mark])
            continue
        shade = int(np.searchsorted([1 / band, 1, band], spot.ratio, side="right"))
        shape, size = "o" if spot.outside else "s", 23 if numbered else 7
        axes.plot(x, y, shape, mfc=_SHADES[shade], mec="0.35", mew=0.5, ms=size)
        if numbered:
            ink = "white" if shade in (0, 3) else "black"
            axes.text(x, y, f"{spot.ratio:#.3g}"[:4], ha="center", va="center", size=8, color=ink)
    for axis, values in ((axes.xaxis, columns), (axes.yaxis, rows)):
        if numbered and len(values) <= _MOST_TICKS:
            axis.set_ticks(values, [f"{value:.4g}" for value in values])
    axes.margins(0.13 if numbered else 0.06)
    return used


def _key(band: float, marks: set[str], outside: bool) -> list[Line2D]:
    low = f"{1 / band:.2f}"
    labels = f"unsafe, under {low}", f"{low} to 1", f"1 to {band:.2f}", f"safe, over {band:.2f}"
    looks: dict[str, dict[str, Any]] = {
        label: {"marker": "s", "mfc": shade, "mew": 0.5}
        for label, shade in zip(labels, _SHADES, strict=True)
    }
    looks |= {"unlike the tests": {"marker": "o", "mfc": "none"}} if outside else {}
    looks |= {mark: _OTHER_MARKS[mark] for mark in sorted(marks)}
    return [Line2D([], [], ls="", color="0.35", ms=8, label=n, **look) for n, look in looks.items()]


def map_figure(
    by_model: dict[str, list[Spot]],
    inputs: tuple[str, str],
    caption: str,
    band: float,
    columns: style.Columns,
) -> Figure:
    """Draw a panel for each model. The colours deepen at the ratios `band` and 1/`band`."""
    figure, panels = style.panels(len(by_model), columns)
    marks: set[str] = set()
    for axes, (model, spots) in zip(panels, by_model.items(), strict=True):
        marks |= _draw(axes, spots, band, is_small=columns == 1 and len(panels) > 3)
        ratios = [spot.ratio for spot in spots if spot.ratio and not spot.in_flexure]
        unsafe = f"unsafe for {sum(ratio < 1 for ratio in ratios)} of {len(ratios)} in shear"
        style.tidy(
            axes, input_label(inputs[0]), input_label(inputs[1]), f"{model_name(model)}\n{unsafe}"
        )
    outside = any(spot.outside for spots in by_model.values() for spot in spots)
    style.legend(figure, _key(band, marks, outside))
    style.heading(figure, *caption.splitlines())
    return figure
