"""Defines the classes of fibre concrete of fib Model Code 2010, 5.6.3. Strengths are in MPa."""

import re

from fesfrc.model.base import Pair

CHARACTERISTIC_SHARE = 0.7  # of a mean tensile or residual strength
KG_M3_PER_PCT = 78.5  # of steel fibres, for each per cent of the volume
_NUMBERS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)  # the least fR1k
LETTERS = {"a": 0.5, "b": 0.7, "c": 0.9, "d": 1.1, "e": 1.3}  # the least fR3k/fR1k
_ROUNDING = 1 + 1e-9

# The characteristic fR1 and fR3 of each class, from the weakest.
CLASSES: dict[str, Pair] = {
    f"{number:g}{letter}": (float(number), round(number * ratio, 2))
    for number in _NUMBERS
    for letter, ratio in LETTERS.items()
}


def spelt_class(typed: object) -> str:
    """Give the name of a class as the code writes it, so that "3.0 C" becomes "3c"."""
    parts = re.fullmatch(r"\s*(\d([.,]\d+)?)[\s-]*([a-e])\s*", str(typed).lower())
    name = parts and f"{float(parts[1].replace(',', '.')):g}{parts[3]}"
    if not name or name not in CLASSES:
        raise ValueError(
            f"{str(typed)[:40]!r} is no class of fibre concrete; give one of the numbers "
            f'{", ".join(map(str, _NUMBERS))} and a letter from a to e, such as "3c"'
        )
    return name


def mean_strengths(name: str) -> dict[str, float]:
    fR1k, fR3k = CLASSES[name]
    return {"fR1": fR1k / CHARACTERISTIC_SHARE, "fR3": fR3k / CHARACTERISTIC_SHARE}


def class_reached(fR1k: float, fR3k: float) -> str | None:
    """Class a concrete by characteristic strengths. It has none if it is too weak or brittle."""
    numbers = [each for each in _NUMBERS if each <= _ROUNDING * fR1k]
    letters = [letter for letter, least in LETTERS.items() if least * fR1k <= _ROUNDING * fR3k]
    return f"{numbers[-1]:g}{letters[-1]}" if numbers and letters else None


def classes_with(fR1: float, fR3: float) -> list[str]:
    """List the classes that have at least these mean strengths, from the weakest."""
    needed = {"fR1": fR1, "fR3": fR3}
    return [
        name
        for name in CLASSES
        if all(_ROUNDING * mean >= needed[key] for key, mean in mean_strengths(name).items())
    ]
