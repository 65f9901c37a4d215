"""Writes the tables and plots of a validation."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from fesfrc.files.display.entries import Entry
from fesfrc.files.output import OutputFolder, csv_text
from fesfrc.studies.validation import publishing
from fesfrc.studies.validation.judgement import Validation, drawn_models
from fesfrc.studies.validation.maps import Axes
from fesfrc.studies.validation.prediction import ANALYSIS, DEFLECTIONS, HEADINGS, Prediction
from fesfrc.studies.validation.statistics import Statistics, Trend

TABLE, MAP = "predictions.csv", "map.png"
_OTHERS = ("statistics.csv", "statistics.md", "statistics.tex", "trends.csv", "ranking.txt")


def prepare(path: Path) -> OutputFolder:
    """Refuse a folder that cannot take the tables."""
    return OutputFolder(path, "validate", [TABLE, *_OTHERS])


def _csv_of(header: Sequence[str], rows: Sequence[Entry]) -> str:
    return csv_text(header, (tuple(map(row._cells().get, header)) for row in rows))


def _names(kind: type) -> list[str]:
    return [each.name for each in fields(kind)]


def _write_plots(validation: Validation, folder: Path) -> None:
    """Write two plots for each table and kind of concrete. Flexural failures are left out."""
    from fesfrc.figures.saving import saved
    from fesfrc.figures.validation import Comparison, Comparisons, predictions_figure, trends_figure

    families: dict[str, list[Prediction]] = {}
    for each in validation.predictions:
        if each.V_kN and not each.specimen.in_flexure:
            concrete = "fibre" if each.specimen.has_fibres else "plain"
            name = f"{each.specimen.table}-{concrete}".removeprefix(f"beams-{concrete}-")
            families.setdefault(name, []).append(each)
    for name, family in families.items():
        by_model: Comparisons = {model: [] for model in drawn_models(family, validation.featured)}
        for each in family:
            if each.V_kN and each.model in by_model:
                by_model[each.model].append(Comparison(each.specimen.cells, each.V_kN))
        if by_model:
            virtual = family[0].specimen.is_virtual
            saved(
                predictions_figure(by_model, ANALYSIS, virtual), folder / f"{name}-predictions.png"
            )
            saved(trends_figure(by_model, ANALYSIS, virtual), folder / f"{name}-trends.png")


def write_validation(validation: Validation, folder: OutputFolder, map_over: Axes | None) -> None:
    printed = validation.statistics, validation.rankings, validation.notices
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
        _write_plots(validation, staged)
        if map_over:
            validation.plot_map(*map_over, staged / MAP)
