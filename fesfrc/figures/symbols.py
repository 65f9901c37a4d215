"""Puts the symbols of loads and supports on a drawing. Places are complex numbers, x + iy."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.results.lines.paths import Vertices, as_complex, as_xy
from fesfrc.solver.step import Geometry

_ARROW = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}


class SymbolSet:
    def __init__(self, axes: Axes, geometry: Geometry, size: float) -> None:
        self.axes, self.geometry, self.size = axes, geometry, size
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

    def _arrow(self, place: complex, force: complex, pulls: bool, width: float) -> complex:
        """Draw an arrow, and return its free end. One that pulls starts at the specimen."""
        tail, tip = (place, place + force) if pulls else (place - force, place)
        style = _ARROW | {"lw": width}
        ends = (tip.real, tip.imag), (tail.real, tail.imag)
        self.axes.annotate("", *ends, arrowprops=style, annotation_clip=False)
        return tip if pulls else tail

    def _draw_patch(self, nodes: Integers, forces: Vertices, length: float) -> None:
        sizes, ends = np.abs(forces), self._ends(nodes)
        if abs(forces.sum()) < 0.5 * sizes.sum():
            # They differ in direction, as all around a panel.
            for node, force in list(zip(nodes, forces, strict=True))[:: -(-len(nodes) // 24)]:
                arrow = 0.6 * self.size * force / abs(force)
                pulls = (self._outwards[node] * arrow.conjugate()).real > 0
                self._arrow(self.places[node], arrow, pulls, 0.7)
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
            self._arrow(place, arrow, pulls and not along, 1.1)
            return
        row = np.linspace(ends[0], ends[1], round(across / (0.7 * self.size)) + 1)
        free = as_xy(np.array([self._arrow(place, 0.7 * arrow, pulls, 0.6) for place in row]))
        if not pulls:
            self.axes.plot(*free.T, color="black", lw=0.6, clip_on=False)

    def loads(self, pattern: Floats) -> None:
        """`pattern` has the force on each node. An arrow's length grows with its force."""
        forces = as_complex(pattern)
        patches = list(self._patches(np.abs(forces) > 1e-9 * np.abs(forces).max()))
        totals = [np.abs(forces[nodes]).sum() for nodes in patches]
        for nodes, total in zip(patches, totals, strict=True):
            self._draw_patch(nodes, forces[nodes], self.size * max(total / max(totals), 0.55))

    def _triangle(self, place: complex, outward: complex, size: float, rolls: bool) -> None:
        corners = place + outward * size * np.array([0, 1 + 0.6j, 1 - 0.6j])
        self.axes.add_collection(
            PolyCollection([as_xy(corners)], facecolor="white", edgecolor="black", lw=0.6)
        )
        base = place + outward * size * ((1.3 if rolls else 1) + np.array([0.9j, -0.9j]))
        self.axes.plot(*as_xy(base).T, color="black", lw=0.6)

    def _wall(self, nodes: Integers, rolls: bool) -> None:
        """Draw a fixed face: hatched, and on a row of rollers if it may slide."""
        first, last = self._ends(nodes)
        outward = self._outward(nodes, 1j * (last - first) / abs(last - first))
        gap = 0.16 * self.size * rolls
        row = np.linspace(first, last, max(round(abs(last - first) / (0.22 * self.size)), 2) + 1)
        ticks = row[:, None] + outward * (gap + np.array([0, 0.2 + 0.2j]) * self.size)
        lines = [as_xy(each) for each in (*ticks, ticks[[0, -1], 0])]
        circle = gap / 2 * np.exp(2j * np.pi * np.linspace(0, 1, 13))
        lines += [as_xy(place + outward * gap / 2 + circle) for place in row[::2] if rolls]
        self.axes.add_collection(LineCollection(lines, color="black", lw=0.5))

    def supports(self) -> None:
        in_x, in_y = self.geometry.fixed.T.copy()
        on_planes = np.zeros(len(in_x), bool)
        nodes = self.geometry.force_nodes
        supported = (self.geometry.support_of >= 0) & ~self.geometry.imposed
        on_planes[nodes] = (supported & ~self.geometry.fixed[nodes]).any(axis=1)
        for plane in self._patches(on_planes):
            first, last = self._ends(plane)
            beyond = 0.8 * self.size * np.exp(1j * np.angle(last - first))
            line = as_xy(np.array([first - beyond, last + beyond])).T
            self.axes.plot(*line, "-.", color="black", lw=0.7, label="plane of symmetry")
        # In half a beam, the plane of symmetry stood in for the pin.
        in_x[np.argmax(in_y)] |= in_y.any() and not (in_x.any() or on_planes.any())
        on_faces = np.zeros(len(in_x), bool)
        for fixed, rolls in ((in_x & in_y, False), (in_x, True), (in_y, True)):
            for nodes in self._patches(fixed):
                if len(nodes) > 1 and not on_faces[nodes].all():
                    self._wall(nodes, rolls)
                    on_faces[nodes] = True
        for node in np.flatnonzero((in_x | in_y) & ~on_faces):
            outward = self._outward(np.array([node]), 1j if in_y[node] else 1)
            self._triangle(
                self.places[node], outward, 0.45 * self.size, not (in_x[node] and in_y[node])
            )
