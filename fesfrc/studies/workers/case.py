"""One case as it travels to a worker, and what the worker does with it."""

import json
import os
import queue
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.loading import model_from_tables
from fesfrc.model.model import Model
from fesfrc.model.saving import model_tables

Case = dict[str, Any]  # a model as plain data, with its mesh file
Outcome = dict[str, Any]  # a summary; or status "error" and a message


def error_outcome(message: object) -> Outcome:
    return {"status": "error", "message": str(message)}


def packed_case(model: Model) -> Case:
    case: Case = {"model": model_tables(model, given_only=True)}
    if model.mesh.file:
        case["mesh"] = Path(model.mesh.file).read_bytes().hex()
        case["model"]["mesh"]["file"] = Path(model.mesh.file).name
    return case


def run_case(case: Case) -> Outcome:
    """Never raises: whatever goes wrong is the outcome."""
    from fesfrc.analysis.running import run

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
    import fesfrc.analysis.running  # noqa: F401

    def listen() -> None:
        for line in sys.stdin:
            cases.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr
    while True:
        print(json.dumps(run_case(json.loads(cases.get()))), file=answers, flush=True)
