"""Compares the curve of every example on this processor with that on one without AVX."""

import os
import subprocess
import sys

import numpy as np

import fesfrc
from fesfrc.bundled import bundled_folder

OLD_PROCESSOR = {
    "NUMBA_CPU_NAME": "generic",
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": " ".join(np._core._multiarray_umath.__cpu_dispatch__),
}


def print_curves(names):
    for name in names:
        print(*(float(step.load).hex() for step in fesfrc.steps(fesfrc.load(name))))


def curves(names, settings):
    command = [sys.executable, __file__, *names]
    done = subprocess.run(command, env=os.environ | settings, stdout=subprocess.PIPE, check=True)
    return [list(map(float.fromhex, line.split())) for line in done.stdout.decode().splitlines()]


def main():
    files = sorted(bundled_folder("examples").glob("*.toml"))
    names = [each.stem for each in files if "study" not in each.stem]
    for name, here, there in zip(
        names, curves(names, {}), curves(names, OLD_PROCESSOR), strict=True
    ):
        outcome = "the same bits" if here == there else f"{max(there) / max(here) - 1:+.3%}"
        print(f"{name}: {max(here) / 1000:.1f} kN, {outcome}")


if __name__ == "__main__":
    print_curves(sys.argv[1:]) if sys.argv[1:] else main()
