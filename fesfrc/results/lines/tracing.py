"""Decides where cracks start, the strongest first, and which of the ridges found are cracks."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.results.lines.network import CORE, FAR, STEP, Network
from fesfrc.results.lines.paths import (
    Vertices,
    as_complex,
    as_xy,
    distances_along,
    resampled,
    smoothed,
    tangents,
)
from fesfrc.results.lines.ridges import Raster, Ridges, stretch_along
from fesfrc.results.lines.samples import Samples
from fesfrc.results.lines.walking import Walk, Walker
from fesfrc.results.strains import principal

# Lengths, as shares of the resolution.
_APART = 2.1  # between a new crack and one that runs beside it
_SHORTEST = 2.2
_TRIED = 0.8  # from a way that was tried, within which a seed would lead along it again

_PARALLEL = np.cos(np.radians(35))
_FLANK = 0.8  # share of the strain on a crack, below which that beside it is part of its band
_ALONG = 0.4  # share of a sample's strain that may run along the crack that explains it


class Tracer:
    def __init__(self, samples: Samples) -> None:
        self.samples, self.unit, self.network = samples, samples.resolution, Network(samples)
        self._raster = Raster(samples.places, samples.areas, self.unit)
        self._places = as_complex(samples.places)
        self._shortest, self._least_gap = min(_SHORTEST * self.unit, 0.6 * samples.depth), 0.0

    def _trimmed(self, walk: Walk, strains: Floats) -> Vertices:
        """The blur carries a crack past its tip, and past the tip of a notch."""
        path = smoothed(resampled(walk.path, STEP * self.unit))
        places = self._places[strains > walk.floor]
        gaps, nearest = KDTree(as_xy(path)).query(as_xy(places), distance_upper_bound=self.unit)
        places, nearest = places[np.isfinite(gaps)], nearest[np.isfinite(gaps)]
        if len(places) == 0:
            return path[:1]
        lengths, beyond = distances_along(path), self.samples.element_size / 3
        along = lengths[nearest] + ((places - path[nearest]) / tangents(path)[nearest]).real
        start = 0 if walk.joins[0] >= 0 else max(along.min() - beyond, 0)
        end = lengths[-1] if walk.joins[1] >= 0 else min(along.max() + beyond, lengths[-1])
        return np.interp(np.linspace(start, end, len(path)), lengths, path)

    def _hugs_another(self, path: Vertices) -> bool:
        """Tell whether most of it runs close beside an earlier crack."""
        if not self.network.traces:
            return False
        distances = np.abs(path[:, None] - self.network.vertices)
        cosines = (tangents(path) / self.network.tangents[distances.argmin(axis=1)]).real
        close = distances.min(axis=1) < 0.85 * _APART * self.unit
        return bool(np.mean(close & (np.abs(cosines) > _PARALLEL)) > 0.6)

    def _is_bond_crack(self, path: Vertices) -> bool:
        """Short cracks around a long bar reach no edge (Goto 1971).

        They are its slip, which a surface shows as part of the nearest main crack.
        """
        samples, line, quarter = self.samples, shapely.LineString(as_xy(path)), len(path) // 4
        reaches_edge = line.distance(samples.edges) < samples.element_size / 4
        if reaches_edge or line.length > 1.2 * samples.depth:
            return False
        middle = shapely.LineString(as_xy(path[quarter : len(path) - quarter]))
        return bool(middle.intersects(samples.long_bars))

    def _consider(self, walk: Walk, strains: Floats) -> None:
        if distances_along(walk.path)[-1] <= self._shortest:
            return
        path = self._trimmed(walk, strains)
        in_others = CORE * self.unit * sum(trace >= 0 for trace in walk.joins)
        long_enough = distances_along(path)[-1] - in_others > self._shortest
        if long_enough and not (self._hugs_another(path) or self._is_bond_crack(path)):
            self.network.add(resampled(path, STEP * self.unit), max(walk.joins))

    def _explained(self, tensors: Floats, strains: Floats) -> Flags:
        """Find the samples that belong to the band of a crack, with its weaker flanks."""
        network = self.network
        in_middle = self._raster.at_samples(self._raster.mean(strains))[network.on_crack]
        half_band = np.where(strains < _FLANK * in_middle, _APART, CORE) * self.unit
        stretch = stretch_along(tensors, 2 * np.angle(network.direction))
        return (network.distance < half_band) & (stretch < _ALONG * strains)

    def _is_free(self, seeds: Integers, normals: Floats) -> Flags:
        """Tell whether a crack may start there. Beside a parallel one it keeps further away."""
        sines = (self.network.direction[seeds] * np.exp(-1j * normals[seeds])).imag
        gap = self.unit * np.where(np.abs(sines) > _PARALLEL, _APART, 1.5 * CORE)
        return self.network.distance[seeds] > np.maximum(gap, self._least_gap)

    def trace(self, tensors: Floats, least_width: float, least_share: float = 0.0) -> None:
        """Add the cracks of this strain that earlier ones do not account for."""
        strains, _, normals = principal(tensors)
        explained = self._explained(tensors, strains)
        ridges = Ridges(self._raster, tensors * ~explained[:, None])
        walker = Walker(ridges, self.network, sum(self._raster.shape))
        # Blurred, a crack of width w has a strain of about w over twice the resolution.
        floor = least_width / (2 * self.unit)
        least = max(2 * floor, least_share * ridges.at_samples.max())
        seeds = np.flatnonzero((ridges.at_samples > least) & (strains > least) & ~explained)
        if self.samples.mirror_x is not None:
            seeds = seeds[self._places[seeds].real < self.samples.mirror_x]
        seeds = seeds[np.argsort(-ridges.at_samples[seeds], kind="stable")]
        while len(seeds):
            seeds = seeds[self._is_free(seeds, normals)]
            if len(seeds) == 0:
                break
            seed = self._places[seeds[0]]
            walk = walker.through(seed, floor)
            self._consider(walk, strains)
            gaps = np.abs(self._places[seeds, None] - np.r_[seed, walk.path[::2]]).min(axis=1)
            seeds = seeds[gaps > _TRIED * self.unit]

    def trace_stubs(self, tensors: Floats, least_width: float) -> None:
        """Add short cracks too, where they are too far from the others to be part of one."""
        self._shortest, self._least_gap = self.samples.element_size / 2, FAR * self.unit
        self.trace(tensors, least_width)
