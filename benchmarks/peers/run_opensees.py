"""Runs the beam of a JSON file in OpenSeesPy with IMPL-EX, and prints the outcome as JSON."""

import json
import sys
import time

import openseespy.opensees as ops

CONCRETE, PLATE, BAR = 1, 11, 21


def define_materials(beam):
    modulus, fc = beam["E"], beam["fc"]
    # The law is scaled to the band here: -autoRegularization misreads this shape.
    tension = [(0, 0)] + [
        (w / beam["band"] + s / modulus, max(s, 1e-3)) for w, s in beam["tension"]
    ]
    compression = [
        (0, 0),
        (0.4 * fc / modulus, 0.4 * fc),
        (0.002, 0.8 * fc),
        (0.004, fc),
        (0.25, 0.1 * fc),
    ]
    damage = [1 - s / (modulus * e) if e else 0 for e, s in tension]
    laws = []
    for letter, points, damages in (("T", tension, damage), ("C", compression, [0, 0, 0, 0, 0.9])):
        laws += [
            f"-{letter}e",
            *(float(e) for e, _ in points),
            f"-{letter}s",
            *(float(s) for _, s in points),
        ]
        laws += [f"-{letter}d", *(max(float(d), 0.0) for d in damages)]
    ops.nDMaterial("ASDConcrete3D", CONCRETE + 1, modulus, 0.2, *laws, "-implex")
    ops.nDMaterial("PlaneStress", CONCRETE, CONCRETE + 1)
    ops.nDMaterial("ElasticIsotropic", PLATE, 200_000.0, 0.3)
    for index, bar in enumerate(beam["bars"]):
        if bar["fy"]:
            ops.uniaxialMaterial("Steel01", BAR + index, bar["fy"], bar["E"], bar["H"] / bar["E"])
        else:
            ops.uniaxialMaterial("Elastic", BAR + index, bar["E"])


def build(beam):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for tag, (place, fixed) in enumerate(zip(beam["nodes"], beam["fixed"], strict=True), 1):
        ops.node(tag, *place)
        if any(fixed):
            ops.fix(tag, *fixed)
    define_materials(beam)
    for tag, (nodes, plate) in enumerate(zip(beam["elements"], beam["plates"], strict=True), 1):
        kind, material = "quad" if len(nodes) == 4 else "quad8n", PLATE if plate else CONCRETE
        if beam["one_point"] and not plate:
            ops.element("SSPquad", tag, *nodes, material, "PlaneStress", beam["width"])
        else:
            ops.element(kind, tag, *nodes, beam["width"], "PlaneStress", material)
    for index, bar in enumerate(beam["bars"]):
        for ends in bar["trusses"]:
            tag += 1
            ops.element("Truss", tag, *ends, bar["area"], BAR + index)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(beam["loaded"], 2, -beam["target"])


def main(path):
    with open(path) as file:
        beam = json.load(file)
    build(beam)
    # The quickest settings that are known. KrylovNewton on a sparse solver takes twice as long.
    ops.constraints("Penalty", 1e13, 1e13)
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 300, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / beam["steps"])
    ops.analysis("Static")
    supports = [tag for tag, (_, in_y) in enumerate(beam["fixed"], 1) if in_y]
    seconds, loads, iterations, unconverged = 0.0, [], 0, 0
    for _ in range(beam["steps"]):
        started = time.process_time()
        if ops.analyze(1) != 0:
            iterations, unconverged = iterations + 20, unconverged + 1
            ops.test("FixedNumIter", 10)
            stopped = ops.analyze(1) != 0
            ops.test("NormUnbalance", 300, 20)
            if stopped:
                break
        seconds += time.process_time() - started
        iterations += ops.testIter()
        ops.reactions()
        loads.append(sum(ops.nodeReaction(tag, 2) for tag in supports))
    outcome = {
        "seconds": seconds,
        "iterations": iterations,
        "steps": len(loads),
    }
    print(json.dumps(outcome | {"unconverged": unconverged, "peak_kN": 2 * max(loads) / 1000}))


if __name__ == "__main__":
    main(*sys.argv[1:])
