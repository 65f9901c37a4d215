"""Reads load curves as testing machines export them and laboratories collect them."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.files import curve_columns
from fesfrc.files.curve_columns import LOAD, Pairing, Quantity
from fesfrc.files.frames import TableSource
from fesfrc.files.rows import Row, looks_like_number
from fesfrc.files.tables import Table, read_tables
from fesfrc.files.units import Unit, has_multiplier, unit_in

_LEAST_ROWS = 2
_LEAST_SPECIMEN_ROWS = 4
_UNEQUAL_GAUGES = 1.5  # the ratio of their travels
_ONE_OF_SEVERAL = "per|each"
_SUMMARY = "it is left out as a summary of the others; rename it if it is a specimen"


class Curve(NamedTuple):
    """Readings in mm and loads in N, both made positive. Without a unit, loads are as read."""

    name: str  # the file, and its sheet, table, column or specimen where it has several
    readings: list[float]
    loads: list[float]
    load_unit_known: bool
    gauge_names: tuple[str, ...]  # of the columns of its readings
    load_name: str  # of the column of its loads

    @property
    def in_kN(self) -> tuple[list[float], list[float]]:
        return self.readings, [load / 1000 for load in self.loads]


def _data_rows(table: Table, columns: list[int]) -> list[Row]:
    """Titles and closing remarks come again between the blocks of a long export."""
    return [
        row
        for row in table.rows
        if any(looks_like_number(row.cell(column)) for column in columns)
        and not (isinstance(first := row.cell(0), str) and first.endswith(":"))
    ]


def _values(table: Table, row: Row, columns: list[int]) -> list[float]:
    """Those that are not empty."""
    if cause := table.overflow(row):
        raise InputError(f"{table.source}: row {row.number}: {cause}")
    values = []
    for column in columns:
        try:
            values.append(table.number(row, column))
        except ValueError as error:
            name = table.header[column] or f"column {column + 1}"
            raise InputError(f"{table.source}: row {row.number}, {name}: {error}") from None
    return [value for value in values if value is not None]


def _in_own_units(values: Sequence[float], name: str, table: Table, given: Unit | None) -> Floats:
    where, stated = f"{table.source}: row {table.header_row}", unit_in(name)
    if given is None and has_multiplier(name):
        raise InputError(
            f"{where}: the unit of {name!r} has a factor, which could apply either way; give the "
            "values in mm, um, N or kN"
        )
    unit = given or stated
    return np.array(values) * (unit.factor if unit else 1) * (1 if sum(values) >= 0 else -1)


def _mean_reading(gauges: list[Floats], names: list[str], name: str, notes: list[str]) -> Floats:
    """Gauges on the two sides of a specimen may be wired the other way round."""
    if len(gauges) == 1:
        return gauges[0]
    listed = " and ".join(map(repr, names))
    notes.append(f"{name}: {listed} share one load, so their mean is used")
    travels = [float(np.ptp(each)) for each in gauges]
    if max(travels) > _UNEQUAL_GAUGES * min(travels):
        notes.append(
            f"{name}: {listed} move by {' and '.join(f'{each:.3g}' for each in travels)} mm; "
            "if one has failed or measures something else, leave it out"
        )
    swing = gauges[0] - gauges[0].mean()
    return np.mean([each if each @ swing >= 0 else -each for each in gauges], axis=0)


def _by_specimen(rows: list[Row], names: list[str]) -> tuple[int | None, dict[str, list[Row]]]:
    """The column that names the specimen of each row, if there is one, and the rows of each."""
    for column in curve_columns.specimen_columns(names):
        groups: dict[str, list[Row]] = {}
        specimen = ""
        for row in rows:
            specimen = row.text(column) or specimen
            groups.setdefault(specimen, []).append(row)
        # A column called "No" or "id" may only count the rows.
        if len(rows) >= _LEAST_SPECIMEN_ROWS * len(groups):
            return column, groups
    return None, {"": rows}


def _gaps(rows: list[Row], columns: list[int], name: str) -> list[str]:
    """Names the rows that lack a value within a curve. At its end, it is only shorter."""
    whole = [all(looks_like_number(row.cell(column)) for column in columns) for row in rows]
    end = len(whole) - whole[::-1].index(True)
    gaps = [row.number for row, is_whole in zip(rows[:end], whole, strict=False) if not is_whole]
    if not gaps:
        return []
    more = f" and {len(gaps) - 1} more" if len(gaps) > 1 else ""
    return [f"{name}: row {gaps[0]}{more}: a value is missing, so the curve passes over it"]


def _curve(
    table: Table,
    rows: list[Row],
    pairing: Pairing,
    quantities: tuple[Quantity, Quantity],
    name: str,
    notes: list[str],
) -> Curve:
    names, columns = curve_columns.column_names(table), [*pairing.readings, pairing.load]
    points = [each for row in rows if len(each := _values(table, row, columns)) == len(columns)]
    if not points:
        raise InputError(f"{name}: there are no numbers under {names[pairing.load]!r}; add them")
    if len(points) < _LEAST_ROWS:
        raise InputError(
            f"{name}: a curve needs at least {_LEAST_ROWS} rows of numbers, and there are only "
            f"{len(points)} under {names[pairing.load]!r}; add the rest"
        )
    gauge, load = quantities
    scaled = []
    for values, column in zip(zip(*points, strict=True), columns, strict=True):
        quantity, stated = load if column == pairing.load else gauge, unit_in(names[column])
        if quantity.unit and stated and stated != quantity.unit:
            notes.append(f"{name}: {names[column]!r} is read in {quantity.unit.symbol}, as given")
        elif stated and stated.kind != quantity.kind:
            raise InputError(
                f"{name}: {names[column]!r} is in {stated.symbol}, which is no unit of "
                f"{quantity.kind}; choose another column, or give its unit"
            )
        scaled.append(_in_own_units(values, names[column], table, quantity.unit))
    gauge_names = [names[column] for column in pairing.readings]
    readings = _mean_reading(scaled[:-1], gauge_names, name, notes)
    known = bool(load.unit or unit_in(names[pairing.load]))
    loads, load_name = scaled[-1].tolist(), names[pairing.load]
    return Curve(name, readings.tolist(), loads, known, tuple(gauge_names), load_name)


def _has_points(table: Table, pairing: Pairing) -> bool:
    columns = [*pairing.readings, pairing.load]
    return any(all(looks_like_number(row.cell(each)) for each in columns) for row in table.rows)


def _unused(table: Table, names: list[str], used: set[int | None], gauge: Quantity) -> list[str]:
    unused = [
        repr(name) if name else f"number {column + 1} (unnamed)"
        for column, name in enumerate(names)
        if column not in used
        and curve_columns.could_matter(name, gauge)
        and any(looks_like_number(row.cell(column)) for row in table.rows)
    ]
    if not unused:
        return []
    return [
        f"{table.source}: row {table.header_row}: these columns are left out: {', '.join(unused)}; "
        f'name a column "load 2 (kN)" or "{gauge.own_name} 2 (mm)" if it is of another specimen'
    ]


def _curves_of(
    table: Table, place: str, gauge: Quantity, load: Quantity, notes: list[str]
) -> list[Curve]:
    names = curve_columns.column_names(table)
    pairings = curve_columns.pairings(table, names, gauge, load)
    pairings = [pairing for pairing in pairings if _has_points(table, pairing)]
    if not pairings:
        notes.append(
            f"{table.source}: the table from row {table.header_row} is left out, as it has no "
            f"numbers under both a {gauge.own_name} in mm and a load in kN or N"
        )
        return []
    curves = []
    used: set[int | None] = set()
    for pairing in pairings:
        columns = [*pairing.readings, pairing.load]
        specimen_column, groups = _by_specimen(_data_rows(table, columns), names)
        used |= {*columns, specimen_column}
        name = f"{place}, {names[pairing.load]}" if len(pairings) > 1 else place
        if [names[each.load] for each in pairings].count(names[pairing.load]) > 1:
            name = f"{place}, column {pairing.load + 1}"
        for specimen, rows in groups.items():
            own_name = f"{name}, {specimen}" if len(groups) > 1 else name
            if curve_columns.is_summary(specimen) and not all(
                map(curve_columns.is_summary, groups)
            ):
                notes.append(f"{own_name}: {_SUMMARY}")
                continue
            curves.append(_curve(table, rows, pairing, (gauge, load), own_name, notes))
            notes += _gaps(rows, columns, own_name)
    notes += _unused(table, names, used, gauge)
    return curves


def curves_in(
    source: TableSource, tables: list[Table], gauge: Quantity, load: Quantity, notes: list[str]
) -> list[Curve]:
    """Every curve of the load against the gauge. What is left out goes into the notes."""
    sources = [table.source for table in tables]
    curves: list[Curve] = []
    has_specimens = False
    for table in sorted(tables, key=lambda table: curve_columns.is_summary(table.sheet)):
        is_summary = curve_columns.is_summary(table.sheet)
        if is_summary and has_specimens:
            notes.append(f"{table.source}: {_SUMMARY}")
            continue
        several = sources.count(table.source) > 1
        place = f"{table.source}, from row {table.header_row}" if several else table.source
        curves += _curves_of(table, place, gauge, load, notes)
        has_specimens |= bool(curves) and not is_summary
    if not curves:
        lacking = f"{source}: it has no curve; give it {wanted_columns(gauge.own_name)}"
        raise InputError("\n".join([lacking, *notes[:10]]))
    return curves


def wanted_columns(reading: str) -> str:
    return f'columns such as "{reading} (mm)" and "load (kN)"'


def read_curve(
    source: TableSource,
    reading: str,
    gauge_columns: Sequence[str] = (),
    load_column: str | None = None,
) -> Curve:
    """The only curve of a file or frame, or that of the named columns.

    What is left out is named in warnings.
    """
    gauge = curve_columns.gauge_called(reading)._replace(chosen=tuple(gauge_columns))
    load = LOAD._replace(chosen=(load_column,) if load_column else ())
    is_header = partial(curve_columns.is_curve_header, gauge=gauge, load=load)
    wanted = wanted_columns(reading)
    if named := [*gauge.chosen, *load.chosen]:
        wanted = f"a {reading} and a load, with a column {' and '.join(map(repr, named))}"
    tables, notes = read_tables(source, is_header, wanted)
    first, *others = curves_in(source, tables, gauge, load, notes)
    if others:
        raise InputError(
            f"{source}: it has several curves ({first.name}; {others[0].name}); keep one sheet, "
            f"with one {reading} and one load column, which is the sum of all loads on the beam"
        )
    if curve_columns.has_word(_ONE_OF_SEVERAL, first.load_name):
        notes.append(
            f"{first.name}: {first.load_name!r} is drawn as it is, but the computed load is the "
            "sum of all loads; give that sum if the column holds only one of them"
        )
    if not first.load_unit_known:
        raise InputError(
            f'{source}: the load has no unit; name its column "load (kN)" or "load (N)"'
        )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return first
