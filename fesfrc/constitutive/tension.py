"""Models the opening of a crack: a polyline of stress against width, with secant unloading."""

import math
from typing import NamedTuple

from fesfrc.arrays import Floats, Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.records import LEAST_STIFFNESS
from fesfrc.model.shear_laws.base import Unloading


class Segment(NamedTuple):
    """This is an opening or a slip, and the straight piece of its law that it lies on."""

    value: float  # -, a strain
    traction: float  # MPa
    slope: float  # MPa
    low: float  # -, the value at which the piece starts
    high: float  # -, and at which it ends


@inlined
def corner_before(curve: Records, x: float, start: int) -> int:
    """A curve ends with a corner at infinity, so that the search stops."""
    corner = start
    while x >= curve[corner + 1].x:
        corner += 1
    return corner


@inlined
def value_at(corner: Record, x: float) -> float:
    return corner.y + corner.slope * (x - corner.x)


@inlined
def matrix_slope(law: Record, slope: float, softening: float) -> float:
    """The iteration matrix has all of a rising slope, and this share of a falling one."""
    return max(slope, LEAST_STIFFNESS * law.E) + softening * min(slope, 0.0)


@inlined
def band_width(point: Record, outline: Floats, cos2: float, sin2: float) -> float:
    """Give the point's own band, or else the extent of its element along the direction."""
    if point.fixed_band > 0.0:
        return point.fixed_band
    cos = math.sqrt(max(0.5 + 0.5 * cos2, 0.0))
    sin = math.copysign(math.sqrt(max(0.5 - 0.5 * cos2, 0.0)), sin2)
    low, high = math.inf, -math.inf
    for corner in range(4):
        along = outline[corner, 0] * cos + outline[corner, 1] * sin
        low, high = min(low, along), max(high, along)
    return high - low


@inlined
def _on_envelope(curve: Records, index: int, crack: Record, opening: float) -> Segment:
    corner, per_width = curve[index], 1.0 / crack.width_scale
    return Segment(
        opening,
        value_at(corner, opening * crack.width_scale),
        corner.slope * crack.width_scale,
        max(corner.x * per_width, crack.max_strain),
        curve[index + 1].x * per_width,
    )


@inlined
def opening_at(curve: Records, crack: Record, opening: float) -> Segment:
    if opening < crack.max_strain:
        return Segment(opening, crack.secant * opening, crack.secant, 0.0, crack.max_strain)
    index = corner_before(curve, opening * crack.width_scale, crack.corner)
    return _on_envelope(curve, index, crack, opening)


@inlined
def balance_opening(curve: Records, crack: Record, drive: float, spring: float) -> Segment:
    """Find the opening at which the crack carries `drive - spring * opening`. It is 0 if shut."""
    if drive <= (0.0 if crack.max_strain > 0.0 else curve[0].y):
        return Segment(0.0, drive, 0.0, 0.0, 0.0)
    if drive < (spring + crack.secant) * crack.max_strain:
        opening = drive / (spring + crack.secant)
        return Segment(opening, drive - spring * opening, crack.secant, 0.0, crack.max_strain)
    scale, index = crack.width_scale, crack.corner
    while (drive - curve[index + 1].y) * scale > spring * curve[index + 1].x:
        index += 1
    opening = (drive - value_at(curve[index], 0.0)) / (spring + curve[index].slope * scale)
    return _on_envelope(curve, index, crack, opening)


@inlined
def commit_opening(law: Record, curve: Records, crack: Record) -> None:
    crack.opening = max_strain = crack.trial_opening
    # Slip breaks the matrix and pulls fibres out as opening does.
    if law.unloading == Unloading.FRICTIONAL and crack.max_strain > 0.0:
        max_strain = max(max_strain, abs(crack.trial_slip))
    if max_strain > crack.max_strain:
        crack.max_strain = max_strain
        width = crack.max_strain * crack.width_scale
        crack.corner = corner_before(curve, width, crack.corner)
        crack.secant = value_at(curve[crack.corner], width) / crack.max_strain


@inlined
def energy_left(law: Record, curve: Records, crack: Record) -> float:
    """Give the area under the crack's law beyond the widest that it has been, N/mm."""
    width = crack.max_strain * crack.width_scale
    corner = curve[crack.corner]
    spent = corner.area + 0.5 * (corner.y + value_at(corner, width)) * (width - corner.x)
    return max(law.Gf - spent, 0.0) * crack.band / crack.width_scale
