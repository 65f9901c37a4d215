"""Checks the symbols that a user gives, and names those that contradict each other."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from fesfrc.errors import InputError, naming
from fesfrc.model.spelling import suggestion
from fesfrc.sectional.symbols import SYMBOLS, SectionalBeam

_WORDS = {
    "shape": ("hooked", "crimped", "straight"),
    "prism": ("en14651", "astm", "uni"),
    "form": ("metric", "converted"),
}
_SIGNED = ("N", "de", "sigma_cp", "P", "Vp")
_FRACTIONS = ("rho", "Vf")
# The codes' own names, for which the nearest spelling would be another quantity.
_KNOWN_AS = {
    **dict.fromkeys(("fck", "fcm", "fcd"), "fc"),
    **dict.fromkeys(("fyk", "fyd"), "fy"),
    **dict.fromkeys(("fyv", "fyt", "fywk", "fywd"), "fyw"),
    **dict.fromkeys(("rho_v", "rho_w", "Asw", "Av"), "Asw_s"),
    **{"b": "bw", "Ef": "E_frp", "fctm": "fct", "ft": "fct"},
}
_ROUNDING = 0.02  # relative, by which two symbols for one quantity may differ


def nearest_symbol(name: str) -> str:
    """Word the cure for a name that is no symbol."""
    if name in _KNOWN_AS:
        return f"did you mean {_KNOWN_AS[name]!r} ({SYMBOLS[_KNOWN_AS[name]]})?"
    return suggestion(name, SYMBOLS)


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(value)
    except (TypeError, OverflowError):
        return False


def _is_law(value: Any) -> bool:
    try:
        return all(_is_number(width) and _is_number(stress) for width, stress in value)
    except (TypeError, ValueError):
        return False


def _check(name: str, value: Any) -> None:
    if name not in SYMBOLS:
        raise InputError(f"there is no such input; {nearest_symbol(name)}")
    if name in _WORDS:
        if value not in _WORDS[name]:
            raise InputError(f"{value!r} is not one of {', '.join(_WORDS[name])}")
    elif name == "concrete_term":
        if not isinstance(value, str):
            raise InputError("give the id of a model, such as ec2_2004")
    elif name == "tension_law":
        if not _is_law(value):
            raise InputError("give points of width and stress, such as [[0, 3], [2.5, 1]]")
    elif name == "blend":
        if not (isinstance(value, list | tuple) and all(isinstance(v, Mapping) for v in value)):
            raise InputError("give a list of tables, such as [{Vf = 0.002, lf = 12, df = 0.18}]")
        for each in value:
            check_inputs(each)
    elif not _is_number(value):
        raise InputError(f"{value!r} is not a number")
    elif value < 0 and name not in _SIGNED:
        raise InputError(f"{value:g} must not be negative")
    elif name in _FRACTIONS and value > 0.15:
        raise InputError(f"{value:g} is not plausible; give a fraction, 0.01 for 1%")


def check_inputs(inputs: Mapping[str, Any]) -> None:
    for name, value in inputs.items():
        with naming(name):
            _check(name, value)


def contradictions(s: SectionalBeam, inputs: Mapping[str, Any]) -> Iterator[str]:
    """Name each input that the other symbols fix at another value."""
    derived = {}
    if {"As", "rho"} <= inputs.keys() and s.get("bw", 0) and s.get("d", 0):
        derived["rho"] = "As", s.As / (s.bw * s.d)
    has_area = s.get("Ac", 0) or (s.get("bw", 0) and s.get("h", 0))
    if "sigma_cp" in inputs and inputs.keys() & {"P", "N"} and has_area:
        derived["sigma_cp"] = "P and N", (s.P - s.N) / s.Ac
    for name, (source, value) in derived.items():
        if not math.isclose(value, inputs[name], rel_tol=_ROUNDING, abs_tol=1e-9):
            yield (
                f"{name} = {inputs[name]:g} contradicts the {value:.3g} that follows from "
                f"{source}, and a model reads either; leave one out"
            )
