"""Builds a model from a file, or from the tables of one."""

import copy
import warnings
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fesfrc.bundled import bundled_folder
from fesfrc.errors import naming
from fesfrc.files.text import read_text
from fesfrc.files.toml import read_toml
from fesfrc.limits import MAX_TOML_BYTES
from fesfrc.migrations import upgraded_model
from fesfrc.model.base import explained
from fesfrc.model.cards import with_card
from fesfrc.model.examples import copied_text
from fesfrc.model.model import Model
from fesfrc.model.overrides import Overrides, set_key
from fesfrc.model.saving import model_tables
from fesfrc.model.spelling import spelt_as


def model_path(name: str | Path, folder: Path = Path()) -> Path:
    """Find a file in `folder` or the current one, or else the bundled example of this name.

    A folder of that name, such as one of results, hides neither.
    """
    path = Path(name)
    for file in (folder / path, path):
        if file.is_file():
            return file
    example = bundled_folder("examples") / f"{path.name.removesuffix('.toml').lower()}.toml"
    if str(name) != path.name or not example.is_file():
        return folder / path
    own = folder / f"{name}.toml"
    if own.is_file() and read_text(own, MAX_TOML_BYTES) != copied_text(example):
        message = f"{name} is the bundled example, and not your file; for that, name {own}"
        warnings.warn(message, stacklevel=1)
    return example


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
    data, notes = upgraded_model(copy.deepcopy(data))
    with naming(source):
        for key, value in (overrides or {}).items():
            set_key(data, key, value)
        materials: Any = data.get(spelt_as("materials", data))
        for name, table in materials.items() if isinstance(materials, dict) else ():
            if isinstance(table, dict):
                with naming(f"materials.{name}.card"):
                    materials[name] = with_card(table, folder)
    _find_mesh_file(data.get(spelt_as("mesh", data)), folder)
    try:
        model = Model.model_validate(data)
    except ValidationError as error:
        raise explained(error, source) from None
    if model.recipe == 1:  # unless an override chose another
        model._notes = notes
    return model


def load(path: str | Path, overrides: Overrides | None = None) -> Model:
    """Read a model file or a bundled example.

    Args:
        path: A TOML file, or the name of a bundled example.
        overrides: New values by their dotted keys, such as {"mesh.size": 12.5}, in the units of the
            file.

    Returns:
        The model, with its cards read in. Its defaults are filled in when it is run or checked.

    Raises:
        InputError: The file cannot be read, or does not describe a model.
    """
    path = model_path(path)
    return model_from_tables(read_toml(path), path, path.parent, overrides)


def with_overrides(model: Model, overrides: Overrides) -> Model:
    """Make a changed copy of a model.

    Args:
        model: The model to start from, which stays as it is.
        overrides: New values by their dotted keys, such as {"bars.0.count": 3}, in the units of the
            model file. Lists count from 0.

    Returns:
        The new model, validated as if it had been read from a file.
    """
    return model_from_tables(model_tables(model, given_only=True), "model", Path(), overrides)
