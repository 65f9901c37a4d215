"""Runs cases in worker processes of this machine."""

import json
import queue
import threading
from collections.abc import Iterator
from contextlib import suppress

from fesfrc.background import Interpreter
from fesfrc.bundled import bundled_folder
from fesfrc.errors import InputError
from fesfrc.model.loading import load
from fesfrc.model.model import Model
from fesfrc.studies.workers.case import Case, CaseOutcome, error_outcome, packed_case

_ATTEMPTS = 2  # a worker can be killed from outside, through no fault of its case
_SERVE = "import fesfrc.studies.workers.case as c; c.serve()"


class _Worker:
    def __init__(self) -> None:
        self._process: Interpreter | None = None
        self._stopped, self._lock = False, threading.Lock()

    def _started(self) -> Interpreter:
        with self._lock:
            if self._stopped:
                raise OSError("stopped")
            if self._process is None:
                self._process = Interpreter(_SERVE, text=True)
            return self._process

    def run(self, case: Case) -> CaseOutcome:
        for _ in range(_ATTEMPTS):
            with suppress(OSError, ValueError):
                process = self._started()
                assert process.stdin and process.stdout
                print(json.dumps(case), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())
            self.stop(for_good=False)
        return error_outcome("its worker process died twice; it may have run out of memory")

    def stop(self, for_good: bool = True) -> None:
        with self._lock:
            process, self._process = self._process, None
            self._stopped |= for_good
        if process is not None:
            process.stop()


def _compile_once() -> None:
    """Fill the cache, so that the workers do not each compile."""
    from fesfrc.compiled import needs_compiling
    from fesfrc.solver.stages import Analysis

    if needs_compiling():
        Analysis(load(bundled_folder("examples") / "minimal.toml")).compile()


def on_processes(cases: dict[str, Model], jobs: int) -> Iterator[tuple[str, CaseOutcome]]:
    _compile_once()
    waiting = iter(list(cases))  # which the threads share
    finished: queue.Queue[tuple[str, CaseOutcome]] = queue.Queue()

    def feed(worker: _Worker) -> None:
        for key in waiting:
            try:
                finished.put((key, worker.run(packed_case(cases[key]))))
            except (OSError, InputError) as error:
                finished.put((key, error_outcome(error)))

    workers = [_Worker() for _ in range(min(jobs, len(cases)))]
    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        left = len(cases)
        while left:
            # With a timeout, Ctrl-C also ends the wait on Windows.
            with suppress(queue.Empty):
                yield finished.get(timeout=0.5)
                left -= 1
    finally:
        for worker in workers:
            worker.stop()
