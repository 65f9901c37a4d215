"""Gives the cracks of a whole run as lines, which stay in place and keep their numbers."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, NamedArrays, joined
from fesfrc.results.lines.gauging import Gauges
from fesfrc.results.lines.network import Trace
from fesfrc.results.lines.paths import Vertices
from fesfrc.results.lines.samples import Elasticity, Samples
from fesfrc.results.lines.tracing import Tracer
from fesfrc.results.strains import principal
from fesfrc.solver.step import Fields, Geometry

VISIBLE = 0.02  # mm, which a crack has to reach somewhere to be seen
_EARLY = 0.3  # or this share of the widest, while that is finer
_TIP = 0.25  # share of the least visible width at which a crack ends
_STRONG = 0.3  # share of the widest, down to which cracks are traced before the others
_EARLIER_STEPS = 5  # that are searched for cracks which have closed by the peak


class Crack(NamedTuple):
    """This holds what can be seen of a crack at one step."""

    number: int
    path: Vertices  # mm, its vertices as x + iy
    width: Floats  # mm, at each vertex
    slip: Floats  # mm, at each vertex
    parent: int  # the number of the crack that it branches from, or 0

    @property
    def area(self) -> float:
        """Return the jump summed along it, in mm2."""
        return float(np.hypot(self.width, self.slip).mean() * np.abs(np.diff(self.path)).sum())


def crack_columns(cracks: list[Crack]) -> NamedArrays:
    path, width, slip = (
        np.concatenate([np.empty(0), *(getattr(crack, name) for crack in cracks)])
        for name in ("path", "width", "slip")
    )
    numbers = joined([np.full(len(crack.path), crack.number) for crack in cracks])
    x, y = path.real, path.imag
    return {"crack": numbers, "x_mm": x, "y_mm": y, "width_mm": width, "slip_mm": slip}


class CrackPattern:
    """The lines are traced once, the failure first. Each step then only measures them."""

    def __init__(
        self, half: Geometry, frames: dict[int, Fields], peak: int, elasticity: Elasticity
    ) -> None:
        self._frames, self._peak = frames, peak
        cracked = np.zeros(len(half.point_xy), bool)
        cracked[joined([each.cracks["point"] for each in frames.values()])] = True
        self.samples = Samples(half, elasticity, np.flatnonzero(cracked)) if cracked.any() else None
        self.traces = self._traced(self.samples) if self.samples else []
        self._by_step: dict[int, list[Crack]] = {}

    def _traced(self, samples: Samples) -> list[Trace]:
        rising = [number for number in sorted(self._frames) if number <= self._peak]
        picks = np.linspace(0, len(rising) - 1, _EARLIER_STEPS + 1).round().astype(int)
        earlier = [self._frames[rising[pick]] for pick in set(picks)]
        history = np.array([samples.crack_strain(each) for each in earlier])
        widest = history[np.argmax(principal(history)[0], axis=0), np.arange(history.shape[1])]
        last = samples.crack_strain(self._frames[max(self._frames)])
        largest = samples.element_size * max(principal(each)[0].max() for each in (widest, last))
        least, tracer = _TIP * min(VISIBLE, _EARLY * largest / 2), Tracer(samples)
        for tensors, share in ((last, _STRONG), (widest, _STRONG), (widest, 0), (last, 0)):
            tracer.trace(tensors, least, share)
        tracer.trace_stubs(widest, least)
        return tracer.network.traces

    @cached_property
    def _gauges(self) -> Gauges:
        assert self.samples is not None
        return Gauges(self.samples, [trace.path for trace in self.traces])

    @cached_property
    def numbers(self) -> list[int]:
        """Number the traces from 1, from left to right."""
        middles = [trace.path.mean() for trace in self.traces]
        return (np.argsort(np.lexsort((np.imag(middles), np.real(middles)))) + 1).tolist()

    def at(self, step: int) -> list[Crack]:
        """Return the cracks that can be seen at this step, by their numbers."""
        if step not in self._by_step:
            self._by_step[step] = self.measured(self._frames[step])
        return self._by_step[step]

    def with_steps(self, *steps: int) -> "CrackPattern":
        """Return the same lines, without the fields of any other step."""
        light = copy(self)
        light._frames = {step: self._frames[step] for step in steps}
        light._by_step = {step: self.at(step) for step in steps}
        return light

    def most_open(self) -> dict[int, Crack]:
        """Return each crack as it is at the peak or at the last step, whichever is more open."""
        both = [*self.at(self._peak), *self.at(max(self._frames))]
        largest = {each.number: each for each in sorted(both, key=lambda crack: crack.area)}
        return dict(sorted(largest.items()))

    def measured(self, fields: Fields) -> list[Crack]:
        """Measure the lines in any state of the run."""
        if not (self.samples and self.traces and len(fields.cracks)):
            return []
        amounts = self._gauges.amounts(self.samples.crack_strain(fields))
        ends = np.cumsum([len(trace.path) for trace in self.traces])
        width, _ = self._gauges.jumps(amounts, np.ones(ends[-1], bool))
        least, seen = min(VISIBLE, _EARLY * width.max()), np.zeros(ends[-1], bool)
        spans = {}
        for index, own in enumerate(np.split(np.arange(ends[-1]), ends[:-1])):
            if width[own].max() > max(least, 1e-7):
                opened = np.flatnonzero(width[own] > _TIP * least)
                first, last = max(opened[0] - 1, 0), min(opened[-1] + 2, len(own))
                spans[index] = slice(first, last), slice(own[0] + first, own[0] + last)
                seen[spans[index][1]] = True
        width, slip = self._gauges.jumps(amounts, seen)
        cracks = []
        for index, (part, kept) in spans.items():
            path, parent = self.traces[index]
            number, of_parent = self.numbers[index], self.numbers[parent] if parent in spans else 0
            cracks.append(Crack(number, path[part], width[kept], slip[kept], of_parent))
        return sorted(cracks, key=lambda crack: crack.number)
