"""Times start-up, compiling, large meshes, threads and workers. Run it alone on the machine."""

import argparse
import cProfile
import json
import multiprocessing
import os
import pstats
import re
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from unittest import mock

import numpy as np

import fesfrc
from fesfrc.analysis.running import Run
from fesfrc.solver.stages import Analysis

RUNS = 3
SIZES = (25, 12.5, 7.4, 4.2)  # mm, of the elements of beam P0
LARGEST = 2.33  # mm, which makes 200,000 dofs


def command_seconds(*arguments, **environment):
    started = time.perf_counter()
    command = [sys.executable, "-m", "fesfrc", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def in_fresh_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def commands(folder):
    def run(cache):
        out = folder / "p0"
        whole = command_seconds("run", "soltanzadeh-p0", "--out", out, FESFRC_CACHE=str(cache))
        analysis = json.loads((out / "summary.json").read_text())["analysis_seconds"]
        return whole, analysis, whole - analysis

    first = [run(folder / f"cache-{number}") for number in range(RUNS)]
    for name, runs in {
        "First run": first,
        "Later": [run(folder / "cache-0") for _ in first],
    }.items():
        whole, analysis, rest = np.median(runs, axis=0)
        print(f"{name}: {whole:.1f} s, of which {analysis:.1f} s analysis and {rest:.1f} s else")
    for arguments in (["--help"], ["shear", "minimal"]):
        seconds = np.median([command_seconds(*arguments) for _ in range(RUNS)])
        print(f"fesfrc {' '.join(arguments)}: {seconds:.2f} s")


def threads(_folder):
    for name, size, target, steps in ("soltanzadeh-p0", 7.4, 2, 20), ("minimal", 10.7, 4, 20):
        stages = [{"target": target, "steps": steps}]
        model = fesfrc.load(name, {"mesh.size": size, "stages": stages})
        runs = [[fesfrc.run(model, threads=count) for count in (1, 2)] for _ in range(RUNS)]
        one, two = np.median([[each.seconds for each in pair] for pair in runs], axis=0)
        print(
            f"{name}, {runs[0][0].dofs} dofs, to {target} mm: {one:.1f} s on one thread and "
            f"{two:.1f} s on two, which is {one / two:.2f} times as fast"
        )


def to_failure(size, folder):
    """Run the beam with all result files, as the memory has to hold those too."""
    import resource

    run, seconds = Run(fesfrc.load("soltanzadeh-p0", {"mesh.size": size}), folder), []
    result = run.finish(lambda _: seconds.append(run.analysis.seconds))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "dofs": result.dofs,
        "to the peak": seconds[result.events["peak"]],
        "seconds": result.seconds,
        "iterations": result.summary["iterations"],
        "peak": result.peak_load_kN,
        "gigabytes": memory / (1e9 if sys.platform == "darwin" else 1e6),
        "status": result.status,
    }


def sizes(folder, chosen=SIZES):
    print("| Dofs | To the peak (s) | To failure (s) | Iterations | Peak (kN) | Memory (GB) |")
    print("|---|---|---|---|---|---|")
    runs = []
    for size in chosen:
        run = in_fresh_process(to_failure, size, folder / "p0")
        runs.append(run)
        print(
            f"| {run['dofs']:,} | {run['to the peak']:.1f} | {run['seconds']:.1f} | "
            f"{run['iterations']:,} | {run['peak']:.0f} | {run['gigabytes']:.1f} |",
            "" if run["status"] == "failure" else run["status"],
            flush=True,
        )
    for small, large in pairwise(runs):
        growth = [np.log(large[name] / small[name]) for name in ("to the peak", "dofs")]
        print(f"Up to {large['dofs']:,}, time grows with the power {np.divide(*growth):.2f}")


def largest(folder):
    sizes(folder, [LARGEST])


def workers(_folder):
    vary = {"materials.frc.fc": [25, 30, 35, 40, 50, 60], "bars.0.diameter": [20, 22, 24, 26]}
    for jobs in (1, 2):
        started = time.perf_counter()
        fesfrc.study(fesfrc.load("minimal"), vary=vary, jobs=jobs)
        print(f"24 cases on {jobs} workers: {time.perf_counter() - started:.1f} s")


def profile(_folder):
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


def assembly(folder):
    """Numba shows the assembly only of what it has just compiled, so this takes an empty cache."""
    with mock.patch.dict(os.environ, FESFRC_CACHE=str(folder)):
        in_fresh_process(count_instructions)


def main():
    parts = {
        part.__name__: part
        for part in (commands, threads, sizes, workers, profile, assembly, largest)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    usual = list(parts)[:-1]
    parser.add_argument("parts", nargs="*", default=usual, help=f"any of {', '.join(parts)}")
    for name in parser.parse_args().parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
