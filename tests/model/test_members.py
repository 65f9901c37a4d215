"""The keys of a beam that is given by its length, and what is refused."""

import pytest
from building import example_text, write

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.model.saving import model_text

ROLLERS = [{"x": 200, "type": "roller"}, {"x": 6200}]
DUCT = {"x": 900, "y": 200, "diameter": 100}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beam.openings": [DUCT | {"y": 80}]}, "beam.openings.0: it cuts bars.0"),
        ({"beam.openings": [DUCT | {"x": 850}]}, "cuts the stirrup of beam.stirrups.0 at x = 865"),
        ({"beam.openings": [DUCT | {"y": 360}]}, "beam.openings.0: it is not inside the beam"),
        (
            {"beam.openings": [DUCT] * 2, "beam.stirrups": []},
            "openings.1: it overlaps beam.openings.0",
        ),
        ({"beam.openings": [{"x": 900, "y": 200, "width": 50}]}, "both width and height"),
        ({"beam.loads.1.x": 6500}, "beam.loads.1.x: 6500 is off the beam"),
        ({"beam.loads.0": {"from": -5, "to": 100}}, "beam.loads.0.from: -5 is off the beam"),
        ({"beam.loads.0": {"from": 100}}, "beam.loads.0: give x for a point load"),
        ({"beam.loads.0": {"x": 20, "plate_width": 80}}, "loads.0.plate_width: 80 reaches beyond"),
        ({"beam.loads": [{"x": 200}]}, "each stands right on a support"),
        ({"beam.supports": [{"x": 3200}]}, "beam.supports: on one support the beam is a mechanism"),
        ({"beam.supports": ROLLERS}, "on rollers alone the beam is a mechanism"),
        ({"beam.supports.1.x": 200}, "beam.supports.1: it touches supports.0"),
        ({"beam.supports.0.type": "fixed"}, "beam.supports.0.x: only an end face can be fixed"),
        ({"beam.supports.2.type": "pin", "beam.axial_load": 1e5}, "beam.axial_load: two supports"),
        ({"beam.span": 3000}, "remove length, supports, loads"),
        ({"beam.shear_span": 1000}, "remove shear_span"),
        ({"beam.stirrups.1.to": 1000}, "beam.stirrups.1: from = 1700 is not left of to = 1000"),
        ({"beam.stirrups.1.frm": 1000}, "beam.stirrups.1.frm: .* did you mean 'from'"),
        ({"bars.1.to": 7000}, "bars.1.to: 7000 is off the beam"),
        ({"bars.1.from": "left"}, "bars.1.from: it should be a valid number"),
        ({"beam.symmetry": True, "bars.1.to": 4000}, "cannot have bars that differ between"),
        ({"beam.loads": [{"x": 1700}] * 101}, "beam.loads: .*at most 100"),
    ],
)
def test_a_fault_is_refused_by_name(changes, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.check(fesfrc.load("two-spans", changes))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        ({"beam.axial_load": 300}, "is it in N, not kN?"),
        ({"beam.supports.2.type": "pin"}, "so the beam can arch"),
        ({"beam.stirrups.0.to": 2500}, "beam.stirrups.1: it overlaps an earlier zone"),
    ],
)
def test_a_likely_slip_is_questioned(changes, notice):
    assert notice in " ".join(fesfrc.check(fesfrc.load("two-spans", changes)).notices)


@pytest.mark.parametrize("name", ["cantilever", "two-spans", "opening", "dapped-end", "wall"])
def test_a_saved_model_spells_every_choice_out(name):
    first = complete(fesfrc.load(name))
    again = complete(fesfrc.load(write("model.toml", model_text(first.model))))
    assert again.member == first.member
    assert set(again.origins.values()) <= {"default"}


def test_classes_give_the_same_beam_as_the_file():
    loaded = fesfrc.load("two-spans")
    zone = {"material": "steel", "diameter": 6, "spacing": 250}
    beam = fesfrc.Beam(
        length=6400,
        height=400,
        width=200,
        material="concrete",
        supports=[fesfrc.BeamSupport(x=200), {"x": 3200, "plate_width": 160}, {"x": 6200}],
        loads=[fesfrc.BeamLoad(x=1700), fesfrc.BeamLoad(x=4700)],
        stirrups=[
            fesfrc.Stirrups(**zone, to=1700),
            zone | {"diameter": 8, "spacing": 150, "from": 1700, "to": 4700},
            fesfrc.Stirrups(**zone, from_=4700),
        ],
    )
    assert beam == loaded.beam


def test_keys_may_be_typed_in_any_case():
    text = example_text("two-spans").replace("from =", "From =").replace("supports", "SUPPORTS")
    assert fesfrc.load(write("typed.toml", text)) == fesfrc.load("two-spans")


def test_zones_that_meet_share_a_stirrup_and_keep_their_spacing():
    zone = {"material": "steel", "diameter": 6, "spacing": 250}
    zones = [zone | {"from": 200, "to": 700}, zone | {"from": 700, "to": 1000, "spacing": 100}]
    member = complete(fesfrc.load("two-spans", {"beam.stirrups": zones})).member
    assert [each.places for each in member.stirrups] == [(200, 450, 700), (800, 900, 1000)]


@pytest.mark.slow
@pytest.mark.parametrize("plate_width", [60, 20])
def test_a_load_may_stand_on_a_support_that_holds_the_beam_down(plate_width):
    on_support = {"x": 200, "share": 0.2, "plate_width": plate_width}
    beam = {"length": 3000, "height": 300, "width": 150, "material": "concrete"}
    beam |= {"supports": [{"x": 200}, {"x": 1200}], "loads": [{"x": 3000}, on_support]}
    model = fesfrc.Model(beam=beam, materials={"concrete": fesfrc.Concrete(fc=30)})
    checked = fesfrc.check(model)
    assert [note.split(":")[0] for note in checked.notices] == ["beam.loads.1"]
    geometry = checked.geometry
    x, y = geometry.mesh.corners()[geometry.element_is_plate].reshape(-1, 2).T
    assert (x[y > 300].min(), x[y > 300].max()) == (170, 230)  # the one plate of both


@pytest.mark.slow
def test_a_study_varies_them():
    vary = {"beam.loads.0.x": [600, 1200], "bars.0.to": [1350], "mesh.size": [80]}
    near, far = fesfrc.study(fesfrc.load("cantilever"), vary=vary, jobs=1).rows
    assert near["peak_load_kN"] > far["peak_load_kN"]
