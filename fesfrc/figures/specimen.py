"""Draws a specimen: its outline, flanges, plates, bars, supports and loads."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from fesfrc.arrays import Floats
from fesfrc.figures import palette, style
from fesfrc.figures.symbols import SymbolSet, frame, scale_length
from fesfrc.figures.words import gauge_name
from fesfrc.results.elements import outline, steps_in_thickness
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy
from fesfrc.solver.step import Fields, Geometry

_TALLEST = 0.75  # the height of a drawing, as a share of two columns
_SCALE_ROW = 0.12  # inches


class Page(NamedTuple):
    """Says how a figure of a result is to be laid out."""

    columns: style.Columns = 2
    titled: bool = True  # a paper has its own caption
    equations: bool = True  # whether a curve has the capacities by the design equations


def lines(segments: Floats, **look: Any) -> LineCollection:
    return LineCollection(list(segments), **look)


def draw_specimen(axes: Axes, geometry: Geometry, fields: Fields | None = None) -> None:
    mesh, corners = geometry.mesh, geometry.mesh.corners()
    low, high = frame(geometry)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    plates = geometry.element_is_plate
    axes.add_collection(
        PolyCollection(list(corners[plates]), color=palette.PLATE, lw=0.3, zorder=2)
    )
    axes.add_collection(
        lines(outline(mesh, ~plates), color="black", lw=0.7, zorder=5, capstyle="round")
    )
    axes.add_collection(lines(steps_in_thickness(geometry), color="0.35", lw=0.4, zorder=2))
    symbols = SymbolSet(geometry)
    strokes = [*symbols.supports(), *symbols.loads(fields)]
    for plane in (each for each in strokes if each.is_plane):
        axes.plot(*as_xy(plane.path).T, "k-.", lw=plane.width, label="plane of symmetry")
    strokes = [each for each in strokes if not each.is_plane]
    drawn = PolyCollection(
        [as_xy(each.path) for each in strokes],
        closed=False,
        facecolors=[each.fill for each in strokes],
        linewidths=[each.width for each in strokes],
        edgecolor="black",
        zorder=3,
        clip_on=False,
    )
    axes.add_collection(drawn, autolim=False)


def draw_scale(figure: Figure, axes: Axes, geometry: Geometry) -> None:
    """Put a bar of a round length under the left end of the specimen."""
    length, left = scale_length(geometry), geometry.mesh.corners()[..., 0].min()
    under = offset_copy(axes.get_xaxis_transform(), figure, y=-_SCALE_ROW / 2)
    look: dict[str, Any] = {"transform": under, "clip_on": False}
    axes.plot([left, left + length], [0, 0], "k|-", lw=0.7, ms=4, mew=0.7, scalex=False, **look)
    axes.text(left + length, 0, f"  {length:g} mm", va="center", size=style.LEGEND_SIZE, **look)
    figure.set_figheight(figure.get_figheight() + _SCALE_ROW)


def draw_bars(axes: Axes, geometry: Geometry, grey: bool = False) -> None:
    colours = ("0.15", "0.55") if grey else palette.OF_BARS
    for index, material in enumerate(dict.fromkeys(geometry.bar_materials)):
        bars = [bar for bar, name in enumerate(geometry.bar_materials) if name == material]
        chosen = np.isin(geometry.bar_index, bars)
        areas = geometry.bar_area if len(geometry.bar_area) else np.ones(len(chosen))
        widths = 0.35 + 0.65 * np.sqrt(areas[chosen] / areas.max())
        label = style.as_text(material.replace("_", " "))
        colour = colours[index % len(colours)]
        segments = geometry.bar_segments[chosen]
        drawn = lines(segments, lw=widths, color=colour, zorder=3, capstyle="projecting")
        axes.add_collection(drawn)
        axes.plot([], [], color=colour, lw=1, label=label)


def drawing_height(geometry: Geometry, width: float) -> float:
    across, up = np.ptp(frame(geometry), axis=0)
    return min(width * up / across + 0.15, _TALLEST * style.page_width(2))


def state_in_words(found: Findings, step: float) -> str:
    if step == 0 and found.summary.get("camber_mm") is not None:
        return f"stage 0, with a camber of {found.summary['camber_mm']:.3g} mm"
    shown = found.state(step)
    state = f"{shown.load_kN:.4g} kN"
    if found.gauge:
        state += f" at a {gauge_name(found.gauge)} of {found.reading(shown):.3g} mm"
    if step > found.events["peak"]:
        state += f", after the peak of {found.peak_load_kN:.4g} kN"
    return state + (", the peak" if step == found.events["peak"] < found.final_step else "")


def result_drawing(
    found: Findings, step: float, page: Page, about: str = ""
) -> tuple[Figure, Axes]:
    """Draw the specimen under the loads of this step, ready for what is to be shown on it."""
    figure = style.page(
        page.columns, drawing_height(found.specimen, style.page_width(page.columns))
    )
    axes = figure.add_subplot()
    if page.titled:
        style.heading(
            figure, found.model.title, "; ".join(filter(None, (state_in_words(found, step), about)))
        )
    draw_specimen(axes, found.specimen, found.fields(step))
    draw_scale(figure, axes, found.specimen)
    return figure, axes


def model_figure(geometry: Geometry, title: str, subtitle: str) -> Figure:
    figure = style.page(2, drawing_height(geometry, style.page_width(2)))
    axes, concrete = figure.add_subplot(), ~geometry.element_is_plate
    style.heading(figure, title, subtitle)
    draw_specimen(axes, geometry)
    draw_scale(figure, axes, geometry)
    draw_bars(axes, geometry)
    shades = np.unique(np.array(geometry.element_materials)[concrete], return_inverse=True)[1]
    faces = [str(0.97 - 0.08 * (shade % 4)) for shade in shades]
    corners = list(geometry.mesh.corners()[concrete])
    axes.add_collection(PolyCollection(corners, facecolors=faces, edgecolor="0.6", lw=0.2))
    style.legend(figure)
    return figure
