"""Cuts the bars of a beam into straight pieces, however they were entered."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap

from fesfrc.model.base import Pair
from fesfrc.model.completed import CompleteBar, CompleteBeam, HorizontalBar, RoutedBar
from fesfrc.model.curves.polyline import Polyline, interpolate, sums_of_kinks

TOLERANCE = 1e-6  # mm
_LONGITUDINAL_BELOW = 30  # degrees; from there on the codes call a bar bent up
_VERTICAL_FROM = 85  # degrees; a leg then gives over 99% of its force upwards


@dataclass(frozen=True)
class Piece:
    left: Pair
    right: Pair
    behind: Pair  # the length of the bar before it, and the sum of the angles on that way
    ahead: Pair  # the same after it
    backwards: bool  # whether the bar runs from right to left here

    @property
    def length(self) -> float:
        return math.dist(self.left, self.right)

    @property
    def slope(self) -> float:
        """The slope lies between 0 and 90 degrees."""
        (x0, y0), (x1, y1) = self.left, self.right
        return math.degrees(math.atan2(abs(y1 - y0), x1 - x0))

    @property
    def sine(self) -> float:
        """Give its rise towards the right, over its length."""
        return (self.right[1] - self.left[1]) / self.length

    @property
    def longitudinal(self) -> bool:
        return self.slope < _LONGITUDINAL_BELOW

    @property
    def middle_x(self) -> float:
        return (self.left[0] + self.right[0]) / 2

    def crosses(self, x: float) -> bool:
        return self.longitudinal and self.left[0] <= x < self.right[0]

    def y_at(self, x: float) -> float:
        return interpolate((self.left, self.right), x)

    def ways(self, x: float) -> tuple[Pair, Pair]:
        """Give `behind` and `ahead` for its point that is nearest to x."""
        share = min(max((x - self.left[0]) / (self.right[0] - self.left[0]), 0.0), 1.0)
        done = self.length * (1 - share if self.backwards else share)
        behind = self.behind[0] + done, self.behind[1]
        return behind, (self.ahead[0] + self.length - done, self.ahead[1])

    def is_leg(self, beam_height: float) -> bool:
        """Tell whether it is vertical, and long enough to tie a diagonal crack."""
        return self.slope >= _VERTICAL_FROM and self.length >= beam_height / 2


@dataclass(frozen=True)
class ShapedBar:
    key: str  # in the model file
    bar: CompleteBar
    pieces: tuple[Piece, ...]
    legs: tuple[Piece, ...]  # the pieces that act as stirrups; a longitudinal bar has none

    @property
    def is_draped_tendon(self) -> bool:
        return self.bar.prestressed and any(each.longitudinal and each.sine for each in self.pieces)

    def prestrain(self, piece: Piece, x: float, stretch: float = 1.0) -> float:
        """Return the prestress that has come in at the point of a piece nearest x, as a strain.

        `stretch` is a factor on the transfer length.
        """
        if not (self.bar.prestressed and piece.longitudinal):
            return self.bar.initial_strain
        return self.bar.prestrain_at(*piece.ways(x), stretch)

    def is_sleeved(self, piece: Piece, x: float) -> bool:
        ends = zip(piece.ways(x), self.bar.anchored, strict=True)
        return any(length < self.bar.debonded and not anchored for (length, _), anchored in ends)


def _corners(path: Polyline) -> list[Pair]:
    """Return the path without the points at which it does not turn."""
    corners = [path[0]]
    for point in path[1:]:
        if len(corners) > 1:
            detour = math.dist(corners[-2], corners[-1]) + math.dist(corners[-1], point)
            if math.isclose(detour, math.dist(corners[-2], point), rel_tol=1e-14):
                corners.pop()
        if math.dist(corners[-1], point) > TOLERANCE:
            corners.append(point)
    return corners


def _pieces(corners: list[Pair]) -> Iterator[Piece]:
    lengths = list(accumulate(starmap(math.dist, pairwise(corners)), initial=0.0))
    angles = sums_of_kinks([(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in pairwise(corners)])
    for n, (start, end) in enumerate(pairwise(corners)):
        behind = lengths[n], angles[n]
        ahead = lengths[-1] - lengths[n + 1], angles[-1] - angles[n]
        yield Piece(min(start, end), max(start, end), behind, ahead, backwards=end < start)


def _shaped(key: str, placed: HorizontalBar | RoutedBar, beam: CompleteBeam) -> ShapedBar:
    path: Polyline
    if isinstance(placed, HorizontalBar):
        path = placed.path(beam.height)
    elif isinstance(placed.route, str):
        return ShapedBar(key, placed.bar, (), ())
    else:
        path = placed.route
    pieces = tuple(_pieces(_corners(path)))
    # The vertical ends of a long bar are its hooks.
    is_long = any(piece.longitudinal and piece.length > beam.height for piece in pieces)
    legs = () if is_long else tuple(piece for piece in pieces if piece.is_leg(beam.height))
    return ShapedBar(key, placed.bar, pieces, legs)


def shaped_bars(beam: CompleteBeam) -> list[ShapedBar]:
    return [_shaped(f"bars.{index}", placed, beam) for index, placed in enumerate(beam.bars)]
