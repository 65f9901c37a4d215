"""Turns the out-of-balance force into a direction that leads downhill.

The method "newton" factorises at every iteration until it is nearly balanced: the tangent where
that is positive definite, and else the tangent without softening. The method "bfgs" always leaves
softening out, keeps its factor for some iterations, and learns the difference from its moves.
"""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.structure import Structure

# Of a falling slope. With all of it, a point that is about to unload draws the step far too long.
_SOFTENING = 0.8
_REST = 2  # iterations after which softening is tried again, once it has made the tangent unstable
_NEGLIGIBLE = 1e-3  # share of E by which a tangent may change before its element is renewed
_SOLVES_PER_FACTOR = 10
_SHORT_MOVE = 0.3  # share of a direction; less shows that the factor no longer fits


class Direction(NamedTuple):
    move: Floats  # mm
    load_change: float  # N, as much as keeps the measure where it is
    slope: float  # N mm, the work on `move` of the out-of-balance force at the new load


class Directions:
    """The vectors here are halves of a solve, so that the factor counts as the unit matrix.

    BFGS adds to its inverse, for each move s, a term s a' + a s'.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure, self._newton = structure, False
        self._solves_left = self._resting = self._count = 0
        self._negligible, self._terms = 0.0, np.zeros((0, 0))
        self._partner = np.arange(2 * _SOLVES_PER_FACTOR) ^ 1
        self._pattern = self._response = self._measure = self._move = self._residual = np.zeros(0)

    @property
    def softening(self) -> float:
        """The share of their falling slopes that the tangents of the next trial state need."""
        return _SOFTENING if self._newton and self._resting <= 0 else 0.0

    def begin(self, newton: bool) -> None:
        """At the start of a step, which must not depend on how those before it were solved."""
        self._newton = newton
        self._resting, self._negligible = 0, 0.0

    def _factorise(self, displacement: Floats) -> bool:
        structure, softening = self._structure, self.softening
        negligible, self._negligible = self._negligible, _NEGLIGIBLE * self._newton
        self._resting -= 1
        if structure.factorise(negligible):
            return True
        if softening:
            self._resting = _REST - 1
            structure.internal_forces(displacement)
        return self._newton and (structure.factorise(negligible) or structure.factorise())

    def _corrections(self, forces: Floats, first: int = 0) -> Floats:
        terms = self._terms[first : self._count]
        return (terms @ forces)[self._partner[: len(terms)]] @ terms

    def _learn(self, step: Floats, force_change: Floats, solved_change: Floats) -> bool:
        curvature, solved_curvature = step @ force_change, solved_change @ force_change
        # Softening makes the curvature negative, and the inverse has to stay positive definite.
        if not curvature > 1e-3 * solved_curvature > 0:
            return False
        if len(self._terms) == 0:
            self._terms = np.empty((2 * _SOLVES_PER_FACTOR, len(step)))
        self._terms[self._count] = step / curvature
        self._terms[self._count + 1] = (1 + solved_curvature / curvature) / 2 * step - solved_change
        self._count += 2
        return True

    def _corrected(self, residual: Floats, length: float) -> Floats:
        solved = residual + self._corrections(residual) if self._count else residual.copy()
        if self._learn(length * self._move, self._residual - residual, self._move - solved):
            solved += self._corrections(residual, self._count - 2)
            self._response = self._response + self._corrections(self._pattern, self._count - 2)
        return solved

    def next(
        self,
        displacement: Floats,
        residual: Floats,
        pattern: Floats,
        measure: Floats | None,
        last_length: float | None,
        nearly_balanced: bool,
    ) -> Direction | None:
        """For the trial state at `displacement`. None if its matrix cannot be factorised.

        The last direction of this solve, if there was one, was followed `last_length` times.
        """
        factor = self._structure.factor
        self._solves_left -= 1
        expired = self._solves_left <= 0 or (self._newton and not nearly_balanced)
        if last_length is None or last_length < _SHORT_MOVE or expired:
            if not self._factorise(displacement):
                return None
            self._count, self._solves_left = 0, _SOLVES_PER_FACTOR
            residual, self._pattern, self._measure = factor.forward(
                residual, pattern, pattern if measure is None else measure
            )
            move, self._response = residual, self._pattern
        else:
            residual = factor.forward(residual)[0]
            move = self._corrected(residual, last_length)
        change = 0.0
        if measure is not None:
            change = -float(self._measure @ move / (self._measure @ self._response))
            move = move + change * self._response
            residual = residual + change * self._pattern if self._count else move
        self._move, self._residual = move, residual
        return Direction(factor.backward(move), change, float(move @ residual))
