"""Reads the camber of a specimen, and the stresses of a prestressed beam at release."""

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.locate import Locator
from fesfrc.fem.places import Places
from fesfrc.model.completed import CompleteBeam, Member
from fesfrc.model.template import expand
from fesfrc.results.findings import Findings
from fesfrc.solver.step import Fields, Geometry


def camber(geometry: Geometry, fields: Fields, member: Member) -> float | None:
    """Give the rise at the gauge `deflection` in mm, if there is one and it is vertical."""
    gauge = expand(member).model.gauges.get("deflection")
    if gauge is None or not gauge.direction.endswith("y"):
        return None
    places = Places(Locator(geometry.mesh))
    own, *others = (
        float((places.shares(each, "gauges.deflection") * fields.displacement[:, 1]).sum())
        for each in (gauge.location, *gauge.relative_to)
    )
    return own - sum(others)


def _face_stresses(geometry: Geometry, fields: Fields, height: float) -> Floats:
    """Give x, and the stress at the top and the soffit, for each column of points.

    A plane through the stresses of the concrete has their force and moment, as in beam theory.
    """
    concrete = ~geometry.element_is_plate[geometry.point_element]
    (x, y), stress = geometry.point_xy[concrete].T, fields.stress[concrete, 0]
    weight = (geometry.point_area * geometry.element_thickness[geometry.point_element])[concrete]
    places, column = np.unique(x.round(4), return_inverse=True)
    area, first, second, force, moment = (
        np.bincount(column, weight * each) for each in (1, y, y**2, stress, stress * y)
    )
    # The points around a round opening stand in no columns, and those beside it in no whole ones.
    whole = np.bincount(column) >= 0.9 * np.bincount(column).max()
    # A bearing plate takes a part of the force.
    plates = geometry.mesh.corners()[geometry.element_is_plate, :, 0, None]
    covered = ((plates.min(axis=1) < places) & (places < plates.max(axis=1))).any(axis=0)
    whole &= ~covered | covered.all()
    centroid = first[whole] / area[whole]
    inertia = second[whole] - centroid * first[whole]
    slope = (moment[whole] - centroid * force[whole]) / np.maximum(inertia, 1e-9)
    mean = force[whole] / area[whole]
    return np.array([places[whole], mean + slope * (height - centroid), mean - slope * centroid])


def _before_losses(found: Findings) -> Fields | None:
    if not any(bar.losses for bar in found.model.bars):
        return found.frames[0]
    # The solver is slow to import, and a stored result is read without it.
    from fesfrc.solver.stages import Analysis

    bars = tuple(bar.model_copy(update={"losses": None}) for bar in found.model.bars)
    first = next(Analysis(found.model.model_copy(update={"bars": bars})).steps(), None)
    return first.fields if first else None


def at_release(found: Findings, member: Member) -> dict[str, float | None] | None:
    """Describe a prestressed beam in stage 0, before any `losses`. Tension is positive."""
    tendons = [index for index, each in enumerate(member.bars) if each.bar.prestressed]
    if not (tendons and isinstance(member, CompleteBeam)):
        return None
    fields = _before_losses(found)
    if fields is None:
        return None
    geometry, gauge = found.geometry, member.deflection_at
    x, top, bottom = _face_stresses(geometry, fields, member.height)
    gauge = min(gauge, member.length - gauge) if member.symmetry else gauge
    least, greatest = np.minimum(top, bottom), np.maximum(top, bottom)
    stresses = {
        "top_MPa": np.interp(gauge, x, top),
        "bottom_MPa": np.interp(gauge, x, bottom),
        "least_MPa": least.min(),
        "least_x_mm": x[least.argmin()],
        "greatest_MPa": greatest.max(),
        "greatest_x_mm": x[greatest.argmax()],
        "tendon_MPa": fields.bar_stress[np.isin(geometry.bar_index, tendons)].max(),
    }
    rise = {"camber_mm": camber(geometry, fields, member)}
    return rise | {name: float(value) for name, value in stresses.items()}
