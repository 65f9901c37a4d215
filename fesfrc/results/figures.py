"""What all plots share: their look, and saving them."""

import io
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
_FORMATS = ("png", "svg", "pdf")


def as_text(users_text: object) -> str:
    """Keeps matplotlib from reading dollar signs as mathematics."""
    return str(users_text).replace("$", r"\$")[:120]


def tidy(axes: Axes, x_label: str, y_label: str, title: str = "") -> Axes:
    axes.set(xlabel=as_text(x_label), ylabel=as_text(y_label))
    axes.set_title(as_text(title), fontsize=10, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def single_plot(x_label: str, y_label: str, title: str = "") -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.8, 4.4))
    return figure, tidy(figure.add_axes((0.11, 0.12, 0.86, 0.8)), x_label, y_label, title)


def panels(count: int, columns: int = 3) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(3.9 * columns + 0.6, 3.4 * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def rendered(figure: Figure, kind: str = "png", dpi: int = 200) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


def saved(figure: Figure, path: str | Path | None) -> Figure:
    if path is not None:
        kind = Path(path).suffix.lower().lstrip(".")
        if kind not in _FORMATS:
            raise InputError(f"{path}: end the name with .png, .svg or .pdf")
        write_atomic(Path(path), rendered(figure, kind))
    return figure
