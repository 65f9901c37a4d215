"""Follows the ridges of crack strain, the strongest first. Places are complex numbers, x + iy."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.results.lines.ridges import Raster, Ridges, stretch_along
from fesfrc.results.lines.samples import Samples
from fesfrc.results.strains import principal

Path = NDArray[np.complex128]

# Lengths, as shares of the resolution.
_STEP = 0.5
_APART = 2.1  # between a new crack and one that runs beside it
_CORE = 1.0  # from a crack, within which the strain is its own and another crack joins it
_SHORTEST = 2.2
_ALONE = 3.5  # from any other crack, for one that is shorter
_SHARPEST_TURN = np.radians(22)  # in one step
_PARALLEL = np.cos(np.radians(35))
_FLANK = 0.8  # share of the strain on a crack, below which that beside it is part of its band
_FADED = 0.02  # share of its strongest strain at which a crack ends


class Trace(NamedTuple):
    path: Path  # evenly spaced vertices
    parent: int  # the index of the trace that it branches from, or -1


def as_xy(places: Path) -> Floats:
    return np.column_stack([places.real, places.imag])


def tangents(path: Path) -> Path:
    slopes = np.gradient(path)
    return slopes / np.abs(slopes)


def resampled(path: Path, step: float) -> Path:
    lengths = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
    return np.interp(
        np.linspace(0, lengths[-1], max(round(lengths[-1] / step), 2) + 1), lengths, path
    )


def _smoothed(path: Path) -> Path:
    """Its ends stay where they are."""
    pad = min(len(path) - 1, 6)
    padded = np.pad(path, pad, mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, 1.2)[pad:-pad]


class Tracer:
    def __init__(self, samples: Samples) -> None:
        self.samples, self.unit = samples, samples.resolution
        self.raster = Raster(samples.places, samples.areas, self.unit)
        self.traces: list[Trace] = []
        self._shortest, self._least_gap = min(_SHORTEST * self.unit, 0.6 * samples.depth), 0.0
        self._places = samples.places @ np.array([1, 1j])
        self._vertices: Path = np.empty(0, complex)
        self._tangents: Path = np.empty(0, complex)
        self._owners: Integers = np.empty(0, int)
        # For each sample: the way to the nearest crack, its direction, and the sample on it there.
        self._distance = np.full(len(self._places), np.inf)
        self._direction = np.ones(len(self._places), complex)
        self._nearest, self._tree = np.zeros(len(self._places), int), KDTree(samples.places)

    def _is_inside(self, place: complex) -> bool:
        return bool(shapely.intersects_xy(self.samples.shape, place.real, place.imag))

    def _at_edge(self, inside: complex, outside: complex) -> complex:
        for _ in range(10):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self._is_inside(middle) else (inside, middle)
        return inside

    def _to_crest(self, ridges: Ridges, place: complex, heading: complex) -> float:
        """Beside an edge the strain seems to rise on beyond it, but a crack stays inside."""
        shift = max(min(ridges.to_crest(place, heading), 0.6 * self.unit), -0.6 * self.unit)
        clear = shift + math.copysign(self.samples.element_size / 3, shift)
        return shift if self._is_inside(place + 1j * heading * clear) else 0.0

    def _junction(self, place: complex, heading: complex) -> int | None:
        """The vertex of an earlier crack that this one runs into."""
        offsets = (self._vertices - place) / heading / self.unit
        if len(offsets) == 0 or np.abs(offsets).min() > _CORE:
            return None
        return int(np.argmin(np.abs(offsets - 1.2 * _CORE) + (np.abs(offsets) > 2 * _CORE)))

    def _walk(
        self, ridges: Ridges, place: complex, heading: complex, floor: float
    ) -> tuple[list[complex], int]:
        """The places one way from a start, and the crack that they end on, or -1."""
        step, mirror_x, path = _STEP * self.unit, self.samples.mirror_x, [place]
        for _ in range(sum(self.raster.shape)):
            along = ridges.direction(place + heading * step / 2, heading)
            aside = self._to_crest(ridges, place + along * step, along) / (2 * step)
            turn = cmath.phase(along * complex(1, aside) / heading)
            heading *= cmath.rect(1, max(min(turn, _SHARPEST_TURN), -_SHARPEST_TURN))
            ahead = place + heading * step
            if not self._is_inside(ahead):
                return [*path[1:], self._at_edge(place, ahead)], -1
            # Only a crack on the plane of symmetry may stray across it.
            stray = self.unit / 2 if abs(heading.imag) > 0.9 else 0
            beyond = mirror_x is not None and ahead.real > mirror_x + stray
            loops = any(abs(ahead - earlier) < self.unit for earlier in path[:-6:2])
            if beyond or loops or ridges.strength(ahead) < floor:
                break
            if (vertex := self._junction(ahead, heading)) is not None:
                return [*path[1:], self._vertices[vertex]], int(self._owners[vertex])
            path.append(place := ahead)
        return path[1:], -1

    def _trimmed(self, path: Path, strains: Floats, floor: float, joined: list[bool]) -> Path:
        """The blur carries a crack past its tip, and past the tip of a notch."""
        places = self._places[strains > floor]
        distances, nearest = KDTree(as_xy(path)).query(
            as_xy(places), distance_upper_bound=self.unit
        )
        places, nearest = places[np.isfinite(distances)], nearest[np.isfinite(distances)]
        if len(places) == 0:
            return path[:0]
        lengths = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
        along = lengths[nearest] + ((places - path[nearest]) / tangents(path)[nearest]).real
        beyond = self.samples.element_size / 3
        start = 0 if joined[0] else max(along.min() - beyond, 0)
        end = lengths[-1] if joined[1] else min(along.max() + beyond, lengths[-1])
        return np.interp(np.linspace(start, end, len(path)), lengths, path)

    def _hugs_another(self, path: Path) -> bool:
        """Whether most of it runs close beside an earlier crack."""
        if len(self._vertices) == 0:
            return False
        distances = np.abs(path[:, None] - self._vertices)
        beside = (
            np.abs((tangents(path) / self._tangents[distances.argmin(axis=1)]).real) > _PARALLEL
        )
        return bool(np.mean(beside & (distances.min(axis=1) < 0.85 * _APART * self.unit)) > 0.6)

    def _is_bond_crack(self, path: Path) -> bool:
        """Short cracks around a long bar reach no edge. They are its slip (Goto 1971), which a
        surface shows as part of the nearest main crack."""
        samples, line = self.samples, shapely.LineString(as_xy(path))
        if (
            line.length > 1.2 * samples.depth
            or line.distance(samples.edges) < samples.element_size / 4
        ):
            return False
        return bool(
            shapely.LineString(as_xy(path[len(path) // 4 : len(path) - len(path) // 4])).intersects(
                samples.long_bars
            )
        )

    def _add(self, path: Path, parent: int) -> None:
        along = tangents(path)
        self._vertices, self._tangents = np.r_[self._vertices, path], np.r_[self._tangents, along]
        self._owners = np.r_[self._owners, np.full(len(path), len(self.traces))]
        self.traces.append(Trace(path, parent))
        low, high = (
            as_xy(path).min(axis=0) - _ALONE * self.unit,
            as_xy(path).max(axis=0) + _ALONE * self.unit,
        )
        near = np.flatnonzero(
            ((self.samples.places > low) & (self.samples.places < high)).all(axis=1)
        )
        distances, nearest = KDTree(as_xy(path)).query(self.samples.places[near])
        closer = distances < self._distance[near]
        self._nearest[near[closer]] = self._tree.query(as_xy(path))[1][nearest[closer]]
        self._distance[near[closer]], self._direction[near[closer]] = (
            distances[closer],
            along[nearest[closer]],
        )

    def _add_with_image(self, path: Path, parent: int) -> None:
        if (mirror_x := self.samples.mirror_x) is None:
            return self._add(path, parent)
        if np.abs(path.real - mirror_x).mean() < 0.6 * self.unit and np.ptp(path.imag) > np.ptp(
            path.real
        ):
            return self._add(resampled(mirror_x + 1j * path.imag, _STEP * self.unit), parent)
        images = 2 * mirror_x - path.conj()
        has_twin = parent >= 0 and np.ptp(self.traces[parent].path.real - mirror_x) > 0
        self._add(path, parent)
        return self._add(images, parent + int(has_twin))

    def _trace_from(self, ridges: Ridges, seed: complex, strains: Floats, floor: float) -> Path:
        start = seed
        for _ in range(2):
            heading = ridges.direction(start)
            start += 1j * heading * self._to_crest(ridges, start, heading)
        if self._junction(start, heading) is not None:
            return np.array([seed])
        floor = max(floor, _FADED * ridges.strength(start))
        (back, first), (forth, last) = (
            self._walk(ridges, start, sense * heading, floor) for sense in (-1, 1)
        )
        path = np.array([*back[::-1], start, *forth])
        if np.abs(np.diff(path)).sum() > self._shortest:
            even = _smoothed(resampled(path, _STEP * self.unit))
            kept = self._trimmed(even, strains, floor, [first >= 0, last >= 0])
            own_length = np.abs(np.diff(kept)).sum() - _CORE * self.unit * (
                (first >= 0) + (last >= 0)
            )
            if own_length > self._shortest and not (
                self._hugs_another(kept) or self._is_bond_crack(kept)
            ):
                self._add_with_image(resampled(kept, _STEP * self.unit), max(first, last))
        return path

    def trace(self, tensors: Floats, least_width: float, least_share: float = 0.0) -> None:
        """Add the cracks of this strain that earlier ones do not account for."""
        strains, _, normals = principal(tensors)
        stretch = stretch_along(tensors, 2 * np.angle(self._direction))
        # The flanks of a wide band are weaker than its middle, and belong to it.
        middle = np.maximum(
            self.raster.at_samples(self.raster.mean(strains))[self._nearest], 1e-300
        )
        reach = np.where(strains < _FLANK * middle, _APART, _CORE) * self.unit
        explained = (self._distance < reach) & (stretch < 0.4 * strains)
        ridges = Ridges(self.raster, tensors * ~explained[:, None])
        # Blurred, a crack of width w has a strain of about w over twice the resolution.
        floor = least_width / (2 * self.unit)
        least = max(2 * floor, least_share * ridges.at_samples.max())
        seeds = np.flatnonzero((ridges.at_samples > least) & (strains > least) & ~explained)
        if self.samples.mirror_x is not None:
            seeds = seeds[self._places[seeds].real < self.samples.mirror_x]
        seeds = seeds[np.argsort(-ridges.at_samples[seeds], kind="stable")]
        while len(seeds := seeds[self._is_free(seeds, normals)]):
            seed = self._places[seeds[0]]
            # Any seed on a way that was tried would lead along it again.
            tried = np.r_[seed, self._trace_from(ridges, seed, strains, floor)[::2]]
            seeds = seeds[np.abs(self._places[seeds, None] - tried).min(axis=1) > 0.8 * self.unit]

    def trace_stubs(self, tensors: Floats, least_width: float) -> None:
        """Add short cracks too, where they are too far from the others to be part of one."""
        self._shortest, self._least_gap = self.samples.element_size / 2, _ALONE * self.unit
        self.trace(tensors, least_width)

    def _is_free(self, seeds: Integers, normals: Floats) -> Flags:
        """Whether a crack may start there. Beside a parallel one it has to keep further away."""
        beside = np.abs((self._direction[seeds] * np.exp(-1j * normals[seeds])).imag) > _PARALLEL
        gap = self.unit * np.where(beside, _APART, 1.5 * _CORE)
        return self._distance[seeds] > np.maximum(gap, self._least_gap)
