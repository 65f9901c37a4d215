"""Prints the comparison of the crack models in docs/validation.md. Finished runs are kept."""

import argparse
from pathlib import Path

import numpy as np
from validation import BUNDLED, MINELLI, mode_is_right, of_model, show_table, spread

import fesfrc
from fesfrc.bundled import PACKAGE
from fesfrc.studies.workers.batch import run_cases

MODELS = ("fixed", "rotating", "dsfm")
BONDED = {name: figures for name, figures in MINELLI.items() if name != "nsc0-up"}


def first_rows(table, count, out):
    """A copy of a bundled table with only its first beams."""
    lines = (PACKAGE / "studies" / "data" / f"{table}.csv").read_bytes().splitlines(keepends=True)
    out.mkdir(parents=True, exist_ok=True)
    (out / f"{table}.csv").write_bytes(b"".join(lines[: count + 1]))
    return out / f"{table}.csv"


def bundled_row(model, out, jobs, first):
    """A run that does not pass its peak has no capacity. It is named, and counted as not passed."""
    by_table = []
    for table in BUNDLED:
        source = first_rows(table, first, out) if first else table
        found = fesfrc.validate(
            source,
            fe=True,
            out=out / model / table,
            jobs=jobs,
            crack_model=model,
            models="fe",
        )
        by_table.append([each for each in found.predictions if each.model == "fe"])
        for problem in found.problems:
            print(f"{model}: {problem}")
    runs = [each for table in by_table for each in table]
    for each in runs:
        if each.status != "failure":
            counted = "counted" if each.ratio else "left out"
            print(f"{model}, {each.specimen.id}: {each.status}, {counted}")
    passed = sum(bool(each.ratio) for each in runs)
    return [
        f"`{model}`",
        *(spread(of_model(table, "fe")) for table in by_table),
        f"{passed} of {len(runs)}, {passed / len(runs):.0%}",
        f"{np.mean([mode_is_right(each) for each in runs]):.0%}",
        f"{np.median([each.seconds for each in runs if each.seconds]):.1f} s",
    ]


def minelli_row(model, out, jobs):
    changes = {"materials.concrete.crack_model": model}
    beams = [fesfrc.load(f"minelli-{name}", changes) for name in BONDED]
    outcomes = run_cases(beams, out / model / "minelli", jobs)
    for name, found in zip(BONDED, outcomes, strict=True):
        if found["status"] != "failure":
            print(f"{model}, {name}: {found['status']}, counted with its highest load")
    return loads_row(f"`{model}`", [found["peak_load_kN"] for found in outcomes])


def loads_row(name, loads):
    errors = np.abs(np.array(loads) / [figures[0] for figures in BONDED.values()] - 1)
    return [name, *(f"{load:.0f}" for load in loads), f"{errors.mean():.1%}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--first", type=int, help="only so many beams of each table")
    options = parser.parse_args()
    show_table(
        ["Crack model", "Slender", "Fibres", "Past the peak", "Modes right", "Median time"],
        [bundled_row(model, options.out, options.jobs, options.first) for model in options.models],
    )
    tested, _, vector2 = zip(*BONDED.values(), strict=True)
    rows = [minelli_row(model, options.out, options.jobs) for model in options.models]
    show_table(
        ["Peak (kN)", *map(str.upper, BONDED), "Mean error"],
        [["Test", *tested, ""], *rows, loads_row("VecTor2", vector2)],
    )


if __name__ == "__main__":
    main()
