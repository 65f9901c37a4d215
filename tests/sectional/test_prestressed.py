"""The rules for prestressed webs, against hand calculations and structuralcodes."""

import math

import pytest
from sectional.members import BAR, STRAND, capacity, member
from structuralcodes.codes import ec2_2004

import fesfrc

ANCHORED = STRAND | {"anchors": "both"}
FORCE, AREA = 400 * 1100, 200 * 400
BARE = {"concrete": {"ft": 3}, "self_weight": False}
HARPED = ANCHORED | {"profile": {"shape": "harped", "end_depth": 100, "hold_down": 1300}}


def test_the_uncracked_web_of_an_i_section_equals_structuralcodes():
    sizes = {"bw": 120, "h": 700, "bf": 600, "hf": 150, "flanges": 2}
    found = fesfrc.shear_equation(
        "ec2_2004_uncracked", level="design", **sizes, fc=60, fctk=3, P=2e6, alpha_l=0.5
    )
    inertia, static = (600 * 700**3 - 480 * 400**3) / 12, 600 * 150 * 275 + 120 * 200 * 100
    expected = ec2_2004.VRdc_prin_stress(inertia, 120, static, 2, 2e6, 228_000, 500, 1000)
    assert pytest.approx(expected) == found.V


def test_the_uncracked_web_is_judged_where_least_prestress_has_come_in():
    found = capacity("ec2_2004_uncracked", member(STRAND | {"transfer_length": 1000}, **BARE))
    x = 200 + 40 + 200  # the support, half its plate, and the height of the centroid
    assert found.values["section_x"] == pytest.approx(x, abs=0.01)
    stress = math.sqrt(9 + 3 * x / 1200 * FORCE / AREA)
    assert pytest.approx(2 / 3 * AREA * stress, rel=1e-5) == found.V
    assert "bending cracks the span before that" in found.warnings[0]


@pytest.mark.parametrize(("a", "governs"), [(400, "Vcw"), (1400, "Vci")])
def test_aci_takes_the_lesser_of_web_shear_and_flexure_shear(a, governs):
    found = capacity("aci318_19_prestressed", member(ANCHORED, shear_span=a, **BARE))
    root, modulus = math.sqrt(35), 200 * 400**2 / 6
    cracking = modulus * (0.5 * root + FORCE / AREA) + FORCE * 160
    by_hand = {
        "Vcw": (0.29 * root + 0.3 * FORCE / AREA) * 200 * 360,
        "Vci": 0.05 * root * 200 * 360 + cracking / a,
    }
    assert min(by_hand, key=by_hand.get) == governs
    assert pytest.approx(by_hand[governs], rel=1e-5) == found.V


@pytest.mark.parametrize("bars", [(), (BAR,)])
def test_acis_web_shear_has_the_depth_of_the_tendon_at_its_section(bars):
    """Near the support the tendon lies above mid-depth, so 0.8 h counts, whatever lies below."""
    drape = {"shape": "harped", "end_depth": 100, "hold_down": 1700}
    beam = member(HARPED | {"profile": drape}, *bars, shear_span=400, **BARE)
    lift = FORCE * math.sin(math.atan(260 / 1700))
    by_hand = (0.29 * math.sqrt(35) + 0.3 * FORCE / AREA) * 200 * 320 + lift
    assert capacity("aci318_19_prestressed", beam).values["Vcw"] == pytest.approx(by_hand)


@pytest.mark.parametrize("loads", [{}, {"loading": "single", "shear_span": 1900}])
def test_a_sloping_tendon_adds_its_vertical_force_in_either_shear_span(loads):
    lift = FORCE * math.sin(math.atan(260 / 1300))
    straight, harped = (capacity("ec2_2004", member(each, **loads)) for each in (ANCHORED, HARPED))
    assert pytest.approx(straight.V + lift, rel=1e-6) == harped.V


def test_a_model_that_lacks_the_slope_says_so():
    found = fesfrc.shear(member(HARPED), equations={"mine": lambda s: 1e5 + 0.1 * s.P})
    assert "it ignores the slope of the tendons" in found.capacities["mine"].warnings


def test_losses_friction_and_sleeves_lessen_the_force_that_counts():
    def force(*bars):
        return fesfrc.shear(member(*bars), equations={"P": lambda s: s.P}).capacities["P"].V

    assert force(ANCHORED | {"losses": 0.2}) == pytest.approx(0.8 * FORCE)
    duct = {"post_tensioned": True, "jacked": "start", "friction": 0.5, "wobble_per_m": 0.1}
    assert force(STRAND | duct) == pytest.approx(FORCE * math.exp(-0.05 * 1.3))
    sleeved = STRAND | {"debonded": 1000, "transfer_length": 600}
    assert force(sleeved) == pytest.approx(FORCE / 2)


def test_the_equations_take_the_thinnest_web_of_the_span():
    panel = member(BAR, webs=[{"from": 400, "to": 900, "width": 120}])
    assert capacity("ec2_2004", panel).V == capacity("ec2_2004", member(BAR, width=120)).V
    assert capacity("mc2010_flexure", panel).V == capacity("mc2010_flexure", member(BAR)).V
    assert capacity("ec2_2004", panel, bw=90).V == capacity("ec2_2004", member(BAR, width=90)).V
