"""Embeds bars in the elements that they cross; a bar on a mesh line is then a truss.

A bar that can slip has dofs of its own along it: its strain is the concrete's plus the
slope of the slip.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Flags, Floats, Integers, Records
from fesfrc.constitutive.bond import RIBS
from fesfrc.errors import InputError
from fesfrc.fem import tendons
from fesfrc.fem.links import LinkBuilder, nodal_terms
from fesfrc.fem.locate import Locator
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import (
    CompleteBar,
    CompleteConcrete,
    GeneralModel,
    Route,
    StrandBond,
    ends_named,
)
from fesfrc.model.curves.bars import BarCurve, linear_curve
from fesfrc.model.curves.bond import eligehausen, plateau, ribbed
from fesfrc.model.defaults.tendons import check_sleeves
from fesfrc.portable import GAUSS, product

_FREE_SLIP = 1e-9  # MPa/mm: too little to carry anything, enough to keep a loose end in place
_HOOK = 8.0  # diameters, over which an anchored end of a ribbed bar cannot slip
_CONE = 2.0  # diameters, within which a wide crack breaks the concrete off the ribs
_LEAST_FRICTION = 1e-6  # N


@dataclass
class BarPoints:
    """Each list has an array for each run of bar, and in it a row for each point."""

    links: list[Integers] = field(default_factory=list)
    segments: list[Floats] = field(default_factory=list)
    elements: list[Integers] = field(default_factory=list)
    bar: list[Integers] = field(default_factory=list)
    bond_links: list[Integers] = field(default_factory=list)  # -1 under perfect bond
    smeared: list[Integers] = field(default_factory=list)  # the links of each smeared layer
    smeared_at: list[Integers] = field(default_factory=list)  # their integration points
    # For each of them, (xx, yy, xy) of the stress that 1 MPa in the bars adds to the concrete's.
    smeared_shares: list[Floats] = field(default_factory=list)
    ribs: list[Records] = field(default_factory=list)  # of the runs whose bond falls as they yield
    jacked: list[Integers] = field(default_factory=list)  # links whose strain a jack sets
    anchors: list[int] = field(default_factory=list)  # dofs that are fixed


class _BarPieces(NamedTuple):
    """These are the straight pieces of a bar, each inside one element."""

    starts: Floats
    ends: Floats
    elements: Integers

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends - self.starts, axis=1)


def _chains(lines: Integers) -> list[list[int]]:
    """Join lines end to end; a chain stops at a fork."""
    neighbours: dict[int, set[int]] = {}
    for start, end in lines[:, :2].tolist():
        neighbours.setdefault(start, set()).add(end)
        neighbours.setdefault(end, set()).add(start)
    inner = {node for node, others in neighbours.items() if len(others) == 2}
    chains = []
    for first in sorted(neighbours, key=lambda node: node in inner):
        while neighbours[first]:
            chain = [first]
            while neighbours[chain[-1]] and (len(chain) == 1 or chain[-1] in inner):
                following = neighbours[chain[-1]].pop()
                neighbours[following].discard(chain[-1])
                chain.append(following)
            chains.append(chain)
    return chains


def _paths(route: Route, mesh: Mesh, key: str) -> list[Floats]:
    if not isinstance(route, str):
        return [np.array(route, float)] if route else []
    lines = mesh.group(route, f"{key}.group").lines
    if len(lines) == 0:
        raise InputError(f"{key}.group: {route!r} has no line elements; name a curve")
    return [mesh.nodes[chain] for chain in _chains(lines)]


def _cut(path: Floats, locator: Locator, key: str) -> _BarPieces:
    starts, ends, elements = [], [], []
    for start, end in pairwise(path):
        if np.array_equal(start, end):
            raise InputError(f"{key}.path: [{start[0]:g}, {start[1]:g}] comes twice; remove one")
        bounds, hosts = locator.cut(start, end)
        places = start + bounds[:, None] * (end - start)
        outside = np.flatnonzero(hosts < 0)
        if outside.size:
            (x0, y0), (x1, y1) = places[outside[0] : outside[0] + 2].round(6)
            raise InputError(
                f"{key}: the bar lies outside the concrete from [{x0:g}, {y0:g}] to "
                f"[{x1:g}, {y1:g}]; move or shorten it"
            )
        starts.append(places[:-1])
        ends.append(places[1:])
        elements.append(hosts)
    return _BarPieces(np.concatenate(starts), np.concatenate(ends), np.concatenate(elements))


class BarBuilder:
    def __init__(
        self,
        model: GeneralModel,
        locator: Locator,
        solid: Solid,
        links: LinkBuilder,
        mirror_x: float | None,
    ) -> None:
        """A bar that runs up to `mirror_x` goes on in the half of the beam that is left out."""
        self.model, self.locator, self.solid, self.links = model, locator, solid, links
        self.mirror_x = mirror_x
        self.points = BarPoints()
        materials = [each.material for each in model.regions]
        self._concretes = [m if isinstance(m, CompleteConcrete) else None for m in materials]
        shrinkage = np.array([each.shrinkage if each else 0.0 for each in self._concretes])
        # Strains count from the shrunken concrete, against which a bar is too long.
        self._shrinkage = shrinkage[solid.elements.region]

    def add_smeared(self) -> None:
        solid = self.solid
        for index, region in enumerate(self.model.regions):
            points = np.flatnonzero(solid.elements.region[solid.point_element] == index)
            for layer in region.reinforcement:
                angle = math.radians(layer.angle)
                along = np.array([math.cos(angle), math.sin(angle)])
                terms = nodal_terms(
                    solid.elements.nodes[solid.point_element[points]],
                    product(solid.elements.gradients[points], along)[..., None] * along,
                )
                curve = layer.material.curve
                volumes = layer.ratio * solid.elements.volume[points]
                prestrain = 0.0 - self._shrinkage[solid.point_element[points]]
                self.points.smeared.append(self.links.add(*terms, curve, volumes, prestrain))
                self.points.smeared_at.append(points)
                self.points.smeared_shares.append(layer.ratio * along[[0, 1, 0]] * along[[0, 1, 1]])

    def add_bars(self, supported: Flags) -> None:
        """`supported` says for each node whether a support fixes it in x, and in y."""
        for index, (bar, route) in enumerate(self.model.bars):
            for path in _paths(route, self.locator.mesh, f"bars.{index}"):
                pieces = _cut(path, self.locator, f"bars.{index}")
                self._add_run(index, self._with_anchors(bar, pieces, supported), pieces)

    def _with_anchors(self, bar: CompleteBar, pieces: _BarPieces, supported: Flags) -> CompleteBar:
        """Anchor a pretensioned bar where it ends in steel, or goes on beyond a supported edge."""
        if not isinstance(bar.bond, StrandBond):
            return bar
        elements, anchored = pieces.elements[[0, -1]], list(bar.anchored)
        shapes = self.locator.interpolate(elements, np.array([pieces.starts[0], pieces.ends[-1]]))
        axes = np.abs(pieces.ends - pieces.starts)[[0, -1]].argmax(axis=1)
        for end, element in enumerate(elements):
            nodes = self.solid.elements.nodes[element][np.flatnonzero(shapes.values[end] > 1e-6)]
            anchored[end] |= supported[nodes, axes[end]].all() or not self._concrete_of(element)
        anchored[1] = anchored[0 if self._is_halved(pieces) else 1]
        return replace(bar, anchors=ends_named(*anchored))

    def bonded_places(self) -> Floats:
        runs = zip(self.points.segments, self.points.bar, strict=True)
        places = [ends.mean(axis=1) for ends, index in runs if self.model.bars[index[0]].bar.bonded]
        return np.concatenate([np.empty((0, 2)), *places])

    def _is_halved(self, pieces: _BarPieces) -> bool:
        first, last = pieces.starts[0, 0], pieces.ends[-1, 0]
        return self.mirror_x is not None and first < last and math.isclose(last, self.mirror_x)

    def _whole_length(self, pieces: _BarPieces) -> float:
        return float(pieces.lengths.sum()) * (2 if self._is_halved(pieces) else 1)

    def _order(self, pieces: _BarPieces, slips: bool) -> int:
        """Count the points of a piece: a linear element needs one, unless the bar runs askew."""
        if (self.solid.elements.node_count[pieces.elements] > 4).any():
            return 2
        askew = np.abs(pieces.ends - pieces.starts).min(axis=1) > 1e-6 * pieces.lengths
        return 2 if askew.any() and not slips else 1

    def _add_run(self, index: int, bar: CompleteBar, pieces: _BarPieces) -> None:
        order = self._order(pieces, bar.slips)
        shares = (GAUSS[order][0] + 1) / 2
        piece = np.repeat(np.arange(len(pieces.starts)), order)
        share = np.tile(shares, len(pieces.starts))
        start, span = pieces.starts[piece], (pieces.ends - pieces.starts)[piece]
        length, element = pieces.lengths[piece], pieces.elements[piece]
        along = span / length[:, None]
        by_xy = self.locator.interpolate(element, start + share[:, None] * span).gradients
        dofs, factors = nodal_terms(
            self.solid.elements.nodes[element, : by_xy.shape[1]],
            np.einsum("pnx,px,py->pny", by_xy, along, along),
        )
        distance = np.cumsum(pieces.lengths)[piece] - (1 - share) * length
        spans, whole = pieces.ends - pieces.starts, self._whole_length(pieces)
        check_sleeves(f"bars.{index}", bar.debonded, whole)
        prestrain = tendons.prestrains(bar, spans, piece, distance, whole)
        if bar.bonded and not bar.prestressed:
            prestrain -= self._shrinkage[element]
        volume, curve = bar.area * length / order, bar.material.curve
        bond_links = np.full(len(piece), -1)
        if bar.slips:
            slopes = _slip_slopes(order, share) / length[:, None]
            nodes = order * piece[:, None] + np.arange(order + 1)
            friction = np.zeros(nodes.max() + 1)
            if bar.post_tensioned:
                forces = volume * [curve.stress_at(each) for each in prestrain]
                pulls = np.bincount(nodes.ravel(), (forces[:, None] * slopes).ravel())
                friction[1:-1] = -pulls[1:-1]
            slip, bond = self._add_slip(index, bar, pieces, friction)
            dofs, factors = np.hstack([dofs, slip[nodes]]), np.hstack([factors, slopes])
            # A point shows the slip of its piece's middle or start, but an end shows its own.
            bond_links = bond[nodes[:, order - 1]]
            bond_links[0] = bond[0]
            bond_links[-1] = bond_links[-1] if self._is_halved(pieces) else bond[-1]
        self.points.links.append(self.links.add(dofs, factors, curve, volume, prestrain))
        if bar.post_tensioned:
            self.points.jacked.append(self.points.links[-1])
        bounds = (np.arange(len(piece)) % order)[:, None] + np.arange(2)
        self.points.segments.append(start[:, None] + bounds[..., None] / order * span[:, None])
        self.points.elements.append(element)
        self.points.bar.append(np.full(len(piece), index))
        self.points.bond_links.append(bond_links)

    def _add_slip(
        self, index: int, bar: CompleteBar, pieces: _BarPieces, friction: Floats
    ) -> tuple[Integers, Integers]:
        """Give the dof and the bond link of each node of slip, which starts with this force."""
        order = self._order(pieces, slips=True)
        shares = np.arange(order)[None, :, None] / order
        places = pieces.starts[:, None] + shares * (pieces.ends - pieces.starts)[:, None]
        places = np.vstack([places.reshape(-1, 2), pieces.ends[-1:]])
        slip = self.links.add_dofs(places)
        way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1))]
        hook, is_halved = _HOOK * bar.diameter * (bar.bond == "ribbed"), self._is_halved(pieces)
        if bar.anchored[0]:
            self.points.anchors += slip[way <= hook].tolist()
        if bar.anchored[1] or is_halved:
            self.points.anchors += slip[way >= way[-1] - hook * (not is_halved)].tolist()

        of_piece = order * np.arange(len(pieces.starts))[:, None] + np.arange(order + 1)
        # Bond is integrated at the slip nodes, which keeps its stress from oscillating.
        rule = np.array([1, 1]) / 2 if order == 1 else np.array([1, 4, 1]) / 6
        length = np.bincount(of_piece.ravel(), np.outer(pieces.lengths, rule).ravel())
        surfaces = tendons.bond_surfaces(bar, length.astype(float), self._whole_length(pieces))
        curve, jacked_slip = self._bond_curve(index, bar, pieces), np.zeros(len(slip))
        if bar.duct.friction and not bar.bonded:
            # The duct goes on resisting with the friction that it had under the jack.
            curve, surfaces = plateau(1.0), np.abs(friction) + _LEAST_FRICTION
        if bar.duct.friction:
            jacked_slip[:] = [curve.strain_at(each) for each in friction / surfaces]
        bond = self.links.add(slip[:, None], np.ones((len(slip), 1)), curve, surfaces, jacked_slip)
        if bar.bond == "ribbed":
            in_plates = [self._concrete_of(each) is None for each in pieces.elements]
            self.points.anchors += slip[of_piece[in_plates]].ravel().tolist()
            self._add_ribs(bar, bond, surfaces, way)
        return slip, bond

    def _add_ribs(self, bar: CompleteBar, bond: Integers, surfaces: Floats, way: Floats) -> None:
        """The links of the bar come next, and one of them lies between each two of its bond."""
        curve, cone = bar.material.curve, _CONE * bar.diameter
        if curve.yield_strain < curve.rupture_strain:
            ribs, first = np.zeros(len(bond), RIBS), bond[-1] + 1
            ribs["link"], ribs["surface"] = bond, surfaces
            ribs["first"] = first + np.searchsorted(way[1:], way - cone)
            ribs["last"] = first + np.searchsorted(way[:-1], way + cone, side="right") - 1
            hardening = curve.stresses[-1] / curve.stress_at(curve.yield_strain)
            ribs["exponent"] = (2 - min(hardening, 1.5)) ** 2
            self.points.ribs.append(ribs)

    def _concrete_of(self, element: int) -> CompleteConcrete | None:
        return self._concretes[self.solid.elements.region[element]]

    def _bond_curve(self, index: int, bar: CompleteBar, pieces: _BarPieces) -> BarCurve:
        if isinstance(bar.bond, BarCurve):
            return bar.bond
        if isinstance(bar.bond, StrandBond):
            return plateau(1.0)
        around = self._concrete_of(pieces.elements[len(pieces.elements) // 2])
        if bar.bond == "ribbed":
            around = around or next(filter(None, map(self._concrete_of, pieces.elements)), None)
            if around is not None:
                return ribbed(around.fc, bar.diameter)
        if bar.bond != "eligehausen":
            return linear_curve(_FREE_SLIP)
        if around is None:
            raise InputError(f"bars.{index}.bond: this law needs a concrete around the bar")
        return eligehausen(around.fc)


def _slip_slopes(order: int, share: Floats) -> Floats:
    """Give the slopes of the linear or quadratic slip functions, by the share of a piece."""
    if order == 1:
        return np.tile([-1.0, 1.0], (len(share), 1))
    return np.column_stack([4 * share - 3, 4 - 8 * share, 4 * share - 1])
