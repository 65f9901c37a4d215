"""Outlines the symbols of loads and supports, for figures and the report. Places are x + iy."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.results.lines.paths import Vertices, as_complex
from fesfrc.solver.step import Fields, Geometry


class Stroke(NamedTuple):
    """This is one black line of a symbol."""

    path: Vertices
    width: float = 0.6  # points
    fill: str = "none"
    is_plane: bool = False  # of symmetry


Strokes = Iterator[Stroke]


def _symbol_size(geometry: Geometry) -> float:
    extent = np.ptp(geometry.mesh.corners(), axis=(0, 1))
    return 0.025 * float(extent.max()) + 0.06 * float(extent.min())


def frame(geometry: Geometry) -> tuple[Floats, Floats]:
    """Return the corners of the drawing, with room for any symbols at the sides."""
    corners, size = geometry.mesh.corners(), _symbol_size(geometry)
    at_sides = (
        geometry.loads[:, 0].any() or (geometry.fixed[:, 0] & ~geometry.fixed[:, 1]).sum() == 1
    )
    margin = size * np.array([1.05 if at_sides else 0.45, 1.05])
    return corners.min(axis=(0, 1)) - margin, corners.max(axis=(0, 1)) + margin


def scale_length(geometry: Geometry) -> float:
    """Choose a round length for the scale of a drawing, in mm."""
    most = np.ptp(geometry.mesh.corners(), axis=(0, 1)).max() / 5
    power = 10 ** np.floor(np.log10(most))
    return float(max(each * power for each in (1, 2, 5) if each * power <= 1.001 * most))


def _load_patterns(geometry: Geometry, fields: Fields | None) -> list[Floats]:
    """With `fields`, give only the loadings that act in them, the way that they point."""
    if len(geometry.load_patterns) == 0:
        return [geometry.loads]
    sets = [each for each in geometry.load_patterns if each.any()]
    if fields is not None and fields.loads.any():
        # A displacement that an earlier stage imposed is still drawn as a load.
        acting = fields.loads + fields.reactions * geometry.imposed
        sizes = np.linalg.lstsq(np.reshape(sets, (len(sets), -1)).T, acting.ravel(), rcond=None)[0]
        sets = [
            np.sign(size) * each
            for size, each in zip(sizes, sets, strict=True)
            if abs(size) > 1e-4 * np.abs(sizes).max()
        ]
    patterns = np.zeros((len(sets), *geometry.mesh.nodes.shape))
    for pattern, forces in zip(patterns, sets, strict=True):
        np.add.at(pattern, geometry.force_nodes, forces)
    return list(patterns)


class SymbolSet:
    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.size = geometry, _symbol_size(geometry)
        self.places = as_complex(geometry.mesh.nodes)
        self._sides = geometry.mesh.sides()
        # Sides run anticlockwise, so those between two elements cancel.
        normals = -1j * np.diff(self.places[self._sides[:, :2]])[:, 0]
        self._outwards = np.zeros(len(self.places) + 1, complex)
        np.add.at(self._outwards, self._sides, normals[:, None])

    def _patches(self, chosen: Flags) -> Iterator[Integers]:
        """Return the chosen nodes, in sets that sides of elements join."""
        joined = self._sides[chosen[self._sides[:, :2]].all(axis=1)]
        pairs = np.vstack([joined[:, :2], joined[joined[:, 2] >= 0][:, 1:]])
        links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(chosen),) * 2)
        labels = connected_components(links, directed=False)[1]
        yield from (np.flatnonzero(chosen & (labels == each)) for each in np.unique(labels[chosen]))

    def _ends(self, nodes: Integers) -> Vertices:
        places = self.places[nodes]
        first = places[np.argmax(np.abs(places - places.mean()))]
        return np.array([first, places[np.argmax(np.abs(places - first))]])

    def _outward(self, nodes: Integers, along: complex) -> complex:
        """Return the sense of this direction that points away from the specimen."""
        side = (self._outwards[nodes].sum() / along).real
        if abs(side) < 1e-6 * self.size:
            side = ((self.places[nodes].mean() - self.places.mean()) / along).real
        return along if side > 0 else -along

    def _arrow(self, place: complex, force: complex, pulls: bool, width: float) -> Strokes:
        """An arrow that pulls starts at the specimen."""
        tail, tip = (place, place + force) if pulls else (place - force, place)
        head = (0.1 + 0.16 * width) * self.size * force / abs(force)
        yield Stroke(np.array([tail, tip - head]), width)
        yield Stroke(tip - head * np.array([0, 1 + 0.35j, 1 - 0.35j, 0]), 0.2, "black")

    def _load(self, nodes: Integers, forces: Vertices, length: float) -> Strokes:
        sizes, ends = np.abs(forces), self._ends(nodes)
        if abs(forces.sum()) < 0.5 * sizes.sum():
            # They differ in direction, as all around a panel.
            for node, force in list(zip(nodes, forces, strict=True))[:: -(-len(nodes) // 24)]:
                arrow = 0.6 * self.size * force / abs(force)
                pulls = (self._outwards[node] * arrow.conjugate()).real > 0
                yield from self._arrow(self.places[node], arrow, pulls, 0.7)
            return
        arrow = length * forces.sum() / abs(forces.sum())
        pulls = (self._outwards[nodes].sum() / arrow).real * length > 1e-6 * self.size
        across = abs(((ends[1] - ends[0]) / arrow).imag) * length
        on_plate = np.isin(nodes, self.geometry.mesh.elements[self.geometry.element_is_plate]).all()
        if across < (4 if on_plate else 1.6) * self.size:
            # A force along a face is drawn at the end that it comes from.
            along = abs(ends[1] - ends[0]) > max(2 * across, 1e-9)
            place = (
                min(ends, key=lambda end: (end / arrow).real)
                if along
                else np.average(self.places[nodes], weights=sizes)
            )
            yield from self._arrow(place, arrow, pulls and not along, 1.1)
            return
        row = np.linspace(ends[0], ends[1], round(across / (0.7 * self.size)) + 1)
        for place in row:
            yield from self._arrow(place, 0.7 * arrow, pulls, 0.6)
        if not pulls:
            yield Stroke(ends - 0.7 * arrow)

    def loads(self, fields: Fields | None) -> Strokes:
        """An arrow's length grows with its force."""
        for forces in map(as_complex, _load_patterns(self.geometry, fields)):
            patches = list(self._patches(np.abs(forces) > 1e-9 * np.abs(forces).max()))
            totals = [np.abs(forces[nodes]).sum() for nodes in patches]
            for nodes, total in zip(patches, totals, strict=True):
                length = self.size * max(total / max(totals), 0.55)
                yield from self._load(nodes, forces[nodes], length)

    def _triangle(self, place: complex, outward: complex, rolls: bool) -> Strokes:
        height = 0.45 * self.size * outward
        yield Stroke(place + height * np.array([0, 1 + 0.6j, 1 - 0.6j, 0]), fill="white")
        yield Stroke(place + height * ((1.3 if rolls else 1) + np.array([0.9j, -0.9j])))

    def _wall(self, nodes: Integers, rolls: bool) -> Strokes:
        """A fixed face is hatched, and stands on a row of rollers if it may slide."""
        first, last = self._ends(nodes)
        outward = self._outward(nodes, 1j * (last - first) / abs(last - first))
        gap = 0.16 * self.size * rolls
        row = np.linspace(first, last, max(round(abs(last - first) / (0.22 * self.size)), 2) + 1)
        ticks = row[:, None] + outward * (gap + np.array([0, 0.2 + 0.2j]) * self.size)
        circle = gap / 2 * np.exp(2j * np.pi * np.linspace(0, 1, 13))
        rollers = [place + outward * gap / 2 + circle for place in row[::2] if rolls]
        yield from (Stroke(each, 0.5) for each in (*ticks, ticks[[0, -1], 0], *rollers))

    def supports(self) -> Strokes:
        in_x, in_y = self.geometry.fixed.T.copy()
        on_planes = np.zeros(len(in_x), bool)
        nodes = self.geometry.force_nodes
        supported = (self.geometry.support_of >= 0) & ~self.geometry.imposed
        on_planes[nodes] = (supported & ~self.geometry.fixed[nodes]).any(axis=1)
        for plane in self._patches(on_planes):
            first, last = self._ends(plane)
            beyond = 0.8 * self.size * np.exp(1j * np.angle(last - first))
            yield Stroke(np.array([first - beyond, last + beyond]), 0.7, is_plane=True)
        # In half a beam, the plane of symmetry stood in for the pin.
        in_x[np.argmax(in_y)] |= in_y.any() and not (in_x.any() or on_planes.any())
        on_faces = np.zeros(len(in_x), bool)
        for fixed, rolls in ((in_x & in_y, False), (in_x, True), (in_y, True)):
            for nodes in self._patches(fixed):
                if len(nodes) > 1 and not on_faces[nodes].all():
                    yield from self._wall(nodes, rolls)
                    on_faces[nodes] = True
        for node in np.flatnonzero((in_x | in_y) & ~on_faces):
            outward = self._outward(np.array([node]), 1j if in_y[node] else 1)
            yield from self._triangle(self.places[node], outward, not (in_x[node] and in_y[node]))
