"""A beam fails in bending at its first hinge, whatever the section there."""

import json
import random

import pytest
from sectional.members import BAR, FIBRES, FLANGE, STIRRUPS, STRAND, block_kNm, capacity, member

import fesfrc
from fesfrc.model.saving import model_text

BLOCK = "mc2010_flexure"
LIGHT = BAR | {"area": 600}
SUPPORTS = {"length": 4200, "supports": [{"x": 100}, {"x": 4100}]}


def test_three_loads_fail_at_mid_span():
    loads = [{"x": x} for x in (1100, 2100, 3100)]
    found = fesfrc.shear(member(LIGHT, **SUPPORTS, loads=loads, stirrups=STIRRUPS))
    # M = P L/6 and V = P/2.
    assert found.flexure[BLOCK]["V_kN"] == pytest.approx(block_kNm(600) * 3 / 4)
    assert pytest.approx(76.2, abs=0.05) == found.capacities[BLOCK].V / 1000
    for each in found.flexure.values():
        assert (each["x_mm"], each["V_kN"]) == pytest.approx((2100, each["M_kNm"] * 3 / 4))
    for name in ("kani_1964", "russo_1991", "layered_mcft"):
        assert "larger moment" in " ".join(found.capacities[name].warnings)
    assert "larger moment" not in " ".join(found.capacities["ec2_2004"].warnings)


@pytest.mark.parametrize("seed", range(5))
def test_the_load_at_failure_obeys_statics(seed):
    draw = random.Random(seed)
    places, shares = draw.sample(range(400, 3800, 200), 3), [draw.uniform(0.3, 2) for _ in range(3)]
    loads = [{"x": x, "share": share} for x, share in zip(places, shares, strict=True)]
    model = member(LIGHT, **SUPPORTS, loads=loads, self_weight=False)
    pairs = [(x - 100, share / sum(shares)) for x, share in zip(places, shares, strict=True)]
    left = sum(share * (1 - x / 4000) for x, share in pairs)
    moment = max(left * at - sum(s * max(at - x, 0) for x, s in pairs) for at, _ in pairs)
    load = capacity(BLOCK, model, "mean").V / max(left, 1 - left)
    assert load * moment == pytest.approx(1e6 * block_kNm(600), rel=1e-5)


@pytest.mark.parametrize(("top", "bottom", "x"), [(400, 1080, 3200), (1080, 400, 1700)])
def test_a_continuous_beam_fails_at_its_weaker_hinge(top, bottom, x):
    bars = BAR | {"area": bottom}, BAR | {"area": top, "depth": 40}
    supports, loads = [{"x": x} for x in (200, 3200, 6200)], [{"x": 1700}, {"x": 4700}]
    for zone in ({"from": 1700, "to": 4700}, {}):
        model = member(*bars, length=6400, supports=supports, loads=loads, stirrups=STIRRUPS | zone)
        # With P on each span, the moments are 3 P L/16 and 5 P L/32, and the shears 11 and 5 P/16.
        P = block_kNm(400) / (3 * (3 / 16 if x == 3200 else 5 / 32))
        shear = P * (5 / 16 if zone else 11 / 16)
        found = fesfrc.shear(model, "mean").capacities[BLOCK]
        assert (found.V / 1000, found.values["section_x"]) == pytest.approx((shear, x), rel=1e-5)


def test_a_curtailed_bar_moves_the_hinge_to_its_end():
    found = capacity(BLOCK, member(LIGHT, LIGHT | {"from": 1000, "to": 2400}))
    assert pytest.approx(block_kNm(600) / 0.8) == found.V / 1000
    assert "bending fails first at x = 1000" in found.notes[0]


def test_a_section_without_tension_bars_fails_as_it_cracks():
    found = capacity(BLOCK, member(BAR | {"from": 1000, "to": 2400}, concrete={"ft": 3}))
    assert pytest.approx(3 * 200 * 400**2 / 6 / 800) == found.V
    assert "no tension bars" in found.notes[0]


@pytest.mark.parametrize("x", [1700, 1500])
def test_an_opening_leaves_only_the_chord_above_it(x):
    opening = {"x": x, "y": 230, "width": 300, "height": 220}
    found = fesfrc.shear(member(BAR | {"area": 1500}, openings=[opening]))
    assert found.flexure[BLOCK]["M_kNm"] == pytest.approx(35 * 200 * 60 * 330 / 1e6)
    assert found.flexure["moment_curvature"]["M_kNm"] < 180
    assert "as solid" in " ".join(found.capacities["layered_mcft"].warnings)


@pytest.mark.parametrize(("level", "fc", "fy"), [("mean", 35, 500), ("design", 18, 500 / 1.15)])
def test_a_flange_carries_the_block_at_both_levels(level, fc, fy):
    def kNm(flange):
        model = member(BAR | {"area": 2000}, top_flange=flange)
        return capacity(BLOCK, model, level).values["M"] / 1e6

    assert kNm(FLANGE) == pytest.approx(block_kNm(2000, 800, fy, fc))
    overhangs = 600 * 30 * fc
    in_web = block_kNm(2000 - overhangs / fy, 200, fy, fc)
    assert kNm(FLANGE | {"thickness": 30}) == pytest.approx(in_web + overhangs * 345 / 1e6)


def test_symbols_give_the_flanges_too():
    fibres = {"fR1": 4, "fR3": 3}
    model = member(concrete=fibres, top_flange=FLANGE, bottom_flange=FLANGE)
    symbols = {"bw": 200, "h": 400, "d": 360, "a": 1100, "As": 1080, "fy": 500, "fc": 35} | fibres
    found = fesfrc.shear_equation(BLOCK, **symbols, bf=800, hf=80, flanges=2)
    assert pytest.approx(capacity(BLOCK, model).V) == found.V


def test_an_axial_load_and_prestress_enter_the_block():
    force = 1080 * 500 + 300_000
    moment = 1080 * 500 * 160 + force * (200 - force / (2 * 35 * 200))
    assert capacity(BLOCK, member(axial_load=300_000)).values["M"] == pytest.approx(moment)
    # These strands do not yield, so their stress follows from the depth of the neutral axis.
    found = capacity(BLOCK, member(STRAND | {"area": 1000}))
    x = found.values["x"]
    assert 0.8 * x * 200 * 35 == pytest.approx(1000 * (1100 + 195_000 * 0.0035 * (360 - x) / x))


def test_imams_valley_counts_the_flange():
    def imam(**beam):
        heavy = BAR | {"area": 3000}
        model = member(heavy, concrete={"fibres": FIBRES}, span=6000, shear_span=2500, **beam)
        return capacity("imam_shear_moment", model)

    found = imam(top_flange=FLANGE)
    assert found.values["M_fl"] == pytest.approx(500e6, rel=0.03)
    assert pytest.approx(155_800, abs=50) == found.V
    moments = [imam(top_flange=FLANGE | {"thickness": t}).values["M_fl"] for t in (1e-3, 30)]
    assert imam().values["M_fl"] == pytest.approx(moments[0], rel=1e-4)
    assert moments[0] < moments[1] < found.values["M_fl"]


def test_the_command_never_ends_on_an_empty_heading(command, tmp_path):
    def design(model, *options):
        (tmp_path / "beam.toml").write_text(
            "format = 1\n" + model_text(model).replace("format = 1", "")
        )
        return command("shear", "beam.toml", "--design", *options).out

    kNm = block_kNm(1080, 800, 500 / 1.15, 18)
    assert f"{kNm:.1f} kNm" in design(member(top_flange=FLANGE)).partition("Flexural capacity")[2]
    flexure = json.loads(design(member(top_flange=FLANGE), "--json", "--input", "a=2000"))[
        "flexure"
    ]
    assert flexure[BLOCK]["V_kN"] == pytest.approx(kNm / 2)
    assert "none, as mc2010_flexure has no rule for FRP" in design(
        member(BAR | {"material": "frp"})
    )
