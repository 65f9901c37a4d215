"""Runs a batch of models, and keeps each outcome so that the batch can be resumed."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any

from fesfrc.analysis.progress import Progress
from fesfrc.background import usable_cores
from fesfrc.bundled import PACKAGE
from fesfrc.errors import InputError, checked_count
from fesfrc.files.output import write_atomic
from fesfrc.model.mesh_files import mesh_files
from fesfrc.model.model import Model
from fesfrc.model.saving import fingerprint
from fesfrc.studies.workers.case import CaseOutcome, error_outcome
from fesfrc.studies.workers.cluster import on_cluster
from fesfrc.studies.workers.processes import on_processes


@cache
def _program_digest() -> bytes:
    """Another version of fesfrc may give another result."""
    sources = sorted(PACKAGE.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


def _journal_key(model: Model) -> str:
    content = fingerprint(model).encode() + _program_digest()
    if model.mesh.file and not mesh_files(Path(model.mesh.file)).complete:
        # A file that its script includes may have changed unseen, so no outcome is reused.
        content += os.urandom(16)
    return hashlib.sha256(content).hexdigest()[:32]


def worker_count(jobs: int | None) -> int:
    return usable_cores() if jobs is None else checked_count("jobs", jobs)


def run_cases(
    models: Sequence[Model],
    journal: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
) -> list[CaseOutcome]:
    """Return the outcome of each model. Those in the folder `journal` are not run again."""
    keys, outcomes, waiting = [], dict[str, CaseOutcome](), dict[str, Model]()
    for index, model in enumerate(models):
        try:
            key = _journal_key(model)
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
        progress(len(outcomes), total)
        if journal is not None:
            journal.mkdir(parents=True, exist_ok=True)
        jobs = worker_count(jobs)
        running: Any = on_cluster(waiting, scheduler) if scheduler else on_processes(waiting, jobs)
        with closing(running):
            for key, outcome in running:
                outcomes[key] = outcome
                if journal is not None and outcome["status"] != "error":
                    write_atomic(journal / f"{key}.json", json.dumps(outcome))
                progress(len(outcomes), total)
    return [outcomes[key] for key in keys]
