"""The list of shear models. A new one is a function under `@shear_model`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fesfrc.sectional.inputs import Inputs


class Parts(NamedTuple):
    """Contributions to the shear capacity in N; `limit` caps their sum."""

    concrete: float
    fibres: float = 0.0
    stirrups: float = 0.0
    limit: float = math.inf

    @property
    def total(self) -> float:
        return min(self.concrete + self.fibres + self.stirrups, self.limit)


Equation = Callable[[Inputs], Parts]


@dataclass(frozen=True)
class ShearModel:
    """`verified` models reproduce their authors' printed numbers; `design` ones have factors.

    `is_sum` is false where the parts are not the shear that concrete, fibres and stirrups carry.
    `slow` models are no closed forms, and stay out of the summary of an analysis.
    """

    equation: Equation
    verified: bool
    fibres: bool
    stirrups: bool
    prestress: bool
    design: bool
    is_sum: bool = True
    slow: bool = False


MODELS: dict[str, ShearModel] = {}
FOR_STIRRUPS = "is for beams with stirrups"
# The largest deviation, in per cent, of models that miss a printed row of their source throughout.
OFF_PRINT = {"mc2010_een": 12, "collins_kuchma_1999": 26, "russo_1991": 13}


def shear_model(
    *,
    verified: bool,
    fibres: bool = False,
    stirrups: bool = False,
    prestress: bool = False,
    design: bool = False,
    is_sum: bool = True,
    slow: bool = False,
) -> Callable[[Equation], Equation]:
    """List an equation under its function's name, with what it covers."""

    def register(equation: Equation) -> Equation:
        MODELS[equation.__name__] = ShearModel(
            equation, verified, fibres, stirrups, prestress, design, is_sum, slow
        )
        return equation

    return register


def from_stresses(s: Inputs, concrete: float, fibres: float = 0.0, stirrups: float = 0.0) -> Parts:
    """Concrete and fibre stresses act on bw d; `stirrups` is a force."""
    return Parts(concrete * s.bw * s.d, fibres * s.bw * s.d, stirrups)
