"""Defines named rectangles, which the structured mesher turns into a mesh."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def covers(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.bottom <= other.bottom and other.top <= self.top

    def gap_to(self, other: "Box") -> float:
        """Give the larger of the horizontal and the vertical gap, negative if they overlap."""
        horizontal = max(self.left - other.right, other.left - self.right)
        return max(horizontal, self.bottom - other.top, other.bottom - self.top)


class Hole(NamedTuple):
    """This is an opening, by the box around it."""

    box: Box
    round: bool

    @property
    def centre(self) -> tuple[float, float]:
        return (self.box.left + self.box.right) / 2, (self.box.bottom + self.box.top) / 2

    @property
    def radius(self) -> float:
        return (self.box.top - self.box.bottom) / 2


@dataclass
class BoxGrid:
    """These named rectangles are meshed. Their sides and the optional lines become mesh lines."""

    element: str
    size: float  # mm, the largest side of an element
    areas: dict[str, list[Box]] = field(default_factory=dict)
    edges: dict[str, list[Box]] = field(default_factory=dict)  # boxes of no width or no height
    x_lines: list[float] = field(default_factory=list)
    optional_y_lines: list[float] = field(default_factory=list)
    optional_x_lines: list[float] = field(default_factory=list)
    # Each hole, and the box that is cleared for it. A ring of elements fills that of a round one.
    holes: list[tuple[Hole, Box]] = field(default_factory=list)
