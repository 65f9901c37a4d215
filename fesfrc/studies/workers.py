"""Runs many models: in worker processes of this machine, or on a Dask cluster."""

import hashlib
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic
from fesfrc.model.loading import fingerprint, model_tables
from fesfrc.model.model import Model

Case = dict[str, Any]  # a model as plain data, with its mesh file
Outcome = dict[str, Any]  # a summary; or status "error" and a message
Progress = Callable[[int, int], object]
_ATTEMPTS = 2  # a worker can be killed from outside, through no fault of its case
_SINGLE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_START = "import sys; sys.path[:] = sys.argv[1:]; import fesfrc.studies.workers as w; w.serve()"
_PACKAGE = Path(__file__).resolve().parents[1]


def error_outcome(message: object) -> Outcome:
    return {"status": "error", "message": str(message)}


def _packed(model: Model) -> Case:
    case: Case = {"model": model_tables(model, given_only=True)}
    if model.mesh.file:
        case["mesh"] = Path(model.mesh.file).read_bytes().hex()
        case["model"]["mesh"]["file"] = Path(model.mesh.file).name
    return case


def run_case(case: Case) -> Outcome:
    """Never raises: whatever goes wrong is the outcome."""
    from fesfrc.model.loading import model_from_tables
    from fesfrc.results.running import run

    with tempfile.TemporaryDirectory() as folder:
        try:
            if "mesh" in case:
                mesh_file = Path(folder) / case["model"]["mesh"]["file"]
                mesh_file.write_bytes(bytes.fromhex(case["mesh"]))
            return run(model_from_tables(case["model"], "model", Path(folder))).summary
        except InputError as error:
            return error_outcome(str(error).replace(folder + os.sep, ""))
        except Exception as error:
            return error_outcome(f"{type(error).__name__}: {error}")


def serve() -> None:
    """A worker: a case a line in, an outcome a line out. It ends as soon as its parent does."""
    cases: queue.Queue[str] = queue.Queue()
    # Loading numerical libraries while another thread reads standard input can hang on Windows.
    import fesfrc.results.running  # noqa: F401

    def listen() -> None:
        for line in sys.stdin:
            cases.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr
    while True:
        print(json.dumps(run_case(json.loads(cases.get()))), file=answers, flush=True)


class _Worker:
    """A fresh interpreter rather than multiprocessing, which would run the user's script again."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._stopped, self._lock = False, threading.Lock()

    def _started(self) -> "subprocess.Popen[str]":
        with self._lock:
            if self._stopped:
                raise OSError("stopped")
            if self._process is None:
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _START, *sys.path, str(_PACKAGE.parent)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    env=os.environ | _SINGLE_THREAD,
                    # Ctrl-C is for the parent, which then stops the workers.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            return self._process

    def run(self, case: Case) -> Outcome:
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
            process.kill()
            with suppress(OSError), process:
                pass


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _on_processes(cases: dict[str, Model], jobs: int) -> Iterator[tuple[str, Outcome]]:
    from fesfrc.solver.analysis import compile_once

    compile_once()
    waiting: queue.Queue[str] = queue.Queue()
    finished: queue.Queue[tuple[str, Outcome]] = queue.Queue()
    for key in cases:
        waiting.put(key)

    def feed(worker: _Worker) -> None:
        with suppress(queue.Empty):
            while key := waiting.get_nowait():
                try:
                    finished.put((key, worker.run(_packed(cases[key]))))
                except OSError as error:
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


def _on_cluster(cases: dict[str, Model], address: str) -> Iterator[tuple[str, Outcome]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install fesfrc with its extra [cluster]"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: {error}; start the scheduler, or check its address"
        ) from None
    with client:
        keys = {
            client.submit(run_case, _packed(model), pure=False): key for key, model in cases.items()
        }
        for future in as_completed(keys, loop=client.loop):
            try:
                yield keys[future], future.result()
            except Exception as error:
                yield keys[future], error_outcome(f"the cluster lost it: {error!r}")


@cache
def _program_digest() -> bytes:
    """Another version of fesfrc may give another result."""
    sources = sorted(_PACKAGE.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


def run_cases(
    models: Sequence[Model],
    journal: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """The outcome of each model. Those that the folder `journal` has are not run again."""
    keys, outcomes, waiting = [], dict[str, Outcome](), dict[str, Model]()
    for index, model in enumerate(models):
        try:
            key = hashlib.sha256(fingerprint(model).encode() + _program_digest()).hexdigest()[:32]
        except InputError as error:
            key, outcomes[str(index)] = str(index), error_outcome(error)
        keys.append(key)
        if journal is not None:
            with suppress(OSError, ValueError):
                outcomes[key] = json.loads((journal / f"{key}.json").read_bytes())
        if key not in outcomes:
            waiting[key] = model
    total = len(set(keys))
    if waiting:
        if progress is not None:
            progress(len(outcomes), total)
        if journal is not None:
            journal.mkdir(parents=True, exist_ok=True)
        running: Any = (
            _on_cluster(waiting, scheduler)
            if scheduler
            else _on_processes(waiting, jobs or usable_cores())
        )
        with closing(running):
            for key, outcome in running:
                outcomes[key] = outcome
                if journal is not None and outcome["status"] != "error":
                    write_atomic(journal / f"{key}.json", json.dumps(outcome))
                if progress is not None:
                    progress(len(outcomes), total)
    return [outcomes[key] for key in keys]
