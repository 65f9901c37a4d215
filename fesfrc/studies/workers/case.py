"""Packs a case for its way to a worker, and runs it there."""

import json
import os
import queue
import sys
import tempfile
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fesfrc.background import end_interpreter
from fesfrc.errors import InputError
from fesfrc.model.loading import model_from_tables
from fesfrc.model.mesh_files import mesh_files
from fesfrc.model.model import Model
from fesfrc.model.saving import model_tables

if TYPE_CHECKING:
    from fesfrc.results.findings import Findings

Case = dict[str, Any]  # a model as plain data, with its mesh files
CaseOutcome = dict[
    str, Any
]  # a summary, for a twin with its lines; or status "error" and a message


def error_outcome(message: object) -> CaseOutcome:
    return {"status": "error", "message": str(message)}


def packed_case(model: Model) -> Case:
    case: Case = {"model": model_tables(model, given_only=True)}
    if model.mesh.file:
        path = Path(model.mesh.file).absolute()
        files = mesh_files(path, path.name)
        case["model"]["mesh"]["file"] = path.name if files.complete else str(path)
        if files.complete:
            case["mesh"] = {name: content.hex() for name, content in files.contents.items()}
    return case


def _lines_of(found: "Findings") -> CaseOutcome:
    """Give the curve as readings and loads, and the critical crack as x and y, if it has one."""
    from fesfrc.results.comparison import computed_curve
    from fesfrc.results.crack_summary import critical_number

    lines: CaseOutcome = {"curve": [], "critical_crack": []}
    if found.frames:
        kept = slice(found.start, found.events["last"] - found.final_step or None)
        lines["curve"] = [each[kept].tolist() for each in computed_curve(found)]
        number = critical_number(found)
        if number is not None:
            path = found.pattern.most_open()[number].path.round(1)
            lines["critical_crack"] = [path.real.tolist(), path.imag.tolist()]
    return lines


def run_case(case: Case) -> CaseOutcome:
    """Run a case. Whatever goes wrong is the outcome, and is not raised."""
    from fesfrc.analysis.running import run

    with tempfile.TemporaryDirectory() as folder:
        try:
            for name, content in case.get("mesh", {}).items():
                Path(folder, name).write_bytes(bytes.fromhex(content))
            result = run(model_from_tables(case["model"], "model", Path(folder)))
            return result.summary | _lines_of(result) if result.model.is_twin else result.summary
        except InputError as error:
            return error_outcome(str(error).replace(folder + os.sep, ""))
        except Exception as error:
            return error_outcome(f"{type(error).__name__}: {error}")


def serve() -> None:
    """Read a case from each line and write its outcome as a line, until the parent ends."""
    cases: queue.Queue[str] = queue.Queue()
    # Loading numerical libraries while another thread reads standard input can hang on Windows.
    import fesfrc.analysis.running  # noqa: F401

    def listen() -> None:
        for line in sys.stdin:
            cases.put(line)
        end_interpreter()

    threading.Thread(target=listen, daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr
    while True:
        print(json.dumps(run_case(json.loads(cases.get()))), file=answers, flush=True)
