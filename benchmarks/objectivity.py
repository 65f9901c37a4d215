"""Runs two notched beams on many meshes, against solutions with one cohesive crack."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from manual import Page, add_write_option

import fesfrc

SMALL = {
    **{"beam.span": 125, "beam.shear_span": 62.5, "beam.height": 50, "beam.width": 50},
    **{"beam.plate_width": 5, "materials.frc.E": 37_000, "materials.frc.ft": 3.9},
    "materials.frc.tension.points": [[0, 3.9], [0.0367, 0.78], [0.1836, 0]],
    "stages": [{"gauge": "cmod", "target": 0.2, "steps": 100, "stop_below": 0}],
}
MORE_CRACKS = {"materials.frc.cracks": {"max": 3, "threshold_angle": 20}}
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
    """Return the same test on another mesh."""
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


def slanted(model):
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


def meshes(changes, sizes, folder):
    """Return the label and the model of each row."""

    def on_grid(element, size, half=False, **more):
        mesh = {"mesh.element": element, "mesh.size": size, "beam.symmetry": half}
        return fesfrc.load("notched-prism", changes | mesh | more)

    middle = sizes[1]
    for element in ("quad4", "quad8"):
        for size in sizes:
            if size == middle:
                yield f"{element}, {size} mm, half", on_grid(element, size, half=True)
            yield f"{element}, {size} mm, whole", on_grid(element, size)
        yield (
            f"{element}, {middle} mm, unstructured",
            unstructured(on_grid(element, middle), folder),
        )
        yield f"{element}, {middle} mm, slanted", slanted(on_grid(element, middle))
    if changes is SMALL:
        yield "The same with three cracks", slanted(on_grid("quad8", middle, **MORE_CRACKS))


def errors(label, model, peak, loads):
    result = fesfrc.run(model)
    print(f"{label}: {result.status}", flush=True)
    cmod, load = result.curve["cmod_mm"], result.curve["load_kN"]
    found = np.array(
        [load[cmod <= 0.0501].max(), *np.interp(list(loads), cmod * (1 + 1e-9), load, right=np.nan)]
    )
    return [f"{error:+.1%}" for error in found / [peak, *loads.values()] - 1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_write_option(parser)
    page = Page("verification", parser.parse_args().write)
    for name, (changes, sizes, peak, loads) in BEAMS.items():
        rows = [["One cohesive crack", *(f"{load:.4g} kN" for load in (peak, *loads.values()))]]
        with tempfile.TemporaryDirectory() as folder:
            for label, model in meshes(changes, sizes, Path(folder)):
                rows.append([label, *errors(label, model, peak, loads)])
        page.table([name, "Peak", *(f"{cmod} mm" for cmod in loads)], rows)


if __name__ == "__main__":
    main()
