"""Draws the capacities of a study's cases against what varies, and the runs of a search."""

from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fesfrc.figures import palette, style
from fesfrc.figures.words import key_name, model_name, short_name, with_unit
from fesfrc.files.display.view import clipped
from fesfrc.sectional.beam import main_capacities
from fesfrc.solver.step import FINISHED

Rows = list[dict[str, Any]]
_MOST_PANELS, _MOST_NAMED = 12, 6
_NUMERICAL = ("mesh.", "solver.", "output.")  # keys that name an axis only if no other can
MODES = {
    "shear": ("v", "black"),
    "shear-flexure": ("D", "0.65"),
    "flexure": ("o", "white"),
    "bar-rupture": ("s", "white"),
    "anchorage": ("^", "0.65"),
    None: ("x", "black"),
}


def _count(rows: Rows, *keys: str) -> int:
    return len({repr([row[key] for key in keys]) for row in rows})


def _is_numeric(rows: Rows, key: str) -> bool:
    return all(isinstance(row[key], int | float) and not isinstance(row[key], bool) for row in rows)


def _factors(
    keys: list[str], rows: Rows, sampled: Collection[str], x: str | None
) -> dict[str, list[str]]:
    """Give the keys that vary on their own, each with those that follow it. The x-axis is first."""

    def rank(key: str) -> tuple[bool, int, bool]:
        return key != x, -_count(rows, key), key.startswith(_NUMERICAL)

    factors: dict[str, list[str]] = {}
    for key in sorted((key for key in keys if _count(rows, key) > 1 or key == x), key=rank):
        leaders = (
            each
            for each in factors
            if each not in sampled and _count(rows, each, key) == _count(rows, each)
        )
        leader = None if key in sampled else next(leaders, None)
        if leader:
            factors[leader].append(key)
        else:
            factors[key] = []
    order = sorted(factors, key=lambda key: (key != x, not _is_numeric(rows, key)))
    return {key: factors[key] for key in order} or {keys[0]: []}


def _shown(value: Any) -> str:
    text = "as in the model" if value is None else str(value)
    return f"{value:g}" if isinstance(value, float) else clipped(text, 24)


def _draw_modes(axes: Axes, rows: Rows, places: list[Any], loads: list[Any], size: float) -> None:
    modes = [row.get("failure_mode") if row.get("failure_mode") in MODES else None for row in rows]
    for mode, (marker, fill) in MODES.items():
        points = [(x, y) for x, y, own in zip(places, loads, modes, strict=True) if own == mode]
        look: dict[str, Any] = {"mfc": fill, "ms": size, "mew": 0.8, "zorder": 5}
        label = f"{mode} failure" if mode else "no failure"
        if points:
            axes.plot(*zip(*points, strict=True), f"k{marker}", label=label, **look)


def _draw_cases(
    axes: Axes, rows: Rows, key: str, levels: list[str], columns: dict[str, str], joined: bool
) -> None:
    """The first of `columns` is the analysis. Words are placed by their order in `levels`."""
    place = (lambda row: levels.index(repr(row[key]))) if levels else itemgetter(key)
    rows = sorted(rows, key=place)
    places = [place(row) for row in rows]
    analysis, *equations = (
        np.abs(np.array([row.get(column) for row in rows], float)) for column in columns
    )
    analysis_label, *labels = columns.values()
    if joined and not levels:
        axes.plot(places, analysis, color="black", lw=1.2, label=analysis_label, zorder=4)
    for index, (label, capacities) in enumerate(zip(labels, equations, strict=True)):
        look = style.line_look(index)
        if levels or not joined or len(rows) == 1:
            look |= {"ls": "", "marker": "+1234*"[index], "ms": 4.5, "mew": 0.8}
        axes.plot(places, capacities, lw=1, label=label, **look)
    _draw_modes(axes, rows, places, list(analysis), 4.5 if joined else 3.5)


def _label_axes(axes: Axes, rows: Rows, key: str, levels: list[str], *labels: str) -> None:
    style.tidy(axes, *labels)
    if levels:
        names = {repr(row[key]): style.as_text(_shown(row[key])) for row in rows}
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"}
        slant = slant if len("".join(names.values())) > 20 else {}
        step = -(-len(levels) // _MOST_PANELS)
        axes.set_xticks(range(0, len(levels), step), [names[n] for n in levels[::step]], **slant)
        axes.set_xlim(-0.5, len(levels) - 0.5)
    elif all(isinstance(row[key], int) for row in rows):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=(1, 2, 5, 10)))


def _names(keys: list[str]) -> dict[str, str]:
    """Leave out the names of materials, unless that makes two keys alike."""
    short = {key: short_name(key) for key in keys}
    return short if len(set(short.values())) == len(keys) else {k: key_name(k)[0] for k in keys}


def _remarks(factors: dict[str, list[str]], names: dict[str, str], unfinished: int) -> str:
    remarks = []
    for key, others in factors.items():
        listed = [names[each] for each in others[:_MOST_NAMED]] + ["..."] * len(
            others[_MOST_NAMED:][:1]
        )
        remarks += [f"Varied with {names[key]}: {', '.join(listed)}."] if others else []
    remarks += [f"Unfinished cases, not drawn: {unfinished}."] if unfinished else []
    if len(factors) > _MOST_PANELS:
        remarks.append(f"Only {_MOST_PANELS} of the {len(factors)} keys are drawn.")
    return " ".join(remarks)


def study_figure(
    keys: list[str],
    rows: Rows,
    title: str | None,
    own: Sequence[str] = (),
    sampled: Collection[str] = (),
    x: str | None = None,
    columns: style.Columns = 2,
) -> Figure:
    """Draw the cases against one key, in a panel for each combination of the others.

    Where those are too many, or `sampled` at random, each key gets a panel of all cases, with the
    user's `own` equations alone. A `title` of None leaves out the heading.
    """
    finished = [row for row in rows if row["status"] in FINISHED]
    factors, names = _factors(keys, rows, sampled, x), _names(keys)
    first, *others = factors
    groups: dict[str, Rows] = {}
    for row in rows:
        groups.setdefault(repr([row[key] for key in others]), []).append(row)
    joined = len(groups) <= _MOST_PANELS and not any(key in sampled for key in others)
    panels = [(first, each) for each in groups.values()]
    if not joined:
        panels = [(key, rows) for key in ([x] if x else factors)][:_MOST_PANELS]
    beams = bool(finished) and all("fe_kN" in row for row in finished)
    known = main_capacities({name.removesuffix("_kN"): 0.0 for row in finished for name in row})
    models = [*own, *(known if joined else ())][: len(style.COLOURS) * beams]
    drawn = {"fe_kN" if beams else "peak_load_kN": "analysis"}
    drawn |= {f"{name}_kN": style.as_text(model_name(name)) for name in models}
    fastest = _count(rows, max(others, key=keys.index)) if joined and len(others) > 1 else None
    figure, plots = style.panels(len(panels), columns, fastest, shared=True)
    for axes, (key, cases) in zip(plots, panels, strict=True):
        levels = [] if _is_numeric(rows, key) else [*dict.fromkeys(repr(row[key]) for row in rows)]
        _draw_cases(axes, [c for c in cases if c["status"] in FINISHED], key, levels, drawn, joined)
        values = (f"{names[k]} {_shown(cases[0][k])} {key_name(k)[1]}".strip() for k in others)
        about = ", ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in values)
        x_label = with_unit(names[key], key_name(key)[1])
        _label_axes(axes, rows, key, levels, x_label, "", about * joined)
    highest = max((abs(row[next(iter(drawn))]) for row in finished), default=0) or 1
    plots[0].set_ylim(0, min(plots[0].get_ylim()[1], palette.HEADROOM * highest))
    style.label_shared(plots, "shear capacity (kN)" if beams else "peak load (kN)")
    style.legend(figure)
    if title is not None:
        style.heading(figure, title, _remarks(factors, names, len(rows) - len(finished)))
    return figure


def search_figure(
    keys: list[str],
    rows: Rows,
    title: str,
    bracket: tuple[float | None, float] | None,
    load_kN: float | None,
    equations: dict[str, float],
) -> Figure:
    """Draw the runs of `find` by their failure modes, with the answers of the main equations."""
    names = " = ".join(short_name(key) for key in keys)
    figure, axes = style.single_plot(
        with_unit(names, key_name(keys[0])[1]), "peak load (kN)", title
    )
    points = np.array([(row["value"], abs(row["peak_load_kN"])) for row in rows]).reshape(-1, 2)
    axes.plot(*points.T, color="0.6", lw=0.7)
    _draw_modes(axes, rows, list(points[:, 0]), list(points[:, 1]), 5)
    if bracket is not None:
        failing, value = bracket
        axes.axvline(value, color="black", lw=1, label=f"analysis: {value:g}", zorder=1)
        if failing is not None:
            axes.axvspan(failing, value, color="0.85", lw=0, zorder=0, label="bracket")
    if load_kN is not None:
        axes.axhline(load_kN, color="black", lw=0.7, ls=":", label=f"{load_kN:g} kN")
    for index, (name, value) in enumerate(equations.items()):
        axes.axvline(
            value, lw=0.9, label=f"{model_name(name)}: {value:.3g}", **style.line_look(index)
        )
    axes.set_ylim(0, 1.08 * max(points[:, 1].max(initial=1), load_kN or 0))
    style.legend(figure)
    return figure
