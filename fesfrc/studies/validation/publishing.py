"""Sets the table of statistics for the terminal, in Markdown and in LaTeX."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from fesfrc.figures.words import model_name
from fesfrc.studies.validation.latex import in_latex
from fesfrc.studies.validation.ranking import Ranking
from fesfrc.studies.validation.statistics import Statistics

HEADER = (
    *("Rank (CoV)", "Model", "Beams", "Left out", "Mean (95%)", "CoV (95%)"),
    *("5% fractile", "Demerits", "b", "V_delta", "gamma_M"),
)
_MOST_ROWS = 20  # of a table in LaTeX, so that it fits a page
_LATEX_HEAD = r"""\begin{table*}[p]\centering\scriptsize\setlength{\tabcolsep}{2pt}
\def\stack#1#2{\begin{tabular}[t]{@{}c@{}}#1\\#2\end{tabular}}
\def\model#1{\parbox[t]{0.25\textwidth}{\raggedright\strut#1\strut}}
\caption{CAPTION}\smallskip
\begin{tabular*}{\textwidth}{@{\extracolsep{\fill}}clcccccccc@{}}\hline\noalign{\smallskip}
\stack{Rank}{(CoV)} & Model & $n$ & \stack{Mean}{(95\%)} & \stack{CoV, \%}{(95\%)} &
$r_5$ & DP & $b$ & $V_\delta$ & $\gamma_M$ \\ \hline\noalign{\smallskip}"""
_LATEX_KEY = (
    r" $n$ counts the beams, with those left out in brackets. $r_5$ is the 5\% fractile, and DP "
    "are the demerit points."
)


def _shown(value: float | None, style: str = ".2f") -> str:
    if value is None:
        return "-"
    return format(value, style if abs(value) < 100 else ".0f" if abs(value) < 1e5 else ".0e")


def _with_interval(value: float | None, low: float | None, high: float | None, style: str) -> str:
    shown = _shown(value, style)
    if low is None:
        return shown
    return f"{shown} ({_shown(low, style)} to {_shown(high, style)})".replace("% to", " to")


def cells(row: Statistics, name: str = "") -> list[str]:
    return [
        *(
            f"{row.rank} ({row.common_cov:.1%})" if row.rank else "-",
            name or row.model,
            str(row.count),
            str(row.left_out),
        ),
        _with_interval(row.mean, row.mean_low, row.mean_high, ".2f"),
        _with_interval(row.cov, row.cov_low, row.cov_high, ".1%"),
        *(_shown(row.fractile_5), str(row.demerit_points)),
        *(_shown(row.b), _shown(row.V_delta, ".3f"), _shown(row.gamma_M)),
    ]


def how_ranked(ranking: Ranking, V_rt: float) -> str:
    factor = f"gamma_M is that of EN 1990, Annex D, with V_rt = {V_rt:g}."
    if not ranking.places:
        return f"Too few beams have capacities to rank the models. {factor}"
    common, others = len(ranking.beams), len(ranking.left_out)
    beams = f"the same {common} of {common + others}" if others else f"all {common}"
    return f"Ranks are by the CoV on {beams} beams. {factor}"


def ranking_lines(ranking: Ranking) -> Iterator[str]:
    yield ranking.group
    yield f"  Ranked on {len(ranking.beams)} beams: {', '.join(ranking.beams)}"
    yield from (f"  The beam {beam} is left out. {why}" for beam, why in ranking.left_out)
    yield from (f"  {model} is not ranked: {why}" for model, why in ranking.unranked.items())


def _tables(
    statistics: list[Statistics], rankings: list[Ranking]
) -> Iterator[tuple[str, str, list[list[str]]]]:
    by_name = {ranking.group: ranking for ranking in rankings}
    for group, members in groupby(statistics, lambda row: row.group):
        rows = list(members)
        caption = f"Test over prediction. {how_ranked(by_name[group], rows[0].V_rt)}"
        table, _, beams = group.rpartition(": ")
        yield (
            f"{beams.capitalize()} ({table})",
            caption,
            [cells(row, model_name(row.model)) for row in rows],
        )


def _in_markdown(text: str) -> str:
    """An underscore within a word marks nothing up."""
    special = r"[\\`*\[\]<>|&~$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
    return re.sub(special, r"\\\g<0>", " ".join(text.split()))


def _latex_row(row: list[str]) -> str:
    """What stands in brackets goes on a second line, which leaves room for the model's name."""
    rank, model, count, left_out, *figures = row
    count += f" ({left_out})" * (left_out != "0")
    rank, count, *figures = (
        re.sub(r"(.*) (\(.*\))", r"\\stack{\1}{\2}", each.replace("%", "").replace(" to ", "--"))
        for each in (rank, count, *figures)
    )
    # A long word of a user's has to be able to break.
    name = r"\allowbreak{}".join(map(in_latex, re.split(r"(?<=[^\W_]{12})(?=[^\W_])", model)))
    return " & ".join([rank, rf"\model{{{name}}}", count, *figures]) + r" \\ \noalign{\smallskip}"


def markdown(statistics: list[Statistics], rankings: list[Ranking], notes: Sequence[str]) -> str:
    lines = []
    for group, caption, rows in _tables(statistics, rankings):
        lines += [f"## {_in_markdown(group)}", "", caption, ""]
        for row in (HEADER, ["---"] * len(HEADER), *rows):
            lines.append(f"| {' | '.join(map(_in_markdown, row))} |")
        lines.append("")
    return "\n".join([*lines, *(f"{_in_markdown(note)}\n" for note in notes)])


def latex(statistics: list[Statistics], rankings: list[Ranking], notes: Sequence[str]) -> str:
    """Set it for `\\input`. It needs no package."""
    lines = []
    for group, caption, rows in _tables(statistics, rankings):
        for start in range(0, len(rows), _MOST_ROWS):
            about = in_latex(f"{group}, continued." if start else f"{group}. {caption}")
            lines.append(_LATEX_HEAD.replace("CAPTION", about + _LATEX_KEY * (start == 0)))
            lines += map(_latex_row, rows[start : start + _MOST_ROWS])
            lines += [r"\hline\end{tabular*}", r"\end{table*}", ""]
        lines += [r"\clearpage", ""] * (len(rows) > _MOST_ROWS)  # LaTeX holds back only so many
    return "\n".join([*lines, *(rf"{{\raggedright {in_latex(note)}\par}}" for note in notes), ""])
