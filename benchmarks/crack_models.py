"""Compares the crack models on the bundled beams, for docs/validation.md.

Finished runs are kept, so it can be interrupted.
"""

import argparse
from pathlib import Path

from manual import Page, add_write_option
from validation import BUNDLED, about_runs, first_rows, of_model, runs_of, spread

import fesfrc
from fesfrc.studies.validation.specimens import bundled_table

MODELS = ("fixed", "rotating", "dsfm")


def analysed(table, model, out, jobs):
    """A run that does not pass its peak has no capacity. It is named, and counted as not passed."""
    found = fesfrc.validate(
        table, fe=True, out=out / model / table.stem, jobs=jobs, crack_model=model, models="fe"
    )
    for problem in found.problems:
        print(f"{model}: {problem}")
    for each in runs_of(found):
        if each.status != "failure":
            counted = "counted" if each.ratio else "left out"
            print(f"{model}, {each.specimen.id}: {each.status}, {counted}")
    return runs_of(found)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--out", type=Path, default=Path("validation-results"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--first", type=int, help="only so many beams of each table")
    add_write_option(parser)
    options = parser.parse_args()
    tables, rows = [bundled_table(name) for name in BUNDLED], []
    if options.first:
        tables = [first_rows(table, options.first, options.out) for table in tables]
    for model in options.models:
        by_table = [analysed(table, model, options.out, options.jobs) for table in tables]
        cells = [spread(of_model(runs, "fe")) for runs in by_table]
        for index, (name, runs) in enumerate(zip(BUNDLED, by_table, strict=True)):
            whole = len(runs) == len(bundled_table(name).read_bytes().splitlines()) - 1
            if options.write and model == "fixed" and whole:  # the page has that figure already
                cells[index] = "[As above](#each-kind-of-beam)"
        rows.append([f"`{model}`", *cells, *about_runs([r for runs in by_table for r in runs])])
    header = ["Crack model", "Slender", "Fibres", "Past the peak", "Modes right", "Median time"]
    Page("validation", options.write).table(header, rows)


if __name__ == "__main__":
    main()
