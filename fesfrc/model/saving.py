"""Turns a model back into the tables and the text of a model file."""

import hashlib
import json
from pathlib import Path
from typing import Any

from fesfrc.files.text import read_bytes
from fesfrc.files.toml import toml_text
from fesfrc.limits import MAX_MESH_BYTES
from fesfrc.model.model import Model


def model_tables(model: Model, given_only: bool = False) -> dict[str, Any]:
    data = model.model_dump(mode="json", exclude_none=True, exclude_unset=given_only)
    for name, material in model.materials.items():
        data["materials"][name]["type"] = material.type
    return {key: value for key, value in data.items() if value not in ([], {}) and key != "format"}


def model_text(model: Model) -> str:
    return toml_text(model_tables(model))


def fingerprint(model: Model) -> str:
    """Changes with the model or the content of its mesh file, but not with that file's place."""
    tables, mesh = model_tables(model), b""
    if model.mesh.file:
        mesh = read_bytes(Path(tables["mesh"].pop("file")), MAX_MESH_BYTES)
    return hashlib.sha256(json.dumps(tables, sort_keys=True).encode() + mesh).hexdigest()
