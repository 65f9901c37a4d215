"""The crack pattern, still or animated."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic
from fesfrc.results import figures
from fesfrc.results.result import Result
from fesfrc.results.specimen_plot import add_legend, lines, specimen_figure
from fesfrc.results.whole import crack_segments, element_means
from fesfrc.solver.step import CRACK_STATUSES, Fields

_STATUS_COLOURS = (figures.VERMILION, figures.GREEN, figures.SKY, figures.ORANGE, figures.PURPLE)
_CRUSHED = "#f2a68c"
_HAIRLINE = 0.002  # share of the widest crack below which none is drawn


def full_width(fields: Fields) -> float:
    """The width that gets the heaviest line. One stray point should not set it."""
    widths = fields.cracks["width"]
    return max(float(np.quantile(widths, 0.99)), 1e-4) if len(widths) else 1.0


def _weight(share: np.ndarray) -> np.ndarray:
    return 0.15 + 2.1 * np.minimum(share, 1) ** 0.7


def _grey(share: np.ndarray) -> np.ndarray:
    return np.repeat(0.75 * (1 - np.minimum(3 * share, 1) ** 0.5)[:, None], 3, axis=1)


def _draw_cracks(axes: Axes, result: Result, fields: Fields, colour: str, widest: float) -> None:
    cracks = fields.cracks[np.argsort(fields.cracks["width"])]
    if colour == "width":
        cracks = cracks[cracks["width"] > _HAIRLINE * widest]
    segments, share = crack_segments(result.specimen, cracks), cracks["width"] / widest
    if colour == "status":
        for status in np.unique(cracks["status"]):
            chosen, style = cracks["status"] == status, {"color": _STATUS_COLOURS[status]}
            axes.add_collection(lines(segments[chosen], lw=0.3 + _weight(share[chosen]), **style))
            axes.plot([], [], label=CRACK_STATUSES[status], color=_STATUS_COLOURS[status])
    elif len(cracks):
        axes.add_collection(
            lines(segments, colors=_grey(share), lw=_weight(share), capstyle="round", zorder=4)
        )
        for width in (float(f"{part * widest:.1g}") for part in (0.05, 0.3, 1)):
            key = np.array([width / widest])
            axes.plot([], [], color=_grey(key)[0], lw=_weight(key)[0], label=f"{width:g} mm")


def crack_figure(result: Result, step: int, colour: str, widest: float | None = None) -> Figure:
    if colour not in ("width", "status"):
        raise InputError(f'colour: {colour!r} is neither "width" nor "status"')
    fields, geometry = result.fields(step), result.specimen
    state = f"Step {step}: {result.curve['load_kN'][step]:.4g} kN"
    if result.gauge:
        state += f" at {result.gauge} {result.travel[step]:.3g} mm"
    if step > result.events["peak"]:
        state += f", after the peak of {result.peak_load_kN:.4g} kN"
    if len(fields.cracks):
        state += f"; widest crack {fields.cracks['width'].max():.2g} mm"
    figure, axes = specimen_figure(geometry, result.model.title, state, colour == "status")
    if (crushed := element_means(geometry, (fields.damage > 0).astype(float)) > 0.2).any():
        corners = list(geometry.mesh.corners()[crushed])
        axes.add_collection(
            PolyCollection(corners, color=_CRUSHED, lw=0.3, label="crushed", zorder=0)
        )
    if fields.bar_ruptured.any():
        breaks = geometry.bar_segments[fields.bar_ruptured].mean(axis=1).T
        axes.plot(*breaks, "x", color=figures.VERMILION, mew=2, label="bar broken", zorder=6)
    _draw_cracks(axes, result, fields, colour, widest or full_width(fields))
    add_legend(figure, axes)
    return figure


def write_animation(result: Result, path: Path, frames: int) -> None:
    from PIL import Image

    if path.suffix.lower() != ".gif":
        raise InputError(f"{path}: end the name with .gif")
    widest = full_width(result.fields(result.events["peak"]))
    first, *rest = (
        Image.open(
            io.BytesIO(figures.rendered(crack_figure(result, step, "width", widest), dpi=100))
        )
        for step in result.spread_steps(frames)
    )
    content, durations = io.BytesIO(), [150] * len(rest) + [1500]
    first.save(content, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    write_atomic(path, content.getvalue())
