"""The critical span of a member, against the simple beam that has the same span."""

import pytest

import fesfrc
from fesfrc.sectional.statics import judged_span

STIRRUPS = {"material": "steel", "diameter": 8, "spacing": 150}
LOW, HIGH = ({"material": "steel", "depth": depth, "area": 900} for depth in (350, 50))
TWO_SPANS = {
    "length": 6400,
    "supports": [{"x": 200}, {"x": 3200}, {"x": 6200}],
    "loads": [{"x": 1700}, {"x": 4700}],
}


def model(beam, *bars):
    return fesfrc.Model(
        beam={"height": 400, "width": 200, "material": "concrete"} | beam,
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=500)},
        bars=bars,
    )


def capacities(*member):
    return {name: each.V for name, each in fesfrc.shear(model(*member)).capacities.items()}


def test_a_cantilever_is_half_a_beam_upside_down():
    flange = {"width": 500, "thickness": 80}
    clamped = {"length": 1400, "supports": [{"x": 0, "type": "fixed"}], "loads": [{"x": 1200}]}
    simple = capacities({"span": 2400, "shear_span": 1200, "top_flange": flange}, LOW)
    assert capacities(clamped | {"bottom_flange": flange}, HIGH) == pytest.approx(simple)


def test_two_spans_fail_beside_the_middle_support():
    span = judged_span(model(TWO_SPANS, LOW, HIGH | {"area": 600}))
    # The middle moment is 3 P L / 16 and the shear 11 P / 16, with P half the load.
    assert (span.hogging, span.shear, span.a) == (
        True,
        pytest.approx(11 / 32),
        pytest.approx(9000 / 11),
    )
    assert span.own_shear == pytest.approx(5 / 8 * 3000 * 25e-6 * 0.981 * 200 * 400, rel=0.01)


def test_stirrups_in_the_inner_spans_make_the_outer_ones_critical():
    beam = TWO_SPANS | {"stirrups": [STIRRUPS | {"from": 1700, "to": 4700}]}
    found = fesfrc.shear(model(beam, LOW, HIGH))
    assert "runs from x = 200 to 1700 and sags" in found.notices[0]
    simple = capacities({"span": 3000, "shear_span": 1500}, LOW, HIGH)
    # The first hinge forms over the middle support, with 3 P L / 16 against 5 P L / 32.
    simple["mc2010_flexure"] *= 5 / 6
    assert capacities(beam, LOW, HIGH) == pytest.approx(simple)


def test_the_span_without_stirrups_is_judged_though_its_shear_is_less():
    beam = {
        "span": 3000,
        "shear_span": 1200,
        "loading": "single",
        "stirrups": [STIRRUPS | {"to": 1400}],
    }
    span = judged_span(model(beam, LOW))
    assert (span.a, span.shear) == pytest.approx((1800, 0.4))
    assert "stirrups" not in capacities(beam, LOW)


def test_a_bar_that_ends_short_of_the_section_does_not_count():
    simple = {"span": 3000, "shear_span": 1500}
    assert capacities(simple, LOW, LOW | {"to": 900}) == pytest.approx(capacities(simple, LOW))


def test_an_axial_load_counts_as_in_eurocode_2():
    simple = {"span": 3000, "shear_span": 1500}
    gain = (
        capacities(simple | {"axial_load": 160_000}, LOW)["ec2_2004"]
        - capacities(simple, LOW)["ec2_2004"]
    )
    assert gain == pytest.approx(0.15 * 2 * 200 * 350)


@pytest.mark.slow
def test_a_small_opening_is_named_and_a_large_one_leaves_no_equation(command):
    small = fesfrc.shear(fesfrc.load("opening", {"beam.openings.0.diameter": 80}))
    assert "beam.openings.0: it weakens the shear span" in " ".join(small.notices)
    assert fesfrc.shear(fesfrc.load("opening")).capacities == {}
    done = command("shear", "opening")
    assert (done.code, "beam.openings.0 lies in the shear span" in " ".join(done.out.split())) == (
        0,
        True,
    )
