"""Hands work to a background process, where the machine has a core to spare.

It is a fresh interpreter rather than one of multiprocessing, which would run the user's script
again. Whatever it fails to do is done here after all, so it changes nothing but the time.
"""

import gc
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn, Self, TypeVar

from fesfrc.process import cache_root

Returned = TypeVar("Returned")

_SCRATCH = "FESFRC_SCRATCH"
_SINGLE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Interpreter(subprocess.Popen[Any]):
    """This runs code with the packages and the cache of this process, with pipes to and from it.

    Its temporary files go into a folder of its own, as it cannot remove them once it is killed.
    """

    def __init__(self, code: str, **options: Any) -> None:
        path = [*sys.path, str(Path(__file__).parents[1])]
        self._scratch = tempfile.TemporaryDirectory(prefix="fesfrc-", ignore_cleanup_errors=True)
        folders = dict.fromkeys(("TMPDIR", _SCRATCH), self._scratch.name)
        super().__init__(
            [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; {code}", *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _SINGLE_THREAD | folders | {"FESFRC_CACHE": str(cache_root().path)},
            # Ctrl-C is for the parent, which then stops its children.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            **options,
        )

    def stop(self) -> None:
        self.kill()
        with suppress(OSError), self:
            pass
        self._scratch.cleanup()


def end_interpreter() -> NoReturn:
    """End an `Interpreter` from within, and clear up in case its parent is gone."""
    shutil.rmtree(os.environ[_SCRATCH], ignore_errors=True)
    os._exit(0)


def serve(warm_up: str) -> None:
    """Do one job in the background process. Only its outcome goes to standard output."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    gc.set_threshold(200_000)
    try:
        exec(warm_up, {})
        job, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(job(*arguments), answers)
        answers.flush()
    finally:
        end_interpreter()


class BackgroundProcess:
    """This does one job. `warm_up` is code that it runs at once, such as the job's imports."""

    def __init__(self, warm_up: str = "") -> None:
        self._process: Interpreter | None = None
        if usable_cores() > 1 and not getattr(sys, "frozen", False):
            code = f"from fesfrc.background import serve; serve({warm_up!r})"
            with suppress(OSError):
                self._process = Interpreter(code, stderr=subprocess.DEVNULL)

    def submit(self, job: Callable[..., Returned], *arguments: Any) -> Callable[[], Returned]:
        """Return at once, with a function that waits for the outcome."""
        process, outcomes = self._process, list[Returned]()
        if process is None:
            return lambda: job(*arguments)
        request = pickle.dumps((job, arguments))

        def exchange() -> None:
            assert process.stdin and process.stdout
            with suppress(OSError, ValueError, EOFError, pickle.PickleError):
                process.stdin.write(request)
                process.stdin.flush()
                outcomes.append(pickle.load(process.stdout))

        def outcome() -> Returned:
            courier.join()
            return outcomes[0] if outcomes else job(*arguments)

        courier = threading.Thread(target=exchange, daemon=True)
        courier.start()
        return outcome

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process is not None:
            self._process.stop()
