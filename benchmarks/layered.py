"""Measures `layered_mcft` on tested beams, for docs/layered.md."""

import argparse
import time

from manual import Page
from validation import (
    TABLES,
    TRENDS,
    add_table_options,
    chosen_tables,
    exponents,
    of_model,
    ratios_of,
    spread,
)

import fesfrc
from fesfrc.sectional.description import describe
from fesfrc.sectional.evaluate import MODELS, evaluate
from fesfrc.sectional.statics import judged_span, load_at_shear

NAME = "layered_mcft"
RESPONSE_2000 = {"nsc0-bp": (149, 166), "nsc1-pc": (127, 153), "hsc-pc": (216, 223)}
LIMIT_SECONDS = 0.2
LIMITS_OF_SCATTER = {"beams-plain": 0.16, "stirrups": 0.16}


def show_minelli(page):
    rows = []
    for name, (tested, response) in RESPONSE_2000.items():
        model = fesfrc.load(f"minelli-{name}")
        shear = fesfrc.shear(model).capacities[NAME].V
        loads = 2 * shear / 1000, load_at_shear(judged_span(model), shear) / 1000
        rows.append([name.upper(), tested, response, *(f"{load:.0f}" for load in loads)])
    header = ["Beam", "Test", "Response-2000", "Twice the shear capacity", "Less the self-weight"]
    page.table(header, rows)


def draw(page):
    capacity = fesfrc.shear(fesfrc.load("minelli-nsc1-pc")).capacities[NAME]
    page.picture("layered-profiles", fesfrc.plot_profiles(capacity))


def seconds_for(specimen):
    symbols = describe(specimen.completed)
    started = time.process_time()
    evaluate(NAME, MODELS[NAME], symbols, [])
    return time.process_time() - started


def show_tables(page, tables):
    """Show the tables, and return what is over its limit."""
    rows, trends, missed, times = [], [], [], []
    for name, table in tables.items():
        validation = fesfrc.validate(table, models=NAME)
        counted = of_model(validation.predictions, NAME)
        unsolved = [e for e in validation.predictions if not e.ratio or "lower bound" in e.note]
        for each in unsolved:
            print(f"{each.specimen.id}: {each.note}")
        seconds = [seconds_for(each.specimen) for each in counted if each.ratio]
        in_flexure = sum("flexure" in each.note for each in counted)
        beams, lowest = TABLES[name].beams, f"{ratios_of(counted).min():.2f}"
        trends.append([beams, *exponents(counted)])
        rows.append([beams, spread(counted), lowest, in_flexure, trends[-1][1]])
        times += seconds
        if max(seconds) > LIMIT_SECONDS:
            missed.append(f"A beam of {name} takes over {LIMIT_SECONDS} s.")
        if validation.statistics[0].cov > LIMITS_OF_SCATTER.get(name, 1):
            missed.append(f"The CoV on {name} is over {LIMITS_OF_SCATTER[name]:.0%}.")
    page.table(["Beams", "Mean, CoV (number)", "Lowest", "Flexure predicted", "Trend"], rows)
    Page("layered").table(["Beams", *TRENDS], trends)  # the manual has only that with depth
    mean, most = f"{1000 * sum(times) / len(times):.0f}", f"{1000 * max(times):.0f}"
    print(f"A beam takes {mean} ms of processor time on average, and at most {most} ms.")
    return missed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_table_options(parser)
    options = parser.parse_args()
    tables, page = chosen_tables(parser, options), Page("layered", options.write)
    show_minelli(page)
    draw(page)
    missed = show_tables(page, tables)
    if missed:
        raise SystemExit("\n".join(missed))


if __name__ == "__main__":
    main()
