"""The equations take the strengths and keep the limits that their codes ask for."""

import math

import pytest
from sectional.plain_beam import MAIN_BAR, beam_with, equations_kN, kN

import fesfrc

LAW = [(0, 3), (0.1, 1.5), (2.5, 1.5), (8, 0)]
DOSAGE = {"fc": 40, "fibres": {"volume_pct": 0.75, "length": 60, "diameter": 0.9}}
# Moraes-Neto (2013), for Vf lf/df = 0.5.
RESIDUALS = {
    "fR1": 10.5 * 0.5**0.8,
    "fR2": 9.2 * 0.5**0.75,
    "fR3": 8.0 * 0.5**0.7,
    "fR4": 7.0 * 0.5**0.65,
}


def with_law(**more):
    return beam_with(
        concrete={"fc": 40, "ft": 3, "tension": {"law": "points", "points": LAW}} | more
    )


def test_the_model_code_takes_the_tension_law_as_given():
    assert kN(with_law())["mc2010_een"] == pytest.approx(101.0, abs=0.05)


@pytest.mark.parametrize("level", ["mean", "design"])
@pytest.mark.parametrize("analysis", [{"orientation_factor": 0.5}, {"crack_model": "rotating"}])
def test_no_setting_of_the_analysis_changes_an_equation(level, analysis):
    assert equations_kN(with_law(**analysis), level) == equations_kN(with_law(), level)


def test_design_takes_the_characteristic_tension_law():
    capacities = fesfrc.shear(with_law(), "design").capacities
    assert capacities["mc2010_een"].values["fFtu"] == pytest.approx(0.7 * 1.5)
    assert capacities["mc2010_mcft"].values["fw"] == pytest.approx(0.7 * 1.5)


def test_design_from_the_dosage_is_design_from_the_same_strengths():
    estimated = kN(beam_with(concrete=DOSAGE), "design")
    assert estimated["mc2010_een"] == pytest.approx(65.9, abs=0.05)
    assert estimated == pytest.approx(kN(beam_with(concrete=DOSAGE | RESIDUALS), "design"))


@pytest.mark.parametrize("model", ["mc2010_een", "rilem_2003", "minelli_2005_frc"])
def test_a_single_equation_estimates_characteristic_strengths_for_design(model):
    section = {"bw": 200, "d": 260, "a": 1200, "rho": 0.01, "fc": 32, "feq": 2, "level": "design"}
    given = {name: 0.7 * mean for name, mean in (RESIDUALS | {"fct": 0.3 * 32 ** (2 / 3)}).items()}
    estimated = fesfrc.shear_equation(model, **section, Vf=0.0075, lf=60, df=0.9)
    assert pytest.approx(fesfrc.shear_equation(model, **section, **given).V) == estimated.V


def test_aci_limits_the_root_of_fc_in_both_equations():
    found = kN(beam_with(concrete={"fc": 100}))
    assert found["aci318_02_simple"] == pytest.approx(8.3 / 6 * 52)
    assert found["aci318_02_detailed"] == pytest.approx((8.3 + 1.2 * 260 / 1200) / 7 * 52)


def test_the_csa_shear_depth_is_at_least_072_h():
    bar = MAIN_BAR | {"area": 1000, "depth": 350}
    model = beam_with([bar], {"fc": 36, "aggregate": 20}, span=3000, height=500, shear_span=1500)
    assert kN(model)["csa_2004_simplified"] == pytest.approx(230 / 1360 * 6 * 200 * 360 / 1000)
    general = fesfrc.shear(model).capacities["csa_2004"]
    strain = general.V * 1500 / 360 / (2 * 200_000 * 1000)
    beta = 0.4 / (1 + 1500 * strain) * 1300 / 1360
    assert pytest.approx(beta * 6 * 200 * 360, rel=1e-5) == general.V


def test_cohen_and_potapenko_take_the_csa_shear_depth_for_the_fibres_too():
    symbols = {"bw": 200, "d": 350, "a": 1500, "As": 1000, "fc": 36, "dg": 20, "shape": "crimped"}

    def fibres_at_45(h):
        found = fesfrc.shear_equation("cohen_potapenko", **symbols, h=h, Vf=0.005, lf=50, df=1)
        return found.fibres * math.tan(math.radians(found.values["theta"]))

    assert fibres_at_45(500) / fibres_at_45(400) == pytest.approx(360 / 315)


def test_flexure_says_that_it_ignores_the_compression_steel():
    found = fesfrc.shear(beam_with([MAIN_BAR, MAIN_BAR | {"depth": 40}]))
    assert found.capacities["mc2010_flexure"].warnings == ("it ignores the compression steel",)
