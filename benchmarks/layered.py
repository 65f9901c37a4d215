"""Prints the figures of `layered_mcft` in docs/sectional.md."""

import argparse
import time
from pathlib import Path

from validation import BUNDLED, OUTSIDE, exponents, of_model, show_table, spread

import fesfrc
from fesfrc.sectional.description import describe
from fesfrc.sectional.evaluate import evaluate
from fesfrc.sectional.statics import load_at_shear

NAME = "layered_mcft"
RESPONSE_2000 = {"nsc0-bp": (149, 166), "nsc1-pc": (127, 153), "hsc-pc": (216, 223)}
LIMIT_SECONDS = 0.2
LIMITS_OF_SCATTER = {"beams-plain": 0.16, "stirrups": 0.16}


def show_minelli():
    rows = []
    for name, (tested, response) in RESPONSE_2000.items():
        model = fesfrc.load(f"minelli-{name}")
        shear = fesfrc.shear(model).capacities[NAME].V
        loads = 2 * shear / 1000, load_at_shear(model, shear) / 1000
        cells = (f"{load:.0f} ({load / response - 1:+.0%})" for load in loads)
        rows.append([name.upper(), tested, response, *cells])
    show_table(["Beam", "Test", "Response-2000", "Twice the shear", "Less the self-weight"], rows)


def seconds_for(specimen):
    symbols = describe(specimen.completed)
    started = time.process_time()
    evaluate(NAME, symbols.known, symbols.assumed, member=specimen.completed.member)
    return time.process_time() - started


def show_tables(tables):
    """Returns what is over its limit."""
    rows, trends, missed = [], [], []
    for name, table in tables.items():
        validation = fesfrc.validate(table, models=NAME)
        counted = of_model(validation.predictions, NAME)
        unsolved = [e for e in validation.predictions if not e.ratio or "lower bound" in e.note]
        for each in unsolved:
            print(f"{each.specimen.id}: {each.note}")
        seconds = [seconds_for(each.specimen) for each in counted if each.ratio]
        in_flexure = sum("flexure" in each.note for each in counted)
        times = f"{1000 * sum(seconds) / len(seconds):.0f}, {1000 * max(seconds):.0f}"
        rows.append([name, spread(counted), in_flexure, len(unsolved), times])
        trends.append([name, *(f"{each:+.2f}" for each in exponents(counted))])
        if max(seconds) > LIMIT_SECONDS:
            missed.append(f"A beam of {name} takes over {LIMIT_SECONDS} s.")
        if validation.statistics[0].cov > LIMITS_OF_SCATTER.get(name, 1):
            missed.append(f"The CoV on {name} is over {LIMITS_OF_SCATTER[name]:.0%}.")
    header = ["Table", "Mean, CoV (beams)", "Flexure predicted", "Unsolved", "Mean and most ms"]
    show_table(header, rows)
    show_table(["Table", "d", "rho", "fc", "a/d"], trends)
    return missed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("outside", type=Path, nargs="?", help=f"a folder with {', '.join(OUTSIDE)}")
    outside = parser.parse_args().outside
    tables = {name: name for name in BUNDLED}
    if outside:
        tables |= {name: outside / f"{name}.csv" for name in OUTSIDE}
    show_minelli()
    if missed := show_tables(tables):
        raise SystemExit("\n".join(missed))


if __name__ == "__main__":
    main()
