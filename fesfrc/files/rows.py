"""Defines the rows of a table, alike for text files and workbooks."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.units import Unit
from fesfrc.limits import MAX_TABLE_ROWS

Cell = str | float
_MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # from East Asian keyboards
_MOST_RUNS = 20  # of rows that one message lists
# "2P" and "0.5 x load" are names.
_NUMBER_START = re.compile(
    r"[-+−]?[.,]?\d(?![\d.,/ x*]*(?:[PF]\b|[Ll]oad|[Ff]orce))|#(REF!|DIV/0!|VALUE!|NUM!|NAME\?)"
)


class Uncalculated(str):
    """This is a formula whose value the workbook does not hold."""


class WithUnit(float):
    """This is a number whose format in a workbook shows a unit beside it."""

    unit: Unit


class Row(NamedTuple):
    number: int  # as the user's editor counts it
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self.cell(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]

    @property
    def number_count(self) -> int:
        return sum(map(looks_like_number, self.cells))


def looks_like_number(cell: Cell) -> bool:
    """Tell whether it starts like a number, or is a formula that failed to give one."""
    if isinstance(cell, Uncalculated) or not isinstance(cell, str):
        return True
    return bool(_NUMBER_START.match(cell))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def rows_in_words(numbers: list[int], flags: Iterable[object]) -> str:
    """Name the flagged ones of these rows, as in "rows 4, 7 to 9 and 12"."""
    groups = groupby(zip(numbers, flags, strict=False), lambda row: bool(row[1]))
    runs = [[number for number, _ in rows] for is_flagged, rows in groups if is_flagged]
    words = [f"{run[0]} to {run[-1]}" if run[1:] else f"{run[0]}" for run in runs[:_MOST_RUNS]]
    if runs[_MOST_RUNS:]:
        words.append(f"{sum(map(len, runs[_MOST_RUNS:]))} more")
    listed = " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    return f"rows {listed}" if runs[1:] or runs[0][1:] else f"row {listed}"


def _cell(value: Any) -> Cell:
    if isinstance(value, Uncalculated | WithUnit):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else " ".join(str(value).split())
    return text if text.isascii() else text.translate(_NARROW)


def filled_rows(numbered: Iterable[tuple[int, list[Any]]], source: object) -> Iterator[Row]:
    """Yield those that are not empty, without their empty last cells."""
    for number, values in numbered:
        if number > MAX_TABLE_ROWS:
            raise InputError(f"{source}: it has more than {MAX_TABLE_ROWS:,} rows; thin it out")
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)
