"""The capacity of a study's cases against each varied key."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fesfrc.figures import style
from fesfrc.sectional.beam import main_capacities
from fesfrc.solver.step import FINISHED

Rows = list[dict[str, Any]]
_MOST_PANELS = 9


def _draw(axes: Axes, rows: Rows, key: str, others: list[str], column: str, **look: Any) -> None:
    """Cases that differ in `key` alone are joined by a line."""
    numeric = all(isinstance(row[key], int | float) for row in rows)
    series: dict[str, list[tuple[Any, float]]] = {}
    for row in rows:
        if row.get(column) is not None:
            x = row[key] if numeric else style.as_text(row[key])[:24]
            series.setdefault(repr([row[other] for other in others]), []).append((x, row[column]))
    x_values, y_values = [], []
    for points in series.values():
        ordered = sorted(points) if numeric else points
        x_values += [x for x, _ in ordered] + [ordered[-1][0]]
        y_values += [y for _, y in ordered] + [float("nan")]
    axes.plot(x_values, y_values, **look)


def study_figure(keys: list[str], rows: Rows, title: str, own: Sequence[str] = ()) -> Figure:
    """The user's `own` equations are drawn before the well-known ones."""
    finished = [row for row in rows if row["status"] in FINISHED]
    beams = bool(finished) and all("fe_kN" in row for row in finished)
    models = main_capacities({name.removesuffix("_kN"): 0.0 for row in finished for name in row})
    figure, panels = style.panels(min(len(keys), _MOST_PANELS))
    for axes, key in zip(panels, keys, strict=False):
        distinct = len({repr(row[key]) for row in finished})
        # A key that varies with this one does not separate the series.
        others = [k for k in keys if len({repr((row[key], row[k])) for row in finished}) > distinct]
        if distinct == len(finished) > 12:
            others = keys
        column = "fe_kN" if beams else "peak_load_kN"
        _draw(
            axes, finished, key, others, column, color="black", marker="o", ms=4, label="analysis"
        )
        for name, colour in zip([*own, *models], style.COLOURS, strict=False):
            _draw(
                axes,
                finished,
                key,
                others,
                f"{name}_kN",
                color=colour,
                marker=".",
                lw=0.8,
                label=style.as_text(name),
            )
        style.tidy(axes, key, "shear capacity (kN)" if beams else "peak load (kN)").set_ylim(
            bottom=0
        )
    style.legend(panels[0])
    left_out = f" ({len(rows) - len(finished)} unfinished cases are not drawn)" * (finished != rows)
    figure.suptitle(style.as_text(title) + left_out, fontsize=style.TITLE_SIZE)
    return figure
