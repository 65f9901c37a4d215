"""Lays out what an object says of itself, as text of a bounded size and as HTML."""

import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

_WIDTH, _WIDEST_CELL, _LEAST_CLIPPED = 110, 46, 24  # characters of text
_LINES_OF_A_SENTENCE = 3
_LONGEST_HTML_CELL = 600
FIRST_ROWS = 10  # that are shown of a long table
HTML_ROWS, _TEXT_FACTS = 60, 22  # up to which all are shown
_TEXT_NOTES, _HTML_NOTES = 4, 12
# Keeps a notebook from reading a user's dollar signs as mathematics.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


class TextTable(NamedTuple):
    """`rows` need hold only the first HTML_ROWS of the `total` that the table has."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    total: int
    caption: str = ""


class View(NamedTuple):
    """All of it is plain text, which may be the user's."""

    title: str
    facts: Sequence[tuple[str, str]] = ()  # names and values
    grids: Sequence[TextTable] = ()
    notes: Sequence[str] = ()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def clipped(text: str, room: int) -> str:
    """Put it on one line, without characters that would steer a terminal."""
    shown = text if len(text) <= room else f"{text[: room - 3]}..."
    return "".join(each if each.isprintable() else " " for each in shown)


def _more(count: int, shown: int, noun: str) -> list[str]:
    return [f"... and {counted(count - shown, f'more {noun}')}"] if count > shown else []


def _wrapped(start: str, text: str) -> str:
    lines = textwrap.fill(
        clipped(text, _WIDTH * _LINES_OF_A_SENTENCE),
        _WIDTH,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        max_lines=_LINES_OF_A_SENTENCE,
        placeholder=" ...",
    )
    return lines or start.rstrip()


def _grid_lines(grid: TextTable) -> Iterator[str]:
    rows = [
        [clipped(cell, _WIDEST_CELL) for cell in row]
        for row in (grid.header, *grid.rows[:FIRST_ROWS])
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    fitting = [w for w, end in zip(widths, accumulate(widths), strict=True) if end <= _WIDTH]
    if len(fitting) < len(widths) and _WIDTH - sum(fitting) >= _LEAST_CLIPPED:
        fitting.append(_WIDTH - sum(fitting))
    if grid.caption:
        yield _wrapped("", grid.caption)
    for row in rows:
        cells = (clipped(c, width - 2).ljust(width) for c, width in zip(row, fitting, strict=False))
        yield f"  {''.join(cells)}".rstrip()
    yield from (f"  {line}" for line in _more(grid.total, FIRST_ROWS, "row"))
    if len(fitting) < len(grid.header):
        yield _wrapped("  ... and the columns ", ", ".join(grid.header[len(fitting) :]))


def plain_text(view: View) -> str:
    shown = _TEXT_FACTS if len(view.facts) <= _TEXT_FACTS else FIRST_ROWS
    facts = [(clipped(name, _WIDEST_CELL), value) for name, value in view.facts[:shown]]
    indent = max((len(name) for name, _ in facts), default=0)
    lines = [
        _wrapped("", view.title),
        *(_wrapped(f"  {name:<{indent}}  ", value) for name, value in facts),
        *(f"  {line}" for line in _more(len(view.facts), shown, "value")),
        *(line for grid in view.grids for line in _grid_lines(grid)),
        *(_wrapped("- ", note) for note in view.notes[:_TEXT_NOTES]),
        *_more(len(view.notes), _TEXT_NOTES, "note"),
    ]
    return "\n".join(lines)


def _element(tag: str, text: str) -> str:
    style = "text-align:left" + ";white-space:nowrap" * (tag == "th")
    return f'<{tag} style="{style}">{escape(clipped(text, _LONGEST_HTML_CELL))}</{tag}>'


def _paragraphs(lines: Sequence[str]) -> str:
    return "".join(_element("p", line) for line in lines if line)


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(_element(tag, cell) for cell in cells)}</tr>"


def _table(body: str, head: str = "") -> str:
    # JupyterLab would centre it.
    return f'<table style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>'


def _grid_html(grid: TextTable) -> str:
    shown = HTML_ROWS if grid.total <= HTML_ROWS else FIRST_ROWS
    table = _table("".join(_row("td", row) for row in grid.rows[:shown]), _row("th", grid.header))
    return _paragraphs([grid.caption]) + table + _paragraphs(_more(grid.total, shown, "row"))


def as_html(view: View) -> str:
    facts = "".join(
        f"<tr>{_element('th', name)}{_element('td', value)}</tr>"
        for name, value in view.facts[:HTML_ROWS]
    )
    notes = "".join(_element("li", note) for note in view.notes[:_HTML_NOTES])
    parts = [
        _element("strong", view.title),
        facts and _table(facts),
        _paragraphs(_more(len(view.facts), HTML_ROWS, "value")),
        *map(_grid_html, view.grids),
        notes and f"<ul>{notes}</ul>",
        _paragraphs(_more(len(view.notes), _HTML_NOTES, "note")),
    ]
    return f'<div class="{_NO_MATHEMATICS}" style="overflow-x:auto">{"".join(parts)}</div>'


class Viewable:
    """This prints its view, and shows it in a notebook. A dataclass needs `repr=False` for that."""

    def _view(self) -> View:
        raise NotImplementedError

    def __repr__(self) -> str:
        return plain_text(self._view())

    def _repr_html_(self) -> str:
        return as_html(self._view())
