"""Evaluates a resistance model statistically, by EN 1990, Annex D.8."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesfrc.results.accuracy import Kind, log_deviation

V_RT = 0.08  # how much a common shear equation scatters through its inputs
# Fractile factors by the number of tests, for an unknown variation: tables D1 and D2.
_K_N = {math.inf: 1.64, 30: 1.73, 20: 1.76, 10: 1.92, 8: 2.00, 6: 2.18, 5: 2.33, 4: 2.63, 3: 3.37}
_K_DN = {math.inf: 3.04, 30: 3.44, 20: 3.64, 10: 4.51, 8: 5.07, 6: 6.36, 5: 7.85, 4: 11.40}
_MANY = 100


class ModelError(NamedTuple):
    b: float  # the slope of test against prediction
    deviation: float  # Q_delta, of the logarithm of the error
    tests: int

    @property
    def V_delta(self) -> float:
        return math.sqrt(math.expm1(self.deviation**2))

    def through(self, kind: Kind) -> "ModelError":
        """Return the error against real tests, of a model compared with analyses of this kind.

        The two errors are taken as independent. More analyses cannot make up for few tests.
        """
        deviation = math.hypot(self.deviation, log_deviation(kind.variation))
        return ModelError(self.b * kind.mean, deviation, min(self.tests, kind.tests))


class Factors(NamedTuple):
    """These are r_k and r_d over the model's value at mean inputs, or None for too few tests."""

    characteristic: float | None = None
    design: float | None = None

    @property
    def gamma_M(self) -> float | None:
        return self.characteristic / self.design if self.characteristic and self.design else None


def model_error(tested: Sequence[float], predicted: Sequence[float]) -> ModelError:
    """The deviation of a single test is 0."""
    re, rt = np.array(tested), np.array(predicted)
    deviation = np.log(re / rt).std(ddof=1) if len(re) > 1 else 0
    # Scaled, so that the square of an absurd prediction stays finite.
    weights = rt / rt.max()
    return ModelError(float(re @ weights / (rt @ weights)), float(deviation), len(re))


def _fractile(error: ModelError, V_rt: float, table: dict[float, float]) -> float | None:
    if error.tests < min(table):
        return None
    inverse = 1 / error.tests if error.tests < _MANY else 0
    k = float(np.interp(inverse, [1 / tests for tests in table], list(table.values())))
    Q_rt = log_deviation(V_rt)
    Q = math.hypot(Q_rt, error.deviation)
    if not Q:
        return error.b
    return error.b * math.exp(-(table[math.inf] * Q_rt**2 + k * error.deviation**2) / Q - Q**2 / 2)


def factors(error: ModelError, V_rt: float) -> Factors:
    return Factors(_fractile(error, V_rt, _K_N), _fractile(error, V_rt, _K_DN))
