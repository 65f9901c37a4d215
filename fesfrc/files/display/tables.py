"""Defines dicts and lists that print in a few lines, show as tables and convert to pandas.

They add nothing else, not even an argument to make one, so that they compare, copy, pickle and go
through `json` and `dataclasses.asdict` as plain dicts and lists do.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from fesfrc.files.display.entries import Entry, facts_of, in_words
from fesfrc.files.display.view import FIRST_ROWS, HTML_ROWS, TextTable, View, Viewable, counted

if TYPE_CHECKING:
    from pandas import DataFrame

Key = TypeVar("Key")
Item = TypeVar("Item")
_SHORT = 200  # characters, up to which a dict or list prints as Python prints it


def data_frame(content: Any, **options: Any) -> "DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError(
            "to_pandas needs pandas, which fesfrc does not install; run `pip install pandas`, "
            "or `%pip install pandas` in a notebook",
            name="pandas",
        ) from error
    return pandas.DataFrame(content, **options)


def grid_of(rows: Sequence[Mapping[str, Any]], count: int | None = None) -> TextTable:
    """`count` is the number of all rows, if these are only the first."""
    first = rows[:HTML_ROWS]
    names = list(dict.fromkeys(name for row in first for name in row))
    cells = [[in_words(row.get(name)) for name in names] for row in first]
    return TextTable([str(name) for name in names], cells, count or len(rows))


def _named_cells(row: Any) -> Mapping[str, Any] | None:
    if isinstance(row, Entry):
        return row._cells()
    return row if isinstance(row, dict) else row._asdict() if hasattr(row, "_asdict") else None


def _plain_if_short(count: int, plain: Callable[[], str], own: Callable[[], str]) -> str:
    return plain() if count <= FIRST_ROWS and len(plain()) <= _SHORT else own()


class ColumnTable(Viewable, dict[str, Any]):
    """This dict holds columns by their names. Each is an array or a list, all equally long."""

    def to_pandas(self) -> "DataFrame":
        """Return the same columns, as a pandas frame."""
        return data_frame(dict(self))

    def _view(self) -> View:
        # A script may have put a single value beside the columns.
        lengths = {len(each) if hasattr(each, "__len__") else None for each in self.values()}
        count = lengths.pop() if len(lengths) == 1 else None
        if count is None:
            return View(counted(len(self), "column"), facts_of(self))
        rows = [[in_words(c[n]) for c in self.values()] for n in range(min(count, HTML_ROWS))]
        title = f"{counted(count, 'row')}, {counted(len(self), 'column')}"
        return View(title, grids=[TextTable([str(name) for name in self], rows, count)])


class RowTable(Viewable, list[Item]):
    """This list holds rows. Each is a dict, an entry, or a tuple with the columns of `_HEADER`."""

    _HEADER: ClassVar[tuple[str, ...]] = ()

    def _row(self, item: Any) -> Mapping[str, Any]:
        if self._HEADER and isinstance(item, tuple | list):
            return dict(zip(self._HEADER, item, strict=False))
        cells = _named_cells(item)
        return {"value": item} if cells is None else cells

    def to_pandas(self) -> "DataFrame":
        """Return the same rows, as a pandas frame."""
        return data_frame([self._row(item) for item in self], columns=self._HEADER or None)

    def _view(self) -> View:
        grid = grid_of([self._row(item) for item in self[:HTML_ROWS]], len(self))
        return View(counted(len(self), "row"), grids=[grid] if self else [])

    def __repr__(self) -> str:
        return _plain_if_short(len(self), lambda: list.__repr__(self), super().__repr__)


class Notes(RowTable[str]):
    """This list holds sentences."""

    def _view(self) -> View:
        return View(counted(len(self), "note"), notes=[str(each) for each in self])


class KeyTable(Viewable, dict[Key, Item]):
    """This dict holds single values, or rows that are dicts or entries."""

    _KEY: ClassVar[str] = "name"  # the heading of its keys

    @property
    def _has_rows(self) -> bool:
        return bool(self) and all(_named_cells(each) is not None for each in self.values())

    def to_pandas(self) -> "DataFrame":
        """Return a pandas frame indexed by the keys. Single values are in the column "value"."""
        values = self.values()
        rows = map(_named_cells, values) if self._has_rows else ({"value": v} for v in values)
        return data_frame(list(rows), index=list(self)).rename_axis(self._KEY)

    def _view(self) -> View:
        first = islice(self.items(), HTML_ROWS)
        rows = [{self._KEY: key, **(_named_cells(each) or {})} for key, each in first]
        if not self._has_rows or any(row.keys() != rows[0].keys() for row in rows):
            return View(counted(len(self), "value"), facts_of(self))
        return View(counted(len(self), "row"), grids=[grid_of(rows, len(self))])

    def __repr__(self) -> str:
        return _plain_if_short(len(self), lambda: dict.__repr__(self), super().__repr__)
