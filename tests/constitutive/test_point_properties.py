"""Properties of the point law along random strain paths."""

import numpy as np
import pytest
from building import Point, rotation, turned_strain, turned_stress
from hypothesis import given, settings
from hypothesis import strategies as st

FIBRES = {"law": "points", "points": [[0, 3], [0.04, 1.1], [0.4, 1.4], [2.5, 0.9], [8, 0]]}
MATERIALS = [
    {"shear": {"strength": 12}},
    {"shear": {"strength": 12}, "tension": FIBRES, "cracks": {"max": 3}},
    {"shear": {"stiffness": 150}},
    {"shear": {"stiffness": 150}, "tension": FIBRES, "cracks": {"max": 4, "threshold_angle": 20}},
    {"shear": {"law": "softening", "tau": 1.5, "beta": 0.2, "Gf": 0.3}, "tension": FIBRES},
    {"shear": {"law": "retention", "beta": 0.2}, "cracks": {"max": 3}},
    {"crack_model": "rotating"},
]
SEEDS = st.integers(0, 2**32 - 1)


def random_path(seed, corners=5):
    random = np.random.default_rng(seed)
    return random.normal(size=(corners, 3)) * 10 ** random.uniform(-4, -2.3)


@pytest.mark.slow
@pytest.mark.parametrize("material", [*MATERIALS, {"shear": {"law": "retention", "exponent": 2}}])
@given(SEEDS)
@settings(max_examples=100)
def test_it_converges_and_stays_finite_in_large_steps(material, seed):
    point = Point(**material)
    for strain in 5 * random_path(seed, 10):
        assert np.isfinite(point.go_to(strain, 2)).all()
        assert np.linalg.eigvalsh(point.tangent()).min() > 0


@pytest.mark.slow
@pytest.mark.parametrize("material", MATERIALS)
@given(SEEDS)
@settings(max_examples=40)
def test_it_never_gives_back_more_work_than_it_took(material, seed):
    point, most = Point(**material), 0.0
    for strain in [*random_path(seed), np.zeros(3)]:
        point.go_to(strain, 60)
        most = max(most, point.work)
        assert point.work >= -1e-3 * most


@pytest.mark.slow
@pytest.mark.parametrize("material", MATERIALS[:-1])
@given(SEEDS, st.floats(0, 180))
@settings(max_examples=25)
def test_turning_the_strains_turns_the_stresses(material, seed, angle):
    straight, turned = (Point(crack_band="point_area", **material) for _ in range(2))
    # Rough cracks fade by their angle to the loads, so those turn too.
    turned.state.points["load_cos2"], turned.state.points["load_sin2"] = rotation(2 * angle)[:, 0]
    for strain in random_path(seed, 3):
        expected = turned_stress(straight.go_to(strain, 10)[-1], angle)
        assert turned.go_to(turned_strain(strain, angle), 10)[-1] == pytest.approx(
            expected, abs=1e-4
        )


HARDENING = {"law": "points", "points": [[0, 3], [1, 6]]}


@pytest.mark.parametrize(
    ("history", "strain"),
    [
        ([0, 0, 0], [2e-5, -1e-5, 1e-5]),
        ([-5e-4, 1e-4, 2e-4], [-1e-3, 2e-4, 3e-4]),
        ([0, 0, 0], [6e-4, -1e-4, 3e-4]),
        ([5e-4, 0, 0], [8e-4, -1e-4, 1e-4]),
        ([5e-4, 0, 0], [3e-4, -1e-4, 1e-4]),
        ([5e-4, -2e-4, 0], [9e-4, -9e-4, 2e-4]),
        ([9e-4, 5e-4, 0], [12e-4, 8e-4, 1e-4]),
    ],
    ids=["elastic", "plastic", "turning", "opening", "closing", "cracked plastic", "two cracks"],
)
def test_without_softening_the_tangent_is_the_derivative(history, strain):
    shear = {"law": "retention", "beta": 0.2}
    point = Point(tension=HARDENING, shear=shear, crack_band="point_area")
    point.go_to(history, 10)
    nudges = 1e-8 * np.eye(3)
    columns = [(point.trial(strain + n) - point.trial(strain - n)) / 2e-8 for n in nudges]
    point.trial(strain)
    assert point.tangent() == pytest.approx(np.array(columns).T, abs=3)


@pytest.mark.parametrize(
    ("shear", "history", "strain"),
    [
        (MATERIALS[4]["shear"], [0, 0, 0], [6e-4, -1e-4, 3e-4]),
        (MATERIALS[4]["shear"], [5e-4, 0, 0], [8e-4, -1e-4, 9e-4]),
        (MATERIALS[5]["shear"], [9e-4, 5e-4, 0], [12e-4, 8e-4, 1e-4]),
        (MATERIALS[0]["shear"], [9e-4, 0, 0], [12e-4, -1e-4, 4e-4]),
    ],
    ids=["turning", "sliding", "two cracks", "rough"],
)
def test_with_all_of_its_softening_the_tangent_is_the_derivative(shear, history, strain):
    point = Point(tension=FIBRES, shear=shear, crack_band="point_area")
    point.go_to(history, 10)
    nudges = 1e-7 * np.eye(3)
    columns = [(point.trial(strain + n) - point.trial(strain - n)) / 2e-7 for n in nudges]
    point.trial(strain, softening=1.0)
    assert np.linalg.eigvalsh(point.tangent()).min() < -100
    assert point.tangent() == pytest.approx(np.array(columns).T, abs=3)


@pytest.mark.slow
@pytest.mark.parametrize("shear", [MATERIALS[0]["shear"], MATERIALS[5]["shear"]])
@given(SEEDS)
@settings(max_examples=20)
def test_earlier_trials_leave_no_trace_where_the_balance_is_unique(shear, seed):
    resumed, afresh = (Point(tension=HARDENING, shear=shear) for _ in range(2))
    for strain, detour in zip(random_path(seed), random_path(seed + 1), strict=True):
        resumed.trial(detour)
        assert resumed.go_to(strain, 3) == pytest.approx(afresh.go_to(strain, 3), abs=1e-4)
