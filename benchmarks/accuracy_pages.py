"""Puts the figures of fesfrc/results/accuracy.json into the README and the manual.

benchmarks/validation.py does so too, once it has measured them.
"""

import argparse
import json

from manual import Page, add_write_option

from fesfrc.results.accuracy import ACCURACY, Kind
from fesfrc.results.trust import Coverage
from fesfrc.studies.safety.formats import BETA, measured_gamma_Rd

TITLES = {
    "slender": "Slender, no stirrups",
    "fibre": "Fibre concrete",
    "slender-web": "Slender, with stirrups",
    "short": "Short, no web steel",
    "short-web": "Short, with web steel",
    "frp": "Slender, FRP bars",
    "flexure": "Failed in flexure",
    "strong": "Strong concrete, no stirrups",
    "prestressed": "Pretensioned I-girders",
    "corbel": "Fibre corbels",
    "wall": "Squat walls",
}
HIGH_STRENGTH = 60  # MPa
_SIZES = {"d": "Depth", "rho": "Steel ratio", "fc": "fc", "a/d": "a/d"}


def spread_cell(figures):
    return "{mean:.2f}, {variation:.1%} ({count})".format(**figures) if figures else ""


def _rounded(figures):
    return "{mean:.2f}, {variation:.0%}".format(**figures) if figures else ""


def _equation_cell(table):
    best = table["equation"]
    if not best:
        return ""
    return f"`{best['id']}` {_rounded(best)}" + f" on {best['count']}" * (not best["on_all"])


def _held(counts):
    """Return the share of the tests that lie within their range, and their number."""
    tests = sum(each[side] for each in counts for side in ("below", "within", "above"))
    return f"{sum(each['within'] for each in counts) / max(tests, 1):.0%}", tests


def _held_cell(counts):
    return "{} ({})".format(*_held(counts)) if counts else ""


def show_readme(page, stored):
    """Fitted figures stand in only until the recipe has been run on the unseen tables."""
    fitted, unseen, rows = stored["fitted"], stored["unseen"], []
    for name, title in TITLES.items():
        table = unseen.get(name)
        if not (table or stored["checked"]):
            table, title = fitted.get(name), f"{title} (fitted)"
        if name == "prestressed":  # there are no others
            table, title = stored["girders"], f"{TITLES[name]} (fitted)"
        if table:
            count = table["analysis"].get("count", 0)
            tests = f"{count} of {table['tests']}" if count < table["tests"] else count
            rows.append([title, tests, _rounded(table["analysis"]), _equation_cell(table)])
    page.table(["Members", "Tests", "The analysis", "The best equation on the same tests"], rows)
    fitted_to = "to the tests that are marked so. Expect more scatter on others."
    series, counts = "it was not computed from", stored["held"]["all"]
    if stored["checked"]:
        fitted_to = (
            "to none of these tests but the girders, though the slender and strong beams share "
            "series with fitted ones. Fibre beams and slender beams with stirrups have "
            "[only fitted figures]"
            "(docs/validation.md#each-kind-of-beam). The equations take corbels and walls as beams."
        )
        series, counts = "neither it nor the recipe was fitted to", stored["held"]["unseen"]
    page.paragraph("The recipe was fitted", fitted_to)
    page.paragraph(
        "**Each run of a tested kind",
        "gives [a range](docs/validation.md#the-range) in which nine tests in ten would fail.** "
        "It held {} of {} tests from series that {}.".format(*_held(counts.values()), series),
    )


def show_fitted(page, tables):
    rows = [
        [
            TITLES[name],
            f"**{spread_cell(table['analysis'])}**",
            spread_cell(table["strong"]),
            f"{table['passed']}/{table['runs']}",
            f"{table['modes_right']:.0%}",
            f"{table['seconds']:.1f}",
            _equation_cell(table),
            f"{table['power_law']:.0%}",
        ]
        for name, table in tables.items()
    ]
    header = ["Beams", "All", f"fc from {HIGH_STRENGTH} MPa", "Past the peak", "Modes right"]
    page.table([*header, "Seconds", "Best equation", "Power law"], rows)
    if "flexure" in tables:
        words = "A bar breaks in the analysis of {} of the {} beams that failed in flexure"
        page.sentence(words, tables["flexure"]["ruptures"], tables["flexure"]["runs"])


def show_ranges(page, kinds, held, without_range):
    rows = [
        [
            TITLES[name],
            f"{kind.tests}, {kind.series}",
            "{:.2f}–{:.2f}".format(*Coverage(kind).ratios),
            *(_held_cell([each[name]] if name in each else []) for each in held.values()),
        ]
        for name, kind in kinds.items()
    ]
    rows.append(["Together", "", "", *(_held_cell(each.values()) for each in held.values())])
    header = [
        "Kind",
        "Tests, series",
        "Range",
        "Held",
        "Held, unseen",
        "Unseen, from fitted",
    ]
    page.table(header, rows)
    missed = (sum(each[side] for each in held["all"].values()) for side in ("below", "above"))
    words = "{} failed below their range and {} above it. Another {} got none"
    page.sentence(words, *missed, without_range)


def show_trends(page, kinds):
    rows = []
    for name, kind in kinds.items():
        exponents = [*map(kind.trends.get, _SIZES)]
        exponents.append(kind.trends.get("fibres", kind.trends.get("stirrups")))
        if kind.trends:
            rows.append([TITLES[name], *("" if e is None else f"{e:+.2f}" for e in exponents)])
    page.table(["Kind", *_SIZES.values(), "Fibres or stirrups"], rows)
    least = max((kind.least_trend for kind in kinds.values()), default=0)
    page.sentence("at least their root mean square (RMS), {}", f"{least:.2f}.")


def show_changes(page, changes):
    cells = "{words}", "{passed}/{runs}", "{mean:+.1%}, {rms:.1%}", "{added:.1%}"
    rows = [[cell.format(**each) for cell in cells] for each in changes.values()]
    page.table(["Setting", "Past the peak", "Mean, RMS", "Added"], rows)


def show_accuracy(stored, write):
    kinds = {name: Kind(**each) for name, each in stored["kinds"].items()}
    page = Page("validation", write)
    show_readme(Page("../README", write), stored)
    show_fitted(page, stored["fitted"])
    show_ranges(page, kinds, stored["held"], stored["without_range"])
    show_trends(page, kinds)
    show_changes(page, stored["changes"])
    factors = {name: measured_gamma_Rd(Coverage(kind), BETA) for name, kind in kinds.items()}
    rows = [[TITLES[name], f"{factor:.2f}"] for name, factor in factors.items()]
    Page("safety", write).table(["Kind", "`measured_gamma_Rd`"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_write_option(parser)
    options = parser.parse_args()
    show_accuracy(json.loads(ACCURACY.read_bytes()), options.write)


if __name__ == "__main__":
    main()
