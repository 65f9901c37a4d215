"""Finds the bundled examples: models, studies, scripts and notebooks."""

import json
import os
import re
from pathlib import Path

from fesfrc.bundled import bundled_folder
from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic
from fesfrc.model.spelling import spelt_as, suggestion

_MESH = re.compile(r'"\.\./meshes/([^"]+)"')
_KINDS = {".toml": "", ".py": " (script)", ".ipynb": " (notebook)"}


def _files() -> dict[str, Path]:
    paths = sorted(bundled_folder("examples").iterdir())
    return {path.stem: path for path in paths if path.suffix in _KINDS}


def _title(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        text = "".join(json.loads(text)["cells"][0]["source"])
    found = re.search(r'^(?:title = "|"""|# )(.*?)"*$', text, re.M)
    return (found[1] if found else "") + _KINDS[path.suffix]


def examples() -> dict[str, str]:
    """Give the title of each, by name."""
    return {name: _title(path) for name, path in _files().items()}


def copied_text(example: Path) -> str:
    """Give the text that a copy has, whose mesh files lie beside it."""
    return _MESH.sub(r'"\1"', example.read_text(encoding="utf-8"))


def curve_path(name: str | Path) -> Path:
    """Find the measured curve of the example of this name, unless there is such a file."""
    path = Path(name)
    example = bundled_folder("examples") / f"{path.name.lower().removesuffix('.csv')}.csv"
    is_example = str(name) == path.name and not os.path.isfile(path) and os.path.isfile(example)
    return example if is_example else path


def copy_example(name: str, folder: str | Path = ".") -> list[Path]:
    """Copy a bundled example with its mesh files and measured curve, to start a model from.

    Args:
        name: The name of the example, as `fesfrc example` lists it.
        folder: Where the files go.

    Returns:
        The paths of the files that were written.

    Raises:
        InputError: There is no such example, or a different file would be overwritten.
    """
    known = _files()
    suffix = Path(name).suffix
    source = known.get(spelt_as(name.removesuffix(suffix) if suffix in _KINDS else name, known))
    if source is None:
        raise InputError(f"there is no example {name!r}; {suggestion(name, known)}")
    contents = {Path(folder) / source.name: copied_text(source).encode()}
    curve = source.with_suffix(".csv")
    if curve.is_file():
        contents[Path(folder) / curve.name] = curve.read_bytes()
    for mesh in _MESH.findall(source.read_text(encoding="utf-8")):
        for path in sorted(bundled_folder("meshes").glob(f"{Path(mesh).stem}.*")):
            contents[Path(folder) / path.name] = path.read_bytes()
    for path, content in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == content):
            raise InputError(f"{path}: it exists already; move it away, or go to another folder")
    for path, content in contents.items():
        write_atomic(path, content)
    return list(contents)
