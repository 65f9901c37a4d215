"""The crack pattern of one step."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.figures import style
from fesfrc.figures.specimen import lines, specimen_figure
from fesfrc.results.cracks import crack_segments, full_width
from fesfrc.results.elements import element_means
from fesfrc.results.findings import Findings
from fesfrc.solver.step import CRACK_STATUSES, Fields

_STATUS_COLOURS = (style.VERMILION, style.GREEN, style.SKY, style.ORANGE, style.PURPLE)
_CRUSHED = "#f2a68c"
_HAIRLINE = 0.002  # share of the widest crack below which none is drawn


def _weight(share: np.ndarray) -> np.ndarray:
    return 0.15 + 2.1 * np.minimum(share, 1) ** 0.7


def _grey(share: np.ndarray) -> np.ndarray:
    return np.repeat(0.75 * (1 - np.minimum(3 * share, 1) ** 0.5)[:, None], 3, axis=1)


def _draw_cracks(axes: Axes, found: Findings, fields: Fields, colour: str, widest: float) -> None:
    cracks = fields.cracks[np.argsort(fields.cracks["width"])]
    if colour == "width":
        cracks = cracks[cracks["width"] > _HAIRLINE * widest]
    segments, share = crack_segments(found.specimen, cracks), cracks["width"] / widest
    if colour == "status":
        for status in np.unique(cracks["status"]):
            chosen, shade = cracks["status"] == status, _STATUS_COLOURS[status]
            axes.add_collection(
                lines(segments[chosen], lw=0.3 + _weight(share[chosen]), color=shade)
            )
            axes.plot([], [], label=CRACK_STATUSES[status], color=shade)
    elif len(cracks):
        axes.add_collection(
            lines(segments, colors=_grey(share), lw=_weight(share), capstyle="round", zorder=4)
        )
        for width in (float(f"{part * widest:.1g}") for part in (0.05, 0.3, 1)):
            key = np.array([width / widest])
            axes.plot([], [], color=_grey(key)[0], lw=_weight(key)[0], label=f"{width:g} mm")


def crack_figure(found: Findings, step: int, colour: str, widest: float | None = None) -> Figure:
    if colour not in ("width", "status"):
        raise InputError(f'colour: {colour!r} is neither "width" nor "status"')
    fields, geometry = found.fields(step), found.specimen
    state = f"Step {step}: {found.main_load_kN[step]:.4g} kN"
    if found.gauge:
        state += f" at {found.gauge} {found.travel[step]:.3g} mm"
    if step > found.events["peak"]:
        state += f", after the peak of {found.peak_load_kN:.4g} kN"
    if len(fields.cracks):
        state += f"; widest crack {fields.cracks['width'].max():.2g} mm"
    figure, axes = specimen_figure(geometry, found.model.title, state, colour == "status")
    if (crushed := element_means(geometry, (fields.damage > 0).astype(float)) > 0.2).any():
        corners = list(geometry.mesh.corners()[crushed])
        axes.add_collection(
            PolyCollection(corners, color=_CRUSHED, lw=0.3, label="crushed", zorder=0)
        )
    if fields.bar_ruptured.any():
        breaks = geometry.bar_segments[fields.bar_ruptured].mean(axis=1).T
        axes.plot(*breaks, "x", color=style.VERMILION, mew=2, label="bar broken", zorder=6)
    _draw_cracks(axes, found, fields, colour, widest or full_width(fields))
    style.legend_below(figure, axes)
    return figure
