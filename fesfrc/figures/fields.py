"""Draws contours of stress, strain and displacement, trajectories, and the deformed shape."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.figures import style
from fesfrc.figures.cracks import draw_lines, widest_line
from fesfrc.figures.specimen import Page, lines, result_drawing
from fesfrc.results.elements import element_means, element_sizes, outline
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy
from fesfrc.results.points import point_table
from fesfrc.results.trajectories import trajectories
from fesfrc.solver.step import Geometry


class ContourField(NamedTuple):
    column: str  # of the table of points, or the name of a field
    label: str
    factor: float = 1


_COMPONENTS = {
    "xx": "along x",
    "yy": "along y",
    "xy": "in shear",
    "1": "larger principal",
    "2": "smaller principal",
}
CONTOURS = {
    **{
        f"stress-{key}": ContourField(f"stress_{key}_MPa", f"stress, {words} (MPa)")
        for key, words in _COMPONENTS.items()
    },
    **{
        f"strain-{key}": ContourField(f"strain_{key}", f"strain, {words} (mm/m)", 1000)
        for key, words in _COMPONENTS.items()
    },
    "damage": ContourField("damage", "damage in compression"),
    "displacement-x": ContourField("x", "displacement along x (mm)"),
    "displacement-y": ContourField("y", "displacement along y (mm)"),
}
ON_BARS = {
    "bar-stress": ContourField("bar_stress", "stress in the bars (MPa)"),
    "bar-strain": ContourField("bar_strain", "strain in the bars (mm/m)", 1000),
    "bar-slip": ContourField("bar_slip", "slip of the bars (mm)"),
}
_EXAGGERATED = 0.06  # the largest displacement in the deformed shape, as a share of the size


def _colours(low: float, high: float) -> dict[str, Any]:
    """Choose blue for compression and red for tension, with white at 0."""
    return {"cmap": "RdBu_r", "norm": CenteredNorm(0, max(abs(low), abs(high)) or 1)}


def _add_colour_bar(figure: Figure, axes: Axes, drawn: Any, label: str) -> None:
    figure.set_figheight(figure.get_figheight() + 0.55)
    bar = figure.colorbar(
        drawn, ax=axes, location="bottom", shrink=0.7, aspect=45, fraction=0.3, pad=0.02
    )
    bar.set_label(label, fontsize=style.SUBTITLE_SIZE)
    bar.ax.tick_params(labelsize=style.LEGEND_SIZE)


def _at_corners(whole: Geometry, at_points: Floats) -> Floats:
    """Return for each node the mean over the elements around it, without plates."""
    corners = whole.mesh.corner_nodes()
    weights = element_sizes(whole) ** 2 * ~whole.element_is_plate
    sums, totals = (
        np.bincount(corners.ravel(), np.repeat(weights * each, 4), len(whole.mesh.nodes))
        for each in (element_means(whole, at_points), 1)
    )
    return sums / np.maximum(totals, 1e-300)


def contour_figure(found: Findings, step: float, page: Page, name: str) -> Figure:
    quantity, whole = CONTOURS[name], found.specimen
    if quantity.column in "xy":
        values = found.fields(step).displacement[:, "xy".index(quantity.column)].astype(float)
    else:
        values = quantity.factor * _at_corners(whole, point_table(found, step)[quantity.column])
    corners = whole.mesh.corner_nodes()[~whole.element_is_plate]
    triangles = corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    # The few highest values, as under a plate, would leave one colour for all the rest.
    low, high = np.quantile(values[np.unique(corners)], [0.003, 0.997])
    margin = 1e-6 * max(abs(low), abs(high)) or 1e-6
    levels = MaxNLocator(14).tick_values(low - margin * (low != 0), high + margin)
    figure, axes = result_drawing(found, step, page)
    x, y = whole.mesh.nodes.T
    grid = Triangulation(x, y, triangles[triangles[:, 1] != triangles[:, 2]])
    colours = _colours(levels[0], levels[-1])
    drawn = axes.tricontourf(grid, values, levels=levels, extend="both", **colours)
    axes.add_collection(lines(whole.bar_segments, color="0.2", lw=0.3))
    _add_colour_bar(figure, axes, drawn, quantity.label)
    return figure


def check_has_bars(found: Findings) -> None:
    if len(found.geometry.bar_index) == 0:
        raise InputError("this result has no single bars to draw; choose another figure")


def bar_colour_figure(found: Findings, step: float, page: Page, name: str) -> Figure:
    check_has_bars(found)
    quantity = ON_BARS[name]
    values = quantity.factor * getattr(found.fields(step), quantity.column)
    figure, axes = result_drawing(found, step, page)
    draw_lines(axes, found.traced(step), widest_line(found, step), colour="0.75")
    segments = found.specimen.bar_segments
    colours = _colours(min(values.min(), 0), max(values.max(), 0))
    axes.add_collection(lines(segments, color="0.5", lw=2.6, zorder=6))
    drawn = axes.add_collection(
        lines(segments, array=values, lw=2, zorder=7, capstyle="projecting", **colours)
    )
    _add_colour_bar(figure, axes, drawn, quantity.label)
    return figure


def trajectory_figure(found: Findings, step: float, page: Page) -> Figure:
    figure, axes = result_drawing(found, step, page)
    for sign, colour, name in ((-1, style.BLUE, "compression"), (1, style.VERMILION, "tension")):
        curves = trajectories(found.specimen, found.fields(step).stress, sign)
        if not curves:
            continue
        highest = max(stress.max() for _, stress in curves)
        heaviest = 1.6 if sign < 0 else 0.6
        for path, stress in curves:
            segments = np.stack([as_xy(path[:-1]), as_xy(path[1:])], axis=1)
            line_widths = 0.2 + heaviest * stress[1:] / highest
            axes.add_collection(lines(segments, color=colour, lw=line_widths, capstyle="round"))
        axes.plot([], [], color=colour, lw=0.2 + heaviest, label=f"{name} of {highest:.3g} MPa")
    style.legend(figure)
    return figure


def deformed_figure(found: Findings, step: float, page: Page) -> Figure:
    whole, moved = found.specimen, found.fields(step).displacement.astype(float)
    extent = np.ptp(whole.mesh.corners(), axis=(0, 1))
    room = min(_EXAGGERATED * extent.max(), 0.4 * extent.min())
    times = float(f"{room / (np.abs(moved).max() or room):.1g}")
    figure, axes = result_drawing(found, step, page)
    bent = replace(whole.mesh, nodes=whole.mesh.nodes + times * moved)
    faces = np.where(whole.element_is_plate, "0.55", "#dcebf5").tolist()
    axes.add_collection(
        PolyCollection(
            list(bent.corners()), facecolors=faces, edgecolor="0.45", lw=0.15, alpha=0.9, zorder=6
        )
    )
    edge = outline(bent, ~whole.element_is_plate)
    axes.add_collection(
        lines(edge, color=style.BLUE, lw=0.7, zorder=7, label=f"displacements times {times:g}")
    )
    for limits, ends in ((axes.set_xlim, edge[..., 0]), (axes.set_ylim, edge[..., 1])):
        now = limits()
        limits(min(now[0], ends.min() - room / 4), max(now[1], ends.max() + room / 4))
    style.legend(figure)
    return figure
