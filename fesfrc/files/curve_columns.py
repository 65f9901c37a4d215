"""Tells from its name what a column of a curve holds."""

import re
import unicodedata
from functools import partial
from typing import NamedTuple

from fesfrc.files.tables import Table, simplified
from fesfrc.files.units import is_unit, spaced, unit_in

_any_of = partial(re.compile, flags=re.VERBOSE)

# Patterns of whole words. A column is taken by the first that any column has.
_LOADS = (
    *(r".*load.*", r".*force.*", r".*kraft.*", r".*last(k?n)?", r"charge.*", r"carga.*"),
    *(r"carico.*", r"forza.*", r"fuerza.*", r"força.*"),
)
MOUTH, TIP = (r".*cmod.*", r".*mouth.*"), (r".*ctod.*", r"tip")
OPENING = (
    *(r".*opening.*", r"cod(mm|um)?", r"clip.*", r"rissöffnung.*", r"ouverture.*"),
    r"apertura.*",
)
DEFLECTION = (r".*deflection.*", r".*durchbiegung.*", r"flèche.*", r"flecha.*", r"freccia.*")
_READINGS = {
    "cmod": (*MOUTH, *OPENING),
    "deflection": (DEFLECTION[0], r".*displacement.*", r".*lvdt.*", *DEFLECTION[1:]),
}
_OPENINGS = ("cmod", "ctod", "crack width", "end slip")
_LOAD_SYMBOLS = ("f", "p")
# A rate, a statistic, a setting or a calculation: not what was measured on a specimen.
_DERIVED = _any_of(
    r"""(load|force)?(rate|speed|velocity|std|stdev|stddev|max|min) | .*geschwindigkeit | vitesse
    | sd | dev | deviation | cov | variance | scatter | .*abweichung | écart | error
    | (max|min)(imum|imal.*|load|force) | höchst.* | peak | upper | lower | limit | capacity
    | characteristic | fractile | percentile | increment | delta | ratio | normali[sz]ed
    | setpoint | command | cmd | target | demand | soll.* | offset | tare | preload
    | fit | fitted | model | predicted | simulated | simulation | step | cycle | stage | time
    | vor(last|kraft) | stress | energy | stiffness"""
)
_MEAN = _any_of(r"mean | average | avg | median | mittel.* | moyenne | media | média | summary")
# These tell two channels or versions of one test apart, and not two specimens.
CHANNEL = _any_of(
    r"""(load)?cell | ch | channel | actuator | jack | left | right | front | back | rear | total
    | net | raw | corrected | filtered | smoothed | smooth | zeroed | adjusted"""
)
_HAND = "left | right | front | back | rear | side | links | rechts | vorne? | hinten | sx | dx"
SIDE = _any_of(f"{_HAND} | gauche | droite | north | south | east | west")
_SPECIMEN = _any_of(
    r"prisma? | prisme | specimen | sample | beam | test | probe | probekörper | id | no | nr"
)
_CLOCK = _any_of(r"time.* | .*zeit | temps | tiempo | tempo | t")
_COUNTER = _any_of(rf"{_CLOCK.pattern} | date | datum | index | point")
_WHOLE = _any_of(r"total.* | sum | summe | gesamt.* | somme | somma | suma | both | combined")
_SUPPORT = _any_of(
    r"""supports? | supp? | bearings? | rollers? | abutments? | (auf)?lager.* | appuis? | apoyos?
    | appoggio? | apoios?"""
)
_SETTLEMENT = _any_of(rf"{_SUPPORT.pattern} | settle.* | .*setzung.* | tassement | cedimento")
# A force at one place of several, a share of the load, or the shear that it causes.
_PART = _any_of(
    rf"""{_SUPPORT.pattern} | {_HAND} | rea[ck].* | réaction.* | reazion.* | reação
    | half.* | halb.* | hälfte | demi.* | moitié | mitad | metà | mezz[ao] | quarter | third
    | partial | part | share | per | each | every | one | single | pro | je | par | por
    | shear.* | querkraft | tranchant | taglio | cortante"""
)
_SHARE = re.compile(
    r"[½¼⅓]|(?:\b[PFQ]|[a-z]{3}|[)\]])\s*[/÷]\s*[2-4](?![\d/])|\b1/[2-4]\b|\b(50|25)\s*%"
    r"|(?:^|[x×*]\s*)0?[.,](50?|25)(?!\d)|\b0[.,]50?\s*[x×*]?\s*[PF]\b"
    r"|^\W*[RV](?:[\W_\d]|[A-Dlrvy]?(?![a-zA-Z])|[LR]\b)"
)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", spaced(name).lower())


def has_word(pattern: re.Pattern[str] | str, name: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in _words(name))


def _letters(name: str) -> list[str]:
    """Return the small letters that stand alone after its first word, other than units."""
    return [each for each in re.findall(r"(?<=[ _])[a-z](?![^\W_])", name) if each not in "nm"]


def is_part_of_load(name: str) -> bool:
    """Tell whether a force is named as less than the sum of all loads, like "P/2" or "Reaction"."""
    # "Third-point load" and "Shear test" name the kind of test.
    plain = re.sub(r"(third|single|one).?point|shear.?test|\d+/\d+/\d+", " ", name, flags=re.I)
    return (has_word(_PART, plain) or bool(_SHARE.search(plain))) and not is_total(name)


def is_clock(name: str) -> bool:
    return has_word(_CLOCK, name) and _kind(name) != "force"


def is_total(name: str) -> bool:
    return has_word(_WHOLE, name)


def names_specimen(name: str) -> bool:
    return any(_SPECIMEN.fullmatch(word) and len(word) > 2 for word in _words(name))


def is_summary(title: str) -> bool:
    """Tell whether a sheet or a group of rows is worked out from specimens, by its title."""
    return has_word(_MEAN, title) or has_word(_DERIVED, title)


def _kind(name: str) -> str | None:
    unit = unit_in(name)
    return unit.kind if unit else None


def _stem(name: str) -> str:
    """Drop the unit, which East Asian keyboards put in wide brackets."""
    return simplified(re.sub(r"[(\[][^)\]]*[)\]]", "", unicodedata.normalize("NFKC", name)))


def columns_called(wanted: str, names: list[str]) -> list[int]:
    """Find a column by its number from 1, or by its name, with or without the unit."""
    if wanted.isdecimal():
        return [int(wanted) - 1] if 0 < int(wanted) <= len(names) else []
    exact = [n for n, name in enumerate(names) if simplified(name) == simplified(wanted)]
    return exact or [n for n, name in enumerate(names) if _stem(name) == _stem(wanted) != ""]


class Quantity(NamedTuple):
    """A quantity is the load or the reading, and knows how its columns are named."""

    kind: str
    patterns: tuple[str, ...]
    own_name: str = ""  # of the gauge
    unless: tuple[str, ...] = ()  # words that make a name one of another gauge
    rivals: tuple[str, ...] = ()  # words of columns that a note names if they are passed over
    chosen: tuple[str, ...] = ()  # the columns that the user has named, in place of all patterns
    supports: tuple[str, ...] = ()  # the columns that the user has named as settlements

    @property
    def is_deflection(self) -> bool:
        """Tell whether the supports' settlement adds to it. A model's gauge may have any name."""
        return self.kind == "length" and self.own_name not in _OPENINGS

    def is_support(self, name: str) -> bool:
        """Tell whether a column is named as the settlement of a support, and not as this gauge."""
        is_named = has_word(_SETTLEMENT, name) and not has_word(_SETTLEMENT, self.own_name)
        is_length = _kind(name) == "length" or (_kind(name) is None and LOAD.rank(name) is None)
        is_other = has_word(_DERIVED, name) or has_word("net.*|mid.*|cent(re|er|ral)|span", name)
        return self.is_deflection and is_named and is_length and not is_other

    def columns(self, names: list[str]) -> list[int]:
        if not self.chosen:
            supports = [column for each in self.supports for column in columns_called(each, names)]
            measured = (column for column, name in enumerate(names) if self.is_measured(name))
            found = [column for column in measured if column not in supports]
            # A plate or a slab may be said to settle, so the word counts only beside a gauge.
            return [column for column in found if not self.is_support(names[column])] or found
        named = [columns_called(each, names) for each in self.chosen]
        return sorted({column for each in named for column in each}) if all(named) else []

    def rank(self, name: str) -> int | None:
        """Return 0 for the clearest kind of name, and None for a name of something else."""
        words = _words(name)
        # A short name would be found inside other words.
        own = simplified(self.own_name)
        tokens = re.findall(r"[^\W_]+", spaced(name).lower())
        fits = [own in simplified(name) if len(own) > 3 else own in tokens]
        fits += [has_word(pattern, name) for pattern in self.patterns]
        if self.kind == "force":
            fits += [bool(words) and words[0] in _LOAD_SYMBOLS, _kind(name) == "force"]
        return fits.index(True) if any(fits) else None

    def is_measured(self, name: str) -> bool:
        own = _words(self.own_name)
        # "Load (max 100 kN)" and "CMOD, offset corrected" are measured.
        words = _words(re.sub(r"[(\[][^)\]]*\d\s*kN[)\]]|offset.corrected", " ", name))
        derived = any(_DERIVED.fullmatch(word) for word in words if word not in own)
        other = any(has_word(pattern, name) for pattern in self.unless)
        fits = self.rank(name) is not None and _kind(name) in (None, self.kind)
        return fits and not derived and not other

    def qualifiers(self, name: str) -> frozenset[str]:
        """Return its words other than the quantity, the unit and the label of a specimen."""
        words = _words(re.sub(r"[A-Z]+[-_]?\d+|\b[IVX]+\b", " ", name))
        return frozenset(
            word
            for word in words
            if (len(word) > 1 or not word.isascii())
            and not (is_unit(word) or _SPECIMEN.fullmatch(word) or word in _words(self.own_name))
            # The bare word is the quantity itself; "unloading" and "peakload" say more.
            and not any(re.fullmatch(each.replace(".*", ""), word) for each in self.patterns)
        )

    def clearest(self, names: list[str], columns: list[int]) -> list[int]:
        if self.chosen:
            return columns
        ranks = {column: self.rank(names[column]) or 0 for column in columns}
        best = [column for column in columns if ranks[column] == min(ranks.values())]
        return [column for column in best if not has_word(_MEAN, names[column])] or best

    def plainest(self, names: list[str], columns: list[int]) -> list[int]:
        """Prefer a bare name to one such as "Load filtered", and to itself in a second unit."""
        if self.chosen:
            return columns
        if self.kind == "force":
            whole = [column for column in columns if not is_part_of_load(names[column])]
            columns = whole if len(whole) == 1 else columns
        plain = [column for column in columns if not self.qualifiers(names[column])] or columns
        # Beside a bare "Load", the letter of "Load k" is a subscript and not a specimen.
        if any(not _letters(names[column]) for column in plain):
            plain = [column for column in plain if not _letters(names[column])]
        first_units: dict[tuple[str, ...], object] = {}
        kept = []
        for column in plain:
            tokens = re.findall(r"[^\W\d_]+|\d+", spaced(names[column]).lower())
            stem, unit = tuple(each for each in tokens if not is_unit(each)), unit_in(names[column])
            if first_units.setdefault(stem, unit) == unit:
                kept.append(column)
        return kept


LOAD = Quantity("force", _LOADS)


def gauge_called(name: str) -> Quantity:
    return Quantity("length", _READINGS.get(name, ()), name, TIP if name in _READINGS else ())


def candidates(names: list[str], gauge: Quantity, load: Quantity) -> tuple[list[int], list[int]]:
    loads = load.columns(names)
    readings = [each for each in gauge.columns(names) if not (load.chosen and each in loads)]
    return readings, [
        column
        for column in loads
        if column not in readings
        # As in "Load point displacement".
        if load.chosen
        or _kind(names[column])
        or not any(has_word(pattern, names[column]) for pattern in _READINGS["deflection"])
    ]


def is_curve_header(header: list[str], gauge: Quantity, load: Quantity) -> bool:
    """Tell whether a row names a load and a gauge. One with a number is a line of a preamble."""
    has_number = any(each[:1].isdigit() and not _words(each) for each in header)
    return not has_number and all(candidates(header, gauge, load))


def column_names(table: Table) -> list[str]:
    """Columns that share a name, or stand under one that spans them, get their labels added."""
    names, labels = list(table.header), table.labels
    for column in range(1, len(names)):
        unnamed = not re.sub(r"\(.*\)", "", names[column])
        if unnamed and labels[column] not in ("", labels[column - 1]):
            spanning = names[column - 1]
            names[column] = spanning if unit_in(spanning) else f"{spanning} {names[column]}".strip()
    labels_of: dict[str, set[str]] = {}
    for name, label in zip(names, labels, strict=True):
        labels_of.setdefault(name, set()).add(label)
    return [
        f"{label} {name}".strip() if len(labels_of[name]) > 1 else name
        for name, label in zip(names, labels, strict=True)
    ]


def specimen_columns(names: list[str]) -> list[int]:
    return [
        column
        for column, name in enumerate(names)
        if _words(name) and all(_SPECIMEN.fullmatch(w) or w == "name" for w in _words(name))
    ]


def could_matter(name: str, gauge: Quantity) -> bool:
    """Return False for a column that is plainly neither load nor reading, such as a time."""
    if LOAD.rank(name) is not None or gauge.rank(name) is not None:
        return True
    rival = any(has_word(pattern, name) for pattern in gauge.rivals)
    return rival or gauge.is_support(name) or (_kind(name) is None and not has_word(_COUNTER, name))
