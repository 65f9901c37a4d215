"""Compares the scatter of twins with that of repeated tests, for docs/studies.md."""

import argparse
from statistics import fmean, median, stdev
from typing import NamedTuple

from curves import soltanzadeh
from manual import Page, add_write_option
from prestress import GIRDERS

import fesfrc
from fesfrc.model.examples import curve_path
from fesfrc.solver.step import FINISHED
from fesfrc.studies.study import case_row
from fesfrc.studies.validation.specimens import bundled_table, read_specimens

# The peak loads in kN of Soltanzadeh et al. (2016), and whether both beams failed in flexure.
SOLTANZADEH = {
    "P0": ((303.2, 293.5), False),
    "P20": ((324.5, 322.8), False),
    "P30": ((356.1, 353.5), True),
}
FLEXURAL = ("flexure", "bar-rupture")
# The girders end at this deflection in mm, since their final collapse takes ten times as long.
GIRDER_TARGET = 20


class Pair(NamedTuple):
    """These are two tests of one mix and one geometry."""

    model: fesfrc.Model
    tests_kN: tuple[float, ...]
    in_flexure: bool
    column: str = "peak_load_kN"  # of twins.csv, which has what was measured


def pairs():
    found = {}
    beams = {each.id: each for each in read_specimens(bundled_table("beams-fibre"))[0]}
    for name in (each.removesuffix("-2") for each in beams if each.endswith("-2")):
        both = beams[f"{name}-1"], beams[f"{name}-2"]
        shears = tuple(each.cells["V_test_kN"] for each in both)
        found[name] = Pair(both[0].model, shears, both[0].in_flexure, "fe_kN")
    for name, (loads, in_flexure) in SOLTANZADEH.items():
        found[name] = Pair(soltanzadeh(name), loads, in_flexure)
    for name in ("5-DZ", "6-DZ"):
        loads = GIRDERS[f"{name}-I"][1], GIRDERS[f"{name}-II"][1]
        girder = fesfrc.load(f"minelli-girder-{name.lower()}", {"stages.0.target": GIRDER_TARGET})
        found[name] = Pair(girder, loads, False)
    # No pair is sure to fail in flexure in the analysis, so one test of an ordinary beam is added.
    peak = max(fesfrc.read_curve(curve_path("hong-alii")).loads_kN)
    return found | {"ALII": Pair(fesfrc.load("hong-alii"), (peak,), True)}


def variation(values):
    return stdev(values) / fmean(values)


def pooled(groups):
    """Give the coefficient of variation within these groups of loads."""
    groups = [each for each in groups if len(each) > 1]
    if not groups:
        return "none"
    squares = [variation(each) ** 2 for each in groups]
    return f"{fmean(squares, [len(each) - 1 for each in groups]) ** 0.5:.1%}"


def loads_by_failure(name, pair, options):
    """Give the loads of the twins that fail with shear, and of those that fail in flexure."""
    out = options.out and f"{options.out}/{name}"
    found = fesfrc.twins(pair.model, options.count, out=out, jobs=options.jobs)
    print(name, found, sep="\n", flush=True)
    failed = [row for row in found.rows if row["failure_mode"] and row["status"] in FINISHED]
    if len(failed) < max(2, options.count / 2):
        raise SystemExit(f"Too few twins of {name} have passed their peak.")
    return [
        [row[pair.column] for row in failed if (row["failure_mode"] in FLEXURAL) == in_flexure]
        for in_flexure in (False, True)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of the pairs; by default all")
    parser.add_argument("--count", type=int, default=10, help="of the twins of each pair")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", help="a folder that keeps the twins and their pictures")
    add_write_option(parser)
    options, known = parser.parse_args(), pairs()
    if options.names and (options.write or not set(options.names) <= set(known)):
        parser.error(f"name pairs only without --write, and of {', '.join(known)}")
    chosen = {name: known[name] for name in options.names or known}
    found = {name: loads_by_failure(name, pair, options) for name, pair in chosen.items()}
    rows = []
    for name, (shear, flexure) in found.items():
        (model, tests, _, column), loads = chosen[name], shear + flexure
        uniform = case_row([], {}, model, fesfrc.run(model).summary)[column]
        cells = [", ".join(f"{each:.0f}" for each in tests), f"{uniform:.0f}"]
        rows.append([name, *cells, f"{median(loads):.0f}", f"{variation(loads):.1%}"])
    page = Page("studies", options.write)
    page.table(["Beam", "Tests (kN)", "Uniform", "Twins' median", "Their variation"], rows)
    page.sentence(
        "With {} twins each, the pooled variation is {} in shear and {} in flexure, against {} and "
        "{} in the tests.",
        options.count,
        *(pooled(groups) for groups in zip(*found.values(), strict=True)),
        *(
            pooled(each.tests_kN for each in chosen.values() if each.in_flexure == in_flexure)
            for in_flexure in (False, True)
        ),
    )


if __name__ == "__main__":
    main()
