"""Writes the files of a run."""

import json
from pathlib import Path

from fesfrc.background import BackgroundProcess
from fesfrc.export.crack_files import WRITERS, table_bytes
from fesfrc.export.pictures import pictures
from fesfrc.export.report import report_html
from fesfrc.export.stored import STORE, write_store
from fesfrc.export.vtk import write_series
from fesfrc.files.output import OutputFolder
from fesfrc.model.mesh_files import mesh_files
from fesfrc.model.model import Model
from fesfrc.model.saving import model_text
from fesfrc.results.findings import Findings
from fesfrc.results.forces import reaction_table
from fesfrc.solver.step import FINISHED

SUMMARY = "summary.json"
_FILES = (SUMMARY, STORE, "model.toml", "curve.csv", "cracks.csv", "reactions.csv", "results.pvd")
_CRACK_FILES = ("crack-lines.csv", "cracks.svg")
_PICTURES = ("curve.png", "cracks.png", "cracks.dxf", "report.html")


def _mesh_copies(model: Model) -> dict[str, bytes]:
    """Give the mesh file and those that it includes, or none unless all of them are known."""
    if not (model.mesh.file and Path(model.mesh.file).is_file()):
        return {}
    files = mesh_files(Path(model.mesh.file))
    return files.contents if files.complete else {}


def prepare(path: Path, model: Model) -> OutputFolder:
    """Refuse a folder that cannot take the result."""
    return OutputFolder(path, "run", [*_FILES, *_CRACK_FILES, *_PICTURES, *_mesh_copies(model)])


def _write_model(model: Model, folder: Path) -> None:
    """With its mesh files beside it, the model runs again wherever the folder goes."""
    if model.mesh.file:
        copies = _mesh_copies(model)
        for name, content in copies.items():
            (folder / name).write_bytes(content)
        file = next(iter(copies), str(Path(model.mesh.file).absolute()))
        model = model.model_copy(update={"mesh": model.mesh.model_copy(update={"file": file})})
    (folder / "model.toml").write_bytes(model_text(model).encode())


def _write_fields(found: Findings, folder: Path, background: BackgroundProcess | None) -> None:
    peak = found.events["peak"]
    steps = peak, found.events["last"]
    drawn = background.submit(pictures, found.with_steps(*steps)) if background else None
    (folder / "cracks.csv").write_bytes(table_bytes(found.cracks()))
    for path in (folder / name for name in _CRACK_FILES):
        path.write_bytes(WRITERS[path.suffix](found, peak))
    if len(found.frames[peak].reactions):
        (folder / "reactions.csv").write_bytes(table_bytes(reaction_table(found, peak)))
    write_series(found, folder)
    (folder / "report.html").write_bytes(report_html(found).encode())
    for name, content in (drawn() if drawn else pictures(found)).items():
        (folder / name).write_bytes(content)


def _holds_finished_run(folder: OutputFolder) -> bool:
    try:
        return json.loads((folder.path / SUMMARY).read_bytes())["status"] in FINISHED
    except (OSError, ValueError, KeyError, TypeError):
        return False


def write_result(
    found: Findings, folder: OutputFolder, background: BackgroundProcess | None = None
) -> None:
    """A run that did not finish moves a finished one aside instead of replacing it.

    The `background` process draws the pictures while the rest is written.
    """
    keep_earlier = found.status not in FINISHED and _holds_finished_run(folder)
    if keep_earlier:
        found.notices.append(
            f"the earlier, finished result was moved to {folder.next_aside().name}"
        )
    summary = json.dumps(found.summary, indent=2) + "\n"
    with folder.replacing(last=SUMMARY, keep_earlier=keep_earlier) as staged:
        _write_model(found.model, staged)
        (staged / "curve.csv").write_bytes(table_bytes(found.curve))
        if found.frames:
            _write_fields(found, staged, background)
        write_store(found, staged / STORE)
        (staged / SUMMARY).write_text(summary, encoding="utf-8")
