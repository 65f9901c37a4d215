"""Compares the curve of a run with a measured one: peak, stiffness and deflection at the peak."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from fesfrc.arrays import Floats, Series
from fesfrc.files.display.entries import Entry
from fesfrc.results.findings import Findings

Curve = tuple[Floats, Floats]  # readings in mm, and loads in kN

RATIOS = ("peak", "stiffness", "gauge_at_peak")
_SERVICE = 0.6  # share of the measured peak at which stiffnesses are compared
_BELOW_YIELD = 0.8  # share of the highest computed load, which that load may not exceed
_TOE = 0.4  # share of the peak within which a test may still bed in
_CHORD = 0.1  # share of the peak over which its slope is taken
_AS_STEEP = 1.1  # factor within which two such slopes count as the same
_SLIGHT = 0.02  # share of a load or a reading that is worth no note
_SPARSE = 0.5  # share of the peak; across a wider gap between two points, the curve is unknown
_PLATEAU = 1.5  # ratio of the last and first readings near the peak, from which the top is flat


def computed_curve(found: Findings) -> Curve:
    """Give the readings and loads in kN of every step, and of the onsets between them."""
    states = (each for each in found.event_states.values() if each.step % 1)
    onsets = sorted(states, key=lambda state: state.step)
    places = [math.ceil(each.step) for each in onsets]
    readings = np.insert(found.travel.astype(float), places, list(map(found.reading, onsets)))
    return readings, np.insert(found.main_load_kN, places, [each.load_kN for each in onsets])


def reading_at(curve: Curve, load: float) -> float:
    """Give the reading at which the curve first reaches this load, or NaN if it never does."""
    readings, loads = curve
    after = int(np.argmax(loads >= load))
    if loads[after] < load or math.isnan(load):
        return math.nan
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(load, loads[around], readings[around]))


def _forwards(curve: Series) -> Curve:
    """Turn a curve so that it runs to its largest load in the positive directions."""
    points = np.array(curve, float)
    readings, loads = points[:, np.isfinite(points).all(axis=0)]
    if len(loads) == 0:
        return np.zeros(1), np.zeros(1)
    peak = np.argmax(np.abs(loads))
    moved = readings[peak] - readings[0] or readings[peak]
    return readings * math.copysign(1, moved), loads * math.copysign(1, loads[peak])


def _true_zero(curve: Curve) -> float:
    """Extend the steepest chord of the early curve back to no load.

    That takes off the play of supports that bed in, and the offset of a gauge that was not zeroed.
    """
    readings, loads = curve
    first, peak = max(loads[0], 0), loads.max()
    if first > _CHORD * peak and readings[0] > 0:  # its early part is missing
        return 0.0
    starts = np.arange(first, first + (_TOE - _CHORD) * peak, _CHORD * peak / 4)
    chords = [
        (low, reading_at(curve, low), reading_at(curve, low + _CHORD * peak)) for low in starts
    ]
    # A gauge that sticks at first, or reads in coarse steps, gives chords without a slope.
    sloping = [(end - start, low, start) for low, start, end in chords if end > start]
    if not sloping:
        return 0.0
    # Of those that are about as steep, the first is extended least, and so is its noise.
    run, low, start = next(each for each in sloping if each[0] <= _AS_STEEP * min(sloping)[0])
    return start - run * low / (_CHORD * peak)


@dataclass(frozen=True, repr=False)
class CurveMeasures(Entry):
    """These are the figures by which two curves are compared. Each is None if it is unknown."""

    peak_kN: float | None
    stiffness_kN_mm: float | None
    gauge_at_peak_mm: float | None


@dataclass(frozen=True, repr=False)
class CurveComparison(Entry):
    """`peak`, `stiffness` and `gauge_at_peak` are test over prediction, or None if unknown."""

    test: CurveMeasures
    analysis: CurveMeasures
    stiffness_at_kN: float  # the load to which both secants run
    zero_mm: float  # the measured reading that counts as zero
    test_fell: bool  # if not, the measured peak and its place are only lower bounds
    notes: list[str]

    def _ratio(self, name: str) -> float | None:
        tested, computed = getattr(self.test, name), getattr(self.analysis, name)
        return tested / computed if tested and computed else None

    @property
    def peak(self) -> float | None:
        return self._ratio("peak_kN")

    @property
    def stiffness(self) -> float | None:
        return self._ratio("stiffness_kN_mm")

    @property
    def gauge_at_peak(self) -> float | None:
        return self._ratio("gauge_at_peak_mm")

    def _values(self) -> dict[str, object]:
        ratios = {name: getattr(self, name) for name in RATIOS}
        return ratios | super()._values()


def _measures(curve: Curve, secant_kN: float, has_peak: bool = True) -> CurveMeasures:
    readings, loads = curve
    peak, reading = int(np.argmax(loads)), reading_at(curve, secant_kN)
    stiffness = secant_kN / reading if reading > 0 else None
    if not has_peak:
        return CurveMeasures(None, stiffness, None)
    moved = float(readings[peak])
    return CurveMeasures(float(loads[peak]), stiffness, moved if moved > 0 else None)


def _is_known_at(loads: Floats, load: float) -> bool:
    """Say whether the curve has points on both sides of this load, and near enough to it."""
    after = int(np.argmax(loads >= load))
    return after > 0 and loads[after] - loads[after - 1] <= _SPARSE * loads.max()


def _falls(loads: Floats) -> bool:
    return bool(loads[np.argmax(loads) :].min() <= (1 - _SLIGHT) * loads.max())


def _flat_top(whose: str, curve: Curve) -> list[str]:
    readings, loads = curve
    near = readings[loads >= (1 - _SLIGHT) * loads.max()]
    if not 0 < _PLATEAU * near.min() < near.max():
        return []
    return [
        f"the {whose} load is within {_SLIGHT:.0%} of its peak at {near.min():.3g} mm and at "
        f"{near.max():.3g} mm, so the place of that peak says little"
    ]


def compared(found: Findings, test: Series) -> CurveComparison:
    """Compare the main loading with a test, whose readings are in mm and whose loads are in kN."""
    readings, loads = (each[found.start :] for each in computed_curve(found))
    ours, (readings, loads) = _forwards((readings - readings[0], loads)), _forwards(test)
    secant_kN = float(min(_SERVICE * loads.max(), _BELOW_YIELD * ours[1].max()))
    has_stiffness, notes = bool(found.gauge) and _is_known_at(loads, secant_kN), []
    zero = _true_zero((readings, loads)) if has_stiffness else 0.0
    if abs(zero) > _SLIGHT * abs(reading_at((readings, loads), secant_kN) - zero):
        notes.append(
            f"its readings count from {zero:.3g} mm, where its early slope meets zero load, as "
            "the test bedded in or its gauge was not zeroed"
        )
    else:
        zero = 0.0
    theirs = readings - zero, loads
    if not found.gauge:
        notes.append("the model has no gauge, so only the peaks are compared")
        ours = np.zeros(len(ours[1])), ours[1]
    elif not has_stiffness:
        notes.append(f"it has too few points around {secant_kN:.4g} kN to give a stiffness")
    fell = len(loads) == 1 or _falls(loads)
    if not fell:
        notes.append(
            "it ends before its load falls; if the test went on, its peak was higher and later"
        )
    has_peak = found.status == "failure" or found.failure_mode is not None
    notes += _flat_top("measured", theirs)
    computed = _measures(ours, secant_kN, has_peak)
    if has_peak and (found.status == "failure" or _falls(ours[1])):
        notes += _flat_top("computed", ours)
    elif has_peak:
        computed = replace(computed, gauge_at_peak_mm=None)
        notes.append("the analysis ends on a plateau, so the place of its peak is unknown")
    else:
        notes.append(
            f"the analysis ends at {ours[1].max():.4g} kN without a peak; run it on to failure"
        )
    return CurveComparison(
        test=_measures(theirs, secant_kN if has_stiffness else math.nan),
        analysis=computed,
        stiffness_at_kN=secant_kN,
        zero_mm=zero,
        test_fell=fell,
        notes=notes,
    )


def ratio_rows(comparisons: Mapping[str, CurveComparison]) -> list[list[str]]:
    """Give the label and the `RATIOS` of each test in words, and the means of several tests."""
    rows = [(label, [getattr(each, n) for n in RATIOS]) for label, each in comparisons.items()]
    if len(rows) > 1:
        known = (list(filter(None, column)) for column in zip(*(r for _, r in rows), strict=True))
        rows.append(("mean", [fmean(column) if column else None for column in known]))
    return [[label, *(f"{r:.2f}" if r else "-" for r in ratios)] for label, ratios in rows]
