"""Writes results so that nothing is left half written and nothing of the user's is lost."""

import csv
import hashlib
import io
import itertools
import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fesfrc.errors import InputError
from fesfrc.files.toml import FORMAT

WORK_FOLDER = ".fesfrc"
_CLOSE_IT = "If it is open in another program, such as a spreadsheet, close it and run again"


def _first_free(folder: Path, stem: str, suffix: str = "") -> Path:
    places = (folder / f"{stem}-{number}{suffix}" for number in itertools.count(1))
    return next(place for place in places if not os.path.lexists(place))


def write_atomic(path: Path, content: str | bytes | Callable[[Path], None]) -> None:
    """Where the file cannot be replaced, the content is kept beside it and the error says where.

    Content that is too large to hold is given as a function that writes it.
    """
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    cure = "choose another"
    try:
        if callable(content):
            content(partial)
        else:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            os.replace(partial, path)
        except OSError:
            if path.is_file():
                beside = _first_free(path.parent, f"{path.stem}-new", path.suffix)
                os.replace(partial, beside)
                cure = f"it is unchanged, and the new one is {beside}. {_CLOSE_IT}"
            raise
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise InputError(f"{path}: it cannot be written ({error.strerror}); {cure}") from None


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


def _is_among(path: Path, digests: list[str]) -> bool:
    try:
        return _digest(path) in digests
    except PermissionError:
        # Another program holds it. It is looked at again before anything is replaced.
        return True


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Move every file, or put back those that were moved."""
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            os.replace(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                os.replace(target, source)
        raise


def _remove_if_empty(folder: Path) -> None:
    for inner, _, _ in os.walk(folder, topdown=False):
        with suppress(OSError):
            os.rmdir(inner)


class OutputFolder:
    """In this folder fesfrc replaces or deletes only files that it wrote, unchanged since.

    `names` are the files that are going to be written: a clash is found before any work is done.
    """

    def __init__(self, path: Path, kind: str, names: Iterable[str] = ()) -> None:
        self.path, self.work = Path(path), Path(path) / WORK_FOLDER
        self._record = self.work / f"{kind}.json"  # of the files that it wrote
        try:
            self.work.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
        except OSError as error:
            raise InputError(
                f"{path}: results cannot be written there ({error.strerror}); choose another folder"
            ) from None
        self._refuse_clashes(names)

    def _own(self) -> set[str]:
        try:
            written = json.loads(self._record.read_bytes())["files"]
        except (OSError, ValueError, KeyError, TypeError):
            return set()
        inside = self.path.resolve()
        files = [name for name in written if (self.path / name).is_file()]
        within = [name for name in files if inside in (self.path / name).resolve().parents]
        return {name for name in within if _is_among(self.path / name, written[name])}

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
        """Return where `keep_earlier` moves the earlier result."""
        return _first_free(self.path, "earlier")

    def _swap(self, staged: Path, last: str, keep_earlier: bool) -> None:
        """Nothing is deleted until every new file is in its place."""
        files = filter(Path.is_file, staged.rglob("*"))
        new = {path.relative_to(staged).as_posix(): [_digest(path)] for path in files}
        self._refuse_clashes(new)
        old = {name: [_digest(self.path / name)] for name in self._own()}
        for name in old:
            # Windows refuses even this while a program has the file open.
            os.replace(self.path / name, self.path / name)
        self._remember({name: old.get(name, []) + new.get(name, []) for name in old | new})
        aside = self.next_aside()
        leaving = sorted(old, key=lambda name: name != last)
        coming = sorted(new, key=lambda name: name == last)
        try:
            _move_all(
                [(self.path / name, aside / name) for name in leaving]
                + [(staged / name, self.path / name) for name in coming]
            )
        finally:
            _remove_if_empty(aside)
        if not keep_earlier:
            shutil.rmtree(aside, ignore_errors=True)
        # The longer list that was just written holds too.
        with suppress(InputError):
            self._remember(new)

    def _kept_apart(self, staged: Path, error: OSError | InputError) -> InputError:
        """Put a result that cannot take the place of the earlier one into a folder of its own."""
        kept = _first_free(self.path, "new")
        try:
            os.replace(staged, kept)
        except OSError:
            kept = staged
        outcome = f"The earlier results are kept, and the new ones are in {kept}"
        if isinstance(error, InputError):
            return InputError(f"{error}. {outcome}")
        ends = (Path(name) for name in (error.filename, error.filename2) if name)
        file = next((end for end in ends if staged not in end.parents), self.path)
        return InputError(
            f"{file}: it cannot be replaced ({error.strerror}). {outcome}. {_CLOSE_IT}, or use the "
            "new results where they are"
        )

    @contextmanager
    def replacing(self, last: str, keep_earlier: bool = False) -> Iterator[Path]:
        """Yield a folder to write into. Once that is complete, it replaces the earlier result.

        The file `last` goes first and comes last, so a folder that has it is whole. If any file
        cannot be replaced, none is, and the error names the folder that has the new result.
        """
        staged = self.work / f"new-{uuid.uuid4().hex[:8]}"
        try:
            staged.mkdir(parents=True)
            yield staged
        except BaseException as error:
            shutil.rmtree(staged, ignore_errors=True)
            if not isinstance(error, OSError):
                raise
            raise InputError(
                f"{self.path}: results cannot be written there ({error.strerror}); make room, or "
                "choose another folder"
            ) from None
        try:
            self._swap(staged, last, keep_earlier)
        except (OSError, InputError) as error:
            raise self._kept_apart(staged, error) from None
        shutil.rmtree(staged, ignore_errors=True)
