"""The failure load of a model at one level of strength, and whether a run found it."""

from dataclasses import dataclass, field

import numpy as np

from fesfrc.analysis.running import run
from fesfrc.errors import InputError
from fesfrc.model.model import Model
from fesfrc.results.findings import Findings
from fesfrc.studies.safety.strengths import LEVELS, Level, Strengths, at_level, strengths_of

_FALLEN = 0.95  # share of the peak
_LEVEL = 0.01  # the most that the load gains over the last fifth of a plateau
_MECHANISMS = {"bar-rupture": "flexure", "shear-flexure": "shear"}


@dataclass(frozen=True)
class Trial:
    """One analysis. Without a `load_kN`, `message` says why it found no failure load."""

    load_kN: float | None
    message: str
    failure_mode: str | None = None
    bars_yield: bool = False  # before the peak
    strengths: Strengths = field(default_factory=dict)
    nudged_kN: tuple[float | None, ...] = ()  # with strengths that are a hair lower

    @property
    def loads_kN(self) -> list[float]:
        """Its own load and the nudged ones, where they were found."""
        return [load for load in (self.load_kN, *self.nudged_kN) if load]

    @property
    def mechanism(self) -> str:
        """Modes that differ only in how they end are one. Without a mode, yielding tells."""
        if self.failure_mode:
            return _MECHANISMS.get(self.failure_mode, self.failure_mode)
        return "flexure" if self.bars_yield else "brittle"

    @property
    def described(self) -> str:
        return self.failure_mode or ("bars yield" if self.bars_yield else "no bar yields")


def _last_loading(found: Findings) -> int:
    """The number of the last stage with loads of its own. Those before it are held."""
    return max((n for n, stage in enumerate(found.model.stages, 1) if stage.loads), default=1)


def _peak(found: Findings) -> int | None:
    """The step of the last loading's peak, if the load then fell or levelled off by itself."""
    steps = np.flatnonzero(found.curve["stage"] >= _last_loading(found))
    if not len(steps):
        return None
    load, travel = np.abs(found.curve["load_kN"][steps]), np.abs(found.travel[steps])
    peak = int(load.argmax())
    named = found.failure_mode and steps[peak] == found.events["peak"]
    if named or found.status == "failure":
        return int(steps[peak])
    if found.model.stages[-1].control == "load" or travel[-1] < travel[peak]:
        return None
    earlier = load[travel - travel[0] <= 0.8 * (travel[-1] - travel[0])].max(initial=0)
    fallen, level = load[-1] < _FALLEN * load[peak], load[peak] < (1 + _LEVEL) * earlier
    return int(steps[peak]) if fallen or (level and travel[-1] > travel[0]) else None


def trial(model: Model, level: Level) -> Trial:
    """A fault that only the lowered strengths cause is an outcome, and no error."""
    try:
        lowered = at_level(model, level)
        found = run(lowered)
    except InputError as error:
        if level == LEVELS["mean"]:
            raise
        return Trial(None, f"it cannot be run ({error})")
    strengths = strengths_of(lowered)
    if (peak := _peak(found)) is None:
        return Trial(None, f"it did not pass its peak ({found.message})", strengths=strengths)
    bars_yield = found.events.get("first_yield", np.inf) <= peak
    load = abs(float(found.curve["load_kN"][peak]))
    return Trial(load, found.message, found.failure_mode, bars_yield, strengths)
