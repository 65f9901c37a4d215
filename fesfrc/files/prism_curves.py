"""Reads the curves of prism tests, and decides which gauge they were measured with.

A mouth opening, a tip opening, a net deflection and the stroke of the machine all grow by a few
millimetres in a test. Only their names, or the user, can tell them apart.
"""

import re
from collections.abc import Iterator

from fesfrc.errors import InputError
from fesfrc.files import curve_columns
from fesfrc.files.curve_columns import DEFLECTION, MOUTH, OPENING, TIP, Quantity, has_word
from fesfrc.files.curve_options import CurveOptions, curve_tables
from fesfrc.files.curve_rows import RawCurve
from fesfrc.files.curves import curves_in, partial_load
from fesfrc.files.frames import TableSource
from fesfrc.files.tables import Table
from fesfrc.files.units import unit_in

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


StatedSize = tuple[str, str, float]  # by a line above a header: its place, the name and the mm


def checked_gauge(gauge: str | None) -> str | None:
    if gauge is not None and gauge.lower() not in GAUGES:
        raise InputError(f"gauge: {gauge!r} is not known; give {', '.join(GAUGES)}")
    return gauge and gauge.lower()


def _gauge_named(name: str) -> str | None:
    named = (gauge for gauge, words in _CLEAR.items() if any(has_word(w, name) for w in words))
    gauge = next(named, None)
    return None if gauge == "deflection" and has_word(_LOAD_POINT, name) else gauge


def _gauge_of(tables: list[Table], own: str, given: str | None, options: CurveOptions) -> Quantity:
    """Take the gauge that the user names; else the standard's; else another with a clear name."""

    def quantity(gauge: str, vague: tuple[str, ...] = ()) -> Quantity:
        earlier = list(_CLEAR)[: list(_CLEAR).index(gauge)]
        unless = tuple(word for other in earlier for word in _CLEAR[other])
        if gauge == "deflection" and not given:
            unless += (_LOAD_POINT,)
        words, rivals = (*_CLEAR[gauge], *vague), _ANY_GAUGE.patterns
        return options.applied_to(Quantity("length", words, gauge, unless, rivals))

    def names_of(gauge: Quantity) -> list[str]:
        headers = map(curve_columns.column_names, tables)
        return [names[column] for names in headers for column in gauge.columns(names)]

    if given:
        return quantity(given, _VAGUE[given])
    if options.gauge_columns:
        found = names_of(quantity(own))
        gauge, *rivals = {_gauge_named(name) for name in found} or {None}
        if gauge and not rivals:
            return quantity(gauge)
    else:
        others = map(quantity, ("cmod", "ctod", "deflection"))
        for each in (quantity(own, _USUAL.get(own, ())), *others):
            if names_of(each):
                return each
        found = names_of(_ANY_GAUGE)
    if not found:
        return quantity(own)
    columns = f"{tables[0].place}: {', '.join(map(repr, dict.fromkeys(found)))}"
    if {_gauge_named(name) for name in found} == {"stroke"}:
        raise InputError(
            f"{columns} is the stroke, which includes the give of the machine; name a gauge on the "
            "prism with --gauge-column, or if there was none give --gauge stroke"
        )
    raise InputError(
        f"{columns} could be a mouth opening, a tip opening, a net deflection or the stroke; say "
        f"which with --gauge {'|'.join(GAUGES)}"
    )


def _stated_sizes(tables: list[Table]) -> Iterator[StatedSize]:
    for table in tables:
        for row in table.above:
            found = _SIZE.fullmatch(" ".join(filter(None, row.texts)).lower())
            if found:
                name, size = found[1].replace("depth", "height"), found[2].replace(",", ".")
                yield f"{table.source}: row {row.number}", name, float(size)


def read_prism_file(
    source: TableSource, own: str, given: str | None, options: CurveOptions, notes: list[str]
) -> tuple[str, list[RawCurve], Iterator[StatedSize]]:
    """Read the gauge, curves and sizes. `own` is the standard's gauge, and `given` the user's."""
    tables, left_out = curve_tables(source, _ANY_GAUGE, own, options)
    gauge = _gauge_of(tables, own, given, options)
    curves = curves_in(source, tables, gauge, options, left_out)
    notes += left_out
    for refusal in filter(None, (partial_load(curve, options) for curve in curves)):
        raise InputError(refusal)
    for name in dict.fromkeys(name for curve in curves for name in curve.gauge_names):
        named, meaning = _gauge_named(name), GAUGES[gauge.own_name]
        if named != gauge.own_name and (named or not (given and options.gauge_columns)):
            cure = "as given" if named else "if it is not, give --gauge or --gauge-column"
            notes.append(f"{source}: {name!r} is read as the {meaning}; {cure}")
        if options.gauge_columns and not (options.gauge_unit or unit_in(name)):
            notes.append(f"{source}: {name!r} has no unit, and is read in mm")
    return gauge.own_name, curves, _stated_sizes(tables)
