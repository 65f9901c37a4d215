"""BFGS corrections on top of a factorised matrix, at one solve an iteration."""

import numpy as np

from fesfrc.mesh.mesh import Floats


class Corrections:
    """The inverse is the factor's plus, for each step s, a term s a' + a s'."""

    def __init__(self, size: int, capacity: int) -> None:
        self._vectors = np.empty((2 * capacity, size))
        self._partner = np.arange(2 * capacity) ^ 1
        self.count, self.capacity = 0, capacity

    def clear(self) -> None:
        self.count = 0

    def applied(self, forces: Floats, first: int = 0) -> Floats:
        """What the corrections from the `first` on add to the solution for these forces."""
        vectors = self._vectors[2 * first : 2 * self.count]
        return (vectors @ forces)[self._partner[: len(vectors)]] @ vectors

    def add(self, step: Floats, force_change: Floats, solved_change: Floats) -> bool:
        """`solved_change` is the present inverse times `force_change`. False if it adds nothing."""
        curvature, solved_curvature = step @ force_change, solved_change @ force_change
        # Softening makes the curvature negative, and the inverse has to stay positive definite.
        if not curvature > 1e-3 * solved_curvature > 0:
            return False
        self._vectors[2 * self.count] = step / curvature
        self._vectors[2 * self.count + 1] = (
            0.5 * (1 + solved_curvature / curvature) * step - solved_change
        )
        self.count += 1
        return True
