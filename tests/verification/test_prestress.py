"""Prestressed beams against hand calculations. The beam is 200 by 400, and 6000 long."""

import tomllib
from itertools import islice
from unittest import mock

import numpy as np
import pytest

import fesfrc
from fesfrc.analysis import running, stage_zero
from fesfrc.model.plausibility import check_plausible
from fesfrc.model.saving import model_text

E, EP, AREA, STRESS = 35_000, 195_000, 280, 1200
A, INERTIA, LENGTH, SPAN = 200 * 400, 200 * 400**3 / 12, 6000, 5800
STRAND = {"material": "strand", "area": AREA, "diameter": 15.2, "depth": 280, "prestress": STRESS}
CENTRIC = STRAND | {"depth": 200}
JACKED = STRAND | {"post_tensioned": True}
PARABOLA = {"shape": "parabolic", "end_depth": 200}
BRIEF = {"stages": [{"control": "load", "target": 100, "steps": 1}]}
slow = pytest.mark.slow


def beam(*bars, concrete=None, tables=BRIEF, recipe=2, size=50, element="quad4", **sizes):
    materials = {
        "c": {"type": "concrete", "fc": 50, "E": E, "ft": 4, "shrinkage": 0} | (concrete or {}),
        "strand": {"type": "strand"},
        "steel": {"type": "steel", "fy": 500},
    }
    used = {"c", *(bar["material"] for bar in bars)}
    usual = {"span": SPAN, "overhang": 100, "shear_span": SPAN / 2, "height": 400, "width": 200}
    return fesfrc.Model(
        recipe=recipe,
        beam=usual | {"material": "c", "self_weight": False} | sizes,
        materials={name: materials[name] for name in sorted(used)},
        bars=bars,
        mesh={"size": size, "element": element},
        **tables,
    )


def along(result, *places, step=0):
    bars = result.bars(step)
    return np.interp(places, bars["x_mm"], bars["stress_MPa"])


def after_shortening(eccentricity, stress=STRESS):
    return stress / (1 + EP / E * AREA * (1 / A + eccentricity**2 / INERTIA))


def defaults(model):
    return {key: value for key, value, _ in fesfrc.check(model).defaults}


@slow
@pytest.mark.parametrize("element", ["quad4", "quad8"])
def test_the_prestress_comes_in_linearly_and_the_end_draws_in_by_guyons_rule(element):
    result = fesfrc.run(beam(CENTRIC | {"transfer_length": 1000}, element=element, size=100))
    full = after_shortening(0)
    assert along(result, 250, 750, 2000) == pytest.approx([300, 900, full], abs=5)
    draw_in = STRESS / EP * (1000 * full / STRESS) / 2
    assert result.end_slips(0)["draw_in_mm"] == pytest.approx([draw_in] * 2, rel=0.02)


@slow
def test_a_sleeve_moves_the_transfer_inwards():
    result = fesfrc.run(beam(CENTRIC | {"transfer_length": 500, "debonded": 800}))
    assert along(result, 700, 1050, 5300) == pytest.approx([0, 600, 0], abs=3)


def test_the_transfer_length_follows_eurocode_2_and_check_shows_it():
    fctm = 0.3 * (34 - 4) ** (2 / 3)
    shown = defaults(beam(STRAND | {"release_strength": 34}))
    assert float(shown["bars.0.transfer_length"]) == pytest.approx(
        0.19 * 15.2 * STRESS / (3.2 * fctm), rel=1e-5
    )
    assert (shown["bars.0.bond.law"], shown["bars.0.anchors"]) == ("pretensioned", "none")


@pytest.mark.parametrize(
    "model",
    [
        beam(STRAND, recipe=1),
        beam(STRAND | {"anchors": "both"}),
        beam(STRAND, end_plates=True),
        beam(JACKED),
    ],
)
def test_an_anchored_strand_has_no_transfer_length(model):
    assert "bars.0.transfer_length" not in defaults(model)


@pytest.mark.parametrize(
    "bar",
    [
        STRAND | {"release_strength": 30, "losses": 0.1, "debonded": 300},
        JACKED | {"profile": PARABOLA},
        {"material": "steel", "diameter": 16, "depth": 350, "from": 500},
    ],
)
def test_a_saved_model_is_the_same_beam(bar):
    first = fesfrc.check(beam(bar))
    again = fesfrc.check(fesfrc.Model(**tomllib.loads(model_text(first.model))))
    assert (again.model, again.dofs, again.notices) == (first.model, first.dofs, first.notices)


@slow
def test_camber_and_stresses_at_release_are_those_before_the_losses():
    result = fesfrc.run(beam(STRAND | {"transfer_length": 100, "losses": 0.2}, size=40))
    force, release = AREA * after_shortening(80), result.summary["release"]
    camber, bending = force * 80 * SPAN**2 / (8 * E * INERTIA), force * 80 * 200 / INERTIA
    assert release["camber_mm"] == pytest.approx(camber, rel=0.02)
    assert result.summary["camber_mm"] == pytest.approx(0.8 * camber, rel=0.02)
    faces = release["top_MPa"], release["bottom_MPa"]
    assert faces == pytest.approx((bending - force / A, -bending - force / A), abs=0.03)
    assert release["tendon_MPa"] == pytest.approx(force / AREA, rel=0.01)
    heading = result.plot("deformed", step=0).get_suptitle()
    assert f"camber of {result.summary['camber_mm']:.3g} mm" in heading


@slow
def test_release_is_solved_once_however_often_a_run_is_saved(monkeypatch, tmp_path):
    solved = mock.Mock(wraps=stage_zero.Analysis)
    monkeypatch.setattr(stage_zero, "Analysis", solved)
    monkeypatch.setattr(running, "SAVE_EVERY_SECONDS", 0)
    monkeypatch.setattr(running, "write_result", mock.Mock())
    fesfrc.run(beam(STRAND | {"losses": 0.2}, size=100), out=tmp_path / "out")
    assert solved.call_count == 1


OUTSIZE = JACKED | {"area": 40 * A * E / EP, "depth": 200, "prestress": 1}


@slow
def test_a_jack_that_falls_short_ends_the_run():
    """With 40 times the concrete's stiffness, a pull makes up only 1/41 of what is missing."""
    result = fesfrc.run(beam(OUTSIZE, size=100))
    assert (result.status, result.frames) == ("not_converged", {})
    assert "do not reach their prestress" in result.message


@slow
def test_a_beam_that_stands_only_after_its_losses_gets_a_note():
    crushing = JACKED | {"area": 1500, "depth": 350, "losses": 0.9}  # 90 MPa on the lowest 100 mm
    result = fesfrc.run(beam(crushing, size=100))
    assert (result.status, result.summary["release"]) == ("target", None)
    assert "would not stand its prestress before the losses" in " ".join(result.notices)


@slow
@pytest.mark.parametrize("bond", ["perfect", "none", {"law": "plateau", "stress": 4}])
@pytest.mark.parametrize("jacked", ["both", "start", "end"])
def test_friction_follows_the_exponential_rule(bond, jacked):
    duct = {"friction": 0.3, "wobble_per_m": 0.01, "jacked": jacked, "bond": bond}
    result = fesfrc.run(beam(JACKED | {"profile": PARABOLA} | duct, size=100))
    x = np.array([750, 2550, 4650])
    way = {"start": x, "end": LENGTH - x, "both": np.minimum(x, LENGTH - x)}[jacked]
    angle = 8 * 80 / LENGTH**2 * way
    lost = STRESS * (1 - np.exp(-0.3 * (angle + 1e-5 * way)))
    assert STRESS - along(result, *x) == pytest.approx(lost, abs=1.2)
    assert (result.geometry.mirror_x is not None) == (jacked == "both")


@slow
@pytest.mark.parametrize(
    ("profile", "factor"),
    [
        (PARABOLA, 5 / 48),
        ({"shape": "harped", "end_depth": 200}, 1 / 12),
        ({"shape": "harped", "end_depth": 200, "hold_down": 2000}, 23 / 216),
    ],
)
def test_a_draped_tendon_cambers_the_beam_as_its_moment_does(profile, factor):
    tendon = JACKED | {"profile": profile, "friction": 0}
    result = fesfrc.run(beam(tendon, span=5960, overhang=20, shear_span=2980, plate_width=40))
    camber = factor * AREA * STRESS * 80 * LENGTH**2 / (E * INERTIA)
    assert result.summary["camber_mm"] == pytest.approx(camber, rel=0.025)
    assert result.geometry.mirror_x == 3000


@slow
@pytest.mark.parametrize(("bond", "share"), [("perfect", 1), ("none", SPAN / 2 / LENGTH)])
def test_a_grouted_tendon_gains_the_local_strain_and_an_unbonded_one_the_mean(bond, share):
    stages = {"stages": [{"control": "load", "target": 10_000, "steps": 1}]}
    result = fesfrc.run(beam(JACKED | {"friction": 0, "bond": bond}, tables=stages))
    gain = along(result, 2800, step=1) - along(result, 2800)
    moment = 5000 * (2700 if bond == "perfect" else 2900)
    assert gain == pytest.approx(after_shortening(80, EP / E * moment * 80 / INERTIA * share), 0.03)


@slow
def test_a_strand_that_a_crack_crosses_in_its_transfer_length_pulls_out():
    """Without fibres, the beam goes on carrying the force of the bond on its lever arm."""
    strand = STRAND | {"depth": 340, "transfer_length": 1500}
    stages = {"stages": [{"target": 8, "stop_below": 0}]}
    sizes = {"span": 3000, "shear_span": 800, "loading": "single", "width": 300}
    result = fesfrc.run(beam(strand, tables=stages, **sizes))
    cracks = result.cracks()
    x = cracks["x_mm"][np.argmax(cracks["width_mm"])]
    force = AREA * STRESS * x / 1500
    assert along(result, x - 100, step=-1) == pytest.approx(STRESS * (x - 100) / 1500, rel=0.01)
    load = force * (340 - force / (2 * 50 * 300)) / (800 * 2200 / 3000)
    assert 1000 * result.curve["load_kN"][-1] == pytest.approx(load, rel=0.1)
    assert result.failure_mode == "anchorage"
    near, far = result.end_slips()["slip_mm"]
    assert near > 1 and far < near / 20
    drawn = result.plot("end-slip").axes[0].lines[0]
    assert drawn.get_xdata()[-1] == pytest.approx(near)


@slow
def test_a_ribbed_bar_that_ends_at_the_support_pulls_out_unless_it_is_anchored():
    bar = {"material": "steel", "diameter": 32, "depth": 350, "from": 90, "to": 1010}
    sizes = {"span": 900, "shear_span": 450, "tables": {"stages": [{"target": 2, "stop_below": 0}]}}
    free, hooked = (fesfrc.run(beam(bar | {"anchors": each}, **sizes)) for each in (None, "both"))
    assert free.failure_mode == "anchorage" != hooked.failure_mode
    assert free.peak_load_kN < 0.8 * hooked.peak_load_kN
    assert (len(free.end_slips()["bar"]), len(hooked.end_slips()["bar"])) == (2, 0)


def test_cut_off_bars_that_mirror_each_other_keep_the_half_model():
    bar = {"material": "steel", "diameter": 16, "depth": 50}
    checked = fesfrc.check(beam(bar | {"to": 1000}, bar | {"from": 5000}))
    assert [each.anchors for each in checked.model.bars] == ["start", "end"]
    assert checked.geometry.mirror_x == 3000
    lapped = fesfrc.check(beam(bar | {"to": 3500}, bar | {"from": 2500}))
    assert lapped.geometry.mirror_x is None


def test_a_strand_goes_on_beyond_a_users_plane_of_symmetry():
    half = fesfrc.Model(
        recipe=2,
        materials={"c": {"type": "concrete", "fc": 50, "E": E}, "strand": {"type": "strand"}},
        mesh={"outline": [[0, 0], [2000, 0], [2000, 400], [0, 400]], "size": 100},
        regions=[{"material": "c", "thickness": 200}],
        bars=[STRAND | {"depth": None, "path": [[0, 200], [2000, 200]]}],
        supports=[{"line": [[2000, 0], [2000, 400]], "fix": "x"}, {"at": [0, 0], "fix": "y"}],
        stages=[{"loads": [{"at": [2000, 400], "fy": -1}], "target": 1}],
    )
    (first,) = islice(fesfrc.steps(half), 1)
    assert first.fields.bar_stress[-1] == pytest.approx(after_shortening(0), rel=0.002)
    assert first.fields.bar_stress[0] < STRESS / 3


@slow
def test_each_web_has_its_weight_and_its_stiffness():
    webs = [{"to": 2000, "width": 400}, {"from": 4000, "width": 400}]
    stages = {"stages": [{"control": "load", "target": 1000, "steps": 1}]}
    result = fesfrc.run(beam(CENTRIC, webs=webs, self_weight=True, tables=stages))
    weight = 2500 * 9.81e-9 * A * (2 * 4000 + 2000)
    assert 1000 * result.reactions(0)["Ry_kN"].sum() == pytest.approx(weight)
    deflection = 1000 / (6 * E * INERTIA) * (2900**3 - 1900**3 / 2)
    assert result.curve["deflection_mm"][1] == pytest.approx(deflection, rel=0.04)
    assert result.geometry.mirror_x == 3000


@slow
def test_check_draws_a_cross_section_for_each_web():
    checked = fesfrc.check(beam(STRAND, webs=[{"to": 2000, "width": 400}], size=100))
    titles = [axes.get_title() for axes in checked.plot().axes[1:]]
    assert titles == ["x = 1000: web 400\narea 160,000 mm²", "x = 3000: web 200\narea 80,000 mm²"]
    assert checked.geometry.mirror_x is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"losses": 15}, "losses: it should be less than 1"),
        ({"debonded": 3000}, "bars.0.debonded: it counts from each end"),
        ({"debonded": 300, "bond": "perfect"}, "remove debonded"),
        ({"friction": 0.2}, "remove friction: it needs post_tensioned"),
        ({"post_tensioned": True, "transfer_length": 500}, "remove transfer_length"),
        ({"post_tensioned": True, "prestress": None}, "give the prestress at the jack"),
        ({"bond": "pretensioned", "prestress": None}, "this law needs a prestress"),
        ({"profile": PARABOLA | {"end_depth": 450}}, "profile.end_depth: 450 is outside"),
        ({"profile": PARABOLA | {"shape": "harped", "hold_down": 3500}}, "give at most 3000"),
    ],
)
def test_a_tendon_that_makes_no_sense_is_refused(keys, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.check(beam(STRAND | keys))


@pytest.mark.parametrize(
    ("keys", "sizes", "noted"),
    [
        ({"losses": 0.15, "release_strength": 40, "debonded": 0}, {}, None),
        ({"prestress": 0.75}, {}, "bars.0.prestress"),
        ({"losses": 0.85}, {}, "bars.0.losses"),
        ({"release_strength": 55}, {}, "bars.0.release_strength"),
        ({"post_tensioned": True, "wobble_per_m": 5e-6}, {}, "bars.0.wobble_per_m"),
        ({}, {"webs": [{"from": 0.4, "to": 1.8, "width": 120}]}, "beam.webs.0.to"),
        ({}, {"webs": [{"from": 4.2, "width": 120}]}, "beam.webs.0.from"),
    ],
)
def test_a_value_that_is_probably_meant_otherwise_gets_a_note(keys, sizes, noted):
    notes = check_plausible(beam(STRAND | keys, **sizes))
    assert [note.split(":")[0] for note in notes] == ([noted] if noted else [])


def test_webs_that_overlap_are_refused():
    with pytest.raises(fesfrc.InputError, match=r"beam\.webs\.1: it overlaps"):
        fesfrc.check(beam(STRAND, webs=[{"to": 900, "width": 90}, {"from": 800, "width": 80}]))
