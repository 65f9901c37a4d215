"""Keeps the cracks that have been traced so far, and how far each sample is from them."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fesfrc.arrays import Integers
from fesfrc.results.lines.paths import Vertices, as_xy, resampled, tangents
from fesfrc.results.lines.samples import Samples

# Lengths, as shares of the resolution.
STEP = 0.5  # between two vertices
CORE = 1.0  # from a crack, within which the strain is its own and another crack joins it
FAR = 3.5  # from a crack, beyond which distances need not be known
_ON_THE_PLANE = 0.6  # from the plane of symmetry, within which a crack is its own image


class Trace(NamedTuple):
    path: Vertices  # evenly spaced vertices
    parent: int  # the index of the trace that it branches from, or -1


class Network:
    def __init__(self, samples: Samples) -> None:
        self.samples, self.unit, self._tree = samples, samples.resolution, KDTree(samples.places)
        self.traces: list[Trace] = []
        self.vertices: Vertices = np.empty(0, complex)
        self.tangents: Vertices = np.empty(0, complex)
        self.owners: Integers = np.empty(0, int)  # the trace of each vertex
        # For each sample: the way to the nearest crack, its direction, and the sample on it there.
        self.distance = np.full(len(samples.places), np.inf)
        self.direction = np.ones(len(samples.places), complex)
        self.on_crack = np.zeros(len(samples.places), int)

    def junction(self, place: complex, heading: complex) -> int | None:
        """Find the vertex that a crack runs into from here, if it is that close to any."""
        offsets = (self.vertices - place) / heading / self.unit
        if len(offsets) == 0 or np.abs(offsets).min() > CORE:
            return None
        return int(np.argmin(np.abs(offsets - 1.2 * CORE) + (np.abs(offsets) > 2 * CORE)))

    def _add_one(self, path: Vertices, parent: int) -> None:
        along, corners, places = tangents(path), as_xy(path), self.samples.places
        self.vertices, self.tangents = np.r_[self.vertices, path], np.r_[self.tangents, along]
        self.owners = np.r_[self.owners, np.full(len(path), len(self.traces))]
        self.traces.append(Trace(path, parent))
        low, high = corners.min(axis=0) - FAR * self.unit, corners.max(axis=0) + FAR * self.unit
        near = np.flatnonzero(((places > low) & (places < high)).all(axis=1))
        distances, nearest = KDTree(corners).query(places[near])
        closer = distances < self.distance[near]
        near, nearest = near[closer], nearest[closer]
        self.distance[near], self.direction[near] = distances[closer], along[nearest]
        self.on_crack[near] = self._tree.query(corners)[1][nearest]

    def add(self, path: Vertices, parent: int) -> None:
        """In a half model a crack brings its mirror image."""
        mirror_x = self.samples.mirror_x
        if mirror_x is None:
            return self._add_one(path, parent)
        vertical = np.ptp(path.imag) > np.ptp(path.real)
        if vertical and np.abs(path.real - mirror_x).mean() < _ON_THE_PLANE * self.unit:
            return self._add_one(resampled(mirror_x + 1j * path.imag, STEP * self.unit), parent)
        has_twin = parent >= 0 and np.ptp(self.traces[parent].path.real) > 0
        self._add_one(path, parent)
        return self._add_one(2 * mirror_x - path.conj(), parent + int(has_twin))
