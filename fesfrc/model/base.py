"""Defines the base of every model class: forgiving about spelling, strict about meaning."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from fesfrc.errors import InputError
from fesfrc.files.display.entries import Entry
from fesfrc.model.spelling import spelt_as, suggestion

# No length, stress or force of a structure lies outside these, and arithmetic stays finite.
Real = Annotated[float, Field(gt=-1e15, lt=1e15)]
Positive = Annotated[float, Field(gt=1e-12, lt=1e15)]
NonNegative = Annotated[float, Field(ge=0, lt=1e15)]
Fraction = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]
Pair = tuple[Real, Real]

# Users may pass a list, and validation freezes it into a tuple.
if TYPE_CHECKING:
    Items = Sequence
else:
    Items = tuple[TypeVar("Item"), ...]

_MATERIAL_TYPES = "concrete, elastic, steel, frp or strand"
_CURES = {
    "missing": "it is missing; add it",
    "union_tag_not_found": f"add type = {_MATERIAL_TYPES}; or a card",
    "union_tag_invalid": f"type must be {_MATERIAL_TYPES}",
    "tuple_type": "give a list; a list of tables is written [[name]]",
    "model_type": "give a table of keys",
    "model_attributes_type": "give a table of keys",
}
# What users may look for, by the words of the keys that they would try.
_LEFT_OUT = {
    "creep|sustained": "creep, as it is short-term",
    "cycl|fatigue|hyster": "cyclic loading or fatigue",
    "strengthen|retrofit|activat|from.stage|phase": "parts that are added in a later stage",
    "^strips?$|laminate|peel": "strips, and their debonding",
    "^u(ser)?.?mat|user.?law|subroutine": "laws of your own, except as `points`",
}
_MOST_ERRORS = 8
ONE, MANY = "one table", "list of tables"  # the two forms of a key that takes either


def file_key(name: Any) -> Any:
    """Python reserves the words `from` and `class`, so the classes end those keys with `_`."""
    return name.removesuffix("_") if name in ("from_", "class_") else name


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _key_error(key: str, message: str) -> PydanticCustomError:
    return PydanticCustomError("key", "{message}", {"key": key, "message": message})


def _cure(key: str, known: Iterable[str]) -> str:
    for words, what in _LEFT_OUT.items():
        if re.search(words, str(key), re.I):
            return f"remove it, since the analysis leaves out {what}"
    return suggestion(key, known)


def _described(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    path = [*error["loc"], context["key"]] if error["type"] == "key" else list(error["loc"])
    path = [file_key(each) for each in path if each not in (ONE, MANY)]
    if path[:1] == ["materials"]:
        del path[2:3]  # the type, which pydantic adds
    message = _CURES.get(error["type"], error["msg"].removeprefix("Value error, "))
    if message.startswith("Input should"):
        given = repr(error["input"])[:60]
        message = f"it {message.removeprefix('Input ').split(', unable')[0]}, not {given}"
        message = message.replace("0.000000000001", "0")
    return f"{'.'.join(map(str, path))}: {message}" if path else message


def explained(error: ValidationError, source: object) -> InputError:
    """Put each fault on a line, with its dotted key."""
    faults = list(dict.fromkeys(_described(each) for each in error.errors()[:_MOST_ERRORS]))
    return InputError("\n".join(f"{source}: {fault}" for fault in faults))


class Part(Entry, BaseModel):
    """This is a frozen table of a model. `None` stands for a value that the defaults fill in."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    if not TYPE_CHECKING:

        def __init__(self, /, **values: Any) -> None:
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise explained(error, type(self).__name__) from None

        # Nested tables are validated without it, so that an error keeps its whole key.
        __init__.__pydantic_base_init__ = True

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        fields, respelt = cls.model_fields, {}
        in_files = {file_key(name): name for name in fields}
        for typed, value in table.items():
            key = spelt_as(typed, [*fields, *in_files])
            key = in_files.get(key, key)
            if key not in fields:
                raise _key_error(typed, f"there is no such key; {_cure(typed, in_files)}")
            if key in respelt:
                raise _key_error(key, "it is given twice; remove one")
            annotation = fields[key].annotation
            if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
                raise _key_error(key, "true and false mean nothing here; give a value")
            respelt[key] = spelt_as(value, map(str, _choices(annotation)))
        return respelt

    @model_validator(mode="after")
    def _checked(self) -> Self:
        self._check()
        return self

    def _check(self) -> None:
        """Raise a ValueError if the keys do not fit together."""

    def _values(self) -> dict[str, Any]:
        """Give the values that are not the default of their key."""
        fields = type(self).model_fields
        return {key: value for key, value in self if value != fields[key].default}

    def _at(self, key: str) -> Any:
        """Give the value at a dotted key, or None if this table has none there."""
        value: Any = self
        for name in key.split("."):
            value = getattr(value, name, None)
        return value

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _need_one(self, *keys: str) -> None:
        if len(self._given(*keys)) != 1:
            raise ValueError(f"give exactly one of {', '.join(keys)}")

    def _refuse(self, reason: str, *keys: str) -> None:
        given = self._given(*keys)
        if given:
            raise ValueError(f"remove {', '.join(map(file_key, given))}: {reason}")


class Stretch(Part):
    """This is a table that may apply to only part of the length of a beam."""

    from_: Annotated[Real | None, Field(serialization_alias="from")] = None
    to: Real | None = None

    def _check(self) -> None:
        if self.from_ is not None and self.to is not None and self.from_ >= self.to:
            raise ValueError(f"from = {self.from_:g} is not left of to = {self.to:g}; swap them")

    def within(self, length: float) -> Pair:
        """Give its two ends, on a beam of this length."""
        return self.from_ or 0.0, length if self.to is None else self.to
