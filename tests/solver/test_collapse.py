"""Long increments and a collapse that is not followed must not change what a run finds."""

from dataclasses import replace

import numpy as np
import pytest
from building import coarse

import fesfrc
from fesfrc.solver import controls
from fesfrc.solver.pace import CAREFUL, next_increment
from fesfrc.solver.state import State


def pace_after(lag):
    state = State({}, *np.zeros((3, 1)))
    return next_increment(state, 0.035, np.inf, lambda *_: replace(state, lag=lag)).pace


def test_the_pace_falls_as_more_degradation_lags_but_not_into_a_jump():
    assert pace_after(0.0) >= 0.035 > pace_after(0.002) > pace_after(0.5) == CAREFUL


@pytest.mark.slow
@pytest.mark.parametrize("name", ["minimal", "minelli-nsc1-frc1"])
def test_a_collapse_that_is_not_followed_leaves_the_peak_and_the_mode(name, monkeypatch):
    monkeypatch.setattr(controls, "_RUBBLE_ITERATIONS", 10_000)
    followed = fesfrc.run(fesfrc.load(name))
    monkeypatch.setattr(controls, "_RUBBLE_ITERATIONS", 0)
    monkeypatch.setattr(controls, "_RUBBLE_SHARE", 0)
    cut = fesfrc.run(fesfrc.load(name))
    assert "not followed" in cut.message
    assert (cut.status, cut.failure_mode) == ("failure", followed.failure_mode)
    assert cut.peak_load_kN == followed.peak_load_kN
    assert cut.summary["iterations"] < followed.summary["iterations"]
    assert cut.summary["max_residual"] <= 1e-3


@pytest.mark.slow
def test_the_drop_at_the_first_crack_of_an_unbonded_beam_is_no_collapse(monkeypatch):
    monkeypatch.setattr(controls, "_RUBBLE_ITERATIONS", 0)
    monkeypatch.setattr(controls, "_RUBBLE_SHARE", 0)
    result = fesfrc.run(coarse("minelli-nsc0-up", 60))
    assert result.peak_load_kN > 2 * result.summary["first_crack"]["load_kN"]
