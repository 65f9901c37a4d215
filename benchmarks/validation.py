"""Measures the default recipe on tested members, for fesfrc/results/accuracy.json and the manual.

Finished runs are kept, so it can be interrupted.
"""

import argparse
import json
from pathlib import Path
from typing import NamedTuple

import members
import numpy as np
from accuracy_pages import HIGH_STRENGTH, TITLES, show_accuracy, spread_cell
from manual import Page, add_write_option
from ranges import RECYCLED, Test, held, in_series, measured_kinds, power_law, variation
from sensitivity import Sample, measured_changes, show_noise

import fesfrc
from fesfrc.figures.validation import Comparison, predictions_figure, trends_figure
from fesfrc.model.defaults.complete import complete
from fesfrc.model.recipe import NEWEST
from fesfrc.results.accuracy import ACCURACY
from fesfrc.results.trust import likeness
from fesfrc.sectional.beam import LAYERED, sectional_models
from fesfrc.sectional.statics import shear_at_load
from fesfrc.studies.validation.judgement import drawn_models
from fesfrc.studies.validation.specimens import bundled_table
from fesfrc.studies.workers.batch import run_cases


class Table(NamedTuple):
    name: str  # a key of `TITLES`
    codes: tuple[str, ...]  # the rules that suit its beams

    @property
    def beams(self):
        return TITLES[self.name]


_GENERAL = ("ec2_2023", "aci318_19", "csa_2004", "mc2010_level2")
_PLAIN = ("ec2_2004", *_GENERAL, "csct_2008")
_WEB = ("ec2_2004_stirrups", *_GENERAL, "mc2010_level3")
_FIBRE = ("ec2_2023_annex_l", "mc2010_een", "mc2010_mcft")
TABLES = {
    "beams-plain": Table("slender", _PLAIN),
    "beams-fibre": Table("fibre", _FIBRE),
    "stirrups": Table("slender-web", _WEB),
    "short-plain": Table("short", _PLAIN),
    "short-web": Table("short-web", _WEB),
    "frp": Table("frp", ("ec2_2004", "csa_2004", "aci440_15")),
    "flexure": Table("flexure", ("mc2010_flexure",)),
}
BUNDLED = ("beams-plain", "beams-fibre")
OUTSIDE = tuple(name for name in TABLES if name not in BUNDLED)
# The tables of the folder `check`, to which no recipe is ever fitted.
UNSEEN_BEAMS = {
    "slender-plain": "slender",
    **{name: TABLES[name].name for name in ("short-plain", "short-web", "frp", "flexure")},
    "high-strength": "strong",
}
UNSEEN_MEMBERS = {"corbels": ("corbel", members.corbel), "walls": ("wall", members.wall)}
SAME_BEAM = 1.03  # the largest factor between the inputs of one beam in two collections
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


def figures_of(ratios):
    if len(ratios) < 2:
        return {}
    return {"count": len(ratios), "mean": np.mean(ratios), "variation": variation(ratios)}


def spread(predictions):
    return spread_cell(figures_of(ratios_of(predictions)))


def _factors(beams):
    return [[c["d_mm"], c["rho_pct"], c["fc_MPa"], c["a_mm"] / c["d_mm"]] for c in beams]


def exponents(predictions):
    beams = [each.specimen.cells for each in predictions if each.ratio]
    return [f"{each:+.2f}" for each in power_law(_factors(beams), ratios_of(predictions))[0]]


def power_law_scatter(predictions):
    """Return the scatter that is left after a power law is fitted to the tests' stresses."""
    beams = [each.specimen.cells for each in predictions]
    stresses = np.array([c["V_test_kN"] / (c["bw_mm"] * c["d_mm"]) for c in beams])
    as_steel = [c | {"rho_pct": c["rho_pct"] * c.get("Ef_MPa", 2e5) / 2e5} for c in beams]
    return variation(power_law(_factors(as_steel), stresses)[1])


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


def best_equation(by_model, tests):
    """Find the closed form with the least scatter, of those that cover the most tests."""
    most = max(map(len, by_model.values()), default=0)
    if most < 2:
        return {}
    name = min(
        (n for n in by_model if len(by_model[n]) == most), key=lambda n: variation(by_model[n])
    )
    return {"id": name, "on_all": most == tests, **figures_of(by_model[name])}


def table_figures(ratios, by_model):
    """Each test has a ratio, which is None if its analysis gave no failure load."""
    found = figures_of(list(filter(None, ratios)))
    return {
        "tests": len(ratios),
        "analysis": found,
        "equation": best_equation(by_model, len(ratios)),
    }


def beam_figures(predictions, refused=0):
    """`refused` rows gave no model, and count as analyses that failed."""
    runs = of_model(predictions, "fe")
    names = {each.model for each in predictions} - {"fe", LAYERED}
    if all(each.specimen.in_flexure for each in runs):
        names = {"mc2010_flexure"}
    counted = {id(each.specimen) for each in runs}
    same = [each for each in predictions if id(each.specimen) in counted]
    by_model = {name: ratios_of(of_model(same, name)) for name in sorted(names)}
    return table_figures([each.ratio for each in runs] + [None] * refused, by_model)


def fitted_figures(validation, refused):
    runs, counted = runs_of(validation), of_model(validation.predictions, "fe")
    strong = [each for each in counted if each.specimen.cells["fc_MPa"] >= HIGH_STRENGTH]
    return beam_figures(validation.predictions, refused) | {
        "strong": figures_of(ratios_of(strong)),
        "runs": len(runs) + refused,
        "passed": len(ratios_of(runs)),
        "modes_right": np.mean([mode_is_right(each) for each in runs]),
        "ruptures": [each.failure_mode for each in runs].count("bar-rupture"),
        "seconds": np.median([each.seconds for each in runs if each.seconds]),
        "power_law": power_law_scatter(counted),
    }


def beam_tests(predictions, fitted):
    for each in predictions:
        if each.model == "fe":
            cells, like = each.specimen.cells, likeness(each.specimen.completed, each.failure_mode)
            source = cells.get("source", "")
            # These series have much the same sections, but each its own size of aggregate.
            aggregate = cells.get("dg_mm", 1) if source.startswith(RECYCLED) else 1
            section = cells["bw_mm"], cells["d_mm"], aggregate
            yield Test(source, section, fitted, each.ratio, like)


def without_repeats(predictions, others):
    """Leave out the beams that another collection has too, as far as their inputs tell."""

    def inputs(beam):
        return np.log([beam.cells[n] for n in ("bw_mm", "d_mm", "a_mm", "rho_pct", "fc_MPa")])

    known = np.array([inputs(each) for each in others])
    beams = {id(each.specimen): each.specimen for each in predictions}
    distances = {key: np.abs(known - inputs(beam)).max(axis=1).min() for key, beam in beams.items()}
    new = {key for key, distance in distances.items() if distance > np.log(SAME_BEAM)}
    print(f"{len(beams) - len(new)} of its beams are in other tables too, and are left out")
    return [each for each in predictions if id(each.specimen) in new]


def analysed_beams(table, out, jobs):
    """Return the validation of a table, and the number of its rows that gave no model."""
    print(f"Analysing {table}", flush=True)
    validation = fesfrc.validate(table, fe=True, out=out, jobs=jobs)
    for note in validation.problems:
        print(note)
    for each in runs_of(validation):
        if each.status != "failure" or not each.ratio:
            print(f"{each.specimen.id}: {each.status}; {each.note}")
    return validation, len(members.rows_of(table)) - len(validation.beams)


def analysed_members(specimens, fitted, options):
    """Return the figures of corbels, walls or girders, and their tests."""
    outcomes = run_cases([each.model for each in specimens], options.out / "cases", options.jobs)
    tests, by_model = [], {}
    for each, outcome in zip(specimens, outcomes, strict=True):
        mode, loads = outcome.get("failure_mode"), [each.load_kN, outcome.get("peak_load_kN") or 0]
        if each.model.beam:
            loads = [shear_at_load(each.model, 1000 * load) / 1000 for load in loads]
        if outcome["status"] != "failure" or not mode:
            print(f"{each.model.title}: {outcome['status']}; {outcome['message']}")
        ratio, like = loads[0] / loads[1] if mode else None, likeness(complete(each.model), mode)
        tests.append(Test(each.source, each.section, fitted, ratio, like))
        for name, capacity in sectional_models(complete(each.beam)).capacities.items():
            if capacity.V > 0:
                by_model.setdefault(name, []).append(1000 * loads[0] / capacity.V)
    return table_figures([each.ratio for each in tests], by_model), tests


def unseen_tables(options, known):
    """Yield the name, the figures and the tests of each. `known` are the fitted beams."""

    def table(file):
        path = options.outside / "check" / f"{file}.csv"
        return first_rows(path, options.first, options.out / "check") if options.first else path

    for file, name in UNSEEN_BEAMS.items():
        validation, refused = analysed_beams(
            table(file), options.out / "check" / file, options.jobs
        )
        predictions = validation.predictions
        if name == "strong":
            predictions = without_repeats(predictions, known)
        known = [*known, *validation.beams]
        yield name, beam_figures(predictions, refused), list(beam_tests(predictions, False))
    for file, (name, build) in UNSEEN_MEMBERS.items():
        print(f"Analysing {table(file)}", flush=True)
        yield name, *analysed_members(members.specimens_of(table(file), build), False, options)


def measured_accuracy(analysed, options):
    """Gather all figures but those of the changes. `analysed` has the fitted tables."""
    fitted, unseen, tests = {}, {}, []
    for file, (validation, refused) in analysed.items():
        fitted[TABLES[file].name] = fitted_figures(validation, refused)
        tests += beam_tests(validation.predictions, True)
    girders = list(members.girders())[: options.first]
    of_girders, found = analysed_members(girders, True, options)
    tests += found
    if options.check:
        known = [beam for validation, _ in analysed.values() for beam in validation.beams]
        for name, figures, found in unseen_tables(options, known):
            tests += found
            unseen[name] = figures
    ranged = in_series(tests)
    return {
        "recipe": NEWEST.number,
        "checked": options.check,
        "fitted": fitted,
        "girders": of_girders,
        "unseen": unseen,
        "kinds": {name: kind._asdict() for name, kind in measured_kinds(ranged).items()},
        "held": held(ranged),
        "without_range": len(tests) - len(ranged),
    }


def rounded(figures):
    """Keep six digits, so that the manual is written from just what the file holds."""
    return json.loads(json.dumps(figures), parse_float=lambda text: float(f"{float(text):.6g}"))


def show_codes(page, validations):
    """This table needs no analysis."""
    rows = []
    for file, validation in validations.items():
        ratios = {c: ratios_of(of_model(validation.predictions, c)) for c in TABLES[file].codes}
        cells = [
            f"`{c}` {r.mean():.2f}, {variation(r):.0%}" for c, r in ratios.items() if len(r) > 1
        ]
        rows.append([TABLES[file].beams, "; ".join(cells)])
    page.table(["Beams", "Mean and CoV by each code"], rows)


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


def evenly_spread(validations, count):
    """Pick so many models of each table."""
    for name in (each for each in SENSITIVE if each in validations):
        runs = runs_of(validations[name])
        for index in (np.arange(count) + 0.5) * len(runs) // count:
            yield runs[int(index)].specimen.model


def parsed_options():
    parser = argparse.ArgumentParser(description=__doc__)
    add_table_options(parser)
    parser.add_argument(
        "--check",
        action="store_true",
        help="also the unseen tests in its folder check; choose nothing by them",
    )
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument(
        "--perturb", type=int, default=PERTURBED, help="beams of each table; 0 for none"
    )
    parser.add_argument("--first", type=int, help="only so many tests of each table, as a trial")
    parser.add_argument("--no-fe", action="store_true", help="only the codes, in seconds")
    options = parser.parse_args()
    if options.write and (options.first or not options.perturb):
        parser.error("--write needs every figure; leave out --first and --perturb 0")
    if options.check and not (options.outside and (options.outside / "check").is_dir()):
        parser.error("--check needs the folder of the further tables, with its folder check")
    return options, chosen_tables(parser, options)


def main():
    options, tables = parsed_options()
    page = Page("validation", options.write)
    if options.first:
        tables = {name: first_rows(t, options.first, options.out) for name, t in tables.items()}
    if options.no_fe:
        show_codes(page, {name: fesfrc.validate(table) for name, table in tables.items()})
        return
    analysed = {n: analysed_beams(t, options.out / n, options.jobs) for n, t in tables.items()}
    validations = {name: validation for name, (validation, _) in analysed.items()}
    figures = measured_accuracy(analysed, options) | {"changes": {}}
    if options.perturb:
        print("Analysing the sample with each change", flush=True)
        models = list(evenly_spread(validations, options.perturb))
        sample = Sample(models, options.out / "cases", options.jobs)
        figures["changes"] = measured_changes(sample)
        show_noise(page, sample)
    figures = rounded(figures)
    path = ACCURACY if options.write else options.out / ACCURACY.name
    path.write_text(json.dumps(figures, indent=1) + "\n", "utf-8", newline="\n")
    show_accuracy(figures, options.write)
    show_codes(page, validations)
    draw(page, validations)


if __name__ == "__main__":
    main()
