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
from fesfrc.files.rows import Row, Uncalculated, WithUnit, filled_rows
from fesfrc.files.units import Unit, unit_alone
from fesfrc.limits import MAX_TABLE_BYTES
from fesfrc.process import SETTINGS_LOCK

# Quoted, escaped, padding and bracketed characters of a number format are only shown.
_FORMAT_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
# A program that cannot work out formulas asks the spreadsheet to do so.
_STALE = re.compile(rb"""\sfullCalcOnLoad=["'](?:1|true)""")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^>]*\bhidden=["'](?:1|true)["'][^>]*)>""")
_NUMBERED = re.compile(rb"""\s(r|min|max)=["'](\d+)""")


class Sheet(NamedTuple):
    title: str
    hidden: bool
    rows: list[Row]
    hidden_rows: set[int]  # by their numbers, from 1
    struck_rows: set[int]  # those with a cell that is struck through
    stale_rows: set[int]  # those with a value that a script saved for a formula
    hidden_columns: list[range]  # from 0

    def hides_column(self, column: int) -> bool:
        return any(column in each for each in self.hidden_columns)


@lru_cache(maxsize=256)
def _format(number_format: str, negative: bool) -> tuple[float, Unit | None]:
    """Return the factor on a value in this format, and the unit that is shown with it."""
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


def _formulas(sheet: Any) -> dict[tuple[int, int], str]:
    """Return the formula of each cell that has one, by its row and column from 1."""
    from openpyxl.utils import range_boundaries

    sheet.reset_dimensions()
    formulas, arrays = {}, []
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
    for cell in (cell for cell in cells if cell.data_type == "f"):
        formulas[cell.row, cell.column] = text = str(getattr(cell.value, "text", cell.value))
        if ":" in getattr(cell.value, "ref", ""):
            arrays.append((text, range_boundaries(cell.value.ref)))
    # An array formula stands only in the first cell of those that it fills.
    for text, (left, top, right, bottom) in arrays:
        inside = (c for c in cells if top <= c.row <= bottom and left <= c.column <= right)
        formulas |= {(cell.row, cell.column): text for cell in inside}
    return formulas


def _values(
    sheet: Any, formulas: dict[tuple[int, int], str], is_stale: bool, struck: set[int]
) -> Iterator[list[Any]]:
    """Yield the cells of each row. In a stale workbook, a formula's 0 is no value."""
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if any(cell.value is not None and cell.font.strike for cell in cells):
            struck.add(number)
        # A formula that came to empty text has another data type.
        yield [
            Uncalculated(formulas[number, column])
            if (number, column) in formulas
            and ((cell.value is None and cell.data_type == "n") or (is_stale and cell.value == 0))
            else _shown(cell)
            for column, cell in enumerate(cells, 1)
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
        if start is None or rows[start].cell(column) == "":
            continue
        for row in rows[start + 1 : start + 1 + int(bottom) - int(top)]:
            if row.number <= int(bottom) and row.number_count:
                row.cells.extend([""] * (column + 1 - len(row.cells)))
                row.cells[column] = rows[start].cell(column)


def _sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    import openpyxl

    @cache
    def book(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > 5 * MAX_TABLE_BYTES:
        raise ValueError("it unpacks to more than the limit")
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    is_stale = any(_STALE.search(archive.read(name)) for name in books)
    for sheet in book(data_only=True).worksheets:
        # In the read-only mode that large sheets need, openpyxl lists no merged or hidden cells.
        xml = archive.read(sheet._worksheet_path)
        formulas = _formulas(book(data_only=False)[sheet.title]) if _FORMULA.search(xml) else {}
        struck: set[int] = set()
        rows = list(filled_rows(enumerate(_values(sheet, formulas, is_stale, struck), 1), path))
        _fill_merged(rows, xml)
        refused = {r.number for r in rows if any(isinstance(c, Uncalculated) for c in r.cells)}
        stale = {row for row, _ in formulas if is_stale} - refused
        if rows:
            hidden, (hidden_rows, hidden_columns) = sheet.sheet_state != "visible", _hidden(xml)
            yield Sheet(sheet.title, hidden, rows, hidden_rows, struck, stale, hidden_columns)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """Take a name such as tests.xlsx:B1 apart. No title of a sheet has a colon or a slash."""
    named = re.fullmatch(r"(?i)(.+\.xls[xm]):(.+)", path.name)
    return (path.with_name(named[1]), named[2]) if named and not path.is_file() else (path, None)


def chosen_sheet(sheets: list[Sheet], title: str, path: Path) -> Sheet:
    """As in a spreadsheet, the case of a title does not matter."""
    for sheet in sheets:
        if sheet.title.strip().casefold() == title.strip().casefold():
            return sheet._replace(hidden=False)
    titles = ", ".join(repr(sheet.title) for sheet in sheets)
    raise InputError(f"{path}: it has no sheet {title!r} with any cells; choose one of {titles}")


def read_sheets(content: bytes, path: Path) -> list[Sheet]:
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
