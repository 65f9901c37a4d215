"""Changes the value at a dotted key, as `--set` does."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.spelling import spelt_as

Overrides = Mapping[str, Any]

# A new value of one of these keys replaces those that say the same in another way.
_REPLACES = {
    **dict.fromkeys(("class", "class_"), ("fR1", "fR2", "fR3", "fR4", "class", "class_")),
    **dict.fromkeys(("fR1", "fR3"), ("class", "class_")),
    "dosage_kg_m3": ("volume_pct",),
    "volume_pct": ("dosage_kg_m3",),
}


def drop_replaced(table: dict[str, Any], *new_keys: str) -> None:
    """Remove the keys of a table that these new ones replace."""
    for key in new_keys:
        for other in _REPLACES.get(spelt_as(key, _REPLACES), ()):
            table.pop(spelt_as(other, table), None)


def parse_override(text: str) -> tuple[str, Any]:
    """Read KEY=VALUE, where VALUE is TOML or a bare word."""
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


def set_key(data: dict[str, Any], key: str, value: Any) -> None:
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
            drop_replaced(table, name)
            name = spelt_as(name, table)
            table.setdefault(name, None)
        else:
            raise InputError(f"{key}: {'.'.join(names[:position])} is a value and has no keys")
        if position == len(names) - 1:
            table[name] = copy.deepcopy(value)
        elif table[name] is None:
            table[name] = [] if names[position + 1].isdecimal() else {}
        table = table[name]
