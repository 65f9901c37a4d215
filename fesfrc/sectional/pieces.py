"""Cuts the bars of a beam into straight pieces, however they were entered."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, starmap

from fesfrc.model.base import Pair
from fesfrc.model.completed import CompleteBar, CompleteBeam, HorizontalBar, RoutedBar
from fesfrc.model.curves.polyline import Polyline, interpolate

TOLERANCE = 1e-6  # mm
_LONGITUDINAL_BELOW = 30  # degrees; from there on the codes call a bar bent up
_VERTICAL_FROM = 85  # degrees; a leg then gives over 99% of its force upwards


@dataclass(frozen=True)
class Piece:
    left: Pair
    right: Pair
    beyond: Pair  # the length of the bar that goes on past its left end, and past its right end

    @property
    def length(self) -> float:
        return math.dist(self.left, self.right)

    @property
    def slope(self) -> float:
        """The slope lies between 0 and 90 degrees."""
        (x0, y0), (x1, y1) = self.left, self.right
        return math.degrees(math.atan2(abs(y1 - y0), x1 - x0))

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

    def is_leg(self, beam_height: float) -> bool:
        """Tell whether it is vertical, and long enough to tie a diagonal crack."""
        return self.slope >= _VERTICAL_FROM and self.length >= beam_height / 2


@dataclass(frozen=True)
class ShapedBar:
    key: str  # in the model file
    bar: CompleteBar
    pieces: tuple[Piece, ...]
    legs: tuple[Piece, ...]  # the pieces that act as stirrups; a longitudinal bar has none

    def transferred(self, piece: Piece, x: float) -> float:
        """Return the share of the prestress that has come in at the point of a piece nearest x."""
        if not (self.bar.transfer_length and piece.longitudinal):
            return 1.0
        share = min(max((x - piece.left[0]) / (piece.right[0] - piece.left[0]), 0.0), 1.0)
        left, right = piece.beyond
        to_end = min(left + share * piece.length, right + (1 - share) * piece.length)
        return min(to_end / self.bar.transfer_length, 1.0)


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
    behind, ahead = 0.0, sum(starmap(math.dist, pairwise(corners)))
    for start, end in pairwise(corners):
        length = math.dist(start, end)
        ahead -= length
        yield (
            Piece(start, end, (behind, ahead))
            if start < end
            else Piece(end, start, (ahead, behind))
        )
        behind += length


def _shaped(key: str, placed: HorizontalBar | RoutedBar, beam: CompleteBeam) -> ShapedBar:
    path: Polyline
    if isinstance(placed, HorizontalBar):
        y = beam.height - placed.depth
        path = ((placed.start, y), (placed.end, y))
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
