"""The rough crack at one point."""

import numpy as np
import pytest
from building import Point
from hypothesis import given, settings
from hypothesis import strategies as st

BAND = 20
STRENGTH = 12
NO_FADING = {"strength": STRENGTH, "fade_width": 1e6, "roughness": 1e9, "bridging": 0}
HARDENING = {"law": "points", "points": [[0, 3], [1, 6]]}


def pushed_off(width, slip, **shear):
    """Normal and shear stress on one crack that has opened and then slipped by this much."""
    # The concrete is so stiff that all the strain is in the crack.
    point = Point(shear=NO_FADING | shear, cracks={"max": 1}, compression={"law": "elastic"}, E=9e5)
    point.go_to([width / BAND, 0, 0], 5)
    normal, _, along = point.go_to([width / BAND, 0, slip / BAND], 5)[-1]
    return normal, along


@pytest.mark.parametrize("steepness", [1, 2])
@pytest.mark.parametrize(("width", "slip"), [(0.3, 0.1), (0.3, 0.3), (0.5, -1.0)])
def test_a_crack_that_slips_carries_what_the_contact_density_model_says(width, slip, steepness):
    bite = steepness * abs(slip) / (width + 0.02)
    shear = np.sign(slip) * STRENGTH * bite**2 / (1 + bite**2)
    pressure = STRENGTH / steepness * (np.arctan(bite) - bite / (1 + bite**2))
    assert pushed_off(width, slip, steepness=steepness) == pytest.approx(
        (-pressure, shear), rel=0.005
    )


def test_with_steepness_one_a_held_crack_is_near_walraven_and_reinhardts_fit():
    width, slip, cube = 0.4, 0.6, 36
    fit = -cube / 30 + (1.8 * width**-0.8 + (0.234 * width**-0.707 - 0.20) * cube) * slip
    assert pushed_off(width, slip, steepness=1)[1] == pytest.approx(fit, rel=0.3)


def test_a_wide_crack_that_nothing_holds_keeps_vecchio_and_collins_shear():
    point = Point(
        shear={
            "strength": STRENGTH,
            "fade_width": 0.01,
            "residual": 1,
            "steepness": 1000,
            "strut_share": 0,
        },
        cracks={"max": 1},
        compression={"law": "elastic"},
    )
    point.go_to([1 / BAND, 0, 0], 5)
    # The lone element is as deep as it is wide, and cracks are 0.72 of the depth apart.
    # This one is square to the load, which counts twice.
    without_pressure = 0.18 * np.sqrt(30) / (0.31 + 24 * 2 * 0.72 / (16 + 16))
    still_touching = 1 - 1 / 8
    assert point.go_to([1 / BAND, 0, 0.5 / BAND], 2)[-1, 2] == pytest.approx(
        without_pressure * still_touching, rel=0.01
    )


@pytest.mark.slow
@given(st.integers(0, 2**32 - 1))
@settings(max_examples=25)
def test_a_closed_path_of_opening_and_slip_creates_no_energy(seed):
    random = np.random.default_rng(seed)
    point = Point(shear={"strength": STRENGTH})
    start = np.array([random.uniform(0.002, 0.02), 0, 0])
    point.go_to(start, 20)
    corners = start + random.normal(size=(3, 3)) * [0.003, 0.0002, 0.006]

    def dissipated():
        return point.work - point.structure.stored_energy / (BAND * BAND * 10)

    for _ in range(2):
        before, turnover = dissipated(), 0.0
        for strain in (*corners, start):
            so_far = point.work
            point.go_to(strain, 150)
            turnover += abs(point.work - so_far)
        # A lap may give back what was stored at its start, but no more.
        assert dissipated() - before >= -2e-3 * turnover


@pytest.mark.parametrize(
    ("history", "strain"),
    [
        ([5e-4, 0, 0], [8e-4, -1e-4, 4e-4]),
        ([5e-3, 0, 0], [3e-3, -1e-4, -2e-3]),
        ([5e-3, -2e-4, 0], [6e-3, -9e-4, 3e-3]),
        ([9e-4, 5e-4, 0], [12e-4, 8e-4, 6e-4]),
        ([5e-4, 0, 0], [-3e-4, 0, 1e-3]),
    ],
    ids=["opening", "closing", "weakened and plastic", "two cracks", "pressed shut"],
)
def test_the_tangent_is_the_derivative(history, strain):
    point = Point(tension=HARDENING, shear={"strength": STRENGTH})
    point.go_to(history, 10)
    nudges = 1e-7 * np.eye(3)
    columns = [(point.trial(strain + n) - point.trial(strain - n)) / 2e-7 for n in nudges]
    point.trial(strain)
    assert point.cracks["interlock_strength"].min() > 0.5 * STRENGTH
    assert point.tangent() == pytest.approx(np.array(columns).T, abs=3)


def cracked_point(across, weakening):
    compression = {"peak_strain": 0.002, "weakening": weakening, "Gf": 500}
    point = Point(compression=compression, nu=0, tension={"law": "linear", "Gf": 0.02})
    point.go_to([across, 0, 0], 5)
    return point


def test_an_open_crack_weakens_the_concrete_by_its_present_strain():
    point = cracked_point(0.004, 0.6)
    stress = point.go_to([0.004, -0.003, 0], 60)[-1, 1]
    (opening,) = point.cracks["opening"]
    assert 0.002 < opening < 0.004  # plastic flow has pushed it shut a little
    assert -stress == pytest.approx(30 / (0.8 + 0.34 * 1.5 * opening / 0.002), rel=0.01)


def test_a_crack_that_has_shut_does_not_weaken_the_concrete():
    point = cracked_point(0.01, 0.6)
    point.go_to([0, 0, 0], 5)
    assert -point.go_to([-0.003, 0, 0], 60)[:, 0].min() > 0.99 * 30


@pytest.mark.parametrize(("weakening", "share"), [(0.6, 0.4), (0, 1)])
def test_a_wide_crack_takes_the_share_weakening_of_the_strength(weakening, share):
    stresses = cracked_point(0.05, weakening).go_to([0.05, -0.003, 0], 60)
    assert -stresses[:, 1].min() == pytest.approx(30 * share, rel=0.01)
