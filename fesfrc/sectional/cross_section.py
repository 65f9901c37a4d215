"""Cuts the cross-sections that the sectional models judge, and finds the bars in them."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model.base import Pair
from fesfrc.model.beam import Section
from fesfrc.model.completed import CompleteBar, CompleteBeam
from fesfrc.model.curves.bars import BarCurve
from fesfrc.model.statics import Statics
from fesfrc.sectional.pieces import ShapedBar, shaped_bars
from fesfrc.sectional.spans import ShearSpan, moments_beside

_OTHER_FACE = {"top": "bottom", "bottom": "top"}
_AT_NOTCH = 1e-3  # mm
_INSIDE = 1e-6  # mm
_STRIPS_OF_TAPER = 8
_PARTS_OF_ROUND_OPENING = 8
_SAME_MOMENT = 1e-5  # relative


@dataclass(frozen=True)
class BarLayer:
    number: int  # of the bar in the model file
    bar: CompleteBar
    depth: float  # mm from the compressed face
    prestrain: float  # less than the bar's within its transfer length
    sine: float = 0.0  # of its slope, which is positive if it rises towards the right

    @property
    def area(self) -> float:
        return self.bar.area

    @property
    def curve(self) -> BarCurve:
        return self.bar.material.curve

    @property
    def prestress(self) -> float:
        return self.prestrain and self.curve.stress_at(self.prestrain)

    @property
    def modulus(self) -> float:
        return self.curve.modulus

    @property
    def yields(self) -> bool:
        return math.isfinite(self.curve.yield_strain)

    @property
    def strength(self) -> float:
        return self.curve.stress_at(min(self.curve.yield_strain, self.curve.rupture_strain))


def centroid_depth(layers: list[BarLayer]) -> float:
    return sum(layer.area * layer.depth for layer in layers) / sum(layer.area for layer in layers)


class Strip(NamedTuple):
    """A rectangle of concrete lies between two depths."""

    top: float
    bottom: float
    width: float


def between(strips: list[Strip], top: float, bottom: float, power: int = 0) -> float:
    """Integrate the width times a power of the depth."""
    total = 0.0
    for start, end, width in strips:
        if start < bottom and end > top:
            total += width * (min(end, bottom) ** (power + 1) - max(start, top) ** (power + 1))
    return total / (power + 1)


@dataclass(frozen=True)
class CrossSection:
    """The compressed face is on top, so a section that hogs is upside down."""

    x: float
    arm: float  # mm, its moment over the shear of the critical span
    hogging: bool
    shape: Section
    layers: tuple[BarLayer, ...]
    voids: tuple[Pair, ...]  # the depths between which an opening or a notch leaves no concrete

    @property
    def tension_layers(self) -> list[BarLayer]:
        return [layer for layer in self.layers if layer.depth > self.shape.height / 2]

    @property
    def compression_steel(self) -> list[BarLayer]:
        middle = self.shape.height / 2
        return [layer for layer in self.layers if layer.depth <= middle and layer.yields]

    @property
    def prestress_force(self) -> float:
        return sum(layer.area * layer.prestress for layer in self.layers)

    def prestress_moment(self, depth: float) -> float:
        """Return the moment of the prestress about this depth, which hogs if it is positive."""
        return sum(layer.area * layer.prestress * (layer.depth - depth) for layer in self.layers)

    def tendon_shear(self, shear: float) -> float:
        """Return what sloping tendons carry of a shear that has this sign."""
        lift = sum(layer.area * layer.prestress * layer.sine for layer in self.layers)
        return lift if shear < 0 else 0.0 - lift

    def corners(self) -> list[float]:
        """List the depths at which a flange ends, and at which its taper does."""
        return [self.shape.height - y for y in self.shape.corners()]

    def width_at(self, depth: float) -> float:
        if any(top < depth < bottom for top, bottom in self.voids):
            return 0.0
        return self.shape.width_at(self.shape.height - depth)

    def strips(self) -> list[Strip]:
        corners, edges = self.corners(), {0.0, self.shape.height}.union(*self.voids)
        for start, end in zip(corners[::2], corners[1::2], strict=True):
            step = (end - start) / _STRIPS_OF_TAPER
            edges |= {start + number * step for number in range(_STRIPS_OF_TAPER + 1)}
        return [Strip(*ends, self.width_at(sum(ends) / 2)) for ends in pairwise(sorted(edges))]

    def describe(self) -> str:
        through = " through an opening or a notch" if self.voids else ""
        through += "" if self.tension_layers else " and has no tension bars"
        return f"x = {self.x:.0f}, where the beam {'hogs' if self.hogging else 'sags'}{through}"


@dataclass(frozen=True)
class JudgedBeam(CompleteBeam):
    """The equations judge a beam in one of its shear spans."""

    statics: Statics  # under a load of 1
    span: ShearSpan
    spans: tuple[ShearSpan, ...]  # all that it has

    @cached_property
    def shaped_bars(self) -> list[ShapedBar]:
        return shaped_bars(self)

    def shear_over_moment(self, x: float, depth: float) -> float:
        """Return V d/M at x. As in ACI 318 and CSA A23.3, it is at most 1."""
        least = abs(self.statics.shear(x)) * depth
        return least / max(abs(self.statics.moment(x)), least)

    def _layers(
        self, x: float, hogging: bool, prestress_x: float, stretch: float = 1.0
    ) -> tuple[BarLayer, ...]:
        """A longitudinal bar gives a layer each time that it passes x.

        The prestress is read at `prestress_x`, and so is the place of a draped tendon.
        """
        layers = []
        for number, shaped in enumerate(self.shaped_bars):
            at = prestress_x if shaped.is_draped_tendon else x
            for piece in (each for each in shaped.pieces if each.crosses(at) and not shaped.legs):
                # Rounding keeps bars at one depth together, and those at mid-depth on one side.
                depth = round(piece.y_at(at) if hogging else self.height - piece.y_at(at), 9)
                strain = shaped.prestrain(piece, prestress_x, stretch)
                if not shaped.is_sleeved(piece, at):
                    layers.append(BarLayer(number, shaped.bar, depth, strain, piece.sine))
        return tuple(layers)

    def _voids(self, x: float, hogging: bool) -> tuple[Pair, ...]:
        heights = [(0.0, self.notch)] if self.notch and abs(x - self.length / 2) < _AT_NOTCH else []
        for hole in (each for each in self.openings if each.box.left < x < each.box.right):
            (middle, y), half = hole.centre, hole.radius
            if hole.round:
                half = math.sqrt(max(half**2 - (x - middle) ** 2, 0.0))
            heights.append((y - half, y + half))
        if hogging:
            return tuple(heights)
        return tuple((self.height - high, self.height - low) for low, high in heights)

    def cut(self, x: float, arm: float, hogging: bool) -> CrossSection:
        shape = self.section_at(x)
        if hogging:
            flanges = {_OTHER_FACE[face]: flange for face, flange in shape.flanges.items()}
            shape = replace(shape, flanges=flanges)
        return CrossSection(
            x, arm, hogging, shape, self._layers(x, hogging, x), self._voids(x, hogging)
        )

    def solid_cut(self, x: float, stretch: float) -> CrossSection:
        """Cut the span without its openings, and with transfer lengths that are stretched."""
        layers = self._layers(x, self.span.hogging, x, stretch)
        return replace(self.cut(x, 0.0, self.span.hogging), layers=layers, voids=())

    @cached_property
    def peak_section(self) -> CrossSection:
        """This is the section at the largest moment of the span."""
        return self.cut(self.span.section_x, self.span.a, self.span.hogging)

    @cached_property
    def shear_section(self) -> CrossSection:
        """This is that section for shear: solid, with the span's thinnest web and its prestress."""
        span = self.span
        within = min(max(span.section_x, span.start + _INSIDE), span.end - _INSIDE)
        layers = self._layers(span.section_x, span.hogging, within)
        webs = (web for web in self.webs if web.start < span.end and web.end > span.start)
        width = min(web.section.web_width for web in webs)
        shape = replace(self.peak_section.shape, web_width=width)
        return replace(self.peak_section, shape=shape, layers=layers, voids=())

    def section_changes(self) -> set[float]:
        """Find each x at which the cross-section changes."""
        places = {self.length / 2} if self.notch else set()
        places |= {web.start for web in self.webs[1:]}
        for shaped in (each for each in self.shaped_bars if not each.legs):
            places |= {end[0] for piece in shaped.pieces for end in (piece.left, piece.right)}
            if shaped.bar.debonded and shaped.pieces:
                ends = [end[0] for piece in shaped.pieces for end in (piece.left, piece.right)]
                places |= {min(ends) + shaped.bar.debonded, max(ends) - shaped.bar.debonded}
        for hole in self.openings:
            parts = _PARTS_OF_ROUND_OPENING if hole.round else 1
            step = (hole.box.right - hole.box.left) / parts
            places |= {hole.box.left + number * step for number in range(parts + 1)}
        return places

    @cached_property
    def bending_sections(self) -> list[CrossSection]:
        """List each different section at its largest moment. A tie goes to `peak_section`."""
        found: dict[object, CrossSection] = {}
        others = (
            self.cut(x, abs(moment) / self.span.shear, moment < 0)
            for x, moment in moments_beside(self, self.statics, self.section_changes())
        )
        for each in (self.peak_section, *others):
            bars = tuple((layer.number, layer.depth, layer.prestrain) for layer in each.layers)
            key = each.hogging, each.shape.web_width, each.voids, bars
            if key not in found or each.arm > found[key].arm * (1 + _SAME_MOMENT):
                found[key] = each
        return list(found.values())


def judged_in(
    beam: CompleteBeam, statics: Statics, span: ShearSpan, spans: tuple[ShearSpan, ...]
) -> JudgedBeam:
    parts = {each.name: getattr(beam, each.name) for each in fields(CompleteBeam)}
    return JudgedBeam(**parts, statics=statics, span=span, spans=spans)
