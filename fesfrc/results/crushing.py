"""Tells the crushing of a compression zone from that in a cracked web, or under a bearing."""

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.model.model import Model
from fesfrc.results.elements import element_sizes, point_values
from fesfrc.results.lines.paths import as_complex
from fesfrc.results.strains import Gradient, principal
from fesfrc.solver.step import Fields, Geometry

_SOUND = 0.75  # share of fc under which concrete has given way because cracks weakened it
_BEARING = 0.25  # share of the specimen's lesser size, up to which a force is concentrated


def _bears(geometry: Geometry, now: Fields, point: int, direction: complex) -> bool:
    """Say whether compression in this direction comes straight from a nearby, narrow force."""
    points, is_plate = as_complex(geometry.point_xy), geometry.element_is_plate
    place, size = points[point], element_sizes(geometry)[geometry.point_element[point]]
    body = geometry.mesh.corners()[~is_plate].reshape(-1, 2)
    width = _BEARING * np.ptp(body, axis=0).min()
    beside = (points.real < body[:, 0].min()) | (points.real > body[:, 0].max())
    if (np.abs(points[beside] - place) < width).any():  # those are the end plates of bars
        return True
    if len(now.loads) != len(geometry.force_nodes):  # an earlier release stored no forces
        return False
    nodes = as_complex(geometry.mesh.nodes[geometry.force_nodes])
    loads, axis = as_complex(now.loads) / direction, int(abs(direction.imag) > abs(direction.real))
    acts = (np.abs(loads.real) > np.abs(loads.imag)) | (geometry.support_of[:, axis] >= 0)
    near = acts & (np.abs(nodes - place) < 2 * max(width, size))
    return bool(near.any() and np.ptp((nodes[near] / direction).imag) < width)


def crushed_in_compression_zone(geometry: Geometry, model: Model, _: Fields, now: Fields) -> Flags:
    """Say for each point whether it is past its full strength, and not merely under a bearing."""
    crushed = now.damage > 0
    if not crushed.any():
        return crushed
    _larger, smaller, angle = principal(now.stress)
    crushed &= -smaller >= _SOUND * (1 - now.damage) * point_values(geometry, model, "fc")
    for point in np.flatnonzero(crushed):
        crushed[point] = not _bears(geometry, now, int(point), 1j * np.exp(1j * angle[point]))
    return crushed


def shortening_used(geometry: Geometry, model: Model, fields: Fields) -> Floats:
    """Give each point's largest shortening, over the strain at which its concrete has fc."""
    strain = Gradient(geometry).strain(fields.displacement) * [1, 1, 0.5]
    return -principal(strain)[1] / point_values(geometry, model, "compression.peak_strain")
