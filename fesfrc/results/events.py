"""Finds the peak, and the first crack, yield and crushing, of the loading that a run is about.

Stages that act on the same places make one loading. The main one is the last whose load grew:
an axial force that comes first, or is taken off at the end, is not what the test measures.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats
from fesfrc.model.model import Model
from fesfrc.results.crushing import crushed_in_compression_zone, shortening_used
from fesfrc.results.elements import element_sizes, point_values
from fesfrc.results.strains import principal
from fesfrc.solver.step import Fields, Geometry, Step

_APART = 2.5  # element sizes from an old crack, beyond which a cracked point starts a new one


class Onset(NamedTuple):
    """An onset happens at one of many points, and is located within its step."""

    # Which points show it in the second state, given the first as that before the loading.
    shown_at: Callable[[Geometry, Model, Fields, Fields], Flags]
    # How near each of those points is to it. This grows smoothly, and is 1 at the onset.
    usage: Callable[[Geometry, Model, Fields], Floats]
    sheds_load: bool  # whether the load may drop at once, so that no step reaches that of the onset
    gradual: bool = False  # whether the curve bends before it, and has no kink at it


def _newly_cracked(geometry: Geometry, _: Model, unloaded: Fields, now: Fields) -> Flags:
    old, points = unloaded.cracks["point"], now.cracks["point"]
    if len(old):
        distances = KDTree(geometry.point_xy[old]).query(geometry.point_xy[points])[0]
        sizes = element_sizes(geometry)[geometry.point_element[points]]
        points = points[distances > _APART * sizes]
    return np.bincount(points, minlength=len(geometry.point_xy)) > 0


def _tension_used(geometry: Geometry, model: Model, fields: Fields) -> Floats:
    return principal(fields.stress)[0] / point_values(geometry, model, "ft")


ONSETS = {
    "first_crack": Onset(_newly_cracked, _tension_used, sheds_load=True),
    "first_yield": Onset(
        shown_at=lambda _geometry, _model, _unloaded, now: now.yield_ratio > 1,
        usage=lambda _geometry, _model, fields: fields.yield_ratio,
        sheds_load=False,
    ),
    "first_crushing": Onset(
        crushed_in_compression_zone, shortening_used, sheds_load=False, gradual=True
    ),
}
EVENTS = {name: name.replace("_", " ") for name in (*ONSETS, "peak")}  # with their labels


@dataclass
class EventLog:
    geometry: Geometry
    model: Model  # with its defaults filled in
    # For each loading, step numbers: of its events, its "start" and its "latest" step.
    by_loading: dict[int, dict[str, int]] = field(default_factory=dict)
    main: int = 0
    last: int = -1

    def shows(self, onset: Onset, unloaded: Fields, now: Fields) -> bool:
        return bool(onset.shown_at(self.geometry, self.model, unloaded, now).any())

    def add(self, step: Step, frames: dict[int, Fields], loads: list[float]) -> list[Onset]:
        """Return what this step is the first to show. `loads` has it already, `frames` not yet."""
        start = max(step.number - 1, 0)
        is_new = step.loading not in self.by_loading
        events = self.by_loading.setdefault(step.loading, {"start": start, "peak": step.number})
        if is_new or abs(loads[-1]) > abs(loads[events["latest"]]):
            self.main = step.loading
        if abs(loads[-1]) > abs(loads[events["peak"]]):
            events["peak"] = step.number
        unloaded = frames.get(events["start"], step.fields)
        awaited = {name: onset for name, onset in ONSETS.items() if name not in events}
        shown = []
        for name, onset in awaited.items():
            if self.shows(onset, unloaded, unloaded):
                events[name] = min(each.get(name, step.number) for each in self.by_loading.values())
            elif self.shows(onset, unloaded, step.fields):
                events[name] = step.number
                shown.append(onset)
        events["latest"] = self.last = step.number
        return shown

    @property
    def events(self) -> dict[str, int]:
        if not self.by_loading:
            return {}
        main = self.by_loading[self.main]
        return {name: main[name] for name in EVENTS if name in main} | {"last": self.last}

    def needed_steps(self) -> set[int]:
        """List the steps of the events, and those before each onset that locate it."""
        logs = self.by_loading.values()
        before = {self.last, self.last - 1}  # of an onset that the next step may show
        for name, onset in ONSETS.items():
            backs = (1,) if onset.gradual else (1, 2)
            before |= {log[name] - back for log in logs if name in log for back in backs}
        return before.union(*(log.values() for log in logs))

    def stored(self) -> np.ndarray:
        return np.array(json.dumps([list(self.by_loading.items()), self.main, self.last]))

    def restore(self, stored: np.ndarray) -> None:
        by_loading, self.main, self.last = json.loads(str(stored))
        self.by_loading = dict(by_loading)
