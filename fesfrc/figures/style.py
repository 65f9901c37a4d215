"""The look that all figures share: colours, sizes of type, axes and legends."""

from typing import Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
# Sizes of type, in points.
HEADING_SIZE, TITLE_SIZE, SUBTITLE_SIZE, LEGEND_SIZE = 10.5, 10, 9.5, 8.5


def as_text(users_text: object) -> str:
    """Keeps matplotlib from reading dollar signs as mathematics."""
    return str(users_text).replace("$", r"\$")[:120]


def tidy(axes: Axes, x_label: str, y_label: str, title: str = "") -> Axes:
    axes.set(xlabel=as_text(x_label), ylabel=as_text(y_label))
    axes.set_title(as_text(title), fontsize=TITLE_SIZE, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def legend(axes: Axes, place: Literal["best", "lower right"] = "best") -> None:
    axes.legend(loc=place, fontsize=LEGEND_SIZE, edgecolor="none", framealpha=0.9)


def legend_below(figure: Figure, axes: Axes) -> None:
    """A legend in one row under a drawing, if anything in it has a label."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        figure.legend(
            handles, labels, loc="lower center", ncols=8, frameon=False, fontsize=LEGEND_SIZE
        )


def single_plot(x_label: str, y_label: str, title: str = "") -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.8, 4.4))
    return figure, tidy(figure.add_axes((0.11, 0.12, 0.86, 0.8)), x_label, y_label, title)


def panels(count: int, columns: int = 3) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(3.9 * columns + 0.6, 3.4 * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
