"""Reads tables of beam tests. Each row becomes a model, by the same rules for every row."""

import hashlib
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.tables import Row, Table, read_tables, simplified
from fesfrc.model import plausibility as ranges
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import model_from_tables
from fesfrc.model.model import Model
from fesfrc.model.plausibility import Range, doubt
from fesfrc.model.spelling import spelt_as

BUNDLED = ("beams-fibre", "beams-plain", "tantary-2019")
REQUIRED = ("id", "bw_mm", "d_mm", "a_mm", "rho_pct", "fc_MPa", "V_test_kN")
YIELD_STRENGTH = 550.0  # mean of common bars of grade 500
_NUMBERS = {
    **dict.fromkeys(("bw_mm", "h_mm", "d_mm", "a_mm", "span_mm"), ranges.LENGTH),
    "rho_pct": Range("per cent (1% is 1, not 0.01)", (0.15, 8), (0.07, 15)),
    "fy_MPa": ranges.BAR_STRENGTH,
    "fc_MPa": ranges.STRENGTH,
    **dict.fromkeys(("fct_MPa", "fsp_MPa"), ranges.TENSILE_STRENGTH),
    "Ec_MPa": ranges.CONCRETE_MODULUS,
    "dg_mm": ranges.AGGREGATE,
    "Vf_pct": ranges.FIBRE_VOLUME,
    "lf_mm": ranges.FIBRE_LENGTH,
    "df_mm": ranges.FIBRE_DIAMETER,
    "fuf_MPa": ranges.BAR_STRENGTH,
    **dict.fromkeys((*(f"fR{n}_MPa" for n in range(1, 5)), "feq_MPa"), ranges.RESIDUAL_STRENGTH),
    "V_test_kN": Range("kN", (1, 1e4), (0.01, 1e7)),
}
_WORDS = {
    "fibre_shape": ("hooked", "crimped", "straight"),
    "failure": ("shear", "flexure", "shear-flexure"),
}
_COLUMNS = {simplified(name): name for name in ("id", "source", *_NUMBERS, *_WORDS)}
_FIBRES = ("Vf_pct", "lf_mm", "df_mm", "fuf_MPa")
_CONCRETE = {"fc": "fc_MPa", "ft": "fct_MPa", "E": "Ec_MPa", "aggregate": "dg_mm"}
_CONCRETE |= {f"fR{n}": f"fR{n}_MPa" for n in range(1, 5)}
_SUMMARY_ROWS = ("total", "totals", "sum", "summe", "mean", "average", "mittelwert")
_SHEAR_STRESS = Range("MPa; is V_test_kN in kN", (0.2, 25), (0.02, 100))


@dataclass(frozen=True)
class Specimen:
    """`cells` has the row's known values, by their clean column names."""

    table: str
    cells: dict[str, Any]
    model: Model
    notes: list[str]

    @property
    def id(self) -> str:
        return self.cells["id"]

    @property
    def in_flexure(self) -> bool:
        """Its shear is then only a lower bound on the shear strength."""
        return self.cells.get("failure") == "flexure"

    @property
    def has_fibres(self) -> bool:
        return any(self.cells.get(name) for name in ("Vf_pct", "fR1_MPa", "fR3_MPa", "feq_MPa"))

    @property
    def symbols(self) -> dict[str, float]:
        """What the sectional models use, though the analysis does not."""
        return {
            name: self.cells[f"{name}_MPa"]
            for name in ("feq", "fsp")
            if f"{name}_MPa" in self.cells
        }

    @property
    def in_fitted_half(self) -> bool:
        """Whether the default recipe was fitted to it. Twins are in the same half."""
        depth, cells = self.cells["d_mm"], self.cells
        family = round(depth / 10), round(cells["a_mm"] / depth, 1), round(cells["rho_pct"], 1)
        return hashlib.sha256(repr((*family, cells.get("fR1_MPa"))).encode()).digest()[0] % 2 == 0


def _beam_tables(cells: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    def known(name: str, rule: float) -> float:
        if name not in cells:
            notes.append(f"{name} = {rule:.4g} by rule")
        return cells.get(name, rule)

    depth, shear_span = cells["d_mm"], cells["a_mm"]
    height = known("h_mm", depth + min(max(0.12 * depth, 30), 75))
    span = known("span_mm", 2 * shear_span)
    if height <= depth:
        raise InputError("h_mm: it must be more than d_mm")
    if span <= shear_span:
        raise InputError("span_mm: it must be more than a_mm")
    concrete = {key: cells[name] for key, name in _CONCRETE.items() if name in cells}
    if all(name in cells for name in _FIBRES[:3]):
        sizes = zip(("volume_pct", "length", "diameter", "fu"), _FIBRES, strict=True)
        concrete["fibres"] = {key: cells[name] for key, name in sizes if name in cells}
        concrete["fibres"]["shape"] = cells.get("fibre_shape", "hooked")
    elif "Vf_pct" in cells and "fR1" not in concrete:
        raise InputError("Vf_pct: give lf_mm and df_mm with it, or fR1_MPa and fR3_MPa")
    beam = {"span": span, "height": height, "width": cells["bw_mm"], "shear_span": shear_span}
    if 2 * shear_span > span:
        notes.append("a_mm is more than half of span_mm, so the span is taken as twice a_mm")
        beam["span"] = 2 * shear_span
    area = cells["rho_pct"] / 100 * cells["bw_mm"] * depth
    return {
        "title": cells["id"],
        "beam": beam | {"material": "concrete"},
        "materials": {
            "concrete": concrete | {"type": "concrete"},
            "steel": {"type": "steel", "fy": known("fy_MPa", YIELD_STRENGTH)},
        },
        "bars": [{"material": "steel", "depth": depth, "area": area}],
    }


def _cell(table: Table, row: Row, column: int, name: str, notes: list[str]) -> Any:
    """None where the cell is empty."""
    if name in _WORDS:
        word = spelt_as(row.text(column), _WORDS[name]) if row.text(column).strip("-?") else None
        if word not in (None, *_WORDS[name]):
            raise InputError(f"{name}: {word[:40]!r} is not one of {', '.join(_WORDS[name])}")
        return word
    if name not in _NUMBERS:
        return row.text(column) or None
    try:
        value = table.number(row, column)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if value is None or (value == 0 and name in _FIBRES):
        return None
    notes += filter(None, [doubt(name, value, _NUMBERS[name])])
    return value


def _specimen(table_name: str, cells: dict[str, Any], notes: list[str]) -> Specimen:
    if missing := [name for name in REQUIRED if name not in cells]:
        raise InputError(f"{missing[0]}: it is empty; give a value")
    stress = 1000 * cells["V_test_kN"] / (cells["bw_mm"] * cells["d_mm"])
    notes += filter(None, [doubt("V_test_kN over bw d", stress, _SHEAR_STRESS)])
    model = model_from_tables(_beam_tables(cells, notes), "its model", Path())
    complete(model)
    return Specimen(table_name, cells, model, notes)


def _column_names(table: Table, path: Path) -> dict[str, int]:
    names = [_COLUMNS.get(simplified(name)) for name in table.header]
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{path}: the column {repeated[0]} comes twice; remove one")
    if missing := [name for name in REQUIRED if name not in names]:
        raise InputError(f"{path}: it lacks the column {', '.join(missing)}; add or rename it")
    return {name: column for column, name in enumerate(names) if name}


def read_specimens(path: Path) -> tuple[list[Specimen], list[str]]:
    """The rows that can be used, and a message for each that cannot, or for a column left out."""

    def is_header(header: list[str]) -> bool:
        return len({simplified(name) for name in header} & _COLUMNS.keys()) >= 3

    tables, problems = read_tables(path, is_header, f"the columns {', '.join(REQUIRED)}")
    specimens = []
    first_seen: dict[frozenset[tuple[str, Any]], Table] = {}
    for table in tables:
        source = table.source
        try:
            columns = _column_names(table, path)
        except InputError as error:
            problems.append(str(error).replace(str(path), f"{source}: row {table.header_row}", 1))
            continue
        problems += table.unnamed_columns()
        stems = {name.rpartition("_")[0].lower(): name for name in _NUMBERS if name not in columns}
        for header in table.header:
            if meant := stems.get(header.replace(" ", "_").partition("_")[0].lower()):
                problems.append(
                    f"{source}: the column {header} is left out; convert and name it {meant}"
                )
        for row in table.rows:
            label = row.text(columns["id"])
            try:
                if cause := table.overflow(row):
                    raise InputError(cause)
                if simplified(label) in _SUMMARY_ROWS:
                    raise InputError(
                        "it looks like a summary of the others; rename it if it is a beam"
                    )
                notes: list[str] = []
                cells = {
                    name: _cell(table, row, column, name, notes) for name, column in columns.items()
                }
                known = {name: value for name, value in cells.items() if value is not None}
                specimen = _specimen(path.stem, known, notes)
                test = frozenset((name, known.get(name)) for name in REQUIRED)
                if (first := first_seen.setdefault(test, table)) is not table:
                    raise InputError(f"it is also in {first.source}; rename it if it is a twin")
                specimens.append(specimen)
            except InputError as error:
                problems.append(f"{source}: row {row.number} ({label[:40]}), {error}")
    return specimens, problems


def bundled_table(name: str) -> Path:
    return Path(str(files("fesfrc.studies") / "data" / f"{name}.csv"))
