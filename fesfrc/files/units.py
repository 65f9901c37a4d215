"""Recognises the units that stand in the names of columns, or in a row of their own."""

import re
from typing import Literal, NamedTuple


class Unit(NamedTuple):
    symbol: str
    kind: Literal["force", "length", "stress", "area", "ratio", "other"] = "other"
    factor: float = 1.0  # to N, mm, MPa, mm2 or per cent


_SPELLINGS = {
    Unit("N", "force"): ("n", "newton", "newtons"),
    Unit("daN", "force", 10): ("dan",),
    Unit("kN", "force", 1e3): ("kn", "kilonewton", "kilonewtons"),
    Unit("MN", "force", 1e6): ("mn",),
    Unit("kgf", "force", 9.80665): ("kgf", "kg", "kp"),
    Unit("tf", "force", 9806.65): ("t", "tf", "tonne", "tonnes"),
    Unit("lbf", "force", 4.44822): ("lbf", "lb", "lbs"),
    Unit("kip", "force", 4448.22): ("kip", "kips"),
    Unit("um", "length", 1e-3): ("um", "µm", "μm", "micron", "microns"),
    Unit("mm", "length"): ("mm",),
    Unit("cm", "length", 10): ("cm",),
    Unit("m", "length", 1e3): ("m",),
    Unit("in", "length", 25.4): ("in", "inch", "inches"),
    Unit("ft", "length", 304.8): ("ft",),
    Unit("mil", "length", 0.0254): ("mil", "mils"),
    Unit("kPa", "stress", 1e-3): ("kpa",),
    Unit("MPa", "stress"): ("mpa", "n/mm2", "mn/m2"),
    Unit("GPa", "stress", 1e3): ("gpa", "kn/mm2"),
    Unit("psi", "stress", 0.00689476): ("psi",),
    Unit("ksi", "stress", 6.89476): ("ksi",),
    Unit("mm2", "area"): ("mm2",),
    Unit("cm2", "area", 100): ("cm2",),
    Unit("in2", "area", 645.16): ("in2",),
    Unit("‰", "ratio", 0.1): ("‰",),
    Unit("%", "ratio"): ("%", "pct", "percent", "vol%", "vol-%", "%vol"),
    Unit("s"): ("s", "sec"),
    Unit("V"): ("V", "volt", "volts"),
    **{Unit(name): (name.lower(),) for name in ("kNm", "Nmm", "mV", "ms", "°C", "deg")},
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}
# Outside brackets these are more often a word, a symbol or the label of a specimen.
_ONLY_ALONE = ("ft", "tf", "kp", "ms", "mv")
_ONLY_LAST = ("n", "N", "m", "in")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BASE = r"(?:k?n|lbf?|kips?|kgf?|[mcuµμ]m|mv)"
_COMPOUND = re.compile(
    rf"(?<![^\W_]){_BASE}(?:\s*[/·*]\s*|[ _]per[ _]|[ _](?=s(?:ec)?\b))[a-z]+[23]?", re.I
)
_NUMBER_AND_REST = re.compile(r"([-+−]?[\d.,' ’]{0,30}\d(?:[eE][-+]?\d+)?\.?) ?([^\d\s.,].{0,12})")
_MULTIPLE = re.compile(
    r"(?:(?:\bx|[×*/])\s*10|10\s*\^|\de-?\d|^\s*(?:10+|0[.,]0*1)\s*[a-zµμ]+\s*$)", re.I
)


def _plain(text: str) -> str:
    return text.replace("²", "2").replace("³", "3").replace("^2", "2").replace("^3", "3")


def spaced(name: str) -> str:
    """Put spaces between words that are run together, as in CmodUm or LoadkN."""
    return re.sub(r"(?<=[A-Za-z])(?=kN)|(?<=[a-z]{3})(?!(?<=k)N)(?=[A-Z])", " ", name)


def unit_alone(text: str) -> Unit | None:
    """Return the unit of a cell that holds nothing else, with or without brackets."""
    bare = re.sub(r"^in\s+(?=\S)|[\s.]", "", _plain(text).strip("()[]{} /"))
    known = _UNITS.get(bare if len(bare) == 1 and bare != "N" else bare.lower())
    return known or (Unit(bare) if _COMPOUND.fullmatch(bare) and bare.lower() != "n/a" else None)


def unit_in(name: str) -> Unit | None:
    """Return the unit in the name of a column, as in "Load (kN)", "load_kN" or "F / kN"."""
    for unit in filter(None, map(unit_alone, reversed(_BRACKETED.findall(name)))):
        return unit
    name = _plain(name)
    compound = _COMPOUND.search(name)
    if compound:
        return unit_alone(compound[0]) or Unit(compound[0])
    words = re.findall(r"[mc]m2|[^\W\d_]+|%", re.sub(r"\b[kK] N\b", "kN", spaced(name)))[1:]
    for place, word in reversed(list(enumerate(words, 1))):
        if len(word) == 1 and word != "%" or word.lower() == "in":
            if word in _ONLY_LAST and place == len(words):
                return _UNITS[word.lower()]
        elif word.lower() in _UNITS and word.lower() not in _ONLY_ALONE:
            return _UNITS[word.lower()]
    return None


def split_unit(text: str) -> tuple[str, Unit | None]:
    """Split a cell such as "200 mm" into its number and its unit, if it ends with one."""
    found = _NUMBER_AND_REST.fullmatch(text)
    unit = unit_alone(found[2]) if found else None
    return (found[1], unit) if found and unit else (text, None)


def has_multiplier(name: str) -> bool:
    """Tell whether a number scales the unit, as in "(1/100 mm)" or "(kN x 10)"."""
    return any(
        _MULTIPLE.search(text) and unit_in(f"of {text}") for text in _BRACKETED.findall(name)
    )


def is_unit(word: str) -> bool:
    return word in _UNITS


def with_megapascals(name: str) -> str:
    """N/mm² is the same unit under another name."""
    return re.sub(r"(?<![A-Za-z])N\s*/\s*mm(?:²|\^?2)", "MPa", name)
