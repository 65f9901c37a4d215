"""Named rectangles, which the structured mesher turns into a mesh."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


@dataclass
class Grid:
    """Named rectangles to mesh. Their sides become mesh lines, and so do the optional lines."""

    element: str
    size: float  # mm, the largest side of an element
    areas: dict[str, list[Box]] = field(default_factory=dict)
    edges: dict[str, list[Box]] = field(default_factory=dict)  # boxes of no width or no height
    x_lines: list[float] = field(default_factory=list)
    optional_y_lines: list[float] = field(default_factory=list)
