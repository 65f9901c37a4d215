"""Makes the models of twins, and sums up what came of them."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean, median, stdev
from typing import Any

import numpy as np

from fesfrc.errors import InputError, checked_count
from fesfrc.files.display.tables import ColumnTable
from fesfrc.limits import MAX_CASES
from fesfrc.model.loading import with_overrides
from fesfrc.model.model import Model
from fesfrc.results.events import ONSETS
from fesfrc.solver.step import FINISHED
from fesfrc.studies.workers.case import CaseOutcome

_READINGS = 201  # of the band
_SAME = 1e-4  # share by which twins that end at one target may miss it
_BAND = {"low_kN": 0.05, "median_kN": 0.5, "high_kN": 0.95}


def twin_models(model: Model, count: int, seed: int | None = None) -> list[Model]:
    """List the twins from number 1, so that a larger count begins with the same ones."""
    if checked_count("twins", count, least=2) > MAX_CASES:
        raise InputError(f"twins: {count:,} are more than the limit of {MAX_CASES:,}; run fewer")
    first = first_twin(model, seed)
    assert first.scatter is not None
    scatters = (first.scatter.model_copy(update={"twin": n + 1}) for n in range(count))
    return [first.model_copy(update={"scatter": each}) for each in scatters]


def first_twin(model: Model, seed: int | None = None) -> Model:
    """Make twin 1. Without a `seed` it has that of the model."""
    if not isinstance(model, Model):
        raise InputError("model: give a Model; fesfrc.load reads one from a file")
    changes: dict[str, Any] = {"scatter.twin": 1}
    if seed is not None:
        changes["scatter.seed"] = checked_count("seed", seed, least=0)
    if model.beam is not None:
        changes["beam.symmetry"] = False
    return with_overrides(model, changes)


def finished(outcomes: Sequence[CaseOutcome]) -> list[CaseOutcome]:
    return [each for each in outcomes if each["status"] in FINISHED]


def _median(values: Sequence[float | None]) -> float | None:
    """Give None unless most twins have the value."""
    known = [each for each in values if each is not None]
    return median(known) if 2 * len(known) > len(values) else None


def peak_statistics(outcomes: Sequence[CaseOutcome]) -> dict[str, Any]:
    """Sum up the twins that finished. What they are too few for is None."""
    done = finished(outcomes)
    peaks = [each["peak_load_kN"] for each in done]
    modes = Counter(each["failure_mode"] or "none" for each in done)
    has_spread = len(peaks) > 1 and fmean(peaks) != 0
    return {
        "twins": len(outcomes),
        "finished": len(done),
        "peak_load_kN": _median(peaks),
        "peak_variation": stdev(peaks) / abs(fmean(peaks)) if has_spread else None,
        "least_kN": min(peaks, default=None),
        "greatest_kN": max(peaks, default=None),
        "gauge_at_peak_mm": _median([each["gauge_at_peak_mm"] for each in done]),
        "failure_modes": {mode: count / len(done) for mode, count in modes.most_common()},
    }


def median_outcome(outcomes: Sequence[CaseOutcome]) -> CaseOutcome:
    """Let twins stand for one case, which has finished if most of them have.

    Its loads and readings are their medians, its failure mode their commonest, and its effort
    their sum.
    """
    done = finished(outcomes)
    if 2 * len(done) <= len(outcomes):
        first = next(each for each in outcomes if each["status"] not in FINISHED)
        message = f"only {len(done)} of {len(outcomes)} twins finished: {first['message']}"
        return {"status": first["status"], "message": message}
    found = peak_statistics(outcomes)
    # Of modes that are equally common, the one nearest to the median counts.
    nearest = sorted(done, key=lambda each: abs(each["peak_load_kN"] - found["peak_load_kN"]))
    mode = Counter(each["failure_mode"] for each in nearest).most_common(1)[0][0]
    case = next(each for each in nearest if each["failure_mode"] == mode) | found
    case["failure_mode_share"] = found["failure_modes"][mode or "none"]
    for event in ONSETS:
        onsets = [each[event] or {} for each in done]
        case[event] = {n: _median([e.get(n) for e in onsets]) for n in ("load_kN", "gauge_mm")}
    for name in ("steps", "iterations", "analysis_seconds"):
        case[name] = sum(each[name] for each in done)
    case["max_residual"] = max(each["max_residual"] for each in done)
    case["message"] = f"the median of {len(done)} twins"
    if len(done) < len(outcomes):
        case["message"] += f"; {len(outcomes) - len(done)} more did not finish"
    return case


def load_band(outcomes: Sequence[CaseOutcome]) -> ColumnTable:
    """Give the fractiles of the load with which the twins first reach each reading.

    A twin counts up to the step in which it fails, and the band ends once most of them have.
    """
    arrays = [
        np.array(each["curve"], float)[:, : -1 if each["status"] == "failure" else None]
        for each in finished(outcomes)
    ]
    arrays = [each for each in arrays if each.size]
    if not arrays:
        return ColumnTable({name: np.zeros(0) for name in ("gauge_mm", *_BAND)})
    sense = np.sign(max((travel[np.argmax(np.abs(travel))] for travel, _ in arrays), key=abs)) or 1
    reached = [np.maximum.accumulate(sense * travel) for travel, _ in arrays]
    end = sorted(each[-1] for each in reached)[len(reached) // 2]
    readings = np.linspace(min(max(each[0] for each in reached), end), end, _READINGS)
    loads = []
    for farthest, (travel, load) in zip(reached, arrays, strict=True):
        # After a snap-back, the curve counts again from where it passes its farthest reading.
        onwards = sense * travel >= farthest
        own = np.interp(readings, farthest[onwards], load[onwards])
        loads.append(np.where(readings <= farthest[-1] + _SAME * abs(end), own, np.nan))
    fractiles = np.nanquantile(loads, list(_BAND.values()), axis=0)
    return ColumnTable({"gauge_mm": sense * readings, **dict(zip(_BAND, fractiles, strict=True))})
