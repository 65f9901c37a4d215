"""Gives what figures share with the report and the commands, without importing matplotlib."""

from fesfrc.errors import InputError

FORMATS = ("png", "pdf", "svg")
WIDTHS = {1: 85, 2: 175}  # mm, of one column of a journal and of two
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
# In print without colour, series differ by these. A dash and a gap are in widths of the line.
DASHES = ((6, 2.5), (1.2, 1.8), (7, 2, 1.2, 2), (3, 2), (7, 2, 1.2, 2, 1.2, 2), (12, 3))
MARKERS = "os^Dv<>PX*hp"
OF_EVENTS = {"first_crack": "o", "first_yield": "s", "first_crushing": "D", "peak": "^"}
OF_STATUSES = tuple(COLOURS[index] for index in (1, 2, 5, 3, 4))
OF_BARS = (COLOURS[0], *COLOURS[2:])  # vermilion marks damage
CRUSHED, CLOSED, PLATE = "#f6c4b0", "#b4b4b4", "#8c8c8c"
RANGE = "#e4eef5"  # of the band in which nine tests in ten would fail
HEADROOM = 1.25  # times the highest load of a plot, above which no equation's line is drawn


def checked_suffix(figure_format: str = "png", columns: int = 2) -> str:
    """Refuse a format or a width that figures cannot have, and return the suffix of their files."""
    kind = str(figure_format).lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"format: give png, pdf or svg, not {figure_format!r}")
    if columns not in WIDTHS:
        raise InputError(f"columns: give 1 for a width of 85 mm or 2 for 175 mm, not {columns!r}")
    return f".{kind}"
