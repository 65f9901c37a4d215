"""Times the default recipe on tested beams and `i-girder`, against another checkout of fesfrc.

Both get the same tables of each model, and take turns on one core. The times are CPU times, without
compiling and without files. Run it alone on the machine.
"""

import argparse
import json
import os
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from manual import Page
from validation import add_table_options, chosen_tables

from fesfrc.model.saving import model_tables
from fesfrc.studies.validation.specimens import read_specimens

PROJECT = Path(__file__).resolve().parents[1]
BEAMS = 24
# This runs in either checkout, so it keeps to what both have.
WORKER = """
import json, sys, time
from pathlib import Path
from fesfrc.analysis.running import Run
from fesfrc.model.loading import model_from_tables
from fesfrc.solver.stages import Analysis

for line in sys.stdin:
    model = model_from_tables(json.loads(line), "the model", Path())
    Analysis(model).compile()
    started = time.process_time()
    run = Run(model)
    result = run.finish()
    seconds = time.process_time() - started
    of_steps, iterations = result.curve["iterations"].tolist(), run.analysis.iterations
    last = iterations - sum(of_steps) or of_steps[-1]
    outcome = {"seconds": seconds, "iterations": iterations, "last": last / iterations}
    print(json.dumps(outcome | {"status": result.status}), flush=True)
"""


def tested_beams(tables, count):
    """Yield names and model tables. Each table gives its share of beams, spread evenly over it."""
    for index, (name, table) in enumerate(tables.items()):
        beams, share = read_specimens(table)[0], len(range(index, count, len(tables)))
        for place in range(share):
            beam = beams[int((place + 0.5) * len(beams) / share)]
            yield f"{name} {beam.id}", model_tables(beam.model, given_only=True)


def worker(checkout):
    environment = {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", WORKER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
    )


def analyse(process, name, tables):
    print(json.dumps(tables), file=process.stdin, flush=True)
    answer = process.stdout.readline()
    if not answer:
        sys.exit(f"{name} could not be analysed, for the reason above")
    return json.loads(answer)


def in_turns(models, checkouts):
    """Return the runs of each checkout."""
    runs = [[] for _ in checkouts]
    with ExitStack() as stack:
        workers = [stack.enter_context(worker(each)) for each in checkouts]
        for name, tables in models.items():
            for process, own in zip(workers, runs, strict=True):
                own.append(analyse(process, name, tables))
            line = "{seconds:.2f} s, {iterations} iterations, {last:.0%} in the last step, {status}"
            print(f"{name}:", " | ".join(line.format(**own[-1]) for own in runs), flush=True)
    return runs


def revision(checkout):
    command = ["git", "-C", checkout, "rev-parse", "--short", "HEAD"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip() or "The other"


def row(name, runs, others):
    seconds, theirs = (np.array([run["seconds"] for run in each]) for each in (runs, others))
    last = [run["last"] for run in runs]
    return [
        name,
        f"{seconds.sum():.1f}",
        f"{seconds.sum() / theirs.sum():.2f}, {np.median(seconds / theirs):.2f}",
        f"{sum(run['iterations'] for run in runs):,}",
        f"{max(last):.0%}, {np.median(last):.0%}",
        sum(run["status"] == "not_converged" for run in runs),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the folder of an earlier checkout")
    add_table_options(parser)
    parser.add_argument("--beams", type=int, default=BEAMS, help="fewer, as a trial")
    options = parser.parse_args()
    if options.write and options.beams != BEAMS:
        parser.error("--write needs all beams; leave out --beams")
    # An earlier checkout may not know the keys of today's girder, whereas we read every old file.
    girder = options.other / "examples" / "i-girder.toml"
    if not girder.is_file():
        parser.error(f"{options.other} is no checkout of fesfrc, as it lacks {girder}")
    models = dict(tested_beams(chosen_tables(parser, options), options.beams))
    models["i-girder"] = tomllib.loads(girder.read_text("utf-8"))
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    theirs, ours = in_turns(models, [options.other.resolve(), PROJECT])
    header = ["Checkout", "Seconds", "Ratio of times: total, median", "Iterations"]
    header += ["Last step's share: largest, median", "Unconverged runs"]
    rows = [row(revision(options.other), theirs, theirs), row("This one", ours, theirs)]
    Page("speed", options.write).table(header, rows)


if __name__ == "__main__":
    main()
