"""Makes a shear model of a user's own function `f(beam)`, which returns a force in N."""

import inspect
import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from numbers import Real
from typing import Any

from fesfrc.errors import InputError, naming
from fesfrc.sectional.catalogue import MODELS, Parts, ShearModel
from fesfrc.sectional.features import FEATURES
from fesfrc.sectional.inputs import nearest_symbol
from fesfrc.sectional.programs import Program, describe_error, split_reference
from fesfrc.sectional.symbols import SYMBOLS, MissingInput, SectionalBeam

OwnEquation = Callable[[Any], float]
OwnEquations = Mapping[str, OwnEquation]

_ANALYSIS = "fe"
_LONGEST_NAME = 60
_PLAUSIBLE_STRESS = (0.04, 100.0)  # MPa on bw d; tests lie between 0.2 and 25
_FACTORS = {name for name in SYMBOLS if name.startswith(("gamma_", "phi_"))}


class _BeamError(AttributeError):
    """It is an AttributeError, so that `hasattr` and `getattr` with a default work on the beam."""


class _ReadOnlyBeam:
    """The user's function can read the symbols of this beam, and nothing else."""

    __slots__ = ("_read",)

    def __init__(self, read: Callable[[str], Any]) -> None:
        object.__setattr__(self, "_read", read)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._read(name)

    def __setattr__(self, name: str, value: Any) -> None:
        raise _BeamError(f"sets beam.{name}, which can only be read; use a variable of your own")

    def __dir__(self) -> list[str]:
        return list(SYMBOLS)


def _symbol(s: SectionalBeam, name: str) -> Any:
    if name not in SYMBOLS:
        cure = nearest_symbol(name)
        cure = cure if cure.endswith("?") else "the manual lists them under Sectional models"
        s.warnings.append(f"reads beam.{name}, which is no symbol; {cure}")
        raise _BeamError(s.warnings[-1])
    try:
        return deepcopy(getattr(s, name))
    except MissingInput as error:
        raise _BeamError(str(error)) from None


def _force(result: Any) -> float:
    if getattr(result, "shape", None) == () and hasattr(result, "item"):
        result = result.item()  # one number of NumPy's, as `where` gives it
    if result is None:
        raise InputError("returned None; end every branch with `return` and a force in N")
    if isinstance(result, complex):
        raise InputError("returned a complex number; is a negative number raised to a power?")
    if isinstance(result, bool) or not isinstance(result, Real):
        shown = f"{reprlib.repr(result)} ({type(result).__name__})"
        raise InputError(f"returned {shown}; return one number, a force in N")
    force = float(result)
    if not 0 < force < math.inf:
        raise InputError(f"returned {force:g}; return a positive, finite force in N")
    return force


def _check_units(s: SectionalBeam, force: float) -> None:
    area = s.bw * s.get("d", s.h)
    low, high = _PLAUSIBLE_STRESS
    if force < low * area:
        s.warnings.append(f"it gives under {low} MPa on bw d; does it return kN or MPa, not N?")
    elif area and force > high * area:
        s.warnings.append(f"it gives over {high:g} MPa on bw d; are its units N, mm and MPa?")


def _as_model(function: OwnEquation) -> ShearModel:
    def equation(s: SectionalBeam) -> Parts:
        used: set[str] = set()

        def read(name: str) -> Any:
            value = _symbol(s, name)
            used.add(name)
            return value

        try:
            result = function(_ReadOnlyBeam(read))
        except _BeamError as error:
            raise InputError(str(error)) from None
        except (Exception, SystemExit) as error:
            raise InputError(describe_error(error)) from None
        force = _force(result)
        _check_units(s, force)
        s.also_counted |= {feature for feature in FEATURES if used.intersection(feature.symbols)}
        if s.design and not _FACTORS & used:
            s.warnings.append("it reads no partial factor; only its strengths are characteristic")
        return Parts(force)

    return ShearModel(equation, frozenset(), verified=False, design=True, is_sum=False)


def _check(name: Any, function: Any) -> None:
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise InputError(f"{reprlib.repr(name)} is no name for an equation; use a word")
    if len(name) > _LONGEST_NAME:
        raise InputError(f"{reprlib.repr(name)} has over {_LONGEST_NAME} characters; shorten it")
    plain = name.strip().lower()
    if plain in MODELS or plain == _ANALYSIS:
        owner = "a built-in model" if plain in MODELS else "the analysis"
        raise InputError(f"{name} is the name of {owner}; rename yours, such as my_{plain}")
    if not callable(function):
        raise InputError(f"{name} is no function but {reprlib.repr(function)}; define {name}(beam)")
    try:
        inspect.signature(function).bind("beam")
    except TypeError:
        raise InputError(f"{name} must take one argument; define it as {name}(beam)") from None
    except ValueError:
        pass  # A compiled function may not tell its arguments.


def own_models(equations: OwnEquations | None) -> dict[str, ShearModel]:
    """Make a model of each function, by name. A bad name or function raises an InputError."""
    if equations is None:
        return {}
    with naming("equations"):
        if not isinstance(equations, Mapping):
            raise InputError('give each function a name, as in equations={"mine": f}')
        for name, function in equations.items():
            _check(name, function)
    return {name: _as_model(function) for name, function in equations.items()}


def load_equations(references: Iterable[str] | None) -> dict[str, OwnEquation]:
    """Load the function of each `FILE.py:NAME`, by name. Each file is run once, as a program."""
    programs: dict[str, Program] = {}
    equations: dict[str, OwnEquation] = {}
    for path, name in dict.fromkeys(map(split_reference, references or ())):
        with naming(path):
            if name in equations:
                raise InputError(f"another file's equation is named {name} too; rename one")
            key = str(path.absolute())
            if key not in programs:
                programs[key] = Program(path)
            function = programs[key].get(name)
            _check(name, function)
            equations[name] = programs[key].calling(function)
    return equations
