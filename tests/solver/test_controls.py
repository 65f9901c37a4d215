import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid, pull

import fesfrc
from fesfrc.solver.stages import Analysis

ELASTIC = {"type": "elastic", "E": 1000, "nu": 0}


def test_steps_land_on_the_gauge_readings(small_result):
    readings = small_result.curve["deflection_mm"]
    assert readings == pytest.approx(0.1 * np.arange(len(readings)))


def test_reactions_balance_the_load():
    model = coarse(
        **{
            "beam.symmetry": False,
            "beam.self_weight": False,
            "stages.0.target": 3,
            "stages.0.steps": 15,
        }
    )
    result = fesfrc.run(model)
    geometry, stress = result.specimen, result.fields().stress
    in_plates = geometry.point_xy[:, 1] < 0
    reaction = -(stress[in_plates, 1] * geometry.point_area[in_plates]).sum() * 150 / 15
    assert reaction == pytest.approx(1000 * result.curve["load_kN"][-1], rel=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("shear_span", [525, 300])
def test_half_and_whole_agree_before_localisation(shear_span):
    changes = {"beam.shear_span": shear_span, "stages.0.target": 1.5, "stages.0.steps": 15}
    half, whole = (
        fesfrc.run(coarse(size=50, **changes, **{"beam.symmetry": s})) for s in (True, False)
    )
    assert whole.dofs > 1.9 * half.dofs
    for column in ("load_kN", "external_work_Nmm"):
        assert half.curve[column] == pytest.approx(whole.curve[column], rel=0.005)
    assert len(half.cracks()["x_mm"]) == pytest.approx(len(whole.cracks()["x_mm"]), rel=0.02)


def test_unloading_is_no_failure_and_dissipates_nothing():
    stages = [
        {"target": 1.5, "steps": 15},
        {"control": "load", "target": 0, "steps": 5},
        {"target": 1.5, "steps": 5},
    ]
    result = fesfrc.run(coarse(stages=stages))
    load, dissipated = result.curve["load_kN"], result.curve["dissipated_energy_Nmm"]
    assert result.status == "target"
    assert load[20] == pytest.approx(0, abs=1e-9)
    assert load[25] == pytest.approx(load[15], rel=0.01)
    assert dissipated[20] == pytest.approx(dissipated[15], rel=0.02)
    assert dissipated[15] > 0.1 * result.curve["external_work_Nmm"][15]


def test_an_earlier_load_stays_on_in_a_later_stage():
    stages = [
        {"control": "load", "loads": [{"group": "right", "fx": 5}], "target": 400, "steps": 1},
        {"control": "load", "loads": [{"group": "top", "fy": -1}], "target": 600, "steps": 2},
    ]
    supports = [{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}]
    result = fesfrc.run(block(ELASTIC, supports=supports, stages=stages))
    assert result.fields().stress[0] == pytest.approx([2, -3, 0], abs=1e-6)
    assert result.curve["external_work_Nmm"][-1] == pytest.approx((4 + 9) / 2000 * 4000)


def test_an_earlier_displacement_stays_on_and_can_be_driven_again():
    stages = [
        {"loads": [{"group": "right", "ux": 0.02}], "steps": 1},
        {"control": "load", "loads": [{"group": "top", "fy": -1}], "target": 600, "steps": 1},
        {"loads": [{"group": "right", "ux": 0.02}], "steps": 1},
    ]
    supports = [{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}]
    result = fesfrc.run(block(ELASTIC | {"nu": 0.25}, supports=supports, stages=stages))
    assert result.curve["end_mm"] == pytest.approx([0, 0.02, 0.02, 0.04])
    assert result.fields().stress[0] == pytest.approx([2 - 0.75, -3, 0], abs=1e-4)


def test_load_control_beyond_the_capacity_stops_just_below_it():
    stage = {"control": "load", "loads": [{"group": "right", "fx": 1}], "target": 1000, "steps": 7}
    result = fesfrc.run(block(CONCRETE, stages=[stage]))
    assert result.status == "not_converged"
    # The tolerance bounds the norm of the forces that are out of balance, here on two nodes.
    assert 0.99 * 0.6 < result.peak_load_kN <= 0.6 * (1 + 2**0.5 * 1e-3)


def test_automatic_steps_land_on_the_first_crack():
    stage = {"loads": [{"group": "right", "fx": 1}]}
    result = fesfrc.run(block(CONCRETE, grid("quad4", 1, 1, 50, 20), stages=[stage]))
    assert (result.status, result.peak_load_kN) == ("failure", pytest.approx(0.6, rel=1e-4))


def test_a_stage_that_cannot_end_is_refused():
    with pytest.raises(fesfrc.InputError, match="stages.0.target: nothing"):
        fesfrc.run(block(ELASTIC, stages=[{"loads": [{"group": "right", "fx": 1}]}]))


def test_a_gauge_that_does_not_move_is_refused():
    gauges = {"still": {"group": "left", "direction": "x"}}
    with pytest.raises(fesfrc.InputError, match="stages.0.gauge"):
        fesfrc.run(block(ELASTIC, gauges=gauges, stages=[pull(1, 1)]))


def test_one_long_step_is_taken_in_increments():
    changes = {"stages.0.target": 3, "stages.0.steps": 1, "solver.max_iterations": 8}
    result = fesfrc.run(coarse(**changes))
    assert result.status == "target"
    assert result.summary["steps"] == 1
    assert result.travel[-1] == pytest.approx(3)
    assert result.summary["max_residual"] <= 1e-3


def test_a_checkpoint_goes_on_exactly():
    model = coarse("minimal", 120, stages=[{"control": "arc-length", "target": 12}])
    first, second = Analysis(model), Analysis(model)
    loads = []
    for step in first.steps():
        loads.append(step.load)
        if step.number == 20:
            second.restore(first.checkpoint())
    assert [step.load for step in second.steps()] == loads[21:]
