"""Finds the softening law with which a prism gives the measured stresses."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from fesfrc.arrays import Floats
from fesfrc.model.base import Pair
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.prism import CrackedPrism, Prism
from fesfrc.studies.calibration.standards import EN_14651, Standard

_WIDTHS = np.array([0.4, 0.8, 1.2, 1.6, 2.0, 2.5, 3.0])
_EARLY_WIDTHS = (0.1, 0.2)  # only a curve tells of these
_FIRST_WIDTHS = np.geomspace(0.015, 0.06, 9).round(4)
_CURVE_OPENINGS = np.array(
    [0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5]
)
_CRACKING_MODULUS = 7000  # E over the flexural stress at which a crack starts to open, roughly
_SMOOTHING = 0.01
_LONGEST_TAIL, _SHORTEST_TAIL = 12.0, 1.0  # mm beyond the last fitted width


class _Evidence(NamedTuple):
    """A law has to give these `targets`, which `observe` makes of the stresses at `readings`."""

    prism: Prism
    gauge: str
    readings: Floats
    observe: Callable[[Floats], Floats]
    targets: Floats
    guess: Floats  # of the stresses at the readings


def _extended(points: Floats, end: float) -> Floats:
    """Add further points up to `end`, if that is well beyond them."""
    count = int(np.ceil(np.log(end / points[-1]) / np.log(1.2) - 0.25))
    return np.append(points, np.geomspace(points[-1], end, max(count, 0) + 1)[1:])


def _curve_readings(standard: Standard, gauge: str) -> Floats:
    """Return those at which the crack is about as wide as in EN 14651 at `_CURVE_OPENINGS`."""
    model, prism = EN_14651.prism, standard.prism
    widths = (_CURVE_OPENINGS - model.compliance("cmod", _CRACKING_MODULUS)) / model.lever("cmod")
    readings = prism.compliance(gauge, _CRACKING_MODULUS) + prism.lever(gauge) * widths
    return _extended(readings.round(6), standard.widest_crack * prism.lever(gauge))


def _with_tail(widths: Floats, stresses: Floats) -> list[Pair]:
    """No test reaches the tail: it goes on falling as the law last did, within limits."""
    fall = (stresses[-3] - stresses[-1]) / (widths[-1] - widths[-3])
    tail = np.clip(stresses[-1] / fall if fall > 0 else np.inf, _SHORTEST_TAIL, _LONGEST_TAIL)
    points = zip([*widths, widths[-1] + tail], [*stresses, 0.0], strict=True)
    return [(round(float(width), 4), round(float(stress), 4)) for width, stress in points]


def _fit(
    evidence: _Evidence, modulus: float, ft: float, free_ft: bool, widths: Floats
) -> tuple[float, list[Pair]]:
    """Return the squared error in MPa, and a polyline with corners at `widths`.

    It falls from ft to its first corner, and is then as straight as the data allow. Residual
    strengths say nothing about small widths, so without a curve the law is taken as level there.
    """
    from_curve, targets = widths[2] == _EARLY_WIDTHS[0], evidence.targets
    prism = CrackedPrism(evidence.prism, modulus, evidence.gauge, evidence.readings)
    scale = np.maximum(targets, 0.1 * targets.max())
    slopes = np.diff(np.eye(len(widths)), axis=0)[1:] / np.diff(widths)[1:, None]
    bending = np.vstack([np.diff(slopes, axis=0), slopes[:1] * (0.0 if from_curve else 0.5)])
    bending *= _SMOOTHING * np.sqrt(len(targets) / 4) / (0.35 * np.median(scale))
    if from_curve:
        bending[:2] *= 0.2
    first_free = 0 if free_ft else 1
    cache: dict[bytes, tuple[Floats, Floats]] = {}

    def misfit(free: Floats) -> tuple[Floats, Floats]:
        if free.tobytes() not in cache:
            stresses = np.concatenate([[ft][:first_free], free])
            flexural, by_stress = prism.stresses(widths, stresses)
            seen = evidence.observe(flexural)
            # A standard's values are piecewise linear in the curve, so a difference is exact.
            changes = [(evidence.observe(flexural + 1e-6 * by) - seen) / 1e-6 for by in by_stress.T]
            values = np.concatenate([(seen - targets) / scale, bending @ stresses])
            slopes = np.vstack([np.transpose(changes) / scale[:, None], bending])
            cache[free.tobytes()] = values, slopes[:, first_free:]
        return cache[free.tobytes()]

    # A width weighs most in the moment when the crack is somewhat wider than that.
    readings = np.maximum(widths[1:], 0.25) * evidence.prism.lever(evidence.gauge) / 0.6
    levels = np.maximum(evidence.guess, 0.1 * targets.max())
    start = np.concatenate([[ft], 0.33 * np.interp(readings, evidence.readings, levels)])
    lowest = np.concatenate([[0.3 * ft], np.zeros(len(widths) - 1)])
    found = least_squares(
        lambda free: misfit(free)[0],
        start[first_free:],
        lambda free: misfit(free)[1],
        bounds=(lowest[first_free:], np.inf),
        xtol=1e-4,
        ftol=1e-4,
        max_nfev=30,
    )
    error = float(np.square(found.fun[: len(targets)] * scale).sum())
    return error, _with_tail(widths, np.concatenate([[ft][:first_free], found.x]))


def law_from_curves(
    modulus: float, ft: float, free_ft: bool, measurements: list[Measurement]
) -> list[Pair]:
    """Fit the mean of curves of one gauge, as far as all of them go."""
    standard, gauge = measurements[0].standard, measurements[0].gauge
    readings = _curve_readings(standard, gauge)
    targets = np.mean([each.at(readings) for each in measurements], axis=0)
    readings, targets = readings[np.isfinite(targets)], targets[np.isfinite(targets)]
    evidence = _Evidence(standard.prism, gauge, readings, lambda each: each, targets, targets)
    later = [*_EARLY_WIDTHS, *_extended(_WIDTHS, standard.widest_crack)]
    starts = (np.array([0, first, *later]) for first in _FIRST_WIDTHS)
    return min(_fit(evidence, modulus, ft, free_ft, start) for start in starts)[1]


def law_from_values(
    standard: Standard,
    modulus: float,
    ft: float,
    first_width: float,
    residuals: Floats,
    first_crack: float | None,
) -> list[Pair]:
    """Fit the standard's residual strengths, and ft too if the first-crack strength is given."""
    readings = np.unique(standard.ranges)
    if first_crack or any(start < end for start, end in standard.ranges):
        start = _curve_readings(standard, standard.gauge)[0] / 2
        readings = np.union1d(readings, np.geomspace(start, standard.end, 60, endpoint=False))

    def observe(stresses: Floats) -> Floats:
        curve = np.append(0, readings), np.append(0, stresses)
        first = [standard.first_crack(curve)] if first_crack else []
        return np.append(standard.residuals(curve), first)

    targets = np.append(residuals, [first_crack] if first_crack else [])
    guess = np.interp(readings, np.mean(standard.ranges, axis=1), residuals)
    evidence = _Evidence(standard.prism, standard.gauge, readings, observe, targets, guess)
    widths = np.array([0, first_width, *_extended(_WIDTHS, standard.widest_crack)])
    return _fit(evidence, modulus, ft, bool(first_crack), widths)[1]
