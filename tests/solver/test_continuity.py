"""A curve must not hang on rounding, on the processor, or on the steps that are asked for."""

import os
import subprocess
import sys

import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid

import fesfrc
from fesfrc.solver.path import Path
from fesfrc.solver.stages import Analysis

pytestmark = pytest.mark.slow


def beam(**keys):
    return coarse("minelli-nsc1-pc", 80, **keys)


def curve(model):
    return np.array([(step.gauges["deflection"], step.load) for step in fesfrc.steps(model)])


def test_a_beam_twice_as_wide_with_twice_the_steel_carries_twice_the_load():
    assert curve(beam(**{"beam.width": 400, "bars.0.count": 4})) == pytest.approx(
        curve(beam()) * [1, 2], rel=1e-3
    )


def test_the_last_digits_of_an_input_leave_the_peak_alone():
    nudged = beam(**{"materials.concrete.fc": 24.8 * (1 + 1e-13)})
    assert curve(nudged)[:, 1].max() == pytest.approx(curve(beam())[:, 1].max(), rel=1e-3)


def test_the_number_of_steps_only_chooses_what_is_reported():
    few, many = (curve(beam(stages=[{"target": 7, "steps": count}])) for count in (7, 28))
    assert few[:, 0] == pytest.approx(np.arange(8))
    assert few[-1] == pytest.approx(many[-1], rel=1e-12)
    assert few == pytest.approx(many[::4], rel=2e-3)


def test_a_run_goes_on_exactly_from_a_step_between_two_increments():
    model = beam(stages=[{"target": 5, "steps": 10}])
    first, second, loads = Analysis(model), Analysis(model), []
    for step in first.steps():
        loads.append(step.load)
        if step.number == 5:
            assert "trunk.state.load" in first.checkpoint()
            second.restore(first.checkpoint())
    assert [step.load for step in second.steps()] == loads[6:]


def test_a_jump_is_damped_but_no_damped_state_is_reported(monkeypatch):
    attempt, damped = Path.attempt, []

    def watched(*arguments):
        state = attempt(*arguments)
        damped.extend([state.load] if state and state.damped else [])
        return state

    monkeypatch.setattr(Path, "attempt", watched)
    result = fesfrc.run(beam(**{"beam.symmetry": False, "beam.self_weight": False}))
    assert len(damped) > 5
    assert not np.isin(result.curve["load_kN"], np.array(damped) / 1000).any()
    # The reactions come from the stresses alone.
    assert result.reactions()["Ry_kN"].sum() == pytest.approx(result.curve["load_kN"][-1], rel=0.01)


@pytest.mark.parametrize(("recipe", "increment"), [(1, 0.01), (2, 0.035)])
def test_the_state_before_a_drop_is_a_step(recipe, increment):
    load, deflection = curve(beam(recipe=recipe)).T[::-1]
    drop = np.argmin(np.diff(load))
    assert deflection[drop + 1] < (1.01 + increment) * deflection[drop]


def test_a_run_that_finds_no_equilibrium_keeps_its_last_sound_state():
    stage = {"control": "load", "loads": [{"group": "right", "fx": 1}], "target": 900, "steps": 1}
    result = fesfrc.run(block(CONCRETE, grid("quad4", 2, 1, 40, 20), stages=[stage]))
    assert (result.status, result.peak_load_kN) == ("not_converged", pytest.approx(0.6, rel=0.01))


@pytest.mark.parametrize("warming", [30, 45])
def test_a_dip_among_the_first_cracks_is_no_failure(warming):
    """Warm bars crack the beam before it is loaded. They hardly change what it can carry."""

    def peak(change):
        size = {"span": 7050, "height": 1275, "width": 400, "shear_span": 3525, "material": "c"}
        bar = {"material": "s", "depth": 1200, "area": 6034, "transfer_length": 20}
        materials = {"c": fesfrc.Concrete(fc=24), "s": fesfrc.Steel(fy=500)}
        bars = [bar | {"temperature_change": change}]
        return curve(fesfrc.Model(beam=size, bars=bars, materials=materials))[:, 1].max()

    assert peak(warming) > 0.5 * peak(1)


SCRIPT = """
import hashlib, sys, fesfrc
for name in sys.argv[1:]:
    steps = zip(range(12), fesfrc.steps(fesfrc.load(name)))
    print(hashlib.md5(b"".join(step.fields.stress.tobytes() for _, step in steps)).hexdigest())
"""


def test_the_libraries_of_an_old_processor_give_the_same_bits():
    """`benchmarks/processors.py` also compiles for one, which takes too long for a test."""
    features = pytest.importorskip("numpy._core._multiarray_umath").__cpu_dispatch__
    old = {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": " ".join(features)}
    command = [sys.executable, "-c", SCRIPT, "minimal", "corbel", "opening"]
    here, there = (
        subprocess.run(command, env=os.environ | each, capture_output=True, check=True).stdout
        for each in ({}, old)
    )
    assert len(here.split()) == 3
    assert here == there
