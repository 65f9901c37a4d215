"""Finds the peak, the first crack and the first yield of the loading that a run is about.

Stages that push on the same places make one loading. The main one is the last whose load grew:
an axial force that comes first, or is taken off at the end, is not what the test measures.
"""

import json
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from fesfrc.results.elements import element_sizes
from fesfrc.solver.step import Fields, Geometry, Step

EVENTS = {"first_crack": "first crack", "first_yield": "first yield", "peak": "peak"}
_APART = 2.5  # element sizes from an old crack, beyond which a cracked point starts a new one


def _has_new_crack(geometry: Geometry, before: Fields, now: Fields) -> bool:
    old, points = before.cracks["point"], now.cracks["point"]
    if len(old) == 0:
        return len(points) > 0
    distances = KDTree(geometry.point_xy[old]).query(geometry.point_xy[points])[0]
    return bool(
        (distances > _APART * element_sizes(geometry)[geometry.point_element[points]]).any()
    )


@dataclass
class EventLog:
    geometry: Geometry
    # For each loading, step numbers: of its events, its "start" and its "latest" step.
    by_loading: dict[int, dict[str, int]] = field(default_factory=dict)
    main: int = 0
    last: int = -1

    def note(self, step: Step, frames: dict[int, Fields], loads: list[float]) -> None:
        """`frames` still has the step before, and `loads` has this one already."""
        start = max(step.number - 1, 0)
        is_new = step.loading not in self.by_loading
        events = self.by_loading.setdefault(step.loading, {"start": start, "peak": step.number})
        if is_new or abs(loads[-1]) > abs(loads[events["latest"]]):
            self.main = step.loading
        if abs(loads[-1]) > abs(loads[events["peak"]]):
            events["peak"] = step.number
        if step.number and "first_crack" not in events:
            before = frames[events["start"]]
            if _has_new_crack(self.geometry, before, step.fields):
                events["first_crack"] = step.number
        if step.yielded:
            first = min(each.get("first_yield", step.number) for each in self.by_loading.values())
            events.setdefault("first_yield", first)
        events["latest"] = self.last = step.number

    @property
    def events(self) -> dict[str, int]:
        if not self.by_loading:
            return {}
        main = self.by_loading[self.main]
        return {name: main[name] for name in EVENTS if name in main} | {"last": self.last}

    def needed_steps(self) -> set[int]:
        return {number for events in self.by_loading.values() for number in events.values()}

    def stored(self) -> np.ndarray:
        return np.array(json.dumps([list(self.by_loading.items()), self.main, self.last]))

    def restore(self, stored: np.ndarray) -> None:
        by_loading, self.main, self.last = json.loads(str(stored))
        self.by_loading = dict(by_loading)
