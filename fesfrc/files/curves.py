"""Finds every load curve in the tables that a testing machine exports or a laboratory collects."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fesfrc.errors import InputError, naming
from fesfrc.files import curve_columns
from fesfrc.files.curve_columns import Quantity
from fesfrc.files.curve_options import CurveOptions, wanted_columns
from fesfrc.files.curve_rows import CurveReader, RawCurve
from fesfrc.files.frames import TableSource
from fesfrc.files.pairings import Pairing, as_options, listed, pairings
from fesfrc.files.rows import Row, is_missing, looks_like_number
from fesfrc.files.tables import Table

_LEAST_SPECIMEN_ROWS = 4
_ALIKE = 0.09  # of the peak; two specimens differ by more than this somewhere
_SUMMARY = "it is left out as a summary of the others; rename it if it is a specimen"


def _is_data(row: Row, columns: list[int]) -> bool:
    """Tell a row of the log, even an empty one, from the titles between the blocks of an export."""
    cells, first = [row.cell(column) for column in columns], row.cells[0]
    if isinstance(first, str) and first.endswith(":"):
        return False
    if any(map(looks_like_number, cells)):
        return True
    return all(map(is_missing, cells)) and (is_missing(first) or looks_like_number(first))


def _by_specimen(rows: list[Row], names: list[str]) -> tuple[int | None, dict[str, list[Row]]]:
    """Return the column that names the specimen of each row, if any, and the rows of each."""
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


def _has_numbers(table: Table, columns: list[int]) -> bool:
    return any(all(looks_like_number(row.cell(each)) for each in columns) for row in table.rows)


def _unused(table: Table, names: list[str], used: set[object], gauge: Quantity) -> Iterator[str]:
    unused = [
        repr(name) if name else f"number {column + 1} (unnamed)"
        for column, name in enumerate(names)
        if column not in used
        and curve_columns.could_matter(name, gauge)
        and _has_numbers(table, [column])
    ]
    options = "--load-column or --gauge-column"
    if gauge.is_deflection:
        options = "--load-column, --gauge-column or --support-column"
    if unused:
        left_out = f"these columns are left out: {', '.join(unused)}"
        yield f"{table.place}: {left_out}; to use one, name it with {options}"


def _are_alike(first: RawCurve, second: RawCurve) -> bool:
    _, own, other = np.intersect1d(first.rows, second.rows, return_indices=True)
    differences = np.abs(first.loads[own] - second.loads[other])
    peak = max(first.loads.max(), second.loads.max())
    return bool(len(own)) and bool(np.quantile(differences, 0.95) <= _ALIKE * peak)


def _check_specimens(
    where: str, names: list[str], found: list[Pairing], curves: list[RawCurve], factor: float | None
) -> list[str]:
    """Refuse several loads that look like the cells of one test. Note those that only could be."""
    loads, shares_gauge = [each.loads[0] for each in found], found[0].gauges == found[1].gauges
    if all(curve_columns.names_specimen(names[column]) for column in loads):
        return []
    cure = f"if they are load cells of one test, give {as_options('--load-column', names, loads)}"
    clocks = sum(map(curve_columns.is_clock, names))
    is_log = 0 < clocks < len(loads) or any(map(curve_columns.is_total, names))
    are_alike = all(_are_alike(*pair) for pair in combinations(curves, 2))
    if shares_gauge + is_log + are_alike >= 2 and factor != 1:
        raise InputError(
            f"{where}: the columns {listed(names, loads)} could be parts of one load; {cure}, and "
            "if each is a whole specimen's, give --load-factor 1"
        )
    return [f"{where}: each of {listed(names, loads)} is read as a specimen; {cure}"] * shares_gauge


def _curve_name(place: str, names: list[str], pairing: Pairing, found: list[Pairing]) -> str:
    column = pairing.loads[0]
    if [names[each.loads[0]] for each in found].count(names[column]) > 1:
        return f"{place}, column {column + 1}"
    return f"{place}, {names[column]}" if len(found) > 1 else place


def _curves_of(
    table: Table, place: str, gauge: Quantity, options: CurveOptions, notes: list[str]
) -> list[RawCurve]:
    table.add_units(typed=True)
    names = curve_columns.column_names(table)
    with naming(table.place):
        found = pairings(names, gauge, options.load)
    found = [pairing for pairing in found if _has_numbers(table, pairing.columns)]
    if not found:
        notes.append(
            f"{table.source}: the table from row {table.header_row} is left out, as it has no "
            f"numbers under both a {gauge.own_name} in mm and a load in kN or N"
        )
        return []
    curves, used = [], set[object]()
    for pairing in found:
        logged = [row for row in table.rows if _is_data(row, pairing.columns)]
        specimen_column, groups = _by_specimen(logged, names)
        used |= {*pairing.columns, specimen_column}
        name = _curve_name(place, names, pairing, found)
        has_specimens = not all(map(curve_columns.is_summary, groups))
        for specimen, rows in groups.items():
            own_name = f"{name}, {specimen}" if len(groups) > 1 else name
            if has_specimens and curve_columns.is_summary(specimen):
                notes.append(f"{own_name}: {_SUMMARY}")
            else:
                reader = CurveReader(table, names, pairing, options, own_name, notes)
                curves.append(reader.curve(rows))
    if len(found) > 1:
        first_of_each = curves[:: len(curves) // len(found)]
        notes += _check_specimens(table.place, names, found, first_of_each, options.load_factor)
    notes += _unused(table, names, used, gauge)
    return curves


def curves_in(
    source: TableSource,
    tables: list[Table],
    gauge: Quantity,
    options: CurveOptions,
    notes: list[str],
) -> list[RawCurve]:
    """Return every curve of the load against the gauge. What is left out goes into the notes."""
    if options.support_columns and not gauge.is_deflection:
        raise InputError(
            f"--support-column: a {gauge.own_name} does not include the settlement of the "
            "supports; leave the option out"
        )
    sources, gauge = [table.source for table in tables], options.applied_to(gauge)
    curves: list[RawCurve] = []
    has_specimens = False
    for table in sorted(tables, key=lambda table: curve_columns.is_summary(table.sheet)):
        is_summary = curve_columns.is_summary(table.sheet)
        if is_summary and has_specimens:
            notes.append(f"{table.source}: {_SUMMARY}")
            continue
        several = sources.count(table.source) > 1
        place = f"{table.source}, from row {table.header_row}" if several else table.source
        curves += _curves_of(table, place, gauge, options, notes)
        has_specimens |= bool(curves) and not is_summary
    if not curves:
        lacking = f"{source}: it has no curve; give it {wanted_columns(gauge.own_name)}"
        raise InputError("\n".join([lacking, *notes[:10]]))
    return curves


def partial_load(curve: RawCurve, options: CurveOptions) -> str | None:
    """Say so if the load's name is that of a part, and the user has not said what the whole is."""
    name, *others = curve.load_names
    if others or options.load_factor or not curve_columns.is_part_of_load(name):
        return None
    return (
        f"{curve.name}: {name!r} may be only a part of the load, but the sum of all loads is "
        "needed; give --load-factor 2 if it is half of that or 1 if it is all, or add up the "
        "parts with a --load-column for each"
    )
