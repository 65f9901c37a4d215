"""Shares the strain of the cracks out among traced lines, as a width and a slip along each."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.results.lines.paths import Vertices, as_complex, as_xy, tangents
from fesfrc.results.lines.samples import Samples

# Lengths, as shares of the resolution.
_CATCHMENT = 8.0  # from which a crack collects strain that no other is nearer to
_BAND = 0.8  # the standard deviation of its claim across
_GAUGE = 1.3  # the standard deviation of the mean along it
_YIELDING = 0.1  # what is left of a branch's claim within the band of its parent


class Amounts(NamedTuple):
    """This holds what each pair of a sample and a crack near it has to share out at one step."""

    sample: Integers
    vertex: Integers  # of the crack, the last one before the sample
    beyond: Floats  # -, how far the sample lies towards the next
    claim: Floats  # -, of the crack on the sample, against those of other cracks
    opening: Floats  # mm2, the strain across the crack times the sample's area
    sliding: Floats  # mm2, the same for the shear strain along it


def _smoother(path: Vertices, gauge: float) -> Floats:
    """Turn amounts at the vertices into a density. A straight line is fitted around each vertex,
    so that the width stays true right up to the mouth of a crack."""
    step = abs(path[1] - path[0])
    along, lengths = step * np.arange(len(path)), np.full(len(path), step)
    centres = along + step / 3 * np.r_[1, np.zeros(len(path) - 2), -1]
    lengths[[0, -1]] /= 2
    offsets = centres - along[:, None]
    weights = np.exp(-0.5 * (offsets / gauge) ** 2) * (np.abs(offsets) < 4 * gauge)
    zeroth, first, second = ((weights * offsets**power) @ lengths for power in range(3))
    determinant = zeroth * second - first**2
    return weights * (second[:, None] - first[:, None] * offsets) / determinant[:, None]


def _at_junctions(paths: list[Vertices], radius: float) -> Flags:
    """Tell for each vertex whether it lies in the band of a crack traced before its own."""
    vertices, owners = np.concatenate(paths), np.repeat(range(len(paths)), list(map(len, paths)))
    pairs = KDTree(as_xy(vertices)).query_pairs(radius, output_type="ndarray")
    later = pairs[owners[pairs[:, 0]] != owners[pairs[:, 1]]].max(axis=1)
    return np.isin(np.arange(len(vertices)), later)


class Gauges:
    """Results are for the vertices of all paths, one path after another."""

    def __init__(self, samples: Samples, paths: list[Vertices]) -> None:
        unit, chosen = samples.resolution, np.flatnonzero(samples.can_crack)
        places, first, columns, furthest = samples.places[chosen], 0, [], _CATCHMENT * unit
        for path in paths:
            vertices = as_xy(path)
            box = np.ptp(vertices, axis=0) + furthest
            boxed = np.flatnonzero((np.abs(places - vertices.mean(axis=0)) < box).all(axis=1))
            distance, nearest = KDTree(vertices).query(places[boxed], distance_upper_bound=furthest)
            near = np.isfinite(distance)
            sample, distance, nearest = chosen[boxed[near]], distance[near], nearest[near]
            along = tangents(path)[nearest]
            offset = ((as_complex(samples.places[sample]) - path[nearest]) / along).real
            position = nearest + offset / abs(path[1] - path[0])
            within = np.abs(position - np.clip(position, 0, len(path) - 1)) < 1
            position = np.clip(position, 0, len(path) - 1 - 1e-9)
            pairs = np.array([sample, first + position, distance, np.angle(along)])
            columns.append(pairs[:, within])
            first += len(path)
        sample, position, distance, angle = np.hstack(columns)
        self._cos2, self._sin2 = np.cos(2 * angle), np.sin(2 * angle)
        self._sample = sample.astype(int)
        self._vertex = position.astype(int)
        self._beyond = position % 1
        self._nearness = np.exp(-0.5 * (distance / (_BAND * unit)) ** 2)
        self._nearness *= np.where(_at_junctions(paths, unit)[self._vertex], _YIELDING, 1)
        self._areas = samples.areas[self._sample]
        smoothers = [_smoother(path, _GAUGE * unit) for path in paths]
        self._smoother = sparse.csr_array(sparse.block_diag(smoothers))

    def amounts(self, tensors: Floats) -> Amounts:
        """Return the amounts of the samples that are strained at all."""
        strained = np.flatnonzero(np.abs(tensors).sum(axis=1)[self._sample])
        sample, cos2, sin2 = self._sample[strained], self._cos2[strained], self._sin2[strained]
        (xx, yy, xy), areas = (each[sample] for each in tensors.T), self._areas[strained]
        mean, half = (xx + yy) / 2, (xx - yy) / 2
        stretch, largest = mean + half * cos2 + xy * sin2, mean + np.sqrt(half * half + xy * xy)
        # A crack cannot explain a stretch along itself.
        fit = np.clip(1 - stretch / np.maximum(largest, 1e-300), 0.02, 1)
        return Amounts(
            sample=sample,
            vertex=self._vertex[strained],
            beyond=self._beyond[strained],
            claim=self._nearness[strained] * (fit * fit * fit),
            opening=(2 * mean - stretch) * areas,
            sliding=2 * (xy * cos2 - half * sin2) * areas,
        )

    def _density(self, at: Amounts, amounts: Floats) -> Floats:
        count = self._smoother.shape[0]
        passed_on = np.bincount(at.vertex, amounts * at.beyond, count)
        shares = np.bincount(at.vertex, amounts, count) - passed_on
        shares[1:] += passed_on[:-1]
        return self._smoother @ shares

    def jumps(self, at: Amounts, present: Flags) -> tuple[Floats, Floats]:
        """Return width and slip, with nothing given to the vertices that are not `present`.

        A jump in displacement is the integral of the strain across its band.
        """
        base = at.claim * (present[:-1] | present[1:])[at.vertex]
        weights = np.ones(len(present))
        for _ in range(2):
            claims = base * weights[at.vertex]
            shares = claims / (np.bincount(at.sample, claims)[at.sample] + 1e-300)
            width, slip = (self._density(at, shares * each) for each in (at.opening, at.sliding))
            # Where a fine crack meets a wide one, the band is the wide one's.
            weights = np.hypot(width, slip) + 1e-12
        return np.maximum(width, 0), slip
