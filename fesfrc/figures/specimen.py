"""Draws a specimen: its outline, plates, bars, supports and loads."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fesfrc.arrays import Floats, Integers
from fesfrc.figures.style import (
    COLOURS,
    HEADING_SIZE,
    SUBTITLE_SIZE,
    VERMILION,
    as_text,
    legend_below,
)
from fesfrc.results.elements import outline
from fesfrc.solver.step import Geometry

_WIDTH, _TALLEST = 10.0, 6.5  # inches
_TITLE, _LEGEND = 0.5, 0.42
_MOST_SYMBOLS = 40
_BAR_COLOURS = [colour for colour in COLOURS if colour != VERMILION]


def _thinned(count: int) -> slice:
    return slice(None, None, -(-count // _MOST_SYMBOLS) or 1)


def _bundles(places: Floats, gap: float, spacing: float) -> Iterator[Integers]:
    """Splits each patch of loaded nodes into equal lengths of about this spacing."""
    count, patch = connected_components(KDTree(places).sparse_distance_matrix(KDTree(places), gap))
    for members in (np.flatnonzero(patch == label) for label in range(count)):
        along = places[members, np.argmax(np.ptp(places[members], axis=0))]
        parts = max(int(np.ptp(along) / spacing), 1)
        share = (along - along.min()) / max(float(np.ptp(along)), 1e-300)
        part = np.minimum(share * parts, parts - 1).astype(int)
        yield from (members[part == label] for label in np.unique(part))


def _draw_loads(axes: Axes, geometry: Geometry, length: float) -> None:
    loaded = np.flatnonzero(np.abs(geometry.loads).sum(axis=1) > 0)
    places, forces = geometry.mesh.nodes[loaded], geometry.loads[loaded]
    touched = geometry.mesh.corners()[np.isin(geometry.mesh.elements, loaded).any(axis=1)]
    for members in _bundles(places, 1.2 * np.ptp(touched, axis=1).max(), 2 * length):
        force, tip = forces[members].sum(axis=0), places[members].mean(axis=0)
        tail = tip - length * force / max(float(np.hypot(*force)), 1e-300)
        style = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0, "lw": 1.2}
        axes.annotate("", tuple(tip), tuple(tail), arrowprops=style, annotation_clip=False)


def _draw_supports(axes: Axes, geometry: Geometry, size: float) -> None:
    triangle = size * np.array([(0, 0), (-0.6, -1), (0.6, -1)])
    middle = geometry.mesh.nodes.mean(axis=0)
    in_x, in_y = geometry.fixed.T
    for chosen, axis, face in (
        (in_y & in_x, 1, "0.25"),
        (in_y & ~in_x, 1, "white"),
        (in_x & ~in_y, 0, "white"),
    ):
        places = geometry.mesh.nodes[chosen][_thinned(int(chosen.sum()))]
        outward = np.where(places[:, axis] <= middle[axis], 1.0, -1.0)[:, None, None]
        shape = (triangle if axis else triangle[:, ::-1]) * (0.5 if len(places) > 4 else 1)
        symbols = list(places[:, None] + outward * shape)
        axes.add_collection(PolyCollection(symbols, facecolor=face, edgecolor="black", lw=0.8))


def lines(segments: Floats, **style: Any) -> LineCollection:
    return LineCollection(list(segments), **style)


def specimen_figure(
    geometry: Geometry, title: str, subtitle: str, grey_bars: bool = False
) -> tuple[Figure, Axes]:
    mesh, corners = geometry.mesh, geometry.mesh.corners()
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    symbol = 0.02 * float((high - low).max()) + 0.06 * float((high - low).min())
    low, high = low - 1.05 * symbol, high + 1.05 * symbol
    height = min(_WIDTH * (high - low)[1] / (high - low)[0], _TALLEST)
    total = height + _TITLE + _LEGEND
    figure = Figure(figsize=(_WIDTH, total))
    axes = figure.add_axes((0, _LEGEND / total, 1, height / total))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    figure.text(0.025, 1 - 0.22 / total, as_text(title), fontsize=HEADING_SIZE, weight="bold")
    figure.text(0.025, 1 - 0.43 / total, as_text(subtitle), fontsize=SUBTITLE_SIZE)

    plates = geometry.element_is_plate
    axes.add_collection(PolyCollection(list(corners[plates]), color="0.45", lw=0.3, zorder=2))
    axes.add_collection(lines(outline(mesh, ~plates), color="black", lw=0.9, zorder=5))
    materials = list(dict.fromkeys(geometry.bar_materials))
    for index, material in enumerate(materials):
        bars = [bar for bar, name in enumerate(geometry.bar_materials) if name == material]
        palette = ("black", "0.5") if grey_bars else _BAR_COLOURS
        style = {"color": palette[index % len(palette)], "label": as_text(material), "zorder": 3}
        axes.add_collection(
            lines(geometry.bar_segments[np.isin(geometry.bar_index, bars)], lw=1.2, **style)
        )
    _draw_supports(axes, geometry, 0.5 * symbol)
    _draw_loads(axes, geometry, symbol)
    return figure, axes


def model_figure(geometry: Geometry, title: str, subtitle: str) -> Figure:
    figure, axes = specimen_figure(geometry, title, subtitle)
    corners = geometry.mesh.corners()[~geometry.element_is_plate]
    shades = np.unique(geometry.element_materials, return_inverse=True)[1][
        ~geometry.element_is_plate
    ]
    faces = [str(0.97 - 0.08 * (shade % 4)) for shade in np.unique(shades, return_inverse=True)[1]]
    axes.add_collection(PolyCollection(list(corners), facecolors=faces, edgecolor="0.6", lw=0.3))
    legend_below(figure, axes)
    return figure
