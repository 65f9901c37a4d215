"""Finds equilibrium as a descent on the energy of the step.

The iteration matrix is positive definite, so every direction leads downhill, and a line search may
go past the full step. Such a descent also crosses a sudden drop of the load, where plain Newton
iteration cycles.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import idamax

from fesfrc.arrays import Floats
from fesfrc.fem.structure import Structure
from fesfrc.model.completed import CompleteConcrete
from fesfrc.model.parts import SolverSettings
from fesfrc.solver.directions import Direction, Directions

_FLAT_ENOUGH = 0.7  # share of the first slope along a line at which the search ends
_LINE_TRIALS = 8
_MAX_PASSES = 100
_NEARLY = 2.0  # times the tolerance, from where an old factor finishes as soon as a new one
# As the load vanishes, the out-of-balance force is measured against this share of the largest.
_LEAST_FORCE = 0.05


@dataclass(frozen=True)
class Loading:
    """External forces are `constant + load * pattern`; `largest_force` is the most so far."""

    constant: Floats
    pattern: Floats
    largest_force: float


class _Caution(NamedTuple):
    longest_move: float  # of a first trial, as a share of the largest displacement
    overshoot: float  # share of the first slope by which a line may end uphill
    lost_after: int  # iterations, if the out-of-balance force then exceeds any load so far


# Rough cracks and elements with one point are soft until they touch, so a long move can run far up
# the other side of a valley. Other models keep the bolder search, and with it their results.
_BOLD, _CAREFUL = _Caution(0.3, _FLAT_ENOUGH, 20), _Caution(0.02, 0.3, 60)


class Balance(NamedTuple):
    displacement: Floats
    load: float
    residual: float


class _Trial(NamedTuple):
    length: float
    displacement: Floats
    residual: Floats


def largest(vector: Floats) -> np.float64:
    return abs(vector[idamax(vector)])


def reference_force(sum_of_loads: float, largest_so_far: float) -> float:
    """The force of which the out-of-balance force may be the share `tolerance`."""
    return max(sum_of_loads, _LEAST_FORCE * largest_so_far, 1e-12)


class Equilibrium:
    def __init__(
        self,
        structure: Structure,
        settings: SolverSettings,
        concretes: list[CompleteConcrete],
        max_displacement: float,
    ) -> None:
        """An iteration that moves further than `max_displacement` has run away."""
        self.structure, self.settings, self.max_displacement = structure, settings, max_displacement
        self.iterations = 0
        self._fixed = np.flatnonzero(structure.fixed)
        self._directions = Directions(structure)
        stiffens = (
            each.traits.aggregate_interlock or each.integration == "reduced" for each in concretes
        )
        self._caution = _CAREFUL if any(stiffens) else _BOLD
        softens = [each.traits.softening_tangent for each in concretes]
        self._newton = settings.method == "newton" and bool(softens) and all(softens)

    def _residual(self, displacement: Floats, external: Floats) -> Floats | None:
        internal = self.structure.internal_forces(displacement, self._directions.softening)
        if internal is None:
            return None
        residual = external - internal
        residual[self._fixed] = 0.0
        return residual

    def _line_search(
        self, start: Floats, farthest: float, along: Direction, external: Floats
    ) -> _Trial | None:
        """Go on until the out-of-balance force does little work. `farthest` is max |start|."""
        direction, _, first_slope = along
        low, low_slope, high, high_slope = 0.0, first_slope, math.inf, -math.inf
        # Loose pieces of concrete make a direction far too long.
        room = self._caution.longest_move * farthest / largest(direction)
        length, trial = float(room) if 0 < room < 1 else 1.0, None
        for _ in range(_LINE_TRIALS):
            displacement = start + (direction if length == 1 else length * direction)
            residual = self._residual(displacement, external)
            slope, trial = -math.inf, None
            if residual is not None:
                slope, trial = float(direction @ residual), _Trial(length, displacement, residual)
            if -self._caution.overshoot * first_slope <= slope <= _FLAT_ENOUGH * first_slope:
                break
            if slope > 0:
                low, low_slope = length, slope
            else:
                high, high_slope = length, slope
            if high == math.inf:
                length *= 3.0 if slope > 0.9 * first_slope else 2.0
            else:
                share = low_slope / (low_slope - high_slope)
                length = low + (high - low) * (min(share, 0.9) if share > 0.1 else 0.1)
        return trial

    def _descend(
        self, loading: Loading, displacement: Floats, load: float, measure: Floats | None
    ) -> Balance | None:
        pattern = loading.pattern
        pattern_size = float(pattern @ pattern)
        constant_force = float(np.abs(loading.constant).sum())
        residual = self._residual(displacement, loading.constant + load * pattern)
        length = None
        for iteration in range(self.settings.max_iterations + 1):
            if residual is None:
                return None
            shift = 0.0 if measure is None else -float(pattern @ residual) / pattern_size
            misfit = residual + shift * pattern
            force = reference_force(abs(load + shift) + constant_force, loading.largest_force)
            relative = math.sqrt(misfit @ misfit) / force
            if relative <= self.settings.tolerance:
                return Balance(displacement, load + shift, relative)
            lost = iteration > self._caution.lost_after and relative * force > max(
                force, loading.largest_force
            )
            farthest = largest(displacement)
            if lost or not math.isfinite(relative) or farthest > self.max_displacement:
                return None

            self.iterations += 1
            near = relative < _NEARLY * self.settings.tolerance
            direction = self._directions.next(
                displacement, residual, pattern, measure, length, near
            )
            if direction is None:
                return None
            load += direction.load_change
            external = loading.constant + load * pattern
            trial = self._line_search(displacement, farthest, direction, external)
            if trial is None:
                return None
            length, displacement, residual = trial
        return None

    def find(
        self,
        loading: Loading,
        displacement: Floats,
        load: float,
        measure: Floats | None,
        settle_wear: bool,
    ) -> Balance | None:
        """Balance and commit, from a first guess, holding `measure @ displacement` or the load.

        Without `settle_wear`, what this step wears off rough cracks is left to the next one.
        After a failure the structure has to be restored.
        """
        self._fixed = np.flatnonzero(self.structure.fixed)
        loading = replace(loading, pattern=np.where(self.structure.fixed, 0.0, loading.pattern))
        # An arc has to stay on its unstable branch, from which Newton's method would jump off.
        self._directions.begin(newton=self._newton and settle_wear)
        for _ in range(_MAX_PASSES):
            with np.errstate(all="ignore"):
                balance = self._descend(loading, displacement, load, measure)
            if balance is None or not self.structure.commit(settle_wear):
                return balance
            displacement, load, _ = balance
        return None
