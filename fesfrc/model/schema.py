"""Makes the JSON schema of the model file from the classes and their docstrings.

It is written in draft 7 and without references, which every TOML editor reads. pydantic's own
schema is of a later draft, and changes with its releases.
"""

import inspect
import re
from collections.abc import Iterable, Iterator
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from fesfrc.files.display.tables import KeyTable
from fesfrc.model.base import Part, file_key
from fesfrc.model.cards import card_names
from fesfrc.model.laws import Bond
from fesfrc.model.materials import Material
from fesfrc.model.model import Model

Schema = dict[str, Any]

_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}
_LIMITS = {
    **{"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"},
    **{"min_length": "minItems", "max_length": "maxItems"},
}
_TINY, _HUGE = 1e-12, 1e15  # bounds that only keep the arithmetic finite
_MATERIAL_UNION = get_args(Material)[0]
_FOR_PYTHON = re.compile(r" Files call this key `\w+`\.$")
_CARD = "The name of a bundled card, or the path of a card file. Other keys replace its values."


def _descriptions(kind: type[Part]) -> dict[str, str]:
    """Describe each key, from the `Args` of the docstring."""
    arguments = inspect.cleandoc(kind.__doc__ or "").partition("\nArgs:\n")[2]
    entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", arguments, re.M)
    return {key: _FOR_PYTHON.sub("", " ".join(text.split())) for key, text in entries}


def _limits(constraints: Iterable[Any]) -> Iterator[tuple[str, float]]:
    for each in constraints:
        if isinstance(each, FieldInfo):
            yield from _limits(each.metadata)
        for name, keyword in _LIMITS.items():
            limit = getattr(each, name, None)
            if limit is not None and abs(limit) < _HUGE:
                yield keyword, 0 if limit == _TINY else limit


def _table(kind: type[Part]) -> Schema:
    descriptions, properties = _descriptions(kind), {}
    for key, field in kind.model_fields.items():
        own = _of(field.annotation) | dict(_limits(field.metadata))
        if isinstance(field.default, str | int | float):
            own["default"] = field.default
        properties[file_key(key)] = {"description": descriptions.get(key, ""), **own}
    required = [key for key, field in kind.model_fields.items() if field.is_required()]
    table = {"type": "object", "properties": properties, "additionalProperties": False}
    return table | ({"required": required} if required else {})


def _shared_key(by_type: dict[str, Schema]) -> Schema:
    """Describe a key that several types of material have, each with its meaning and default."""
    first, *others = by_type.values()
    shared = {word: value for word, value in first.items() if word != "required"}
    if any(each.get("default") != first.get("default") for each in others):
        shared.pop("default", None)
    meanings: dict[str, list[str]] = {}
    for name, each in by_type.items():
        meanings.setdefault(each["description"], []).append(name)
    lines = (f"Type {' or '.join(names)}: {text}" for text, names in meanings.items())
    return shared | {"description": "\n".join(lines)}


def _rules_of_type(name: str, table: Schema) -> Schema:
    """Allow only its own keys. Those that it needs may also come from a card."""
    keys = table["properties"]
    inner = {key: {"required": of["required"]} for key, of in keys.items() if "required" in of}
    needed = {"required": ["type", *table.get("required", ())], "properties": inner}
    return {
        "if": {"properties": {"type": {"const": name}}, "required": ["type"]},
        "then": {
            "propertyNames": {"enum": ["card", *keys]},
            "if": {"required": ["card"]},
            "else": needed,
        },
    }


def _material() -> Schema:
    """Make one table for all types, so that an editor names the key at fault, not five choices."""
    tables = {kind.model_fields["type"].default: _table(kind) for kind in get_args(_MATERIAL_UNION)}
    keys: dict[str, dict[str, Schema]] = {}
    for name, table in tables.items():
        for key, schema in table["properties"].items():
            keys.setdefault(key, {})[name] = schema
    properties = {key: _shared_key(by_type) for key, by_type in keys.items()} | {
        "type": {"description": "The kind of material. A card brings its own.", "enum": [*tables]},
        "card": {"description": _CARD, "anyOf": [{"enum": card_names()}, {"type": "string"}]},
    }
    return {
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        "if": {"required": ["card"]},
        "else": {"required": ["type"]},
        "allOf": [_rules_of_type(name, table) for name, table in tables.items()],
    }


def _array(items: tuple[Any, ...]) -> Schema:
    """The items of a tuple in a model are all of one type."""
    length = {} if items[-1] is ... else {"minItems": len(items), "maxItems": len(items)}
    return {"type": "array", "items": _of(items[0]), **length}


def _of(annotation: Any) -> Schema:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation == _MATERIAL_UNION:
        return _material()
    if origin is Annotated:
        return _of(arguments[0]) | dict(_limits(arguments[1:]))
    if origin in (Union, UnionType):
        # TOML has no null: a key is left out instead.
        choices = [_of(each) for each in arguments if each is not NoneType]
        return choices[0] if len(choices) == 1 else {"anyOf": choices}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple:
        return _array(arguments)
    if origin is dict:
        return {"type": "object", "additionalProperties": _of(arguments[1])}
    if annotation is Bond:
        return {"anyOf": [_of(Bond.model_fields["law"].annotation), _table(Bond)]}
    return {"type": _TYPES[annotation]} if annotation in _TYPES else _table(annotation)


def schema() -> KeyTable[str, Any]:
    """Describe the model file as a JSON schema, with which an editor completes and checks keys.

    It has each key with its meaning, unit, range and choices. Rules that tie several keys together
    are left to `check`.

    Returns:
        The schema as a dict, ready for `json.dump`.
    """
    model = _table(Model)
    heading = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "fesfrc model file",
        "description": "A specimen with its materials and loading, in N, mm, MPa and degrees.",
    }
    return KeyTable(heading | model, required=["format", *model["required"]])
