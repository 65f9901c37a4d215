import numpy as np
import pytest
from building import CONCRETE, Point, block, grid, pull, turned_strain

import fesfrc

ELASTIC = {"law": "elastic"}
LINEAR = {"law": "linear", "Gf": 0.1}
LAWS = [
    LINEAR,
    {"law": "bilinear", "Gf": 0.1},
    {"law": "trilinear", "Gf": 0.1, "xi": [0.1, 0.5], "alpha": [0.5, 0.2]},
    {"law": "quadrilinear", "Gf": 0.1, "xi": [0.1, 0.2, 0.5], "alpha": [0.6, 0.9, 0.4]},
    {"law": "hordijk", "Gf": 0.1},
    {"law": "points", "points": [[0, 3], [0.02, 1], [0.14, 0]]},
]


@pytest.mark.slow
@pytest.mark.parametrize("law", LAWS, ids=lambda law: law["law"])
@pytest.mark.parametrize("size", [5, 80])
@pytest.mark.parametrize("model", ["fixed", "rotating"])
def test_an_element_dissipates_the_fracture_energy(law, size, model):
    material = CONCRETE | {"tension": law, "crack_model": model}
    stages = [pull(1e-4 * size, 1), pull(0.25, 250, loads=None)]
    curve = fesfrc.run(block(material, grid("quad4", 1, 1, size, size), stages=stages)).curve
    assert curve["load_kN"].max() * 1000 == pytest.approx(3 * size * 10, rel=1e-3)
    assert curve["dissipated_energy_Nmm"][-1] == pytest.approx(0.1 * size * 10, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("angle", [0, 20, 45, 110])
@pytest.mark.parametrize("band_rule", ["projected", "point_area"])
def test_the_energy_of_a_band_holds_at_any_angle(angle, band_rule):
    point = Point(30, nu=0, tension=LINEAR, crack_band=band_rule)
    point.go_to(turned_strain([1e-4, 0, 0], angle), 1)
    point.go_to(turned_strain([0.006, 0, 0], angle), 400)
    extent = 30 * (abs(np.cos(np.radians(angle))) + abs(np.sin(np.radians(angle))))
    assert point.work * (extent if band_rule == "projected" else 15) == pytest.approx(0.1, rel=1e-3)


def cracked(size=20, opening=5e-4, **concrete):
    point = Point(
        size, nu=0, **{"tension": LINEAR, "compression": ELASTIC, "cracks": {"max": 1}} | concrete
    )
    point.go_to([opening, 0, 0], 5)
    point.work = 0.0
    return point


@pytest.mark.slow
@pytest.mark.parametrize("size", [10, 60])
def test_sliding_dissipates_the_shear_energy(size):
    point = cracked(size, shear={"law": "softening", "tau": 1.5, "beta": 0.2, "Gf": 0.5})
    shear = point.go_to([5e-4, 0, 0.8 / size], 2000)[:, 2]
    assert shear[0] == pytest.approx(0.2 * 15_000 * 0.8 / size / 2000)
    assert shear.max() == pytest.approx(1.5, rel=0.01)
    assert point.work * size == pytest.approx(0.5, rel=0.002)


def test_constant_retention_keeps_a_share_of_the_shear_modulus():
    point = cracked(shear={"law": "retention", "beta": 0.3})
    assert point.go_to([5e-4, 0, 0.01])[-1, 2] == pytest.approx(0.3 * 15_000 * 0.01)


def test_retention_falls_with_the_opening():
    point = cracked(opening=0.002, shear={"law": "retention", "exponent": 2})
    opening = 0.002 - point.stress[0] / 30_000
    beta = (1 - opening * 20 / (2 * 0.1 / 3)) ** 2
    assert point.go_to([0.002, 0, 1e-4], 1)[-1, 2] == pytest.approx(beta * 15_000 * 1e-4)


def test_interlock_fades_with_the_width():
    point = cracked(opening=0.005, shear={"stiffness": 100, "width": 0.05, "bridging": 0.1})
    crack_stiffness = 100 * np.exp(-0.1 / 0.05) * 20
    in_series = 1 / (1 / 15_000 + 1 / crack_stiffness)
    assert point.go_to([0.005, 0, 1e-4], 1)[-1, 2] == pytest.approx(in_series * 1e-4)


def test_slip_wears_an_interlocking_crack_down():
    point = cracked(shear={"stiffness": 100, "width": 0.05})
    point.go_to([5e-4, 0, 0.05], 100)
    assert point.stress == pytest.approx(np.zeros(3), abs=1e-4)


def test_a_crack_closes_along_the_secant_and_reopens_on_it():
    point = cracked(opening=0.002)
    reached = point.stress[0]
    assert point.go_to([0.001, 0, 0], 1)[0, 0] == pytest.approx(reached / 2)
    assert point.go_to([-0.0003, 0, 0], 1)[0, 0] == pytest.approx(-9)
    assert point.go_to([0.002, 0, 0], 7)[-1, 0] == pytest.approx(reached)


def test_statuses_follow_a_cycle():
    targets = [0.02, 0.01, -0.002, 0.01, 0.03, 0.1]
    stages = [pull(targets[0], 2), *(pull(target, 2, loads=None) for target in targets[1:])]
    result = fesfrc.run(block(CONCRETE | {"tension": LINEAR}, stages=stages))
    statuses = [result.cracks(2 * stage + 2)["status"][0] for stage in range(6)]
    assert statuses == ["opening", "closing", "closed", "reopening", "opening", "fully open"]


@pytest.mark.parametrize(("most", "threshold"), [(1, 30), (2, 30), (2, 50)])
def test_a_rotating_strain_opens_a_second_crack_past_the_threshold(most, threshold):
    rules = {"max": most, "threshold_angle": threshold}
    point = cracked(cracks=rules, shear={"law": "retention", "beta": 0.5})
    for angle in range(5, 95, 5):
        point.go_to(turned_strain([5e-4 + 2e-5 * angle, 0, 0], angle), 4)
    angles = np.degrees(np.arctan2(point.cracks["sin2"], point.cracks["cos2"])) / 2
    assert len(angles) == most
    assert angles[0] == pytest.approx(0, abs=1e-9)
    assert (np.abs(angles[1:]) > threshold).all()


@pytest.mark.parametrize("exponent", [0, 1, 2])
def test_a_later_crack_gets_its_share_of_the_energy(exponent):
    rules = {"max": 2, "energy_exponent": exponent}
    point = cracked(opening=0.004, cracks=rules, shear={"law": "retention", "beta": 0.5})
    point.go_to([0.004, 0, 0.0006], 60)
    second = point.cracks[1]
    angle = np.degrees(np.arctan2(second["sin2"], second["cos2"])) / 2
    assert second["band"] / second["width_scale"] == pytest.approx((angle / 90) ** exponent)
