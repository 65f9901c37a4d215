"""Numba decorators, and a cache that survives edits and read-only installs.

Numba's own cache misses an edit to a function in another file, and writes beside the source.
Here the cache is a folder of the user's, named after a digest of all compiled sources.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from fesfrc.bundled import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])

# No "nnan" or "ninf": the laws use infinite bounds, and the solver looks for NaN.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_COMPILED_SOURCES = (
    "compiled.py",
    "sectional/layered/*.py",
    "model/shear_laws.py",
    "model/curves/compression.py",
    "constitutive/*.py",
    "fem/kernels.py",
    "fem/hourglass.py",
    "fem/linear/fronts.py",
    "fem/linear/blas.py",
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
    return not (cache_folder() / "compiled").exists()


def mark_compiled() -> None:
    (cache_folder() / "compiled").touch()


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls: cached on disk, and free of the GIL."""
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **(_OPTIONS | options))(function))
    finally:
        config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """Compile a function that kernels call. It may not allocate, so it counts no references."""
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def loop(function: Function) -> Function:
    """A kernel that does not allocate either: counting references would double its time."""
    return kernel(function, _nrt=False)
