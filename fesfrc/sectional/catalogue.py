"""Lists the shear models. A new one is a function under `@shear_model`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fesfrc.errors import InputError
from fesfrc.sectional.features import FIBRES, FRP, PRESTRESS, STIRRUPS, Failure, Feature
from fesfrc.sectional.symbols import SectionalBeam


class Parts(NamedTuple):
    """These contributions to the shear capacity are in N, and `limit` caps their sum."""

    concrete: float
    fibres: float = 0.0
    stirrups: float = 0.0
    limit: float = math.inf

    @property
    def total(self) -> float:
        return min(self.concrete + self.fibres + self.stirrups, self.limit)


Equation = Callable[[SectionalBeam], Parts]


@dataclass(frozen=True)
class ShearModel:
    equation: Equation
    accounts_for: frozenset[Feature]  # it warns of any other feature that the beam has
    verified: bool  # it reproduces its authors' printed numbers
    needs: tuple[Feature, ...] = ()  # it is left out for a beam model that has none of these
    refuses: tuple[Feature, ...] = ()  # it is left out for any beam that has one of these
    failure: Failure = "shear"  # what it predicts, and so which features bear on it
    design: bool = False  # it has partial factors
    is_sum: bool = True  # its parts are the shear that concrete, fibres and stirrups carry
    slow: bool = False  # it is no closed form, and stays out of the summary of an analysis

    def check_scope(self, beam: SectionalBeam) -> None:
        for feature in self.refuses:
            if feature.is_in(beam):
                raise InputError(f"has no rule for {feature.name}")


MODELS: dict[str, ShearModel] = {}
# The largest deviation, in per cent, of models that miss a printed row of their source throughout.
OFF_PRINT = {"mc2010_een": 12, "collins_kuchma_1999": 26, "russo_1991": 13}


def is_for(feature: Feature) -> str:
    return f"is for {feature.made_for}"


NOT_FOR_THIS_BEAM = tuple(map(is_for, (FIBRES, STIRRUPS, FRP, PRESTRESS)))


def shear_model(*accounts_for: Feature, **traits: Any) -> Callable[[Equation], Equation]:
    """List an equation under its function's name. `traits` are fields of `ShearModel`.

    By default a model of fibres needs them.
    """
    traits.setdefault("needs", (FIBRES,) if FIBRES in accounts_for else ())

    def register(equation: Equation) -> Equation:
        MODELS[equation.__name__] = ShearModel(equation, frozenset(accounts_for), **traits)
        return equation

    return register


def from_stresses(
    s: SectionalBeam, concrete: float, fibres: float = 0.0, stirrups: float = 0.0
) -> Parts:
    """Concrete and fibre stresses act on bw d; `stirrups` is a force."""
    return Parts(concrete * s.bw * s.d, fibres * s.bw * s.d, stirrups)
