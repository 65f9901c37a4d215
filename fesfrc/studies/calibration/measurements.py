"""Reduces measured load-CMOD curves to the figures of EN 14651."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from fesfrc.arrays import Floats, Series
from fesfrc.errors import InputError
from fesfrc.files.curves import Curve, read_curves
from fesfrc.studies.calibration.prism import STANDARD_OPENINGS, STRESS_PER_LOAD

PROPORTIONAL_OPENING = 0.05
_CLASS_STRENGTHS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
_CLASS_LETTERS = {"a": 0.5, "b": 0.7, "c": 0.9, "d": 1.1, "e": 1.3}
_PEAK_STRESSES = (0.5, 60)  # MPa; anything else is a slip of unit
_WIDEST_OPENING = 30
_WIDEST_LOOP = 2.0  # mm; unloading never closes the notch by more from one reading to the next
_MOST_SUMMARY_ROWS = 6


@dataclass(frozen=True)
class Measurement:
    """Flexural stress against a rising mouth opening, smoothed, from (0, 0)."""

    name: str
    openings: Floats
    stresses: Floats

    @property
    def series(self) -> Series:
        return self.openings, self.stresses

    def at(self, openings: Floats | tuple[float, ...]) -> Floats:
        """NaN beyond the end of the test."""
        reached = np.asarray(openings) <= 1.01 * self.openings[-1]
        return np.where(reached, np.interp(openings, self.openings, self.stresses), np.nan)

    @property
    def limit_of_proportionality(self) -> float:
        early = self.stresses[self.openings <= PROPORTIONAL_OPENING]
        return float(max(early.max(), self.at((PROPORTIONAL_OPENING,))[0]))

    @property
    def residual_strengths(self) -> Floats:
        return self.at(STANDARD_OPENINGS)


def model_code_class(fR1: float, fR3: float) -> str | None:
    """fib Model Code 2010, 5.6.3. None where the concrete is too weak or brittle to have one."""
    strengths = [each for each in _CLASS_STRENGTHS if each <= fR1]
    letters = [letter for letter, least in _CLASS_LETTERS.items() if fR3 >= least * fR1 - 1e-9]
    return f"{strengths[-1]:g}{letters[-1]}" if strengths and letters else None


def _stresses(curve: Curve, notices: list[str]) -> Floats:
    name, stresses = curve.name, STRESS_PER_LOAD * np.array(curve.loads)
    peak = float(np.quantile(stresses, 0.99))
    if not curve.load_unit_known:
        in_kN = peak < _PEAK_STRESSES[0]
        notices.append(
            f"{name}: the load has no unit; by its size it is read as {'kN' if in_kN else 'N'}"
        )
        stresses, peak = (1000 * stresses, 1000 * peak) if in_kN else (stresses, peak)
    if not _PEAK_STRESSES[0] <= peak <= _PEAK_STRESSES[1]:
        raise InputError(
            f"{name}: a peak of {peak / STRESS_PER_LOAD / 1000:.3g} kN is not plausible for this "
            'prism; name the column "load (kN)" or "load (N)" as it is'
        )
    return stresses


def _zero_opening(openings: Floats, stresses: Floats) -> float:
    """Where the elastic line meets zero load: this undoes a preload and an unzeroed gauge."""
    start = np.median(openings[: max(len(openings) // 2000, 1)])
    early = stresses[openings <= start + PROPORTIONAL_OPENING]
    rising = slice(int(np.argmax(stresses >= 0.6 * early.max())))
    x, y = openings[rising], stresses[rising]
    elastic = y > 0.1 * early.max()
    if elastic.sum() < 2 or np.ptp(y[elastic]) < 0.1 * early.max():
        return float(start) if stresses[0] < 0.3 * early.max() else 0.0
    return float(np.polyfit(y[elastic], x[elastic], 1)[1])


def _reduced(curve: Curve, notices: list[str]) -> Measurement:
    name, openings, stresses = curve.name, np.array(curve.readings), _stresses(curve, notices)
    if np.ptp(openings) > _WIDEST_OPENING:
        raise InputError(
            f"{name}: a mouth opening of {openings.max():g} mm is not plausible; "
            'if it is in micrometres, name the column "CMOD (um)"'
        )
    if np.ptp(openings) < STANDARD_OPENINGS[0]:
        raise InputError(
            f"{name}: it ends before a mouth opening of 0.5 mm; give the whole test, in mm"
        )
    if openings.max() - openings[0] < np.ptp(openings) / 2:
        raise InputError(
            f"{name}: the mouth opening falls from {openings[0]:g} mm; put the rows in the order "
            "of the test, with an opening that grows from about 0"
        )
    openings = openings - _zero_opening(openings, stresses)
    # Unloading, in loops or at the end, is no part of the envelope.
    window = min(len(openings) // 200 + 1, 51)
    smooth = np.convolve(
        np.pad(openings, (window - 1, 0), "edge"), np.ones(window) / window, "valid"
    )
    loading = smooth >= np.maximum.accumulate(smooth) - (1e-3 if window > 1 else 0)
    if loading.mean() < 2 / 3:
        notices.append(
            f"{name}: {1 - loading.mean():.0%} of the rows go back to a smaller opening, and are "
            "left out as unloading; if they are of another prism, give it its own columns"
        )
    openings, stresses = openings[loading], stresses[loading]
    edges = np.concatenate([np.arange(0, 0.1, 0.003), np.geomspace(0.1, _WIDEST_OPENING, 200)])
    order = np.argsort(openings)
    bins = np.split(order, np.searchsorted(openings[order], edges))[1:]
    medians = [(np.median(openings[each]), np.median(stresses[each])) for each in bins if len(each)]
    points = [(0.0, 0.0), *(point for point in medians if point[0] > 0)]
    if openings.max() > points[-1][0]:
        points.append((openings.max(), points[-1][1]))
    return Measurement(name, *np.array(points).T)


def _split_at_restarts(curve: Curve) -> list[Curve]:
    """Several tests may follow each other in one pair of columns."""
    readings = np.array(curve.readings)
    before, after, following = readings[:-1], readings[1:], np.append(readings[2:], readings[-1])
    falls = (before - after > _WIDEST_LOOP) | ((before - after > 0.5) & (after < 0.1 * before))
    # A gauge that drops out for one reading comes straight back.
    restarts = np.flatnonzero(falls & (following < (before + after) / 2)) + 1
    first, *later = pairwise([0, *restarts, len(readings)])
    bounds = [first, *((a, b) for a, b in later if readings[a:b].max() - readings[a] > 0.1)]
    return [
        curve._replace(
            name=f"{curve.name}, curve {number}" if len(bounds) > 1 else curve.name,
            readings=curve.readings[start:end],
            loads=curve.loads[start:end],
        )
        for number, (start, end) in enumerate(bounds, 1)
    ]


def _is_summary(curve: Curve) -> bool:
    """A report lists the loads at a few openings, with no rise from zero."""
    return len(curve.loads) <= _MOST_SUMMARY_ROWS and curve.loads[0] > 0.3 * max(curve.loads)


def read_measurements(path: Path, notices: list[str]) -> list[Measurement]:
    curves, notes = read_curves(path, "cmod")
    notices += notes
    tests = [test for curve in curves for test in _split_at_restarts(curve)]
    prisms = [test for test in tests if not _is_summary(test)] or tests
    notices += [
        f"{test.name}: its {len(test.loads)} rows are left out as a summary of results; if they "
        "are of another prism, give its curve from zero load"
        for test in tests
        if test not in prisms
    ]
    return [_reduced(prism, notices) for prism in prisms]
