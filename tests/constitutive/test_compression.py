import numpy as np
import pytest
from building import CONCRETE, Point, block, grid, pull

import fesfrc
from fesfrc.model.curves.compression import compression_stress
from fesfrc.model.defaults.complete import complete

LAW = {"alpha0": 0.4, "peak_strain": 0.002, "Gf": 30}


def crushed(size, target, steps, model="fixed"):
    material = CONCRETE | {"compression": LAW, "crack_model": model}
    stages = [pull(-0.002 * size, 20), pull(target, steps, loads=None)]
    return fesfrc.run(
        block(material, grid("quad4", 1, 1, size, size), stages=stages, solver={"tolerance": 1e-6})
    )


@pytest.mark.slow
@pytest.mark.parametrize("model", ["fixed", "rotating"])
def test_uniaxial_strength_is_reached_at_the_peak_strain(model):
    result = crushed(50, -0.2, 10, model)
    assert -1000 * result.peak_load_kN / 500 == pytest.approx(30, rel=1e-4)
    assert result.summary["gauge_at_peak_mm"] == pytest.approx(-0.1)


def test_biaxial_strength_is_1_16_fc():
    stresses = Point(compression=LAW).go_to([-0.004, -0.004, 0], 400)
    assert stresses.min(axis=0)[:2] == pytest.approx([-1.16 * 30] * 2, rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("size", [20, 100])
def test_crushing_dissipates_its_energy_at_any_size(size):
    result = crushed(size, -4.5, 150)
    dissipated = result.curve["dissipated_energy_Nmm"]
    assert (dissipated[-1] - dissipated[result.events["peak"]]) / (size * 10) == pytest.approx(
        30, rel=0.05
    )


def test_the_sectional_curve_is_the_solvers():
    result = crushed(100, -1.0, 16)
    concrete = complete(result.model).member.regions[0].material
    expected = [compression_stress(concrete, -end / 100, 100) for end in result.curve["end_mm"]]
    assert -result.curve["load_kN"] == pytest.approx(expected, rel=0.003)


def test_unloading_is_elastic_and_leaves_a_plastic_strain():
    point = Point(compression=LAW, nu=0)
    loaded = point.go_to([-0.0015, 0, 0])[-1]
    unloaded = point.go_to([-0.0014, 0, 0], 1)[-1]
    assert loaded[0] > -0.0015 * 30_000 * 0.9
    assert unloaded - loaded == pytest.approx(np.array([3, 0, 0]))
