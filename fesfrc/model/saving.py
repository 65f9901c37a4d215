"""Turns a model back into the tables and the text of a model file."""

import hashlib
import json
from pathlib import Path
from typing import Any

from fesfrc.files.toml import toml_text
from fesfrc.model.mesh_files import mesh_files
from fesfrc.model.model import Model


def model_tables(model: Model, given_only: bool = False) -> dict[str, Any]:
    data = model.model_dump(mode="json", by_alias=True, exclude_none=True, exclude_unset=given_only)
    for name, material in model.materials.items():
        data["materials"][name]["type"] = material.type
    return {key: value for key, value in data.items() if value not in ([], {}) and key != "format"}


def model_text(model: Model) -> str:
    return toml_text(model_tables(model))


def fingerprint(model: Model) -> str:
    """It changes with the model or the content of its mesh files, but not with their place."""
    tables, mesh = model_tables(model), b""
    if model.mesh.file:
        mesh = b"\0".join(mesh_files(Path(tables["mesh"].pop("file"))).contents.values())
    return hashlib.sha256(json.dumps(tables, sort_keys=True).encode() + mesh).hexdigest()
