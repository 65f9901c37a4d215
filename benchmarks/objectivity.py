"""Two notched beams on many meshes, against solutions with one cohesive crack."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import fesfrc

SMALL = {
    **{"beam.span": 125, "beam.shear_span": 62.5, "beam.height": 50, "beam.width": 50},
    **{"beam.plate_width": 5, "materials.frc.E": 37_000, "materials.frc.ft": 3.9},
    "materials.frc.tension.points": [[0, 3.9], [0.0367, 0.78], [0.1836, 0]],
    "stages": [{"gauge": "cmod", "target": 0.2, "steps": 100, "stop_below": 0}],
}
# Changes to the example, element sizes, the first peak in kN, and loads at mouth openings.
BEAMS = {
    "EN 14651 prism": (
        {},
        (10, 5, 2.5),
        4.77 / 0.32,
        {0.5: 11.81, 1.5: 11.93, 2.5: 10.87, 3.5: 9.73},
    ),
    "Small plain beam": (SMALL, (2.5, 1.25), 1.255, {0.1: 0.813, 0.2: 0.428}),
}


def general(model, mesh, plates, below):
    """The same test on another mesh."""
    beam, half_notch = model.beam, model.mesh.size / 2
    middle = beam.overhang + beam.span / 2
    regions = [{"group": "concrete", "material": "frc", "thickness": beam.width}]
    regions += [{"group": "plates", "material": "steel", "thickness": beam.width}] * plates
    load = fesfrc.Load(at=(middle, beam.height), fy=-1)
    mouth = {"at": (middle + half_notch, 0), "relative_to": (middle - half_notch, 0)}
    return fesfrc.Model(
        materials=model.materials | {"steel": fesfrc.Elastic(E=200_000)},
        mesh=mesh,
        regions=regions,
        supports=[
            {"at": (middle + side * beam.span / 2, below), "fix": fix}
            for side, fix in ((-1, "xy"), (1, "y"))
        ],
        gauges={"cmod": mouth | {"direction": "x"}},
        stages=[stage.model_copy(update={"loads": (load,)}) for stage in model.stages],
    )


def slanted(model, _folder):
    """Above the notch, the columns of elements lean by 30 degrees."""
    checked, beam = fesfrc.check(model), model.beam
    mesh, plates = checked.geometry.mesh, checked.geometry.element_is_plate
    half_length, ligament = beam.overhang + beam.span / 2, beam.height - beam.notch
    x, y = mesh.nodes.T
    fading = np.interp(np.abs(x - half_length), [ligament, half_length], [1, 0])
    nodes = np.column_stack([x + np.tan(np.pi / 6) * np.maximum(y - beam.notch, 0) * fading, y])
    groups = {
        "concrete": {"elements": np.flatnonzero(~plates)},
        "plates": {"elements": np.flatnonzero(plates)},
    }
    return general(
        model, {"nodes": nodes, "elements": mesh.elements, "groups": groups}, True, y.min()
    )


def unstructured(model, folder):
    beam, size = model.beam, model.mesh.size
    length, middle = beam.span + 2 * beam.overhang, beam.overhang + beam.span / 2
    left, right = middle - size / 2, middle + size / 2
    outline = [
        (0, 0),
        (beam.overhang, 0),
        (left, 0),
        (left, beam.notch),
        (right, beam.notch),
        (right, 0),
    ]
    outline += [
        (length - beam.overhang, 0),
        (length, 0),
        (length, beam.height),
        (middle, beam.height),
        (0, beam.height),
    ]
    count, lines = len(outline), []
    for n, (x, y) in enumerate(outline, 1):
        lines.append(
            f"Point({n}) = {{{x}, {y}, 0, {size if abs(x - middle) <= size else 3 * size}}};"
        )
    lines += [f"Line({n}) = {{{n}, {n % count + 1}}};" for n in range(1, count + 1)]
    lines += [
        f"Curve Loop(1) = {{1:{count}}};",
        "Plane Surface(1) = {1};",
        'Physical Surface("concrete") = {1};',
    ]
    (folder / "beam.geo").write_text("\n".join([*lines, ""]))
    return general(model, {"file": folder / "beam.geo", "element": model.mesh.element}, False, 0)


def show(label, model, peak, loads):
    result = fesfrc.run(model)
    cmod, load = result.curve["cmod_mm"], result.curve["load_kN"]
    found = np.array(
        [load[cmod <= 0.0501].max(), *np.interp(list(loads), cmod * (1 + 1e-9), load, right=np.nan)]
    )
    errors = " | ".join(f"{error:+.1%}" for error in found / [peak, *loads.values()] - 1)
    print(f"| {label} | {errors} |", "" if result.status == "target" else result.status, flush=True)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    for name, (changes, sizes, peak, loads) in BEAMS.items():
        print(f"\n| {name} | Peak |", " | ".join(f"{cmod} mm" for cmod in loads), "|")
        print("|---" * (len(loads) + 2) + "|")
        for element in ("quad4", "quad8"):
            meshed = changes | {"mesh.element": element}
            for size in sizes:
                for part, half in (("half", True), ("whole", False)):
                    model = fesfrc.load(
                        "notched-prism", meshed | {"mesh.size": size, "beam.symmetry": half}
                    )
                    show(f"{element}, {size} mm, {part}", model, peak, loads)
            model = fesfrc.load(
                "notched-prism", meshed | {"mesh.size": sizes[1], "beam.symmetry": False}
            )
            for remesh in (unstructured, slanted):
                with tempfile.TemporaryDirectory() as folder:
                    show(
                        f"{element}, {sizes[1]} mm, {remesh.__name__}",
                        remesh(model, Path(folder)),
                        peak,
                        loads,
                    )


if __name__ == "__main__":
    main()
