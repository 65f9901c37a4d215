"""An elastic tie of 200 x 100 x 100, stretched by 0.1 mm, and the files that mesh it."""

from pathlib import Path

import pytest
from building import write

import fesfrc
from fesfrc.mesh.source import build_mesh
from fesfrc.model.defaults.general import mesh_source

TIES = Path(__file__).parent / "mesh" / "ties"
FORCE_KN = pytest.approx(30_000 * 100 * 100 * 0.1 / 200 / 1000)  # E A u / L


def text_of(name):
    return (TIES / name).read_text(encoding="utf-8")


def tie(mesh, left="left", right="right", **tables):
    """`mesh` is a file or a `[mesh]` table."""
    defaults = {
        "mesh": mesh if isinstance(mesh, dict) else {"file": mesh},
        "materials": {"solid": fesfrc.Elastic(E=30_000, nu=0)},
        "regions": [{"material": "solid", "thickness": 100}],
        "supports": [{"group": left, "fix": "x"}, {"at": (0, 0), "fix": "y"}],
        "gauges": {"travel": {"group": right, "direction": "x"}},
        "stages": [{"loads": [{"group": right, "ux": 0.1}], "steps": 1}],
    }
    return fesfrc.Model(**defaults | tables)


def force(mesh, *groups, **tables):
    return fesfrc.run(tie(mesh, *groups, **tables)).peak_load_kN


def read(name, text, **settings):
    """The mesh and its notes."""
    return build_mesh(mesh_source(fesfrc.MeshSettings(file=write(name, text), **settings)))
