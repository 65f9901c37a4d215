"""Reads the curves of prism tests, and decides which gauge they were measured with.

A mouth opening, a tip opening, a net deflection and the stroke of the machine all grow by a few
millimetres in a test. Only their names, or the user, can tell them apart.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.files import curve_columns
from fesfrc.files.curve_columns import DEFLECTION, LOAD, MOUTH, OPENING, TIP, Quantity, has_word
from fesfrc.files.curves import Curve, curves_in, wanted_columns
from fesfrc.files.frames import Frame, TableSource
from fesfrc.files.headings import Heading
from fesfrc.files.tables import Table, read_tables
from fesfrc.files.units import Unit, unit_alone, unit_in

GAUGES = {
    "cmod": "mouth opening",
    "ctod": "tip opening",
    "deflection": "net deflection",
    "stroke": "stroke",
}
_STROKE = (
    *(r".*stroke.*", r"cross(head.*)?", r"travers.*", r"piston.*", r"actuator.*", r"ram"),
    *(r"machine", r"gross", r"kolben.*", r"maschinen.*", r"corsa", r"course"),
)
# A name is of the first gauge whose words it has.
_CLEAR = {"ctod": TIP, "cmod": MOUTH, "stroke": _STROKE, "deflection": DEFLECTION}
_LOAD_POINT = r"load.*"  # a deflection there need not be the net one at mid-span
_TRANSDUCER = (r".*lvdt.*", r"transducer.*")
_MOVEMENT = (
    *(r".*displacement.*", r"displ?", r".*weg", r"position", r"extension", r"travel"),
    *(r"spostament.*", r"d[ée]placement.*", r"desplazamiento.*", r"deformation"),
)
_VAGUE = {
    "cmod": (*OPENING, *_TRANSDUCER, *_MOVEMENT),
    "ctod": (*OPENING, *_TRANSDUCER, *_MOVEMENT),
    "deflection": (*_TRANSDUCER, *_MOVEMENT),
    "stroke": _MOVEMENT,
}
# What such a name nearly always is, in a test whose standard asks for that gauge.
_USUAL = {"cmod": OPENING, "deflection": _TRANSDUCER}
_ANY_GAUGE = Quantity("length", (*TIP, *MOUTH, *_STROKE, *DEFLECTION, *_VAGUE["cmod"]))
_SIZE = re.compile(
    r"(?:(?:specimen|prism|beam|support|test) )?(span|height|depth|width|notch)"
    r"(?: (?:length|depth))?(?: [lhdba]0?)?[\s:=]*(?:[(\[]mm[)\]])?[\s:=]*"
    r"(\d+(?:[.,]\d+)?) ?(?:mm)?"
)


class Columns(NamedTuple):
    """What the user says of the columns of a file. The rest goes by their names."""

    gauge: str | None = None
    load_column: str | None = None
    gauge_columns: tuple[str, ...] = ()
    load_unit: Unit | None = None
    gauge_unit: Unit | None = None


class PrismFile(NamedTuple):
    gauge: str
    curves: list[Curve]
    sizes: list[tuple[str, str, float]]  # that lines above a header state: place, name and mm


def _unit(option: str, text: str | None, kind: str, examples: str) -> Unit | None:
    if text is None:
        return None
    unit = unit_alone(text.upper() if text == "n" else text)
    if unit is None or unit.kind != kind:
        raise InputError(f"{option}: {text!r} is no unit of {kind}; give one such as {examples}")
    return unit


def given_columns(
    gauge: str | None,
    load_column: str | int | None,
    gauge_columns: str | int | Sequence[str | int],
    load_unit: str | None,
    gauge_unit: str | None,
) -> Columns:
    if gauge is not None and gauge.lower() not in GAUGES:
        raise InputError(f"gauge: {gauge!r} is not known; give {', '.join(GAUGES)}")
    several = [gauge_columns] if isinstance(gauge_columns, str | int) else gauge_columns
    return Columns(
        gauge.lower() if gauge else None,
        None if load_column is None else str(load_column).strip(),
        tuple(str(each).strip() for each in several),
        _unit("load unit", load_unit, "force", "N or kN"),
        _unit("gauge unit", gauge_unit, "length", "mm or um"),
    )


def _gauge_named(name: str) -> str | None:
    """None where the name does not say."""
    named = (gauge for gauge, words in _CLEAR.items() if any(has_word(w, name) for w in words))
    gauge = next(named, None)
    return None if gauge == "deflection" and has_word(_LOAD_POINT, name) else gauge


def _quantity(gauge: str, vague: tuple[str, ...], given: Columns) -> Quantity:
    earlier = list(_CLEAR)[: list(_CLEAR).index(gauge)]
    unless = tuple(word for other in earlier for word in _CLEAR[other])
    if gauge == "deflection" and not given.gauge:
        unless += (_LOAD_POINT,)
    words = (*_CLEAR[gauge], *vague)
    rivals = _ANY_GAUGE.patterns
    return Quantity("length", words, gauge, unless, rivals, given.gauge_columns, given.gauge_unit)


def _gauge_of(tables: list[Table], own: str, given: Columns) -> Quantity:
    """The gauge that the user names; else that of the standard; else another with a clear name."""
    if given.gauge:
        return _quantity(given.gauge, _VAGUE[given.gauge], given)
    headers = [curve_columns.column_names(table) for table in tables]

    def names_of(quantity: Quantity) -> list[str]:
        return [names[column] for names in headers for column in quantity.columns(names)]

    if given.gauge_columns:
        found = names_of(_quantity(own, (), given))
        if len(gauges := {_gauge_named(name) for name in found}) == 1 and (gauge := gauges.pop()):
            return _quantity(gauge, (), given)
    else:
        usual = [_quantity(own, _USUAL.get(own, ()), given)]
        others = [_quantity(gauge, (), given) for gauge in ("cmod", "ctod", "deflection")]
        for quantity in usual + others:
            if names_of(quantity):
                return quantity
        found = names_of(_ANY_GAUGE)
    if not found:
        return _quantity(own, (), given)
    listed, where = ", ".join(map(repr, dict.fromkeys(found))), tables[0].source
    if {_gauge_named(name) for name in found} == {"stroke"}:
        raise InputError(
            f"{where}: row {tables[0].header_row}: {listed} is the stroke, which includes the give "
            "of the machine; name a gauge on the prism with --gauge-column, or if there was none "
            "give --gauge stroke"
        )
    raise InputError(
        f"{where}: row {tables[0].header_row}: {listed} could be a mouth opening, a tip opening, "
        f"a net deflection or the stroke; say which with --gauge {'|'.join(GAUGES)}"
    )


def _stated_sizes(tables: list[Table]) -> list[tuple[str, str, float]]:
    sizes = []
    for table in tables:
        for row in table.above:
            if found := _SIZE.fullmatch(" ".join(filter(None, row.texts)).lower()):
                name, size = found[1].replace("depth", "height"), found[2].replace(",", ".")
                sizes.append((f"{table.source}: row {row.number}", name, float(size)))
    return sizes


def _tables(
    source: TableSource, own: str, load: Quantity, given: Columns
) -> tuple[list[Table], list[str]]:
    named = [*load.chosen, *given.gauge_columns]
    numbers = tuple(int(each) - 1 for each in named if each.isdecimal())
    if numbers and isinstance(source, Frame):
        # pandas counts from 0, and a file's columns count from 1.
        raise InputError(f"{source}: choose the columns of a frame by their names, not by numbers")
    if min(numbers, default=0) < 0:
        raise InputError("the first column has the number 1, not 0")
    gauge = _ANY_GAUGE._replace(chosen=given.gauge_columns)
    heading: Heading = numbers or (lambda row: curve_columns.is_curve_header(row, gauge, load))
    if named:
        wanted = f"the columns {', '.join(named)}"
        wanted += "" if load.chosen else ", and a load (--load-column)"
        wanted += "" if given.gauge_columns else ", and a gauge (--gauge-column)"
    else:
        wanted = f"{wanted_columns(own)} (or name them with --load-column and --gauge-column)"
    return read_tables(source, heading, wanted)


def read_prism_file(source: TableSource, own: str, given: Columns, notices: list[str]) -> PrismFile:
    """`own` is the gauge of the standard."""
    load = LOAD._replace(chosen=(given.load_column,) if given.load_column else ())
    load = load._replace(unit=given.load_unit)
    tables, notes = _tables(source, own, load, given)
    gauge = _gauge_of(tables, own, given)
    curves = curves_in(source, tables, gauge, load, notes)
    for name in dict.fromkeys(name for curve in curves for name in curve.gauge_names):
        named, meaning = _gauge_named(name), GAUGES[gauge.own_name]
        if named != gauge.own_name and (named or not (given.gauge and given.gauge_columns)):
            cure = "as given" if named else "if it is not, give --gauge or --gauge-column"
            notes.append(f"{source}: {name!r} is read as the {meaning}; {cure}")
        if given.gauge_columns and not (given.gauge_unit or unit_in(name)):
            notes.append(f"{source}: {name!r} has no unit, and is read in mm")
    notices += notes
    return PrismFile(gauge.own_name, curves, _stated_sizes(tables))
