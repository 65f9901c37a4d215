"""Numba decorators, and a cache that survives edits and read-only installs.

Numba's own cache misses an edit to a function in another file, and writes beside the source.
Here the cache is a folder of the user's, named after a digest of all compiled sources.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, cached_property, partial, wraps
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import overload

from fesfrc.background import BackgroundProcess
from fesfrc.bundled import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])

# No "nnan" or "ninf": the laws use infinite bounds, and the solver looks for NaN.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_FOR_KERNELS: dict[str, Any] = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}
_FEW_KERNELS = 3  # are compiled before a second process would have started
_SIGNATURES: dict[Any, tuple[Any, str]] = {}  # with their digests, by `_kind_of`
_COMPILED_SOURCES = (
    "compiled.py",
    "arrays.py",
    "lanes.py",
    "sectional/layered/*.py",
    "model/shear_laws.py",
    "model/curves/compression.py",
    "constitutive/*.py",
    "fem/kernels/*.py",
    "fem/hourglass.py",
    "fem/threads.py",
    "fem/linear/fronts.py",
    "fem/linear/tiles.py",
    # These define the tuples that the kernels take.
    "fem/links.py",
    "fem/solid.py",
)


def _source_digest() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for pattern in _COMPILED_SOURCES:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first writable of FESFRC_CACHE and the user's cache, else a folder for this run only."""
    roots = [os.environ.get("FESFRC_CACHE"), platformdirs.user_cache_dir("fesfrc")]
    for root in filter(None, roots):
        folder = Path(root) / _source_digest()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="fesfrc-"))


def needs_compiling() -> bool:
    """Whether the solver has never been compiled, for any model."""
    return not any(cache_folder().glob("internal_forces-*"))


def _load_without_compiler(compiled: Any) -> None:
    """Numba sets up its whole compiler before it reads its cache, which takes a third of a second.

    Code from the cache needs none of that. A Numba with other insides is left as it is.
    """
    disk: Any = getattr(compiled, "_cache", None)
    if hasattr(disk, "_load_overload") and hasattr(disk, "_guard_against_spurious_io_errors"):

        def load(signature: Any, target: Any) -> Any:
            with disk._guard_against_spurious_io_errors():
                return disk._load_overload(signature, target)
            return None

        disk.load_overload = load


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls: cached on disk, and free of the GIL."""
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder())
    try:
        return cast(Function, numba.njit(**_OPTIONS, **_FOR_KERNELS, **options)(function))
    finally:
        config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """Compile a function that kernels call. It may not allocate, so it counts no references.

    What lets Python call it is slow to compile, so that is made only if Python does.
    """
    options: Any = _OPTIONS | {"_nrt": False, "forceinline": True}
    for_python = cache(lambda: numba.njit(**options)(function))

    @wraps(function)
    def called(*arguments: Any) -> Any:
        return for_python()(*arguments)

    overload(called, jit_options=options, strict=False)(lambda *_types: function)
    return cast(Function, called)


def loop(function: Function) -> Function:
    """A kernel that does not allocate either: counting references would double its time."""
    _load_without_compiler(compiled := kernel(function, _nrt=False))
    return compiled


def _kind_of(value: Any) -> Any:
    """All that decides the type which Numba gives it."""
    if isinstance(value, tuple):
        return type(value), *map(_kind_of, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


class _Bound:
    """Numba takes longer to find the types of a few tuples than most kernels take to run."""

    def __init__(self, compiled: Any, first: tuple[Any, ...], later: tuple[Any, ...]) -> None:
        self.compiled, self.first = compiled, first
        arguments = (*first, *later)
        if (kind := _kind_of(arguments)) not in _SIGNATURES:
            signature = tuple(map(numba.typeof, arguments))
            _SIGNATURES[kind] = signature, hashlib.sha256(str(signature).encode()).hexdigest()[:16]
        self.signature, digest = _SIGNATURES[kind]
        self.mark = cache_folder() / f"{compiled.__name__}-{digest}"

    @cached_property
    def entry(self) -> Callable[..., Any]:
        entry = self.compiled.compile(self.signature)
        with suppress(OSError):
            self.mark.touch()
        return partial(entry, *self.first)

    def __call__(self, *later: Any) -> Any:
        return self.entry(*later)


def _compile_by_name(kernels: list[tuple[str, str, Any]]) -> None:
    for module, name, signature in kernels:
        getattr(import_module(module), name).compile(signature)


class Kernels:
    """The kernels that one model uses, which are compiled together."""

    def __init__(self) -> None:
        self._all: list[_Bound] = []

    def bind(self, compiled: Any, *first: Any, later: tuple[Any, ...] = ()) -> Callable[..., Any]:
        """Fill in the first arguments. Nothing checks that the rest have the types of `later`."""
        self._all.append(bound := _Bound(compiled, first, later))
        return bound

    @property
    def missing(self) -> list[_Bound]:
        return [each for each in self._all if not each.mark.exists()]

    def load(self) -> None:
        """From the cache. What is missing there is compiled from both ends, by two processes."""
        missing = self.missing
        with BackgroundProcess() if len(missing) > _FEW_KERNELS else nullcontext() as background:
            if background is not None:
                others = [
                    (b.compiled.__module__, b.compiled.__name__, b.signature) for b in missing
                ]
                background.submit(_compile_by_name, others[:0:-1])
            for each in self._all:
                _ = each.entry
