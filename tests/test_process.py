"""The cache folder, the settings that threads share, and arguments that count."""

import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib
import numba
import numpy as np
import pytest
from building import coarse
from llvmlite import binding
from matplotlib.figure import Figure
from threadpoolctl import threadpool_info, threadpool_limits

import fesfrc
from fesfrc import compiled, process
from fesfrc.background import Interpreter
from fesfrc.figures.saving import rendered

WITHOUT_A_CACHE = """
import pathlib, platformdirs
platformdirs.user_cache_path = lambda name: pathlib.Path("file", name)
from fesfrc.background import Interpreter
from fesfrc.cli.common import say_compiling
from fesfrc.process import cache_root
say_compiling("it", 1)
(cache_root().path / "kernel").touch()
for _ in range(2):
    child = Interpreter("from fesfrc.process import cache_root; print(cache_root().path)")
    print(child.stdout.readline().decode().strip() == str(cache_root().path))
    child.stop()
"""


@pytest.mark.slow
def test_without_a_writable_cache_workers_share_a_temporary_one_which_is_named_and_removed():
    Path("file").touch()
    Path("temporary").mkdir()
    folders = {"FESFRC_CACHE": "file/cache", "TMPDIR": str(Path("temporary").absolute())}
    command = [sys.executable, "-c", WITHOUT_A_CACHE]
    done = subprocess.run(command, env=os.environ | folders, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True"], done.stderr
    assert done.stderr.count("set FESFRC_CACHE") == 1
    assert "Compiling it" in done.stderr and "only once" not in done.stderr
    assert list(Path("temporary").iterdir()) == []


def test_a_named_cache_that_cannot_be_written_to_gets_a_note(monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("FESFRC_CACHE", "file/cache")
    monkeypatch.setattr("platformdirs.user_cache_path", Path)
    with pytest.warns(UserWarning, match="FESFRC_CACHE: .* cannot be written to"):
        assert process.cache_root.__wrapped__() == (Path("fesfrc"), True)


def test_a_worker_that_is_killed_leaves_no_temporary_file():
    child = Interpreter("import tempfile; print(tempfile.mkdtemp(), flush=True); input()")
    folder = Path(child.stdout.readline().decode().strip())
    assert folder.is_dir()
    child.stop()
    assert not folder.exists()


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (sys, "version", "3.99"),
        (numba, "__version__", "9.9"),
        (numba.config, "CPU_NAME", "another"),
        (numba.config, "CPU_FEATURES", "+another"),
        (binding, "get_host_cpu_name", lambda: "another"),
    ],
)
def test_code_for_another_python_or_processor_does_not_count_as_compiled(
    owner, name, value, monkeypatch
):
    usual = compiled.cache_folder()
    assert compiled.cache_folder.__wrapped__() == usual
    monkeypatch.setattr(owner, name, value)
    assert compiled.cache_folder.__wrapped__() != usual


def test_code_of_another_install_does_not_count_as_compiled(monkeypatch):
    folders = set()
    for install in ("here", "there"):
        monkeypatch.setattr(compiled, "PACKAGE", Path(install))
        folders.add(compiled.cache_folder.__wrapped__())
    assert len(folders) == 2


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.mark.slow
def test_two_analyses_in_threads_agree_and_leave_blas_as_it_was(small_result):
    with threadpool_limits(2, "blas"), ThreadPoolExecutor(2) as pool:
        before = blas_threads()
        for result in list(pool.map(fesfrc.run, [coarse(), coarse()])):
            assert np.array_equal(result.curve["load_kN"], small_result.curve["load_kN"])
        assert blas_threads() == before


def test_blas_stays_on_one_thread_until_the_last_analysis_leaves():
    first, second = process.one_blas_thread(), process.one_blas_thread()
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert blas_threads() <= {1}
        assert blas_threads() == before


def test_figures_saved_in_two_threads_leave_the_settings_as_they_were():
    """Unless it is kept out, the second thread starts during the first and ends after it."""
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))

    def save(began, awaited):
        figure = Figure()
        figure.savefig = lambda *_, **__: (began.set(), awaited.wait(0.1))
        rendered(figure, "pdf")

    before = matplotlib.rcParams["pdf.fonttype"], list(warnings.filters)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(save, first_began, second_began)
        first_began.wait()
        second = pool.submit(save, second_began, first_ended)
        first.result()
        first_ended.set()
        second.result()
    assert (matplotlib.rcParams["pdf.fonttype"], warnings.filters) == before


@pytest.mark.parametrize("count", [0, -1, 1.5, "2", True, None])
def test_a_count_of_threads_or_jobs_is_a_whole_number_from_one(count):
    for analyse in (fesfrc.run, fesfrc.steps):
        with pytest.raises(fesfrc.InputError, match="threads: give a whole number of at least 1"):
            analyse(coarse(), threads=count)
    if count is not None:
        for call, source in ((fesfrc.study, "fibre-study"), (fesfrc.validate, "beams-plain")):
            with pytest.raises(fesfrc.InputError, match="jobs: give a whole number of at least 1"):
                call(source, jobs=count, out="out")
    assert not Path("out").exists()


@pytest.mark.slow
@pytest.mark.parametrize("count", [-1, 1.5, None])
def test_the_frames_of_an_animation_are_a_whole_number(count, small_result):
    with pytest.raises(fesfrc.InputError, match="frames: give a whole number"):
        small_result.animate("a.gif", count)
