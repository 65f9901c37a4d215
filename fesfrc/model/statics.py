"""Finds reactions, shear and moment of a beam by the elementary theory, with constant stiffness."""

from collections.abc import Sequence
from math import factorial
from typing import NamedTuple

import numpy as np

from fesfrc.model.completed import CompleteBeamLoad, CompleteBeamSupport


class _Term(NamedTuple):
    """This Macaulay bracket adds size (x - at)^power / power! to the moment right of `at`."""

    size: float
    at: float
    power: int

    def value(self, x: float, integrals: int = 0) -> float:
        power = self.power + integrals
        acts = power >= 0 and x >= self.at
        return self.size * (x - self.at) ** power / factorial(power) if acts else 0.0


class Statics(NamedTuple):
    """Upward reactions and sagging moments are positive, and shear is the slope of the moment."""

    terms: list[_Term]
    reactions: list[float]  # of each support

    def moment(self, x: float) -> float:
        return sum(term.value(x) for term in self.terms)

    def shear(self, x: float) -> float:
        """Give the shear just right of x."""
        return sum(term.value(x, -1) for term in self.terms)


def _load_terms(loads: Sequence[CompleteBeamLoad]) -> list[_Term]:
    terms = []
    for load in loads:
        if load.is_spread:
            intensity = load.share / (load.end - load.start)
            terms += [_Term(-intensity, load.start, 2), _Term(intensity, load.end, 2)]
        else:
            terms.append(_Term(-load.share, load.x, 1))
    return terms


def solve_beam(
    length: float, supports: Sequence[CompleteBeamSupport], loads: Sequence[CompleteBeamLoad]
) -> Statics:
    """Solve it under loads whose sizes are their shares."""
    fixed = [support.x for support in supports if support.type == "fixed"]
    unknowns = [_Term(1.0, support.x, 1) for support in supports]
    # The moments of fixed ends, then the slope and the deflection of the left end.
    unknowns += [_Term(length, x, 0) for x in fixed]
    unknowns += [_Term(length**2, 0, -1), _Term(length**3, 0, -2)]
    # No deflection at a support, no slope at a fixed end, no moment or shear beyond the beam.
    conditions = [(support.x, 2) for support in supports] + [(x, 1) for x in fixed]
    conditions += [(length, 0), (length, -1)]
    applied = _load_terms(loads)
    rows = [
        [term.value(x, integrals) / length ** (integrals + 1) for term in (*unknowns, *applied)]
        for x, integrals in conditions
    ]
    matrix, known = np.split(np.array(rows), [len(unknowns)], axis=1)
    sizes = np.linalg.solve(matrix, -known.sum(axis=1)).tolist()
    solved = [
        term._replace(size=size * term.size) for term, size in zip(unknowns, sizes, strict=True)
    ]
    return Statics([*solved[:-2], *applied], sizes[: len(supports)])
