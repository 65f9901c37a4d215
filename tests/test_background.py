import os
import sys

import pytest

from fesfrc import background
from fesfrc.background import BackgroundProcess


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(background, "usable_cores", lambda: 2)


def test_the_job_runs_in_another_process_which_then_ends():
    psutil = pytest.importorskip("psutil")
    with BackgroundProcess() as other:
        number = other.submit(os.getpid)()
    assert number != os.getpid()
    assert not psutil.pid_exists(number)


def test_what_the_job_prints_does_not_spoil_its_outcome(capfd):
    with BackgroundProcess("print('early', flush=True)") as other:
        assert other.submit(eval, "print('late') or __import__('os').getpid()")() != os.getpid()
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_the_job_runs_here_if_the_other_process_dies():
    with BackgroundProcess("raise SystemExit") as other:
        assert other.submit(os.getpid)() == os.getpid()


def test_the_job_runs_here_without_a_second_core_or_interpreter(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with BackgroundProcess() as other:
        assert other.submit(os.getpid)() == os.getpid()
    monkeypatch.undo()
    monkeypatch.setattr(background, "usable_cores", lambda: 1)
    with BackgroundProcess() as other:
        assert other.submit(os.getpid)() == os.getpid()


def test_an_error_of_the_job_is_raised_here():
    with BackgroundProcess() as other, pytest.raises(ValueError, match="seven"):
        other.submit(int, "seven")()
