"""Laboratory tests and other programs' results."""

import numpy as np
import pytest

import fesfrc


@pytest.fixture(scope="module")
def series(p0):
    prestressed = [
        fesfrc.load("soltanzadeh-p0", {"bars.1.temperature_change": t}) for t in (-482, -723)
    ]
    return [p0[0], *map(fesfrc.run, prestressed)]


def test_soltanzadeh_peaks_match_the_tests(series):
    assert [each.peak_load_kN for each in series] == pytest.approx([298.4, 323.7, 354.8], rel=0.08)
    for event in ("first_crack", "first_yield"):
        assert (np.diff([each.summary[event]["load_kN"] for each in series]) > 0).all()
    assert (np.diff([each.peak_load_kN for each in series]) > 0).all()
    for each in series:
        assert each.status in ("failure", "target")
        assert each.summary["max_residual"] <= 1e-3
        assert 2.0 <= each.summary["first_yield"]["gauge_mm"] <= 2.8


def test_p0_fails_by_a_diagonal_crack(p0):
    cracks = p0[0].cracks()
    in_web = (cracks["y_mm"] > 100) & (cracks["y_mm"] < 200) & (cracks["x_mm"] < 600)
    widest = np.argmax(cracks["width_mm"] * in_web)
    assert 25 < cracks["angle_deg"][widest] < 72
    assert 300 < cracks["x_mm"][widest] < 550
    assert p0[0].failure_mode == "shear-flexure"


@pytest.mark.slow
@pytest.mark.parametrize("stage", [{"target": 15, "steps": 150}, {}])
def test_arc_length_finds_the_same_peak(stage):
    """With the same kind of steps, since the peak of this crack shear law depends on their size."""
    on_arcs, by_displacement = (
        fesfrc.run(fesfrc.load("soltanzadeh-p0", {"stages": [stage | {"control": control}]}))
        for control in ("arc-length", "displacement")
    )
    assert on_arcs.peak_load_kN == pytest.approx(by_displacement.peak_load_kN, rel=0.02)


@pytest.fixture(scope="module")
def on_the_arc():
    return fesfrc.run(fesfrc.load("minelli-nsc1-pc", {"stages": [{"control": "arc-length"}]}))


def test_arc_length_follows_a_plain_beam_down_its_falling_branch(on_the_arc):
    after = slice(on_the_arc.events["peak"], None)
    load, deflection = on_the_arc.curve["load_kN"][after], on_the_arc.travel[after]
    assert (on_the_arc.status, on_the_arc.failure_mode) == ("failure", "shear")
    assert len(load) >= 6
    assert ((np.diff(load) < 0) & (np.diff(deflection) < 0)).any()


def test_arc_length_takes_only_small_steps_down(on_the_arc):
    falling = on_the_arc.curve["load_kN"][on_the_arc.events["peak"] :]
    assert -np.diff(falling).min() < 0.15 * falling[0]


def test_oofem_gives_the_same_curve():
    result = fesfrc.run(fesfrc.load("cross-code"))
    loads = np.interp([1, 2, 4, 8, 12], result.travel, result.curve["load_kN"])
    assert loads == pytest.approx([142.7, 212.8, 269.3, 328.9, 379.5], rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{}, {"materials.concrete.shear.law": "interlock", "beam.end_plates": False}]
)
def test_without_bond_minellis_beam_fails_in_bending_and_with_it_in_shear(changes):
    unbonded, bonded = (
        fesfrc.run(fesfrc.load(f"minelli-nsc0-{name}", changes)) for name in ("up", "bp")
    )
    assert (unbonded.failure_mode, bonded.failure_mode) == ("flexure", "shear")
    assert unbonded.peak_load_kN == pytest.approx(329, rel=0.1)
    assert bonded.peak_load_kN < 2 / 3 * 329
    cracks = unbonded.cracks(unbonded.events["peak"])
    wide = np.unique(cracks["x_mm"][(cracks["width_mm"] > 1) & (cracks["y_mm"] < 30)])
    assert 1 <= 1 + (np.diff(wide) > 100).sum() <= 9


@pytest.mark.slow
@pytest.mark.parametrize("concrete", [{"fc": 40}, {"fc": 40, "fR1": 4, "fR3": 3.5}])
def test_a_slender_beam_carries_what_its_section_does(concrete):
    changes = {
        "beam.span": 5000,
        "beam.shear_span": 2200,
        "beam.height": 300,
        "beam.self_weight": False,
    }
    changes |= {
        "bars.0.depth": 265,
        "bars.0.diameter": 14,
        "materials.frc": concrete | {"type": "concrete"},
    }
    model = fesfrc.load("minimal", changes | {"mesh.size": 30, "materials.steel.fu": 540})
    result = fesfrc.run(model)
    assert result.failure_mode in ("flexure", "bar-rupture")
    assert 1000 * result.peak_load_kN / 2 * 2200 == pytest.approx(
        fesfrc.moment_curvature(model).capacity, rel=0.05
    )


@pytest.mark.parametrize(
    ("changes", "per_load"),
    [
        ({"shear_span": 5000}, 1 / 48),
        ({"shear_span": 2500}, 0.25 * (3 - 4 * 0.25**2) / 48),
        ({"shear_span": 7500, "loading": "single"}, 0.25 * (3 - 4 * 0.25**2) / 48),
        ({"loading": "uniform"}, 5 / 384),
        ({"shear_span": 5000, "top_flange": {"width": 300, "thickness": 50}}, 1 / 48),
        (
            {"shear_span": 5000}
            | dict.fromkeys(
                ("top_flange", "bottom_flange"), {"width": 200, "thickness": 30, "taper": 20}
            ),
            1 / 48,
        ),
    ],
)
def test_an_elastic_beam_bends_as_beam_theory_says(changes, per_load):
    beam = fesfrc.Beam(
        span=10_000, height=200, width=100, material="m", plate_thickness=4, **changes
    )
    stage = fesfrc.Stage(control="load", target=1000, steps=1)
    mesh = fesfrc.MeshSettings(element="quad8", size=100)
    result = fesfrc.run(
        fesfrc.Model(
            beam=beam, materials={"m": fesfrc.Elastic(E=30_000)}, mesh=mesh, stages=[stage]
        )
    )
    y = np.arange(0.25, 200, 0.5)
    areas = 0.5 * np.array([beam.width_at(each) for each in y])
    inertia = areas @ (y - areas @ y / areas.sum()) ** 2
    assert result.travel[-1] == pytest.approx(
        per_load * 1000 * 10_000**3 / (30_000 * inertia), rel=0.01
    )


@pytest.mark.slow
def test_stirrups_as_bars_or_smeared_turn_shear_into_flexure():
    def failed(**changes):
        return fesfrc.run(fesfrc.load("minelli-nsc0-bp", {"mesh.size": 60} | changes))

    stirrups = {"material": "steel", "diameter": 8, "spacing": 120}
    single, smeared = (
        failed(**{"beam.stirrups": stirrups | {"smeared": s}}) for s in (False, True)
    )
    assert (single.failure_mode, smeared.failure_mode) == ("flexure", "flexure")
    assert single.peak_load_kN == pytest.approx(smeared.peak_load_kN, rel=0.03)
    assert single.peak_load_kN == pytest.approx(2 * 169, rel=0.08)
