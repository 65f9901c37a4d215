"""Decides which columns of a table are loads and readings, and which belong together."""

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.files.tables import Table, simplified
from fesfrc.files.units import Unit, is_unit, spaced, unit_in


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.VERBOSE)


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
_CHANNEL = _any_of(
    r"""(load)?cell | ch | channel | actuator | jack | left | right | front | back | rear | total
    | net | raw | corrected | filtered | smoothed | smooth | zeroed | adjusted"""
)
_SIDE = _any_of(
    r"""left | right | front | back | rear | north | south | east | west | side | links | rechts
    | vorne? | hinten | sx | dx | gauche | droite"""
)
_SPECIMEN = _any_of(
    r"prisma? | prisme | specimen | sample | beam | test | probe | probekörper | id | no | nr"
)
_COUNTER = _any_of(r"time.* | .*zeit | temps | tiempo | tempo | date | datum | index | point | t")


class Pairing(NamedTuple):
    """The columns of one curve. Several readings are gauges on one specimen."""

    readings: list[int]
    load: int


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", spaced(name).lower())


def has_word(pattern: re.Pattern[str] | str, name: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in _words(name))


def _letters(name: str) -> list[str]:
    """The small letters that stand alone after its first word, other than units."""
    return [each for each in re.findall(r"(?<=[ _])[a-z](?![^\W_])", name) if each not in "nm"]


def _is_mean(name: str) -> bool:
    return has_word(_MEAN, name)


def is_summary(title: str) -> bool:
    """Whether a sheet or a group of rows is worked out from specimens, by its title."""
    return _is_mean(title) or has_word(_DERIVED, title)


def _kind(name: str) -> str | None:
    unit = unit_in(name)
    return unit.kind if unit else None


def _stem(name: str) -> str:
    """Without its unit, which East Asian keyboards put in wide brackets."""
    return simplified(re.sub(r"[(\[][^)\]]*[)\]]", "", unicodedata.normalize("NFKC", name)))


def columns_called(wanted: str, names: list[str]) -> list[int]:
    """By its number from 1, or by its name, with or without the unit."""
    if wanted.isdecimal():
        return [int(wanted) - 1] if 0 < int(wanted) <= len(names) else []
    exact = [n for n, name in enumerate(names) if simplified(name) == simplified(wanted)]
    return exact or [n for n, name in enumerate(names) if _stem(name) == _stem(wanted) != ""]


class Quantity(NamedTuple):
    """The load or the reading, and how its columns are named."""

    kind: str
    patterns: tuple[str, ...]
    own_name: str = ""  # of the gauge
    unless: tuple[str, ...] = ()  # words that make a name one of another gauge
    rivals: tuple[str, ...] = ()  # words of columns that a note names if they are passed over
    chosen: tuple[str, ...] = ()  # the columns that the user has named, in place of all patterns
    unit: Unit | None = None  # that the user has given

    def columns(self, names: list[str]) -> list[int]:
        if not self.chosen:
            return [column for column, name in enumerate(names) if self.is_measured(name)]
        found = [columns_called(each, names) for each in self.chosen]
        return sorted({column for each in found for column in each}) if all(found) else []

    def rank(self, name: str) -> int | None:
        """0 for the clearest kind of name, and None for a name of something else."""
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
        """Its words other than the quantity, the unit and the label of a specimen."""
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
        return [column for column in best if not _is_mean(names[column])] or best

    def plainest(self, names: list[str], columns: list[int]) -> list[int]:
        """Prefers a bare name to one such as "Load filtered", and to itself in a second unit."""
        if self.chosen:
            return columns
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
    """A gauge of a model."""
    return Quantity("length", _READINGS.get(name, ()), name, TIP if name in _READINGS else ())


def _candidates(names: list[str], gauge: Quantity, load: Quantity) -> tuple[list[int], list[int]]:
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
    has_number = any(each[:1].isdigit() and not _words(each) for each in header)
    return not has_number and all(_candidates(header, gauge, load))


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


def _side_by_side(readings: list[int], loads: list[int]) -> bool:
    """Whether they alternate, as where each specimen has its own two columns."""
    is_load = [column in loads for column in sorted(readings + loads)]
    return len(readings) == len(loads) and all(a != b for a, b in pairwise(is_load))


def _any_channel(names: list[str], columns: list[int]) -> bool:
    return any(has_word(_CHANNEL, names[column]) for column in columns)


def _paired(names: list[str], readings: list[int], loads: list[int]) -> list[Pairing]:
    """By the numbers in their names where those match, and else in their order."""

    def numbered(columns: list[int]) -> dict[tuple[str, ...], int]:
        return {tuple(re.findall(r"\d+", names[column])): column for column in columns}

    reading_of, load_of = numbered(readings), numbered(loads)
    if len(load_of) == len(loads) and reading_of.keys() == load_of.keys():
        return [Pairing([reading_of[number]], load) for number, load in load_of.items()]
    return [Pairing([each], load) for each, load in zip(readings, loads, strict=True)]


def pairings(table: Table, names: list[str], gauge: Quantity, load: Quantity) -> list[Pairing]:
    """Empty where the units under the header show that it has no curve after all."""
    reading = gauge.own_name
    all_readings, all_loads = _candidates(names, gauge, load)
    if not (all_readings and all_loads):
        return []
    readings, loads = gauge.clearest(names, all_readings), load.clearest(names, all_loads)
    if len(readings) == len(loads) == 1 or (
        _side_by_side(readings, loads) and not _any_channel(names, readings + loads)
    ):
        return _paired(names, readings, loads)
    readings, loads = gauge.plainest(names, readings), load.plainest(names, loads)

    def refusal(columns: list[int], cause: str) -> InputError:
        listed = ", ".join(repr(names[column]) for column in sorted(columns))
        return InputError(f"{table.source}: row {table.header_row}: the columns {listed} {cause}")

    load_words = {load.qualifiers(names[column]) for column in loads}
    if len(loads) > 1 and (len(load_words) > 1 or _any_channel(names, loads)):
        cure = 'keep one, or if they are of several specimens name them "load 1", "load 2"'
        raise refusal(loads, f"could each be the load; {cure}")
    kinds = {
        frozenset(word for word in gauge.qualifiers(names[column]) if not _SIDE.fullmatch(word))
        for column in readings
    }
    if len(kinds) > 1 and not gauge.chosen:
        cure = f'keep one, or name them "{reading} 1", "{reading} 2"'
        raise refusal(readings, f"could each be the {reading}; {cure}")
    if len(readings) == len(loads):
        return _paired(names, readings, loads)
    # A column is not shared if one that was passed over could be the real partner.
    if 1 not in (len(readings), len(loads)) or _side_by_side(all_readings, all_loads):
        cure = f'name them "{reading} 1", "load 1", "{reading} 2", "load 2"'
        raise refusal(all_readings + all_loads, f"do not pair up; {cure}")
    return [Pairing(readings, column) for column in loads]


def specimen_columns(names: list[str]) -> list[int]:
    """Those that may say which specimen each row is of."""
    return [
        column
        for column, name in enumerate(names)
        if (words := _words(name)) and all(_SPECIMEN.fullmatch(w) or w == "name" for w in words)
    ]


def could_matter(name: str, gauge: Quantity) -> bool:
    """False for a column that is plainly neither load nor reading, such as a time."""
    if LOAD.rank(name) is not None or gauge.rank(name) is not None:
        return True
    rival = any(has_word(pattern, name) for pattern in gauge.rivals)
    return rival or (_kind(name) is None and not has_word(_COUNTER, name))
