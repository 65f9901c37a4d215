"""Draws a specimen: its outline, flanges, plates, bars, supports and loads."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fesfrc.arrays import Floats
from fesfrc.figures import style
from fesfrc.figures.symbols import SymbolSet
from fesfrc.figures.words import gauge_name
from fesfrc.results.elements import outline, steps_in_thickness
from fesfrc.results.findings import Findings
from fesfrc.solver.step import Fields, Geometry

_TALLEST = 0.75  # the height of a drawing, as a share of two columns
_LINE = 0.155  # inches, of a line of its heading
_BAR_COLOURS = [colour for colour in style.COLOURS if colour != style.VERMILION]


class Page(NamedTuple):
    """Says how a figure of a result is to be laid out."""

    columns: style.Columns = 2
    titled: bool = True  # a paper has its own caption
    equations: bool = True  # whether a curve has the capacities by the design equations


def lines(segments: Floats, **look: Any) -> LineCollection:
    return LineCollection(list(segments), **look)


def _symbol_size(geometry: Geometry) -> float:
    extent = np.ptp(geometry.mesh.corners(), axis=(0, 1))
    return 0.025 * float(extent.max()) + 0.06 * float(extent.min())


def _frame(geometry: Geometry) -> tuple[Floats, Floats]:
    """Return the corners of the drawing, with room for any symbols at the sides."""
    corners, size = geometry.mesh.corners(), _symbol_size(geometry)
    at_sides = (
        geometry.loads[:, 0].any() or (geometry.fixed[:, 0] & ~geometry.fixed[:, 1]).sum() == 1
    )
    margin = size * np.array([1.05 if at_sides else 0.45, 1.05])
    return corners.min(axis=(0, 1)) - margin, corners.max(axis=(0, 1)) + margin


def _load_patterns(geometry: Geometry, fields: Fields | None) -> list[Floats]:
    """With `fields`, give only the loadings that act in them, the way that they point."""
    if len(geometry.load_patterns) == 0:
        return [geometry.loads]
    sets = [each for each in geometry.load_patterns if each.any()]
    if fields is not None and fields.loads.any():
        # A displacement that an earlier stage imposed is still drawn as a load.
        acting = fields.loads + fields.reactions * geometry.imposed
        sizes = np.linalg.lstsq(np.reshape(sets, (len(sets), -1)).T, acting.ravel(), rcond=None)[0]
        sets = [
            np.sign(size) * each
            for size, each in zip(sizes, sets, strict=True)
            if abs(size) > 1e-4 * np.abs(sizes).max()
        ]
    patterns = np.zeros((len(sets), *geometry.mesh.nodes.shape))
    for pattern, forces in zip(patterns, sets, strict=True):
        np.add.at(pattern, geometry.force_nodes, forces)
    return list(patterns)


def draw_specimen(axes: Axes, geometry: Geometry, fields: Fields | None = None) -> None:
    mesh, corners, size = geometry.mesh, geometry.mesh.corners(), _symbol_size(geometry)
    low, high = _frame(geometry)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    plates = geometry.element_is_plate
    axes.add_collection(PolyCollection(list(corners[plates]), color="0.55", lw=0.3, zorder=2))
    axes.add_collection(
        lines(outline(mesh, ~plates), color="black", lw=0.7, zorder=5, capstyle="round")
    )
    axes.add_collection(lines(steps_in_thickness(geometry), color="0.35", lw=0.4, zorder=2))
    symbols = SymbolSet(axes, geometry, size)
    symbols.supports()
    for pattern in _load_patterns(geometry, fields):
        symbols.loads(pattern)


def draw_bars(axes: Axes, geometry: Geometry, grey: bool = False) -> None:
    palette = ("0.15", "0.55") if grey else _BAR_COLOURS
    for index, material in enumerate(dict.fromkeys(geometry.bar_materials)):
        bars = [bar for bar, name in enumerate(geometry.bar_materials) if name == material]
        chosen = np.isin(geometry.bar_index, bars)
        areas = geometry.bar_area if len(geometry.bar_area) else np.ones(len(chosen))
        widths = 0.35 + 0.65 * np.sqrt(areas[chosen] / areas.max())
        label = style.as_text(material.replace("_", " "))
        colour = palette[index % len(palette)]
        segments = geometry.bar_segments[chosen]
        drawn = lines(segments, lw=widths, color=colour, zorder=3, capstyle="projecting")
        axes.add_collection(drawn)
        axes.plot([], [], color=colour, lw=1, label=label)


def drawing_height(geometry: Geometry, width: float) -> float:
    across, up = np.ptp(_frame(geometry), axis=0)
    return min(width * up / across + 0.15, _TALLEST * style.page_width(2))


def add_heading(figure: Figure, title: str, subtitle: str) -> None:
    """The figure grows to hold it."""
    heading = "\n".join(filter(None, map(style.as_text, (title, subtitle))))
    heading = style.wrapped(heading, figure.get_figwidth(), style.SUBTITLE_SIZE)
    figure.suptitle(heading, x=0.01, ha="left", fontsize=style.SUBTITLE_SIZE)
    figure.set_figheight(figure.get_figheight() + _LINE * (heading.count("\n") + 1))


def state_in_words(found: Findings, step: float) -> str:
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
        add_heading(
            figure, found.model.title, "; ".join(filter(None, (state_in_words(found, step), about)))
        )
    draw_specimen(axes, found.specimen, found.fields(step))
    return figure, axes


def model_figure(geometry: Geometry, title: str, subtitle: str) -> Figure:
    figure = style.page(2, drawing_height(geometry, style.page_width(2)))
    axes, concrete = figure.add_subplot(), ~geometry.element_is_plate
    add_heading(figure, title, subtitle)
    draw_specimen(axes, geometry)
    draw_bars(axes, geometry)
    shades = np.unique(np.array(geometry.element_materials)[concrete], return_inverse=True)[1]
    faces = [str(0.97 - 0.08 * (shade % 4)) for shade in shades]
    corners = list(geometry.mesh.corners()[concrete])
    axes.add_collection(PolyCollection(corners, facecolors=faces, edgecolor="0.6", lw=0.2))
    style.legend(figure)
    return figure
