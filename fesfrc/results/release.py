"""Reads the stresses of a prestressed beam at release."""

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.model.completed import CompleteBeam
from fesfrc.solver.step import Fields, Geometry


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


def release_stresses(geometry: Geometry, fields: Fields, beam: CompleteBeam) -> dict[str, float]:
    """Give the stresses of the faces and of the tendons. Tension is positive."""
    tendons = [index for index, each in enumerate(beam.bars) if each.bar.prestressed]
    x, top, bottom = _face_stresses(geometry, fields, beam.height)
    gauge = beam.deflection_at
    gauge = min(gauge, beam.length - gauge) if beam.symmetry else gauge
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
    return {name: float(value) for name, value in stresses.items()}
