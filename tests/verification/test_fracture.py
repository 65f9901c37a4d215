"""Closed forms and cohesive-crack solutions."""

import numpy as np
import pytest
from building import block, grid
from scipy.optimize import fsolve

import fesfrc


def test_a_bar_snaps_back_along_the_closed_form():
    result = fesfrc.run(fesfrc.load("snap-back"))
    after = slice(result.events["peak"], None)
    stress, end = result.curve["load_kN"][after], result.curve["end_mm"][after]
    assert stress[0] == pytest.approx(2.97, rel=0.001)
    assert end == pytest.approx(stress * 1000 / 30_000 + 0.2 / 2.97 * (1 - stress / 2.97), rel=0.01)
    assert (np.diff(end) < 0).sum() >= 10
    assert stress[-1] <= 0.05 * 2.97
    assert result.curve["dissipated_energy_Nmm"][-1] == pytest.approx(
        100 * (1 - stress[-1] / 2.97), rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("element", "size", "half"),
    [
        ("quad4", 10, True),
        ("quad4", 5, False),
        ("quad8", 10, True),
        ("quad8", 10, False),
        ("quad4", 10, False),
    ],
)
def test_the_notched_prism_follows_the_cohesive_crack(element, size, half):
    result = fesfrc.run(
        fesfrc.load(
            "notched-prism", {"mesh.size": size, "mesh.element": element, "beam.symmetry": half}
        )
    )
    loads = np.interp([0.5, 1.5, 2.5, 3.5], result.curve["cmod_mm"], result.curve["load_kN"])
    assert loads == pytest.approx([11.81, 11.93, 10.87, 9.73], rel=0.05)


RATIOS = np.array([0.018, 0.006])


def field_theory_stresses(strain):
    """Vecchio and Collins (1986), written out on their own: fc 30, ft 2, E 28000, fy 400."""
    xx, yy, gamma = strain
    radius = np.hypot(xx - yy, gamma) / 2
    major, shortening = (xx + yy) / 2 + radius, radius - (xx + yy) / 2
    cos2, sin2 = (xx - yy) / (2 * radius), gamma / (2 * radius)
    steel = np.clip(200_000 * np.array([xx, yy]), -400, 400)
    reserve = RATIOS * (400 - steel) @ np.array([1 + cos2, 1 - cos2]) / 2
    tension = min(2 / (1 + np.sqrt(200 * major)), reserve)
    exponent, share = 28_000 / (28_000 - 30 / 0.002), shortening / 0.002
    compression = 30 * exponent * share / (exponent - 1 + share**exponent)
    compression /= max(1, 0.8 + 0.34 * major / 0.002)
    mean, half = (tension - compression) / 2, (tension + compression) / 2
    return np.array([*(mean + half * np.array([cos2, -cos2]) + RATIOS * steel), half * sin2])


def sheared_panel(concrete, ratios, size=20, sway=0.008):
    """The curve of a square panel, 10 mm thick, with bars of fy = 400 both ways."""
    layers = [
        {"material": "steel", "ratio": r, "angle": a} for r, a in zip(ratios, (0, 90), strict=True)
    ]
    sides = {"top": ("fx", 1), "bottom": ("fx", -1), "right": ("fy", 1), "left": ("fy", -1)}
    loads = [{"group": g, k: v} for g, (k, v) in sides.items()]
    model = block(
        concrete,
        grid("quad4", 1, 1, size, size),
        materials={"solid": concrete, "steel": {"type": "steel", "fy": 400, "fu": 400}},
        regions=[{"material": "solid", "thickness": 10, "reinforcement": layers}],
        supports=[{"at": (0, 0), "fix": "xy"}, {"at": (size, 0), "fix": "y"}],
        gauges={"sway": {"at": (0, size), "direction": "x"}},
        stages=[{"loads": loads, "target": sway * size, "steps": 80, "stop_below": 0}],
    )
    return fesfrc.run(model).curve


def rough_panel_stresses(ratios, size):
    curve = sheared_panel({"type": "concrete", "fc": 30}, ratios, size, sway=0.02)
    return 1000 * curve["load_kN"] / 4 / (10 * size)


@pytest.mark.slow
@pytest.mark.parametrize("size", [50, 200])
@pytest.mark.parametrize("ratios", [(0.01, 0.01), (0.015, 0.0075), (0.018, 0.006)])
def test_a_panel_with_light_bars_reaches_its_plastic_strength(ratios, size):
    plastic = 400 * np.sqrt(ratios[0] * ratios[1])
    assert rough_panel_stresses(ratios, size).max() == pytest.approx(plastic, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("size", [50, 200])
@pytest.mark.parametrize("ratio", [0.03, 0.06])
def test_a_panel_with_heavy_bars_crushes(ratio, size):
    assert 0.25 < rough_panel_stresses((ratio, ratio), size).max() / 30 < 0.4


def test_a_reinforced_panel_in_pure_shear_follows_the_field_theory():
    concrete = {"type": "concrete", "fc": 30, "ft": 2, "E": 28_000, "nu": 0}
    concrete |= {
        "crack_model": "rotating",
        "tension_stiffening": True,
        "tension": {"law": "linear", "Gf": 0.02},
        "compression": {"peak_strain": 0.002},
    }
    curve = sheared_panel(concrete, RATIOS)
    normal = [3e-4, 6e-4]
    for sway, load in zip(curve["sway_mm"][16:], curve["load_kN"][16:], strict=True):
        normal = fsolve(
            lambda e, gamma: field_theory_stresses([*e, gamma])[:2], normal, (sway / 20,)
        )
        assert 1000 * load / 4 / 200 == pytest.approx(
            field_theory_stresses([*normal, sway / 20])[2], rel=0.02
        )
    assert normal[1] > 400 / 200_000
