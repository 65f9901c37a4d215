"""Each model counts a feature of the beam or says that it does not, and bad beams are refused."""

import math

import pytest
from sectional.members import BAR, FIBRES, FLANGE, STIRRUPS, STRAND, capacity, member

import fesfrc
from fesfrc.sectional import features
from fesfrc.sectional.catalogue import MODELS

SECTION = {"bw": 200, "h": 400, "d": 360, "a": 1100, "As": 1500, "fy": 500, "fc": 35, "dg": 16}
SECTION |= {"n_bars": 3, "db": 25, "zc": 150, "chi": 1, "ff": 5, "concrete_term": "ec2_2004"}
SECTION |= {"Vf": 0.005, "lf": 60, "df": 0.75, "sigma_fu": 1100, "l_straight": 50, "f_fy": 1000}
SECTION |= {"feq": 3, "feq3": 3, "sigma_tu": 1, "Asw_s": 0.5, "fyw": 500, "eps_s": 0.002}
SECTION |= {"tension_law": [(0, 3), (0.1, 1), (5, 0)], "Ac": 80_000}


@pytest.mark.parametrize(
    ("feature", "change"),
    [
        (features.STIRRUPS, {"Asw_s": 0.7}),
        (features.PRESTRESS, {"P": 200_000}),
        (features.AXIAL_FORCE, {"N": 60_000}),
        (features.AXIAL_FORCE, {"N": -200_000}),
        (features.FLANGES, {"bf": 600, "hf": 80}),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_a_model_warns_of_a_feature_exactly_if_it_does_not_count_it(feature, change):
    for name in MODELS.keys() - {"aci440_15"}:
        before, after = (fesfrc.shear_equation(name, **SECTION | each) for each in ({}, change))
        counts = (before.V, before.values, before.limit) != (after.V, after.values, after.limit)
        warns = feature.warning in after.warnings or "no rule for axial" in str(after.warnings)
        # Neither stirrups nor prestress change the moment of a section whose bars yield.
        bears_on_it = name != "mc2010_flexure" or feature not in (
            features.STIRRUPS,
            features.PRESTRESS,
        )
        assert warns == (bears_on_it and not counts), name


def test_an_axial_load_is_no_prestress():
    found = fesfrc.shear(member(axial_load=300_000)).capacities
    assert pytest.approx(125.2, abs=0.05) == found["ec2_2004"].V / 1000
    assert found["ec2_2004"].warnings == ()
    assert found["zsutty_1968"].warnings == ("it ignores the axial force N",)
    assert not any("prestress" in str(each.warnings + each.notes) for each in found.values())


def test_your_equation_counts_the_features_whose_symbols_it_reads():
    anchored = STRAND | {"anchors": "both"}
    model = member(anchored, concrete={"fibres": FIBRES}, stirrups=STIRRUPS, top_flange=FLANGE)
    mine = {"mine": lambda beam: 1e5 + beam.sigma_cp + beam.Asw_s}
    warnings = fesfrc.shear(model, equations=mine).capacities["mine"].warnings
    assert warnings == ("it ignores the fibres", "it ignores the flanges")


@pytest.mark.slow
@pytest.mark.parametrize(
    "place", [{"depth": 300}, {"depth": None, "path": [(3200, 100), (0, 100)]}]
)
def test_only_the_prestress_that_has_come_in_counts(place):
    strand = STRAND | {"area": 300, "transfer_length": 1000} | place
    found = fesfrc.shear(member(strand, shear_span=500, overhang=100))
    assert pytest.approx(73.2, abs=0.05) == found.capacities["ec2_2004"].V / 1000
    assert "transfer length" in found.capacities["ec2_2004"].warnings[0]
    assert "take the 60% of the prestress" in found.notices[-1]
    short = fesfrc.shear(member(strand | {"transfer_length": 90}, shear_span=500, overhang=100))
    assert pytest.approx(88.1, abs=0.05) == short.capacities["ec2_2004"].V / 1000
    assert "transfer" not in str(short.notices)


def test_aci_takes_its_simple_equation_under_tension():
    found = capacity("aci318_02_detailed", member(axial_load=-150_000))
    assert pytest.approx((1 - 0.3 * 150 / 80) * math.sqrt(35) / 6 * 200 * 360) == found.V


def girder(area, **beam):
    sizes = {"span": 4000, "shear_span": 1500, "height": 550, "width": 300}
    stirrups = STIRRUPS | {"diameter": 10, "spacing": 175}
    return member(BAR | {"depth": 500, "area": area}, **sizes, stirrups=stirrups, **beam)


def test_eurocode_2023_allows_no_flatter_strut_beside_a_deep_compression_zone():
    found = capacity("ec2_2023", girder(3000, axial_load=500_000))
    assert pytest.approx(50 * math.pi / 175 * 450 * 500 * 2.5) == found.V


def test_class_a_steel_lowers_the_limit_for_tension_by_a_fifth():
    found = capacity("ec2_2023", girder(9000, axial_load=-3e6), cot_max=2)
    assert found.V < 308_500
    assert found.values["cot_theta"] == pytest.approx(max(1, 0.8 * (2.5 - 0.1 * 3e6 / found.V)))


def test_coarse_aggregate_leaves_csa_085_of_the_crack_spacing():
    section = {"bw": 300, "h": 1100, "d": 1000, "a": 3000, "As": 4500, "fc": 35, "dg": 40}
    found = fesfrc.shear_equation("csa_2004", **section)
    beta = 0.4 / (1 + 1500 * found.values["eps_x"]) * 1300 / (1000 + 0.85 * 900)
    assert pytest.approx(beta * 35**0.5 * 300 * 900) == found.V


def on(*path):
    return {"material": "steel", "area": 100, "path": path}


BAD = {
    "below": member(on((0, -360), (3400, -360))),
    "above": member(BAR, on((0, 450), (3400, 450))),
    "too long": member(on((0, 40), (4000, 40))),
    "stirrup": member(BAR, on((700, 30), (700, 480))),
    "through a notch": member(notch=60),
    "group": member({"material": "steel", "area": 100, "group": "bars"}),
    "gauge": member(tables={"gauges": {"far": {"at": (9000, 0), "direction": "y"}}}),
    "load": member(tables={"stages": [{"loads": [{"at": (900, 900), "fy": -1}]}]}),
    "mesh": member(tables={"mesh": {"size": 0.5}}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BAD)
def test_what_check_refuses_is_refused_in_the_same_words(name):
    with pytest.raises(fesfrc.InputError) as by_check:
        fesfrc.check(BAD[name])
    for function in (fesfrc.shear, fesfrc.moment_curvature, fesfrc.imam_valley):
        with pytest.raises(fesfrc.InputError) as by_function:
            function(BAD[name])
        assert str(by_function.value) == str(by_check.value)
