"""Provides the Numba decorators, and a cache that survives edits and read-only installs.

Numba's own cache misses an edit to a function in another file, and writes beside the source.
Here the cache is a folder of the user's, named after a digest of all that decides the code.
"""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, cached_property, partial, wraps
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding
from numba.core import caching, codegen
from numba.extending import overload

from fesfrc.background import BackgroundProcess
from fesfrc.bundled import PACKAGE
from fesfrc.process import cache_root

Function = TypeVar("Function", bound=Callable[..., Any])

# Fast math would fuse multiplications and additions on some processors only.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_INLINED: Any = _OPTIONS | {"_nrt": False, "forceinline": True}
_FOR_KERNELS: dict[str, Any] = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}
_FEW_KERNELS = 3  # are compiled before a second process would have started
_SIGNATURES: dict[Any, tuple[Any, str]] = {}  # with their digests, by `_kind_of`
_COMPILED_SOURCES = (
    "compiled.py",
    "arrays.py",
    "lanes.py",
    "sectional/layered/*.py",
    "model/shear_laws/*.py",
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


# Kernels are made during imports, for which the holder of SETTINGS_LOCK may be waiting.
_CONFIG_LOCK = threading.Lock()


def _digest() -> str:
    """Sum up the sources, and all else for which Numba would compile them again."""
    config: Any = numba.config
    processor = [config.CPU_NAME, config.CPU_FEATURES, config.ENABLE_AVX]
    processor += [binding.get_process_triple(), binding.get_host_cpu_name()]
    processor += [codegen.get_host_cpu_features()]
    user = getattr(os, "getuid", int)()  # as users of one FESFRC_CACHE cannot share a folder
    setting = [numba.__version__, sys.version, str(PACKAGE), processor, user]
    digest = hashlib.sha256(repr(setting).encode())
    for pattern in _COMPILED_SOURCES:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
            if not hasattr(caching, "_hash_source_file"):  # an older Numba goes by the file's time
                digest.update(str(path.stat().st_mtime).encode())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path:
    return cache_root().path / _digest()


def needs_compiling() -> bool:
    """Tell whether the solver has never been compiled, for any model."""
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
    with _CONFIG_LOCK:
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
    for_python = cache(lambda: numba.njit(**_INLINED)(function))

    @wraps(function)
    def called(*arguments: Any) -> Any:
        return for_python()(*arguments)

    overload(called, jit_options=_INLINED, strict=False)(lambda *_types: function)
    return cast(Function, called)


def allow_in_kernels(function: Callable[..., Any]) -> None:
    """Let compiled code call a plain function of a layer that does not import Numba."""
    overload(function, jit_options=_INLINED, strict=False)(lambda *_types: function)


def loop(function: Function) -> Function:
    """Compile a kernel that does not allocate: counting references would double its time."""
    compiled = kernel(function, _nrt=False)
    _load_without_compiler(compiled)
    return compiled


def _kind_of(value: Any) -> Any:
    """Return all that decides the type which Numba gives a value."""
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
        kind = _kind_of(arguments)
        if kind not in _SIGNATURES:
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
    """This holds the kernels that one model uses, which are compiled together."""

    def __init__(self) -> None:
        self._all: list[_Bound] = []

    def bind(self, compiled: Any, *first: Any, later: tuple[Any, ...] = ()) -> Callable[..., Any]:
        """Fill in the first arguments. Nothing checks that the rest have the types of `later`."""
        bound = _Bound(compiled, first, later)
        self._all.append(bound)
        return bound

    @property
    def missing(self) -> list[_Bound]:
        return [each for each in self._all if not each.mark.exists()]

    def load(self) -> None:
        """Load them from the cache. Two processes compile what is missing, from both ends."""
        missing = self.missing
        with BackgroundProcess() if len(missing) > _FEW_KERNELS else nullcontext() as background:
            if background is not None:
                others = [
                    (b.compiled.__module__, b.compiled.__name__, b.signature) for b in missing
                ]
                background.submit(_compile_by_name, others[:0:-1])
            for each in self._all:
                _ = each.entry
