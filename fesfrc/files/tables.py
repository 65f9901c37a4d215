"""Reads tables as spreadsheets and testing machines save them: CSV of any dialect, or workbooks."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.frames import Frame, TableSource
from fesfrc.files.headings import Block, Heading, split_at_headers
from fesfrc.files.rows import (
    Row,
    Uncalculated,
    WithUnit,
    filled_rows,
    is_missing,
    looks_like_number,
    rows_in_words,
)
from fesfrc.files.text import decode, read_bytes
from fesfrc.files.units import Unit, split_unit, unit_in
from fesfrc.files.workbooks import Sheet, chosen_sheet, read_sheets, split_sheet
from fesfrc.limits import MAX_TABLE_BYTES

_LEAST_LOOSE_ROWS = 3
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?\d{1,3}(?P<group>[.,' ’])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d*)?"
)


def _converted(value: float, given: Unit, wanted: Unit | None) -> float:
    if given == wanted or (wanted is None and given.symbol == "%"):
        return value
    if wanted is None or given.kind != wanted.kind or given.kind == "other":
        own = f"is in {wanted.symbol}" if wanted else "has no unit"
        raise InputError(f"it is in {given.symbol}, but the column {own}; correct one of them")
    return value * given.factor / wanted.factor


@dataclass
class Table:
    source: str  # for messages: the file, and the sheet if there are several
    sheet: str  # the title of that sheet
    header_row: int
    header: list[str]  # the names, each with its unit even if that stood in another row
    labels: list[str]  # other text over and under each name
    rows: list[Row]
    separator: str  # none in a workbook
    above: list[Row] = field(default_factory=list)  # the preamble, for the first of a sheet

    @property
    def place(self) -> str:
        return f"{self.source}: row {self.header_row}"

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Return the marks that some cell shows to be decimal ones."""
        cells = {cell for row in self.rows for cell in row.cells if isinstance(cell, str)}
        bare = (cell if _PLAIN.fullmatch(cell) else split_unit(cell)[0] for cell in cells)
        clear = (each for each in filter(_PLAIN.fullmatch, bare) if not _EITHER_WAY.fullmatch(each))
        return {mark for cell in clear for mark in ".," if mark in cell}

    def _without_grouping(self, text: str) -> str:
        if _EITHER_WAY.fullmatch(text):
            mark, marks = text[-4], self._decimal_marks
            if marks == {mark} or (mark == "." and ("." in marks or not marks)):
                return text
            if len(marks) == 1 and (mark == "." or self.separator in (",", "")):
                return text.replace(mark, "")
            raise InputError(f"{text!r} could be a decimal or thousands; write it with a point")
        grouped = None if _PLAIN.fullmatch(text) else _GROUPED.fullmatch(text)
        return text.replace(grouped["group"], "") if grouped else text

    def number(self, row: Row, column: int, unit: Unit | None = None) -> float | None:
        """Read a cell in `unit`, which by default is that of its column, or None if it is empty.

        An InputError says what is wrong with any other.
        """
        cell = row.cell(column)
        if isinstance(cell, WithUnit) and cell.unit != unit_in(self.header[column]):
            raise InputError(
                f"its number format shows {cell.unit.symbol}, but the column is "
                f"{self.header[column]!r}; correct the format or the heading"
            )
        if not isinstance(cell, str):
            return cell
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"the formula {cell[:40]} has no saved value; open the workbook in a spreadsheet, "
                "recalculate it and save it"
            )
        if is_missing(cell):
            return None
        text, own_unit = (cell, None) if _PLAIN.fullmatch(cell) else split_unit(cell)
        text = self._without_grouping(text.replace("−", "-"))
        value = float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan
        if not math.isfinite(value):
            raise InputError(f"{cell[:40]!r} is not a number; give one, or nothing")
        return _converted(value, own_unit, unit or self._units[column]) if own_unit else value

    @cached_property
    def _units(self) -> list[Unit | None]:
        return list(map(unit_in, self.header))

    def add_units(self, typed: bool = False) -> None:
        """Give a heading without a unit that of a number format, or one `typed` as in "2 kN"."""
        for column, name in enumerate(self.header):
            cells = [row.cell(column) for row in self.rows]
            first = next(filter(looks_like_number, cells), None)
            unit = split_unit(first)[1] if typed and isinstance(first, str) else None
            unit = next((cell.unit for cell in cells if isinstance(cell, WithUnit)), unit)
            if unit and name and not unit_in(name):
                self.header[column] = f"{name} ({unit.symbol})"

    def unnamed_columns(self) -> list[str]:
        """Note each that holds anything. An unnamed first one only counts the rows."""
        return [
            f"{self.place}: column {column + 1} has no name, and is left out; name it to use it"
            for column, name in enumerate(self.header)
            if column and not name and any(row.text(column) for row in self.rows)
        ]

    def overflow(self, row: Row) -> str | None:
        """Say why a row's cells cannot be matched to the header, if so."""
        if len(row.cells) <= len(self.header):
            return None
        return (
            f"it has {len(row.cells)} cells and the header {len(self.header)}; with decimal "
            "commas, separate the cells by semicolons"
        )

    def refuse_overflow(self, rows: list[Row]) -> None:
        for row in filter(self.overflow, rows):
            raise InputError(f"{self.source}: row {row.number}: {self.overflow(row)}")


def simplified(name: str) -> str:
    """Return a header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.replace("%", "pct")).lower()


def _text_readings(text: str, path: Path) -> Iterator[tuple[str, Iterator[Row]]]:
    def split(separator: str) -> Iterator[tuple[int, list[Any]]]:
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
        try:
            yield from ((reader.line_num, cells) for cells in reader)
        except csv.Error as error:
            raise InputError(f"{path}: row {reader.line_num}: {error}; check its quotes") from None

    for separator in "\t;,|":
        yield separator, filled_rows(split(separator), path)
    spaced = (re.split(r"\s+(?![\[(])", line.strip()) for line in io.StringIO(text))
    yield " ", filled_rows(enumerate(spaced, 1), path)


def _joined(blocks: list[Block], source: str, sheet: str, separator: str) -> list[Table]:
    """A header that only comes again, as on each page of an export, starts no new table."""
    tables: list[Table] = []
    for block, earlier in zip(blocks, [None, *blocks], strict=False):
        header, number, unit_rows = block.names(source), block.header.number, block.unit_rows
        rows = [row for row in block.below if row not in unit_rows] + block.rows
        repeats = earlier and block.header.cells == earlier.header.cells and not unit_rows
        if tables and (repeats or header == tables[-1].header):
            tables[-1].rows += rows
        else:
            tables.append(Table(source, sheet, number, header, block.labels(), rows, separator))
    if not separator:
        # In a workbook, a cell beyond the header cannot come from a decimal comma.
        for table in tables:
            unnamed = [""] * (max(len(row.cells) for row in table.rows) - len(table.header))
            table.header += unnamed
            table.labels += unnamed
            table.add_units()
    return tables


def _loose_numbers(rows: list[Row], source: str) -> list[str]:
    """Name the rows before a header that look like a table themselves."""
    loose = [row.number for row in rows if row.number_count >= max(2, len(row.cells) / 2)]
    if len(loose) < _LEAST_LOOSE_ROWS:
        return []
    return [f"{source}: rows {loose[0]} to {loose[-1]} are left out; they are above the header"]


def _tables_in(
    rows: Iterable[Row], heading: Heading, source: str, sheet: str = "", separator: str = ""
) -> tuple[list[Table], list[str]]:
    """Return the tables, with notes on what is left out or on a header with nothing under it."""
    before, blocks = split_at_headers(rows, heading)
    if not blocks:
        return [], []
    filled = list(dropwhile(lambda block: not block.has_numbers, blocks))
    if not filled:
        return [], [f"{source}: row {blocks[-1].header.number}: there are no numbers under it"]
    filled = [block for block in filled if block.rows]
    tables = _joined(filled, source, sheet, separator)
    cover = blocks[: blocks.index(filled[0])]
    tables[0].above = before + [row for block in cover for row in block.rows]
    return tables, _loose_numbers(before, source)


def _text_tables(text: str, path: Path, heading: Heading) -> tuple[list[Table], list[str]]:
    causes: list[str] = []
    for separator, rows in _text_readings(text, path):
        tables, notes = _tables_in(rows, heading, str(path), separator=separator)
        if tables:
            return tables, notes
        causes = causes or notes
    return [], causes


def _concealed(sheet: Sheet, table: Table) -> Iterator[str]:
    """Name what the author may have meant to withdraw, but is read like the rest."""
    for marked, what in (
        (sheet.hidden_rows, "it is hidden, but is used like the others; delete it to leave it out"),
        (sheet.struck_rows, "it is struck through, but is used; delete it to leave it out"),
        (sheet.stale_rows, "its formulas may be out of date; recalculate the workbook and save it"),
    ):
        flags = [row.number in marked and row.number_count for row in table.rows]
        if any(flags):
            rows = rows_in_words([row.number for row in table.rows], flags)
            yield f"{table.source}: {rows}: {what}"
    hidden = [repr(name) for n, name in enumerate(table.header) if name and sheet.hides_column(n)]
    if hidden:
        yield (
            f"{table.source}: these columns are hidden, but are read like the others: "
            f"{', '.join(hidden)}; delete one to leave it out"
        )


def _workbook_tables(
    content: bytes, path: Path, title: str | None, heading: Heading, wanted: str
) -> tuple[list[Table], list[str]]:
    sheets = read_sheets(content, path)
    sheets = [chosen_sheet(sheets, title, path)] if title else sheets
    tables: list[Table] = []
    notes: list[str] = []
    shown_table = False
    for sheet in sorted(sheets, key=lambda sheet: sheet.hidden):
        source = f"{path}, sheet {sheet.title!r}" if title or len(sheets) > 1 else str(path)
        if sheet.hidden and shown_table:
            notes.append(f"{source}: it is hidden, and so left out; unhide it to use it")
            continue
        found, own_notes = _tables_in(sheet.rows, heading, source, sheet.title)
        if found:
            tables += found
            notes += own_notes + [note for table in found for note in _concealed(sheet, table)]
            shown_table |= not sheet.hidden
        elif len(sheets) > 1:
            notes.append(f"{source}: it is left out, as it has no numbers under {wanted}")
        else:
            notes += own_notes
    return tables, notes


def _file_tables(path: Path, heading: Heading, wanted: str) -> tuple[list[Table], list[str]]:
    path, title = split_sheet(path)
    content = read_bytes(path, MAX_TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or locked workbook; save it as .xlsx or CSV")
    if content.startswith(b"PK\x03\x04") or title:
        return _workbook_tables(content, path, title, heading, wanted)
    return _text_tables(decode(content, path), path, heading)


def read_tables(
    source: TableSource, heading: Heading, wanted: str
) -> tuple[list[Table], list[str]]:
    """Return every table of a file or frame, and a note for each sheet or number outside them.

    A table is the rows of numbers under a row that `heading` accepts, or else those that have
    numbers in the columns that it lists. `wanted` describes that.
    """
    if isinstance(source, Frame):
        tables, notes = _tables_in(source.rows(), heading, str(source))
        lacking = f"{source}: it needs numbers under {wanted}; an index counts if it has a name"
    else:
        tables, notes = _file_tables(source, heading, wanted)
        lacking = f"{source}: there is no header row over numbers; add one with {wanted}"
    if not tables:
        raise InputError("\n".join([lacking, *notes[:10]]))
    return tables, notes
