"""Reads material cards: one material in a file, found by name or by path."""

import warnings
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from fesfrc.bundled import bundled_folder
from fesfrc.errors import InputError
from fesfrc.files.toml import read_toml
from fesfrc.model.base import explained, file_key
from fesfrc.model.materials import BarMaterial, Concrete, Elastic, Frp, Material, Steel, Strand
from fesfrc.model.overrides import drop_replaced
from fesfrc.model.spelling import spelt_as, suggestion

_KINDS = Concrete, Elastic, Steel, Frp, Strand
_KEYS = ["card", *(file_key(key) for kind in _KINDS for key in kind.model_fields)]


def card_names() -> list[str]:
    return sorted(path.stem for path in bundled_folder("materials").glob("*.toml"))


def _card_path(name: Any, folder: Path) -> Path:
    if not isinstance(name, str | Path):
        raise InputError("give the name or the path of a card")
    known = card_names()
    bundled = bundled_folder("materials") / f"{spelt_as(str(name), known)}.toml"
    for path in (folder / name, bundled, folder / f"{name}.toml"):
        if path.is_file():
            return path
    hint = suggestion(str(name), known)
    raise InputError(f"there is no file or bundled card {str(name)!r}; {hint}")


def _respelt(table: dict[str, Any]) -> dict[str, Any]:
    respelt = {spelt_as(file_key(key), _KEYS): value for key, value in table.items()}
    if len(respelt) < len(table):
        raise InputError("a key is given twice, in different spellings; remove one")
    if isinstance(respelt.get("type"), str):
        respelt["type"] = respelt["type"].strip().lower()
    return respelt


def _validated(table: dict[str, Any], source: object) -> Concrete | BarMaterial:
    try:
        return TypeAdapter(Material).validate_python(table)
    except ValidationError as error:
        message = str(explained(error, source)).replace(f": {table.get('type')}.", ": ")
        raise InputError(message) from None


def with_card(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Lay a material's keys over those of its card. Tables of one law are merged key by key."""
    table = _respelt(table)
    if "card" not in table:
        return table
    path = _card_path(table.pop("card"), folder)
    merged = _respelt(read_toml(path))
    _validated(merged, path)
    idle = sorted(table.keys() & {"fR1", "fR2", "fR3", "fR4", "class", "fibres"})
    if idle and "tension" in merged and "tension" not in table:
        cause = f"the card {path.stem} has a tension law; give one of your own"
        note = f"{', '.join(idle)}: the analysis does not use this, as {cause}"
        warnings.warn(note, stacklevel=1)
    if "fy" in table:
        merged.pop("points", None)
    if "points" in table:
        merged = {key: merged[key] for key in merged.keys() - {"fy", "fu", "E", "ultimate_strain"}}
    drop_replaced(merged, *table)
    for key, value in table.items():
        old = merged.get(key)
        if isinstance(old, dict) and isinstance(value, dict):
            drop_replaced(old, *value)
            same_law = value.get("law", old.get("law")) == old.get("law")
            value = old | value if same_law else value
        merged[key] = value
    return merged


def card(name: str | Path, **overrides: Any) -> Concrete | BarMaterial:
    """Read a material from a card.

    Args:
        name: The name of a bundled card, or the path of a card file.
        **overrides: Keys of the material that replace those of the card, in its units.

    Returns:
        A `Concrete`, `Steel`, `Frp`, `Strand` or `Elastic`, as the card says.
    """
    return _validated(with_card({"card": name, **overrides}, Path()), name)
