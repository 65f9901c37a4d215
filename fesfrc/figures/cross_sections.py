"""Draws the cross-sections of a beam, with the layers of bars that pass them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.figures import style
from fesfrc.model.completed import CompleteBeam
from fesfrc.sectional.pieces import shaped_bars

_HEIGHT = 2.0  # inches
_MOST_SECTIONS, _MOST_DOTS = 4, 24


def _places(beam: CompleteBeam) -> list[float]:
    """Cut the beam at its gauge, where each other web is, and at the end of a draped tendon."""
    by_width = {web.section.web_width: (web.start + web.end) / 2 for web in reversed(beam.webs)}
    by_width[beam.section_at(beam.deflection_at).web_width] = beam.deflection_at
    draped = [each.pieces[0].left[0] for each in shaped_bars(beam) if each.is_draped_tendon]
    return sorted([*by_width.values(), *draped[:1]][:_MOST_SECTIONS])


def _draw(axes: Axes, beam: CompleteBeam, x: float, colours: dict[str, str]) -> None:
    section = beam.section_at(x)
    levels = sorted({0.0, beam.height, *section.corners()})
    heights = np.clip(np.add.outer(levels, [-1e-6, 1e-6]).ravel(), 0, beam.height)
    halves = np.array([section.width_at(y) / 2 for y in heights])
    axes.fill(np.r_[halves, -halves[::-1]], np.r_[heights, heights[::-1]], "0.93", ec="k", lw=0.7)
    inside = min(max(x, 1e-6), beam.length - 1e-6)
    layers = [
        (piece.y_at(inside), shaped)
        for shaped in shaped_bars(beam)
        for piece in shaped.pieces
        if piece.crosses(inside) and not shaped.legs
    ]
    line = -np.inf  # the height of the last label, which the next one keeps clear of
    for y, shaped in sorted(layers, key=lambda each: each[0]):
        count, colour = min(shaped.bar.count, _MOST_DOTS), colours[shaped.bar.material.name]
        across = 0.9 * section.width_at(y) * ((np.arange(count) + 0.5) / count - 0.5)
        axes.plot(across, [y] * count, "o", color=colour, ms=2.8)
        words, line = f" {shaped.key}, {shaped.bar.area:.0f} mm²", max(y, line + beam.height / 14)
        axes.text(halves.max(), line, words, va="center", fontsize=style.LEGEND_SIZE - 1)
    title = f"x = {x:g}: web {section.web_width:g}\narea {section.area:,.0f} mm²"
    axes.set_title(title, fontsize=style.LEGEND_SIZE)
    axes.set_aspect("equal")
    axes.set_xticks([-halves.max(), halves.max()], ["0", f"{2 * halves.max():g}"])
    axes.set_yticks([0, beam.height])
    axes.tick_params(labelsize=style.LEGEND_SIZE - 1)
    axes.spines[:].set_visible(False)


def add_cross_sections(figure: Figure, beam: CompleteBeam) -> None:
    """Put them under the side view of `model_figure`, whose bars give their colours."""
    side, places = figure.axes[0], _places(beam)
    drawn = {str(line.get_label()): str(line.get_color()) for line in side.lines}
    names = (each.bar.material.name for each in beam.bars)
    colours = {name: drawn.get(style.as_text(name.replace("_", " ")), "k") for name in names}
    rows = figure.add_gridspec(
        2, len(places), height_ratios=(max(figure.get_figheight() - 0.7, 0.5), _HEIGHT)
    )
    side.set_subplotspec(rows[0, :])
    figure.set_figheight(figure.get_figheight() + _HEIGHT)
    for column, x in enumerate(places):
        _draw(figure.add_subplot(rows[1, column]), beam, x, colours)
