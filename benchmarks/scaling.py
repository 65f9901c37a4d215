"""Times start-up, compiling, large meshes, threads and workers. Run it alone on the machine."""

import argparse
import compileall
import cProfile
import json
import multiprocessing
import os
import pstats
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path
from unittest import mock

import numpy as np
from factor_libraries import Recording, import_cholmod, library_seconds
from manual import Page, add_write_option

import fesfrc
from fesfrc.analysis.running import Run
from fesfrc.solver.stages import Analysis

PROJECT = Path(__file__).resolve().parents[1]
RUNS = 3
SIZES = (25, 12.5, 7.4, 4.2)  # mm, of the elements of beam P0
LARGEST = 2.33  # mm, which makes 200,000 dofs
SAMPLED = 150  # iterations of the finest of SIZES, for each matrix that the libraries get


def installed(checkout, folder):
    """Copy the package, with the bytecode that an install has and a checkout may lack."""
    for name in ("fesfrc", "examples", "materials", "meshes"):
        shutil.copytree(checkout / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
    compileall.compile_dir(folder / "fesfrc", quiet=1)
    return folder


def command_seconds(checkout, *arguments, **environment):
    started = time.perf_counter()
    command = [sys.executable, "-P", "-m", "fesfrc", *map(str, arguments)]
    environment["PYTHONPATH"] = str(checkout)
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def in_fresh_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def commands(folder, options):
    def run(number, checkout):
        out, kept = checkout / "p0", str(folder / f"cache-{number}")
        whole = command_seconds(checkout, "run", "soltanzadeh-p0", "--out", out, FESFRC_CACHE=kept)
        return whole, whole - json.loads((out / "summary.json").read_text())["analysis_seconds"]

    ours = installed(PROJECT, folder / "ours")
    checkouts = [ours, *([installed(options.other, folder / "other")] if options.other else [])]
    turns = [[run(number, each)[0] for each in checkouts] for number in range(options.runs)]
    first, *others = np.median(turns, axis=0)
    whole, rest = np.median([run(0, ours) for _ in range(RUNS)], axis=0)
    beside = "".join(f", against {each:.1f} s in the earlier checkout" for each in others)
    rows = [
        ["`fesfrc run soltanzadeh-p0`, with all its files", f"{whole:.1f} s"],
        ["The part of that beyond the analysis", f"{rest:.2f} s"],
        ["The same command the first time, when it compiles", f"{first:.1f} s{beside}"],
    ]
    for arguments in (["--help"], ["shear", "minimal"]):
        timed = partial(command_seconds, ours, *arguments, FESFRC_CACHE=str(folder / "cache-0"))
        seconds = np.median([timed() for _ in range(RUNS)])
        rows.append([f"`fesfrc {' '.join(arguments)}`", f"{seconds:.1f} s"])
    Page("speed", options.write).table(["What", "Time"], rows)


def threads(*_):
    for name, size, target, steps in ("soltanzadeh-p0", 7.4, 2, 20), ("minimal", 10.7, 4, 20):
        stages = [{"target": target, "steps": steps}]
        model = fesfrc.load(name, {"mesh.size": size, "stages": stages})
        runs = [[fesfrc.run(model, threads=count) for count in (1, 2)] for _ in range(RUNS)]
        one, two = np.median([[each.seconds for each in pair] for pair in runs], axis=0)
        print(
            f"{name}, {runs[0][0].dofs} dofs, to {target} mm: {one:.1f} s on one thread and "
            f"{two:.1f} s on two, which is {one / two:.2f} times as fast"
        )


def to_failure(size, folder, every):
    """Run the beam with all result files, as the memory has to hold those too."""
    import resource

    run, seconds = Run(fesfrc.load("soltanzadeh-p0", {"mesh.size": size}), folder / "p0"), []
    recording = Recording(run.analysis, folder / f"matrices-{size}", every)
    result = run.finish(lambda _: seconds.append(run.analysis.seconds))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "dofs": result.dofs,
        "to the peak": seconds[result.events["peak"]],
        "seconds": result.seconds,
        "iterations": run.analysis.iterations,
        "peak": result.peak_load_kN,
        "gigabytes": memory / (1e9 if sys.platform == "darwin" else 1e6),
        "status": result.status,
        "factor": recording.totals,
    }


@cache
def measured(size, folder, every):
    """Keep each run, as `sizes` and `factors` share the longest. A short one is a median."""
    count = RUNS if size == SIZES[0] and not every else 1
    runs = [in_fresh_process(to_failure, size, folder, every) for _ in range(count)]
    run = sorted(runs, key=lambda each: each["seconds"])[count // 2]
    print(f"{run['dofs']:,} dofs: {run['seconds']:.1f} s, {run['status']}", flush=True)
    return run


def show_sizes(page, runs):
    header = ["Dofs", "To the peak (s)", "To failure (s)", "Iterations", "Peak (kN)", "Memory (GB)"]
    cells = "{dofs:,} {to the peak:.2f} {seconds:.2f} {iterations:,} {peak:.0f} {gigabytes:.1f}"
    page.table(header, [cells.format(**run).split() for run in runs])


def sizes(folder, options):
    sampled = {SIZES[-1]: SAMPLED} if "factors" in options.parts else {}
    page = Page("speed", options.write)
    runs = [measured(size, folder, sampled.get(size, 0)) for size in SIZES]
    show_sizes(page, runs)
    names = "dofs", "seconds", "to the peak", "iterations"
    growth = np.log([runs[-1][name] / runs[0][name] for name in names])
    page.sentence(
        "From the first row to the last, the time to failure grows with the power {} of the dofs,"
        "\nthat to the peak with {}, and the number of iterations with {} of them.",
        *(f"{power:.2f}" for power in growth[1:] / growth[0]),
    )


def largest(folder, _options):
    show_sizes(Page("speed"), [measured(LARGEST, folder, 0)])


def factors(folder, options):
    """Saving every matrix would slow a run, so the small mesh is timed apart from that."""
    rows, libraries = [], ("SuperLU", "LAPACK", "CHOLMOD")
    for size, when_timed, when_saved in (SIZES[0], 0, 1), (SIZES[-1], SAMPLED, SAMPLED):
        run = measured(size, folder, when_timed)
        totals, ours = measured(size, folder, when_saved)["factor"], run["factor"]["seconds"]
        theirs, count = library_seconds(folder / f"matrices-{size}", totals)
        cells = [f"{theirs[name]:.2f} ({theirs[name] / ours:.1f})" for name in libraries]
        rows.append([f"{run['dofs']:,}", f"{count} of {totals['solves']:,}", f"{ours:.2f}", *cells])
    header = ["Dofs", "Matrices timed", "Ours", "SuperLU", "LAPACK, banded", "CHOLMOD"]
    Page("speed", options.write).table(header, rows)


def workers(*_):
    vary = {"materials.frc.fc": [25, 30, 35, 40, 50, 60], "bars.0.diameter": [20, 22, 24, 26]}
    for jobs in (1, 2):
        started = time.perf_counter()
        fesfrc.study(fesfrc.load("minimal"), vary=vary, jobs=jobs)
        print(f"24 cases on {jobs} workers: {time.perf_counter() - started:.1f} s")


def profile(*_):
    model = fesfrc.load("soltanzadeh-p0")
    fesfrc.run(model)
    steps = fesfrc.steps(model)
    next(steps)
    with cProfile.Profile() as profiler:
        for _ in steps:
            pass
    pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(8)


def count_instructions():
    for bound in Analysis(fesfrc.load("minimal"))._path.structure.kernels.missing:
        bound.compiled.compile(bound.signature)
        (code,) = bound.compiled.inspect_asm().values()
        packed = re.findall(r"^\s+(?:v?(?:mul|fn?m(?:add|sub)\d+)pd|fml[as]\s+v)\b.*", code, re.M)
        widest = [name for name in ("zmm", "ymm") if any(name in line for line in packed)][:1]
        print(f"{bound.compiled.__name__}: {len(packed)} vector multiplications", *widest)


def assembly(folder, _options):
    """Numba shows the assembly only of what it has just compiled, so this takes an empty cache."""
    with mock.patch.dict(os.environ, FESFRC_CACHE=str(folder)):
        in_fresh_process(count_instructions)


def main():
    parts = {
        part.__name__: part
        for part in (commands, threads, sizes, workers, profile, assembly, factors, largest)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    usual = list(parts)[:-2]
    parser.add_argument("parts", nargs="*", default=usual, help=f"any of {', '.join(parts)}")
    parser.add_argument("--other", type=Path, help="an earlier checkout, to compare the first run")
    parser.add_argument("--runs", type=int, default=RUNS, help="how often the first run is timed")
    add_write_option(parser)
    options = parser.parse_args()
    if set(options.parts) - set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if options.other and not (options.other / "fesfrc").is_dir():
        parser.error(f"{options.other} is no checkout of fesfrc")
    if "factors" in options.parts:
        import_cholmod()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts:
            parts[name](Path(folder), options)


if __name__ == "__main__":
    main()
