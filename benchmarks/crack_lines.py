"""Shows how traced crack widths change when the elements are halved, and what tracing costs."""

import argparse
import time
from dataclasses import replace

import numpy as np
from manual import Page, add_write_option

import fesfrc

FIBRE_BEAMS = ("minimal", "minelli-nsc1-frc1", "minelli-nsc1-frc2", "minelli-hsc-frc1", "opening")


def widths(result):
    """Return the widths of the critical crack and of the widest, at 80% of the peak."""
    found = result.crack_summary(load_kN=0.8 * result.peak_load_kN)
    return (found["critical"] or {"width_mm": float("nan")})["width_mm"], found["widest_mm"]


def tracing_seconds(result):
    """Time the first step that is asked for, and each further one."""
    fresh, started = replace(result), time.process_time()
    fresh.crack_lines("peak")
    first, steps = time.process_time(), result.spread_steps(20)
    for step in steps:
        fresh.crack_lines(step)
    return first - started, (time.process_time() - first) / len(steps)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_write_option(parser)
    page, rows, seconds = Page("verification", parser.parse_args().write), [], []
    for name in FIBRE_BEAMS:
        coarse = fesfrc.run(fesfrc.load(name))
        fine = fesfrc.run(fesfrc.load(name, {"mesh.size": coarse.model.mesh.size / 2}))
        pairs = zip(widths(coarse), widths(fine), strict=True)
        changes = [f"{old:.2f} to {new:.2f} ({new / old - 1:+.0%})" for old, new in pairs]
        peak = f"{fine.peak_load_kN / coarse.peak_load_kN - 1:+.0%}"
        modes = " to ".join(dict.fromkeys([str(coarse.failure_mode), str(fine.failure_mode)]))
        rows.append([f"`{name}`", *changes, peak, modes])
        seconds.append(tracing_seconds(coarse))
    header = ["Beam", "Critical crack (mm)", "Widest crack (mm)", "Peak load", "Failure mode"]
    page.table(header, rows)
    first, further = np.median(seconds, axis=0)
    print(f"\nIn the median, tracing takes {first:.2f} s, and each further step {further:.3f} s.")


if __name__ == "__main__":
    main()
