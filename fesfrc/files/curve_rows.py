"""Turns the rows of one specimen into its curve: cleaned first, then scaled and combined."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.errors import InputError
from fesfrc.files.cleaning import find_faults
from fesfrc.files.curve_options import CurveOptions
from fesfrc.files.pairings import Pairing, as_options, listed
from fesfrc.files.rows import Row, rows_in_words
from fesfrc.files.tables import Table
from fesfrc.files.units import has_multiplier, unit_in

_LEAST_ROWS = 2
_UNEQUAL_GAUGES, _UNLIKE_GAUGES = 1.5, 2.0  # ratios of their travels, for a note and a refusal


class RawCurve(NamedTuple):
    """Readings are in mm and loads in N, both made positive. Without a unit, loads are as read."""

    name: str  # the file, and its sheet, table, column or specimen where it has several
    readings: Floats
    loads: Floats
    rows: list[int]  # the number of each point's row
    load_unit_known: bool
    gauge_names: tuple[str, ...]  # of the columns of its readings
    load_names: tuple[str, ...]
    load_origin: str  # how the load comes from the columns
    gauge_origin: str

    def columns(self, reading: str) -> str:
        return f"load = {self.load_origin}; {reading} = {self.gauge_origin}"


def _positive(values: Floats) -> Floats:
    return values if values.sum() >= 0 else -values


def _mean_in_step(channels: list[Floats], leader: Floats) -> Floats:
    """Average the channels, after turning round each that moves against the leader."""
    swing = leader - leader.mean()
    return np.mean([each if each @ swing >= 0 else -each for each in channels], axis=0)


def _mean_of(names: list[str], columns: list[int]) -> str:
    return "the mean of " * (len(columns) > 1) + listed(names, columns, " and ")


class CurveReader(NamedTuple):
    """This reads one curve from a table, and adds to `notes` what it leaves out or assumes."""

    table: Table
    names: list[str]  # of the columns
    pairing: Pairing
    options: CurveOptions
    name: str  # of the curve
    notes: list[str]

    def _note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def _number(self, row: Row, column: int) -> float | None:
        try:
            return self.table.number(row, column)
        except ValueError as error:
            name = self.table.header[column] or f"column {column + 1}"
            raise InputError(f"{self.table.source}: row {row.number}, {name}: {error}") from None

    def _numbers(self, rows: list[Row]) -> tuple[list[int], Floats]:
        """Return the numbers of the rows that have all values, and those values by column."""
        self.table.refuse_overflow(rows)
        columns = self.pairing.columns
        values = np.array([[self._number(row, n) for n in columns] for row in rows], float)
        is_whole = ~np.isnan(values.reshape(-1, len(columns))).any(axis=1)
        whole = np.flatnonzero(is_whole)
        if len(whole) < _LEAST_ROWS:
            raise InputError(
                f"{self.name}: a curve needs at least {_LEAST_ROWS} rows of numbers, and there are "
                f"{len(whole)} under {listed(self.names, columns)}; add the rest"
            )
        # A curve that lacks its last values is only shorter.
        if not is_whole[: whole[-1]].all():
            gaps = rows_in_words([row.number for row in rows], ~is_whole[: whole[-1]])
            self._note(f"{gaps}: a value is missing, so the curve passes over it")
        return [rows[each].number for each in whole], values[whole].T

    def _sound_rows(self, numbers: list[int], values: Floats) -> Flags:
        count = len(self.pairing.gauges)
        faults = find_faults(list(values[:count]), list(values[count:]))
        for column, own, faulty in zip(self.pairing.columns, values, faults.rows, strict=True):
            if faulty.any():
                low, high = own[faulty].min() + 0.0, own[faulty].max() + 0.0
                read = f"{low:g}" if low == high else f"{low:g} to {high:g}"
                name = listed(self.names, [column])
                self._note(
                    f"dropped {rows_in_words(numbers, faulty)}, where {name} leaves its course and "
                    f"reads {read}; if that is no spike or dropout, give --no-clean"
                )
        if faults.slips.any():
            self._note(
                f"{rows_in_words(numbers, faults.slips)}: the gauge jumps under a steady load and "
                "does not come back; if it slipped or was reset, correct the readings from there on"
            )
        return ~np.any(faults.rows, axis=0)

    def _in_own_units(self, values: Floats, column: int) -> Floats:
        is_load, name = column in self.pairing.loads, self.names[column]
        given = self.options.load_unit if is_load else self.options.gauge_unit
        stated = unit_in(name)
        kind, option = ("force", "--load-unit") if is_load else ("length", "--gauge-unit")
        if given and stated and stated != given:
            self._note(f"{name!r} is read in {given.symbol}, as given")
        elif stated and stated.kind != kind:
            raise InputError(
                f"{self.name}: {name!r} is in {stated.symbol}, which is no unit of {kind}; choose "
                f"another column, or give {option}"
            )
        elif given is None and has_multiplier(name):
            raise InputError(
                f"{self.table.place}: the unit of {name!r} has a factor, which could apply either "
                f"way; give the values in mm, um, N or kN, and say which with {option}"
            )
        unit = given or stated
        return _positive(values) * (unit.factor if unit else 1)

    def _check_units(self) -> None:
        """Refuse to combine a column that has a unit with one that could have another."""
        gauges, loads, supports = self.pairing
        for columns, given, option in (
            (loads, self.options.load_unit, "--load-unit"),
            (gauges + supports, self.options.gauge_unit, "--gauge-unit"),
        ):
            units = [unit_in(self.names[column]) for column in columns]
            if not given and None in units and any(unit and unit.factor != 1 for unit in units):
                raise InputError(
                    f"{self.name}: only some of {listed(self.names, columns)} have a unit; name "
                    f"that of each, or give {option}"
                )

    def _mean_gauge(self, gauges: list[Floats]) -> Floats:
        """Average the gauges, of which some may be wired the other way round."""
        if len(gauges) == 1:
            return gauges[0]
        names, travels = listed(self.names, self.pairing.gauges, " and "), np.ptp(gauges, axis=1)
        unequal = (
            f"{self.name}: {names} move by {' and '.join(f'{each:.3g}' for each in travels)} mm; "
            "if one has failed, choose the others with --gauge-column, and if one is on a support, "
            "name it with --support-column"
        )
        if not self.options.gauge_columns:
            if travels.max() > _UNLIKE_GAUGES * travels.min():
                options = as_options("--gauge-column", self.names, self.pairing.gauges)
                raise InputError(f"{unequal}. For their mean, give {options}")
            self._note(f"{names} share one load, so their mean is used")
        if travels.max() > _UNEQUAL_GAUGES * travels.min():
            self.notes.append(unequal)
        return _mean_in_step(gauges, gauges[0])

    def _net(self, readings: Floats, loads: Floats, supports: list[Floats]) -> Floats:
        """Take off the mean settlement. A support settles under load, however it is wired."""
        settlement = _mean_in_step(supports, loads)
        if np.ptp(settlement) >= np.ptp(readings):
            raise InputError(
                f"{self.name}: the supports move by {np.ptp(settlement):.3g} mm, and the gauge by "
                f"only {np.ptp(readings):.3g} mm; check --support-column and the units"
            )
        return readings - (1 if readings[-1] >= readings[0] else -1) * settlement

    def curve(self, rows: list[Row]) -> RawCurve:
        names, (gauges, loads, supports) = self.names, self.pairing
        numbers, values = self._numbers(rows)
        if self.options.clean:
            sound = np.flatnonzero(self._sound_rows(numbers, values))
            if len(sound) < len(numbers) / 2:
                raise InputError(f"{self.notes[-1]}. That is most of the curve, so check the file")
            numbers, values = [numbers[each] for each in sound], values[:, sound]
        self._check_units()
        columns = zip(self.pairing.columns, values, strict=True)
        scaled = {column: self._in_own_units(own, column) for column, own in columns}
        factor = self.options.load_factor
        total = (factor or 1) * np.sum([scaled[column] for column in loads], axis=0)
        load_origin, gauge_origin = listed(names, loads, " + "), _mean_of(names, gauges)
        if factor:
            load_origin = f"{factor:g} x " + (f"({load_origin})" if loads[1:] else load_origin)
        readings = self._mean_gauge([scaled[column] for column in gauges])
        if supports:
            readings = self._net(readings, total, [scaled[column] for column in supports])
            gauge_origin += f" less {_mean_of(names, supports)}"
        return RawCurve(
            self.name,
            readings,
            total,
            numbers,
            load_unit_known=bool(self.options.load_unit or unit_in(names[loads[0]])),
            gauge_names=tuple(names[column] for column in gauges),
            load_names=tuple(names[column] for column in loads),
            load_origin=load_origin,
            gauge_origin=gauge_origin,
        )
