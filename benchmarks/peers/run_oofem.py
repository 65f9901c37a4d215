"""Runs the beam of a JSON file in OOFEM, and prints the outcome as JSON."""

import json
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import oofem


def listed(values):
    return f"{len(values)} {' '.join(map(str, values))}"


def element_lines(beam):
    kind = "PlaneStress2d" if len(beam["elements"][0]) == 4 else "QPlaneStress2d"
    points = "" if kind == "PlaneStress2d" else " nip 9"
    lines = [
        (kind, nodes, f"crosssect {2 if plate else 1}{points}")
        for nodes, plate in zip(beam["elements"], beam["plates"], strict=True)
    ]
    for index, bar in enumerate(beam["bars"], 3):
        lines += [("Truss2d", ends, f"crosssect {index} cs 1") for ends in bar["trusses"]]
    return [f"{k} {n} nodes {listed(nodes)} {rest}" for n, (k, nodes, rest) in enumerate(lines, 1)]


def material_lines(beam):
    widths, stresses = zip(*beam["tension"], strict=True)
    shares = [stress / stresses[0] for stress in stresses]
    sections = [f"SimpleCS {n} thick {beam['width']} material {n}" for n in (1, 2)]
    materials = [
        f"ConcreteFCM 1 d 0 tAlpha 0 E {beam['E']} n 0.2 ft {stresses[0]} softType 4 "
        f"soft_w {listed(widths)} soft(w) {listed(shares)} shearType 1 beta 0.2 ncracks 2",
        "IsoLE 2 d 0 tAlpha 0 E 200000 n 0.3",
    ]
    for index, bar in enumerate(beam["bars"], 3):
        sections.append(f"SimpleCS {index} area {bar['area']} material {index}")
        elastic = f"{index} d 0 tAlpha 0 E {bar['E']} n 0.3"
        plastic = f"MisesMat {elastic} sig0 {bar['fy']} H {bar['H']} omega_crit 0 a 0"
        materials.append(plastic if bar["fy"] else f"IsoLE {elastic}")
    return sections + materials


def deck(beam, renew):
    elements, kinds = element_lines(beam), 2 + len(beam["bars"])
    fixed_nodes = [
        [n for n, fixed in enumerate(beam["fixed"], 1) if fixed[axis]] for axis in (0, 1)
    ]
    return [
        "beam.out",
        "Beam P0",
        f"StaticStructural nsteps {beam['steps']} deltat 1 rtolf 1e-3 maxiter 1000 stiffmode 1 "
        f"manrmsteps {renew} initialguess 1 profileopt 1 nmodules 0",
        "domain 2dPlaneStress",
        f"OutputManager tstep_all dofman_output {{{beam['loaded']}}}",
        f"ndofman {len(beam['nodes'])} nelem {len(elements)} ncrosssect {kinds} nmat {kinds} "
        "nbc 3 nic 0 nltf 2 nset 3",
        *(f"node {n} coords 3 {x} {y} 0" for n, (x, y) in enumerate(beam["nodes"], 1)),
        *elements,
        *material_lines(beam),
        "BoundaryCondition 1 loadTimeFunction 1 dofs 1 1 values 1 0 set 1",
        "BoundaryCondition 2 loadTimeFunction 1 dofs 1 2 values 1 0 set 2",
        f"BoundaryCondition 3 loadTimeFunction 2 dofs 1 2 values 1 {-beam['target']} set 3",
        "ConstantFunction 1 f(t) 1",
        f"PiecewiseLinFunction 2 t 2 0 {beam['steps']} f(t) 2 0 1",
        *(
            f"Set {n} nodes {listed(nodes)}"
            for n, nodes in enumerate([*fixed_nodes, [beam["loaded"]]], 1)
        ),
    ]


def solve(beam, renew):
    """Return the seconds and OOFEM's log, which it writes to the process's own output."""
    Path("beam.in").write_text("\n".join(deck(beam, renew)) + "\n")
    own_output = os.dup(1)
    with open("log", "w") as log:
        os.dup2(log.fileno(), 1)
        reader = oofem.OOFEMTXTDataReader("beam.in")
        problem = oofem.InstanciateProblem(reader, oofem.problemMode.processor, False, None, False)
        problem.checkProblemConsistency()
        problem.init()
        started = time.process_time()
        problem.solveYourself()
        seconds = time.process_time() - started
        problem.terminateAnalysis()
        os.dup2(own_output, 1)
    return seconds, Path("beam.out").read_text()


def main(path, renew):
    beam = json.loads(Path(path).read_text())
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        seconds, output = solve(beam, renew)
        log = Path("log").read_text()
    pattern = rf"Node\s+{beam['loaded']} iDof\s+2 reaction\s+(\S+)"
    loads = [-2 * float(found) / 1000 for found in re.findall(pattern, output)]
    iterations = re.findall(r"^NRSolver:\s+(\d+) ", log, re.M)
    outcome = {"seconds": seconds, "iterations": len(iterations) - len(loads), "steps": len(loads)}
    print(json.dumps(outcome | {"unconverged": iterations.count("1000"), "peak_kN": max(loads)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
