"""Draws one crack of the default recipe beside the push-off tests of Walraven and Reinhardt."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import fesfrc
from fesfrc.constitutive import contact, records, tables
from fesfrc.model.defaults.complete import complete
from fesfrc.model.template import expand

FC, CUBE_STRENGTH = 30, 36
STIRRUPS = 2.0  # MPa, their ratio times fy
WIDTHS = {0.1: "#0072b2", 0.3: "#009e73", 0.6: "#d55e00"}
SLIPS = np.linspace(0, 1.2, 121)


def walraven_reinhardt(width):
    """Shear and pressure in MPa (Walraven and Reinhardt 1981)."""
    shear = (1.8 * width**-0.8 + (0.234 * width**-0.707 - 0.20) * CUBE_STRENGTH) * SLIPS
    pressure = (1.35 * width**-0.63 + (0.191 * width**-0.552 - 0.15) * CUBE_STRENGTH) * SLIPS
    return np.maximum([shear - CUBE_STRENGTH / 30, pressure - CUBE_STRENGTH / 20], 0)


def one_crack(width, clamp):
    """Shear and pressure of a lone crack at 45 degrees to the loads, in a band of 1 mm."""
    model = fesfrc.load("minimal", {"materials.frc": {"type": "concrete", "fc": FC}})
    law = tables.solid_laws(expand(complete(model).member).model.regions).laws[0]
    point, crack = np.zeros(1, records.POINT)[0], np.zeros(1, records.CRACK)[0]
    point["clamp"], crack["band"], stresses = clamp, 1, []
    for slip in SLIPS:
        crack["reach"] = max(width, slip)
        contact.wear_contact(law, crack, contact.contact_strength(law, point, crack["reach"]))
        touching = contact.contact_density(law, crack, width, slip)
        stresses.append((touching.shear, -touching.normal))
    return np.transpose(stresses)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, nargs="?", default=Path("rough-crack.png"))
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, sharey="row")
    cases = {"Held in full": 1e3, f"Stirrups of {STIRRUPS:g} MPa": STIRRUPS, "Free": 0.0}
    for column, (title, clamp) in zip(panels.T, cases.items(), strict=True):
        for width, colour in WIDTHS.items():
            pairs = zip(column, one_crack(width, clamp), walraven_reinhardt(width), strict=True)
            for axes, ours, fit in pairs:
                axes.plot(SLIPS, ours, color=colour)
                axes.plot(SLIPS, fit, color=colour, linestyle="--", linewidth=1)
        column[0].set_title(title)
        column[1].set_xlabel("slip (mm)")
    panels[0, 0].set(ylabel="shear stress (MPa)", xlim=(0, SLIPS[-1]), ylim=(0, 12))
    panels[1, 0].set(ylabel="pressure (MPa)", ylim=(0, 8))
    handles = [Line2D([], [], color=c, label=f"width {w:g} mm") for w, c in WIDTHS.items()]
    handles += [
        Line2D([], [], color="black", label="fesfrc"),
        Line2D([], [], color="black", linestyle="--", label="Walraven and Reinhardt (1981)"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(parser.parse_args().out, dpi=130)


if __name__ == "__main__":
    main()
