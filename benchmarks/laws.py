"""Draws the sketches of docs/theory.md and docs/crack-models.md from the package's own laws."""

import argparse

import numpy as np
from manual import Page, add_write_option
from matplotlib.lines import Line2D
from one_element import follow, strength

import fesfrc
from fesfrc.figures import style
from fesfrc.model import recipe
from fesfrc.model.curves import bond, tension
from fesfrc.model.shear_laws.base import Setting
from fesfrc.model.shear_laws.interlock import InterlockShear

FC, CUBE_STRENGTH = 30, 36
FT = recipe.tensile_strength(FC)
SIZE = 100  # mm, of the element
PER_MILLE = 1000 / SIZE  # turns its displacement into mm/m
STEEL = fesfrc.Steel(fy=500)
WIDTH, SLIP, SHEAR = "crack width (mm)", "slip (mm)", "shear stress (MPa)"
TENSION, COMPRESSION = "tensile stress (MPa)", "compressive stress (MPa)"
STRETCH, SHORTENING = "strain (mm/m)", "shortening (mm/m)"


def concrete(**keys):
    return fesfrc.Concrete(fc=FC, nu=0, **keys)


def sketch(*labels):
    """Make a row of panels, each given by the labels of its two axes and its title."""
    figure = style.page(2, 2.4)
    panels = figure.subplots(1, len(labels), squeeze=False)[0]
    for axes, each in zip(panels, labels, strict=True):
        style.tidy(axes, *each).set_prop_cycle(color=style.COLOURS)
    return figure, panels


def with_keys(figure):
    """Each panel has curves of its own, and so a key of its own."""
    for axes in figure.axes:
        axes.margins(x=0)
        if axes.dataLim.y0 > -0.01 * axes.dataLim.y1:
            axes.set_ylim(bottom=0)
        if axes.get_legend_handles_labels()[1]:
            axes.legend(frameon=False, fontsize=style.LEGEND_SIZE, handlelength=1.4)
    return figure


def name_at(axes, x, y, words):
    axes.text(x, y, words, size=style.LEGEND_SIZE, color="0.25")


def tension_laws():
    figure, (laws, cycle) = sketch(
        (WIDTH, TENSION, "Three laws with one fracture energy"),
        ("elongation of a 100 mm element (mm)", "stress (MPa)", "Closing and reopening"),
    )
    for law, label in (("hordijk", "Hordijk (default)"), ("bilinear",) * 2, ("linear",) * 2):
        found = follow(concrete(tension={"law": law}), [("x", 0.02, 80), ("x", 0.28, 130)])
        laws.plot(found.width, found.xx, label=label)
    found = follow(concrete(), [("x", 0.04, 160), ("x", -0.005, 45), ("x", 0.12, 125)])
    cycle.plot(found.moved, found.xx)
    name_at(cycle, 0.022, 1.8, "opening")
    name_at(cycle, 0.014, 0.05, "closing and reopening")
    name_at(cycle, 0.001, -0.8, "closed")
    return with_keys(figure)


def fibre_law():
    figure, panels = sketch((WIDTH, TENSION, "Narrow cracks"), (WIDTH, TENSION, "The whole law"))
    prism = tension.fibre_law(FC, FT, fR1=4, fR3=3.5)
    plain = tension.softening_points(tension.NAMED_LAWS["hordijk"], FT, recipe.fracture_energy(FC))
    laws = {
        "fibre concrete in a prism": prism,
        "the same in a beam": tension.oriented(prism, FC, recipe.NEWEST.orientation_factor),
        "plain concrete": plain,
    }
    for axes, widest in zip(panels, (0.6, 8), strict=True):
        for label, points in laws.items():
            axes.plot(*np.transpose(points), label=label)
        axes.set(xlim=(-0.01 * widest, widest), ylim=(0, 3))
    style.legend(figure)
    return figure


def slide(shear, width, slips, size=5, **more):
    """One crack is opened, and then slides at that width. The rest of the element is elastic."""
    keys = {"tension": more.pop("tension", None), "compression": {"law": "elastic"}}
    material = concrete(shear=shear, cracks={"max": 1}, **keys)
    moves = [("x", width, 10), *(("slip", slip, 120) for slip in slips)]
    if "layers" in more:  # the element is held square, or slanted bars would turn its crack
        moves.insert(0, ("slip", 1e-7, 1))
    found = follow(material, moves, size, **more).after(len(moves) - len(slips))
    return found._replace(slip=np.abs(found.slip))


def rough_crack(width, slips, stirrups, **shear):
    """Slide a crack with contact alone. `stirrups` clamp it with this stress, None in full."""
    shear |= {"strength": recipe.interlock_strength(FC), "bridging": 0, "strut_share": 0}
    more = {"tension": {"law": "linear", "Gf": 0.002}}
    if stirrups is not None:
        # At this angle to the loads, the width W around the element is that of its own crack.
        angle = np.arccos(np.sqrt(0.5 / 0.72))
        more["last_load"] = np.cos(angle), np.sin(angle)
    if stirrups:
        layer = {"material": "steel", "ratio": stirrups / STEEL.fy, "angle": np.degrees(angle)}
        more |= {"steel": fesfrc.Steel(fy=STEEL.fy, ultimate_strain=0.5), "layers": [layer]}
    return slide(shear, width, slips, **more)


def walraven_reinhardt(width, slips):
    """Return the shear and pressure in MPa that Walraven and Reinhardt (1981) fitted to tests."""
    shear = (1.8 * width**-0.8 + (0.234 * width**-0.707 - 0.20) * CUBE_STRENGTH) * slips
    pressure = (1.35 * width**-0.63 + (0.191 * width**-0.552 - 0.15) * CUBE_STRENGTH) * slips
    return np.maximum([shear - CUBE_STRENGTH / 30, pressure - CUBE_STRENGTH / 20], 0)


def contact():
    figure = style.page(2, 3.6)
    panels = figure.subplots(2, 3, sharex=True, sharey="row")
    holds = {"Held in full": None, "Held by stirrups of 2 MPa": 2.0, "Free": 0.0}
    for (upper, lower), (title, stirrups) in zip(panels.T, holds.items(), strict=True):
        for width, colour in zip((0.1, 0.3, 0.6), style.COLOURS, strict=False):
            found = rough_crack(width, [1.2], stirrups)
            upper.plot(found.slip, found.xy, color=colour, label=f"width {width} mm")
            lower.plot(found.slip, -found.xx, color=colour)
            for axes, fit in zip(
                (upper, lower), walraven_reinhardt(width, found.slip), strict=True
            ):
                axes.plot(found.slip, fit, color=colour, ls="--", lw=0.8)
        first = stirrups is None
        style.tidy(upper, "", SHEAR * first, title).set(xlim=(0, 1.2), ylim=(0, 12))
        style.tidy(lower, SLIP, "pressure (MPa)" * first).set(ylim=(0, 8))
    fit = Line2D([], [], color="black", ls="--", lw=0.8, label="Walraven and Reinhardt (1981)")
    style.legend(figure, [fit])
    return figure


def fading():
    figure, (axes,) = sketch(("width W of the inclined cracks (mm)", "contact strength (MPa)", ""))
    holds = {"held in full": None, "stirrups of 4 MPa": 4.0, "stirrups of 1 MPa": 1.0, "free": 0.0}
    for label, stirrups in holds.items():
        # A hairline crack with steep flanks carries its whole strength, and slip counts as width.
        found = rough_crack(0.002, [0.6], stirrups, steepness=10)
        gripping = found.slip > 0.02
        axes.plot(found.slip[gripping], found.xy[gripping], label=label)
    axes.set(xlim=(0, 0.6), ylim=(0, 13))
    style.legend(figure)
    return figure


def other_shear_laws():
    figure, (softening, retention, interlock) = sketch(
        (SLIP, SHEAR, "Softening"), (SLIP, "", "Retention"), (SLIP, "", "Interlock")
    )
    law = {"law": "softening", "tau": 1.5, "beta": 0.1, "Gf": 0.3}
    found = slide(law, 0.05, [0.2, 0, 0.45], SIZE)
    softening.plot(found.slip, found.xy)
    name_at(softening, 0.09, 0.25, "unloading")
    for label, law, width in (
        ("constant beta = 0.1", {"beta": 0.1}, 0.1),
        ("falling, width 0.15 mm", {"exponent": 2}, 0.15),
        ("falling, width 0.2 mm", {"exponent": 2}, 0.2),
    ):
        found = slide({"law": "retention"} | law, width, [0.3], SIZE)
        retention.plot(found.slip, found.xy, label=label)
    retention.set(xlim=(0, 0.2), ylim=(0, 10))
    for width in (0.05, 0.1, 0.15):
        defaults = InterlockShear.defaults(Setting(fc=FC))
        law = {"law": "interlock"} | {key: defaults[key][0] for key in ("stiffness", "width")}
        found = slide(law, width, [0.4])
        interlock.plot(found.slip, found.xy, label=f"width {width} mm")
    return with_keys(figure)


def compression():
    figure, (curves, surface) = sketch(
        (SHORTENING, COMPRESSION, "Hardening, damage and unloading"),
        ("one principal stress / fc", "the other / fc", "The yield surface"),
    )
    for size in (100, 300):
        strains = [-0.006, -0.0051, -0.016] if size == 300 else [-0.016]
        found = follow(concrete(), [("x", strain * size, 160) for strain in strains], size)
        curves.plot(-1000 * found.moved / size, -found.xx, label=f"band of {size} mm")
    curves.set_ylim(0, 36)
    angles = np.radians([45, 90, *np.arange(135, 226, 3), 172.5, 175, 176, 178.5])
    rays = [(np.cos(angle), np.sin(angle)) for angle in np.sort(angles)]
    # Hardening only scales the surface, so the first one is a small copy of the last.
    for label, scale in (("strength", 1), ("first yield", recipe.ALPHA0)):
        half = scale / FC * np.array([strength(concrete(ft=FT / scale), ray) for ray in rays])
        surface.plot(*np.vstack([half, half[::-1, ::-1]]).T, label=label)
    surface.set(xlim=(-1.4, 0.2), ylim=(-1.4, 0.2), aspect="equal")
    with_keys(figure)
    surface.legend(frameon=False, fontsize=style.LEGEND_SIZE, loc=(1, 0.4), handlelength=1.4)
    return figure


def squeezed(across, **keys):
    """The element is stretched by `across` mm/m, and then crushed at right angles to that."""
    moves = [("x", max(across, 1e-3) / PER_MILLE, 5), ("y", -5 / PER_MILLE, 100)]
    if "crack_model" not in keys and across == 0:
        # Plastic concrete needs room to swell, which a crack would give it.
        moves.insert(1, ("x", None, 2))
    found = follow(concrete(**keys), moves).after(len(moves) - 1)
    return np.append(0, -PER_MILLE * found.moved), np.append(0, -found.yy)


def draw_squeezed(axes, **keys):
    for across in (0, 4, 10):
        axes.plot(*squeezed(across, **keys), label=f"{across} mm/m across")
    axes.set_ylim(0, 46)


def compression_softening():
    figure, (curves, peaks) = sketch(
        (SHORTENING, COMPRESSION, "Compression along a crack"),
        ("strain across it (mm/m)", "strength / fc", "The strength left"),
    )
    weakened = {"compression": {"weakening": recipe.NEWEST.weakening}}
    draw_squeezed(curves, **weakened)
    strains = [0, 3, 4, 5, 6.5, 8, 10, 13, 16, 20, 25, 30, 35, 42, 50]
    peaks.plot(strains, [squeezed(each, **weakened)[1].max() / FC for each in strains])
    return with_keys(figure)


def draw_stiffening(axes, **keys):
    reinforced = {"steel": STEEL, "layers": [{"material": "steel", "ratio": 0.015, "angle": 0}]}
    moves = [("x", 0.2 / PER_MILLE, 40), ("x", 3 / PER_MILLE, 140)]
    for label, bars in (("with 1.5% of bars", reinforced), ("without bars", {})):
        found = follow(concrete(tension_stiffening=True, **keys), moves, **bars)
        axes.plot(PER_MILLE * found.moved, found.xx, label=label)
    axes.set_ylim(0, 3.2)


def rotating_cracks():
    figure, (squeezing, stiffening) = sketch(
        (SHORTENING, COMPRESSION, "Compression softening"),
        (STRETCH, "concrete stress (MPa)", "Tension stiffening"),
    )
    draw_squeezed(squeezing, crack_model="rotating")
    draw_stiffening(stiffening, crack_model="rotating")
    return with_keys(figure)


def disturbed_field():
    figure = style.page(2, 4.6)
    labels = (
        (SHORTENING, COMPRESSION, "Compression softening"),
        (STRETCH, "concrete stress (MPa)", "Tension stiffening"),
        ("turn of the strain (degrees)", "turn of the stress (degrees)", "The lag"),
        (WIDTH, COMPRESSION, "The crack-width limit"),
    )
    squeezing, stiffening, lag, limit = panels = figure.subplots(2, 2).ravel()
    for axes, each in zip(panels, labels, strict=True):
        style.tidy(axes, *each).set_prop_cycle(color=style.COLOURS)
    draw_squeezed(squeezing, crack_model="dsfm")
    draw_stiffening(stiffening, crack_model="dsfm")
    opening = 0.05
    for label, keys in (("a lag of 10 degrees", {"lag": 10}), ("no slip", {"slip": False})):
        moves = [("x", opening, 10), ("slip", 2 * opening, 300)]
        found = follow(concrete(crack_model="dsfm", dsfm=keys), moves).after(1)
        turns = np.arctan2(found.moved, opening), np.arctan2(2 * found.xy, found.xx - found.yy)
        lag.plot(*np.degrees(turns) / 2, label=label)
    # With cracks as far apart as the element is long, its elongation is their width.
    material = concrete(crack_model="dsfm", dsfm={"crack_spacing": SIZE})
    found = follow(material, [("y", -1 / PER_MILLE, 10), ("x", 2.2, 220)]).after(1)
    limit.plot(found.moved, -found.yy)
    return with_keys(figure)


def bars():
    stress = "stress (MPa)"
    figure, panels = sketch(
        (STRETCH, stress, "Steel"), (STRETCH, "", "FRP"), (STRETCH, "", "Strand")
    )
    curved = fesfrc.Steel(points=[(0.0025, 500), (0.02, 500), (0.1, 620)], exponent=3)
    cases = (
        (panels[0], STEEL, [30, 27.4, 80], "from fy"),
        (panels[0], curved, [105], "from points"),
        (panels[1], fesfrc.Frp(E=50_000, fu=1000), [22], None),
        (panels[2], fesfrc.Strand(), [20, 11.2, 37], None),
    )
    bar = {"material": "steel", "area": 100, "path": [(0, SIZE / 2), (SIZE, SIZE / 2)]}
    for axes, material, strains, label in cases:
        moves = [("x", strain / PER_MILLE, 200) for strain in strains]
        found = follow(fesfrc.Elastic(E=30_000), moves, steel=material, bars=[bar])
        axes.plot(PER_MILLE * found.moved, found.bar, label=label)
    panels[0].set_ylim(0, 850)
    return with_keys(figure)


def bond_laws():
    stress = "bond stress (MPa)"
    figure, panels = sketch((SLIP, stress, "Small slips"), (SLIP, stress, "Large slips"))
    laws = {
        "ribbed, 20 mm bar": bond.ribbed(FC, 20),
        "Eligehausen": bond.eligehausen(FC),
        "Giuriani, 20 mm bar": bond.giuriani(20),
        "plateau of 3 MPa": bond.plateau(3),
    }
    for axes, largest in zip(panels, (0.3, 12), strict=True):
        slips = np.linspace(0, largest, 601)
        for label, curve in laws.items():
            axes.plot(slips, [curve.stress_at(slip) for slip in slips], label=label)
        axes.set(xlim=(0, largest), ylim=(0, 12))
    style.legend(figure)
    return figure


SKETCHES = {
    "tension": tension_laws,
    "fibres": fibre_law,
    "contact": contact,
    "fading": fading,
    "compression": compression,
    "weakening": compression_softening,
    "bars": bars,
    "bond": bond_laws,
    "sliding": other_shear_laws,
    "rotating": rotating_cracks,
    "disturbed": disturbed_field,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SKETCHES, default=SKETCHES)
    add_write_option(parser)
    options = parser.parse_args()
    for name in options.only:
        Page("theory", options.write).picture(f"law-{name}", SKETCHES[name]())


if __name__ == "__main__":
    main()
