"""Start-up, compiling, large meshes, threads and workers. Run it alone on the machine."""

import argparse
import cProfile
import json
import multiprocessing
import os
import pstats
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import fesfrc


def command_seconds(*arguments, **environment):
    started = time.perf_counter()
    command = [sys.executable, "-m", "fesfrc", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def commands(folder):
    run, cache = (
        ("run", "soltanzadeh-p0", "--out", folder / "p0"),
        {"FESFRC_CACHE": str(folder / "cache")},
    )
    first, second = command_seconds(*run, **cache), command_seconds(*run, **cache)
    analysis = json.loads((folder / "p0" / "summary.json").read_text())["analysis_seconds"]
    print(f"First run {first:.1f} s; the next {second:.1f} s, of which {analysis:.1f} s analysis")
    for arguments in (["--help"], ["shear", "minimal"]):
        seconds = min(command_seconds(*arguments) for _ in range(5))
        print(f"fesfrc {' '.join(arguments)}: {seconds:.2f} s")


def cracked_run(size, threads, target):
    """Unknowns, seconds an iteration and peak gigabytes of beam P0 as it starts to crack."""
    import resource

    stage = {"target": target, "steps": max(4, round(10 * target))}
    result = fesfrc.run(
        fesfrc.load("soltanzadeh-p0", {"mesh.size": size, "stages.0": stage}), threads=threads
    )
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    return result.dofs, result.seconds / result.summary["iterations"], gigabytes


def meshes(_folder):
    for size, threads, target in ((7.4, 1, 0.24), (2.33, 1, 0.24), (7.4, 1, 1), (7.4, 2, 1)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            unknowns, seconds, gigabytes = pool.apply(cracked_run, (size, threads, target))
        print(
            f"{unknowns} unknowns to {target} mm, {threads} threads: "
            f"{1000 * seconds:.1f} ms an iteration, {gigabytes:.2f} GB"
        )


def workers(_folder):
    vary = {"materials.frc.fc": [25, 30, 35, 40, 50, 60], "bars.0.diameter": [20, 22, 24, 26]}
    for jobs in (1, 2):
        started = time.perf_counter()
        fesfrc.study(fesfrc.load("minimal"), vary=vary, jobs=jobs)
        print(f"24 cases on {jobs} workers: {time.perf_counter() - started:.1f} s")


def profile(_folder):
    model = fesfrc.load("soltanzadeh-p0")
    fesfrc.run(model)
    with cProfile.Profile() as profiler:
        fesfrc.run(model)
    pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(8)


def main():
    parts = {part.__name__: part for part in (commands, meshes, workers, profile)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}")
    for name in parser.parse_args().parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
