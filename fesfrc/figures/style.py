"""Sets the look that all figures share: colours, sizes of type and page, axes and legends."""

import textwrap
from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.figures.saving import NotebookFigure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
# Sizes of type, in points. A figure is as wide as it is printed, so they hold on the page.
TITLE_SIZE, SUBTITLE_SIZE, LEGEND_SIZE = 8.5, 8, 7.5
Columns = Literal[1, 2]
_WIDTHS = {1: 85 / 25.4, 2: 175 / 25.4}  # inches, of one column of a journal and of two
_LETTER = 0.6 / 72  # inches for each point of type, the mean width of a letter
_LEGEND_ROW, _LEGEND_KEY = 0.165, 0.5  # inches


def page_width(columns: Columns) -> float:
    if columns not in _WIDTHS:
        raise InputError(f"columns: give 1 for a width of 85 mm or 2 for 175 mm, not {columns!r}")
    return _WIDTHS[columns]


def as_text(users_text: object) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return str(users_text).replace("$", r"\$")[:240]


def wrapped(text: str, inches: float, size: float = TITLE_SIZE) -> str:
    room = int(inches / (_LETTER * size))
    return "\n".join(textwrap.fill(line, room) for line in text.splitlines())


def tidy(axes: Axes, x_label: str, y_label: str, title: str = "") -> Axes:
    axes.set_xlabel(as_text(x_label), fontsize=SUBTITLE_SIZE)
    axes.set_ylabel(as_text(y_label), fontsize=SUBTITLE_SIZE)
    width = axes.get_window_extent().width / axes.figure.dpi
    axes.set_title(wrapped(as_text(title), 1.15 * width), fontsize=TITLE_SIZE, loc="left")
    axes.tick_params(which="both", labelsize=LEGEND_SIZE)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def legend(figure: Figure, more: Iterable[Artist] = (), first: Iterable[Artist] = ()) -> None:
    """Put one legend under all the plots, where it covers nothing. The figure grows to hold it."""
    entries: dict[str, Any] = {str(handle.get_label()): handle for handle in first}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        for handle, label in zip(handles, labels, strict=True):
            entries.setdefault(label, handle)
    entries |= {str(handle.get_label()): handle for handle in more}
    if not entries:
        return
    width = figure.get_figwidth()
    labels = [wrapped(label, width - _LEGEND_KEY, LEGEND_SIZE) for label in entries]
    widths = sorted(
        (_LEGEND_KEY + _LETTER * LEGEND_SIZE * len(each) for each in labels), reverse=True
    )
    across = max(
        [1, *(count for count in range(1, len(labels) + 1) if sum(widths[:count]) < width)]
    )
    rows = -(-len(labels) // across)
    figure.legend(
        list(entries.values()),
        labels,
        loc="outside lower center",
        ncols=-(-len(labels) // rows),
        frameon=False,
        fontsize=LEGEND_SIZE,
        columnspacing=1.2,
        handlelength=1.8,
    )
    figure.set_figheight(figure.get_figheight() + rows * _LEGEND_ROW + 0.1)


def page(columns: Columns, height: float) -> Figure:
    return NotebookFigure(figsize=(page_width(columns), height), layout="constrained")


def single_plot(
    x_label: str, y_label: str, title: str = "", columns: Columns = 2
) -> tuple[Figure, Axes]:
    figure = page(columns, 2.5 if columns == 1 else 3.8)
    return figure, tidy(figure.add_subplot(), x_label, y_label, title)


def panels(count: int, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """Lay out panels over two columns of a page."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = page(2, rows * (3.8, 2.9, 2.4)[columns - 1])
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
