"""Small models and a single material point, for the tests."""

import csv
import functools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fesfrc
from fesfrc.bundled import bundled_folder
from fesfrc.constitutive import records
from fesfrc.fem.discretise import discretise
from fesfrc.fem.structure import Structure
from fesfrc.mesh.shapes import SHAPES
from fesfrc.model.defaults.complete import complete
from fesfrc.studies.workers.case import packed_case, run_case

NODE_COUNTS = {"tri3": 3, "tri6": 6, "quad4": 4, "quad8": 8, "quad9": 9}
CONCRETE = {"type": "concrete", "fc": 30, "ft": 3, "E": 30_000}
STEEL = {"type": "steel", "fy": 500}


def rotation(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


def grid(kind, columns, rows, length, height, warp=lambda places: places):
    """A rectangle as a `[mesh]` table, with a group of nodes for each side."""
    shape, index, elements = SHAPES[NODE_COUNTS[kind]], {}, []
    cells = [(shape.nodes + 1) / 2] if kind.startswith("quad") else [shape.nodes, 1 - shape.nodes]
    for column in range(columns):
        for row in range(rows):
            for cell in cells:
                places = [(column + x, row + y) for x, y in cell]
                elements.append([index.setdefault(place, len(index)) for place in places])
    nodes = np.array(list(index)) * [length / columns, height / rows]
    x, y = nodes.T
    sides = {
        "left": x == 0,
        "right": np.isclose(x, length),
        "bottom": y == 0,
        "top": np.isclose(y, height),
    }
    groups = {name: {"nodes": np.flatnonzero(on_side)} for name, on_side in sides.items()}
    return {"nodes": warp(nodes), "elements": elements, "groups": groups}


def block(material, mesh=None, thickness=10, **tables):
    """A rectangle held at its left side and pulled at its right."""
    defaults = {
        "materials": {"solid": material, "steel": STEEL},
        "mesh": mesh or grid("quad4", 1, 1, 20, 20),
        "regions": [{"material": "solid", "thickness": thickness}],
        "supports": [{"group": "left", "fix": "x"}, {"at": (0, 0), "fix": "y"}],
        "gauges": {"end": {"group": "right", "direction": "x"}},
        "stages": [pull(0.001, 1)],
    }
    return fesfrc.Model(**defaults | tables)


def pull(target, steps, **more):
    return {
        "loads": [{"group": "right", "ux": 1}],
        "target": target,
        "steps": steps,
        "stop_below": 0,
    } | more


def coarse(name="soltanzadeh-p0", size=75, **overrides):
    return fesfrc.load(name, {"mesh.element": "quad4", "mesh.size": size} | overrides)


def in_this_process(cases, _jobs):
    """Stands in for the worker processes, which take seconds to start."""
    yield from ((key, run_case(packed_case(model))) for key, model in cases.items())


class Point:
    """One square element under uniform strain, given as (xx, yy, gamma)."""

    def __init__(self, size=20, **concrete):
        model = block(CONCRETE | concrete, grid("quad4", 1, 1, size, size))
        parts = discretise(complete(model).member)
        self.structure, self.nodes = Structure(parts), parts.mesh.nodes
        self.state, self.strain, self.stress, self.work = (
            parts.solid.state,
            np.zeros(3),
            np.zeros(3),
            0.0,
        )

    def trial(self, strain, softening=0.0):
        xx, yy, gamma = strain
        displacement = self.nodes @ np.array([[xx, gamma / 2], [gamma / 2, yy]])
        assert self.structure.internal_forces(displacement.ravel(), softening) is not None
        mean, half, shear = self.state.points["stress"][0]
        return np.array([mean + half, mean - half, shear])

    def tangent(self):
        entries = self.state.points["tangent"][0]
        upper = np.diag([entries[name] for name in records.MOHR.names])
        upper[0, 1], upper[0, 2], upper[1, 2] = (entries[n] for n in records.STIFFNESS.names[3:])
        to_mohr = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]])
        return to_mohr.T @ (upper + np.triu(upper, 1).T) @ to_mohr

    def go_to(self, target, steps=50):
        """Returns the stress of each step."""
        stresses = []
        for strain in np.linspace(self.strain, target, steps + 1)[1:]:
            stress = self.trial(strain)
            for _ in range(3):  # so that what a commit renews has caught up
                self.structure.commit()
                stress = self.trial(strain)
            self.structure.commit()
            self.work += (stress + self.stress) @ (strain - self.strain) / 2
            self.strain, self.stress = strain, stress
            stresses.append(stress)
        return np.array(stresses)

    @property
    def cracks(self):
        return self.state.cracks[0, : self.state.points["crack_count"][0]]


def turned_strain(strain, degrees):
    xx, yy, gamma = strain
    tensor = rotation(degrees) @ np.array([[xx, gamma / 2], [gamma / 2, yy]]) @ rotation(degrees).T
    return np.array([tensor[0, 0], tensor[1, 1], 2 * tensor[0, 1]])


def turned_stress(stress, degrees):
    return turned_strain(stress * np.array([1, 1, 2]), degrees) / [1, 1, 2]


def need(present, what):
    """Skip without an optional program, unless the tests are told to skip nothing."""
    if not present:
        (pytest.fail if os.environ.get("FESFRC_SKIP_NOTHING") else pytest.skip)(f"needs {what}")


@functools.cache
def _gmsh_loads():
    return (
        subprocess.run([sys.executable, "-c", "import gmsh"], capture_output=True).returncode == 0
    )


def need_gmsh():
    need(_gmsh_loads(), "Gmsh")


def example_text(name):
    return (bundled_folder("examples") / f"{name}.toml").read_text(encoding="utf-8")


def write(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
