"""A second process, which takes work off this one where the machine has a core to spare.

It is a fresh interpreter rather than one of multiprocessing, which would run the user's script
again. Whatever it fails to do is done here after all, so it changes nothing but the time.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

Outcome = TypeVar("Outcome")

_SINGLE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def start_python(code: str, **options: Any) -> "subprocess.Popen[Any]":
    """An interpreter that finds the same packages as this one, with pipes to and from it."""
    path = [*sys.path, str(Path(__file__).parents[1])]
    return subprocess.Popen(
        [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; {code}", *path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _SINGLE_THREAD,
        # Ctrl-C is for the parent, which then stops its children.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **options,
    )


def serve(rehearsal: str) -> None:
    """In the second process: one job, whose outcome alone goes to standard output."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    gc.set_threshold(200_000)
    exec(rehearsal, {})
    job, arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(job(*arguments), answers)
    answers.flush()


class BackgroundProcess:
    """For one job. `rehearsal` is code that it runs at once, such as the imports of that job."""

    def __init__(self, rehearsal: str = "") -> None:
        self._process: subprocess.Popen[bytes] | None = None
        if usable_cores() > 1 and not getattr(sys, "frozen", False):
            code = f"from fesfrc.background import serve; serve({rehearsal!r})"
            with suppress(OSError):
                self._process = start_python(code, stderr=subprocess.DEVNULL)

    def submit(self, job: Callable[..., Outcome], *arguments: Any) -> Callable[[], Outcome]:
        """Returns at once, with a function that waits for the outcome."""
        process, outcomes = self._process, list[Outcome]()
        if process is None:
            return lambda: job(*arguments)
        request = pickle.dumps((job, arguments))

        def exchange() -> None:
            assert process.stdin and process.stdout
            with suppress(OSError, ValueError, EOFError, pickle.PickleError):
                process.stdin.write(request)
                process.stdin.flush()
                outcomes.append(pickle.load(process.stdout))

        def outcome() -> Outcome:
            courier.join()
            return outcomes[0] if outcomes else job(*arguments)

        (courier := threading.Thread(target=exchange, daemon=True)).start()
        return outcome

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process is not None:
            self._process.kill()
            with suppress(OSError), self._process:
                pass
