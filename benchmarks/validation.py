"""Measures the default recipe on tested beams, for docs/validation.md and docs/safety.md.

Finished runs are kept, so it can be interrupted.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
from manual import Page, add_write_option

import fesfrc
from fesfrc.figures.validation import Comparison, predictions_figure, trends_figure
from fesfrc.results import kinds
from fesfrc.studies.safety.formats import BETA, measured_gamma_Rd
from fesfrc.studies.validation.judgement import drawn_models
from fesfrc.studies.validation.specimens import bundled_table
from fesfrc.studies.workers.batch import run_cases


class Table(NamedTuple):
    beams: str  # as the manual names them
    heading: str  # the same for a narrow column
    kind: str  # the name of their stored error in results/kinds.py
    codes: tuple[str, ...]  # the rules that suit them


_GENERAL = ("ec2_2023", "aci318_19", "csa_2004", "mc2010_level2")
_PLAIN = ("ec2_2004", *_GENERAL, "csct_2008")
_WEB = ("ec2_2004_stirrups", *_GENERAL, "mc2010_level3")
_FIBRE = ("ec2_2023_annex_l", "mc2010_een", "mc2010_mcft")
TABLES = {
    "beams-plain": Table("Slender, no stirrups", "Slender", "SLENDER", _PLAIN),
    "beams-fibre": Table("Fibre concrete", "Fibres", "FIBRE", _FIBRE),
    "stirrups": Table("Slender, with stirrups", "Stirrups", "SLENDER_WEB", _WEB),
    "short-plain": Table("Short, no web steel", "Short", "SHORT", _PLAIN),
    "short-web": Table("Short, with web steel", "Short, web steel", "SHORT_WEB", _WEB),
    "frp": Table("Slender, FRP bars", "FRP", "SLENDER_FRP", ("ec2_2004", "csa_2004", "aci440_15")),
    "flexure": Table("Failed in flexure", "Flexure", "FLEXURE", ("mc2010_flexure",)),
}
BUNDLED = ("beams-plain", "beams-fibre")
OUTSIDE = tuple(name for name in TABLES if name not in BUNDLED)
HIGH_STRENGTH = 60  # MPa
PERTURBED = 11  # beams of each of these tables
SENSITIVE = ("beams-plain", "beams-fibre", "frp", "short-plain")
TRENDS = ("Depth", "Steel ratio", "fc", "a/d")


def add_table_options(parser):
    parser.add_argument("outside", type=Path, nargs="?", help=f"a folder with {', '.join(OUTSIDE)}")
    add_write_option(parser)


def chosen_tables(parser, options):
    """Return the file of each table. The manual needs them all."""
    tables = {name: bundled_table(name) for name in BUNDLED}
    if options.outside:
        return tables | {name: options.outside / f"{name}.csv" for name in OUTSIDE}
    if options.write:
        parser.error("--write needs the folder of the further tables")
    return tables


def first_rows(table, count, out):
    """Make a copy of a table with only its first beams."""
    out.mkdir(parents=True, exist_ok=True)
    lines = table.read_bytes().splitlines(keepends=True)
    (out / table.name).write_bytes(b"".join(lines[: count + 1]))
    return out / table.name


def ratios_of(predictions):
    return np.array([each.ratio for each in predictions if each.ratio])


def variation(ratios):
    return ratios.std(ddof=1) / ratios.mean()


def spread(predictions):
    ratios = ratios_of(predictions)
    if len(ratios) < 2:
        return ""
    return f"{ratios.mean():.2f}, {variation(ratios):.1%} ({len(ratios)})"


def _regression(beams, values):
    """Regress the logarithms on those of d, rho, fc and a/d; return exponents and residues."""
    factors = [[np.e, c["d_mm"], c["rho_pct"], c["fc_MPa"], c["a_mm"] / c["d_mm"]] for c in beams]
    fit = np.linalg.lstsq(np.log(factors), np.log(values), rcond=None)[0]
    return fit[1:], values / np.exp(np.log(factors) @ fit)


def exponents(predictions):
    beams = [each.specimen.cells for each in predictions if each.ratio]
    return [f"{each:+.2f}" for each in _regression(beams, ratios_of(predictions))[0]]


def power_law_scatter(predictions):
    """Return the scatter that is left after a power law is fitted to the tests' stresses."""
    beams = [each.specimen.cells for each in predictions]
    stresses = np.array([c["V_test_kN"] / (c["bw_mm"] * c["d_mm"]) for c in beams])
    as_steel = [c | {"rho_pct": c["rho_pct"] * c.get("Ef_MPa", 2e5) / 2e5} for c in beams]
    return f"{variation(_regression(as_steel, stresses)[1]):.0%}"


def mode_is_right(prediction):
    in_flexure = prediction.failure_mode in ("flexure", "bar-rupture")
    return prediction.failure_mode is not None and in_flexure == prediction.specimen.in_flexure


def about_runs(runs):
    """Return how many passed their peak, the share of right modes, and their median time."""
    return [
        f"{len(ratios_of(runs))} of {len(runs)}",
        f"{np.mean([mode_is_right(each) for each in runs]):.0%}",
        f"{np.median([each.seconds for each in runs if each.seconds]):.1f} s",
    ]


def runs_of(validation):
    return [each for each in validation.predictions if each.model == "fe"]


def of_model(predictions, model):
    """Return a model's predictions without flexural failures, unless there are no others."""
    chosen = [each for each in predictions if each.model == model]
    return [each for each in chosen if not each.specimen.in_flexure] or chosen


def best_equation(validation):
    """Find the closed form with the least scatter, of those that give every beam a capacity."""
    group = validation.statistics[0].group
    rows = [row for row in validation.statistics if row.group == group]
    rows = [row for row in rows if row.model not in ("fe", "layered_mcft")]
    beams = max(row.count for row in rows)
    return min((row for row in rows if row.count == beams), key=lambda row: row.cov)


def show_equations(page, validations):
    """These tables need no analysis."""
    best, columns = [], {}
    for name, validation in validations.items():
        row, table = best_equation(validation), TABLES[name]
        power_law = power_law_scatter(of_model(validation.predictions, row.model))
        figures = "Below" if row.model in table.codes else f"{row.mean:.2f}, {row.cov:.1%}"
        best.append([table.beams, f"`{row.model}`", figures, power_law])
        columns[table.heading] = {
            f"`{code}`": spread(of_model(validation.predictions, code)) for code in table.codes
        }
    page.table(["Beams", "Best equation", "Its mean and CoV", "CoV of a fitted power law"], best)
    names = sorted({name for column in columns.values() for name in column})
    rows = [[name, *(column.get(name, "") for column in columns.values())] for name in names]
    page.table(["Model", *columns], rows)


def show_accuracy(page, validations):
    accuracy, trends = [], []
    for name, validation in validations.items():
        runs, beams = runs_of(validation), TABLES[name].beams
        counted = of_model(runs, "fe")
        strong = [each for each in counted if each.specimen.cells["fc_MPa"] >= HIGH_STRENGTH]
        accuracy.append([beams, f"**{spread(counted)}**", spread(strong), *about_runs(runs)])
        trends.append([beams, *exponents(counted)])
        for each in runs:
            if each.status != "failure":
                print(f"{each.specimen.id}: {each.status}; {each.note}")
    header = ["Beams", "All", f"With fc from {HIGH_STRENGTH} MPa"]
    page.table([*header, "Past the peak", "Modes right", "Median time"], accuracy)
    page.table(["Beams", *TRENDS], trends)
    if "flexure" in validations:
        modes = [each.failure_mode for each in runs_of(validations["flexure"])]
        words = "A bar breaks in the analysis of {} of the {} beams that failed in flexure"
        page.sentence(words, modes.count("bar-rupture"), len(modes))


def show_model_uncertainty(page, validations):
    """Use the figures as results/kinds.py rounds them, which is where `safety` takes them."""
    rows, changed = [], []
    for name, validation in validations.items():
        ratios = ratios_of(of_model(validation.predictions, "fe"))
        figures = {"tests": len(ratios), "mean": round(float(ratios.mean()), 2)}
        figures["variation"] = round(float(variation(ratios)), 3)
        stored = getattr(kinds, TABLES[name].kind)
        measured = stored._replace(**figures)
        if measured != stored:
            changed.append(f"In fesfrc/results/kinds.py, {TABLES[name].kind} needs {figures}")
        rows.append([TABLES[name].beams, f"{measured_gamma_Rd(measured, BETA):.2f}"])
    page.table(["Beams", "`measured_gamma_Rd`"], rows)
    print("", *changed, sep="\n")


def draw(page, validations):
    """Draw the predictions as `fesfrc validate` does."""
    for name in BUNDLED:
        predictions = validations[name].predictions
        by_model = {
            model: [
                Comparison(p.specimen.cells, p.V_kN) for p in of_model(predictions, model) if p.V_kN
            ]
            for model in drawn_models(predictions, [])
        }
        concrete = name.removeprefix("beams-")
        page.picture(f"{concrete}-predictions", predictions_figure(by_model, "fe"))
        page.picture(f"{concrete}-trends", trends_figure(by_model, "fe"))


def show_sensitivity(page, models, journal, jobs):
    def outcomes(changes_of):
        changed = [fesfrc.with_overrides(m, changes_of(n, m)) for n, m in enumerate(models)]
        return run_cases(changed, journal, jobs)

    def in_steps(count):
        """Take about that many steps to the usual peak, which lies anywhere between two of them."""
        return outcomes(
            lambda n, _: {
                "stages": [
                    {
                        "target": (2 + 0.04 * n / len(models)) * usual[n]["gauge_at_peak_mm"],
                        "steps": 2 * count,
                    }
                ]
            }
        )

    usual = run_cases(models, journal, jobs)

    def stronger(factor):
        return outcomes(lambda _, m: {"materials.concrete.fc": factor * m.materials["concrete"].fc})

    pairs = {
        "fc times 1 + 1e-13": (usual, stronger(1 + 1e-13)),
        "fc + 0.1%": (usual, stronger(1.001)),
        "Steps half as long": (in_steps(50), in_steps(100)),
        "Elements of height/24": (usual, outcomes(lambda _, m: {"mesh.size": m.beam.height / 24})),
    }
    has_frp = np.array([each.materials["bars"].type == "frp" for each in models])
    rows = []
    for name, pair in pairs.items():
        before, after = (np.array([each["peak_load_kN"] for each in runs]) for runs in pair)
        changes = after / before - 1
        sizes = np.abs(changes)
        counts = [f"{(sizes > limit).sum()}" for limit in (0.01, 0.02)]
        steel = f"{sizes[~has_frp].mean():.1%}, {sizes[~has_frp].max():.1%}"
        rows.append(
            [
                name,
                f"{changes.mean():+.1%}",
                f"{sizes.mean():.1%}, {sizes.max():.1%}",
                steel,
                *counts,
            ]
        )
    header = ["Change", "Mean", "Mean size, largest", "The same without FRP", "Over 1%", "Over 2%"]
    page.table(header, rows)


def evenly_spread(validations, count):
    """Pick so many models of each table."""
    for name in (each for each in SENSITIVE if each in validations):
        runs = runs_of(validations[name])
        for index in (np.arange(count) + 0.5) * len(runs) // count:
            yield runs[int(index)].specimen.model


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_table_options(parser)
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument(
        "--perturb", type=int, default=PERTURBED, help="beams of each table; 0 for none"
    )
    parser.add_argument("--first", type=int, help="only so many beams of each table, as a trial")
    parser.add_argument("--no-fe", action="store_true", help="only the equations, in seconds")
    options = parser.parse_args()
    tables, page = chosen_tables(parser, options), Page("validation", options.write)
    if options.first:
        if options.write:
            parser.error("--write needs whole tables; leave out --first")
        tables = {name: first_rows(t, options.first, options.out) for name, t in tables.items()}
    if options.no_fe:
        show_equations(page, {name: fesfrc.validate(table) for name, table in tables.items()})
        return
    validations = {
        name: fesfrc.validate(table, fe=True, out=options.out / name, jobs=options.jobs)
        for name, table in tables.items()
    }
    show_accuracy(page, validations)
    show_equations(page, validations)
    draw(page, validations)
    show_model_uncertainty(Page("safety", options.write), validations)
    if options.perturb:
        sample = list(evenly_spread(validations, options.perturb))
        show_sensitivity(page, sample, options.out / "cases", options.jobs)


if __name__ == "__main__":
    main()
