"""Reads the sheets of an .xlsx workbook, with the values that a spreadsheet shows in them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.rows import Row, Uncalculated, filled_rows
from fesfrc.limits import MAX_TABLE_BYTES

# Quoted, escaped, padding and bracketed characters of a number format are only shown.
_FORMAT_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")


class Sheet(NamedTuple):
    title: str
    hidden: bool
    rows: list[Row]


@lru_cache(maxsize=256)
def _is_percentage(number_format: str, negative: bool) -> bool:
    sections = _FORMAT_TEXT.sub("", number_format).split(";")
    return "%" in sections[1 if negative and len(sections) > 1 else 0]


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, int | float) and _is_percentage(cell.number_format or "", value < 0):
        return 100 * value
    return value


def _values(sheet: Any, formulas: Any | None) -> Iterator[list[Any]]:
    """`formulas` is the same sheet, opened for its formulas in place of their values."""
    sheet.reset_dimensions()
    if formulas is None:
        yield from ([_shown(cell) for cell in row] for row in sheet.iter_rows())
        return
    formulas.reset_dimensions()
    for cells, typed in zip(sheet.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        # A formula that came to empty text has another data type.
        yield [
            Uncalculated(formula)
            if formula and cell.value is None and cell.data_type == "n"
            else _shown(cell)
            for cell, formula in zip(cells, typed, strict=True)
        ]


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
        # In its read-only mode, which large sheets need, openpyxl does not list merged cells.
        xml = archive.read(sheet._worksheet_path)
        formulas = book(data_only=False)[sheet.title] if _FORMULA.search(xml) else None
        rows = list(filled_rows(enumerate(_values(sheet, formulas), 1), path))
        _fill_merged(rows, xml)
        if rows:
            yield Sheet(sheet.title, sheet.sheet_state != "visible", rows)


def read_sheets(content: bytes, path: Path) -> list[Sheet]:
    """The sheets that are not empty."""
    try:
        with warnings.catch_warnings():
            # It warns of styles and extensions that it could not save again.
            warnings.filterwarnings("ignore", module="openpyxl")
            return list(_sheets(content, path))
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: it is no readable workbook ({error}); save it as .xlsx"
        ) from None
