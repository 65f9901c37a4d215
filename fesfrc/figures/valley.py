"""Draws Imam's valley of shear failures, with and without fibres."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from fesfrc.figures import style
from fesfrc.figures.saving import saved
from fesfrc.sectional.flexure import Valley


def plot_valley(valley: Valley, path: str | Path | None = None, *, title: str = "") -> Figure:
    """Draw Imam's valley with and without the fibres, and mark the beam in it.

    Args:
        valley: What `imam_valley` returned.
        path: A .png, .svg or .pdf file to write. Without it nothing is written.
        title: The heading of the plot.

    Returns:
        The matplotlib figure.
    """
    figure, axes = style.single_plot("a/d", "failure moment / flexural capacity", title)
    factors = {0.0: "no fibres", valley.F: "this beam"}
    if valley.optimum:
        factors[valley.optimum] = "flexure just governs"
    own = valley.a / valley.d_eq
    slenderness = np.linspace(1, max(7, 1.2 * own), 200)
    for (F, label), colour in zip(factors.items(), style.COLOURS, strict=False):
        ratios = np.array([valley.ratio(each, F) for each in slenderness])
        axes.plot(slenderness, ratios, color=colour, lw=0.8, ls=":")
        axes.plot(slenderness, np.minimum(ratios, 1), color=colour, label=f"F = {F:.2f}, {label}")
    axes.plot(
        own, min(valley.ratio(own, valley.F), 1), "o", color="black", label=f"a/d = {own:.2f}"
    )
    axes.set_ylim(0, 1.4)
    style.legend(figure)
    return saved(figure, path)
