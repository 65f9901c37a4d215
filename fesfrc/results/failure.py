"""Names the failure mode of a specimen, from the cracks that open as its load falls."""

import cmath
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.model.completed import CompleteBeam, Member
from fesfrc.results.bars import end_slip_table
from fesfrc.results.elements import element_sizes
from fesfrc.results.findings import Findings
from fesfrc.sectional.pieces import shaped_bars
from fesfrc.solver.step import Fields, Geometry

_FALLEN = 0.95  # share of the peak
_FLAT = 0.1  # slope of a yield plateau, as a share of the secant
_STEEP = 20  # degrees from the vertical within which a crack is flexural
_DUCTILE = 1.25  # gauge at the peak over gauge at first yield
_FULLY_DUCTILE = 5  # the same ratio, beyond which the way that a beam ends no longer names it
_PLATEAU = 1.15  # the most that the load rises over that at first yield on a plateau
_SHEARED = 1 / 8  # share of the deflection from which diagonal cracks have a part in a failure
_LEAST_OPENING = 0.05  # mm, as if of one crack over the whole height
_INCLINED = 0.5  # shear over stretch in the cracks of any shape, from which they are diagonal
_PULLED = 1 / 3  # the slip of an end over the opening of the widest crack, from which it pulls out


def _crack_lengths(geometry: Geometry) -> Floats:
    """Give the length of crack that each point stands for."""
    return geometry.point_area / element_sizes(geometry)[geometry.point_element]


def _opening_by_kind(geometry: Geometry, fields: Fields) -> Floats:
    """Give for each point opening times length of its steep cracks, and of the others."""
    cracks, opening = fields.cracks, np.zeros((len(geometry.point_xy), 2))
    inclined = (np.abs(cracks["angle"] - 90) > _STEEP) | (np.abs(cracks["slip"]) > cracks["width"])
    np.add.at(opening, (cracks["point"], inclined * 1), np.hypot(cracks["width"], cracks["slip"]))
    return opening * _crack_lengths(geometry)[:, None]


def _crack_shear(fields: Fields, axis: float) -> Floats:
    """Give the shear of each crack's width and slip about an axis at this angle, in mm."""
    cracks = fields.cracks
    twice_normal = 2 * (np.radians(cracks["angle"] - 90) - axis)
    return cracks["width"] * np.sin(twice_normal) + cracks["slip"] * np.cos(twice_normal)


def deflection_by_shear_cracks(beam: CompleteBeam, geometry: Geometry, fields: Fields) -> float:
    """Find by virtual work what the shear strain of the cracks adds to the deflection."""
    cracks, sheared = fields.cracks, _crack_shear(fields, axis=0.0)
    left, right = sorted(support.x for support in beam.supports)
    x, gauge = geometry.point_xy[:, 0], beam.deflection_at
    gauge = (left + right) / 2 if geometry.mirror_x is not None else gauge
    shear = np.where(x < gauge, gauge - right, gauge - left) / (right - left)
    virtual_stress = shear * ((left < x) & (x < right)) / beam.height
    halves = 1 if geometry.mirror_x is None else 2
    return halves * float(sheared @ (virtual_stress * _crack_lengths(geometry))[cracks["point"]])


def _shear_crack_governs(
    beam: CompleteBeam, geometry: Geometry, before: Fields, after: Fields
) -> bool:
    growth = _opening_by_kind(geometry, after) - _opening_by_kind(geometry, before)
    steep, inclined = np.maximum(growth, 0).T
    left, right = sorted(support.x for support in beam.supports)
    (x, y), span = (geometry.point_xy - [left, 0]).T, right - left
    loads = sorted(load.x - left for load in beam.loads if not load.is_spread)
    loads = loads or [span / 3, 2 * span / 3]
    # Cracks also fan out and turn horizontal under a load, and in a zone that crushes.
    clear = 0.4 * min(beam.height, loads[0], span - loads[-1])
    in_shear_span = ((x < loads[0] - clear) | (x > loads[-1] + clear)) & (y < 0.85 * beam.height)
    in_shear = inclined[in_shear_span].sum()
    in_bending = (steep + inclined)[~in_shear_span & (y < 0.5 * beam.height)].sum()
    return bool(in_shear > max(0.6 * in_bending, _LEAST_OPENING * beam.height))


def _crack_strains(geometry: Geometry, fields: Fields, axis: float) -> Floats:
    """Give the stretch and the shear of each point's cracks, about an axis at this angle."""
    cracks, strains = fields.cracks, np.zeros((len(geometry.point_xy), 2))
    shear = _crack_shear(fields, axis)
    np.add.at(strains, cracks["point"], np.column_stack([cracks["width"], shear]))
    return strains * _crack_lengths(geometry)[:, None]


def sheared_share(found: Findings, before: int, after: int) -> float:
    """Give shear over stretch in the growth of the cracks. It is 1 at 45 degrees to the load."""
    axis, geometry = cmath.phase(found.load_direction), found.geometry
    first, second = (_crack_strains(geometry, found.frames[each], axis) for each in (before, after))
    stretch, shear = (second - first)[second[:, 0] > first[:, 0]].T
    return float(np.abs(shear).sum() / max(stretch.sum(), 1e-300))


class _Ending(NamedTuple):
    """This says how the curve of a specimen that has failed ends."""

    before: int  # the step from which it gave way
    after: int  # the step at which it had moved farthest
    ductility: float  # the gauge at the peak over that at first yield; 0 if that came later


def _ending(found: Findings, first_yield: int) -> _Ending | None:
    """Describe the ending, or give None if the load has neither fallen nor levelled off."""
    peak = found.events["peak"]
    load, travel = np.abs(found.main_load_kN), np.abs(found.travel - found.travel[found.start])
    # A stage that unloads the specimen is no failure, and undoes none.
    onwards = travel if found.gauge else found.curve["external_work_Nmm"]
    same_way = found.main_load_kN * found.main_load_kN[peak] > 0
    later = (n for n in found.frames if n >= peak and same_way[n])
    farthest = max(later, key=lambda n: (onwards[n], n), default=peak)
    last = found.final_step if found.status == "failure" else farthest
    fallen = found.status == "failure" or load[last] < _FALLEN * load[peak]
    ductility = float(first_yield <= peak)
    if found.start < first_yield <= peak and travel[first_yield] > 0:
        ductility = travel[peak] / travel[first_yield]
    # Where the collapse was not followed, the cracks that opened on the way to it tell its kind.
    before = peak if last > peak else max(n for n in found.frames if n < peak or n == 0)
    ending = _Ending(before, last, ductility)
    # A long plateau is jagged, so its last stretch alone may look like a rise.
    if fallen or (ending.ductility > _FULLY_DUCTILE and load[peak] < _PLATEAU * load[first_yield]):
        return ending
    before = max(n for n in found.frames if n <= last and travel[n] <= 0.8 * travel[last])
    gain = (load[last] - load[before]) / load[peak]
    is_flat = gain * travel[last] < _FLAT * (travel[last] - travel[before])
    return ending._replace(before=before) if is_flat else None


def _of_simple_beam(found: Findings, beam: CompleteBeam, ending: _Ending) -> str:
    before, after = found.frames[ending.before], found.frames[ending.after]
    if _shear_crack_governs(beam, found.geometry, before, after):
        return "shear-flexure" if ending.ductility > _DUCTILE else "shear"
    # The compression zone gave way, but it may have done so over wide diagonal cracks.
    peak = found.events["peak"]
    by_shear = deflection_by_shear_cracks(beam, found.geometry, found.frames[peak])
    if abs(by_shear) <= _SHEARED * abs(found.curve["deflection_mm"][peak]):
        return "flexure"
    return "shear-flexure" if ending.ductility else "shear"


def _of_any_shape(found: Findings, ending: _Ending) -> str:
    if sheared_share(found, ending.before, ending.after) < _INCLINED:
        return "flexure"
    return "shear-flexure" if ending.ductility > _DUCTILE else "shear"


def _pulls_out(found: Findings, ending: _Ending) -> bool:
    """Say whether the slip of a free end is what lets the widest crack open, as it fails."""
    slips = end_slip_table(found, ending.after)["slip_mm"]
    if len(slips) == 0:
        return False
    slip = (slips - end_slip_table(found, ending.before)["slip_mm"]).max()
    before, after = (found.frames[n].cracks["width"].max(initial=0) for n in ending[:2])
    return bool(slip > max(_PULLED * (after - before), _LEAST_OPENING))


def _main_bars(found: Findings, member: Member) -> Flags:
    """Say for each bar point whether it is no stirrup of a beam."""
    geometry = found.geometry
    own = geometry.bar_index < len(member.bars)
    if isinstance(member, CompleteBeam):
        legs = [index for index, shaped in enumerate(shaped_bars(member)) if shaped.legs]
        own &= ~np.isin(geometry.bar_index, legs)
    return own


def failure_mode(found: Findings, member: Member) -> str | None:
    """Name the mode, or give None if the specimen has not failed."""
    last = found.frames[found.final_step]
    sound = not (len(last.cracks) or last.damage.any() or "first_yield" in found.events)
    longitudinal = _main_bars(found, member)
    if found.events["peak"] == 0 or (sound and found.status != "failure"):
        return None
    if last.bar_ruptured[longitudinal].any():
        return "bar-rupture"
    never = found.final_step + 1
    first_yield = found.events.get("first_yield", never)
    if longitudinal.any():
        yielded = (n for n, kept in found.frames.items() if kept.bar_yielded[longitudinal].any())
        first_yield = next(yielded, never)
    ending = _ending(found, first_yield)
    if ending is None:
        return None
    if isinstance(member, CompleteBeam) and not member.bars:
        return "flexure"
    if _pulls_out(found, ending):
        return "anchorage"
    if ending.ductility > _FULLY_DUCTILE and longitudinal.any():
        return "flexure"
    own_loads = any(stage.loads for stage in found.model.stages)
    is_simple = isinstance(member, CompleteBeam) and member.is_simple_span and not member.openings
    if isinstance(member, CompleteBeam) and is_simple and not own_loads:
        return _of_simple_beam(found, member, ending)
    return _of_any_shape(found, ending)
