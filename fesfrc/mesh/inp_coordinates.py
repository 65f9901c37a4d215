"""Works out the coordinate systems of an Abaqus deck, and the places of its instances."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.mesh.inp_blocks import real


class CoordinateSystem(NamedTuple):
    """This holds the origin of local coordinates, and their axes as rows."""

    origin: Floats = np.zeros(3)
    axes: Floats = np.eye(3)

    def to_global(self, places: Floats) -> Floats:
        return self.origin + places @ self.axes


def _numbers(row: list[str], count: int) -> Floats:
    if len(row) > count:
        raise InputError(f"a line has more than {count} numbers; write them with decimal points")
    return np.pad([real(cell) for cell in row], (0, count - len(row)))


def _unit(vector: Floats) -> Floats:
    length = np.linalg.norm(vector)
    if not length > 0:
        raise InputError("its points give no axis; move them apart")
    return vector / length


def cartesian(places: Floats, system: str) -> Floats:
    """Convert from the rectangular, cylindrical or spherical coordinates of `*NODE, SYSTEM=`."""
    if system in ("R", "RECTANGULAR"):
        return places
    radius, around, height = places[:, 0], np.radians(places[:, 1]), places[:, 2]
    if system in ("S", "SPHERICAL"):
        radius, height = radius * np.cos(np.radians(height)), radius * np.sin(np.radians(height))
    elif system not in ("C", "CYLINDRICAL"):
        raise InputError(f"SYSTEM={system} is not known; give R, C or S")
    return np.column_stack([radius * np.cos(around), radius * np.sin(around), height])


def system_axes(rows: list[list[str]]) -> CoordinateSystem:
    """`*SYSTEM` gives an origin, a point on the x axis and one in the x-y plane, or fewer."""
    if len(rows) > 2:
        raise InputError("it has more than two data lines; remove the others")
    if not rows:
        return CoordinateSystem()
    origin, on_x = _numbers(rows[0], 6).reshape(2, 3)
    if len(rows) == 2:
        x = _unit(on_x - origin)
        z = _unit(np.cross(x, _numbers(rows[1], 3) - origin))
    elif len(rows[0]) > 3:
        x, z = _unit((on_x - origin) * [1, 1, 0]), np.array([0.0, 0, 1])
    else:
        return CoordinateSystem(origin)
    return CoordinateSystem(origin, np.array([x, np.cross(z, x), z]))


def instance_axes(rows: list[list[str]]) -> CoordinateSystem:
    """An instance is shifted, and then turned about the axis through two points."""
    shift = np.zeros(3)
    if rows and len(rows[0]) <= 3:
        shift, rows = _numbers(rows[0], 3), rows[1:]
    if not rows:
        return CoordinateSystem(shift)
    if len(rows) > 1 or len(rows[0]) != 7:
        raise InputError("give a shift of three numbers, then any turn of seven")
    start, end, (degrees,) = np.split(_numbers(rows[0], 7), [3, 6])
    if degrees == 0:
        return CoordinateSystem(shift)
    axis, angle = _unit(end - start), np.radians(degrees)
    axes = np.cos(angle) * np.eye(3) + np.sin(angle) * np.cross(axis, np.eye(3))
    axes += (1 - np.cos(angle)) * np.outer(axis, axis)
    return CoordinateSystem(start + (shift - start) @ axes, axes)
