import errno
import os
from pathlib import Path

import pytest
from building import write

import fesfrc
from fesfrc.errors import InputError
from fesfrc.export.folder import prepare, write_result
from fesfrc.files import output
from fesfrc.files.output import OutputFolder, write_atomic


def fill(folder, **files):
    with OutputFolder(Path(folder), "run", files).replacing(last="last") as staged:
        for name, text in files.items():
            (staged / name).write_text(text)


def test_a_folder_replaces_only_its_own_unedited_files():
    fill("out", last="1", stale="1", edited="1")
    write("out/edited", "mine")
    write("out/notes", "mine")
    fill("out", last="2")
    assert {path.name: path.read_text() for path in Path("out").glob("[a-z]*")} == {
        "last": "2",
        "edited": "mine",
        "notes": "mine",
    }
    with pytest.raises(InputError, match="notes: it would be overwritten"):
        fill("out", last="3", notes="3")


def test_a_failure_while_writing_leaves_the_earlier_result():
    fill("out", last="1")
    with (
        pytest.raises(RuntimeError),
        OutputFolder(Path("out"), "run").replacing(last="last") as staged,
    ):
        (staged / "last").write_text("2")
        raise RuntimeError
    assert Path("out/last").read_text() == "1"


def contents(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir() if path.is_file()}


def hold_open(monkeypatch, path, after_moves=0):
    """As on Windows, the file can then be neither moved nor replaced."""
    replace, moves = os.replace, []

    def guarded(source, target):
        if Path(path) in (Path(source), Path(target)) and Path(path).exists():
            moves.append(source)
            if len(moves) > after_moves:
                raise PermissionError(errno.EACCES, "In use", str(source), None, str(target))
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)


OLD, NEW = {"a": "1", "b": "1", "last": "1"}, {"a": "2", "b": "2", "c": "2", "last": "2"}


@pytest.mark.parametrize("after_moves", [0, 1])
@pytest.mark.parametrize("held", OLD)
def test_a_file_that_is_open_elsewhere_costs_neither_result(monkeypatch, held, after_moves):
    fill("out", **OLD)
    with monkeypatch.context() as patch:
        hold_open(patch, f"out/{held}", after_moves)
        for kept in ("new-1", "new-2"):
            with pytest.raises(InputError, match=f"^out.{held}: .*are in out.{kept}.*close it"):
                fill("out", **NEW)
            assert (contents("out"), contents(f"out/{kept}")) == (OLD, NEW)
    fill("out", **NEW)
    assert (contents("out"), contents("out/new-1")) == (NEW, NEW)
    assert not Path("out/earlier-1").exists()


def test_a_file_that_cannot_even_be_read_costs_neither_result(monkeypatch):
    fill("out", **OLD)
    digest = output._digest

    def guarded(path):
        if path == Path("out/b"):
            raise PermissionError(errno.EACCES, "In use", str(path))
        return digest(path)

    monkeypatch.setattr(output, "_digest", guarded)
    with pytest.raises(InputError, match=r"^out.b: .*close it"):
        fill("out", **NEW)
    assert (contents("out"), contents("out/new-1")) == (OLD, NEW)


def test_a_file_that_is_edited_during_the_run_costs_neither_result():
    fill("out", **OLD)
    with (
        pytest.raises(InputError, match=r"would be overwritten.*are in out.new-1"),
        OutputFolder(Path("out"), "run", OLD).replacing(last="last") as staged,
    ):
        write("out/a", "mine")
        (staged / "a").write_text("2")
    assert (contents("out"), contents("out/new-1")) == (OLD | {"a": "mine"}, {"a": "2"})


@pytest.mark.slow
def test_the_old_and_the_new_result_of_a_run_both_open(monkeypatch, small_result):
    write_result(small_result, prepare(Path("out"), small_result.model))
    hold_open(monkeypatch, "out/curve.csv")
    with pytest.raises(InputError, match="curve.csv: it cannot be replaced"):
        write_result(small_result, prepare(Path("out"), small_result.model))
    for folder in ("out", "out/new-1"):
        assert fesfrc.open_result(folder).summary == small_result.summary


def test_a_single_file_that_is_open_elsewhere_is_written_beside_it(monkeypatch):
    hold_open(monkeypatch, write("mix.toml", "old"))
    with pytest.raises(InputError, match=r"the new one is mix-new-1.toml.*close it"):
        write_atomic(Path("mix.toml"), "new")
    assert contents(".") == {"mix.toml": "old", "mix-new-1.toml": "new"}
