"""Finds the softening law with which the prism gives the measured stresses."""

import numpy as np
from scipy.optimize import least_squares

from fesfrc.arrays import Floats
from fesfrc.model.base import Pair
from fesfrc.studies.calibration.prism import STRESS_PER_LOAD, Prism

_WIDTHS = np.array([0.4, 0.8, 1.2, 1.6, 2.0, 2.5, 3.0])
_CURVE_WIDTHS = np.array([0.1, 0.2, *_WIDTHS])
_SMOOTHING = 0.01
_LONGEST_TAIL, _SHORTEST_TAIL = 12.0, 1.0  # mm beyond the last fitted width


def fit_law(
    modulus: float, ft: float, first_width: float, openings: Floats, targets: Floats, free_ft: bool
) -> list[Pair]:
    """A polyline that falls from ft to its first corner, and is then as straight as the data allow.

    Four residual strengths say nothing about small widths, so there the law is taken as level.
    """
    from_curve = len(openings) > 4
    widths = np.array([0, first_width, *(_CURVE_WIDTHS if from_curve else _WIDTHS)])
    prism, scale = Prism(modulus, openings), np.maximum(targets, 0.1 * targets.max())
    slopes = np.diff(np.eye(len(widths)), axis=0)[1:] / np.diff(widths)[1:, None]
    bending = np.vstack([np.diff(slopes, axis=0), slopes[:1] * (0.0 if from_curve else 0.5)])
    bending *= _SMOOTHING * np.sqrt(len(openings) / 4) / (0.35 * np.median(scale))
    if from_curve:
        bending[:2] *= 0.2
    first_free = 0 if free_ft else 1
    cache: dict[bytes, tuple[Floats, Floats]] = {}

    def misfit(free: Floats) -> tuple[Floats, Floats]:
        if free.tobytes() not in cache:
            stresses = np.concatenate([[ft][:first_free], free])
            loads, by_stress = prism.loads(widths, stresses)
            values = np.concatenate(
                [(STRESS_PER_LOAD * loads - targets) / scale, bending @ stresses]
            )
            slopes = np.vstack([STRESS_PER_LOAD * by_stress / scale[:, None], bending])
            cache[free.tobytes()] = values, slopes[:, first_free:]
        return cache[free.tobytes()]

    start = np.concatenate(
        [[ft], 0.33 * np.interp(np.maximum(2 * widths[1:], 0.5), openings, scale)]
    )
    lowest = np.concatenate([[0.3 * ft], np.zeros(len(widths) - 1)])
    found = least_squares(
        lambda free: misfit(free)[0],
        start[first_free:],
        lambda free: misfit(free)[1],
        bounds=(lowest[first_free:], np.inf),
        xtol=1e-4,
        ftol=1e-4,
        max_nfev=30,
    ).x
    stresses = np.concatenate([[ft][:first_free], found])
    # No test reaches the tail: it goes on falling as the law last did, within limits.
    fall = (stresses[-3] - stresses[-1]) / (widths[-1] - widths[-3])
    tail = (
        np.clip(stresses[-1] / fall, _SHORTEST_TAIL, _LONGEST_TAIL) if fall > 0 else _LONGEST_TAIL
    )
    points = zip([*widths, widths[-1] + tail], [*stresses, 0.0], strict=True)
    return [(round(float(width), 4), round(float(stress), 4)) for width, stress in points]


def flexural_stresses(modulus: float, law: list[Pair], openings: Floats) -> Floats:
    return STRESS_PER_LOAD * Prism(modulus, openings).loads(*np.array(law).T)[0]
