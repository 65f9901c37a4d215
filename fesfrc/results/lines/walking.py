"""Follows one ridge of crack strain, until it fades or meets an edge or an earlier crack."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely

from fesfrc.results.lines.network import STEP, Network
from fesfrc.results.lines.paths import Vertices
from fesfrc.results.lines.ridges import Ridges

_SHARPEST_TURN = math.radians(22)  # in one step
_LONGEST_SHIFT = 0.6  # share of the resolution, towards the crest
_FADED = 0.02  # share of its strongest strain at which a crack ends


class Walk(NamedTuple):
    path: Vertices
    joins: tuple[int, int]  # the traces that its two ends meet, or -1
    floor: float  # the strain at which it would have ended


class Walker:
    def __init__(self, ridges: Ridges, network: Network, most_steps: int) -> None:
        self.ridges, self.network, self.most_steps = ridges, network, most_steps
        self.samples, self.unit = network.samples, network.unit

    def _is_inside(self, place: complex) -> bool:
        return bool(shapely.intersects_xy(self.samples.shape, place.real, place.imag))

    def _at_edge(self, inside: complex, outside: complex) -> complex:
        for _ in range(10):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self._is_inside(middle) else (inside, middle)
        return inside

    def _to_crest(self, place: complex, heading: complex) -> float:
        """Beside an edge the strain seems to rise on beyond it, but a crack stays inside."""
        most = _LONGEST_SHIFT * self.unit
        shift = max(min(self.ridges.to_crest(place, heading), most), -most)
        clear = shift + math.copysign(self.samples.element_size / 3, shift)
        return shift if self._is_inside(place + 1j * heading * clear) else 0.0

    def _turned(self, place: complex, heading: complex) -> complex:
        step = STEP * self.unit
        along = self.ridges.direction(place + heading * step / 2, heading)
        aside = self._to_crest(place + along * step, along) / (2 * step)
        turn = cmath.phase(along * complex(1, aside) / heading)
        return heading * cmath.rect(1, max(min(turn, _SHARPEST_TURN), -_SHARPEST_TURN))

    def _one_way(self, place: complex, heading: complex, floor: float) -> tuple[list[complex], int]:
        """Return the places after the first, and the trace that they end on, or -1."""
        mirror_x, path = self.samples.mirror_x, [place]
        for _ in range(self.most_steps):
            heading = self._turned(place, heading)
            ahead = place + heading * STEP * self.unit
            if not self._is_inside(ahead):
                return [*path[1:], self._at_edge(place, ahead)], -1
            # Only a crack on the plane of symmetry may stray across it.
            stray = self.unit / 2 if abs(heading.imag) > 0.9 else 0
            beyond = mirror_x is not None and ahead.real > mirror_x + stray
            loops = any(abs(ahead - earlier) < self.unit for earlier in path[:-6:2])
            if beyond or loops or self.ridges.strength(ahead) < floor:
                break
            vertex = self.network.junction(ahead, heading)
            if vertex is not None:
                return [*path[1:], self.network.vertices[vertex]], int(self.network.owners[vertex])
            place = ahead
            path.append(place)
        return path[1:], -1

    def through(self, seed: complex, floor: float) -> Walk:
        """Walk both ways along the crest that is nearest to the seed."""
        start = seed
        for _ in range(2):
            heading = self.ridges.direction(start)
            start += 1j * heading * self._to_crest(start, heading)
        if self.network.junction(start, heading) is not None:
            return Walk(np.array([seed]), (-1, -1), floor)
        floor = max(floor, _FADED * self.ridges.strength(start))
        back, first = self._one_way(start, -heading, floor)
        forth, last = self._one_way(start, heading, floor)
        return Walk(np.array([*back[::-1], start, *forth]), (first, last), floor)
