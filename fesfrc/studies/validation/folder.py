"""Writes the tables and plots of a validation."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Literal

from fesfrc.files.display.entries import Entry
from fesfrc.files.output import OutputFolder, csv_text
from fesfrc.studies.validation import publishing
from fesfrc.studies.validation.deflections import NOT_COMPARED
from fesfrc.studies.validation.judgement import PLOTS, Validation, families
from fesfrc.studies.validation.maps import Axes
from fesfrc.studies.validation.prediction import DEFLECTIONS, HEADINGS
from fesfrc.studies.validation.statistics import Statistics, Trend

TABLE = "predictions.csv"
_OTHERS = ("statistics.csv", "statistics.md", "statistics.tex", "trends.csv", "ranking.txt")


def prepare(path: Path) -> OutputFolder:
    """Refuse a folder that cannot take the tables."""
    return OutputFolder(path, "validate", [TABLE, *_OTHERS])


def _csv_of(header: Sequence[str], rows: Sequence[Entry]) -> str:
    return csv_text(header, (tuple(map(row._cells().get, header)) for row in rows))


def _names(kind: type) -> list[str]:
    return [each.name for each in fields(kind)]


def write_validation(
    validation: Validation,
    folder: OutputFolder,
    map_over: Axes | None,
    suffix: str,
    columns: Literal[1, 2],
) -> None:
    for_a_paper = [note for note in validation.notices if note != NOT_COMPARED]
    printed = validation.statistics, validation.rankings, for_a_paper
    rankings = (line for each in validation.rankings for line in publishing.ranking_lines(each))
    compared = any(DEFLECTIONS[0] in each._cells() for each in validation.predictions)
    texts = {
        TABLE: _csv_of((*HEADINGS, *DEFLECTIONS) if compared else HEADINGS, validation.predictions),
        "statistics.csv": _csv_of(_names(Statistics), validation.statistics),
        "statistics.md": publishing.markdown(*printed),
        "statistics.tex": publishing.latex(*printed),
        "trends.csv": _csv_of(_names(Trend), validation.trends),
        "ranking.txt": "\n".join([*rankings, ""]),
    }
    if validation.problems:
        texts["problems.txt"] = "\n".join([*validation.problems, ""])
    with folder.replacing(last=TABLE) as staged:
        for name, text in texts.items():
            (staged / name).write_bytes(text.encode())
        for beams in families(validation.predictions):
            for name in PLOTS:
                validation.plot(
                    name, staged / f"{beams}-{name}{suffix}", beams=beams, columns=columns
                )
        if map_over:
            validation.plot_map(*map_over, staged / f"map{suffix}", columns=columns)
