import pytest
from building import CONCRETE, block

import fesfrc


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "mode"),
    [
        ("minelli-hsc-pc", {}, "shear"),
        ("minelli-hsc-frc2", {}, "flexure"),
        (
            "minelli-hsc-frc2",
            {"materials.steel": {"type": "frp", "E": 200_000, "fu": 400}},
            "bar-rupture",
        ),
        ("minelli-hsc-pc", {"stages.0.target": 3}, None),
        ("notched-prism", {"mesh.size": 10}, "flexure"),
    ],
)
def test_failure_modes(name, changes, mode):
    assert fesfrc.run(fesfrc.load(name, changes)).failure_mode == mode


def simple_beam(shear_span, area, **beam):
    sizes = {"span": 2 * shear_span + 400, "height": 400, "width": 200, "shear_span": shear_span}
    return fesfrc.Model(
        beam=sizes | beam | {"material": "concrete"},
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=500)},
        bars=[fesfrc.Bar(material="steel", depth=350, area=area)],
    )


@pytest.mark.slow
def test_a_beam_that_yields_well_below_its_shear_strength_fails_in_flexure():
    model = simple_beam(1400, 350)
    capacities = fesfrc.shear(model).capacities
    assert capacities["mc2010_flexure"].V < 0.8 * capacities["ec2_2004"].V
    assert fesfrc.run(model).failure_mode in ("flexure", "bar-rupture")


@pytest.mark.slow
def test_a_short_beam_carries_a_strut_and_fails_in_shear():
    model = simple_beam(420, 2000, plate_width=120)
    result = fesfrc.run(model)
    assert result.failure_mode == "shear"
    # Kani's short beams carried several times the strength of slender ones.
    assert 1000 * result.peak_load_kN / 2 > 3 * fesfrc.shear(model).capacities["ec2_2004"].V


@pytest.mark.slow
def test_light_stirrups_add_at_least_their_truss():
    stirrups = {"material": "steel", "diameter": 6, "spacing": 150}
    plain, reinforced = (
        fesfrc.run(simple_beam(1100, 2400, **each)) for each in ({}, {"stirrups": stirrups})
    )
    truss = 2 * 28.3 / 150 * 0.9 * 350 * 500 / 1000
    assert (plain.failure_mode, reinforced.failure_mode) == ("shear", "shear")
    assert truss < (reinforced.peak_load_kN - plain.peak_load_kN) / 2 < 2.5 * truss


@pytest.mark.slow
def test_a_long_jagged_plateau_is_flexure():
    model = fesfrc.Model(
        recipe=1,  # whose bars do not slip, so that each crack is a tooth on the plateau
        beam=fesfrc.Beam(span=2400, height=300, width=200, shear_span=1200, material="concrete"),
        materials={"concrete": fesfrc.Concrete(fc=30), "steel": fesfrc.Steel(fy=500)},
        bars=[fesfrc.Bar(material="steel", depth=260, diameter=12, count=2)],
    )
    assert fesfrc.run(model).failure_mode == "flexure"


def as_general_model(beam):
    """The same beam with its load given in a stage, so that only the rule for any shape applies."""
    top = beam.beam.height * 1.06
    loads = [{"at": (200 + x, top), "fy": -1} for x in beam.beam.load_positions()]
    return fesfrc.with_overrides(beam, {"stages": [{"loads": loads}], "mesh.size": 40})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shear_span", "area", "modes"),
    [(1100, 2400, ["shear"]), (420, 2000, ["shear"]), (1400, 350, ["flexure", "bar-rupture"])],
)
def test_any_shape_gets_a_failure_mode(shear_span, area, modes):
    assert fesfrc.run(as_general_model(simple_beam(shear_span, area))).failure_mode in modes


@pytest.mark.slow
@pytest.mark.parametrize(("name", "mode"), [("deep-beam", "shear"), ("snap-back", "flexure")])
def test_the_general_examples_have_one(name, mode):
    assert fesfrc.run(fesfrc.load(name)).failure_mode.startswith(mode)


@pytest.mark.slow
def test_unloading_after_the_peak_leaves_the_failure_mode():
    failing = {"target": 0.5, "stop_below": 0}
    stages = [failing, {"control": "load", "target": 0, "steps": 2}]
    model = fesfrc.load("notched-prism", {"mesh.size": 10, "stages": stages})
    plain = fesfrc.with_overrides(
        model, {"materials": {model.beam.material: fesfrc.Concrete(fc=30)}}
    )
    assert fesfrc.run(plain).failure_mode == "flexure"


@pytest.mark.parametrize("gauges", [{}, {"end": {"group": "right", "direction": "x"}}])
def test_unloading_a_cracked_specimen_is_no_failure(gauges):
    layer = {"material": "steel", "ratio": 0.03}
    regions = [{"material": "solid", "thickness": 10, "reinforcement": [layer]}]
    loads = [{"group": "right", "fx": 1}]
    stages = [{"control": "load", "loads": loads, "target": force} for force in (1500, -1000)]
    result = fesfrc.run(block(CONCRETE, regions=regions, gauges=gauges, stages=stages))
    assert (result.status, result.failure_mode) == ("target", None)
    assert result.summary["first_crack"] is not None
