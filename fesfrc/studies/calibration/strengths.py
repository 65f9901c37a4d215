"""Reads the residual strengths that the user gives: one set, a row for each prism, or a frame."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from scipy.special import stdtrit

from fesfrc.arrays import Floats
from fesfrc.errors import InputError, naming
from fesfrc.files.curve_columns import is_summary
from fesfrc.files.frames import Frame, is_frame
from fesfrc.files.rows import Row
from fesfrc.files.tables import Table, read_tables, simplified
from fesfrc.files.units import unit_alone
from fesfrc.model import plausibility
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE, class_reached
from fesfrc.studies.calibration.standards import EN_14651, Standard

if TYPE_CHECKING:
    from pandas import DataFrame

GivenStrengths: TypeAlias = "Sequence[float] | Sequence[Sequence[float]] | DataFrame"


def _columns_of(name: str, header: Sequence[str]) -> list[int]:
    spellings = simplified(name), simplified(f"{name} MPa")
    return [column for column, heading in enumerate(header) if simplified(heading) in spellings]


def _strength(table: Table, row: Row, name: str) -> float:
    columns = _columns_of(name, table.header)
    if len(columns) != 1:
        raise InputError(f"give it one column {name} or {name}_MPa, in MPa")
    with naming(f"row {row.number}, {name}"):
        value = table.number(row, columns[0], unit_alone("MPa"))
        if value is None:
            raise InputError("it is empty; give a value, or drop the row")
    return value


def _by_name(frame: Frame, names: tuple[str, ...]) -> list[list[float]]:
    def is_header(header: list[str]) -> bool:
        return all(_columns_of(name, header) for name in names)

    tables, _ = read_tables(frame, is_header, f"the columns {', '.join(names)}, in MPa")
    rows = [(table, row) for table in tables for row in table.rows]
    with naming(frame):
        for _, row in rows if len(rows) > 1 else ():
            if is_summary(str(row.number)) or is_summary(row.text(0)):
                cause = "it looks like a summary of the others"
                raise InputError(f"row {row.number}: {cause}; drop it")
        return [[_strength(table, row, name) for name in names] for table, row in rows]


def _from_frame(standard: Standard, given: "DataFrame", notes: list[str]) -> GivenStrengths:
    """Columns go by their names. Only if none has that of a strength, they go by their order."""
    # A series is one row of a table, or the mean of its rows.
    content = given.to_frame().T if given.ndim == 1 else given
    frame, names = Frame(standard.argument, content), standard.residual_names
    header = [str(label) for label in content.columns]
    starts = tuple(map(simplified, (*names, standard.first_name)))
    if any(simplified(heading).startswith(starts) for heading in header):
        return _by_name(frame, names)
    if frame.has_names:
        notes.append(f"{frame}: {', '.join(header)} are read as {', '.join(names)}, in that order")
    return content


def scatter_notes(standard: Standard, rows: Floats) -> Iterator[str]:
    """Say so if the prisms scatter too much for their class, by EN 1990, D.7.2 and table D1."""
    count = len(rows)
    if count < 3 or standard.key != EN_14651.key or not standard.has_own_prism:
        return
    strengths = rows[:, [0, 2]]
    means, k_n = strengths.mean(axis=0), stdtrit(count - 1, 0.95) * (1 + 1 / count) ** 0.5
    usual = CHARACTERISTIC_SHARE * means
    own = np.maximum(means - k_n * strengths.std(axis=0, ddof=1), 0)
    if (own < usual).any() and class_reached(*own) != class_reached(*usual):
        yield (
            f"by their own scatter, these {count} prisms prove only fR1k = {own[0]:.2f} and "
            f"fR3k = {own[1]:.2f} MPa, which is class {class_reached(*own) or 'none'}; "
            "test more before you rely on a class"
        )


def mean_of_prisms(standard: Standard, given: GivenStrengths, notes: list[str]) -> Floats:
    key, (*names, last) = standard.argument, standard.residual_names
    rows = _from_frame(standard, given, notes) if is_frame(given) else given
    refusal = InputError(f"{key}: give {', '.join(names)} and {last} in MPa, not all of them 0")
    try:
        strengths = np.array(rows, float, ndmin=2)
    except (ValueError, TypeError):
        raise refusal from None
    if strengths.shape[1:] != (len(names) + 1,) or strengths.max(initial=0) <= 0:
        raise refusal
    for value in strengths.ravel():
        notes += plausibility.check_range(key, value, plausibility.RESIDUAL_STRENGTH)
    notes += scatter_notes(standard, strengths)
    return strengths.mean(axis=0)
