"""Draws the state of a layered section over its depth."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.figures import style
from fesfrc.figures.saving import saved
from fesfrc.sectional.evaluate import Capacity

_STRAINS = {"strain_x": "longitudinal", "shear_strain": "shear", "strain_1": "principal tensile"}


def plot_profiles(capacity: Capacity, path: str | Path | None = None, *, title: str = "") -> Figure:
    """Draw strain, shear stress, crack angle and crack width over the depth, at the capacity.

    Args:
        capacity: That of the model "layered_mcft", from `shear` or `shear_equation`.
        path: A .png, .svg or .pdf file to write. Without it nothing is written.
        title: The heading of the figure.

    Returns:
        The matplotlib figure.

    Example:
        >>> plot_profiles(shear(load("i-girder")).capacities["layered_mcft"], "profiles.png")
    """
    if not (isinstance(capacity, Capacity) and capacity.profiles):
        raise InputError('capacity: it has no profiles; give capacities["layered_mcft"] of `shear`')
    columns = {name: np.array(values) for name, values in capacity.profiles.items()}
    depth, edges = columns["depth_mm"], np.cumsum([0, *columns["thickness_mm"]])
    figure = style.page(2, 2.7)
    every = figure.subplots(1, 5, sharey=True, width_ratios=(3, 5, 4, 4, 4))
    outline, strains, stress, angle, width = every

    half = columns["section_width_mm"] / 2
    outline.stairs(half, edges, baseline=-half, orientation="horizontal", fill=True, color="0.8")
    outline.set(xlim=1.15 * half.max() * np.array([-1, 1]), ylim=(edges[-1], 0))
    style.tidy(outline, "section (mm)", "depth (mm)")
    for (name, label), colour in zip(_STRAINS.items(), style.COLOURS, strict=False):
        strains.plot(1000 * columns[name], depth, color=colour, label=f"{label} strain")
    style.tidy(strains, "strain (mm/m)", "")
    stress.plot([0, *columns["shear_stress_MPa"], 0], [0, *depth, edges[-1]], color=style.BLUE)
    style.tidy(stress, "shear stress (MPa)", "")
    cracked = columns["crack_width_mm"] > 0
    angle.plot(np.where(cracked, columns["angle_deg"], np.nan), depth, color=style.BLUE)
    style.tidy(angle, "crack angle (°)", "").set(xlim=(0, 93), xticks=range(0, 91, 30))
    width.plot(columns["crack_width_mm"], depth, color=style.BLUE)
    style.tidy(width, "crack width (mm)", "")
    if not cracked.any():
        width.set_xlim(-0.05, 1)
        for axes in (angle, width):
            axes.text(
                0.5,
                0.5,
                "no cracks yet",
                ha="center",
                color="0.3",
                size=style.LEGEND_SIZE,
                transform=axes.transAxes,
            )

    failing = capacity.values.get("failing_depth")
    if failing is not None:
        for axes in every:
            axes.axhline(failing, color="0.3", lw=0.8, ls="--", label="layer that fails")
    style.legend(figure)
    forces = f"V = {capacity.V / 1e3:.1f} kN, M = {capacity.values['M'] / 1e6:.1f} kNm"
    axial = capacity.values["N"]
    if axial:
        forces += f", N = {axial / 1e3:.1f} kN"
    style.heading(figure, title, f"At the capacity: {forces}")
    return saved(figure, path)
