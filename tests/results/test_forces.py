"""Reactions, section forces and shear transfer, against statics."""

import functools

import numpy as np
import pytest

import fesfrc
from fesfrc.results.shear_cut import _tension_bars
from fesfrc.results.transfer import Transfer

WEIGHT = 2500 * 9.81e-9 * 200 * 400 / 1000  # kN/mm
STIRRUPS = {"material": "steel", "diameter": 6, "spacing": 150}
BEAMS = {
    "plain": ({}, {}),
    "fibres": ({}, {"fR1": 3, "fR3": 2.5}),
    "stirrups": ({"stirrups": STIRRUPS}, {}),
    "smeared": ({"stirrups": STIRRUPS | {"smeared": True}}, {}),
    "short": ({"shear_span": 500, "plate_width": 120}, {}),
    "one load": ({"loading": "single", "axial_load": 1e5}, {}),
    "uniform": ({"loading": "uniform", "shear_span": None}, {}),
}


@functools.cache
def beam(name, element="quad4", recipe=None):
    """On supports at x = 200 and 2800."""
    changes, concrete = BEAMS[name]
    sizes = {"span": 2600, "height": 400, "width": 200, "shear_span": 1100, "material": "concrete"}
    model = fesfrc.Model(
        recipe=recipe,
        beam=sizes | changes,
        materials={"concrete": fesfrc.Concrete(fc=35, **concrete), "steel": fesfrc.Steel(fy=500)},
        bars=[{"material": "steel", "depth": 350, "area": 2400}],
        mesh={"size": (40 if recipe else None) if element == "quad4" else 80, "element": element},
    )
    return fesfrc.run(model)


def by_statics(name, load, x):
    """The left reaction, and shear and moment at x."""
    reaction = load * (15 / 26 if name == "one load" else 1 / 2) + WEIGHT * 1500
    shear, moment = reaction - WEIGHT * x, reaction * (x - 200) - WEIGHT * x**2 / 2
    if name == "uniform":
        shear, moment = shear - load * (x - 200) / 2600, moment - load * (x - 200) ** 2 / 5200
    elif name == "one load" and x > 1300:
        shear, moment = shear - load, moment - load * (x - 1300)
    return reaction, shear, moment / 1000


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "element"),
    [("plain", "quad4"), ("one load", "quad4"), ("uniform", "quad4"), ("uniform", "quad8")],
)
def test_reactions_and_section_forces_meet_statics(name, element):
    result = beam(name, element)
    for step in (0, result.step_at(load_kN=result.peak_load_kN / 2), result.events["peak"], -1):
        load, reactions = result.curve["load_kN"][step], result.reactions(step)
        assert reactions["x_mm"] == pytest.approx([200, 2800])
        assert reactions["Ry_kN"].sum() == pytest.approx(load + WEIGHT * 3000, rel=0.005)
        for x in (333, 800, 1111) + (2222,) * (name != "plain"):
            reaction, shear, moment = by_statics(name, load, x)
            assert reactions["Ry_kN"][0] == pytest.approx(reaction, rel=0.005)
            forces = result.section_forces(x, step)
            assert (forces["V_kN"], forces["M_kNm"]) == pytest.approx(
                (shear, moment), rel=0.005, abs=0.002
            )
            assert forces["N_kN"] == pytest.approx(
                -100 * (name == "one load"), abs=0.005 * reaction + 0.1
            )


@pytest.mark.slow
def test_section_forces_are_what_the_stresses_add_up_to():
    result = beam("plain")
    points, bars = result.stresses("peak"), result.bars("peak")
    x = points["x_mm"][np.argmin(np.abs(points["x_mm"] - 900))]
    column, on_bar = np.isclose(points["x_mm"], x), np.isclose(bars["x_mm"], x)
    heights = result.specimen.point_area[column] / (result.specimen.point_area[column].sum() / 400)
    concrete, pull = (
        200 * heights * points["stress_xx_MPa"][column],
        2400 * bars["stress_MPa"][on_bar][0],
    )
    forces = result.section_forces(x, "peak")
    assert abs(concrete.sum() + pull) < 0.005 * pull
    assert 200 * heights @ points["stress_xy_MPa"][column] / -1e3 == pytest.approx(
        forces["V_kN"], rel=0.005
    )
    # The points leave out the bending within each element, which is a hundredth of the moment.
    moment = (concrete @ (200 - points["y_mm"][column]) + 150 * pull) / 1e6
    assert moment == pytest.approx(forces["M_kNm"], rel=0.02)


@pytest.mark.slow
def test_a_fixed_end_has_its_moment():
    result = fesfrc.run(fesfrc.load("cantilever", {"mesh.size": 50, "beam.self_weight": False}))
    moment = 1.2 * result.peak_load_kN
    assert result.reactions("peak")["M_kNm"] == pytest.approx([moment], rel=0.005)
    assert result.section_forces(0, "peak")["M_kNm"] == pytest.approx(-moment, rel=0.005)
    with pytest.raises(
        fesfrc.InputError, match="x: 1500 misses the specimen; give one from 0 to 1400"
    ):
        result.section_forces(1500)


@pytest.mark.slow
@pytest.mark.parametrize("name", BEAMS)
def test_the_parts_of_the_shear_add_up(name):
    result = beam(name)
    for step in (result.step_at(load_kN=0.6 * result.peak_load_kN), "peak", -1):
        *parts, shear = result.shear_transfer(step).values()
        assert sum(parts) == pytest.approx(shear, rel=0.05)
    at_peak = result.summary["shear_transfer"]
    assert at_peak == result.shear_transfer("peak")
    assert (at_peak["fibres_kN"] > 0, at_peak["stirrups_kN"] > 0) == (
        name == "fibres",
        name in ("stirrups", "smeared"),
    )
    if name not in ("uniform", "one load"):
        assert at_peak["shear_kN"] == pytest.approx(result.peak_load_kN / 2, abs=WEIGHT * 1500)


def test_before_it_cracks_the_concrete_carries_all_the_shear():
    parts = beam("stirrups").shear_transfer(1)
    assert parts["compression_zone_kN"] + parts["bars_kN"] == pytest.approx(
        parts["shear_kN"], rel=0.02
    )
    assert parts["crack_kN"] == 0


@pytest.mark.parametrize("name", ["stirrups", "smeared"])
def test_yielding_stirrups_carry_a_truss_between_45_and_20_degrees(name):
    truss = 2 * 28.27 / 150 * 0.9 * 350 * 500 / 1000
    # With the steeper interlock of recipe 2, the web crushes before they yield on the cut.
    assert truss < beam(name, recipe=1).shear_transfer("peak")["stirrups_kN"] < 2.75 * truss


def test_a_short_beam_carries_most_by_its_strut():
    parts = beam("short").shear_transfer("peak")
    assert parts["compression_zone_kN"] > parts["shear_kN"] / 2


@pytest.mark.slow
def test_in_a_prestressed_girder_the_flanges_are_concrete_and_no_part_acts_with_the_load():
    result = fesfrc.run(fesfrc.load("i-girder", {"mesh.size": 100, "recipe": 1}))
    uncracked = result.shear_transfer(load_kN=0.8 * result.summary["first_crack"]["load_kN"])
    assert uncracked["compression_zone_kN"] == pytest.approx(uncracked["shear_kN"], rel=0.03)
    # Nearer to the peak, struts press across the cut, and the split then comes with a warning.
    *parts, shear = result.shear_transfer(load_kN=0.7 * result.peak_load_kN).values()
    assert min(parts) > -0.01 * shear
    assert sum(parts) == pytest.approx(shear, rel=0.05)


def test_a_split_with_a_part_that_acts_with_the_load_comes_with_a_warning(monkeypatch):
    parts = beam("plain").shear_transfer("peak")
    pressed = dict(parts, compression_zone_kN=-parts["shear_kN"] / 5)
    monkeypatch.setattr(Transfer, "at", lambda *_: pressed)
    with pytest.warns(UserWarning, match="has no meaning"):
        beam("plain").shear_transfer()


@pytest.mark.slow
def test_a_crack_that_runs_along_the_bars_to_an_inner_support_still_has_them_in_tension():
    """From under a load, the sagging moment opens it, though it ends where the beam hogs."""
    changes = {"mesh.size": 80, "bars.1.count": 6, "stages": [{"target": 4, "steps": 8}]}
    result = fesfrc.run(fesfrc.load("two-spans", changes))
    crack = np.r_[np.linspace(3150 + 60j, 2250 + 60j, 30), np.linspace(2200 + 70j, 1900 + 350j, 10)]
    assert _tension_bars(result, 1, crack, depth=400) == pytest.approx((400 - 355, 1))


def test_a_crack_keeps_its_number_and_its_place():
    result = beam("plain")
    early, late = result.crack_lines(load_kN=0.7 * result.peak_load_kN), result.crack_lines("peak")
    places = set(zip(late["crack"], late["x_mm"], late["y_mm"], strict=True))
    kept = [
        each in places for each in zip(early["crack"], early["x_mm"], early["y_mm"], strict=True)
    ]
    assert len(set(early["crack"])) > 4
    assert np.mean(kept) > 0.95


def test_the_critical_crack_of_a_shear_failure_is_diagonal_and_in_a_shear_span():
    found = beam("plain").crack_summary()
    assert 20 < found["critical"]["angle_deg"] < 70
    assert 200 < found["critical"]["x_mm"] < 1300
    assert 40 < found["spacing_mm"] < 400


def test_bars_are_listed_whole_and_in_order():
    bars = beam("stirrups").bars("peak")
    main = bars["bar"] == "bars.0"
    assert bars["along_mm"][main] == pytest.approx(bars["x_mm"][main])
    assert bars["stress_MPa"][main] == pytest.approx(bars["stress_MPa"][main][::-1])
    assert set(bars["bar"][~main]) == {f"stirrup {n}" for n in range(1, 21)}


def test_strains_follow_from_stresses_while_all_is_elastic():
    points, modulus = beam("plain").stresses(0), beam("plain").model.materials["concrete"].E
    inside = (points["y_mm"] > 0) & (points["y_mm"] < 400)
    expected = (points["stress_1_MPa"] - 0.2 * points["stress_2_MPa"]) / modulus
    assert points["strain_1"][inside] == pytest.approx(expected[inside], abs=2e-9)
