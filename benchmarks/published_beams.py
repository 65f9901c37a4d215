"""Runs the beams of Minelli (2005) and Soltanzadeh et al. (2016), for docs/validation.md."""

import argparse

import numpy as np
from crack_models import MODELS
from manual import Page, add_write_option

import fesfrc
from fesfrc.studies.workers.batch import run_cases

# The peak load of the test in kN, its failure mode, and Minelli's load by VecTor2.
MINELLI = {
    "nsc0-bp": (149, "shear", 166),
    "nsc1-pc": (127, "shear", 136),
    "nsc1-frc1": (258, "shear", 231),
    "nsc1-frc2": (349, "flexure", 361),
    "hsc-pc": (216, "shear", 257),
    "hsc-frc1": (372, "shear", 373),
    "hsc-frc2": (435, "flexure", 424),
    "nsc0-up": (329, "flexure", 337),
}
BONDED = [name for name in MINELLI if name != "nsc0-up"]
# The temperature change that prestresses the GFRP bar, and the mean peak load of two tests in kN.
SOLTANZADEH = {"P0": (None, 298.4), "P20": (-482, 323.7), "P30": (-723, 354.8)}


def minellis_runs(model, jobs):
    """Only the default crack model is judged on the beam with unbonded bars."""
    names = list(MINELLI) if model == "fixed" else BONDED
    changes = {"materials.concrete.crack_model": model}
    beams = [fesfrc.load(f"minelli-{name}", changes) for name in names]
    found = dict(zip(names, run_cases(beams, jobs=jobs), strict=True))
    for name, each in found.items():
        if each["status"] != "failure":
            print(f"{model}, {name}: {each['status']}, counted with its highest load")
    return found


def mean_error(load_of):
    return f"{np.mean([abs(load_of(name) / MINELLI[name][0] - 1) for name in BONDED]):.1%}"


def show_minelli(page, jobs):
    runs, rows = {model: minellis_runs(model, jobs) for model in MODELS}, []
    for name, (tested, mode, vector2) in MINELLI.items():
        cells = [f"{r[name]['peak_load_kN']:.0f}" if name in r else "" for r in runs.values()]
        cells[0] += f", {runs['fixed'][name]['failure_mode']}"
        label = name.upper() + " (unbonded)" * (name not in BONDED)
        rows.append([label, f"{tested}, {mode}", *cells, vector2])
    errors = [mean_error(lambda name, r=r: r[name]["peak_load_kN"]) for r in runs.values()]
    rows.append(["Mean error, bonded beams", "", *errors, mean_error(lambda n: MINELLI[n][2])])
    page.table(["Beam", "Test (kN)", *(f"`{model}`" for model in MODELS), "VecTor2"], rows)


def show_soltanzadeh(page, jobs):
    beams = [
        fesfrc.load("soltanzadeh-p0", {"bars.1.temperature_change": change} if change else None)
        for change, _ in SOLTANZADEH.values()
    ]
    rows = []
    for (name, (_, tested)), found in zip(
        SOLTANZADEH.items(), run_cases(beams, jobs=jobs), strict=True
    ):
        readings = found["first_yield"]["gauge_mm"], found["gauge_at_peak_mm"]
        loads = tested, f"{found['peak_load_kN']:.1f}"
        rows.append([name, *loads, found["failure_mode"], *(f"{mm:.1f} mm" for mm in readings)])
    header = ["Series", "Mean of two tests (kN)", "fesfrc (kN)", "Its failure mode"]
    page.table([*header, "Steel yields at", "Peak at"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    add_write_option(parser)
    options = parser.parse_args()
    for show in (show_minelli, show_soltanzadeh):
        show(Page("validation", options.write), options.jobs)


if __name__ == "__main__":
    main()
