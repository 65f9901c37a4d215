"""Times beam P0, to 12 mm in 120 steps, in fesfrc, OpenSeesPy and OOFEM, on one thread each.

The programs take turns, and each time is the median of three runs. The three material models
differ, so the peak loads do too.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

import fesfrc
from fesfrc.model.defaults.complete import complete

TARGET, STEPS, RUNS = 12.0, 120, 3
PEERS = {
    "OpenSees, IMPL-EX": ["run_opensees.py"],
    "OOFEM": ["run_oofem.py", "10"],
}


def bar_tables(beam, nodes):
    for bar, depth, *_ in beam.bars:
        on_line = np.flatnonzero(np.isclose(nodes[:, 1], beam.height - depth))
        ordered = (on_line[np.argsort(nodes[on_line, 0])] + 1).tolist()
        curve = bar.material.curve
        yields = np.isfinite(curve.yield_strain)
        hardening = np.diff(curve.stresses)[-1] / np.diff(curve.strains)[-1]
        table = {"area": bar.area, "E": curve.modulus, "trusses": list(pairwise(ordered))}
        yield table | {"fy": float(curve.stresses[1]) if yields else 0, "H": hardening}


def for_peers(result):
    """Return our own mesh and parameters, with nodes counted from 1."""
    model, beam, geometry = result.model, complete(result.model).member, result.geometry
    nodes, concrete = geometry.mesh.nodes, beam.material
    on_plane = np.isclose(nodes[:, 0], geometry.mirror_x)
    fixed = geometry.fixed | np.outer(on_plane, [True, False])
    return {
        "nodes": nodes.tolist(),
        "fixed": fixed.astype(int).tolist(),
        "elements": (geometry.mesh.elements + 1).tolist(),
        "plates": geometry.element_is_plate.tolist(),
        "loaded": int(np.argmax(np.where(on_plane, nodes[:, 1], -np.inf))) + 1,
        "bars": list(bar_tables(beam, nodes)),
        "width": model.beam.width,
        "E": concrete.E,
        "fc": concrete.fc,
        "tension": concrete.tension,
        "band": float(np.sqrt(geometry.point_area.mean())),
        "target": TARGET,
        "steps": STEPS,
    }


def our_model(element, size):
    stage = {"gauge": "deflection", "target": TARGET, "steps": STEPS, "stop_below": 0}
    return fesfrc.load(
        "soltanzadeh-p0", {"mesh.element": element, "mesh.size": size, "stages.0": stage}
    )


def run_ours(model):
    result = fesfrc.run(model)
    outcome = {name: result.summary[name] for name in ("iterations", "steps")}
    return outcome | {"seconds": result.seconds, "unconverged": 0, "peak_kN": result.peak_load_kN}


def run_peer(python, command, beam_file):
    script, *options = command
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    arguments = [python, str(Path(__file__).with_name(script)), str(beam_file), *options]
    done = subprocess.run(arguments, capture_output=True, text=True, env=os.environ | threads)
    lines = [line for line in done.stdout.splitlines() if line.startswith("{")]
    if not lines:
        sys.exit(f"{script} failed; has {python} got openseespy and oofem?\n{done.stderr[-2000:]}")
    return json.loads(lines[-1])


def show(name, outcome, ours):
    print(
        f"| {name} | {outcome['seconds']:.2f} | {outcome['steps']} | {outcome['unconverged']} | "
        f"{outcome['iterations']} | {outcome['peak_kN']:.0f} | {outcome['seconds'] / ours:.1f} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="one with openseespy and oofem")
    parser.add_argument("--element", default="quad8", choices=("quad4", "quad8"))
    parser.add_argument("--size", default=25.0, type=float)
    options = parser.parse_args()
    model = our_model(options.element, options.size)
    result = fesfrc.run(model)
    print(__doc__, f"{options.element}, {options.size:g} mm, {result.dofs} dofs\n", sep="\n")
    runs = {name: [] for name in ("fesfrc", *PEERS)}
    with tempfile.TemporaryDirectory() as folder:
        beam_file = Path(folder) / "beam.json"
        beam_file.write_text(json.dumps(for_peers(result)))
        for _ in range(RUNS):
            runs["fesfrc"].append(run_ours(model))
            for name, command in PEERS.items():
                runs[name].append(run_peer(options.python, command, beam_file))
    print("| Program | Seconds | Steps | Unconverged | Iterations | Peak (kN) | Time over fesfrc |")
    print("|---|---|---|---|---|---|---|")
    medians = {
        name: sorted(each, key=lambda run: run["seconds"])[RUNS // 2] for name, each in runs.items()
    }
    for name, outcome in medians.items():
        show(name, outcome, medians["fesfrc"]["seconds"])


if __name__ == "__main__":
    main()
