import signal
from pathlib import Path

import numpy as np
import pytest
from building import coarse, read_csv

import fesfrc
from fesfrc.analysis import running


def stop_at(number, error=None):
    def on_step(step):
        if step.number == number:
            if error:
                raise error
            signal.raise_signal(signal.SIGINT)

    return on_step


@pytest.fixture
def ctrl_c_enabled():
    """A shell makes its background jobs ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.slow
@pytest.mark.usefixtures("ctrl_c_enabled")
def test_ctrl_c_keeps_the_steps_and_the_earlier_result_and_can_be_resumed(small_result):
    small_result.save("out")
    with pytest.raises(KeyboardInterrupt):
        fesfrc.run(coarse(), out="out", on_step=stop_at(30))
    stopped = fesfrc.open_result("out")
    assert (stopped.status, len(read_csv("out/curve.csv"))) == ("interrupted", 31)
    assert fesfrc.open_result("out/earlier-1").summary == small_result.summary
    with pytest.raises(fesfrc.InputError, match="another model"):
        fesfrc.run(coarse(size=60), out="out", resume=True)
    numbers = []
    resumed = fesfrc.run(
        coarse(), out="out", resume=True, on_step=lambda step: numbers.append(step.number)
    )
    assert numbers[0] == 31
    assert np.array_equal(resumed.curve["load_kN"], small_result.curve["load_kN"])


@pytest.mark.slow
def test_a_run_that_dies_leaves_no_summary_but_can_be_resumed(small_result, monkeypatch):
    monkeypatch.setattr(running, "SAVE_EVERY_SECONDS", 0)
    with pytest.raises(MemoryError):
        fesfrc.run(coarse(), out="out", on_step=stop_at(20, MemoryError()))
    assert not Path("out/summary.json").exists()
    resumed = fesfrc.run(coarse(), out="out", resume=True)
    assert np.array_equal(resumed.curve["load_kN"], small_result.curve["load_kN"])
