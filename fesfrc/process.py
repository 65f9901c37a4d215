"""Looks after what all threads of a process share: its cache folder and its libraries' settings."""

import atexit
import os
import shutil
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

import platformdirs
from threadpoolctl import ThreadpoolController

from fesfrc.errors import InputError

# Hold it while a global setting is changed for a time. Two threads that each put back what they
# found would leave the first one's change behind.
SETTINGS_LOCK = threading.RLock()


class CacheRoot(NamedTuple):
    path: Path
    is_kept: bool  # False if it goes when this process ends


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _temporary_cache(unwritable: Path) -> CacheRoot:
    """Return a folder that stands in for the cache until this process ends."""
    cure = "set FESFRC_CACHE to a folder that can be written to"
    try:
        folder = Path(tempfile.mkdtemp(prefix="fesfrc-"))
    except OSError:
        raise InputError(f"{unwritable}: compiled code cannot be stored there; {cure}") from None
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    warnings.warn(
        f"compiled code cannot be stored in {unwritable}, so it is compiled anew each time that "
        f"fesfrc starts; {cure}",
        stacklevel=1,
    )
    return CacheRoot(folder, is_kept=False)


@cache
def cache_root() -> CacheRoot:
    """Return the first that is writable of FESFRC_CACHE, the user's cache and a temporary one."""
    usual = platformdirs.user_cache_path("fesfrc")
    wanted = Path(os.environ.get("FESFRC_CACHE") or usual).absolute()
    if _is_writable(wanted):
        return CacheRoot(wanted, is_kept=True)
    if not _is_writable(usual):
        return _temporary_cache(wanted)
    warnings.warn(f"FESFRC_CACHE: {wanted} cannot be written to, so {usual} is used", stacklevel=1)
    return CacheRoot(usual, is_kept=True)


class _BlasLimit:
    """The first thread that comes sets the limit, and the last one that leaves lifts it."""

    def __init__(self) -> None:
        self._lock, self._users, self._limit = threading.Lock(), 0, ExitStack()
        self._libraries = cache(ThreadpoolController)  # finding them takes longer than a step

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._limit.enter_context(self._libraries().limit(limits=1, user_api="blas"))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._limit.close()


one_blas_thread = _BlasLimit()
