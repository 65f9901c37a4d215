"""Reads a table as spreadsheets and testing machines save it: CSV of any dialect, or a workbook."""

import csv
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.text import decode, read_bytes
from fesfrc.limits import MAX_TABLE_BYTES, MAX_TABLE_ROWS

Cell = str | float
_HEADER_SEARCH = 300  # rows
_UNKNOWN = {"", "-", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?\d{1,3}(?P<group>[.,' ’])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d*)?"
)


class Row(NamedTuple):
    number: int  # as the user's editor counts it
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self.cell(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Table:
    header: list[str]
    units: list[str]  # the row under the header, where that holds no numbers
    rows: list[Row]
    separator: str = ""

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some cell shows to be decimal ones."""
        cells = {cell for row in self.rows for cell in row.cells if isinstance(cell, str)}
        plain = (
            cell for cell in cells if _PLAIN.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell)
        )
        return {mark for cell in plain for mark in ".," if mark in cell}

    def _without_grouping(self, text: str) -> str:
        if _EITHER_WAY.fullmatch(text):
            mark, marks = text[-4], self._decimal_marks
            if marks == {mark} or (mark == "." and ("." in marks or not marks)):
                return text
            if len(marks) == 1 and (mark == "." or self.separator in (",", "")):
                return text.replace(mark, "")
            raise ValueError(f"{text!r} could be a decimal or thousands; write it with a point")
        grouped = None if _PLAIN.fullmatch(text) else _GROUPED.fullmatch(text)
        return text.replace(grouped["group"], "") if grouped else text

    def number(self, row: Row, column: int) -> float | None:
        """None for an empty cell. A ValueError says what is wrong with any other."""
        cell = row.cell(column)
        if not isinstance(cell, str):
            return cell
        if cell.lower() in _UNKNOWN:
            return None
        text = self._without_grouping(cell.replace("−", "-").removesuffix("%").strip())
        if not _PLAIN.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise ValueError(f"{cell[:40]!r} is not a number; give one without a unit, or nothing")
        return value

    def overflow(self, row: Row) -> str | None:
        """Why a row's cells cannot be matched to the header, if so."""
        if len(row.cells) <= len(self.header):
            return None
        return (
            f"it has {len(row.cells)} cells and the header {len(self.header)}; with decimal "
            "commas, separate the cells by semicolons"
        )


def simplified(name: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.replace("%", "pct")).lower()


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else " ".join(str(value).split())


def _rows(numbered: Iterator[tuple[int, list[Any]]], path: Path) -> Iterator[Row]:
    for number, values in numbered:
        if number > MAX_TABLE_ROWS:
            raise InputError(f"{path}: it has more than {MAX_TABLE_ROWS:,} rows; thin it out")
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)


def _text_readings(text: str, path: Path) -> Iterator[tuple[str, Iterator[Row]]]:
    def split(separator: str) -> Iterator[tuple[int, list[Any]]]:
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
        try:
            yield from ((reader.line_num, cells) for cells in reader)
        except csv.Error as error:
            raise InputError(f"{path}: row {reader.line_num}: {error}; check its quotes") from None

    for separator in "\t;,|":
        yield separator, _rows(split(separator), path)
    spaced = (re.split(r"\s+(?![\[(])", line.strip()) for line in io.StringIO(text))
    yield " ", _rows(enumerate(spaced, 1), path)


def _sheet_readings(content: bytes, path: Path) -> Iterator[tuple[str, Iterator[Row]]]:
    import openpyxl

    def shown(cell: Any) -> Any:
        percent = isinstance(cell.value, int | float) and "%" in (cell.number_format or "")
        return 100 * cell.value if percent else cell.value

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > (
            5 * MAX_TABLE_BYTES
        ):
            raise ValueError("it unpacks to more than the limit")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception as error:
        raise InputError(
            f"{path}: it is no readable workbook ({error}); save it as .xlsx"
        ) from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        values = ([shown(cell) for cell in row] for row in sheet.iter_rows())
        yield "", _rows(enumerate(values, 1), path)


def has_number(row: Row) -> bool:
    """Whether any cell starts like a number, sound or not. Names and units do not."""
    return any(not isinstance(cell, str) or re.match(r"[-+−]?[.,]?\d", cell) for cell in row.cells)


def read_table(path: Path, is_header: Callable[[list[str]], bool], wanted: str) -> Table:
    """The rows under the first one that `is_header` accepts; `wanted` describes that row."""
    content = read_bytes(path, MAX_TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or locked workbook; save it as .xlsx or CSV")
    is_workbook = content.startswith(b"PK\x03\x04")
    readings = (
        _sheet_readings(content, path)
        if is_workbook
        else _text_readings(decode(content, path), path)
    )
    for separator, rows in readings:
        for row in islice(rows, _HEADER_SEARCH):
            header = [row.text(column) for column in range(len(row.cells))]
            if not is_header(header):
                continue
            body, units = list(rows), []
            if body and not has_number(body[0]):
                units = [body[0].text(column) for column in range(len(header))]
            kept = [each for each in body if each.cells != row.cells]
            kept = [each for each in kept if not units or each.cells != body[0].cells]
            return Table(header, units, kept, separator)
    raise InputError(f"{path}: there is no header row; add one with {wanted}")
