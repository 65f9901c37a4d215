"""Holds what the user says of a file of curves, and finds the tables that it points to."""

import math
from collections.abc import Sequence
from numbers import Real

from fesfrc.errors import InputError
from fesfrc.files.curve_columns import LOAD, Quantity, is_curve_header
from fesfrc.files.frames import Frame, TableSource
from fesfrc.files.headings import Heading
from fesfrc.files.tables import Table, read_tables
from fesfrc.files.units import Unit, unit_alone

ColumnNames = str | int | Sequence[str | int] | None  # by name, or in a file by number from 1


def _unit(option: str, text: str | None, kind: str, examples: str) -> Unit | None:
    if text is None:
        return None
    unit = unit_alone(text.upper() if text == "n" else text)
    if unit is None or unit.kind != kind:
        raise InputError(f"{option}: {text!r} is no unit of {kind}; give one such as {examples}")
    return unit


def _names(given: ColumnNames) -> tuple[str, ...]:
    several = [given] if isinstance(given, str | int) else () if given is None else given
    names = tuple(str(each).strip() for each in several)
    if "0" in names:
        raise InputError("there is no column '0'; the first has the number 1")
    return names


class CurveOptions:
    """These say how to read the columns of a file. `read_curve` explains each of them."""

    def __init__(
        self,
        load_column: ColumnNames = None,
        gauge_columns: ColumnNames = None,
        support_columns: ColumnNames = None,
        load_factor: float | None = None,
        load_unit: str | None = None,
        gauge_unit: str | None = None,
        clean: bool = True,
    ) -> None:
        is_number = isinstance(load_factor, Real) and 0 < float(load_factor) < math.inf
        if not (is_number or load_factor is None):
            raise InputError(
                f"load factor: {load_factor!r} cannot scale a load; give a number above 0"
            )
        self.load_columns = _names(load_column)  # which are summed
        self.gauge_columns = _names(gauge_columns)  # whose mean is taken
        self.support_columns = _names(support_columns)  # whose mean is taken off the gauge
        self.load_unit = _unit("load unit", load_unit, "force", "N or kN")
        self.gauge_unit = _unit("gauge unit", gauge_unit, "length", "mm or um")
        self.load_factor, self.clean = load_factor, clean
        self.load = LOAD._replace(chosen=self.load_columns)

    @property
    def are_given(self) -> bool:
        return vars(self) != vars(CurveOptions())

    def applied_to(self, gauge: Quantity) -> Quantity:
        return gauge._replace(chosen=self.gauge_columns, supports=self.support_columns)


def wanted_columns(reading: str) -> str:
    return f'columns such as "{reading} (mm)" and "load (kN)"'


def curve_tables(
    source: TableSource, gauge: Quantity, reading: str, options: CurveOptions
) -> tuple[list[Table], list[str]]:
    """Return the tables that have a load and this gauge, and notes on what is left out."""
    named = [*options.load_columns, *options.gauge_columns, *options.support_columns]
    numbers = tuple(int(each) - 1 for each in named if each.isdecimal())
    if numbers and isinstance(source, Frame):
        # pandas counts from 0, and a file's columns count from 1.
        raise InputError(f"{source}: choose the columns of a frame by their names, not by numbers")
    gauge = options.applied_to(gauge)
    heading: Heading = numbers or (lambda row: is_curve_header(row, gauge, options.load))
    if named:
        wanted = f"the columns {', '.join(map(repr, named))}"
        wanted += "" if options.load_columns else ", and a load (--load-column)"
        wanted += "" if options.gauge_columns else ", and a gauge (--gauge-column)"
    else:
        wanted = f"{wanted_columns(reading)} (or name them with --load-column and --gauge-column)"
    return read_tables(source, heading, wanted)
