"""A panel in pure shear, beside the disturbed stress field model written out on its own.

The equations are Vecchio's (2000), as Minelli (2005) gives them, in x and y and with no lagging.
"""

import numpy as np
import pytest
from building import block, grid
from scipy.optimize import brentq, fsolve

import fesfrc

FC, FT, E, PEAK_STRAIN = 24, 1.8, 30_000, 0.0015
FY, ES, DIAMETER, SPACINGS = 400, 200_000, 8, (90, 140)
SIZE, THICKNESS = 20, 10


def compression(e1, e2, Cs):
    b = 1 / (1 + Cs * 0.35 * max(-e1 / e2 - 0.28, 0) ** 0.8)
    # In so small a panel the crushing energy keeps the falling branch level within 0.5%.
    n, x = max(0.8 + b * FC / 17, 1.1), min(-e2 / (b * PEAK_STRAIN), 1)
    return b * FC * n * x / (n - 1 + x**n)


def in_axes(strain, t):
    """The two normal strains and the shear strain in axes at the angle t."""
    ex, ey, gxy = strain
    e1 = (ex + ey + (ex - ey) * np.cos(2 * t) + gxy * np.sin(2 * t)) / 2
    return e1, ex + ey - e1, gxy * np.cos(2 * t) + (ey - ex) * np.sin(2 * t)


def tension_and_slip(strain, t, ratios):
    e1, a = in_axes(strain, t)[0], t - np.array([0, np.pi / 2])
    reserve = FY - np.clip(ES * strain[:2], -FY, FY)
    m = 1 / np.sum(4 * ratios * np.abs(np.cos(a)) / DIAMETER)
    f1 = min(FT / (1 + np.sqrt(2.2 * m * e1)), ratios * reserve @ np.cos(a) ** 2)

    def extra(strain_at_crack):
        return ratios * np.minimum(ES * strain_at_crack * np.cos(a) ** 2, reserve)

    at_crack = brentq(lambda e: extra(e) @ np.cos(a) ** 2 - f1 * (1 - 1e-12), 0, 1, xtol=1e-14)
    v = extra(at_crack) @ (np.cos(a) * np.sin(a))
    s = 1 / (abs(np.cos(t)) / SPACINGS[0] + abs(np.sin(t)) / SPACINGS[1])
    w = e1 * s
    return f1, v / (s * (1.8 * w**-0.8 + (0.234 * w**-0.707 - 0.20) * 1.2 * FC))


def stress_direction(strain, ratios, lag):
    of_strain = np.arctan2(strain[2], strain[0] - strain[1]) / 2
    if lag is None:
        return of_strain
    by_stress = brentq(
        lambda t: in_axes(strain, t)[2] - tension_and_slip(strain, t, ratios)[1],
        of_strain - 0.3,
        of_strain + 0.3,
    )
    has_turned = of_strain - np.pi / 4 > np.radians(lag)
    return min(by_stress, of_strain - has_turned * np.radians(lag))


def stresses(strain, ratios, lag):
    """(xx, yy, xy) of concrete and bars, and the angle of the stress."""
    t = stress_direction(strain, ratios, lag)
    f1 = tension_and_slip(strain, t, ratios)[0]
    f2 = compression(*in_axes(strain, t)[:2], Cs=1 if lag is None else 0.55)
    cos, sin = np.cos(t), np.sin(t)
    normal = np.array([f1 * cos**2 - f2 * sin**2, f1 * sin**2 - f2 * cos**2])
    normal += ratios * np.clip(ES * strain[:2], -FY, FY)
    return *normal, (f1 + f2) * sin * cos, t


def panel_steps(ratios, dsfm, last_gamma):
    concrete = {"type": "concrete", "fc": FC, "ft": FT, "E": E, "nu": 0, "crack_model": "dsfm"}
    concrete |= {
        "tension": {"law": "linear", "Gf": 0.005},
        "compression": {"peak_strain": PEAK_STRAIN},
        "dsfm": {"crack_spacing": SPACINGS, "bar_diameter": DIAMETER} | dsfm,
    }
    layers = [
        {"material": "steel", "ratio": r, "angle": a} for r, a in zip(ratios, (0, 90), strict=True)
    ]
    sides = {"top": ("fx", 1), "bottom": ("fx", -1), "right": ("fy", 1), "left": ("fy", -1)}
    loads = [{"group": group, key: sign} for group, (key, sign) in sides.items()]
    model = block(
        concrete,
        grid("quad4", 1, 1, SIZE, SIZE),
        materials={"solid": concrete, "steel": {"type": "steel", "fy": FY, "fu": FY}},
        regions=[{"material": "solid", "thickness": THICKNESS, "reinforcement": layers}],
        supports=[{"at": (0, 0), "fix": "xy"}, {"at": (SIZE, 0), "fix": "y"}],
        gauges={"sway": {"at": (0, SIZE), "direction": "x"}},
        stages=[{"loads": loads, "target": last_gamma * SIZE, "steps": 120, "stop_below": 0}],
    )
    return list(fesfrc.steps(model))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ratios", "lag", "last_gamma"),
    [
        ((0.018, 0.006), 5, 0.008),
        ((0.018, 0.006), 0, 0.008),
        ((0.018, 0.006), None, 0.006),
        ((0.02, 0.003), 7.5, 0.007),
        ((0.02, 0.02), 5, 0.005),
    ],
    ids=["both slips", "slip from stress", "no slip", "few stirrups", "even bars"],
)
def test_a_panel_in_pure_shear_follows_the_separate_solution(ratios, lag, last_gamma):
    steps = panel_steps(ratios, {"slip": False} if lag is None else {"lag": lag}, last_gamma)
    ratios, normal = np.array(ratios), np.array([0.2, 0.3]) * last_gamma / 5
    assert len(steps) == 121
    for step in steps[24::4]:
        gamma = step.gauges["sway"] / SIZE
        normal = fsolve(
            lambda e, g: stresses(np.array([*e, g]), ratios, lag)[:2], normal, (gamma,), factor=0.1
        )
        *unbalanced, shear, angle = stresses(np.array([*normal, gamma]), ratios, lag)
        assert unbalanced == pytest.approx([0, 0], abs=1e-6)
        assert step.load / 4 / (SIZE * THICKNESS) == pytest.approx(shear, rel=0.02)
        assert step.fields.cracks["angle"][0] - 90 == pytest.approx(np.degrees(angle), abs=1)
    assert normal[1] > FY / ES or ratios[0] == ratios[1]
