"""Lays the smeared cracks of a step out as line segments."""

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Floats
from fesfrc.solver.step import Fields, Geometry


def crack_segments(geometry: Geometry, cracks: NDArray[np.void]) -> Floats:
    """Give an array (cracks, 2 ends, xy), each crack as long as its point is wide."""
    angle = np.radians(cracks["angle"])
    half_length = 0.55 * np.sqrt(geometry.point_area[cracks["point"]])
    half = half_length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    centres = geometry.point_xy[cracks["point"]]
    return np.stack([centres - half, centres + half], axis=1)


def full_width(fields: Fields) -> float:
    """Give the width that gets the heaviest line. One stray point should not set it."""
    widths = fields.cracks["width"]
    return max(float(np.quantile(widths, 0.99)), 1e-4) if len(widths) else 1.0
