"""Finds the failure load of a model at one level of strength, or says why a run did not."""

from dataclasses import dataclass, field
from typing import Any

from fesfrc.analysis.running import run
from fesfrc.errors import InputError
from fesfrc.files.display.entries import Entry
from fesfrc.model.model import Model
from fesfrc.studies.safety.strengths import LEVELS, StrengthLevel, Strengths, at_level, strengths_of

_MECHANISMS = {"bar-rupture": "flexure", "shear-flexure": "shear"}


@dataclass(frozen=True, repr=False)
class Trial(Entry):
    """A trial is one analysis. Without a `load_kN`, `message` says why it found no failure load."""

    load_kN: float | None
    message: str
    failure_mode: str | None = None
    strengths: Strengths = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    nudged_kN: tuple[float | None, ...] = ()  # with strengths that are a hair lower

    @property
    def loads_kN(self) -> list[float]:
        """Return its own load and the nudged ones, where they were found."""
        return [load for load in (self.load_kN, *self.nudged_kN) if load]

    @property
    def mechanism(self) -> str:
        """Modes that differ only in how they end are one."""
        return _MECHANISMS.get(self.described, self.described)

    @property
    def described(self) -> str:
        return self.failure_mode or "no mode named"

    def _cells(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("load_kN", "failure_mode", "message")}


def trial(model: Model, level: StrengthLevel) -> Trial:
    """A fault that only the lowered strengths cause is an outcome, and no error."""
    try:
        lowered = at_level(model, level)
        found = run(lowered)
    except InputError as error:
        if level == LEVELS["mean"]:
            raise
        return Trial(None, f"it cannot be run ({error})")
    passed = found.failure_mode or found.status == "failure"
    return Trial(
        load_kN=abs(found.peak_load_kN) if passed else None,
        message=found.message if passed else f"it did not pass its peak ({found.message})",
        failure_mode=found.failure_mode,
        strengths=strengths_of(lowered),
        notices=tuple(found.notices),
    )
