"""Runs the girders of Minelli (2005) and Soltanzadeh's beams, for docs/prestress.md."""

import argparse
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from curves import SOLTANZADEH, soltanzadeh
from manual import Page, add_write_option

import fesfrc

# The loads of each test in kN as its web cracked and at its peak, and the deflection there in mm.
GIRDERS = {
    "1-TZ": (707, 737, 14.28),
    "1-DZ": (727, 916, 16.17),
    "2-TZ": (719, 1090, 13.0),
    "2-DZ": (726, 952, 17.07),
    "3-TZ": (708, 1183, 13.95),
    "3-DZ": (687, 941, 12.99),
    "4-TZ": (823, 1255, 14.0),
    "4-DZ": (798, 1161, 19.43),
    "5-DZ-I": (725, 927, 9.91),
    "5-DZ-II": (657, 888, 13.34),
    "6-DZ-I": (652, 939, 15.74),
    "6-DZ-II": (669, 995, 21.31),
}
VISIBLE = 0.05  # mm


def web_cracking_kN(result):
    """Give the highest load up to the first visible crack in the thin panel."""
    (web,), beam = result.model.beam.webs, result.model.beam
    low, high = beam.bottom_flange.thickness, beam.height - beam.top_flange.thickness
    for step in sorted(result.frames):
        cracks = result.cracks(step)
        x, y = cracks["x_mm"], cracks["y_mm"]
        inside = (web.from_ < x) & (x < web.to) & (low < y) & (y < high)
        if (cracks["width_mm"][inside] > VISIBLE).any():
            return result.curve["load_kN"][: step + 1].max()
    return np.nan


def outcome(model):
    result = fesfrc.run(model)
    cracking = web_cracking_kN(result) if model.beam.webs else np.nan
    slip = result.end_slips("peak")["slip_mm"].max(initial=0)
    figures = cracking, result.peak_load_kN, result.summary["gauge_at_peak_mm"]
    return figures, slip, result.failure_mode


def analyses(models, options):
    changes = {"recipe": options.recipe} if options.recipe else {}
    with ProcessPoolExecutor(options.jobs) as pool:
        found = pool.map(outcome, (fesfrc.with_overrides(m, changes) for m in models.values()))
        return dict(zip(models, found, strict=True))


def show_girders(page, options):
    """Twins have one model."""
    models = {name[:4]: fesfrc.load(f"minelli-girder-{name[:4].lower()}") for name in GIRDERS}
    found, rows = analyses(models, options), []
    for name, test in GIRDERS.items():
        figures, slip, mode = found[name[:4]]
        pairs = zip(test, figures, (0, 0, 1), strict=True)
        rows.append([name, *(f"{a:.{n}f}, {b:.{n}f}" for a, b, n in pairs), f"{slip:.1f}", mode])
    header = ["Girder", "Web cracks (kN)", "Peak (kN)", "Deflection there (mm)", "End slip (mm)"]
    page.table([*header, "Failure mode"], rows)
    cracking, peak, deflection = np.transpose(
        [np.divide(test, found[name[:4]][0]) for name, test in GIRDERS.items()]
    )
    page.sentence(
        "Test over prediction of the peak has a mean of {} and a coefficient of variation of {}. "
        "The load at which the web cracks is off by {} on average, with ratios from {} to {}. "
        "The median ratio of the deflection is {}.",
        *(f"{peak.mean():.2f}", f"{peak.std(ddof=1) / peak.mean():.0%}"),
        *(f"{np.abs(cracking - 1).mean():.0%}", f"{cracking.min():.2f}", f"{cracking.max():.2f}"),
        f"{np.median(deflection):.2f}",
    )


def show_soltanzadeh(page, options):
    found, rows = analyses({name: soltanzadeh(name) for name in SOLTANZADEH}, options), []
    for name, ((_, peak, _), _, mode) in found.items():
        tested = SOLTANZADEH[name][1][0]
        rows.append([name, f"{tested:.0f}, {peak:.0f}", f"{tested / peak:.2f}", mode])
    page.table(["Series", "Peak (kN)", "Test over prediction", "Failure mode"], rows)
    rise = found["P30"][0][1] / found["P0"][0][1] - 1
    page.sentence("From P0 to P30 the tests gain 19%, and the analysis {}.", f"{rise:.0%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--recipe", type=int, help="by default the newest")
    add_write_option(parser)
    options = parser.parse_args()
    for show in (show_soltanzadeh, show_girders):
        show(Page("prestress", options.write), options)


if __name__ == "__main__":
    main()
