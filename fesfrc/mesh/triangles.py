"""Makes Delaunay triangles that follow given segments, refined after Ruppert (1995)."""

import math

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.errors import InputError
from fesfrc.mesh.mesh import side_keys, sides_of
from fesfrc.portable import inverse_2x2, itemwise, product

_LEAST_ANGLE = np.radians(24)
_FINEST = 1 / 40  # share of the size below which a sharp triangle is left as it is
_ROUNDS, _REFINING_ROUNDS = 60, 25


def corner_angles(corners: Floats) -> Floats:
    """Return the angles of anticlockwise cells, in radians. A re-entrant one exceeds pi."""
    back, ahead = (np.roll(corners, way, axis=-2) - corners for way in (1, -1))
    across = ahead[..., 0] * back[..., 1] - ahead[..., 1] * back[..., 0]
    return itemwise(math.atan2, across, (ahead * back).sum(axis=-1)) % (2 * np.pi)


def _circumcircles(corners: Floats) -> tuple[Floats, Floats]:
    first, second = (corners[:, n] - corners[:, 0] for n in (1, 2))
    halves = np.column_stack([(first**2).sum(axis=1), (second**2).sum(axis=1)]) / 2
    offsets = product(inverse_2x2(np.stack([first, second], axis=1))[0], halves[..., None])[..., 0]
    return corners[:, 0] + offsets, np.hypot(*offsets.T)


def _inner_triangles(shape: shapely.Polygon, nodes: Floats) -> Integers:
    # Nodes far outside keep flat triangles from forming along a straight edge of the hull.
    centre, far = nodes.mean(axis=0), 2 * np.ptp(nodes, axis=0).max()
    frame = centre + far * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    triangles = Delaunay(np.vstack([nodes, frame]) - centre).simplices.astype(np.int64)
    triangles = triangles[(triangles < len(nodes)).all(axis=1)]
    triangles = triangles[shapely.contains_xy(shape, *nodes[triangles].mean(axis=1).T)]
    clockwise = corner_angles(nodes[triangles])[:, 0] > np.pi
    return np.where(clockwise[:, None], triangles[:, ::-1], triangles)


def _refinement(
    nodes: Floats, triangles: Integers, segments: Integers, size: float
) -> tuple[Floats, Flags]:
    """Return new nodes for the sharp triangles, and the segments to halve in their place."""
    corners = nodes[triangles]
    angles = corner_angles(corners)
    shortest = np.hypot(*np.moveaxis(corners - np.roll(corners, 1, axis=1), -1, 0)).min(axis=1)
    # A sharp corner between two segments belongs to the shape, and no node can mend it.
    on_segment = np.isin(sides_of(triangles), side_keys(segments))
    given = on_segment & np.roll(on_segment, 1, axis=1)
    sharp = ((angles < _LEAST_ANGLE) & ~given).any(axis=1) & (shortest > _FINEST * size)
    sharp &= ~((angles < _LEAST_ANGLE) & given).any(axis=1)
    centres, radii = _circumcircles(corners[sharp])
    halved, taken = np.zeros(len(segments), bool), list[Floats]()
    middles = nodes[segments].mean(axis=1)
    half_lengths = np.hypot(*np.diff(nodes[segments], axis=1)[:, 0].T) / 2
    for centre, radius in zip(centres, radii, strict=True):
        encroached = np.hypot(*(middles - centre).T) < half_lengths
        if encroached.any():
            halved |= encroached & (half_lengths > _FINEST * size)
        elif all(np.hypot(*(centre - other)) > radius for other in taken):
            taken.append(centre)
    return np.reshape(taken, (-1, 2)), halved


def triangulate(
    shape: shapely.Polygon, segments: Floats, inner: Floats, size: float
) -> tuple[Floats, Integers, Integers]:
    """Return nodes, anticlockwise triangles, and the `side_keys` of the final segments."""
    ends = segments.reshape(-1, 2)
    first_twin = np.array([min(near) for near in KDTree(ends).query_ball_point(ends, 1e-7 * size)])
    used, numbers = np.unique(first_twin, return_inverse=True)
    nodes, lines = np.vstack([ends[used], inner]), numbers.reshape(-1, 2)
    lines = lines[lines[:, 0] != lines[:, 1]]
    for round_number in range(_ROUNDS):
        triangles, added = _inner_triangles(shape, nodes), np.empty((0, 2))
        halved = ~np.isin(side_keys(lines), sides_of(triangles))
        if not halved.any() and round_number < _REFINING_ROUNDS:
            added, halved = _refinement(nodes, triangles, lines, size)
            added = added[shapely.contains_xy(shape, *added.T)]
        if not (halved.any() or len(added)):
            return nodes, triangles, side_keys(lines)
        middles = len(nodes) + np.arange(halved.sum())
        nodes = np.vstack([nodes, nodes[lines[halved]].mean(axis=1), added])
        halves = [np.column_stack([lines[halved, end], middles]) for end in (0, 1)]
        lines = np.vstack([lines[~halved], *halves])
    x, y = nodes[-1]
    raise InputError(
        f"mesh.outline: it cannot be meshed near [{x:g}, {y:g}], where edges, supports or loads "
        "nearly meet; let them meet exactly, or move them apart"
    )
