"""Finds the equilibrium of one increment by Newton's method, as a descent on its energy.

The iteration matrix is the tangent, with as much of its softening as leaves it positive definite.
So every direction leads downhill, and a line search says how far.
"""

import math
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.structure import Structure
from fesfrc.model.parts import SolverSettings
from fesfrc.portable import inner

# Shares of a falling slope. With all of it, a point about to unload draws the step far too long.
_SOFTENING, _RETREAT, _RECOVERY = 0.8, 0.4, 0.15
_NEGLIGIBLE = 5e-3  # share of E by which a tangent may change before its element is renewed
_OVERSHOOT, _FLAT_ENOUGH = 0.5, 0.7  # shares of the first slope, between which a line search ends
_LINE_TRIALS = 8
_CIRCLING, _SHORT = 5, 0.35  # after so many iterations without gain, this share of a move is tried
_PATIENCE = 16  # iterations within which the out-of-balance force has to halve
_ROUGH = 0.05  # share of the largest force, by which a damped increment may miss its balance
_ASTRAY = 1.5  # times the activity that is allowed, at which an iteration is given up
# As the load vanishes, the out-of-balance force is measured against this share of the largest.
_LEAST_FORCE = 0.05


class Problem(NamedTuple):
    """The external forces are `constant + load * pattern`."""

    constant: Floats
    pattern: Floats
    largest_force: float  # N, so far
    measure: Floats | None  # reads what stays as in the first guess; None for the load itself
    damping: float = 0.0
    most_activity: float = math.inf  # beyond which the increment is too long


class Balance(NamedTuple):
    displacement: Floats
    load: float
    residual: float


class _Iterate(NamedTuple):
    displacement: Floats
    load: float
    residual: Floats | None  # None if the cracks of a point found no balance


def reference_force(sum_of_loads: float, largest_so_far: float) -> float:
    """The out-of-balance force may be the share `tolerance` of this."""
    return max(sum_of_loads, _LEAST_FORCE * largest_so_far, 1e-12)


class Equilibrium:
    def __init__(self, structure: Structure, settings: SolverSettings) -> None:
        self.structure, self.settings, self.iterations = structure, settings, 0
        self._softening = _SOFTENING

    def _trial(self, problem: Problem, displacement: Floats, load: float) -> _Iterate:
        internal = self.structure.internal_forces(displacement, self._softening, problem.damping)
        if internal is None:
            return _Iterate(displacement, load, None)
        residual = problem.constant + load * problem.pattern - internal
        residual[self.structure.fixed] = 0.0
        return _Iterate(displacement, load, residual)

    def _factorise(self, problem: Problem, displacement: Floats, negligible: float) -> bool:
        """Take softening out until the matrix is definite, and give some back to the next one."""
        if self.structure.factorise(problem.damping, negligible):
            self._softening = min(self._softening + _RECOVERY, _SOFTENING)
            return True
        while self._softening > 0:
            self._softening = max(self._softening - _RETREAT, 0.0)
            self.structure.internal_forces(displacement, self._softening, problem.damping)
            if self.structure.factorise(problem.damping):
                return True
        return False

    def _direction(self, problem: Problem, residual: Floats) -> tuple[Floats, float, float]:
        """Give the move, the change of the load that keeps the measure, and the slope along it."""
        factor, change = self.structure.factor, 0.0
        if problem.measure is None:
            (half,) = factor.forward(residual)
        else:
            half, pattern, measure = factor.forward(residual, problem.pattern, problem.measure)
            change = -np.divide(inner(measure, half), inner(measure, pattern))
            half = half + change * pattern
        return factor.backward(half), float(change), inner(half, half)

    def _line_search(
        self, problem: Problem, start: _Iterate, residual: Floats, short: bool
    ) -> _Iterate:
        """Go on until the out-of-balance force does little work, or only a `short` way."""
        move, load_change, first_slope = self._direction(problem, residual)
        low, low_slope, high, high_slope = 0.0, first_slope, math.inf, -math.inf
        length = _SHORT if short else 1.0
        for _ in range(_LINE_TRIALS):
            trial = self._trial(
                problem, start.displacement + length * move, start.load + load_change
            )
            slope = -math.inf if trial.residual is None else inner(move, trial.residual)
            if -_OVERSHOOT * first_slope <= slope <= _FLAT_ENOUGH * first_slope:
                break
            if slope > 0:
                low, low_slope = length, slope
                if high == math.inf and (short or self.structure.activity > problem.most_activity):
                    break
            else:
                high, high_slope = length, slope
            share = np.divide(low_slope, low_slope - high_slope)
            length = (
                2 * length if high == math.inf else low + (high - low) * min(max(0.1, share), 0.9)
            )
        return trial

    def find(self, problem: Problem, displacement: Floats, load: float) -> Balance | None:
        """Balance the trial state from a first guess. Give None if that fails or goes too far."""
        pattern = np.where(self.structure.fixed, 0.0, problem.pattern)
        problem, pattern_size = problem._replace(pattern=pattern), inner(pattern, pattern)
        constant_force = float(np.abs(problem.constant).sum())
        self._softening = _SOFTENING
        trial = closest = self._trial(problem, displacement, load)
        least = halved = math.inf
        halved_at = 0
        for iteration in range(self.settings.max_iterations + 1):
            displacement, load, residual = trial
            if residual is None:
                return None
            shift = 0.0 if problem.measure is None else -inner(pattern, residual) / pattern_size
            misfit = residual + shift * pattern
            force = reference_force(abs(load + shift) + constant_force, problem.largest_force)
            relative, activity = math.sqrt(inner(misfit, misfit)) / force, self.structure.activity
            # A guess that happened to pass would be taken on one machine, and improved on another.
            if relative <= self.settings.tolerance * (1.0 if iteration else 1e-6):
                is_short = activity <= problem.most_activity
                return Balance(displacement, load + shift, relative) if is_short else None
            if iteration and relative < least and activity <= problem.most_activity:
                closest, least = trial, relative
            if relative < halved / 2:
                halved, halved_at = relative, iteration
            slow = iteration - halved_at > _PATIENCE and math.isfinite(problem.most_activity)
            if (
                slow
                and problem.damping
                and least * force < _ROUGH * max(force, problem.largest_force)
            ):
                # A state within a jump is no result, so it may leave some of the force to the next.
                self._trial(problem, closest.displacement, closest.load)
                return Balance(closest.displacement, closest.load, least)
            astray = iteration > 0 and activity > _ASTRAY * problem.most_activity
            if slow or astray or not math.isfinite(relative):
                return None
            self.iterations += 1
            if not self._factorise(problem, displacement, _NEGLIGIBLE if iteration else 0.0):
                return None
            # Crushed concrete has no energy, so there whole moves can go round in circles.
            trial = self._line_search(problem, trial, residual, iteration - halved_at > _CIRCLING)
        return None
