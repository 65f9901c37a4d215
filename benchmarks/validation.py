"""Prints the tables of docs/validation.md. Finished runs are kept, so it can be interrupted."""

import argparse
from pathlib import Path

import numpy as np

import fesfrc
from fesfrc.sectional.beam import MAIN_FIBRE_MODELS, MAIN_PLAIN_MODELS
from fesfrc.studies.workers.batch import run_cases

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
SECTIONAL = {
    "beams-fibre": MAIN_FIBRE_MODELS[:3],
    "beams-plain": (*MAIN_PLAIN_MODELS, "okamura_higai_1981"),
}


def spread(predictions):
    ratios = np.array([each.ratio for each in predictions if each.ratio])
    return f"{ratios.mean():.2f}, {ratios.std(ddof=1) / ratios.mean():.1%} ({len(ratios)})"


def exponents(predictions):
    """Of the ratio, in a regression on the logarithms of d, rho, fc and a/d together."""
    known = [each for each in predictions if each.ratio]
    cells = [each.specimen.cells for each in known]
    factors = [[np.e, c["d_mm"], c["rho_pct"], c["fc_MPa"], c["a_mm"] / c["d_mm"]] for c in cells]
    return np.linalg.lstsq(np.log(factors), np.log([each.ratio for each in known]))[0][1:]


def show_accuracy(predictions):
    print("| Beams | Model | All | Fitted half | Other half |\n|---|---|---|---|---|")
    trends = []
    for table, models in SECTIONAL.items():
        for model in ("fe", *models):
            chosen = [p for p in predictions if (p.specimen.table, p.model) == (table, model)]
            chosen = [each for each in chosen if not each.specimen.in_flexure]
            halves = [
                [p for p in chosen if p.specimen.in_fitted_half == half] for half in (True, False)
            ]
            print(f"| {table} | {model} |", " | ".join(map(spread, [chosen, *halves])), "|")
            if table == "beams-plain":
                trends.append(
                    f"| {model} | " + " | ".join(f"{e:+.2f}" for e in exponents(chosen)) + " |"
                )
    print("\n| Model | d | rho | fc | a/d |\n|---|---|---|---|---|", *trends, sep="\n")


def show_runs(analysed):
    def listed(predictions):
        return ", ".join(f"{p.specimen.id} {p.ratio:.2f} ({p.failure_mode})" for p in predictions)

    passed = sorted(
        (p for p in analysed if p.ratio and p.status == "failure"), key=lambda p: p.ratio
    )
    print("\nFlexural failures:", listed(p for p in passed if p.specimen.in_flexure))
    print("Worst:", listed(passed[:5] + passed[-5:]))
    in_shear = [each for each in passed if not each.specimen.in_flexure]
    print(f"Named shear: {sum(p.failure_mode == 'shear' for p in in_shear)} of {len(in_shear)}")
    print(f"Ran to failure with every step converged: {len(passed)} of {len(analysed)}")
    print(*(f"  {p.specimen.id}: {p.note}" for p in analysed if p not in passed), sep="\n")
    print(f"Median seconds: {np.median([each.seconds for each in passed]):.1f}")


def show_minelli(journal, jobs):
    outcomes = run_cases([fesfrc.load(f"minelli-{name}") for name in MINELLI], journal, jobs)
    print("\n| Beam | Test (kN) | fesfrc (kN) | VecTor2 (kN) |\n|---|---|---|---|")
    errors = []
    for (name, (tested, mode, vector2)), found in zip(MINELLI.items(), outcomes, strict=True):
        peak = found["peak_load_kN"]
        errors.append(abs(peak / tested - 1))
        print(
            f"| {name.upper()} | {tested}, {mode} | "
            f"{peak:.0f}, {found['failure_mode']} | {vector2} |"
        )
    print(f"Mean error: {np.mean(errors):.1%}")


def show_halving(analysed, journal, jobs):
    models = [each.specimen.model for each in analysed]
    sizes = [fesfrc.check(model).model.mesh.size / 2 for model in models]
    finer = [fesfrc.with_overrides(m, {"mesh.size": s}) for m, s in zip(models, sizes, strict=True)]
    pairs = list(
        zip(run_cases(models, journal, jobs), run_cases(finer, journal, jobs), strict=True)
    )
    passed = [pair for pair in pairs if all(each.get("failure_mode") for each in pair)]
    changes = np.array([fine["peak_load_kN"] / usual["peak_load_kN"] - 1 for usual, fine in passed])
    print(
        f"\nHalving the elements of {len(pairs)} beams, of which {len(passed)} passed their peak: "
        f"mean change {changes.mean():+.1%}, mean size {np.abs(changes).mean():.1%}, "
        f"from {changes.min():+.0%} to {changes.max():+.0%}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--halve-every", type=int, default=6, help="0 for none, 1 for all beams")
    options = parser.parse_args()
    predictions = fesfrc.validate(fe=True, out=options.out, jobs=options.jobs).predictions
    analysed, journal = (
        [p for p in predictions if p.model == "fe"],
        options.out / ".fesfrc" / "cases",
    )
    show_accuracy(predictions)
    show_runs(analysed)
    show_minelli(journal, options.jobs)
    if options.halve_every:
        show_halving(analysed[:: options.halve_every], journal, options.jobs)


if __name__ == "__main__":
    main()
