"""Makes estimates from a sample, with their two-sided 95% confidence intervals."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri, stdtrit

from fesfrc.arrays import Floats

Interval = tuple[float, float] | tuple[None, None]
_TAIL = 0.025


def variation(sample: Sequence[float]) -> float | None:
    """Return the coefficient of variation."""
    return float(np.std(sample, ddof=1) / np.mean(sample)) if len(sample) > 1 else None


def _around(value: float, error: float, freedom: int) -> tuple[float, float]:
    half = float(stdtrit(freedom, 1 - _TAIL)) * error
    return value - half, value + half


def mean_interval(sample: Sequence[float]) -> Interval:
    """Use Student's t."""
    count = len(sample)
    if count < 2:
        return None, None
    return _around(float(np.mean(sample)), np.std(sample, ddof=1).item() / count**0.5, count - 1)


def _jackknife_variance(sample: Sequence[float]) -> float:
    """Estimate that of the coefficient of variation, from the samples that each lack one value."""
    count, offsets = len(sample), np.array(sample) - np.mean(sample)
    squares = (offsets**2).sum() - offsets**2 * count / (count - 1)
    means = np.mean(sample) - offsets / (count - 1)
    return float((count - 1) * np.var(np.sqrt(squares.clip(0) / (count - 2)) / means))


def variation_interval(sample: Sequence[float]) -> Interval:
    """Use chi-square, with fewer degrees of freedom where outliers make the estimate less sure."""
    cov = variation(sample)
    if not cov:
        return (None, None) if cov is None else (0.0, 0.0)
    # This gives the variance that the estimate has in a normal population.
    freedom = (len(sample) - 1) / (1 + 2 * cov**2)
    variance = _jackknife_variance(sample) if len(sample) > 2 else 0
    if variance:
        freedom = min(freedom, cov**2 / (2 * variance))
    freedom = max(freedom, 1)
    low, high = (cov * math.sqrt(freedom / chdtri(freedom, tail)) for tail in (_TAIL, 1 - _TAIL))
    return low, high


def exponent(x: Floats, y: Floats) -> tuple[float, float, float]:
    """Return the p of y = c x^p by least squares on the logarithms, and its interval."""
    across, along = (logs - logs.mean() for logs in (np.log(x), np.log(y)))
    slope, freedom = float(across @ along / (across @ across)), len(x) - 2
    misfit = along - slope * across
    return slope, *_around(slope, math.sqrt(misfit @ misfit / freedom / (across @ across)), freedom)
