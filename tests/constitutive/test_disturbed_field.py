"""The point law of the disturbed stress field model."""

import numpy as np
import pytest
from building import CONCRETE, Point, block, grid, rotation, turned_strain, turned_stress
from hypothesis import given, settings
from hypothesis import strategies as st

from fesfrc.fem.discretise import discretise
from fesfrc.fem.structure import Structure
from fesfrc.model.defaults.complete import complete

SEEDS = st.integers(0, 2**32 - 1)
FC, FT, E = CONCRETE["fc"], CONCRETE["ft"], CONCRETE["E"]


class ReinforcedPoint(Point):
    def __init__(self, model):
        parts = discretise(complete(model).member)
        self.structure, self.nodes, self.state = (
            Structure(parts),
            parts.mesh.nodes,
            parts.solid.state,
        )
        self.strain, self.stress, self.work = np.zeros(3), np.zeros(3), 0.0


def point(bars=(), size=20, nu=0.2, **dsfm):
    """`bars` has the ratio and the angle of each smeared layer."""
    layers = [{"material": "steel", "ratio": ratio, "angle": angle} for ratio, angle in bars]
    concrete = {"crack_model": "dsfm", "crack_band": "point_area", "nu": nu, "dsfm": dsfm}
    concrete["compression"] = {"peak_strain": 0.0017}
    region = {"material": "solid", "thickness": 10, "reinforcement": layers}
    return ReinforcedPoint(
        block(CONCRETE | concrete, grid("quad4", 1, 1, size, size), regions=[region])
    )


def random_path(seed, corners):
    random = np.random.default_rng(seed)
    return random.normal(size=(corners, 3)) * 10 ** random.uniform(-4, -2.3)


def major_angle(xx, yy, twice_xy):
    return np.degrees(np.arctan2(twice_xy, xx - yy)) / 2


@pytest.mark.slow
@given(SEEDS)
@settings(max_examples=20)
def test_without_slip_the_stress_is_coaxial_with_the_strain(seed):
    tested = point([(0.02, 0), (0.004, 90)], slip=False, Cs=1)
    for strain in random_path(seed, 4):
        xx, yy, xy = tested.go_to(strain, 8)[-1]
        crossed = (xx - yy) * strain[2] - 2 * xy * (strain[0] - strain[1])
        assert crossed == pytest.approx(0, abs=1e-9 * FC * np.abs(strain).max())
        assert not tested.cracks["slip"].any()


@pytest.mark.slow
@pytest.mark.parametrize("bars", [[], [(0.02, 10)], [(0.02, 0), (0.004, 90)]])
@given(SEEDS, st.floats(0, 180))
@settings(max_examples=15)
def test_turning_strains_bars_and_loads_turns_the_stresses(bars, seed, angle):
    straight, turned = point(bars), point([(ratio, a + angle) for ratio, a in bars])
    turned.state.points["load_cos2"], turned.state.points["load_sin2"] = rotation(2 * angle)[:, 0]
    for strain in random_path(seed, 3):
        expected = turned_stress(straight.go_to(strain, 10)[-1], angle)
        found = turned.go_to(turned_strain(strain, angle), 10)[-1]
        assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
@given(SEEDS)
@settings(max_examples=30)
def test_it_stays_finite_with_a_positive_tangent_in_large_steps(seed):
    tested = point([(0.02, 0), (0.004, 90)])
    for strain in 5 * random_path(seed, 10):
        assert np.isfinite(tested.go_to(strain, 2)).all()
        assert np.linalg.eigvalsh(tested.tangent()).min() > 0


def test_small_strains_are_elastic():
    strain, nu = np.array([2e-6, -5e-6, 3e-6]), 0.2
    hooke = E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    assert point().go_to(strain, 1)[0] == pytest.approx(hooke @ strain, rel=1e-3)


@pytest.mark.parametrize(
    ("bars", "keys", "lag"),
    [([], {}, 10), ([(1e-5, 0)], {}, 7.5), ([(1e-5, 0), (1e-5, 90)], {}, 5), ([], {"lag": 3}, 3)],
)
def test_the_stress_follows_the_strain_and_then_stays_behind_by_the_lag(bars, keys, lag):
    tested, strain = point(bars, **keys), [1e-3, -2e-4, 0]
    tested.go_to(strain, 20)
    for turn in (0.9 * lag, 25, 30):
        xx, yy, xy = tested.go_to(turned_strain(strain, turn), 20)[-1]
        behind = lag if turn > lag else 0
        assert major_angle(xx, yy, 2 * xy) == pytest.approx(turn - behind, abs=0.3)
        slip = 1.2e-3 * np.sin(2 * np.radians(behind))
        assert tested.cracks["slip"][0] == pytest.approx(slip, abs=2e-5)


@pytest.mark.parametrize(("keys", "Cs"), [({}, 0.55), ({"slip": False}, 1), ({"Cs": 0}, 0)])
def test_tension_across_it_lowers_the_peak_of_compression(keys, Cs):
    share = 1 / (1 + Cs * 0.35 * (3 - 0.28) ** 0.8)
    stresses = point(nu=0, crack_spacing=50, **keys).go_to([0.006, -0.002, 0], 200)[:, 1]
    assert -stresses.min() == pytest.approx(share * FC, rel=0.01)
    assert 0.002 * (stresses.argmin() + 1) / 200 == pytest.approx(share * 0.0017, rel=0.03)


def test_bars_stiffen_tension_until_they_have_nothing_left():
    tested, m = point([(0.01, 0)], size=200, nu=0), 10 / (4 * 0.01)
    stiffened = FT / (1 + np.sqrt(2.2 * m * 0.0015))
    assert tested.go_to([0.0015, 0, 0])[-1, 0] == pytest.approx(stiffened, rel=1e-6)
    assert tested.go_to([0.0022, 0, 0])[-1, 0] == pytest.approx(0.01 * 60, abs=0.04 * FT)
    assert tested.go_to([0.003, 0, 0])[-1, 0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("spacing", "width"), [(100, 0.5), ((200, 50), 1.0)])
def test_compression_dies_away_beyond_the_width_limit(spacing, width):
    def stress(limit):
        tested = point(nu=0, crack_spacing=spacing, width_limit=limit)
        return tested.go_to([0.005, -0.0005, 0])[-1, 1]

    whole = stress(100)
    assert whole < -5
    assert stress(1.01 * width) == pytest.approx(whole)
    assert stress(width / 1.125) == pytest.approx(whole / 2, rel=0.02)
    assert stress(width / 1.3) == pytest.approx(0.01 * whole, rel=0.02)


def test_the_stress_does_not_jump_where_a_cracked_point_shortens_equally_both_ways():
    tested = point(crack_spacing=50)
    tested.go_to([0.003, -0.0002, 0])
    one, other = (tested.trial([-1e-4 + nudge, -1e-4 - nudge, 0]) for nudge in (1e-9, -1e-9))
    assert one == pytest.approx(other, abs=1e-3)
