"""What holds rough cracks shut, and the averages that it rests on."""

import numpy as np
import pytest
from building import CONCRETE, STEEL, grid, rotation

import fesfrc
from fesfrc.fem.clamping import strut_presence
from fesfrc.fem.discretise import discretise
from fesfrc.model.defaults.complete import complete

HEIGHT = 480


def parts_of(changes):
    return discretise(complete(fesfrc.load("minelli-nsc1-pc", changes)).member)


def in_the_web(parts, name, left=300, right=900):
    x, y = parts.solid.point_xy.T
    return parts.solid.state.points[name][(x > left) & (x < right) & (abs(y - 240) < 60)]


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"mesh.size": 70}, {"mesh.element": "quad8"}])
def test_a_lone_crack_shows_its_own_width_on_any_mesh(changes):
    parts = parts_of(changes)
    spacing, (x, y) = parts.average.spacing, parts.solid.point_xy.T
    assert spacing == pytest.approx(0.72 * HEIGHT, rel=0.002)
    left, right = parts.solid.elements.outline[..., 0].T[:2] / (
        0.7 if "mesh.element" in changes else 1
    )
    cracked = ((left <= 1500) & (right > 1500))[parts.solid.point_element]
    strain = cracked * 0.5 / (right - left)[parts.solid.point_element]
    widths = spacing * parts.average.mean(strain)
    assert widths[cracked & (abs(y - 240) < 60)] == pytest.approx(0.5, rel=0.04)
    assert widths[x < 800] == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("smeared", [True, False])
def test_stirrups_clamp_with_their_ratio_times_fy(smeared):
    stirrups = {"material": "steel", "diameter": 8, "spacing": 200, "smeared": smeared}
    expected = 2 * np.pi * 16 / (200 * 200) * 512
    clamp = in_the_web(parts_of({"beam.stirrups": stirrups}), "clamp")
    # Single stirrups end at the cover, and so leave out an eighth of the height.
    least = 1 if smeared else 7 / 8
    assert (1 - 1e-9) * least * expected < clamp.min() <= clamp.max() < (1 + 1e-9) * expected


def test_lengthwise_bars_do_not_clamp():
    web_steel = {"material": "steel", "ratio": 0.005}
    assert in_the_web(parts_of({"beam.web_steel": web_steel}), "clamp") == pytest.approx(
        0, abs=1e-9
    )


@pytest.mark.slow
def test_a_strut_fades_smoothly_between_30_and_25_degrees():
    def presence(degrees):
        span = HEIGHT / np.tan(np.radians(degrees))
        parts = parts_of({"beam.shear_span": span, "beam.plate_width": 20, "beam.overhang": 100})
        return in_the_web(parts, "strut", 100 + 0.3 * span, 100 + 0.7 * span).mean()

    found = [presence(degrees) for degrees in (45, 31, 28.5, 26.5, 24)]
    assert found[:2] == pytest.approx([1, 1])
    assert 1 > found[2] > found[3] > found[4] == 0


@pytest.mark.parametrize("changes", [{"beam.span": 1900}, {"beam.span": 2400}])
def test_half_and_whole_beams_have_the_same_struts(changes):
    half, whole = (
        in_the_web(parts_of(changes | {"beam.shear_span": 950, "beam.symmetry": each}), "strut")
        for each in (True, False)
    )
    assert 0.1 < half.mean() < 0.9
    assert whole.mean() == pytest.approx(half.mean(), abs=0.05)


def test_only_the_short_span_of_an_off_centre_load_has_a_strut():
    parts = parts_of({"beam.loading": "single", "beam.shear_span": 600})
    assert in_the_web(parts, "strut", 100, 600) == pytest.approx(1)
    assert in_the_web(parts, "strut", 1200, 4400) == pytest.approx(0)


@pytest.mark.parametrize("degrees", [37, 90])
def test_struts_turn_with_the_model(degrees):
    places = np.random.default_rng(1).uniform(0, [2000, 500], (200, 2))
    given = places, np.array([[950, 500.0]]), np.array([[0, -1.0]]), np.array([[0, 0], [2000, 0.0]])
    straight = strut_presence(*given, depth=500)
    turned = strut_presence(*(each @ rotation(degrees).T for each in given), depth=500)
    assert 0 < straight.max() < 1
    assert turned == pytest.approx(straight)


def test_a_beam_from_a_mesh_is_clamped_like_one_from_the_template():
    stirrups = [{"material": "steel", "ratio": 0.002, "angle": 90}]
    model = fesfrc.Model(
        materials={"concrete": CONCRETE, "steel": STEEL},
        mesh=grid("tri3", 30, 10, 1500, HEIGHT),
        regions=[{"material": "concrete", "thickness": 200, "reinforcement": stirrups}],
        supports=[{"at": (50, 0), "fix": "xy"}, {"at": (1450, 0), "fix": "y"}],
        stages=[{"loads": [{"at": (750, HEIGHT), "fy": -1}]}],
    )
    parts = discretise(complete(model).member)
    assert parts.average.spacing == pytest.approx(parts_of({}).average.spacing, rel=0.002)
    assert in_the_web(parts, "clamp") == pytest.approx(0.002 * 500)
    assert in_the_web(parts, "strut", 100, 1400) == pytest.approx(1)
