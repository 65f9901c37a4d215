import numpy as np
import pytest
from building import NODE_COUNTS, block, grid

import fesfrc

ELASTIC = {"type": "elastic", "E": 1000, "nu": 0.25}


def skewed(places):
    """Moves inner nodes, and keeps the sides where they are."""
    x, y = places.T
    bulge = np.interp(x, [0, 30, 90], [0, 1, 0]) * np.interp(y, [0, 40, 60], [0, 1, 0])
    return places + np.outer(bulge, [7, -5])


@pytest.mark.parametrize("kind", ["tri3", "quad4", "quad8", "quad9", "tri6"])
def test_patch(kind):
    loads = [
        {"group": "right", "fx": 600},
        {"group": "top", "fy": -1800},
        {"group": "bottom", "fy": 1800},
    ]
    stage = {"control": "load", "loads": loads, "target": 4200, "steps": 1}
    result = fesfrc.run(block(ELASTIC, grid(kind, 3, 3, 90, 60, skewed), stages=[stage]))
    assert result.fields().stress == pytest.approx(
        np.tile([1, -2, 0], (len(result.specimen.point_xy), 1)), abs=1e-5
    )


def test_patch_of_triangles_beside_a_quadrilateral():
    mesh = grid("quad4", 3, 3, 90, 60, skewed)
    a, b, c, d = mesh["elements"].pop(4)
    mesh["elements"] += [[a, b, c], [a, c, d]]
    stress = fesfrc.run(block(ELASTIC, mesh)).fields().stress
    assert stress == pytest.approx(np.tile([1000 * 0.001 / 90, 0, 0], (34, 1)), abs=1e-6)


def stress_error(kind, divisions):
    """Against the cantilever under an end shear of Timoshenko and Goodier: a quadratic field."""
    length, height, inertia = 80, 40, 10 * 40**3 / 12
    mesh = grid(kind, 2 * divisions, divisions, length, height)
    x, y = (mesh["nodes"] - [0, height / 2]).T
    u = (-(x**2) * y / 2 + (2 + 0.25) * y**3 / 6 - 1.25 * height**2 / 4 * y) / inertia
    v = (0.25 * x * y**2 / 2 + x**3 / 6) / inertia
    edge = np.unique(np.concatenate([group["nodes"] for group in mesh["groups"].values()]))
    centre = np.flatnonzero((x == 0) & (y == 0))[0]
    loads = [{"at": tuple(mesh["nodes"][n]), "ux": u[n], "uy": v[n]} for n in edge if n != centre]
    supports = [{"at": (0, height / 2), "fix": "xy"}]
    model = block(
        ELASTIC,
        mesh,
        supports=supports,
        stages=[{"loads": loads, "steps": 1}],
        solver={"tolerance": 1e-6},
    )
    result = fesfrc.run(model)
    x, y = (result.specimen.point_xy - [0, height / 2]).T
    exact = -1000 / inertia * np.column_stack([x * y, 0 * x, (height**2 / 4 - y**2) / 2])
    return np.sqrt(
        np.sum((result.fields().stress - exact) ** 2 * result.specimen.point_area[:, None])
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", NODE_COUNTS)
def test_stress_converges_at_the_rate_of_the_element(kind):
    rate = np.log2(stress_error(kind, 4) / stress_error(kind, 8))
    assert rate == pytest.approx(1 if kind in ("tri3", "quad4") else 2, abs=0.15)


@pytest.mark.slow
def test_threads_change_no_bit():
    model = fesfrc.load(
        "soltanzadeh-p0", {"mesh.size": 15, "stages.0.target": 0.6, "stages.0.steps": 3}
    )
    one, two = (fesfrc.run(model, threads=threads) for threads in (1, 3))
    assert len(one.cracks()["width_mm"]) > 100
    assert np.array_equal(one.curve["load_kN"], two.curve["load_kN"])
