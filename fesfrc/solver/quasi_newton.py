"""The inverse of the iteration matrix: a factor and BFGS corrections, at one solve a use."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.structure import Structure

_SOLVES_PER_FACTOR = 10
_SHORT_MOVE = 0.3  # share of a direction; less shows that the factor no longer fits


class Move(NamedTuple):
    """The last iteration went `length` times `direction`, the solution for `residual`."""

    direction: Floats
    length: float
    residual: Floats


class Inverse:
    """The factor's inverse plus, for each move s, a term s a' + a s'."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._vectors = np.empty((2 * _SOLVES_PER_FACTOR, structure.size))
        self._partner = np.arange(2 * _SOLVES_PER_FACTOR) ^ 1
        self._count, self._age = 0, _SOLVES_PER_FACTOR
        self.response = np.zeros(structure.size)  # the solution for the load pattern

    def expire(self) -> None:
        self._age = _SOLVES_PER_FACTOR

    def _corrections(self, forces: Floats, first: int = 0) -> Floats:
        vectors = self._vectors[first : self._count]
        return (vectors @ forces)[self._partner[: len(vectors)]] @ vectors

    def _learn(self, step: Floats, force_change: Floats, solved_change: Floats) -> bool:
        curvature, solved_curvature = step @ force_change, solved_change @ force_change
        # Softening makes the curvature negative, and the inverse has to stay positive definite.
        if not curvature > 1e-3 * solved_curvature > 0:
            return False
        self._vectors[self._count] = step / curvature
        self._vectors[self._count + 1] = (
            1 + solved_curvature / curvature
        ) / 2 * step - solved_change
        self._count += 2
        return True

    def solve(self, residual: Floats, pattern: Floats, move: Move | None) -> Floats | None:
        """None if the matrix of the structure's trial state cannot be factorised."""
        structure = self._structure
        self._age += 1
        if self._age > _SOLVES_PER_FACTOR or (move is not None and move.length < _SHORT_MOVE):
            if not structure.factorise():
                return None
            self._count, self._age, self.response = 0, 1, structure.solve(pattern)
            return structure.solve(residual)
        solved = structure.solve(residual) + self._corrections(residual)
        if move is not None and self._learn(
            move.length * move.direction, move.residual - residual, move.direction - solved
        ):
            solved += self._corrections(residual, self._count - 2)
            self.response += self._corrections(pattern, self._count - 2)
        return solved
