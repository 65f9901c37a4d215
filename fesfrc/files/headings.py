"""Splits the rows of a sheet at its headers, and joins each name to the unit under it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, tee

from fesfrc.errors import InputError
from fesfrc.files.rows import Cell, Row, is_missing, looks_like_number
from fesfrc.files.units import Unit, unit_alone, unit_in, with_megapascals

IsHeader = Callable[[list[str]], bool]
Heading = IsHeader | tuple[int, ...]  # or the columns whose numbers mark a table, headed or not
_HEADER_SEARCH = 300  # rows
_LEAST_RUN = 5  # rows of numbers; a preamble has fewer together
_MOST_SUBHEADINGS = 3  # rows


@dataclass
class Block:
    """A block is a header and what follows it, up to the next one."""

    header: Row
    above: Row | None
    below: list[Row] = field(default_factory=list)  # units and labels, before the first number
    rows: list[Row] = field(default_factory=list)

    @property
    def has_numbers(self) -> bool:
        """A line of a cover can pass for a header, but no table stands under it."""
        return any(
            row.number_count >= 2 or (len(row.cells) >= 2 and looks_like_number(row.cells[0]))
            for row in self.rows
        )

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.header, *self.below))

    @property
    def unit_rows(self) -> list[Row]:
        below = [row for row in self.below if any(map(_unit_of_cell, row.texts))]
        return below or ([self.above] if self.above and _is_unit_row(self.above) else [])

    def _name(self, column: int, source: str) -> str:
        name = with_megapascals(self.header.text(column))
        stated = unit_in(name)
        for row in self.unit_rows:
            unit = _unit_of_cell(row.text(column))
            if unit is None or unit == stated:
                continue
            # The ends of symbols such as V_n and f_cm only look like units.
            if stated and stated.kind == unit.kind and not re.search(r"_[nm]$", name):
                raise InputError(
                    f"{source}: row {row.number}: the column {name} has the unit "
                    f"{row.text(column)} here and another in its name; correct one of them"
                )
            name, stated = f"{name} ({unit.symbol})".strip(), unit
        return name

    def names(self, source: str) -> list[str]:
        """Return the names with their units: `bw` over `mm` is "bw (mm)"."""
        return [self._name(column, source) for column in range(self.width)]

    def labels(self) -> list[str]:
        """Return what stands over and under each name. A label above spans empty cells after it."""
        labels, spanning = [], ""
        for column in range(self.width):
            spanning = (self.above.text(column) if self.above else "") or spanning
            texts = [spanning, *(row.text(column) for row in self.below)]
            labels.append(" ".join(text for text in texts if text and not unit_alone(text)))
        return labels


def _unit_of_cell(text: str) -> Unit | None:
    """A label such as "P1 (kN)" or "force kN" has one, but not a sentence."""
    is_label = text.endswith((")", "]")) or re.fullmatch(r"[^\W\d]+ (?!in)\w{2,3}", text)
    return unit_alone(text) or (unit_in(text) if is_label else None)


def _is_unit_row(row: Row) -> bool:
    texts = [text for text in row.texts if text.strip("-–[]()")]
    units = [text for text in texts if unit_alone(text)]
    # A lone letter is more likely a label.
    return not row.number_count and len("".join(units)) > 1 and 2 * len(units) > len(texts)


def _starts_table(row: Row, following: Row, is_header: IsHeader) -> bool:
    """Some names, such as `bw`, are only recognised with the unit that stands under them."""
    if is_header(row.texts):
        return True
    if following.number_count:
        return False
    units = [_unit_of_cell(following.text(column)) for column in range(len(row.cells))]
    names = [
        f"{name} ({unit.symbol})" if unit and not unit_in(name) else name
        for name, unit in zip(row.texts, units, strict=True)
    ]
    return any(units) and is_header(names)


def _over_a_run(row: Row, following: tuple[Row, ...]) -> tuple[Row, Row]:
    """Return only the texts of a row that head a run of numbers, and the row of units under it.

    That tells a header with a date or a size beside it from a line of a preamble.
    """
    start = next((n for n, each in enumerate(following) if each.number_count >= 2), 0)
    run = [each for each in following[start:][:_LEAST_RUN] if each.cells]
    texts: list[Cell] = [
        text
        if not looks_like_number(row.cell(column))
        and len(run) >= 2
        and all(looks_like_number(r.cell(column)) or is_missing(r.cell(column)) for r in run)
        and any(looks_like_number(each.cell(column)) for each in run)
        else ""
        for column, text in enumerate(row.texts)
    ]
    return Row(row.number, texts), _without_numbers(following[0]) if start else following[0]


def _has_units(row: Row, following: tuple[Row, ...]) -> bool:
    """Tell whether it is a row of units, which may have a number beside it."""
    if not row.number_count:
        return _is_unit_row(row)
    texts = _over_a_run(row, following)[0]
    return _is_unit_row(texts) and sum(map(bool, texts.cells)) >= 2


def _without_numbers(row: Row) -> Row:
    return Row(row.number, ["" if looks_like_number(cell) else cell for cell in row.cells])


def _is_gappy(row: Row, width: int) -> bool:
    """Tell whether it is a row of numbers of this table, though some may be missing."""
    is_value = (looks_like_number(cell) or is_missing(cell) for cell in row.cells)
    return bool(row.number_count) and len(row.cells) <= width and all(is_value)


def _over_numbers(rows: Iterator[Row], columns: tuple[int, ...]) -> tuple[list[Row], Row | None]:
    """Return the first rows and the header of their first run of numbers, which may be added."""
    first = list(islice(rows, _HEADER_SEARCH))
    counts = [
        row.number_count * all(looks_like_number(row.cell(column)) for column in columns)
        for row in first
    ]
    runs = enumerate(counts[n : n + _LEAST_RUN] for n in range(len(counts) - 1))
    # The last line of a preamble may have numbers too, but not in as many cells.
    start = next((n for n, run in runs if min(run) >= 2 and run[0] >= run[1]), None)
    if start is None:
        return [], None
    width = len(first[start].cells)
    while start and _is_gappy(first[start - 1], width):
        start -= 1
    run = tuple(first[start:])
    over = [r for r in first[max(start - 2, 0) : start] if not _has_units(r, run)]
    if over and len(over[-1].cells) >= width:
        texts = _over_a_run(over[-1], run)[0].texts
        names = [text for text in texts if text and not unit_alone(text)]
        if not over[-1].number_count or (len(names) >= 2 and all(texts[n] for n in columns)):
            return first, over[-1]
    header = Row(first[start].number, [f"column {n + 1}" for n in range(width)])
    first.insert(start - bool(start and _is_unit_row(first[start - 1])), header)
    return first, header


def _with_following(rows: Iterable[Row]) -> Iterator[tuple[Row, ...]]:
    """Yield each row with those after it, which are empty beyond the end."""
    count = _MOST_SUBHEADINGS + _LEAST_RUN
    copies = tee(chain(rows, [Row(0, [])] * count), count + 1)
    return zip(*(islice(each, n, None) for n, each in enumerate(copies)), strict=False)


def _is_header(row: Row, following: tuple[Row, ...], heading: IsHeader) -> bool:
    if _starts_table(row, following[0], heading):
        return True
    beside = row.number_count or following[0].number_count == 1
    # The rows of a log are all alike, so most need no second look.
    is_alike = all(
        looks_like_number(c) == looks_like_number(following[0].cell(n))
        for n, c in enumerate(row.cells)
    )
    if not beside or (row.number_count and is_alike):
        return False
    return _starts_table(*_over_a_run(row, following), heading)


def split_at_headers(rows: Iterable[Row], heading: Heading) -> tuple[list[Row], list[Block]]:
    """Return the rows before the first header, and a block for each header or new row of units."""
    if isinstance(heading, tuple):
        rest = iter(rows)
        first, header = _over_numbers(rest, heading)
        return split_at_headers(chain(first, rest), header.texts.__eq__) if header else ([], [])
    before: list[Row] = []
    blocks: list[Block] = []
    previous = None
    for ahead in _with_following(rows):
        row, numbers = ahead[0], ahead[0].number_count
        if len(row.cells) - numbers >= 2 and _is_header(row, ahead[1:], heading):
            adjoins = previous and previous.number == row.number - 1 and previous.number_count < 2
            blocks.append(Block(row, previous if adjoins else None))
        elif not blocks:
            before.append(row)
            if len(before) >= _HEADER_SEARCH:
                break
        elif not (numbers or blocks[-1].rows) and len(blocks[-1].below) < _MOST_SUBHEADINGS:
            blocks[-1].below.append(row)
        elif numbers and not blocks[-1].rows and _has_units(row, ahead[1:]):
            blocks[-1].below.append(_without_numbers(row))
        elif not numbers and _is_unit_row(row):
            blocks.append(Block(blocks[-1].header, None, [row]))
        else:
            blocks[-1].rows.append(row)
        previous = row
    return before, blocks
