"""Model files: reading them, changing a key, and writing them out again."""

import copy
import hashlib
import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fesfrc.bundled import bundled_folder
from fesfrc.errors import InputError, naming
from fesfrc.files.text import read_bytes
from fesfrc.files.toml import read_toml, toml_text
from fesfrc.limits import MAX_MESH_BYTES
from fesfrc.model.base import explained, spelt_as
from fesfrc.model.cards import with_card
from fesfrc.model.model import Model

Overrides = Mapping[str, Any]


def model_path(name: str | Path) -> Path:
    """A file, or else the bundled example of this name."""
    path = Path(name)
    example = bundled_folder("examples") / f"{path.name.removesuffix('.toml').lower()}.toml"
    is_name = str(name) == path.name and not path.is_file()
    return example if is_name and example.is_file() else path


def parse_override(text: str) -> tuple[str, Any]:
    """KEY=VALUE, where VALUE is TOML or a bare word."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"--set {text}: write KEY=VALUE, such as mesh.size=12.5")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        if value[0] in "[{":
            raise InputError(f'--set {key}: this is not TOML; put its words in "quotes"') from None
        if re.fullmatch(r"[-+]?\d+,\d+", value):
            raise InputError(f"--set {text}: write the number with a decimal point") from None
        return key, value


def _set(data: dict[str, Any], key: str, value: Any) -> None:
    names: list[Any] = key.split(".")
    table: Any = data
    for position, name in enumerate(names):
        if isinstance(table, list):
            if not (name.isdecimal() and int(name) <= len(table)):
                where = ".".join(names[:position])
                raise InputError(f"{key}: {where} has {len(table)} items; count them from 0")
            name = int(name)
            table += [None] * (name == len(table))
        elif isinstance(table, dict):
            name = spelt_as(name, table)
            table.setdefault(name, None)
        else:
            raise InputError(f"{key}: {'.'.join(names[:position])} is a value and has no keys")
        if position == len(names) - 1:
            table[name] = copy.deepcopy(value)
        elif table[name] is None:
            table[name] = [] if names[position + 1].isdecimal() else {}
        table = table[name]


def _find_mesh_file(mesh: Any, folder: Path) -> None:
    key = spelt_as("file", mesh) if isinstance(mesh, dict) else None
    if key and isinstance(mesh.get(key), str):
        typed = Path(mesh[key].replace("\\", "/"))
        beside = folder / typed
        mesh[key] = str((typed if typed.exists() and not beside.exists() else beside).resolve())


def model_from_tables(
    data: dict[str, Any], source: object, folder: Path, overrides: Overrides | None = None
) -> Model:
    """Cards and the mesh file are looked for in `folder`."""
    data = copy.deepcopy(data)
    with naming(source):
        for key, value in (overrides or {}).items():
            _set(data, key, value)
        materials: Any = data.get(spelt_as("materials", data))
        for name, table in materials.items() if isinstance(materials, dict) else ():
            if isinstance(table, dict):
                with naming(f"materials.{name}.card"):
                    materials[name] = with_card(table, folder)
    _find_mesh_file(data.get(spelt_as("mesh", data)), folder)
    try:
        return Model.model_validate(data)
    except ValidationError as error:
        raise explained(error, source) from None


def load(path: str | Path, overrides: Overrides | None = None) -> Model:
    """Read a model file or a bundled example. `overrides` maps dotted keys to new values."""
    path = model_path(path)
    return model_from_tables(read_toml(path), path, path.parent, overrides)


def model_tables(model: Model, given_only: bool = False) -> dict[str, Any]:
    data = model.model_dump(mode="json", exclude_none=True, exclude_unset=given_only)
    for name, material in model.materials.items():
        data["materials"][name]["type"] = material.type
    return {key: value for key, value in data.items() if value not in ([], {}) and key != "format"}


def with_overrides(model: Model, overrides: Overrides) -> Model:
    """A copy of the model with new values for these dotted keys."""
    return model_from_tables(model_tables(model, given_only=True), "model", Path(), overrides)


def model_text(model: Model) -> str:
    return toml_text(model_tables(model))


def fingerprint(model: Model) -> str:
    """Changes with the model or the content of its mesh file, but not with that file's place."""
    tables, mesh = model_tables(model), b""
    if model.mesh.file:
        mesh = read_bytes(Path(tables["mesh"].pop("file")), MAX_MESH_BYTES)
    return hashlib.sha256(json.dumps(tables, sort_keys=True).encode() + mesh).hexdigest()
