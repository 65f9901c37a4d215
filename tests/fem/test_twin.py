"""The random fields of a twin, and the laws that its elements get from them."""

import math
import tomllib

import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid, pull, write

import fesfrc
from fesfrc.fem.discretise import discretise
from fesfrc.fem.random_field import _mixed, normal_field
from fesfrc.fem.twin import local_factors
from fesfrc.model.completed import Twin
from fesfrc.model.curves.polyline import area_under, interpolate
from fesfrc.model.curves.tension import LocalFactors, fibre_law, local_law, steepest_softening
from fesfrc.model.defaults.complete import complete
from fesfrc.model.saving import model_text

APART = 1000.0 * np.mgrid[-30:30, -30:30].reshape(2, -1).T + [13.7, 0.4]  # independent places
LINEAR = [(0.0, 3.0), (0.08, 0.0)]


def laws_of(model):
    return discretise(complete(model).member).local_solid.laws.laws


def test_the_hash_is_splitmix64():
    """This is the first number of the published generator, from the seed 0."""
    assert _mixed(np.zeros(1, np.uint64)).tolist() == [0xE220A8397B1DCDAF]


def test_a_field_is_standard_normal_and_has_its_correlation_in_any_direction():
    here = normal_field("a", APART, 80)
    assert (here.mean(), here.std(), (here < -1.645).mean()) == pytest.approx(
        (0, 1, 0.05), abs=0.03
    )
    for shift in ([40, 0], [0, 80], [-48, 64], [160, 0]):
        there = normal_field("a", APART + shift, 80)
        wanted = math.exp(-((math.hypot(*shift) / 80) ** 2))
        assert np.corrcoef(here, there)[0, 1] == pytest.approx(wanted, abs=0.04)
    assert abs(np.corrcoef(here, normal_field("b", APART, 80))[0, 1]) < 0.05


@pytest.mark.parametrize("length", [40, 300])
def test_the_ligament_of_a_prism_has_the_scatter_that_is_given(length):
    ligaments = APART[:1500, None] * [1, 5] + [[0, 12.5 * row] for row in range(10)]
    places = ligaments.reshape(-1, 2)
    factors = local_factors(Twin(0, 1, 0.1, 0.15, 0.25, length), places, np.full(len(places), 150))
    means = factors.reshape(-1, 10, 3).mean(axis=1)
    assert means.mean(axis=0) == pytest.approx(1, abs=0.015)
    assert means.std(axis=0) == pytest.approx([0.1, 0.15, 0.25], rel=0.06)


def test_any_mesh_samples_the_same_twin():
    """Every third element of the fine row has its centre where a coarse one has."""
    few, many, other = (
        laws_of(block(CONCRETE, grid("quad4", count, 1, 300, 10), scatter={"twin": number}))["ft"]
        for count, number in ((5, 1), (15, 1), (5, 2))
    )
    assert few == pytest.approx(many[1::3], rel=1e-12)
    assert np.ptp(few) > 0.1 and not np.allclose(few, other)


def test_the_factors_scale_strength_energy_and_fibres_each_by_itself():
    plain = local_law(LINEAR, 30, False, LocalFactors(0.8, 1.3, 5), math.inf)
    assert (plain[0][1], area_under(plain)) == pytest.approx((2.4, 1.3 * 0.12))
    mean = fibre_law(30, 3, 4, 3.5)
    local = local_law(mean, 30, True, LocalFactors(0.8, 0.8, 1.4), math.inf)
    assert local[0] == pytest.approx((0, 2.4))
    for width in (0.5, 2, 5):
        assert interpolate(local, width) == pytest.approx(1.4 * interpolate(mean, width))
    same = local_law(mean, 30, True, LocalFactors(1, 1, 1), math.inf)
    assert np.array(same) == pytest.approx(np.array(mean))


def test_a_strong_and_brittle_spot_does_not_snap_back_in_a_mesh_that_the_mean_law_allows():
    assert steepest_softening(local_law(LINEAR, 30, False, LocalFactors(2, 1, 1), 50)) == 50
    concrete = CONCRETE | {"tension": {"law": "points", "points": LINEAR}}
    mesh, scatter = grid("quad4", 40, 1, 20_000, 500), {"twin": 1, "ft": 0.3, "Gf": 0}
    assert (laws_of(block(concrete, mesh, scatter=scatter))["steepest"] * 707 < 30_000).all()


@pytest.mark.slow
def test_a_tie_breaks_at_its_weakest_element_and_takes_the_energy_of_that():
    concrete = CONCRETE | {"nu": 0, "tension": {"law": "linear", "Gf": 0.1}}
    model = block(
        concrete, grid("quad4", 8, 1, 240, 10), stages=[pull(0.12, 400)], scatter={"twin": 3}
    )
    weakest, result = min(laws_of(model), key=lambda law: law["ft"]), fesfrc.run(model)
    assert weakest["ft"] < 2.9
    assert 1000 * result.peak_load_kN == pytest.approx(100 * weakest["ft"], rel=0.02)
    assert result.curve["external_work_Nmm"][-1] == pytest.approx(100 * weakest["Gf"], rel=0.02)


def test_a_twin_is_the_whole_beam_and_its_saved_model_is_the_same_twin():
    saved = write("uniform.toml", model_text(complete(coarse()).model))
    assert "scatter" not in tomllib.loads(saved.read_text())
    twin = complete(fesfrc.load(saved, {"scatter.twin": 2, "scatter.seed": 7}))
    assert not twin.member.symmetry and twin.notes[0].startswith("beam.symmetry")
    again = complete(fesfrc.load(write("twin.toml", model_text(twin.model))))
    assert (again.member, again.notes) == (twin.member, ())


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"scatter.ft": 0.1}, "scatter: the analysis does not use it"),
        ({"scatter.twin": 1, "scatter.length": 20}, "use elements of at most 40 mm"),
        ({"scatter.twin": 1, "scatter.fibres": 0.3}, "the concrete has no fibres"),
    ],
)
def test_scatter_that_cannot_act_as_given_has_a_note(changes, note):
    assert note in " ".join(fesfrc.check(coarse("minelli-nsc1-pc", **changes)).notices)


@pytest.mark.parametrize(
    ("scatter", "message"),
    [
        ({"ft": 15}, r"scatter.ft: .*15% is 0.15"),
        ({"length": 0.08}, "in mm, not m"),
        ({"twin": 0}, "scatter.twin"),
    ],
)
def test_scatter_in_another_unit_is_refused(scatter, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.check(coarse(scatter=scatter))


def test_an_elastic_model_has_no_twins():
    with pytest.raises(fesfrc.InputError, match="this model has none"):
        block({"type": "elastic", "E": 30_000}, scatter={"twin": 1})
