"""Reads the one curve of a member's test, to lay it over a computed one."""

import warnings
from dataclasses import dataclass

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.files.curve_columns import gauge_called
from fesfrc.files.curve_options import ColumnNames, CurveOptions, curve_tables
from fesfrc.files.curves import curves_in, partial_load
from fesfrc.files.display.entries import Entry
from fesfrc.files.frames import GivenTable, TableSource, table_source


@dataclass(frozen=True, repr=False, eq=False)
class MeasuredCurve(Entry):
    """`read_curve` returns this. It can stand among the `tests` of a plot."""

    readings_mm: Floats
    loads_kN: Floats
    columns: str  # which were taken for what


def measured_curve(source: TableSource, gauge: str, options: CurveOptions) -> MeasuredCurve:
    """Read the only curve of a file or frame, and give the notes on it as warnings."""
    quantity = gauge_called(gauge)
    tables, notes = curve_tables(source, quantity, gauge, options)
    first, *others = curves_in(source, tables, quantity, options, notes)
    if others:
        raise InputError(
            f"{source}: it has several curves ({first.name}; {others[0].name}); keep one, or "
            "choose it with --load-column and --gauge-column, or its sheet as in FILE.xlsx:SHEET. "
            "Several --load-column are added up"
        )
    if not first.load_unit_known:
        raise InputError(
            f'{source}: the load has no unit; name its column "load (kN)" or "load (N)", or give '
            "--load-unit"
        )
    # Unlike a card, a figure shows such a load for what it is.
    for note in filter(None, [*notes, partial_load(first, options)]):
        warnings.warn(note, stacklevel=3)
    return MeasuredCurve(first.readings, first.loads / 1000, first.columns(gauge))


def read_curve(
    source: GivenTable,
    gauge: str = "deflection",
    *,
    load_column: ColumnNames = None,
    gauge_columns: ColumnNames = None,
    support_columns: ColumnNames = None,
    load_factor: float | None = None,
    load_unit: str | None = None,
    gauge_unit: str | None = None,
    clean: bool = True,
) -> MeasuredCurve:
    """Read the measured curve of a test, as `fesfrc plot --test` does.

    Whatever is dropped or left out is named in a warning.

    Args:
        source: A CSV file, a workbook or a pandas frame.
        gauge: What was measured beside the load: a gauge of the model, or "crack width".
        load_column: The name of the load's column, or in a file its number from 1. Several are
            added up. By default the columns' names say which it is.
        gauge_columns: The same for the gauge. Of several columns, the mean is used.
        support_columns: The same for the settlement of the supports, whose mean is taken off.
        load_factor: What the load is multiplied by, such as 2 for the load on one of two supports.
        load_unit: The unit of the load, such as "kN", in place of what the file says.
        gauge_unit: The same for the gauge and the supports, such as "um".
        clean: Whether spikes and dropouts are dropped.

    Returns:
        The curve, with `readings_mm`, `loads_kN`, and the `columns` that were taken for them.

    Example:
        >>> test = read_curve("B1.csv", load_column=["Cell 1", "Cell 2"])
        >>> result.plot_curve("curve.pdf", tests={"B1": test})
    """
    options = CurveOptions(
        load_column, gauge_columns, support_columns, load_factor, load_unit, gauge_unit, clean
    )
    return measured_curve(table_source(source, "source"), gauge, options)
