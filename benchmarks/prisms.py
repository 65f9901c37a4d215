"""Calibrates the 41 prism series of Tiberti et al. (2017), and tries the default law on them."""

import argparse
import csv
import time

import numpy as np

import fesfrc
from fesfrc.model import recipe
from fesfrc.model.curves.tension import fibre_law
from fesfrc.studies.calibration.calibrate import TOLERANCE
from fesfrc.studies.calibration.inverse import flexural_stresses
from fesfrc.studies.calibration.prism import STANDARD_OPENINGS
from fesfrc.studies.validation.specimens import bundled_table


def series():
    with bundled_table("prisms").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            strengths = np.array([float(row[f"fR{n}_MPa"]) for n in range(1, 5)])
            yield row["id"], 0.83 * float(row["fcube_MPa"]), strengths


def default_law_ratios(fc, strengths):
    law = fibre_law(fc, recipe.tensile_strength(fc), strengths[0], strengths[2])
    return (
        flexural_stresses(recipe.elastic_modulus(fc), law, np.array(STANDARD_OPENINGS)) / strengths
    )


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    misfits, seconds, ratios = [], [], []
    for name, fc, strengths in series():
        started = time.perf_counter()
        found = fesfrc.calibrate(fc, fR=strengths)
        seconds.append(time.perf_counter() - started)
        solver = found.misfit(found.confirmed) if found.confirmed else np.inf
        misfits.append((found.misfit(found.fitted), solver))
        ratios.append(default_law_ratios(fc, strengths))
        print(f"{name:5} fit {misfits[-1][0]:5.1%}, solver {solver:5.1%}", *found.notices)
    fit, solver = (np.array(misfits) <= TOLERANCE).sum(axis=0)
    print(f"Within {TOLERANCE:.0%}, of {len(misfits)}: {fit} by the fit, {solver} by the solver")
    print(f"Seconds each: median {np.median(seconds):.1f}, at most {max(seconds):.1f}")
    print("Default law over test, fR1 to fR4: mean", np.mean(ratios, axis=0).round(2), end=", ")
    print("deviation", np.std(ratios, axis=0).round(2))


if __name__ == "__main__":
    main()
