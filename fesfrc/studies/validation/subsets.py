"""Picks beams by conditions such as `d_mm>=600`, `a/d=2.5..4` or `kind=fibre`."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any

from fesfrc.errors import InputError, naming
from fesfrc.files.tables import simplified
from fesfrc.model.spelling import spelt_as, suggestion
from fesfrc.results.kinds import SHORT_BELOW, SHORT_WEB_BELOW
from fesfrc.studies.validation.columns import COLUMNS
from fesfrc.studies.validation.specimens import BeamTest

Test = Callable[[BeamTest], bool | None]  # None for a beam that has no such value

_CONDITION = re.compile(r"([^<>=!]+)(<=|>=|!=|==|=|<|>)([^<>=]+)")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_EXAMPLES = "write it like d_mm>=600, a/d=2.5..4, kind=fibre or source=Minelli*"
_NONE_IF_EMPTY = ("rho_v_pct", "rho_h_pct", "As2_mm2", "Ap_mm2")
_OF_FIBRES = ("Vf_pct", "fR1_MPa", "fR2_MPa", "fR3_MPa", "fR4_MPa", "feq_MPa")


def _has(*columns: str) -> Callable[[BeamTest], bool]:
    return lambda beam: any(map(beam.cells.get, columns))


def _is_slender(beam: BeamTest) -> bool:
    """The limits are those of the kinds on which the analysis was measured."""
    if _has("rho_v_pct", "rho_h_pct")(beam):
        return beam.values["a/d"] >= SHORT_WEB_BELOW
    return beam.values["a/d"] >= SHORT_BELOW


KINDS: dict[str, Callable[[BeamTest], bool]] = {
    "fibre": lambda beam: beam.has_fibres,
    "plain": lambda beam: not beam.has_fibres,
    "slender": _is_slender,
    "short": lambda beam: not _is_slender(beam),
    "stirrups": _has("rho_v_pct"),
    "frp": _has("Ef_MPa"),
    "prestressed": _has("sigma_p_MPa"),
    "flanged": _has("bf_mm", "bfb_mm"),
}


def value_of(beam: BeamTest, name: str) -> Any:
    """A beam without stirrups or fibres has 0 of them, and no unknown amount."""
    absent = name in _NONE_IF_EMPTY or (name in _OF_FIBRES and not beam.has_fibres)
    return beam.values.get(name, 0.0 if absent else None)


def column_named(typed: str, beams: Sequence[BeamTest]) -> str:
    """Return the column that a user means, whatever the case and punctuation."""
    present = dict.fromkeys(name for beam in beams for name in beam.values)
    known = COLUMNS | {simplified(name): name for name in reversed(present)}
    name = typed if typed in present else known.get(simplified(typed))
    if name is None:
        stems = [own for own in present if simplified(own.rpartition("_")[0]) == simplified(typed)]
        cure = f"did you mean {stems[0]!r}?" if stems else suggestion(typed, present)
        raise InputError(f"there is no column {typed!r}; {cure}")
    if all(value_of(beam, name) is None for beam in beams):
        raise InputError(f"no beam has a value of {name}; {suggestion('', present)}")
    return name


def _number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(float(text)):
            return float(text)
    raise InputError(f"{text.strip()!r} is not a number; give one with a decimal point and no unit")


def _of_numbers(sign: str, text: str) -> Callable[[float], bool]:
    """Rounding, as in a/d, does not move a beam across a limit."""
    if sign in _ORDERS:
        limit = _number(text)
        return lambda value: _ORDERS[sign](limit if math.isclose(value, limit) else value, limit)
    low, dots, high = text.partition("..")
    above, below = _of_numbers(">=", low), _of_numbers("<=", high if dots else low)
    return lambda value: (above(value) and below(value)) != (sign == "!=")


def _of_words(sign: str, text: str) -> Callable[[str], bool]:
    patterns = [each.strip().casefold().replace("[", "[[]") for each in (text, *text.split(","))]
    return lambda value: (
        any(fnmatchcase(value.casefold(), each) for each in patterns) != (sign == "!=")
    )


def _of_kinds(sign: str, text: str) -> Test:
    names = [spelt_as(each.strip(), KINDS) for each in text.split(",")]
    unknown = [name for name in names if name not in KINDS]
    if unknown:
        raise InputError(f"there is no kind {unknown[0]!r}; {suggestion(unknown[0], KINDS)}")
    return lambda beam: any(KINDS[name](beam) for name in names) != (sign == "!=")


def _test(condition: str, beams: Sequence[BeamTest]) -> Test:
    parts = _CONDITION.fullmatch(condition) if isinstance(condition, str) else None
    if not parts:
        raise InputError(_EXAMPLES)
    typed, sign, text = (part.strip() for part in parts.groups())
    own_column = any(name.lower() == "kind" for beam in beams for name in beam.others)
    if typed.lower() == "kind" and sign not in _ORDERS and not own_column:
        return _of_kinds(sign, text)
    name = column_named(typed, beams)
    numeric = any(isinstance(value_of(beam, name), int | float) for beam in beams)
    if not numeric and sign in _ORDERS:
        raise InputError(f"{name} holds words; compare it by = or !=")
    holds: Callable[[Any], bool] = _of_numbers(sign, text) if numeric else _of_words(sign, text)

    def test(beam: BeamTest) -> bool | None:
        value = value_of(beam, name)
        return None if value is None or isinstance(value, str) == numeric else holds(value)

    return test


def subset(beams: list[BeamTest], conditions: Sequence[str]) -> tuple[list[BeamTest], list[str]]:
    """Return the beams that meet every condition, and a note of what each one took away."""
    kept, notes = beams, []
    for condition in conditions:
        with naming(f"where {condition!r}"):
            verdicts = list(map(_test(condition, beams), kept))
            if not any(verdicts):
                raise InputError(f"none of the {len(kept)} beams meets it; loosen it")
        notes.append(f"The condition {condition} keeps {verdicts.count(True)} of {len(kept)} beams")
        unknown = verdicts.count(None)
        notes[-1] += f"; {unknown} of the others have no such value." if unknown else "."
        kept = [beam for beam, verdict in zip(kept, verdicts, strict=True) if verdict]
    return kept, notes
