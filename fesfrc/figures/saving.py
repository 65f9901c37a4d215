"""Renders a figure, and writes it in the format that the name of its file asks for."""

import io
import warnings
from contextlib import nullcontext
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from fesfrc.errors import InputError
from fesfrc.figures.palette import FORMATS
from fesfrc.files.output import write_atomic
from fesfrc.process import SETTINGS_LOCK

_FOR_PRINT, FOR_SCREEN = 300, 200  # dots per inch
_SHOWN_PER_INCH = 120  # pixels of a notebook's page


def rendered(figure: Figure, kind: str = "png", dpi: int = _FOR_PRINT) -> bytes:
    content = io.BytesIO()
    # Publishers refuse the Type 3 fonts that matplotlib embeds by default.
    fonts = matplotlib.rc_context({"pdf.fonttype": 42}) if kind == "pdf" else nullcontext()
    with SETTINGS_LOCK, warnings.catch_warnings(), fonts:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


class NotebookFigure(Figure):
    """Shows in a notebook, which a plain figure does only once pyplot has been used."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        width = round(self.get_figwidth() * _SHOWN_PER_INCH)
        return rendered(self, dpi=FOR_SCREEN), {"width": width}


def saved(figure: Figure, path: str | Path | None) -> Figure:
    if path is not None:
        kind = Path(path).suffix.lower().lstrip(".")
        if kind not in FORMATS:
            raise InputError(f"{path}: end the name with .png, .svg or .pdf")
        write_atomic(Path(path), rendered(figure, kind))
    return figure
