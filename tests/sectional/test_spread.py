"""The sections that are checked under a spread load, and stirrups beside fibres."""

from types import SimpleNamespace

import numpy as np
import pytest

import fesfrc
from fesfrc.results.sectional import peak_shear
from fesfrc.sectional.statics import judged_span, load_at_shear

D, PLATE = 350, 100
SECTION = {"bw": 200, "h": 400, "d": D, "As": 2000, "fy": 500, "fc": 35, "dg": 16}


def uniform(span, **beam):
    sizes = {"span": span, "height": 400, "width": 200, "plate_width": PLATE, "self_weight": False}
    return fesfrc.Model(
        beam=sizes | {"loading": "uniform", "material": "concrete"} | beam,
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=500)},
        bars=[{"material": "steel", "depth": D, "area": 2000}],
    )


def failure_load(model, name):
    return load_at_shear(judged_span(model), fesfrc.shear(model).capacities[name].V)


def test_the_load_within_d_of_the_face_does_not_count():
    model = uniform(4000)
    resistance = fesfrc.shear_equation("ec2_2004", **SECTION).V
    assert failure_load(model, "ec2_2004") == pytest.approx(resistance / (0.5 - 400 / 4000))
    bending = fesfrc.shear(model).flexure["mc2010_flexure"]["M_kNm"] * 1e6
    assert failure_load(model, "mc2010_flexure") == pytest.approx(8 * bending / 4000)
    assert judged_span(uniform(1000)).shear == pytest.approx(0.25)


@pytest.mark.parametrize("span", [3000, 12_000])
@pytest.mark.parametrize("name", ["mc2010_level2", "csa_2004"])
def test_an_equation_that_reads_the_moment_fails_at_its_weakest_section(name, span):
    x = np.linspace(PLATE / 2 + D, 0.4 * span, 40)
    shear, moment = 0.5 - x / span, x * (1 - x / span) / 2
    resistances = [fesfrc.shear_equation(name, **SECTION, m=m).V for m in shear * D / moment]
    assert failure_load(uniform(span), name) == pytest.approx(min(resistances / shear), rel=2e-3)


def test_the_web_crushes_at_the_face_of_the_support():
    model = uniform(4000, stirrups={"material": "steel", "diameter": 16, "spacing": 50})
    crushing = 200 * 0.9 * D * 0.6 * (1 - 35 / 250) * 35 / 2
    assert failure_load(model, "ec2_2004_stirrups") == pytest.approx(crushing / (0.5 - 50 / 4000))


def test_a_cantilever_has_its_control_section_too():
    ends = {"supports": [{"x": 2000, "type": "fixed"}], "loads": [{"from": 0, "to": 2000}]}
    model = uniform(None, length=2000, loading="symmetric", **ends)
    span = judged_span(fesfrc.with_overrides(model, {"bars.0.depth": 50}))
    assert (span.shear_x, span.shear) == pytest.approx((2000 - D, 1 - D / 2000))


def test_the_fibre_equations_count_stirrups_or_say_that_they_cannot():
    beam = SECTION | {"a": 1100, "fR1": 3, "fR3": 3, "Asw_s": 0.3, "fyw": 500}
    truss = 0.3 * 500 * 0.9 * D
    assert fesfrc.shear_equation("mc2010_een", **beam).stirrups == pytest.approx(truss)
    found = fesfrc.shear_equation("mc2010_mcft", **beam)
    assert found.stirrups == pytest.approx(truss / np.tan(np.radians(found.values["theta"])))
    assert "cannot count stirrups" in fesfrc.shear_equation("ec2_2023_annex_l", **beam).warnings[1]


def test_a_result_of_the_last_release_keeps_its_shear_at_the_support():
    for summary, shear in (({}, 50), ({"written_by": "0.2.0"}, 40)):
        found = SimpleNamespace(model=uniform(4000), peak_load_kN=100, summary=summary)
        assert peak_shear(found)[0] == pytest.approx(shear)
