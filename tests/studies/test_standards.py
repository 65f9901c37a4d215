"""The prisms of the three standards: their model, their values, and the laws found from them."""

from pathlib import Path

import numpy as np
import pytest
from building import write

import fesfrc
from fesfrc.studies.calibration.confirm import solver_curve
from fesfrc.studies.calibration.equivalents import model_test, values_of_law
from fesfrc.studies.calibration.prism import Prism, response
from fesfrc.studies.calibration.standards import STANDARDS

EN, UNI, ASTM = STANDARDS.values()
# Minelli's laws A to D, and their two feq from an independent analysis with one cohesive crack.
COHESIVE_FEQ = {
    "minelli-nsc1-frc1": (2.66, 2.38),
    "minelli-nsc1-frc2": (3.46, 3.14),
    "minelli-hsc-frc1": (6.05, 2.17),
    "minelli-hsc-frc2": (10.42, 9.55),
}
# A law, and its fR1 to fR4 from that analysis.
LAW, MODULUS = [(0, 3.0), (0.04, 1.1), (0.4, 1.4), (2.5, 0.9), (8, 0)], 33_000
STRENGTHS = [3.78, 3.82, 3.48, 3.11]
WIDTHS = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 2.5])
HEADINGS = {"cmod": "CMOD", "ctod": "CTOD", "deflection": "Net deflection"}


def stresses(law):
    return np.interp(WIDTHS, *np.transpose(law))


def curve_file(prism, gauge, law=LAW, modulus=MODULUS):
    test = response(prism, modulus, law, 6)
    rows = zip(test.readings[gauge], test.stresses / prism.stress_per_load, strict=True)
    lines = [f"{HEADINGS[gauge]} (mm),Load (N)", *(f"{x:.6f},{y:.1f}" for x, y in rows)]
    return write(f"{gauge}.csv", "\n".join(lines))


def card_strengths(card):
    return [card.fR1, card.fR2, card.fR3, card.fR4]


@pytest.mark.parametrize(("span", "side"), [(450, 150), (300, 100), (1200, 100)])
def test_a_plain_prism_deflects_as_a_beam_with_shear(span, side):
    """Under loads at the third points, with a Poisson's ratio of 0.2."""
    prism = Prism(span, side, side, notch=0, loads=2)
    per_newton = 23 * span**3 / (1296 * side**4 / 12) * (1 + 216 * 1.2 * side**2 / (115 * span**2))
    assert prism.stress_per_load == pytest.approx(span / side**3)
    assert prism.compliance("deflection", 1) * prism.stress_per_load == pytest.approx(
        per_newton, rel=0.04
    )


@pytest.mark.parametrize(
    "prism", [EN.prism, UNI.prism._replace(span=1200), Prism(800, 200, 100, 100, loads=1)]
)
def test_a_notch_opens_as_in_fracture_mechanics(prism):
    """Tada's opening in pure bending, with the term for one load of Guinea et al. (1998).

    The loads of the UNI prism are too near its notch for pure bending, so here it is longer.
    """
    a = prism.notch / prism.height
    shape = 0.8 - 1.7 * a + 2.4 * a**2 + 0.66 / (1 - a) ** 2
    if prism.loads == 1:
        shape += 4 * prism.height / prism.span * (-0.04 - 0.58 * a + 1.47 * a**2 - 2.04 * a**3)
    per_gross_stress = 4 * prism.notch * shape
    assert prism.compliance("cmod", 1) == pytest.approx(per_gross_stress * (1 - a) ** 2, rel=0.03)


def test_the_deflection_follows_the_mouth_opening_as_en_14651_says():
    test = response(EN.prism, MODULUS, LAW, 4)
    openings = np.array([0.5, 1.5, 2.5, 3.5])
    assert np.interp(openings, test.readings["cmod"], test.readings["deflection"]) == pytest.approx(
        0.85 * openings + 0.04, rel=0.03
    )


def test_the_values_of_a_curve_of_straight_lines():
    curve = [0, 0.02, 0.025, 0.625, 3.025, 4], [0, 5, 4, 2, 8, 9]
    assert UNI.values(curve) == pytest.approx(
        {"f1f": 5, "feq(0-0.6)": 3, "feq(0.6-3)": 5, "D0": 0.6, "D1": 5 / 3}
    )
    curve = [0, 0.05, 0.25, 1.25, 3, 4], [0, 5, 3, 6, 2, 9]
    assert ASTM.values(curve) == pytest.approx({"f1": 5, "fp": 6, "f600": 4.5, "f150": 2})


def prism_values(card):
    return values_of_law(card.E, card.tension.points)


@pytest.mark.parametrize(("name", "feq"), COHESIVE_FEQ.items())
def test_minellis_laws_give_the_cohesive_uni_values(name, feq):
    values = prism_values(fesfrc.card(name))["uni11039"]
    assert (values["feq(0-0.6)"], values["feq(0.6-3)"]) == pytest.approx(feq, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
@pytest.mark.parametrize("name", COHESIVE_FEQ)
def test_a_law_is_recovered_from_its_own_curve(name, standard):
    card = fesfrc.card(name)
    path = curve_file(standard.prism, standard.gauge, card.tension.points, card.E)
    found = fesfrc.calibrate(card.fc, E=card.E, standard=standard.key, curves=path, confirm=False)
    assert stresses(found.law) == pytest.approx(stresses(card.tension.points), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("standard", "gauge", "sizes"),
    [
        (EN, "deflection", {}),
        (EN, "ctod", {}),
        (EN, "cmod", {"span": 900, "height": 300, "width": 100, "notch": 100}),
        (UNI, "ctod", {}),
        (UNI, "cmod", {}),
        (UNI, "deflection", {}),
        (ASTM, "deflection", {"span": 300, "height": 100, "width": 100}),
    ],
)
def test_any_prism_and_gauge_give_a_card_with_the_fR_of_en_14651(standard, gauge, sizes):
    tested = standard.resized(sizes, [])
    path = curve_file(tested.prism, gauge)
    found = fesfrc.calibrate(
        40, E=MODULUS, standard=standard.key, curves=path, confirm=False, **sizes
    )
    assert card_strengths(found.material) == pytest.approx(STRENGTHS, rel=0.015)
    own_values = model_test(tested, MODULUS, LAW)[0].values
    assert found.measurements[0].values == pytest.approx(own_values, rel=0.015)
    assert any("turns into" in each for each in found.notices) == (gauge != standard.gauge)


@pytest.mark.slow
@pytest.mark.parametrize("standard", [UNI, ASTM], ids=["uni", "astm"])
def test_the_solver_gives_the_curve_of_the_fast_prism(standard):
    card = fesfrc.card("minelli-nsc1-frc2")
    solver, fast = solver_curve(card, standard, []), prism_values(card)[standard.key]
    assert solver.values == pytest.approx(fast, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_a_standards_values_are_met_with_its_first_crack(standard):
    card = fesfrc.card("minelli-nsc1-frc1")
    test = model_test(standard, card.E, card.tension.points)[0]
    given = {standard.argument: test.residual_strengths}
    found = fesfrc.calibrate(
        60, E=card.E, first_crack=test.limit_of_proportionality, confirm=False, **given
    )
    assert found.fitted.values == pytest.approx(test.values, rel=0.015)
    assert found.notices == []


@pytest.mark.slow
def test_a_card_from_uni_values_reports_all_standards_and_has_their_fR(command):
    options = ("--standard", "uni11039", "--fc", 25, "--feq", 2.66, 2.38, "--out", "a.toml")
    done = command("calibrate", *options)
    assert done.code == 0
    for text in (done.out, Path("a.toml").read_text()):
        assert "feq(0-0.6) 2.66  feq(0.6-3) 2.38" in text
        assert all(word in text for word in ("fR4", "f150", "D1", "fix only the level"))
    card, law_a = fesfrc.card("a.toml"), prism_values(fesfrc.card("minelli-nsc1-frc1"))["en14651"]
    assert card_strengths(card) == pytest.approx([law_a[f"fR{n}"] for n in "1234"], rel=0.1)
    assert card.fR3 == pytest.approx(prism_values(card)["en14651"]["fR3"], rel=1e-3)


def test_a_prism_that_hardens_without_a_notch_is_questioned():
    assert "several places" in fesfrc.calibrate(60, fD=[12, 10], confirm=False).notices[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"standard": "en14651", "feq": [3, 2]}, "EN 14651 has no such values; give fR"),
        ({"standard": "rilem", "feq": [3, 2]}, "give en14651, uni11039, c1609"),
        ({"fD": [3, 2], "feq": [3, 2]}, "give either"),
        ({"feq": [3, 2, 1]}, r"give feq\(0-0.6\) and feq\(0.6-3\)"),
        ({"fD": [3, -2]}, "fD: -2 is not plausible"),
        ({"fD": [3, 2], "height": 0.1}, "height: 0.1 is not plausible"),
        ({"fD": [3, 2], "span": 150}, "1 times the height"),
        ({"feq": [3, 2], "notch": 150}, "notch: 150 does not suit"),
        ({"feq": [3, 2], "gauge": "cmod"}, "describe curves"),
        ({"feq": [3, 2], "ft": 3, "first_crack": 4}, "leave one out"),
    ],
)
def test_arguments_that_cannot_be_used_are_refused(arguments, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.calibrate(40, **arguments)
