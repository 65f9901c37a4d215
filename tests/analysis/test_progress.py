"""The line of progress in a notebook."""

from types import SimpleNamespace

import IPython
import IPython.display
import pytest
from building import coarse, in_this_process

import fesfrc
import fesfrc.compiled
from fesfrc.analysis.progress import progress_line


@pytest.fixture
def lines(monkeypatch):
    """Stands in for a kernel. Has a list for each output, of all that it has shown."""
    outputs = []

    def display(first, **_):
        outputs.append(shown := [])
        return SimpleNamespace(update=lambda bundle, **_: shown.append(bundle["text/plain"]))

    monkeypatch.setattr(IPython, "get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr(IPython.display, "display", display)
    monkeypatch.setattr(fesfrc.compiled, "needs_compiling", lambda: False)
    return outputs


def test_a_run_says_that_it_compiles_then_shows_steps_and_leaves_nothing(lines, monkeypatch):
    monkeypatch.setattr(fesfrc.compiled, "needs_compiling", lambda: True)
    seen = []
    result = fesfrc.run(coarse(), on_step=seen.append)
    [[first, second, *_, last]] = lines
    assert first.startswith("Analysis: compiling the solver")
    assert (second, last) == ("Analysis: step 0, 0 kN", "")
    assert len(seen) == len(result.curve["step"])


@pytest.mark.slow
def test_the_runs_of_safety_share_one_line(lines):
    counts = []
    fesfrc.safety(coarse(size=150), progress=lambda done, _: counts.append(done))
    assert lines == [[*(f"Safety formats: {done} of 8 runs" for done in range(8)), ""]]
    assert counts == list(range(8))


@pytest.mark.slow
def test_validate_study_and_calibrate_each_have_a_line(lines, monkeypatch):
    monkeypatch.setattr("fesfrc.studies.workers.batch.on_processes", in_this_process)
    fesfrc.validate("beams-fibre", models="mc2010_een")
    fesfrc.study(coarse(size=150), vary={"bars.0.count": [3]}, jobs=1)
    fesfrc.calibrate(40, fR=(3, 3, 2.5, 2), confirm=False)
    assert [shown[0] for shown in lines] == [
        "Validation: 1 of 27 beams",
        "Study: 0 of 1 runs",
        "Calibration: fitting the tension law",
    ]


def test_an_error_clears_the_line_and_frees_it_for_the_next_call(lines):
    for _ in range(2):
        with pytest.raises(fesfrc.InputError):
            fesfrc.run(coarse(), resume=True)
    assert lines == [["Analysis: starting", ""]] * 2


@pytest.mark.parametrize("shell", [None, SimpleNamespace()], ids=["script", "terminal"])
def test_without_a_kernel_nothing_is_shown(shell, lines, monkeypatch, capsys):
    monkeypatch.setattr(IPython, "get_ipython", lambda: shell)
    with progress_line("Analysis") as line:
        line.show("starting")
    assert (lines, *capsys.readouterr()) == ([], "", "")
