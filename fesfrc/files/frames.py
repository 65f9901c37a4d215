"""Takes a pandas frame for a sheet of a workbook, so that the same readers check both.

pandas is never imported: whoever has a frame has imported it already.
"""

import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from fesfrc.errors import InputError
from fesfrc.files.rows import Row, filled_rows, looks_like_number

if TYPE_CHECKING:
    from pandas import DataFrame

GivenTable: TypeAlias = "str | Path | DataFrame"
_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?")  # what pandas calls a column without a name


class _Labelled(int):
    """A message shows this number of a row as the label that the user knows it by."""

    label: str

    @classmethod
    def of(cls, number: int, label: object) -> Self:
        labelled = cls(number)
        labelled.label = str(label)
        return labelled

    def __str__(self) -> str:
        return self.label


def is_frame(given: object) -> bool:
    """A series counts as a frame of one column."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, (pandas.DataFrame, pandas.Series))


def _values(column: Any) -> list[Any]:
    """List a series or an index, with None for NaN and pandas' other marks of a missing value."""
    return [None if gap else each for each, gap in zip(column.tolist(), column.isna(), strict=True)]


def _cell(value: Any) -> Any:
    if not isinstance(value, Real | Decimal) or isinstance(value, bool):
        return value
    # As text, infinity is refused like any other cell that is no number.
    return float(value) if math.isfinite(value) else str(value)


def _name(label: Any) -> str:
    """A label that is a number, such as that of a specimen, must not pass for a reading."""
    text = "" if label is None else str(label).strip()
    if _UNNAMED.fullmatch(text):
        return ""
    return f"no {text}" if looks_like_number(text) else text


@dataclass(frozen=True)
class Frame:
    """This wraps a user's frame and its name. Each named level of its index is a column."""

    name: str
    content: Any
    stem = "frame"  # as a path has one, to name the figures of its beams

    def __str__(self) -> str:
        return self.name

    @property
    def _table(self) -> Any:
        return self.content.to_frame() if self.content.ndim == 1 else self.content

    @property
    def has_names(self) -> bool:
        """Without any, as after `read_excel(header=None)`, the columns are only counted."""
        return list(self._table.columns) != list(range(self._table.shape[1]))

    def _columns(self) -> Iterator[tuple[list[Any], list[Any]]]:
        """Yield the labels over each, of which there is one for each level, and its values."""
        table, depth = self._table, self._table.columns.nlevels
        for level, name in enumerate(table.index.names):
            values = _values(table.index.get_level_values(level))
            # After set_index(drop=False), it is there twice.
            twin = depth == 1 and list(table.columns).count(name) == 1
            if name is not None and not (twin and _values(table[name]) == values):
                labels = list(name) if isinstance(name, tuple) else [name] * depth
                yield labels[:depth], values
        levels = [_values(table.columns.get_level_values(level)) for level in range(depth)]
        for column, each in enumerate(zip(*levels, strict=True)):
            yield list(each), _values(table.iloc[:, column])

    def rows(self) -> Iterator[Row]:
        """Yield a row for each level of the columns' names, and then its own."""
        columns = list(self._columns())
        levels = zip(*(labels for labels, _ in columns), strict=True) if self.has_names else ()
        heading = [("of names", [_name(label) for label in level]) for level in levels]
        cells = zip(*(map(_cell, values) for _, values in columns), strict=True)
        lines = [*heading, *zip(self._table.index, map(list, cells), strict=False)]
        numbered = ((_Labelled.of(n, label), row) for n, (label, row) in enumerate(lines, 1))
        return filled_rows(numbered, self)

    def records(self) -> list[dict[str, Any]]:
        """List each row by the names of its columns, with None for a gap."""
        columns = list(self._columns())
        names = [".".join(filter(None, map(_name, labels))) for labels, _ in columns]
        repeated = [name for name in names if names.count(name) > 1]
        if repeated:
            raise InputError(f"{self}: the column {repeated[0]} comes twice; remove one")
        rows = zip(*(values for _, values in columns), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]


TableSource = Path | Frame


def table_source(given: GivenTable, name: str) -> TableSource:
    """`name` is what messages call it, unless it is a file."""
    if is_frame(given):
        return Frame(name, given)
    if not isinstance(given, str | PathLike):
        raise InputError(f"{name}: give a file or a pandas frame, not a {type(given).__name__}")
    return Path(given)
