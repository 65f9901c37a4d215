"""Measures how far the peak load moves with the last digits of an input, and with each setting."""

import numpy as np

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.model.recipe import NEWEST, RECIPES
from fesfrc.results import settings
from fesfrc.studies.workers.batch import run_cases

CONCRETE = "materials.concrete"
NUDGE = 1.001  # a factor on fc that changes nothing but which crack becomes the critical one


def _concrete(model):
    return complete(model).model.materials["concrete"]


def _has_fibres(model):
    return complete(model).member.material.has_fibres


def _resized(factor):
    return lambda model: {"mesh.size": factor * complete(model).member.element_size}


def _tougher(model):
    return {} if _has_fibres(model) else {f"{CONCRETE}.tension.Gf": 2 * _concrete(model).tension.Gf}


def _more_fibres(model):
    factor = settings.MORE_FIBRES * _concrete(model).orientation_factor
    return {f"{CONCRETE}.orientation_factor": factor} if _has_fibres(model) else {}


# By the key that results/settings.py gives it: the words of the manual, and the keys to set. A
# change leaves out the beams for which it sets none.
CHANGES = {
    "finer": ("Elements of height/24", _resized(settings.FINER)),
    "coarser": ("Elements of height/7", _resized(settings.COARSER)),
    "element": ("quad8 elements", lambda _: {"mesh.element": "quad8"}),
    "whole": ("No symmetry", lambda _: {"beam.symmetry": False}),
    "solver": ("Tolerance of 0.01", lambda _: {"solver.tolerance": 0.01}),
    "tension": ("Fracture energy doubled", _tougher),
    "fibres": ("Orientation factor doubled", _more_fibres),
    "compression": (
        "Crushing energy doubled",
        lambda model: {f"{CONCRETE}.compression.Gf": 2 * _concrete(model).compression.Gf},
    ),
    "shrinkage": ("Shrinkage of 0.0003", lambda _: {f"{CONCRETE}.shrinkage": settings.SHRINKAGE}),
    "bond": ("Perfect bond", lambda _: {"bars.0.bond": "perfect"}),
    **{
        f"recipe {number}": (f"Recipe {number}", lambda _, number=number: {"recipe": number})
        for number in RECIPES
        if number != NEWEST.number
    },
}


class Sample:
    """This runs a few beams as they are, and with changes."""

    def __init__(self, models, journal, jobs):
        self.models, self.journal, self.jobs = models, journal, jobs
        self.usual = dict(enumerate(run_cases(models, journal, jobs)))

    def outcomes(self, changes):
        """Run the beams that have a change, and return their outcomes by their numbers."""
        pairs = enumerate(zip(self.models, changes, strict=True))
        changed = {n: fesfrc.with_overrides(model, keys) for n, (model, keys) in pairs if keys}
        found = run_cases(list(changed.values()), self.journal, self.jobs)
        return dict(zip(changed, found, strict=True))

    def stronger(self, factor):
        return self.outcomes({f"{CONCRETE}.fc": factor * _concrete(m).fc} for m in self.models)

    def in_steps(self, count):
        """Take about that many steps to the usual peak, which lies anywhere between two of them."""
        peaks = [each.get("gauge_at_peak_mm") or 0 for each in self.usual.values()]
        targets = (2 + 2 / min(count, 50) * np.arange(len(peaks)) / len(peaks)) * peaks
        return self.outcomes(
            {"stages": [{"target": target, "steps": 2 * count}]} if target else {}
            for target in targets.tolist()
        )


def _factors(before, after):
    """Give the factor on the peak of each beam for which both runs have one."""
    loads = {n: (before[n].get("peak_load_kN"), after[n].get("peak_load_kN")) for n in after}
    return {n: second / first for n, (first, second) in loads.items() if first and second}


def _passed(outcomes):
    """Only a run that passes its peak gets a range."""
    return {n: each if each.get("failure_mode") else {} for n, each in outcomes.items()}


def measured_changes(sample):
    """Give the statistics of each change's logarithm, and the deviation that it adds to a range.

    A part of any change is the noise of the peak, which the tests' scatter already has.
    """
    runs = {
        key: (words, sample.outcomes(map(keys_of, sample.models)))
        for key, (words, keys_of) in CHANGES.items()
    }
    runs["steps"] = "Five steps to the peak", sample.in_steps(5)
    noise, found = _factors(sample.usual, sample.stronger(NUDGE)), {}
    for key, (words, outcomes) in runs.items():
        factors = _factors(_passed(sample.usual), _passed(outcomes))
        if factors:
            logs, of_noise = np.log([(each, noise.get(n, 1)) for n, each in factors.items()]).T
            added = max(np.mean(logs**2 - of_noise**2), logs.mean() ** 2) ** 0.5
            found[key] = {"words": words, "runs": len(outcomes), "passed": len(logs)}
            found[key] |= {"mean": logs.mean(), "rms": np.mean(logs**2) ** 0.5, "added": added}
    return found


def show_noise(page, sample):
    finer, keys_of = CHANGES["finer"]
    pairs = {
        "fc times 1 + 1e-13": (sample.usual, sample.stronger(1 + 1e-13)),
        "fc + 0.1%": (sample.usual, sample.stronger(NUDGE)),
        "Steps half as long": (sample.in_steps(50), sample.in_steps(100)),
        finer: (sample.usual, sample.outcomes(map(keys_of, sample.models))),
    }
    rows = []
    for name, pair in pairs.items():
        factors = _factors(*pair)
        changes = np.array([*factors.values()]) - 1
        has_steel = [sample.models[n].materials["bars"].type != "frp" for n in factors]
        sizes = np.abs(changes)
        spreads = [f"{each.mean():.1%}, {each.max():.1%}" for each in (sizes, sizes[has_steel])]
        counts = [(sizes > limit).sum() for limit in (0.01, 0.02)]
        rows.append([name, f"{changes.mean():+.1%}", *spreads, *counts])
    header = ["Change", "Mean", "Mean size, largest", "The same without FRP", "Over 1%", "Over 2%"]
    page.table(header, rows)
