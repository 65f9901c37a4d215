"""Reads the sheets of an .xlsx workbook, with the values that a spreadsheet shows in them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import repeat, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.rows import Row, Uncalculated, WithUnit, filled_rows
from fesfrc.files.units import Unit, unit_alone
from fesfrc.limits import MAX_TABLE_BYTES
from fesfrc.process import SETTINGS_LOCK

# Quoted, escaped, padding and bracketed characters of a number format are only shown.
_FORMAT_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^>]*\bhidden=["'](?:1|true)["'][^>]*)>""")
_NUMBERED = re.compile(rb"""\s(r|min|max)=["'](\d+)""")


class Sheet(NamedTuple):
    title: str
    hidden: bool
    rows: list[Row]
    hidden_rows: set[int]  # by their numbers, from 1
    struck_rows: set[int]  # those with a cell that is struck through
    hidden_columns: list[range]  # from 0

    def hides_column(self, column: int) -> bool:
        return any(column in each for each in self.hidden_columns)


@lru_cache(maxsize=256)
def _format(number_format: str, negative: bool) -> tuple[float, Unit | None]:
    """The factor on a value that is shown in this format, and the unit that is shown with it."""
    sections = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)
    section = sections[1 if negative and len(sections) > 1 else 0]
    digits = _FORMAT_TEXT.sub("", section)
    if "%" in digits:
        return 100, None
    texts = [each for each in _FORMAT_TEXT.findall(section) if each[0] in '"\\']
    unit = unit_alone("".join(text.strip('"\\') for text in texts).lstrip("-"))
    # Each comma after the last digit shows the value in thousands, as for N in kN.
    thousands = re.search(r"[0#?](,+)[^0#?]*$", digits) if unit else None
    return 1000 ** -len(thousands[1]) if thousands else 1, unit


def _shown(cell: Any) -> Any:
    value = cell.value
    if not isinstance(value, int | float) or isinstance(value, bool):
        return value
    factor, unit = _format(cell.number_format or "", value < 0)
    if unit is None:
        return factor * value
    shown = WithUnit(factor * value)
    shown.unit = unit
    return shown


def _values(sheet: Any, formulas: Any | None, struck: set[int]) -> Iterator[list[Any]]:
    """`formulas` is the same sheet, opened for its formulas in place of their values."""
    sheet.reset_dimensions()
    if formulas is not None:
        formulas.reset_dimensions()
    typed_rows = repeat(()) if formulas is None else formulas.iter_rows(values_only=True)
    for number, (cells, typed) in enumerate(zip(sheet.iter_rows(), typed_rows, strict=False), 1):
        if any(cell.value is not None and cell.font.strike for cell in cells):
            struck.add(number)
        # A formula that came to empty text has another data type.
        yield [
            Uncalculated(formula)
            if formula and cell.value is None and cell.data_type == "n"
            else _shown(cell)
            for cell, formula in zip_longest(cells, typed)
        ]


def _hidden(xml: bytes) -> tuple[set[int], list[range]]:
    rows, columns = set(), []
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden" in xml else ():
        numbers = {key: int(value) for key, value in _NUMBERED.findall(attributes)}
        if tag == b"row":
            rows.add(numbers.get(b"r", 0))
        else:
            columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return rows, columns


def _fill_merged(rows: list[Row], xml: bytes) -> None:
    """A cell that is merged down several rows of numbers holds for each of them."""
    from openpyxl.utils import column_index_from_string

    places = {row.number: place for place, row in enumerate(rows)}
    for letters, top, bottom in _MERGED.findall(xml):
        column, start = column_index_from_string(letters.decode()) - 1, places.get(int(top))
        if start is None or (value := rows[start].cell(column)) == "":
            continue
        for row in rows[start + 1 : start + 1 + int(bottom) - int(top)]:
            if row.number <= int(bottom) and row.number_count:
                row.cells.extend([""] * (column + 1 - len(row.cells)))
                row.cells[column] = value


def _sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    import openpyxl

    @cache
    def book(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > 5 * MAX_TABLE_BYTES:
        raise ValueError("it unpacks to more than the limit")
    for sheet in book(data_only=True).worksheets:
        # In the read-only mode that large sheets need, openpyxl lists no merged or hidden cells.
        xml = archive.read(sheet._worksheet_path)
        formulas = book(data_only=False)[sheet.title] if _FORMULA.search(xml) else None
        struck: set[int] = set()
        rows = list(filled_rows(enumerate(_values(sheet, formulas, struck), 1), path))
        _fill_merged(rows, xml)
        if rows:
            hidden, (hidden_rows, hidden_columns) = sheet.sheet_state != "visible", _hidden(xml)
            yield Sheet(sheet.title, hidden, rows, hidden_rows, struck, hidden_columns)


def read_sheets(content: bytes, path: Path) -> list[Sheet]:
    """The sheets that are not empty."""
    try:
        with SETTINGS_LOCK, warnings.catch_warnings():
            # It warns of styles and extensions that it could not save again.
            warnings.filterwarnings("ignore", module="openpyxl")
            return list(_sheets(content, path))
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: it is no readable workbook ({error}); save it as .xlsx"
        ) from None
