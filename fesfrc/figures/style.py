"""Sets the look that all figures share: colours, sizes of type and page, axes and legends."""

import textwrap
from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.figures import palette
from fesfrc.figures.saving import NotebookFigure

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = palette.COLOURS
# Sizes of type, in points. A figure is as wide as it is printed, so they hold on the page.
TITLE_SIZE, SUBTITLE_SIZE, LEGEND_SIZE = 8.5, 8, 7.5
Columns = Literal[1, 2]
_TALLEST_PANELS = 7.2  # inches, which leaves room on a page for a heading and a legend
_LETTER = 0.6 / 72  # inches for each point of type, the mean width of a letter
_HEADING_ROW, _LEGEND_ROW, _LEGEND_KEY = 0.155, 0.165, 0.55  # inches


def page_width(columns: int) -> float:
    """Give the width in inches."""
    palette.checked_suffix(columns=columns)
    return palette.WIDTHS[columns] / 25.4


def as_text(users_text: object, most: int = 240) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return str(users_text).replace("$", r"\$")[:most]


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
        handlelength=2.3,
    )
    figure.set_figheight(figure.get_figheight() + rows * _LEGEND_ROW + 0.1)


def heading(figure: Figure, *lines: str) -> None:
    """Put the lines that are not empty over the figure, which grows to hold them."""
    text = "\n".join(as_text(line, 600) for line in lines if line)
    text = wrapped(text, figure.get_figwidth(), SUBTITLE_SIZE)
    if text:
        figure.suptitle(text, x=0.01, ha="left", fontsize=SUBTITLE_SIZE)
        figure.set_figheight(figure.get_figheight() + _HEADING_ROW * (text.count("\n") + 1))


def line_look(index: int) -> dict[str, Any]:
    """Give the colour and the dashes of a series."""
    index %= len(COLOURS)
    return {"color": COLOURS[index], "ls": (0, palette.DASHES[index])}


def solid_first(index: int) -> dict[str, Any]:
    """Give the same for a plot that has no solid line of the analysis."""
    return line_look(index) | ({} if index else {"ls": "-"})


def page(columns: Columns, height: float) -> Figure:
    return NotebookFigure(figsize=(page_width(columns), height), layout="constrained")


def single_plot(
    x_label: str, y_label: str, title: str = "", columns: Columns = 2
) -> tuple[Figure, Axes]:
    figure = page(columns, 2.5 if columns == 1 else 3.8)
    return figure, tidy(figure.add_subplot(), x_label, y_label, title)


def panels(
    count: int, columns: Columns = 2, across: int | None = None, shared: bool = False
) -> tuple[Figure, list[Axes]]:
    """Lay out panels, `across` in a row, so that they fit a page. `shared` ones have one y-axis."""
    most = 3 if columns == 2 else 1 if count <= 3 else 2
    across = min(across or (2 if count == 4 else most), most, count)
    rows = -(-count // across)
    height = min(0.55 * page_width(columns) / across + (1 if columns == 2 else 0.6), 3.8)
    figure = page(columns, min(rows * height, _TALLEST_PANELS))
    first = figure.add_subplot(rows, across, 1)
    others = [
        figure.add_subplot(rows, across, index + 1, sharey=first if shared else None)
        for index in range(1, count)
    ]
    return figure, [first, *others]


def label_shared(plots: list[Axes], y_label: str) -> None:
    """Label the y-axis that panels share, on the first of each row."""
    for axes in plots:
        place = axes.get_subplotspec()
        is_first = place is not None and place.is_first_col()
        axes.set_ylabel(y_label * is_first, fontsize=SUBTITLE_SIZE)
        axes.tick_params(labelleft=is_first)
