"""Defines the columns of a table of beam tests: their names, their ranges, and how one is read."""

from typing import Any

from fesfrc.errors import InputError, naming
from fesfrc.files.rows import Row, is_missing
from fesfrc.files.tables import Table, simplified
from fesfrc.files.units import unit_in
from fesfrc.model import plausibility as ranges
from fesfrc.model.plausibility import Range, check_range
from fesfrc.model.spelling import spelt_as

RESULTS = ("V_test_kN", "deflection_mm")  # of a test; the other columns describe its beam
REQUIRED = ("id", "bw_mm", "d_mm", "a_mm", "rho_pct", "fc_MPa", "V_test_kN")
FIBRE_COLUMNS = ("Vf_pct", "lf_mm", "df_mm", "fuf_MPa")
_PER_CENT = "per cent (1% is 1, not 0.01)"
_SIZE = Range("mm, not m", (10, 1e4), (2, 1e5))
_WEB_RATIO = Range(_PER_CENT, (0.03, 4), (0.015, 15))
# Tables hold a 0 here for a beam without that part.
_OF_PARTS = {
    "Vf_pct": ranges.FIBRE_VOLUME,
    "lf_mm": ranges.FIBRE_LENGTH,
    "df_mm": ranges.FIBRE_DIAMETER,
    **dict.fromkeys(("fuf_MPa", "fyv_MPa", "fyh_MPa", "ffu_MPa", "fpu_MPa"), ranges.BAR_STRENGTH),
    "Ef_MPa": ranges.BAR_MODULUS,
    **dict.fromkeys(("As2_mm2", "Ap_mm2"), ranges.BAR_AREA),
    **dict.fromkeys(("bf_mm", "hf_mm", "bfb_mm", "hfb_mm", "d2_mm", "dp_mm"), _SIZE),
    **dict.fromkeys(("plate_load_mm", "plate_support_mm"), _SIZE),
    **dict.fromkeys(("transfer_length_mm", "overhang_mm"), _SIZE),
}
# A beam is judged without these if they cannot be read.
_DISPENSABLE = {
    "db_mm": Range("mm", (3, 60), (1, 150)),
    "deflection_mm": Range("mm, not m", (0.2, 1000), (0.05, 1e4)),
}
_NUMBERS = {
    **dict.fromkeys(("bw_mm", "h_mm", "d_mm", "a_mm", "span_mm"), ranges.LENGTH),
    "rho_pct": Range(_PER_CENT, (0.15, 8), (0.07, 15)),
    **dict.fromkeys(("rho_v_pct", "rho_h_pct"), _WEB_RATIO),
    **dict.fromkeys(("fy_MPa", "fu_MPa"), ranges.BAR_STRENGTH),
    "sigma_p_MPa": Range("MPa, as a stress", (10, 2000), (0, 4000)),
    "fc_MPa": ranges.STRENGTH,
    **dict.fromkeys(("fct_MPa", "fsp_MPa"), ranges.TENSILE_STRENGTH),
    "Ec_MPa": ranges.CONCRETE_MODULUS,
    "dg_mm": ranges.AGGREGATE_SIZE,
    **dict.fromkeys((*(f"fR{n}_MPa" for n in range(1, 5)), "feq_MPa"), ranges.RESIDUAL_STRENGTH),
    "V_test_kN": Range("kN", (1, 1e4), (0.01, 1e7)),
    **_OF_PARTS,
    **_DISPENSABLE,
}
_WORDS = {
    "fibre_shape": ("hooked", "crimped", "straight"),
    "failure": ("shear", "flexure", "shear-flexure"),
}
COLUMNS = {simplified(name): name for name in ("id", "source", *_NUMBERS, *_WORDS)}


def unused_columns(table: Table) -> list[str]:
    """Note each column that is none of ours, with the one that it may stand for."""
    present = {COLUMNS.get(simplified(header)) for header in table.header}
    stems = {simplified(name.rpartition("_")[0]): name for name in _NUMBERS if name not in present}
    messages = []
    for header in table.header:
        if header.strip() and simplified(header) not in COLUMNS:
            words = header.replace("_", " ").split() or [header]
            starts = (simplified("".join(words[:count])) for count in range(len(words), 0, -1))
            meant = next(filter(None, map(stems.get, starts)), None)
            cure = f"convert and name it {meant}" if meant else "no prediction depends on it"
            messages.append(f"the column {header[:60]} is left out; {cure}")
    return messages


def any_cell(table: Table, row: Row, column: int) -> float | str | None:
    try:
        return table.number(row, column)
    except ValueError:
        return row.text(column)


def read_cell(table: Table, row: Row, column: int, name: str, notes: list[str]) -> Any:
    """Return None where the cell is empty, and add to `notes` if its value is odd."""
    if name in _WORDS:
        text = row.text(column)
        word = None if is_missing(text) else spelt_as(text.rstrip("."), _WORDS[name])
        if word not in (None, *_WORDS[name]):
            raise InputError(f"{name}: {word[:40]!r} is not one of {', '.join(_WORDS[name])}")
        return word
    if name not in _NUMBERS:
        return row.text(column) or None
    try:
        return _number(table, row, column, name, notes)
    except InputError as error:
        if name not in _DISPENSABLE:
            raise
        notes.append(f"{error}. The cell is left out; can it be mended?")
        return None


def _number(table: Table, row: Row, column: int, name: str, notes: list[str]) -> float | None:
    with naming(name):
        value = table.number(row, column, unit_in(name))
    if value is None or (value == 0 and name in _OF_PARTS | _DISPENSABLE):
        return None
    if name == "deflection_mm":  # some laboratories count it upwards
        value = abs(value)
    if value or not name.startswith(("rho_", "sigma_p")):
        notes += check_range(name, value, _NUMBERS[name])
    return value
