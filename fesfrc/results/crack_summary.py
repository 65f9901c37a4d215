"""Sums a crack pattern up: how many cracks, how far apart, and which is the critical one."""

from typing import Any

import numpy as np
import shapely

from fesfrc.results.bars import bar_runs
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy, tangents
from fesfrc.results.lines.pattern import Crack

_WEB = 0.25  # share of a crack's rise that is left out at each end for its angle


def critical_number(found: Findings) -> int | None:
    """Find the crack that has the most open area, at the peak or at the end."""
    cracks = found.pattern.most_open().values()
    # Of a crack and its mirror image, the left one is meant.
    return max(cracks, key=lambda crack: float(f"{crack.area:.4g}")).number if cracks else None


def closed_since_peak(found: Findings, step: float) -> list[Crack]:
    """List the cracks of the peak of which less than half can still be seen at a later step."""
    peak = found.events["peak"]
    seen = {crack.number: len(crack.path) for crack in found.traced(step)}
    earlier = found.traced(peak) if step > peak else []
    return [crack for crack in earlier if seen.get(crack.number, 0) < len(crack.path) / 2]


def crack_angle(crack: Crack, load_direction: complex) -> float:
    """Give the angle from x, in degrees, of the chord over the middle half of its rise."""
    along = (crack.path / load_direction).real
    if np.ptp(along) < 0.2 * np.ptp((crack.path / load_direction).imag):
        along = (crack.path / load_direction).imag
    first, last = (
        np.argmin(np.abs(along - along.min() - share * np.ptp(along))) for share in (_WEB, 1 - _WEB)
    )
    chord = crack.path[last] - crack.path[first] or tangents(crack.path)[first]
    return float(np.degrees(np.angle(chord)) % 180)


def _spacing(found: Findings, cracks: list[Crack]) -> float | None:
    """Give the mean distance along the bar that most cracks cross, or else along the specimen."""
    lines = [shapely.LineString(as_xy(crack.path)) for crack in cracks]
    routes = [
        shapely.LineString(run.corners) for run in bar_runs(found) if run.name.startswith("bars")
    ]
    if not routes and lines:
        widest = max(cracks, key=lambda crack: crack.width.max())
        at = int(np.argmax(widest.width))
        across = 1j * tangents(widest.path)[at] * np.ptp(found.specimen.mesh.nodes)
        middle = widest.path[len(widest.path) // 2]
        routes = [shapely.LineString(as_xy(middle + np.array([-1, 1]) * across))]
    crossings: list[float] = []
    for route in routes:
        met = [shapely.get_coordinates(route.intersection(line)) for line in lines]
        # A crack that runs along the bar counts once.
        places = [route.project(shapely.Point(each[0])) for each in met if len(each)]
        crossings = max(crossings, places, key=len)
    return float(np.ptp(crossings)) / (len(crossings) - 1) if len(crossings) > 1 else None


def crack_summary(found: Findings, step: float) -> dict[str, Any]:
    cracks, number = found.traced(step), critical_number(found)
    critical = None
    for crack in (each for each in cracks if each.number == number):
        widest = int(np.argmax(crack.width))
        critical = {
            "crack": number,
            "angle_deg": crack_angle(crack, found.load_direction),
            "width_mm": float(crack.width[widest]),
            "slip_mm": float(crack.slip[widest]),
            "x_mm": float(crack.path[widest].real),
            "y_mm": float(crack.path[widest].imag),
        }
    return {
        "count": len(cracks),
        "widest_mm": max((float(crack.width.max()) for crack in cracks), default=0.0),
        "spacing_mm": _spacing(found, cracks),
        "critical": critical,
        "branches": {str(crack.number): crack.parent for crack in cracks if crack.parent},
    }
