"""Names the failure mode of a beam, from the cracks that open as its load falls."""

import math

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.model.completed import CompleteBeam, Member
from fesfrc.results.findings import Findings
from fesfrc.solver.step import Fields, Geometry

_FALLEN = 0.95  # share of the peak
_LEVEL = 0.1  # slope of a yield plateau, as a share of the secant
_STEEP = 20  # degrees from the vertical within which a crack is flexural
_DUCTILE = 1.25  # gauge at the peak over gauge at first yield
_FULLY_DUCTILE = 5  # the same ratio, beyond which the way that a beam ends no longer names it
_PLATEAU = 1.15  # the most that the load rises over that at first yield on a plateau
_SHEARED = 1 / 8  # share of the deflection from which diagonal cracks have a part in a failure
_LEAST_OPENING = 0.05  # mm, as if of one crack over the whole height


def _crack_lengths(geometry: Geometry) -> Floats:
    """The length of crack that each point stands for."""
    element_size = np.sqrt(np.bincount(geometry.point_element, geometry.point_area))
    return geometry.point_area / element_size[geometry.point_element]


def _opening_by_kind(geometry: Geometry, fields: Fields) -> Floats:
    """For each point, opening times length of its steep cracks, and of the others."""
    cracks, opening = fields.cracks, np.zeros((len(geometry.point_xy), 2))
    inclined = (np.abs(cracks["angle"] - 90) > _STEEP) | (np.abs(cracks["slip"]) > cracks["width"])
    np.add.at(opening, (cracks["point"], inclined * 1), np.hypot(cracks["width"], cracks["slip"]))
    return opening * _crack_lengths(geometry)[:, None]


def deflection_by_shear_cracks(beam: CompleteBeam, geometry: Geometry, fields: Fields) -> float:
    """By virtual work, what the shear strain of the cracks adds to the deflection at mid-span."""
    cracks = fields.cracks
    twice_normal = 2 * np.radians(cracks["angle"] - 90)
    sheared = cracks["width"] * np.sin(twice_normal) + cracks["slip"] * np.cos(twice_normal)
    from_middle = geometry.point_xy[:, 0] - beam.overhang - beam.span / 2
    virtual_stress = (
        np.sign(from_middle) * (np.abs(from_middle) < beam.span / 2) / (2 * beam.height)
    )
    halves = 1 if geometry.mirror_x is None else 2
    return halves * float(sheared @ (virtual_stress * _crack_lengths(geometry))[cracks["point"]])


def _shear_crack_governs(
    beam: CompleteBeam, geometry: Geometry, before: Fields, after: Fields
) -> bool:
    growth = _opening_by_kind(geometry, after) - _opening_by_kind(geometry, before)
    steep, inclined = np.maximum(growth, 0).T
    x, y = (geometry.point_xy - [beam.overhang, 0]).T
    loads = beam.load_positions or (beam.span / 3, 2 * beam.span / 3)
    # Cracks also fan out and turn level under a load, and in a zone that crushes.
    clear = 0.4 * min(beam.height, loads[0], beam.span - loads[-1])
    in_shear_span = ((x < loads[0] - clear) | (x > loads[-1] + clear)) & (y < 0.85 * beam.height)
    in_shear = inclined[in_shear_span].sum()
    in_bending = (steep + inclined)[~in_shear_span & (y < 0.5 * beam.height)].sum()
    return bool(in_shear > max(0.6 * in_bending, _LEAST_OPENING * beam.height))


def failure_mode(found: Findings, member: Member) -> str | None:
    """None if the specimen has not failed. A model that is no beam can only show a rupture."""
    peak, last = found.events["peak"], found.events["last"]
    load, travel = np.abs(found.curve["load_kN"]), np.abs(found.travel)
    if peak == 0:
        return None
    unloaded = travel[last] < travel[peak] and found.status != "failure"
    fallen = load[last] < _FALLEN * load[peak] and not unloaded
    lengthwise = found.geometry.bar_index < len(member.bars)
    if found.frames[last].bar_ruptured[lengthwise].any():
        return "bar-rupture"
    if not isinstance(member, CompleteBeam):
        return None

    yielded = (n for n, kept in found.frames.items() if kept.bar_yielded[lengthwise].any())
    first_yield = next(yielded, last + 1)
    at_yield = travel[first_yield] if first_yield <= peak else math.inf
    fully_ductile = travel[peak] > _FULLY_DUCTILE * at_yield
    # A long plateau is jagged, so its last stretch alone may look like a rise.
    if fully_ductile and (fallen or load[peak] < _PLATEAU * load[first_yield]):
        return "flexure"

    before = peak
    if not fallen:
        before = max(number for number in found.frames if travel[number] <= 0.8 * travel[last])
        gain = (load[last] - load[before]) / load[peak]
        level = gain < _LEVEL * (1 - travel[before] / max(travel[last], 1e-300)) and not unloaded
        if not level:
            return None
    if fully_ductile or not member.bars:
        return "flexure"
    if _shear_crack_governs(member, found.geometry, found.frames[before], found.frames[last]):
        return "shear-flexure" if travel[peak] > _DUCTILE * at_yield else "shear"
    # The compression zone gave way, but it may have done so over wide diagonal cracks.
    by_shear = deflection_by_shear_cracks(member, found.geometry, found.frames[peak])
    if abs(by_shear) <= _SHEARED * abs(found.curve["deflection_mm"][peak]):
        return "flexure"
    return "shear-flexure" if first_yield <= peak else "shear"
