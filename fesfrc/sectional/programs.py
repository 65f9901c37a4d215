"""Runs a user's Python file, and calls its functions."""

import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.text import read_text
from fesfrc.limits import MAX_TOML_BYTES
from fesfrc.model.spelling import suggestion
from fesfrc.process import SETTINGS_LOCK

_PACKAGE = Path(__file__).parents[1]


def split_reference(reference: str) -> tuple[Path, str]:
    """Split `FILE.py:NAME`. The file may have a drive, as in `C:\\work\\mine.py`."""
    file, _, name = (part.strip() for part in reference.rpartition(":"))
    if not (file and name.isidentifier()):
        raise InputError(
            f"{reference}: give the file and its function as FILE.py:NAME, such as mine.py:shear"
        )
    return Path(os.path.expanduser(file)), name


def describe_error(error: BaseException) -> str:
    """Say what a user's code raised, with the line of theirs that it came from."""
    places = [
        (Path(frame.f_code.co_filename), line)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    theirs = [(path, line) for path, line in places if not path.is_relative_to(_PACKAGE)]
    # The last line in their own file says more than one deep in a library.
    where = [f" at line {line} of {path.name}" for path, line in theirs if path == theirs[0][0]]
    what = " ".join(traceback.format_exception_only(error)[-1].split())[:200]
    if isinstance(error, SyntaxError) and error.filename:
        what += f" (line {error.lineno} of {Path(error.filename).name})"
    kind, colon, message = what.partition(":")
    return f"raised {kind}{where[-1] if where else ''}{colon}{message}"


def _compiled(path: Path) -> CodeType:
    if path.suffix.lower() == ".ipynb":
        raise InputError("this is a notebook; copy the function into a .py file")
    source = read_text(path, MAX_TOML_BYTES)
    try:
        return compile(source, str(path.absolute()), "exec", dont_inherit=True)
    except SyntaxError as error:
        raise InputError(f"line {error.lineno}: {error.msg}; correct this Python") from None
    except (RecursionError, MemoryError):
        raise InputError("it is nested too deeply for Python; simplify it") from None


class Program:
    """This file has been run. It imports its neighbours as under `python FILE.py`.

    They are known only while its code runs, so that two folders may each have a `common.py`.
    What it prints goes to standard error, which keeps JSON output whole.
    """

    def __init__(self, path: Path) -> None:
        code = _compiled(path)
        self._folder = path.resolve().parent
        self._module = ModuleType("fesfrc_equation_file")
        self._module.__file__ = code.co_filename
        self._modules = {self._module.__name__: self._module}
        importlib.invalidate_caches()
        try:
            with self._running():
                exec(code, vars(self._module))
        except (Exception, SystemExit) as error:
            cure = 'correct it, or put what is no definition under `if __name__ == "__main__":`'
            raise InputError(f"running it {describe_error(error)}; {cure}") from None

    def _is_neighbour(self, name: str) -> bool:
        spec = getattr(sys.modules.get(name.partition(".")[0]), "__spec__", None)
        places = (spec.submodule_search_locations or [spec.origin]) if spec else []
        return any(place and Path(place).parent == self._folder for place in places)

    @contextmanager
    def _running(self) -> Iterator[None]:
        before, folder = set(sys.modules), str(self._folder)
        sys.modules.update(self._modules)
        sys.path.insert(0, folder)
        try:
            with SETTINGS_LOCK, redirect_stdout(sys.stderr):
                yield
        finally:
            for name in filter(self._is_neighbour, sys.modules.keys() - before):
                self._modules[name] = sys.modules[name]
            for name in self._modules.keys() - before:
                sys.modules.pop(name, None)
            if folder in sys.path:
                sys.path.remove(folder)

    def get(self, name: str) -> Any:
        names = vars(self._module)
        if name in names:
            return names[name]
        functions = [each for each, value in names.items() if inspect.isfunction(value)]
        cure = suggestion(name, functions) if functions else f"add `def {name}(beam):` to it"
        raise InputError(f"it has no function {name}; {cure}")

    def calling(self, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """Wrap the function, so that it can import the file's neighbours whenever it is called."""

        def call(argument: Any) -> Any:
            with self._running():
                return function(argument)

        return call
