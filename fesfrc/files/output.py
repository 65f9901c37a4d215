"""Writes results so that nothing is left half written and nothing of the user's is lost."""

import csv
import hashlib
import io
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fesfrc.errors import InputError
from fesfrc.files.toml import FORMAT

WORK_FOLDER = ".fesfrc"


def write_atomic(path: Path, content: str | bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(partial, path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}); choose another"
        ) from None


def _spreadsheet_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value + 0.0:.8g}"
    # A spreadsheet would run these as formulas.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_spreadsheet_cell(value) for value in row] for row in (header, *rows))
    # Without the mark, spreadsheets misread names that are not ASCII.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class OutputFolder:
    """A folder in which fesfrc replaces or deletes only files that it wrote, unchanged since.

    `names` are the files that are going to be written: a clash is found before any work is done.
    """

    def __init__(self, path: Path, kind: str, names: Iterable[str] = ()) -> None:
        self.path, self.work = Path(path), Path(path) / WORK_FOLDER
        self._kind = kind
        try:
            self.work.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
        except OSError as error:
            raise InputError(
                f"{path}: results cannot be written there ({error.strerror}); choose another folder"
            ) from None
        self._refuse_clashes(names)

    @property
    def _record(self) -> Path:
        return self.work / f"{self._kind}.json"

    def _own(self) -> set[str]:
        try:
            written = json.loads(self._record.read_bytes())["files"]
        except (OSError, ValueError, KeyError, TypeError):
            return set()
        inside = self.path.resolve()
        paths = {name: self.path / name for name in written}
        return {
            name
            for name, path in paths.items()
            if path.is_file()
            and inside in path.resolve().parents
            and _digest(path) in written[name]
        }

    def _refuse_clashes(self, names: Iterable[str]) -> None:
        own = self._own()
        for name in names:
            if name not in own and os.path.lexists(self.path / name):
                raise InputError(
                    f"{self.path / name}: it would be overwritten, but fesfrc did not write it as "
                    "it is now; move it away, or choose another folder"
                )

    def _remember(self, files: dict[str, list[str]]) -> None:
        write_atomic(self._record, json.dumps({"format": FORMAT, "files": files}, indent=1))

    def next_aside(self) -> Path:
        """Where `keep_earlier` moves the earlier result."""
        places = (self.path / f"earlier-{number}" for number in itertools.count(1))
        return next(place for place in places if not os.path.lexists(place))

    @contextmanager
    def replacing(self, last: str, keep_earlier: bool = False) -> Iterator[Path]:
        """Yields a folder to write into. Once that is complete, it replaces the earlier result.

        The file `last` goes first and comes last, so a folder that has it is whole.
        """
        staged = Path(tempfile.mkdtemp(prefix="new-", dir=self.work))
        try:
            yield staged
            new = {
                path.relative_to(staged).as_posix(): [_digest(path)]
                for path in staged.rglob("*")
                if path.is_file()
            }
            self._refuse_clashes(new)
            old = {name: [_digest(self.path / name)] for name in self._own()}
            self._remember({name: old.get(name, []) + new.get(name, []) for name in old | new})
            aside = self.next_aside()
            for name in sorted(old, key=lambda name: name != last):
                if keep_earlier:
                    (aside / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy2(self.path / name, aside / name)
                (self.path / name).unlink()
            for name in sorted(new, key=lambda name: name == last):
                (self.path / name).parent.mkdir(exist_ok=True)
                os.replace(staged / name, self.path / name)
            self._remember(new)
        except OSError as error:
            raise InputError(
                f"{error.filename or self.path}: it cannot be written ({error.strerror}); close "
                "it in other programs, or choose another folder"
            ) from None
        finally:
            shutil.rmtree(staged, ignore_errors=True)
