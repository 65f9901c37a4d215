"""Members with any supports and loads, against beam theory and plastic theory."""

import numpy as np
import pytest

import fesfrc

E, WIDTH, HEIGHT, L, P = 30_000, 100, 100, 3000, 1000
EI = E * WIDTH * HEIGHT**3 / 12
FIXED = {"type": "fixed"}


def elastic(length, supports, loads, **beam):
    sizes = {"length": length, "height": HEIGHT, "width": WIDTH, "self_weight": False}
    return fesfrc.Model(
        beam=sizes | {"material": "solid", "supports": supports, "loads": loads} | beam,
        materials={"solid": fesfrc.Elastic(E=E, nu=0.2, density_kg_m3=2500)},
        mesh={"size": 10},
        stages=[{"control": "load", "target": P, "steps": 1}],
        solver={"tolerance": 1e-6},
    )


def upward_reactions(result):
    """In N, from left to right."""
    whole, forces = result.specimen, result.fields().reactions[:, 1]
    x = whole.mesh.nodes[whole.force_nodes, 0]
    held = whole.support_of[:, 1] >= 0
    return [forces[held & (x == each)].sum() for each in np.unique(x[held])]


# Length, supports, loads; the reactions over P, and the deflection over P L^3 / EI (Roark).
MEMBERS = {
    "ends at its supports": (L, [{"x": 0}, {"x": L}], [{"x": L / 2}], [0.5, 0.5], 1 / 48),
    "cantilever": (L, [{"x": 0} | FIXED], [{"x": L}], [1], 1 / 3),
    "cantilever to the left": (L + 100, [{"x": L + 100} | FIXED], [{"x": 100}], [1], 1 / 3),
    "spread on a cantilever": (L, [{"x": 0} | FIXED], [{"from": 0, "to": L}], [1], 17 / 384),
    "propped": (L + 50, [{"x": 0} | FIXED, {"x": L}], [{"x": L / 2}], [11 / 16, 5 / 16], 7 / 768),
    "clamped": (L, [{"x": 0} | FIXED, {"x": L} | FIXED], [{"x": L / 2}], [0.5, 0.5], 1 / 192),
    "overhang": (
        1.5 * L + 100,
        [{"x": 50}, {"x": L + 50}],
        [{"x": 1.5 * L + 50}],
        [-0.5, 1.5],
        1 / 8,
    ),
    "two spans": (
        2 * L + 100,
        [{"x": 50}, {"x": L + 50}, {"x": 2 * L + 50}],
        [{"x": L / 2 + 50}, {"x": 1.5 * L + 50}],
        [5 / 32, 22 / 32, 5 / 32],
        7 / 1536,
    ),
    "one of two spans": (
        2 * L + 100,
        [{"x": 50}, {"x": L + 50}, {"x": 2 * L + 50}],
        [{"from": 50, "to": L + 50}],
        [7 / 16, 10 / 16, -1 / 16],
        7 / 768,
    ),
    "unequal loads": (
        L + 100,
        [{"x": 50}, {"x": L + 50}],
        [{"x": L / 2 + 50, "share": 3}, {"x": L / 4 + 50}],
        [9 / 16, 7 / 16],
        3 / 4 / 48 + 11 / 768 / 4,
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MEMBERS)
def test_slender_elastic_members_follow_beam_theory(name):
    *member, reactions, deflection = MEMBERS[name]
    result = fesfrc.run(elastic(*member))
    assert result.travel[-1] == pytest.approx(deflection * P * L**3 / EI, rel=0.02)
    assert upward_reactions(result) == pytest.approx(P * np.array(reactions), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cantilever", "two spans", "unequal loads"])
def test_an_axial_load_presses_the_whole_section_evenly(name):
    flange = {"width": 200, "thickness": 25}
    result = fesfrc.run(elastic(*MEMBERS[name][:3], axial_load=25_000, top_flange=flange))
    middle = np.abs(result.specimen.point_xy[:, 0] - 0.4 * L) < 50
    # The supports of a continuous beam resist nothing here, as the beam stays straight.
    assert result.fields(0).stress[middle, 0] == pytest.approx(-25_000 / 12_500, rel=0.01)


def test_a_round_opening_raises_the_stress_as_howland_found():
    opening = {"x": 150, "y": 50, "diameter": 30}
    beam = elastic(300, [{"x": 0}, {"x": 300}], [{"x": 150}], axial_load=-1e4, openings=[opening])
    result = fesfrc.run(fesfrc.with_overrides(beam, {"mesh.element": "quad8", "mesh.size": 3}))
    stress = result.fields(0).stress[:, 0] * (np.abs(result.specimen.point_xy[:, 1] - 50) < 30)
    near = 15 / np.hypot(*(result.specimen.point_xy[np.argmax(stress)] - (150, 50)))
    # Howland (1930): 3.36 times the mean stress, for a hole of 0.3 of the width. It fades from
    # the edge to the nearest integration point as in Kirsch's solution.
    assert stress.max() == pytest.approx(3.36 * (2 + near**2 + 3 * near**4) / 6, rel=0.03)


BAR = {"material": "steel", "depth": 260, "area": 900}
STIRRUPS = {"material": "steel", "diameter": 6, "spacing": 200}


def concrete(beam, bars=(BAR,), steel=None, **tables):
    return fesfrc.Model(
        beam={"height": 300, "width": 150, "material": "concrete"} | beam,
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": steel or fesfrc.Steel(fy=500)},
        bars=bars,
        **{"mesh": {"size": 40}} | tables,
    )


MID_SPAN = {"gauges": {"deflection": {"at": (1050, 150), "direction": "-y"}}}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("short", "loads", "more"),
    [
        ({"shear_span": 900}, [{"x": 1050}], {}),
        ({"shear_span": 700, "stirrups": STIRRUPS}, [{"x": 850}, {"x": 1250}], MID_SPAN),
        ({"shear_span": 600, "loading": "single"}, [{"x": 750}], MID_SPAN),
        ({"loading": "uniform"}, [{"from": 150, "to": 1950}], {}),
    ],
)
def test_a_beam_written_both_ways_gives_one_curve(short, loads, more):
    placed = {"length": 2100, "supports": [{"x": 150}, {"x": 1950}], "loads": loads}
    placed |= {"stirrups": [STIRRUPS]} if "stirrups" in short else {}
    first, second = (
        fesfrc.run(concrete({"span": 1800} | short)),
        fesfrc.run(concrete(placed, **more)),
    )
    assert second.curve["load_kN"] == pytest.approx(first.curve["load_kN"], rel=1e-9)
    assert second.sectional_kN == pytest.approx(first.sectional_kN)
    assert (second.failure_mode, second.summary["trust"]) == (
        first.failure_mode,
        first.summary["trust"],
    )


def test_half_of_a_symmetric_member_is_as_stiff_as_the_whole():
    beam = {
        "length": 4300,
        "supports": [{"x": 150}, {"x": 2150}, {"x": 4150}],
        "loads": [{"x": 3150}, {"x": 1150}, {"from": 1650, "to": 2650, "share": 0.5}],
        "openings": [{"x": 2150, "y": 150, "diameter": 60}],
        "stirrups": [STIRRUPS | {"to": 1500}, STIRRUPS | {"from": 2800}],
    }
    top = BAR | {"depth": 40}
    bars = [BAR | {"to": 1900}, BAR | {"from": 2400}, top | {"from": 1300, "to": 3000}]
    stages = [{"control": "load", "target": 30_000, "steps": 1}]
    half, whole = (
        fesfrc.run(concrete(beam | s, bars, stages=stages)) for s in ({}, {"symmetry": False})
    )
    assert whole.dofs > 1.9 * half.dofs
    assert half.travel[-1] == pytest.approx(whole.travel[-1], rel=0.005)
    assert upward_reactions(half) == pytest.approx(upward_reactions(whole), rel=0.005)


@pytest.mark.slow
def test_two_spans_reach_their_plastic_collapse_load():
    area, fy, span = 300, 500, 2400
    beam = {
        "length": 2 * span + 300,
        "supports": [{"x": 150 + n * span} for n in range(3)],
        "loads": [{"x": 150 + n * span} for n in (0.5, 1.5)],
        "stirrups": STIRRUPS | {"diameter": 8, "spacing": 120},
        "self_weight": False,
    }
    bars = [BAR | {"area": area}, BAR | {"area": area, "depth": 40}]
    steel = fesfrc.Steel(fy=fy, fu=1.001 * fy, ultimate_strain=0.3)
    result = fesfrc.run(concrete(beam, bars, steel, mesh={}))
    moment = area * fy * (260 - area * fy / (2 * 0.85 * 35 * 150))
    # A hinge under each load and one over the middle: P L / 4 = 1.5 M in each span.
    assert 1000 * result.peak_load_kN == pytest.approx(2 * 6 * moment / span, rel=0.1)
    yielded = result.specimen.bar_segments[result.fields(result.events["peak"]).bar_yielded, 0, 0]
    assert all(np.abs(yielded - 150 - n * span).min() < 150 for n in (0.5, 1, 1.5))
