"""Hands out the values of a table, and writes down each default that it had to take."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

from fesfrc.errors import InputError
from fesfrc.model.base import Part

Outer = TypeVar("Outer", bound=Part)
Inner = TypeVar("Inner", bound=Part)
Value = TypeVar("Value")
Other = TypeVar("Other")


@dataclass
class Log:
    origins: dict[str, str] = field(default_factory=dict)  # by dotted key
    notes: list[str] = field(default_factory=list)


@dataclass
class Filler(Generic[Outer]):
    """`table` is the user's table at the dotted `key`, with the defaults taken so far."""

    key: str
    table: Outer
    log: Log
    on_change: Callable[[Part], None] = lambda _: None

    def _set(self, name: str, value: object) -> None:
        self.table = self.table.model_copy(update={name: value})
        self.on_change(self.table)

    def value(self, name: str, default: Value, origin: str) -> Value:
        """Give what the user gave under this name, or else the default."""
        given = getattr(self.table, name)
        if given is not None:
            return given
        self._set(name, default)
        self.log.origins[f"{self.key}.{name}"] = origin
        return default

    def inner(self, name: str, table: Inner) -> "Filler[Inner]":
        """Give a filler for the table under this name, whose defaults reach this table too."""
        self._set(name, table)
        return Filler(f"{self.key}.{name}", table, self.log, lambda new: self._set(name, new))

    def items(self, name: str, tables: Sequence[Inner]) -> "list[Filler[Inner]]":
        """Do the same for each of a list of tables."""

        def set_item(index: int, new: Part) -> None:
            items = getattr(self.table, name)
            self._set(name, (*items[:index], new, *items[index + 1 :]))

        return [
            Filler(f"{self.key}.{name}.{index}", table, self.log, partial(set_item, index))
            for index, table in enumerate(tables)
        ]


def either(first: Value | None, second: Other | None) -> Value | Other:
    """Give the one that the user chose, of two keys that exclude each other."""
    if first is not None:
        return first
    if second is not None:
        return second
    # `model_copy` skips validation, so a script can remove both.
    raise InputError("a table has lost a key that it needs; change models with with_overrides")
