"""Decides which columns of a table make up each curve, and refuses to guess between two."""

import re
from itertools import pairwise
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.files import curve_columns
from fesfrc.files.curve_columns import CHANNEL, SIDE, Quantity, has_word


class Pairing(NamedTuple):
    gauges: list[int]  # on one specimen, whose mean is taken
    loads: list[int]  # which are summed
    supports: list[int]  # whose mean is taken off the gauges

    @property
    def columns(self) -> list[int]:
        return [*self.gauges, *self.loads, *self.supports]


def listed(names: list[str], columns: list[int], joint: str = ", ") -> str:
    return joint.join(repr(names[column] or f"column {column + 1}") for column in columns)


def as_options(option: str, names: list[str], columns: list[int]) -> str:
    """Spell out the option for each of these columns, by its number where its name will not do."""
    plain = all(re.fullmatch(r"[\w .,/()\[\]-]+", names[each]) for each in columns)
    named = plain and all(curve_columns.columns_called(names[n], names) == [n] for n in columns)
    return " ".join(f'{option} "{names[n]}"' if named else f"{option} {n + 1}" for n in columns)


def _side_by_side(gauges: list[int], loads: list[int]) -> bool:
    """Tell whether they alternate, as where each specimen has its own two columns."""
    is_load = [column in loads for column in sorted(gauges + loads)]
    return len(gauges) == len(loads) and all(a != b for a, b in pairwise(is_load))


def _any_channel(names: list[str], columns: list[int]) -> bool:
    return any(has_word(CHANNEL, names[column]) for column in columns)


def _paired(names: list[str], gauges: list[int], loads: list[int]) -> list[tuple[int, int]]:
    """Pair them by the numbers in their names where those match, and else in their order."""

    def numbered(columns: list[int]) -> dict[tuple[str, ...], int]:
        return {tuple(re.findall(r"\d+", names[column])): column for column in columns}

    gauge_of, load_of = numbered(gauges), numbered(loads)
    if len(load_of) == len(loads) and gauge_of.keys() == load_of.keys():
        return [(gauge_of[number], load) for number, load in load_of.items()]
    return list(zip(gauges, loads, strict=True))


def _check_chosen(names: list[str], gauge: Quantity, load: Quantity) -> None:
    """Refuse a column that is named twice, and a name in a sum that fits several columns."""
    seen: list[int] = []
    for wanted in (*load.chosen, *gauge.chosen, *gauge.supports):
        found = curve_columns.columns_called(wanted, names)
        again = [column for column in found if column in seen]
        if again:
            raise InputError(f"the column {listed(names, again)} is named twice; name it once")
        if len(found) > 1 and len(load.chosen) > 1 and wanted in load.chosen:
            raise InputError(f"{wanted!r} fits {listed(names, found)}; give one by its number")
        seen += found


def _supports(names: list[str], gauge: Quantity, gauges: list[int], loads: list[int]) -> list[int]:
    """Return the columns of the supports that the user named. Others may not go unmentioned."""
    if gauge.supports:
        found = [curve_columns.columns_called(each, names) for each in gauge.supports]
        if not all(found):
            lacking, present = gauge.supports[found.index([])], ", ".join(map(repr, names[:20]))
            raise InputError(f"there is no column {lacking!r}; use one of {present}")
        return sorted({column for each in found for column in each})
    others = [n for n, name in enumerate(names) if gauge.is_support(name) and n not in loads]
    if others and not gauge.chosen and not any(has_word("net.*", names[n]) for n in gauges):
        raise InputError(
            f"{listed(names, gauges)} may or may not include the settlement in "
            f"{listed(names, others)}; to subtract it give "
            f"{as_options('--support-column', names, others)}, and to leave it out give "
            f"{as_options('--gauge-column', names, gauges)}"
        )
    return []


def _check_alike(
    names: list[str], gauge: Quantity, gauges: list[int], load: Quantity, loads: list[int]
) -> None:
    """Refuse loads that are not plainly of several specimens, and gauges of several kinds."""
    words = {load.qualifiers(names[column]) for column in loads}
    is_part = any(curve_columns.is_part_of_load(names[column]) for column in loads)
    is_unclear = len(words) > 1 or is_part or _any_channel(names, loads)
    if len(loads) > 1 and len(load.chosen) < 2 and is_unclear:
        raise InputError(
            f"the columns {listed(names, loads)} could each be the load, or a part of it; choose "
            f"one with --load-column, or add them up with "
            f"{as_options('--load-column', names, loads)}. If they are of several specimens, name "
            'them "load 1", "load 2"'
        )
    kinds = {
        frozenset(word for word in gauge.qualifiers(names[column]) if not SIDE.fullmatch(word))
        for column in gauges
    }
    if len(kinds) > 1 and not gauge.chosen:
        raise InputError(
            f"the columns {listed(names, gauges)} could each be the {gauge.own_name}; choose one "
            "with --gauge-column, or several for their mean. Name any that is the settlement of a "
            "support with --support-column"
        )


def pairings(names: list[str], gauge: Quantity, load: Quantity) -> list[Pairing]:
    """List the curves. There are none if the units under the header belie its names."""
    _check_chosen(names, gauge, load)
    all_gauges, all_loads = curve_columns.candidates(names, gauge, load)
    if not (all_gauges and all_loads):
        return []
    gauges, loads = gauge.clearest(names, all_gauges), load.clearest(names, all_loads)
    supports, is_sum = _supports(names, gauge, gauges, all_loads), len(load.chosen) > 1
    if is_sum or not _side_by_side(gauges, loads) or _any_channel(names, gauges + loads):
        gauges, loads = gauge.plainest(names, gauges), load.plainest(names, loads)
        _check_alike(names, gauge, gauges, load, loads)
    if is_sum:
        return [Pairing(gauges, loads, supports)]
    if len(gauges) == len(loads):
        return [Pairing([a], [b], supports) for a, b in _paired(names, gauges, loads)]
    # A column is not shared if one that was passed over could be the real partner.
    if 1 not in (len(gauges), len(loads)) or _side_by_side(all_gauges, all_loads):
        raise InputError(
            f"the columns {listed(names, sorted(all_gauges + all_loads))} do not pair up; choose "
            "those of one specimen with --load-column and --gauge-column, or name them "
            f'"{gauge.own_name} 1", "load 1", "{gauge.own_name} 2", "load 2"'
        )
    return [Pairing(gauges, [column], supports) for column in loads]
