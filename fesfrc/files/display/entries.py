"""Puts any value in a few words, and an object with named values on one line."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import islice
from typing import Any

from fesfrc.files.display.view import View, Viewable, clipped, counted

_MOST_ITEMS = 8
_ROOM = 100  # characters for a value within another
_LONGEST_LINE = 800


def _listed(items: Iterable[str], count: int, brackets: str) -> str:
    text = ", ".join(islice(items, _MOST_ITEMS))
    if count <= _MOST_ITEMS and len(text) <= _ROOM:
        return brackets[0] + text + brackets[1]
    return f"<{counted(count, 'item')}>"


def brief(value: Any) -> str:
    """Act like `repr`, but give only the size or the type of what is large."""
    if isinstance(value, float):
        return f"{value + 0.0:.6g}"
    if isinstance(value, str):
        return repr(clipped(value, _ROOM))
    if hasattr(value, "shape") and hasattr(value, "tolist"):
        if value.size <= _MOST_ITEMS and value.ndim <= 1:
            return brief(value.tolist())
        return f"<array of {' x '.join(map(str, value.shape))}>"
    if isinstance(value, Mapping):
        return _listed((f"{brief(k)}: {brief(v)}" for k, v in value.items()), len(value), "{}")
    if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        return _listed(map(brief, value), len(value), "[]")
    text = repr(value)
    return text if len(text) <= _ROOM and "\n" not in text else f"{type(value).__name__}(...)"


def in_words(value: Any) -> str:
    """Word a cell of a table: text has no quotes, None is empty, and the rest is brief."""
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, dict):
        pairs = (f"{key} {brief(each)}" for key, each in islice(value.items(), _MOST_ITEMS))
        return ", ".join(pairs) + ", ..." * (len(value) > _MOST_ITEMS)
    return repr(value) if isinstance(value, Entry) else brief(value)


def facts_of(values: Mapping[Any, Any]) -> list[tuple[str, str]]:
    return [(str(name), "None" if v is None else in_words(v)) for name, v in values.items()]


class Entry(Viewable):
    """An entry prints on one line, as it often stands in a list. In a notebook it is a table."""

    def _values(self) -> dict[str, Any]:
        """Return what it prints. By default those are the fields of its dataclass."""
        dataclass: Any = self
        return {each.name: getattr(self, each.name) for each in fields(dataclass) if each.repr}

    def _cells(self) -> dict[str, Any]:
        """Return its row in a table of such entries."""
        return self._values()

    def _view(self) -> View:
        return View(type(self).__name__, facts_of(self._values()))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={brief(value)}" for name, value in self._values().items())
        return f"{type(self).__name__}({clipped(values, _LONGEST_LINE)})"

    def __str__(self) -> str:
        return repr(self)
