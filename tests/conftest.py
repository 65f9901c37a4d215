import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from building import coarse
from hypothesis import HealthCheck, settings

import fesfrc
from fesfrc.cli import run_command

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Child processes find the same package, installed or not.
os.environ["PYTHONPATH"] = str(Path(fesfrc.__file__).parents[1])


# These fixtures run an analysis, once for all the tests that use them.
ANALYSES = {
    "p0",
    "small_result",
    "browser",
    "everything",
    "failed_beam",
    "on_the_arc",
    "returned",
    "series",
    "studied",
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if ANALYSES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@dataclass
class Done:
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fesfrc", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            run_command()
        return Done(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def p0(tmp_path_factory):
    """Beam P0 as its file has it, and the folder of its results."""
    folder = tmp_path_factory.mktemp("p0")
    return fesfrc.run(fesfrc.load("soltanzadeh-p0"), out=folder), folder


@pytest.fixture(scope="session")
def small_result():
    return fesfrc.run(coarse())
