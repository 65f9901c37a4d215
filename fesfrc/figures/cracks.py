"""Draws the crack pattern of one step: as lines, or as the cracks of the integration points."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fesfrc.arrays import Floats
from fesfrc.figures import palette, style
from fesfrc.figures.specimen import Page, draw_bars, lines, result_drawing
from fesfrc.results.crack_summary import closed_since_peak
from fesfrc.results.cracks import crack_segments, full_width
from fesfrc.results.elements import element_means
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy
from fesfrc.results.lines.pattern import Crack
from fesfrc.solver.step import CRACK_STATUSES, Fields

_HAIRLINE = 0.002  # share of the widest crack below which no point's crack is drawn


def _weight(share: Floats) -> Floats:
    """Return the width of a line in points, for a crack that has this share of the widest."""
    return 0.25 + 1.6 * np.minimum(share, 1) ** 0.7


def _grey(share: Floats) -> Floats:
    return np.repeat(0.75 * (1 - np.minimum(3 * share, 1) ** 0.5)[:, None], 3, axis=1)


def _add_scale(axes: Axes, widest: float, shaded: bool) -> None:
    for width in dict.fromkeys(float(f"{part * widest:.1g}") for part in (0.05, 0.3, 1)):
        share = np.array([width / widest])
        colour = _grey(share)[0] if shaded else "black"
        axes.plot([], [], color=colour, lw=_weight(share)[0], label=f"crack of {width:g} mm")


def draw_lines(axes: Axes, cracks: list[Crack], widest: float, colour: str = "black") -> None:
    for crack in cracks:
        corners, shares = as_xy(crack.path), (crack.width[1:] + crack.width[:-1]) / (2 * widest)
        segments = np.stack([corners[:-1], corners[1:]], axis=1)
        axes.add_collection(
            lines(segments, color=colour, lw=_weight(shares), capstyle="round", zorder=4)
        )


def _draw_damage(axes: Axes, found: Findings, fields: Fields) -> None:
    geometry = found.specimen
    crushed = element_means(geometry, (fields.damage > 0).astype(float)) > 0.2
    if crushed.any():
        corners = list(geometry.mesh.corners()[crushed])
        axes.add_collection(
            PolyCollection(
                corners, color=palette.CRUSHED, lw=0.3, label="crushed concrete", zorder=0
            )
        )
    if fields.bar_ruptured.any():
        breaks = geometry.bar_segments[fields.bar_ruptured].mean(axis=1).T
        axes.plot(*breaks, "x", color=style.VERMILION, mew=1.5, ms=5, label="broken bar", zorder=6)


def widest_line(found: Findings, step: float) -> float:
    return max((float(crack.width.max()) for crack in found.traced(step)), default=0.0)


def crack_figure(found: Findings, step: float, page: Page, scale: float | None = None) -> Figure:
    """A crack as wide as `scale` gets the heaviest line; by default that is the widest."""
    widest = widest_line(found, step)
    figure, axes = result_drawing(found, step, page, f"widest crack {widest:.2g} mm" * (widest > 0))
    draw_bars(axes, found.specimen)
    _draw_damage(axes, found, found.fields(step))
    closed = [as_xy(crack.path) for crack in closed_since_peak(found, step)]
    if closed:
        label = "closed since the peak"
        axes.add_collection(LineCollection(closed, color=palette.CLOSED, lw=0.4, label=label))
    scale = scale or widest
    if scale:
        draw_lines(axes, found.traced(step), scale)
        _add_scale(axes, scale, shaded=False)
    style.legend(figure)
    return figure


def point_figure(found: Findings, step: float, page: Page, by_status: bool = False) -> Figure:
    fields = found.fields(step)
    cracks, widest = fields.cracks[np.argsort(fields.cracks["width"])], full_width(fields)
    about = f"widest crack of a point {cracks['width'][-1]:.2g} mm" if len(cracks) else ""
    figure, axes = result_drawing(found, step, page, about)
    draw_bars(axes, found.specimen, grey=by_status)
    _draw_damage(axes, found, fields)
    if not by_status:
        cracks = cracks[cracks["width"] > _HAIRLINE * widest]
    segments, share = crack_segments(found.specimen, cracks), cracks["width"] / widest
    for status in np.unique(cracks["status"]) if by_status else ():
        chosen, shade = cracks["status"] == status, palette.OF_STATUSES[status]
        axes.add_collection(lines(segments[chosen], lw=_weight(share[chosen]), color=shade))
        axes.plot([], [], label=CRACK_STATUSES[status], color=shade)
    if len(cracks) and not by_status:
        axes.add_collection(
            lines(segments, colors=_grey(share), lw=_weight(share), capstyle="round", zorder=4)
        )
        _add_scale(axes, widest, shaded=True)
    style.legend(figure)
    return figure
