"""Keeps the model of each case beside a study's table, and reads both back."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable, RowTable
from fesfrc.files.tables import Table, read_tables, simplified
from fesfrc.files.text import read_text
from fesfrc.files.toml import FORMAT
from fesfrc.limits import MAX_TABLE_BYTES
from fesfrc.migrations import pinned
from fesfrc.model.loading import model_from_tables
from fesfrc.model.model import Model
from fesfrc.model.recipe import NEWEST
from fesfrc.model.saving import fingerprint, model_tables
from fesfrc.studies.outcome import StudyResult
from fesfrc.studies.validation.columns import any_cell

TABLE, MODELS = "results.csv", "models.json"
_SIGNATURE = ("status", "peak_load_kN", "failure_mode")
_COLUMNS = {
    simplified(name): name for name in (*_SIGNATURE, "fe_kN", "message", "case", "model_id")
}
_AGAIN = "run `fesfrc study` again into this folder, which writes it"


def model_id(model: Model) -> str:
    """The id starts with a letter, so that a spreadsheet leaves it alone."""
    return f"m{fingerprint(model)[:12]}"


def models_text(models: dict[str, Model]) -> str:
    tables = {
        name: {"recipe": NEWEST.number} | model_tables(model, given_only=True)
        for name, model in models.items()
    }
    return json.dumps({"format": FORMAT, "models": tables})


def _read_models(path: Path) -> dict[str, Model]:
    if not path.is_file():
        raise InputError(
            f"{path}: it is missing, and a study's table does not describe its beams without it; "
            f"keep the two files together, or if an earlier release ran the study, {_AGAIN}"
        )
    text = read_text(path, MAX_TABLE_BYTES)
    with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
        stored = json.loads(text)["models"].items()
        return {
            name: model_from_tables(pinned(tables), path, path.parent) for name, tables in stored
        }
    raise InputError(f"{path}: it is damaged, or of a later release; remove it and {_AGAIN}")


def _rows(table: Table, names: list[str]) -> list[dict[str, Any]]:
    table.refuse_overflow(table.rows)
    return [
        {name: any_cell(table, row, column) for column, name in enumerate(names)}
        for row in table.rows
    ]


def _spelt(header: list[str]) -> list[str]:
    return [_COLUMNS.get(simplified(name), name) for name in header]


def read_study(path: Path) -> StudyResult | None:
    """Read the study of a folder, or of the table in it. Give None if the file is no such table."""
    if path.is_dir():
        path = path / TABLE
        if not path.is_file():
            raise InputError(f"{path.parent}: this folder has no {TABLE} of a study; name a table")

    try:
        tables, _ = read_tables(path, lambda header: set(_SIGNATURE) <= set(_spelt(header)), "")
    except InputError:
        return None
    names = _spelt(tables[0].header)
    models = _read_models(path.with_name(MODELS))
    if "model_id" not in names:
        raise InputError(f"{path}: it lacks the column model_id; {_AGAIN}")
    rows = [row for table in tables for row in _rows(table, _spelt(table.header))]
    return StudyResult(names[: names.index("status")], RowTable(rows), KeyTable(models))
