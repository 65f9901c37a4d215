"""Reads a load curve as a testing machine exports it."""

import re
from pathlib import Path
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.tables import Row, Table, has_number, read_table, simplified

_LOAD_WORDS = (
    "load",
    "force",
    "kraft",
    "last",
    "charge",
    "carga",
    "carico",
    "forza",
    "fuerza",
    "força",
)
_LOAD_SYMBOLS = ("f", "p")
_READING_WORDS = {
    "cmod": ("cmod", "mouth", "opening", "cod", "clip", "rissöffnung", "ouverture", "apertura"),
    "deflection": (
        "deflection",
        "displacement",
        "lvdt",
        "durchbiegung",
        "flèche",
        "flecha",
        "freccia",
    ),
}
_TO_NEWTONS = {
    "n": 1.0,
    "kn": 1e3,
    "dan": 10.0,
    "mn": 1e6,
    "kgf": 9.80665,
    "lbf": 4.44822,
    "kip": 4448.22,
}
_TO_MM = {
    "mm": 1.0,
    "um": 1e-3,
    "µm": 1e-3,
    "μm": 1e-3,
    "micron": 1e-3,
    "m": 1e3,
    "cm": 10.0,
    "in": 25.4,
}
_LEAST_ROWS = 2


class Curve(NamedTuple):
    """Readings in mm and loads in N, both made positive. Without a unit, loads are as read."""

    readings: list[float]
    loads: list[float]
    load_unit_known: bool


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z]{3})(?=[A-Z])", " ", name).lower())


def _columns(header: list[str], words: tuple[str, ...], symbols: tuple[str, ...] = ()) -> list[int]:
    """The columns that have the first of these words that any has."""
    for word in words:
        if found := [index for index, name in enumerate(header) if word in simplified(name)]:
            return found
    return [index for index, name in enumerate(header) if (_words(name) or [""])[0] in symbols]


def _find(header: list[str], reading: str) -> tuple[list[int], list[int]]:
    readings = _columns(header, (simplified(reading), *_READING_WORDS.get(reading, ())))
    others = ["" if index in readings else name for index, name in enumerate(header)]
    return readings, _columns(others, _LOAD_WORDS, _LOAD_SYMBOLS)


def _factor(table: Table, column: int, units: dict[str, float]) -> float | None:
    texts = [table.header[column], *table.units[column : column + 1]]
    words = " ".join(_words(" ".join(texts))).replace(" k n", " kn").split()
    named = [word for word in words if word in units]
    return units[named[-1]] if named else None


def _pairs(table: Table, columns: tuple[int, int], path: Path) -> list[tuple[float, float]]:
    pairs = []
    for row in table.rows:
        # Titles, units and closing remarks come again between the blocks of a long export.
        if not has_number(Row(row.number, [row.cell(column) for column in columns])):
            continue
        if isinstance(first := row.cell(0), str) and first.endswith(":"):
            continue
        if cause := table.overflow(row):
            raise InputError(f"{path}: row {row.number}: {cause}")
        values = []
        for column in columns:
            try:
                values.append(table.number(row, column))
            except ValueError as error:
                raise InputError(
                    f"{path}: row {row.number}, {table.header[column]}: {error}"
                ) from None
        if values[0] is not None and values[1] is not None:
            pairs.append((values[0], values[1]))
    return pairs


def _positive(values: list[float], factor: float) -> list[float]:
    factor *= 1 if sum(values) >= 0 else -1
    return [factor * value for value in values]


def read_curves(path: Path, reading: str) -> list[Curve]:
    """One curve for each pair of a `reading` column and a load column; either may be shared."""

    def is_header(header: list[str]) -> bool:
        return all(_find(header, reading)) and not any(
            each[:1].isdigit() and not _words(each) for each in header
        )

    table = read_table(path, is_header, f'columns such as "{reading} (mm)" and "load (kN)"')
    readings, loads = _find(table.header, reading)
    if len(readings) != len(loads) and 1 not in (len(readings), len(loads)):
        names = ", ".join(table.header[column] for column in sorted(readings + loads))
        raise InputError(f"{path}: the columns {names} do not pair up; keep one load for each")
    curves = []
    for index in range(max(len(readings), len(loads))):
        columns = readings[index % len(readings)], loads[index % len(loads)]
        pairs = _pairs(table, columns, path)
        if len(pairs) < _LEAST_ROWS:
            raise InputError(f"{path}: there are no numbers under {table.header[columns[1]]!r}")
        to_mm, to_newtons = (
            _factor(table, columns[0], _TO_MM),
            _factor(table, columns[1], _TO_NEWTONS),
        )
        x, y = map(list, zip(*pairs, strict=True))
        curves.append(
            Curve(_positive(x, to_mm or 1), _positive(y, to_newtons or 1), bool(to_newtons))
        )
    return curves


def read_curve(path: Path, reading: str) -> Curve:
    first, *others = read_curves(path, reading)
    if others:
        raise InputError(f"{path}: it has several curves; keep one {reading} and one load column")
    if not first.load_unit_known:
        raise InputError(f'{path}: the load has no unit; name its column "load (kN)" or "load (N)"')
    return first
