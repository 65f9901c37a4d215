"""Times two beams in fesfrc, OpenSeesPy and OOFEM, on one thread each and on the same mesh.

Beam P0 goes to 12 mm in 120 steps. The example `minimal` has the default recipe and its mesh, and
goes to failure. The programs take turns. Their material models differ, so the peak loads do too.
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
from fesfrc.analysis.running import Run
from fesfrc.model.defaults.complete import complete

sys.path.append(str(Path(__file__).resolve().parents[1]))
from manual import Page, add_write_option

TARGET, STEPS, RUNS = 12.0, 120, 3
PEERS = {
    "opensees": ("OpenSeesPy 3.7, ASDConcrete3D with IMPL-EX", ["run_opensees.py"]),
    "oofem": ("OOFEM 2.6, ConcreteFCM", ["run_oofem.py", "10"]),
}
COLUMNS = ("Seconds", "Steps", "Unconverged", "Iterations", "Peak (kN)", "Time over fesfrc")


def bar_tables(beam, nodes):
    for bar, depth, *_ in beam.bars:
        on_line = np.flatnonzero(np.isclose(nodes[:, 1], beam.height - depth))
        ordered = (on_line[np.argsort(nodes[on_line, 0])] + 1).tolist()
        curve = bar.material.curve
        yields = np.isfinite(curve.yield_strain)
        hardening = np.diff(curve.stresses)[-1] / np.diff(curve.strains)[-1]
        table = {"area": bar.area, "E": curve.modulus, "trusses": list(pairwise(ordered))}
        yield table | {"fy": float(curve.stresses[1]) if yields else 0, "H": hardening}


def loaded_node(geometry):
    """The peers move one node of the load plate: that nearest to the middle of the whole plate."""
    loaded = np.flatnonzero(geometry.loads.any(axis=1))
    x = geometry.mesh.nodes[loaded, 0]
    middle = geometry.mirror_x if np.isclose(x.max(), geometry.mirror_x) else x.mean()
    return int(loaded[np.argmin(np.abs(x - middle))])


def for_peers(result, target, steps):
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
        "loaded": loaded_node(geometry) + 1,
        "one_point": bool(np.bincount(geometry.point_element).min() == 1),
        "bars": list(bar_tables(beam, nodes)),
        "width": model.beam.width,
        "E": concrete.E,
        "fc": concrete.fc,
        "tension": concrete.tension,
        "band": float(np.sqrt(geometry.point_area.mean())),
        "target": target,
        "steps": steps,
    }


def beam_p0(options):
    """Return the model, and the beam for the peers."""
    stage = {"gauge": "deflection", "target": TARGET, "steps": STEPS, "stop_below": 0}
    changes = {"mesh.element": options.element, "mesh.size": options.size, "stages.0": stage}
    model = fesfrc.load("soltanzadeh-p0", changes)
    return model, for_peers(fesfrc.run(model), TARGET, STEPS)


def default_recipe(_options):
    """The peers move the load as far as our run does, in as many steps."""
    model = fesfrc.load("minimal")
    result = fesfrc.run(model)
    moved = result.fields(result.events["last"]).displacement - result.fields(0).displacement
    target = -float(moved[loaded_node(result.geometry), 1])
    return model, for_peers(result, target, result.summary["steps"])


def run_ours(model):
    run = Run(model)
    result = run.finish()
    outcome = {"iterations": run.analysis.iterations, "steps": result.summary["steps"]}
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


def in_turns(model, beam, peers, options):
    """Return the run of each program that has the median time."""
    runs = {name: [] for name in ("fesfrc", *(PEERS[each][0] for each in peers))}
    with tempfile.TemporaryDirectory() as folder:
        beam_file = Path(folder) / "beam.json"
        beam_file.write_text(json.dumps(beam))
        for _ in range(options.runs):
            runs["fesfrc"].append(run_ours(model))
            for name, command in map(PEERS.get, peers):
                runs[name].append(run_peer(options.python, command, beam_file))
    return {
        name: sorted(each, key=lambda run: run["seconds"])[options.runs // 2]
        for name, each in runs.items()
    }


def rows(runs):
    for name, run in runs.items():
        cells = "{seconds:.2f} {steps} {unconverged} {iterations:,} {peak_kN:.0f}".format(**run)
        yield [name, *cells.split(), f"{run['seconds'] / runs['fesfrc']['seconds']:.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="one with openseespy and oofem")
    parser.add_argument("--peers", nargs="+", default=list(PEERS), choices=PEERS)
    parser.add_argument("--runs", default=RUNS, type=int, help="of which the median counts")
    parser.add_argument("--element", default="quad8", choices=("quad4", "quad8"), help="of P0")
    parser.add_argument("--size", default=25.0, type=float, help="of its elements")
    add_write_option(parser)
    options = parser.parse_args()
    if options.write and (options.element, options.size) != ("quad8", 25):
        parser.error("--write needs the manual's mesh; leave out --element and --size")
    # Our script for OOFEM has no element of one point, as the default mesh has.
    one_point = [each for each in options.peers if each != "oofem"]
    beams = ("Beam P0", beam_p0, options.peers), ("Default recipe", default_recipe, one_point)
    tables = {}
    for title, build, peers in beams:
        if peers:
            tables[title] = list(rows(in_turns(*build(options), peers, options)))
            Page("speed", options.write).table([title, *COLUMNS], tables[title])
    if options.peers == list(PEERS):
        Page("../README", options.write).sentence(
            "OpenSees at its quickest takes about {} times as long, and OOFEM {} times",
            *(f"{float(row[-1]):.0f}" for row in tables["Beam P0"][1:]),
        )


if __name__ == "__main__":
    main()
