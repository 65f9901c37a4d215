"""Sets the table of statistics for the terminal, in Markdown and in LaTeX."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from fesfrc.studies.validation.ranking import Ranking
from fesfrc.studies.validation.statistics import Statistics

HEADER = (
    *("Rank (CoV)", "Model", "Beams", "Left out", "Mean (95%)", "CoV (95%)"),
    *("5% fractile", "Demerits", "b", "V_delta", "gamma_M"),
)
_SYMBOLS = {"b": "$b$", "V_delta": r"$V_\delta$", "gamma_M": r"$\gamma_M$"}
_IN_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # or they would belong to a \\
}


def _shown(value: float | None, style: str = ".2f") -> str:
    return "-" if value is None else format(value, style if abs(value) < 1e4 else ".1e")


def _with_interval(value: float | None, low: float | None, high: float | None, style: str) -> str:
    shown = _shown(value, style)
    if low is None:
        return shown
    return f"{shown} ({_shown(low, style)} to {_shown(high, style)})".replace("% to", " to")


def cells(row: Statistics) -> list[str]:
    return [
        *(
            f"{row.rank} ({row.common_cov:.1%})" if row.rank else "-",
            row.model,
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
        yield group, caption, list(map(cells, rows))


def _in_markdown(text: str) -> str:
    """An underscore within a word marks nothing up."""
    special = r"[\\`*\[\]<>|&~$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
    return re.sub(special, r"\\\g<0>", " ".join(text.split()))


def _in_latex(text: str) -> str:
    return "".join(_IN_LATEX.get(character, character) for character in " ".join(text.split()))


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
    header, lines = [_SYMBOLS.get(name) or _in_latex(name) for name in HEADER], []
    for group, caption, rows in _tables(statistics, rankings):
        lines += [
            r"\begin{table}[p]\centering\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"\caption{{{_in_latex(f'{group}. {caption}')}}}",
            r"\begin{tabular}{llrrllrrrrr}\hline",
            " & ".join(header) + r" \\ \hline",
            *(" & ".join(map(_in_latex, row)) + r" \\" for row in rows),
            r"\hline\end{tabular}",
            r"\end{table}",
            "",
        ]
    return "\n".join([*lines, *(f"{_in_latex(note)}\n" for note in notes)])
