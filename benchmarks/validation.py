"""Prints the tables of docs/validation.md. Finished runs are kept, so it can be interrupted."""

import argparse
from pathlib import Path

import numpy as np

import fesfrc
from fesfrc.results import kinds
from fesfrc.studies.workers.batch import run_cases

BUNDLED = ("beams-plain", "beams-fibre")
OUTSIDE = ("stirrups", "short-plain", "short-web", "frp", "flexure")
_GENERAL = ("ec2_2023", "aci318_19", "csa_2004", "mc2010_level2")
_PLAIN = ("ec2_2004", *_GENERAL, "csct_2008")
_WEB = ("ec2_2004_stirrups", *_GENERAL, "mc2010_level3")
# For each table: its heading, the stored error of the analysis, and the rules that suit its beams.
CODES = {
    "beams-plain": ("Slender", kinds.SLENDER, _PLAIN),
    "stirrups": ("Stirrups", kinds.STIRRUPS, _WEB),
    "short-plain": ("Short", kinds.SHORT, _PLAIN),
    "short-web": ("Short, web steel", kinds.SHORT_WEB, _WEB),
    "frp": ("FRP", kinds.FRP, ("ec2_2004", "csa_2004", "aci440_15")),
    "beams-fibre": ("Fibres", kinds.FIBRE, ("ec2_2023_annex_l", "mc2010_een", "mc2010_mcft")),
    "flexure": ("Flexure", kinds.FLEXURE, ("mc2010_flexure",)),
}
HIGH_STRENGTH = 60  # MPa
MINELLI = {
    "nsc0-bp": (149, "shear", 166),
    "nsc0-up": (329, "flexure", 337),
    "nsc1-pc": (127, "shear", 136),
    "nsc1-frc1": (258, "shear", 231),
    "nsc1-frc2": (349, "flexure", 361),
    "hsc-pc": (216, "shear", 257),
    "hsc-frc1": (372, "shear", 373),
    "hsc-frc2": (435, "flexure", 424),
}


def show_table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    print("", *(f"| {' | '.join(map(str, line))} |" for line in lines), sep="\n", flush=True)


def spread(predictions):
    ratios = np.array([each.ratio for each in predictions if each.ratio])
    if len(ratios) < 2:
        return "-"
    return f"{ratios.mean():.2f}, {ratios.std(ddof=1) / ratios.mean():.1%} ({len(ratios)})"


def exponents(predictions):
    """Of the ratio, in a regression on the logarithms of d, rho, fc and a/d together."""
    known = [each for each in predictions if each.ratio]
    cells = [each.specimen.cells for each in known]
    factors = [[np.e, c["d_mm"], c["rho_pct"], c["fc_MPa"], c["a_mm"] / c["d_mm"]] for c in cells]
    return np.linalg.lstsq(np.log(factors), np.log([each.ratio for each in known]))[0][1:]


def mode_is_right(prediction):
    in_flexure = prediction.failure_mode in ("flexure", "bar-rupture")
    return prediction.failure_mode is not None and in_flexure == prediction.specimen.in_flexure


def of_model(predictions, model):
    """Without the flexural failures, unless the table has no others."""
    chosen = [each for each in predictions if each.model == model]
    return [each for each in chosen if not each.specimen.in_flexure] or chosen


def best_equation(validation):
    """The sectional model with the least scatter, of those that give every beam a capacity."""
    group = validation.statistics[0].group
    rows = [r for r in validation.statistics if r.group == group and r.model != "fe"]
    beams = max(row.count for row in rows)
    best = min((row for row in rows if row.count == beams), key=lambda row: row.cov)
    return f"`{best.model}` {best.mean:.2f}, {best.cov:.1%}"


def show_accuracy(validations):
    accuracy, trends = [], []
    for table, validation in validations.items():
        runs = [each for each in validation.predictions if each.model == "fe"]
        counted = of_model(runs, "fe")
        strong = [each for each in counted if each.specimen.cells["fc_MPa"] >= HIGH_STRENGTH]
        modes = f"{np.mean([mode_is_right(each) for each in runs]):.0%}"
        passed = f"{sum(bool(each.ratio) for each in runs)} of {len(runs)}"
        seconds = f"{np.median([each.seconds for each in runs if each.seconds]):.1f}"
        accuracy.append([table, spread(counted), spread(strong), modes, passed, seconds])
        accuracy[-1].append(best_equation(validation))
        trends.append([table, *(f"{each:+.2f}" for each in exponents(counted))])
        for each in runs:
            if each.status != "failure":
                print(f"{each.specimen.id}: {each.status}; {each.note}")
    header = ["Table", "All", f"fc from {HIGH_STRENGTH}", "Modes right", "Past the peak"]
    show_table([*header, "Median seconds", "Best equation"], accuracy)
    show_table(["Table", "d", "rho", "fc", "a/d"], trends)


def show_codes(validations):
    """The figures of the analysis are those of results/kinds.py, unless it was run."""
    columns = {}
    for table, (heading, kind, codes) in CODES.items():
        if validation := validations.get(table):
            runs = of_model(validation.predictions, "fe")
            stored = f"{kind.mean:.2f}, {kind.variation:.1%} ({kind.tests})"
            columns[heading] = {"The analysis": spread(runs) if runs else stored} | {
                f"`{code}`": spread(of_model(validation.predictions, code)) for code in codes
            }
    names = sorted({name for column in columns.values() for name in column})
    rows = [[name, *(column.get(name, "") for column in columns.values())] for name in names]
    show_table(["Model", *columns], rows)


def show_minelli(journal, jobs):
    outcomes = run_cases([fesfrc.load(f"minelli-{name}") for name in MINELLI], journal, jobs)
    rows, errors = [], []
    for (name, (tested, mode, vector2)), found in zip(MINELLI.items(), outcomes, strict=True):
        peak = found["peak_load_kN"]
        errors.append(abs(peak / tested - 1))
        rows.append(
            [name.upper(), f"{tested}, {mode}", f"{peak:.0f}, {found['failure_mode']}", vector2]
        )
    show_table(["Beam", "Test (kN)", "fesfrc (kN)", "VecTor2 (kN)"], rows)
    print(f"Mean error: {np.mean(errors):.1%}")


def show_sensitivity(models, journal, jobs):
    def outcomes(changes_of):
        changed = [fesfrc.with_overrides(m, changes_of(n, m)) for n, m in enumerate(models)]
        return run_cases(changed, journal, jobs)

    def in_steps(count):
        """That many steps up to the usual peak, and as many again beyond."""
        return outcomes(
            lambda n, _: {
                "stages": [{"target": 2 * usual[n]["gauge_at_peak_mm"], "steps": 2 * count}]
            }
        )

    usual = run_cases(models, journal, jobs)
    stronger = outcomes(lambda _, m: {"materials.concrete.fc": 1.001 * m.materials["concrete"].fc})
    pairs = {
        "Elements of height/24": (usual, outcomes(lambda _, m: {"mesh.size": m.beam.height / 24})),
        "fc + 0.1%": (usual, stronger),
        "Steps half as long": (in_steps(50), in_steps(100)),
    }
    rows = []
    for name, pair in pairs.items():
        before, after = (np.array([each["peak_load_kN"] for each in runs]) for runs in pair)
        changes = after / before - 1
        sizes = np.abs(changes)
        within = f"{(sizes <= 0.04).sum()} of {len(sizes)}"
        rows.append(
            [name, f"{changes.mean():+.1%}", f"{sizes.mean():.1%}", f"{sizes.max():.1%}", within]
        )
    show_table(["Change", "Mean", "Mean size", "Largest", "Within 4%"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("outside", type=Path, nargs="?", help=f"a folder with {', '.join(OUTSIDE)}")
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--perturb", type=int, default=4, help="beams of each table; 0 for none")
    parser.add_argument("--no-fe", action="store_true", help="only the equations, in seconds")
    options = parser.parse_args()
    tables = {name: name for name in BUNDLED}
    if options.outside:
        tables |= {name: options.outside / f"{name}.csv" for name in OUTSIDE}
    if options.no_fe:
        validations = {name: fesfrc.validate(table) for name, table in tables.items()}
        show_table(
            ["Table", "Best equation"], [[n, best_equation(v)] for n, v in validations.items()]
        )
        show_codes(validations)
        return
    validations = {
        name: fesfrc.validate(table, fe=True, out=options.out / name, jobs=options.jobs)
        for name, table in tables.items()
    }
    show_accuracy(validations)
    show_codes(validations)
    show_minelli(options.out / "cases", options.jobs)
    sample = []
    for validation in validations.values():
        models = [each.specimen.model for each in validation.predictions if each.model == "fe"]
        middles = (np.arange(options.perturb) + 0.5) * len(models) // max(options.perturb, 1)
        sample += [models[int(index)] for index in middles]
    if sample:
        show_sensitivity(sample, options.out / "cases", options.jobs)


if __name__ == "__main__":
    main()
