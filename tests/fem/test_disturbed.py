"""The disturbed stress field model on a mesh: its bars, its settings, and a beam."""

import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid, pull

import fesfrc
from fesfrc.fem.discretise import discretise
from fesfrc.fem.nonlocal_average import nonlocal_maximum
from fesfrc.model.defaults.complete import complete
from fesfrc.model.saving import model_text
from fesfrc.solver.stages import Analysis
from fesfrc.studies.safety.strengths import LEVELS, at_level

DSFM = CONCRETE | {"crack_model": "dsfm"}
SWITCHED = {"materials.concrete.crack_model": "dsfm"}


def with_bar(mesh, path, concrete=DSFM, **keys):
    bar = {"material": "steel", "diameter": 10, "path": path} | keys
    return block(concrete, mesh, thickness=100, bars=[bar])


def bars_at_points(model):
    parts = discretise(complete(model).member)
    _, near, first_bar, _ = parts.disturbed_field.disturbances
    return parts.solid, near, np.repeat(np.arange(len(first_bar) - 1), np.diff(first_bar))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["tri3", "quad4", "quad8"])
@pytest.mark.parametrize("cells", [2, 5, 30])
def test_the_points_near_a_bar_share_all_of_its_steel(kind, cells):
    model = with_bar(grid(kind, cells, cells, 200, 200), [(0, 30), (200, 180)])
    solid, near, points = bars_at_points(model)
    assert near["ratio"] @ solid.elements.volume[points] == pytest.approx(250 * np.pi * 25)
    assert np.arctan2(near["sin2"], near["cos2"]) / 2 == pytest.approx(np.arctan(0.75))
    distances = np.abs((solid.point_xy[points] - [0, 30]) @ [-0.6, 0.8])
    assert distances.max() <= max(10, 200 / cells)


def test_a_bar_reaches_as_far_as_it_is_told_and_only_if_it_is_bonded():
    mesh, path = grid("quad4", 40, 40, 200, 200), [(0, 100), (200, 100)]
    solid, _, points = bars_at_points(with_bar(mesh, path, DSFM | {"dsfm": {"bar_reach": 7.5}}))
    assert np.abs(solid.point_xy[points, 1] - 100).max() == pytest.approx(72.5)
    assert len(bars_at_points(with_bar(mesh, path, bond="none"))[1]) == 0


@pytest.mark.slow
def test_a_tie_with_one_bar_is_stiffened_and_never_carries_more_than_that_bar():
    steel, area = {"type": "steel", "fy": 500, "fu": 500}, 25 * np.pi
    model = with_bar(grid("quad4", 1, 1, 100, 100), [(0, 50), (100, 50)])
    concrete = DSFM | {"nu": 0, "tension": {"law": "linear", "Gf": 0.05}}
    changes = {"materials": {"solid": concrete, "steel": steel}, "stages": [pull(0.4, 200)]}
    curve = fesfrc.run(fesfrc.with_overrides(model, changes)).curve
    m = 10 / (4 * area / 1e4)
    expected = 200 * area + 1e4 * 3 / (1 + np.sqrt(2.2 * m * 0.001))
    assert 1000 * curve["load_kN"][50] == pytest.approx(expected, rel=0.005)
    assert 1000 * curve["load_kN"][100:] == pytest.approx(500 * area, rel=0.02)


def test_the_largest_value_nearby_spreads_over_the_radius():
    places = np.random.default_rng(0).uniform(0, 100, (2000, 2))
    largest = nonlocal_maximum(places, 20).largest(np.eye(1, 2000)[0])
    distances = np.hypot(*(places - places[0]).T)
    assert largest[distances < 12].all()
    assert not largest[distances > 28].any()


def beam(**keys):
    return coarse("minelli-nsc1-pc", 60, **SWITCHED | keys)


@pytest.fixture(scope="module")
def failed_beam():
    return fesfrc.run(beam())


def test_a_beam_without_stirrups_fails_in_shear_along_cracks_that_slip(failed_beam):
    summary, cracks = failed_beam.summary, failed_beam.cracks()
    assert (summary["status"], summary["failure_mode"]) == ("failure", "shear")
    assert np.abs(cracks["slip_mm"]).max() > 0.05


@pytest.mark.slow
def test_a_beam_with_unbonded_bars_carries_its_load_as_a_tied_arch():
    """The tie has one force from end to end, so the thrust line has to climb with the moment."""
    arch = fesfrc.run(beam(**{"bars.0.bond": "none", "stages": [{"target": 12, "steps": 30}]}))
    (bar,), geometry = arch.model.bars, arch.model.beam
    tie = arch.bars()["stress_MPa"] * bar.total_area
    assert tie == pytest.approx(tie.mean(), rel=1e-3)
    points, level = arch.stresses(), geometry.height - bar.depth
    inside = (points["y_mm"] > 0) & (points["y_mm"] < geometry.height)
    arms = []
    for x in geometry.overhang + geometry.shear_span * np.array([0.3, 0.55, 0.8]):
        x = points["x_mm"][inside][np.argmin(np.abs(points["x_mm"][inside] - x))]
        column = inside & np.isclose(points["x_mm"], x)
        thrust = points["stress_xx_MPa"][column] * arch.specimen.point_area[column]
        arms.append(np.average(points["y_mm"][column], weights=thrust) - level)
        moment = 1e6 * arch.section_forces(x)["M_kNm"]
        assert arms[-1] == pytest.approx(moment / tie.mean(), rel=0.05)
    # In a bonded beam the lever arm would be the same at all three.
    assert arms[2] > 2 * arms[0]


def test_a_saved_model_has_every_default_and_keeps_its_result(failed_beam, tmp_path):
    concrete = failed_beam.model.materials["concrete"]
    assert concrete.tension_stiffening
    assert None not in dict(concrete.dsfm).values()
    (tmp_path / "saved.toml").write_text(model_text(failed_beam.model), encoding="utf-8")
    saved = fesfrc.load(tmp_path / "saved.toml")
    assert complete(saved).member == complete(beam()).member
    assert complete(saved).notes == ()


@pytest.mark.slow
def test_a_run_goes_on_from_a_checkpoint_as_if_it_had_never_stopped(failed_beam):
    first, second = Analysis(beam()), Analysis(beam())
    next(step for step in first.steps() if step.number == failed_beam.events["peak"] - 5)
    second.restore(first.checkpoint())
    loads = [step.load / 1000 for step in second.steps()]
    assert loads == pytest.approx(failed_beam.curve["load_kN"][-len(loads) :], rel=1e-12)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"dsfm": {"Cs": 1}}, "dsfm"),
        ({"crack_model": "rotating", "dsfm": {"lag": 5}}, "dsfm"),
        ({"crack_model": "rotating", "shear": {"residual": 0.1}}, "shear"),
        (DSFM | {"shear": {"law": "retention", "beta": 0.2}}, "shear"),
        (DSFM | {"cracks": {"max": 3}}, "cracks"),
        (DSFM | {"compression": {"alpha0": 0.3}}, "compression.alpha0"),
        (DSFM | {"compression": {"weakening": 0.5}}, "compression.weakening"),
        (DSFM | {"dsfm": {"slip": False, "lag": 5}}, "dsfm.lag"),
        (DSFM | {"tension_stiffening": False}, "tension_stiffening"),
    ],
)
def test_a_setting_that_the_crack_model_does_not_use_is_named(keys, named):
    notes = complete(block(None, materials={"solid": CONCRETE | keys})).notes
    assert [note.partition(":")[0] for note in notes] == [f"materials.solid.{named}"]


def test_a_bar_without_a_diameter_is_named():
    bars = [{"material": "steel", "depth": 435, "area": 905}]
    notes = discretise(complete(beam(bars=bars)).member).notes
    assert [note.partition(":")[0] for note in notes] == ["bars.0"]


def test_smeared_stirrups_bring_their_diameter():
    stirrups = {"material": "steel", "diameter": 6, "spacing": 200, "smeared": True}
    assert set(bars_at_points(beam(**{"beam.stirrups": stirrups}))[1]["diameter"]) == {6, 24}


@pytest.mark.parametrize(
    "keys", [{"lag": 45}, {"lag": "bars"}, {"crack_spacing": [100]}, {"crack_spacing": 0}]
)
def test_a_bad_value_gets_one_message_with_its_cure(keys):
    with pytest.raises(fesfrc.InputError, match=rf'dsfm\.{next(iter(keys))}: give .*"auto"') as bad:
        block(DSFM | {"dsfm": keys})
    assert "\n" not in str(bad.value)


def test_lower_strengths_leave_the_settings_as_they_are():
    mean, design = complete(beam()), complete(at_level(beam(), LEVELS["design"]))
    assert design.member.material.fc < mean.member.material.fc
    assert design.member.material.dsfm == mean.member.material.dsfm
    assert design.member.material.tension_stiffening
    assert design.notes == ()
