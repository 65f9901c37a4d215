"""Writes the tables and plots of a validation."""

from dataclasses import astuple, fields
from pathlib import Path

from fesfrc.files.output import OutputFolder, csv_text
from fesfrc.sectional.beam import FLEXURE, main_capacities
from fesfrc.studies.validation.statistics import ANALYSIS, Prediction, Statistics

TABLE, _STATISTICS = "predictions.csv", "statistics.csv"
_COLUMNS = ("id", "model", "V_test_kN", "V_pred_kN", "ratio", "failure_mode", "status", "note")


def prepare(path: Path) -> OutputFolder:
    """Refuses a folder that cannot take the tables."""
    return OutputFolder(path, "validate", [TABLE, _STATISTICS])


def _row(each: Prediction) -> tuple[object, ...]:
    tested = each.specimen.cells["V_test_kN"]
    outcome = each.failure_mode, each.status, each.note
    return each.specimen.id, each.model, tested, each.V_kN, each.ratio, *outcome


def _write_plots(predictions: list[Prediction], folder: Path) -> None:
    """Two plots for each table and kind of concrete. Flexural failures are left out."""
    from fesfrc.figures.saving import saved
    from fesfrc.figures.validation import ByModel, Comparison, predictions_figure, trends_figure

    families: dict[str, ByModel] = {}
    for each in predictions:
        if each.V_kN and not each.specimen.in_flexure:
            concrete = "fibre" if each.specimen.has_fibres else "plain"
            name = f"{each.specimen.table}-{concrete}".removeprefix(f"beams-{concrete}-")
            comparisons = families.setdefault(name, {}).setdefault(each.model, [])
            comparisons.append(Comparison(each.specimen.cells, each.V_kN))
    for name, family in families.items():
        available = {model: 0.0 for model in family if model != FLEXURE}
        models = [ANALYSIS] * (ANALYSIS in available) + list(main_capacities(available))
        if by_model := {model: family[model] for model in models}:
            saved(predictions_figure(by_model, ANALYSIS), folder / f"{name}-predictions.png")
            saved(trends_figure(by_model, ANALYSIS), folder / f"{name}-trends.png")


def write_validation(
    predictions: list[Prediction],
    statistics: list[Statistics],
    problems: list[str],
    folder: OutputFolder,
) -> None:
    header = [each.name for each in fields(Statistics)]
    with folder.replacing(last=TABLE) as staged:
        (staged / TABLE).write_bytes(csv_text(_COLUMNS, map(_row, predictions)).encode())
        (staged / _STATISTICS).write_bytes(csv_text(header, map(astuple, statistics)).encode())
        if problems:
            (staged / "problems.txt").write_bytes("\n".join([*problems, ""]).encode())
        _write_plots(predictions, staged)
