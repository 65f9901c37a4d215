"""Runs examples/new-equation.py, and gives the table and the map of it in docs/judging.md."""

import argparse
import contextlib
import csv
import runpy
import tempfile
from pathlib import Path

from manual import DOCS, Page, add_write_option

import fesfrc

# The label of each row, the folder in which the example keeps it, and its model.
ROWS = (
    ("The equation, against the tests", "tests", "proposal"),
    ("The analysis, against the tests", "tests", "fe"),
    ("The equation, against the virtual tests", "virtual", "proposal"),
)


def figures_in(path, **wanted):
    """Find the first row of a result table that is about failures in shear and has these cells."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["group"].endswith("shear")]
    return next(row for row in rows if wanted.items() <= row.items())


def table_row(label, folder, model):
    row = figures_in(folder / "statistics.csv", model=model)
    trend = figures_in(folder / "trends.csv", model=model, input="d_mm")
    means = (float(row[name]) for name in ("mean", "mean_low", "mean_high"))
    exponents = (float(trend[name]) for name in ("exponent", "low", "high"))
    return [
        label,
        row["count"],
        "{:.2f} ({:.2f} to {:.2f})".format(*means),
        f"{float(row['cov']):.0%}",
        "{:+.2f} ({:+.2f} to {:+.2f})".format(*exponents),
        *(f"{float(row[name]):.2f}" for name in ("characteristic_factor", "gamma_M")),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_write_option(parser)
    page = Page("judging", parser.parse_args().write)
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.chdir(folder):
            script = runpy.run_path(str(DOCS.parent / "examples" / "new-equation.py"))
            equations = {"proposal": script["proposal"]}
            virtual = fesfrc.validate(script["study"], equations=equations, models="mc2010_een")
        results = Path(folder) / script["OUT"]
        rows = [table_row(label, results / name, model) for label, name, model in ROWS]
    header = ["Comparison", "Beams", "Mean (95%)", "CoV", "Exponent of d (95%)"]
    page.table([*header, "`characteristic_factor`", "`gamma_M`"], rows)
    drawn = ["proposal", "mc2010_een"]
    page.picture("virtual-map", virtual.plot_map("d_mm", "fR3_MPa", models=drawn))


if __name__ == "__main__":
    main()
