"""Reads tables of beam tests. Each row becomes a model, by the same rules for every row."""

from dataclasses import dataclass, field
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.display.entries import Entry, brief
from fesfrc.files.frames import TableSource
from fesfrc.files.tables import Row, Table, read_tables, simplified
from fesfrc.files.workbooks import split_sheet
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.loading import model_from_tables
from fesfrc.model.model import Model
from fesfrc.model.plausibility import Range, check_range
from fesfrc.results.trust import Coverage
from fesfrc.studies.validation.columns import (
    COLUMNS,
    REQUIRED,
    RESULTS,
    any_cell,
    read_cell,
    unused_columns,
)
from fesfrc.studies.validation.rules import tables_of_row

BUNDLED = ("beams-fibre", "beams-plain", "tantary-2019")
_SUMMARY_ROWS = ("total", "totals", "sum", "summe", "mean", "average", "mittelwert")
_SHEAR_STRESS = Range("MPa; is V_test_kN in kN", (0.2, 25), (0.02, 100))


@dataclass(frozen=True, repr=False)
class BeamTest(Entry):
    """`cells` has the row's known values, by their clean column names."""

    table: str
    cells: dict[str, Any]
    model: Model
    notes: list[str]
    others: dict[str, Any] = field(default_factory=dict)  # further columns, or a study's keys
    analysis: Coverage | None = None  # of a virtual test

    @property
    def is_virtual(self) -> bool:
        return self.analysis is not None

    @property
    def has_capacity(self) -> bool:
        """Only a virtual test can lack one."""
        return "V_test_kN" in self.cells

    @cached_property
    def completed(self) -> Completed:
        return complete(self.model)

    def _values(self) -> dict[str, Any]:
        return self.cells | {k: value for k, value in self.others.items() if k not in self.cells}

    def __repr__(self) -> str:
        return f"BeamTest({brief(self.id)} of {brief(self.table)})"

    def checked(self) -> "BeamTest":
        """Raise an InputError if its model cannot be completed."""
        _ = self.completed
        return self

    @cached_property
    def group(self) -> str:
        concrete = "fibre" if self.has_fibres else "plain"
        failure = "flexure" if self.in_flexure else "shear"
        return f"{self.table}: {concrete} concrete, failed in {failure}"

    @cached_property
    def values(self) -> dict[str, Any]:
        """Return all that it can be picked by."""
        derived = {"a/d": self.cells["a_mm"] / self.cells["d_mm"], "failure": "shear"}
        if "Ap_mm2" in self.cells:
            derived["P_kN"] = self.cells["Ap_mm2"] * self.cells.get("sigma_p_MPa", 0) / 1000
        return self.others | derived | self.cells

    @cached_property
    def inputs(self) -> dict[str, float]:
        """Return the numbers above 0 that describe it."""
        numbers = ((name, v) for name, v in self.values.items() if isinstance(v, int | float))
        return {name: value for name, value in numbers if value > 0 and name not in RESULTS}

    @property
    def id(self) -> str:
        return self.cells["id"]

    @property
    def in_flexure(self) -> bool:
        """Its shear is then only a lower bound on the shear strength."""
        return self.cells.get("failure") == "flexure"

    @property
    def has_fibres(self) -> bool:
        return any(map(self.cells.get, ("Vf_pct", "fR1_MPa", "fR3_MPa", "feq_MPa", "fFtu_MPa")))

    @property
    def symbols(self) -> dict[str, float]:
        """Return what the sectional models use, though the analysis does not."""
        columns = {name: f"{name}_MPa" for name in ("feq", "fsp")}
        return {name: self.cells[key] for name, key in columns.items() if key in self.cells}


def _specimen(
    table_name: str, cells: dict[str, Any], notes: list[str], others: dict[str, Any]
) -> BeamTest:
    missing = [name for name in REQUIRED if name not in cells]
    if missing:
        raise InputError(f"{missing[0]}: it is empty; give a value")
    stress = 1000 * cells["V_test_kN"] / (cells["bw_mm"] * cells["d_mm"])
    notes += check_range("V_test_kN over bw d", stress, _SHEAR_STRESS)
    model = model_from_tables(tables_of_row(cells, notes), "its model", Path())
    return BeamTest(table_name, cells, model, notes, others).checked()


def _known_cells(
    table: Table, row: Row, columns: dict[str, int]
) -> tuple[dict[str, Any], list[str]]:
    if table.overflow(row):
        raise InputError(table.overflow(row))
    if simplified(row.text(columns["id"])) in _SUMMARY_ROWS:
        raise InputError("it looks like a summary of the others; rename it if it is a beam")
    notes: list[str] = []
    cells = {name: read_cell(table, row, column, name, notes) for name, column in columns.items()}
    return {name: value for name, value in cells.items() if value is not None}, notes


def _other_cells(table: Table, row: Row, columns: dict[str, int]) -> dict[str, Any]:
    others = [n for n, name in enumerate(table.header) if name and n not in columns.values()]
    cells = {table.header[column]: any_cell(table, row, column) for column in others}
    return {name: value for name, value in cells.items() if value is not None}


def _column_names(table: Table) -> dict[str, int]:
    names = [COLUMNS.get(simplified(name)) for name in table.header]
    repeated = [name for name in names if name and names.count(name) > 1]
    if repeated:
        raise InputError(f"the column {repeated[0]} comes twice; remove one")
    missing = [name for name in REQUIRED if name not in names]
    if missing:
        raise InputError(f"it lacks the column {', '.join(missing)}; add or rename it")
    return {name: column for column, name in enumerate(names) if name}


def read_specimens(source: TableSource) -> tuple[list[BeamTest], list[str]]:
    """Return the rows that can be used, and a note for each row or column that is left out."""

    def is_header(header: list[str]) -> bool:
        return len({simplified(name) for name in header} & COLUMNS.keys()) >= 3

    tables, left_out = read_tables(source, is_header, f"the columns {', '.join(REQUIRED)}")
    name = (split_sheet(source)[0] if isinstance(source, Path) else source).stem
    specimens = []
    first_seen: dict[frozenset[tuple[str, Any]], Table] = {}
    for table in tables:
        try:
            columns = _column_names(table)
        except InputError as error:
            left_out.append(f"{table.place}: {error}")
            continue
        left_out += table.unnamed_columns()
        left_out += [f"{table.source}: {message}" for message in unused_columns(table)]
        for row in table.rows:
            try:
                others = _other_cells(table, row, columns)
                specimen = _specimen(name, *_known_cells(table, row, columns), others)
                test = frozenset((key, specimen.cells[key]) for key in REQUIRED)
                first = first_seen.setdefault(test, table)
                if first is not table:
                    raise InputError(f"it is also in {first.source}; rename it if it is a twin")
                specimens.append(specimen)
            except InputError as error:
                label = row.text(columns["id"])[:40]
                left_out.append(f"{table.source}: row {row.number} ({label}), {error}")
    return specimens, left_out


def bundled_table(name: str) -> Path:
    return Path(str(files("fesfrc.studies") / "data" / f"{name}.csv"))
