import numpy as np
import pytest

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.sectional.description import describe
from fesfrc.sectional.statics import judged_span, load_at_shear, shear_at_load

FIBRES = {"volume_pct": 0.38, "length": 30, "diameter": 0.6, "fu": 1100}
SECTION = {"bw": 200, "d": 435, "a": 1090, "rho": 0.0104, "fc": 38.6}


def nsc3(**changes):
    return fesfrc.load(
        "minimal", {"materials.frc.fibres": FIBRES, "materials.frc.aggregate": 20} | changes
    )


def test_a_model_file_gives_the_worked_example_of_barros_and_foster():
    capacity = fesfrc.shear(nsc3()).capacities["ism_2018"]
    assert [capacity.V, capacity.concrete, capacity.fibres] == pytest.approx(
        [130e3, 82.08e3, 47.9e3], rel=0.002
    )
    assert (capacity.notes, capacity.warnings) == ((), ())


def test_a_missing_input_is_named_and_an_estimate_noted():
    found = fesfrc.shear(fesfrc.load("minimal"))
    assert found.skipped["minelli_2005_frc"].startswith("needs feq")
    assert any("fR4" in note for note in found.capacities["rilem_2003"].notes)
    assert any("dg = 16" in note for note in found.capacities["csa_2004"].notes)
    assert "it ignores the fibres" in found.capacities["ec2_2004"].warnings
    assert "minelli_2005_frc" in fesfrc.shear(fesfrc.load("minimal"), feq=3.03).capacities


def test_outside_its_range_a_model_warns_and_still_computes():
    capacity = fesfrc.shear_equation("zararis_papadakis_2001", **SECTION | {"a": 600})
    assert capacity.V > 0
    assert capacity.warnings == ("a/d = 1.38 is below the model's range, from 2.5",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rho": 1.04}, "fraction"),
        ({"fcc": 3}, "did you mean 'fc'"),
        ({"d": -1}, "negative"),
        ({"d": 0}, "cannot be evaluated"),
    ],
)
def test_bad_symbols_are_refused(change, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.shear_equation("ec2_2004", **SECTION | change)


def test_the_design_level_uses_characteristic_strengths_and_factors():
    design = fesfrc.shear(nsc3(), "design")
    k, rho = 1 + (200 / 435) ** 0.5, 2 * np.pi * 144 / (200 * 435)
    assert (
        pytest.approx(0.12 * k * (100 * rho * 30.6) ** (1 / 3) * 200 * 435)
        == design.capacities["ec2_2004"].V
    )
    assert design.skipped["imam_1995"] == "has no design level"
    mean = fesfrc.shear(nsc3()).capacities
    assert all(each.V <= mean[name].V for name, each in design.capacities.items())


def test_swamy_and_casanova_add_to_the_chosen_concrete_term():
    plain = fesfrc.shear_equation("ec2_2004", **SECTION).V
    swamy = fesfrc.shear_equation("swamy_1993", **SECTION, F0=0.19, concrete_term="ec2_2004")
    law = {"tension_law": [(0, 2), (3.915, 0)], "eps_s": 0.005}
    casanova = fesfrc.shear_equation("casanova_1997", **SECTION, **law, concrete_term="ec2_2004")
    assert swamy.V - plain == pytest.approx(0.37 * 4.15 * 0.19 * 200 * 435)
    assert casanova.V - plain == pytest.approx(0.9 * 200 * 435 * 1.5)


def test_a_blend_of_two_halves_is_the_whole():
    half = {"Vf": 0.0019, "lf": 30, "df": 0.6, "shape": "hooked", "sigma_fu": 1100}
    whole, blend = fesfrc.shear(nsc3()), fesfrc.shear(nsc3(), Vf=0.0019, blend=[half])
    for name in ("ism_2018", "imam_1995"):
        assert pytest.approx(whole.capacities[name].V) == blend.capacities[name].V


def test_prestress_flanges_and_stirrups_each_raise_the_integrated_model():
    def ism(**changes):
        return fesfrc.shear(nsc3(**changes)).capacities["ism_2018"]

    flanged = ism(**{"beam.top_flange": {"width": 600, "thickness": 100}})
    with_stirrups = ism(**{"beam.stirrups": {"material": "steel", "diameter": 6, "spacing": 200}})
    prestressed = ism(**{"bars.0.prestress": 300})
    assert flanged.values["kf"] == pytest.approx(1 + 3 / 2 * 0.5 * 100 / 435)
    steel = 2 * np.pi * 9 / 200 * 0.9 * 435 * 512
    assert with_stirrups.stirrups == pytest.approx(
        steel / np.tan(np.radians(with_stirrups.values["theta"]))
    )
    assert min(flanged.V, with_stirrups.V, prestressed.V) > 1.05 * ism().V


def test_hybrid_bars_are_described_as_soltanzadeh_et_al_do():
    model = fesfrc.load(
        "soltanzadeh-p0",
        {"bars.1.temperature_change": -482, "materials.steel": {"type": "steel", "fy": 490}},
    )
    beam = describe(complete(model))
    assert (beam.d, beam.rho) == pytest.approx((235, 0.009615), rel=0.006)
    assert beam.sigma_cp == pytest.approx(270 * 113.1 / (150 * 300), rel=0.001)


def test_shear_includes_self_weight_as_minelli_reports_it():
    model = fesfrc.load("minelli-nsc1-frc1")
    assert shear_at_load(model, 258e3) == pytest.approx(134e3, abs=500)
    assert load_at_shear(judged_span(model), shear_at_load(model, 1e5)) == pytest.approx(1e5)


def test_imams_valley_meets_flexure_at_its_rims():
    valley = fesfrc.imam_valley(nsc3())
    assert [valley.ratio(rim, valley.F) for rim in valley.rims] == pytest.approx([1, 1])
    assert valley.ratio(valley.lowest, valley.F) == pytest.approx(
        min(valley.ratio(x, valley.F) for x in np.linspace(1, 6, 99)), rel=1e-3
    )
    assert valley.ratio(1090 / 435, valley.optimum) == pytest.approx(1)


def test_moment_curvature_starts_elastic_and_ends_at_minellis_capacity():
    found = fesfrc.moment_curvature(fesfrc.load("minelli-nsc0-bp", {"materials.steel.fu": 512}))
    bars = 210_960 / 32_600 * 904.8
    centroid = (96_000 * 240 + bars * 435) / (96_000 + bars)
    inertia = 200 * 480**3 / 12 + 96_000 * (240 - centroid) ** 2 + bars * (435 - centroid) ** 2
    assert found.moment[1] / found.curvature[1] == pytest.approx(32_600 * inertia, rel=0.002)
    assert found.capacity == pytest.approx(169e3 * 1087.5, rel=0.015)


def test_moment_curvature_with_prestress_and_frp():
    changes = {
        "materials.steel": {"type": "frp", "E": 50_000, "fu": 800},
        "bars.0.diameter": 12,
        "bars.0.prestress": 300,
    }
    found = fesfrc.moment_curvature(fesfrc.load("minelli-nsc0-bp", changes))
    force = 2 * np.pi * 36
    assert found.moment[0] == pytest.approx(force * 300 * 195, rel=0.01)
    assert 0.92 < found.capacity / (force * 800 * 435) < 1
