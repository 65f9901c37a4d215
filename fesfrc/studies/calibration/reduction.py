"""Reduces what a testing machine logged to one smooth curve for each prism."""

from itertools import pairwise

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.errors import InputError
from fesfrc.files.curve_options import CurveOptions
from fesfrc.files.curve_rows import RawCurve
from fesfrc.files.frames import TableSource
from fesfrc.files.prism_curves import GAUGES, read_prism_file
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.prism import Prism
from fesfrc.studies.calibration.standards import EN_14651, Standard

_PEAK_STRESSES = (0.5, 60)  # MPa; anything else is a slip of unit
_WIDEST_OPENING = 30
_WIDEST_LOOP = 2.0  # mm; unloading never closes the notch by more from one reading to the next
_MOST_SUMMARY_ROWS = 6
_SEATED = 0.15  # of the peak: under this load the rollers may still be bedding in
# mm from there, within which a prism has cracked. The stroke also takes up the machine's give.
_CRACKED_WITHIN = {"cmod": 0.05, "ctod": 0.05, "deflection": 0.08, "stroke": 1.0}
# A compliance so many times over or under the elastic one is odd. Knife edges add to an opening.
_ODD = {"cmod": 2.0, "deflection": 1.6}
_STEADY = 0.04  # of the peak, by which the load may change from one row to the next
_BEND = 0.005  # mm, the most by which early cracking moves the zero of the elastic line
_GAUGE_NOISE = 1e-3  # mm


def _stresses(curve: RawCurve, prism: Prism, notes: list[str]) -> Floats:
    name, stresses = curve.name, prism.stress_per_load * curve.loads
    peak = float(np.quantile(stresses, 0.99))
    if not curve.load_unit_known:
        unit, factor = ("kN", 1000) if peak < _PEAK_STRESSES[0] else ("N", 1)
        notes.append(f"{name}: the load has no unit; by its size it is read as {unit}")
        stresses, peak = factor * stresses, factor * peak
    if not _PEAK_STRESSES[0] <= peak <= _PEAK_STRESSES[1]:
        raise InputError(
            f"{name}: a peak of {peak / prism.stress_per_load / 1000:.3g} kN is not plausible for "
            f'this prism ({prism}); name the column "load (kN)" or "load (N)" as it is, or give '
            "--load-unit"
        )
    return stresses


def _readings(curve: RawCurve, stresses: Floats, gauge: str, least: float) -> Floats:
    """Return rising readings, which have to move by `least`."""
    name, readings, meaning = curve.name, curve.readings, GAUGES[gauge]
    travel = np.ptp(readings)
    if travel > _WIDEST_OPENING:
        farthest = np.abs(readings).argmax()
        raise InputError(
            f"{name}: row {curve.rows[farthest]}: a {meaning} of {readings[farthest]:g} mm is not "
            f'plausible; if it is in micrometres, name the column "{gauge} (um)" or give '
            "--gauge-unit um"
        )
    if travel < least:
        raise InputError(
            f"{name}: it ends before a {meaning} of {least:.2g} mm; give the whole test, in mm"
        )
    if readings.max() - readings[0] >= travel / 2:
        return readings
    # A gauge may count down from anywhere. One that ends at zero is a test in reverse.
    if abs(readings[-1]) > 0.05 * travel and stresses[0] < _SEATED * stresses.max():
        return -readings
    raise InputError(
        f"{name}: the {meaning} falls from {readings[0]:g} mm; put the rows in the order "
        "of the test, with a reading that grows from about 0"
    )


def _elastic_line(readings: Floats, stresses: Floats, gauge: str) -> tuple[float | None, float]:
    """Return its reading per MPa, if there are points on it, and its reading at zero load.

    That zero undoes a preload, an unzeroed gauge and the bedding in of the rollers.
    """
    start = float(np.median(readings[: max(len(readings) // 2000, 1)]))
    seated = int(np.argmax(stresses >= _SEATED * np.quantile(stresses, 0.99)))
    early = stresses[readings <= readings[seated] + _CRACKED_WITHIN[gauge]].max()
    rising = slice(int(np.argmax(stresses >= 0.6 * early)))
    x, y = readings[rising], stresses[rising]
    for lowest in (0.25, 0.1):
        elastic = y > lowest * early
        if elastic.sum() >= 2 and np.ptp(y[elastic]) >= 0.1 * early:
            slope, zero = np.polyfit(y[elastic], x[elastic], 1)
            # The tip cracks from the start, which bends the line a little. So where the log
            # begins on the line, its own beginning gives the better zero.
            logged = start - slope * stresses[0]
            begins_on_it = stresses[0] < 0.1 * early and abs(logged - zero) < _BEND
            return float(slope), float(logged if begins_on_it else zero)
    return None, start if stresses[0] < 0.3 * early else 0.0


def _zeroed(
    name: str, curve: tuple[Floats, Floats], gauge: str, elastic: float | None, notes: list[str]
) -> Floats:
    """`elastic` is the reading per MPa of the uncracked prism, if that is known."""
    (readings, stresses), (slope, zero) = curve, _elastic_line(*curve, gauge)
    if gauge == "stroke":
        if slope is None or elastic is None:
            raise InputError(
                f"{name}: the stroke has too few rows before the first crack to find the give of "
                "the machine; give the whole log"
            )
        notes.append(
            f"{name}: the stroke is {slope / elastic:.2g} times the elastic prism's deflection; "
            "the excess is taken off in proportion to the load, as the give of the machine. "
            "This is rough, most of all for ft"
        )
        return readings - zero - (slope - elastic) * stresses
    if slope and elastic and (slope < 0 or max(slope / elastic, elastic / slope) >= _ODD[gauge]):
        cure = "; if it includes the give of the machine, give --gauge stroke"
        notes.append(
            f"{name}: before it cracks, the {GAUGES[gauge]} is {slope / elastic:.2g} times that of "
            f"the elastic prism; check E, the sizes and the units{cure * (gauge == 'deflection')}"
        )
    return readings - zero


def _loading(name: str, readings: Floats, notes: list[str]) -> Flags:
    """Flag the rows of the envelope, without the unloading in loops or at the end."""
    window = min(len(readings) // 200 + 1, 51)
    padded = np.pad(readings, (window - 1, 0), "edge")
    smooth = np.convolve(padded, np.ones(window) / window, "valid")
    noise = _GAUGE_NOISE if window > 1 else 0
    loading = smooth >= np.maximum.accumulate(smooth) - noise
    if loading.mean() < 2 / 3:
        notes.append(
            f"{name}: {1 - loading.mean():.0%} of the rows go back to a smaller reading, and are "
            "left out as unloading; if they are of another prism, give it its own columns"
        )
    # The load may also be taken off while the gauge stands still.
    loading[np.argmax(smooth >= smooth.max() - noise) + 1 :] = False
    return loading


def _notes_on_rows(curve: RawCurve, readings: Floats, loading: Flags, end: float) -> list[str]:
    """Name the first row before the `end` that may be the prism's doing, or else a fault."""
    loads, counts = curve.loads / curve.loads.max(), loading[:-1] & (readings[:-1] < end)
    is_lost = (loads[:-1] > _SEATED) & (abs(loads[1:]) < 0.01) & loading[1:]
    goes_back = (np.diff(readings) < -0.1) & (np.diff(loads) > -_STEADY) & (loads[1:] > _SEATED)
    signs = {
        "the load falls to nothing, which is read as the prism's own; if the load cell dropped "
        "out, delete those rows": is_lost,
        "the gauge goes back though the load stays, and is left out until it has caught up; check "
        "this row and the one before": goes_back,
    }
    return [
        f"{curve.name}: row {curve.rows[row + 1]}: {note}"
        for note, rows in signs.items()
        for row in np.flatnonzero(rows & counts)[:1]
    ]


def _smoothed(readings: Floats, stresses: Floats) -> Floats:
    """Return rows of readings and stresses: the medians of short stretches."""
    edges = np.concatenate([np.arange(0, 0.1, 0.003), np.geomspace(0.1, _WIDEST_OPENING, 200)])
    order = np.argsort(readings)
    bins = np.split(order, np.searchsorted(readings[order], edges))[1:]
    medians = [(np.median(readings[each]), np.median(stresses[each])) for each in bins if len(each)]
    points = [(0.0, 0.0), *(point for point in medians if point[0] > 0)]
    if readings.max() > points[-1][0]:
        points.append((readings.max(), points[-1][1]))
    return np.array(points).T


def _reduced(
    curve: RawCurve, gauge: str, standard: Standard, modulus: float | None, notes: list[str]
) -> Measurement:
    prism, on_prism = standard.prism, "deflection" if gauge == "stroke" else gauge
    stresses = _stresses(curve, prism, notes)
    least = standard.ranges[0][1] * (prism.lever(on_prism) / prism.lever(standard.gauge))
    readings = _readings(curve, stresses, gauge, least)
    loading = _loading(curve.name, readings, notes)
    # The tip of the model's notch does not open before it cracks, but a real gauge does.
    opens = on_prism == "deflection" or (on_prism == "cmod" and prism.notch)
    elastic = prism.compliance(on_prism, modulus) if modulus and opens else None
    readings = _zeroed(curve.name, (readings, stresses), gauge, elastic, notes)
    if readings[loading].max() < least / 2:
        row = curve.rows[np.flatnonzero(loading)[-1]]
        raise InputError(
            f"{curve.name}: row {row}: the {GAUGES[gauge]} rises no further, though the prism has "
            "hardly cracked; check the readings around that row"
        )
    notes += _notes_on_rows(curve, readings, loading, least * standard.end / standard.ranges[0][1])
    readings, stresses = _smoothed(readings[loading], stresses[loading])
    columns = curve.columns(GAUGES[gauge])
    return Measurement(curve.name, readings, stresses, standard, on_prism, columns)


def _split_at_restarts(curve: RawCurve, notes: list[str]) -> list[RawCurve]:
    """Several tests may follow each other in one pair of columns."""
    readings, loads = curve.readings, curve.loads
    before, after, following = readings[:-1], readings[1:], np.append(readings[2:], readings[-1])
    falls = (before - after > _WIDEST_LOOP) | ((before - after > 0.5) & (after < 0.1 * before))
    # A gauge that drops out for one reading comes straight back.
    restarts = np.flatnonzero(falls & (following < (before + after) / 2)) + 1
    first, *later = pairwise([0, *restarts, len(readings)])
    bounds = [first, *((a, b) for a, b in later if readings[a:b].max() - readings[a] > 0.1)]
    for start, end in bounds[1:]:
        is_steady = abs(loads[start] - loads[start - 1]) < _STEADY * loads.max()
        if is_steady and loads[start] > _SEATED * loads.max() and end - start > _MOST_SUMMARY_ROWS:
            raise InputError(
                f"{curve.name}: row {curve.rows[start]}: the gauge falls from "
                f"{readings[start - 1]:g} to {readings[start]:g} mm under a steady load; correct "
                'the readings, or if another prism starts there, name each in a column "specimen"'
            )
    notes += [
        f"{curve.name}: rows {curve.rows[start]} to {curve.rows[end - 1]} are left out, as the "
        "gauge has gone back and stays there"
        for start, end in later
        if (start, end) not in bounds
    ]
    return [
        curve._replace(
            name=f"{curve.name}, curve {number}" if len(bounds) > 1 else curve.name,
            readings=curve.readings[start:end],
            loads=curve.loads[start:end],
            rows=curve.rows[start:end],
        )
        for number, (start, end) in enumerate(bounds, 1)
    ]


def _is_summary(curve: RawCurve) -> bool:
    """A report lists the loads at a few openings, with no rise from zero."""
    return len(curve.loads) <= _MOST_SUMMARY_ROWS and curve.loads[0] > 0.3 * max(curve.loads)


def read_measurements(
    source: TableSource,
    notes: list[str],
    standard: Standard = EN_14651,
    modulus: float | None = None,
    gauge: str | None = None,
    options: CurveOptions | None = None,
) -> list[Measurement]:
    """Return a curve for each prism in the file, against the gauge that it was measured with."""
    options = options or CurveOptions()
    gauge, curves, sizes = read_prism_file(source, standard.gauge, gauge, options, notes)
    for place, name, size in sizes:
        used = getattr(standard.prism, name)
        if not np.isclose(size, used, rtol=0.01):
            notes.append(
                f"{place}: it states a {name} of {size:g}, but {used:g} is used; "
                f"give --{name} {size:g} if the file is right"
            )
    tests = [test for curve in curves for test in _split_at_restarts(curve, notes)]
    prisms = [test for test in tests if not _is_summary(test)] or tests
    notes += [
        f"{test.name}: its {len(test.loads)} rows are left out as a summary of results; if they "
        "are of another prism, give its curve from zero load"
        for test in tests
        if not any(test is prism for prism in prisms)
    ]
    return [_reduced(prism, gauge, standard, modulus, notes) for prism in prisms]
