"""Measures the calibration on Minelli's four laws and the 41 series of Tiberti et al. (2017)."""

import argparse
import csv
import tempfile
import time
from pathlib import Path

import numpy as np

import fesfrc
from fesfrc.model import recipe
from fesfrc.model.curves.tension import fibre_law
from fesfrc.studies.calibration.confirm import solver_curve
from fesfrc.studies.calibration.equivalents import model_test, values_of_law
from fesfrc.studies.calibration.notes import TOLERANCE
from fesfrc.studies.calibration.standards import STANDARDS
from fesfrc.studies.validation.specimens import bundled_table

# Each law's card, and its two feq from an independent analysis with one cohesive crack.
LAWS = {
    "A": ("minelli-nsc1-frc1", (2.66, 2.38)),
    "B": ("minelli-nsc1-frc2", (3.46, 3.14)),
    "C": ("minelli-hsc-frc1", (6.05, 2.17)),
    "D": ("minelli-hsc-frc2", (10.42, 9.55)),
}
WIDTHS = np.linspace(0.05, 2.5, 50)
FR_NAMES = STANDARDS["en14651"].residual_names


def series():
    with bundled_table("prisms").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            strengths = np.array([float(row[f"fR{n}_MPa"]) for n in range(1, 5)])
            yield row["id"], 0.83 * float(row["fcube_MPa"]), strengths


def default_law_ratios(fc, strengths):
    law = fibre_law(fc, recipe.tensile_strength(fc), strengths[0], strengths[2])
    test, _ = model_test(STANDARDS["en14651"], recipe.elastic_modulus(fc), law)
    return test.residual_strengths / strengths


def percent(ratios):
    return " ".join(f"{each - 1:+6.1%}" for each in np.atleast_1d(ratios))


def fR_of(material):
    return np.array([getattr(material, name) for name in FR_NAMES])


def logged(test, rough):
    """Return the text of a machine's log. A rough one has a preload, an offset and noise."""
    rows = np.interp(np.linspace(0, 1, 20_000), (0, 0.05, 1), (0, 1, len(test.stresses) - 1))
    readings, stresses = (np.interp(rows, np.arange(len(each)), each) for each in test.series)
    loads = stresses / test.standard.prism.stress_per_load
    if rough:
        noise = np.random.default_rng(1).normal(size=(2, len(loads)))
        readings, loads = readings + 0.3 + 5e-4 * noise[0], np.maximum(loads, 500) + 40 * noise[1]
    lines = (f"{reading:.5f},{load:.1f}" for reading, load in zip(readings, loads, strict=True))
    return "\n".join([f"{test.gauge} (mm),load (N)", *lines])


def recovery(card, test, rough):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        path.write_text(logged(test, rough), encoding="utf-8")
        key = test.standard.key
        found = fesfrc.calibrate(card.fc, E=card.E, standard=key, curves=path, confirm=False)
    laws = found.law, card.tension.points
    ratios = np.divide(*(np.interp(WIDTHS, *np.transpose(law)) for law in laws))
    worst = ratios[np.abs(ratios - 1).argmax()]
    return f"ft {percent(laws[0][0][1] / laws[1][0][1])}, beyond 0.05 mm {percent(worst)}"


def minellis_laws():
    for letter, (name, cohesive) in LAWS.items():
        card = fesfrc.card(name)
        values = values_of_law(card.E, card.tension.points)
        feq = [values["uni11039"][name] for name in STANDARDS["uni11039"].residual_names]
        print(f"Law {letter}: feq against the cohesive values {percent(np.divide(feq, cohesive))}")
        true_fR = [values["en14651"][name] for name in FR_NAMES]
        for key, standard in STANDARDS.items():
            test, _ = model_test(standard, card.E, card.tension.points)
            print(f"  {key:9}from its curve: {recovery(card, test, False)}")
            print(f"{'':11}from a rough log: {recovery(card, test, True)}")
            given = {standard.argument: test.residual_strengths}
            found = fesfrc.calibrate(card.fc, E=card.E, confirm=False, **given)
            print(f"{'':11}fR from its values: {percent(fR_of(found.material) / true_fR)}")
            solver = solver_curve(card, standard, [])
            ratios = solver.residual_strengths / test.residual_strengths if solver else np.nan
            print(f"{'':11}residual strengths in the solver: {percent(ratios)}")


def conversions():
    """Each series' law gives another standard's two values, and those alone give fR again."""
    ratios = {"uni11039": [], "c1609": []}
    for _, fc, strengths in series():
        values = fesfrc.calibrate(fc, fR=strengths, confirm=False).equivalents
        for key, found in ratios.items():
            standard = STANDARDS[key]
            given = {standard.argument: [values[key][name] for name in standard.residual_names]}
            found.append(fR_of(fesfrc.calibrate(fc, confirm=False, **given).material) / strengths)
    for key, found in ratios.items():
        print(f"fR1 to fR4 from {key} over test: mean", np.mean(found, axis=0).round(2), end=", ")
        print("deviation", np.std(found, axis=0).round(2), end=", ")
        print("worst", np.abs(np.subtract(found, 1)).max(axis=0).round(2))


def en_14651_series():
    misfits, seconds, ratios = [], [], []
    for name, fc, strengths in series():
        started = time.process_time()
        found = fesfrc.calibrate(fc, fR=strengths)
        seconds.append(time.process_time() - started)
        solver = found.misfit(found.confirmed) if found.confirmed else np.inf
        misfits.append((found.misfit(found.fitted), solver))
        ratios.append(default_law_ratios(fc, strengths))
        print(f"{name:5} fit {misfits[-1][0]:5.1%}, solver {solver:5.1%}", *found.notices)
    fit, solver = (np.array(misfits) <= TOLERANCE).sum(axis=0)
    print(f"Within {TOLERANCE:.0%}, of {len(misfits)}: {fit} by the fit, {solver} by the solver")
    print(f"CPU seconds each: median {np.median(seconds):.1f}, at most {max(seconds):.1f}")
    print("Default law over test, fR1 to fR4: mean", np.mean(ratios, axis=0).round(2), end=", ")
    print("deviation", np.std(ratios, axis=0).round(2))


def main():
    parts = {"laws": minellis_laws, "conversions": conversions, "series": en_14651_series}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for name in [only] if only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
