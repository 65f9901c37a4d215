"""Stresses and strains at the integration points of the whole specimen."""

import numpy as np

from fesfrc.arrays import NamedArrays
from fesfrc.results.findings import Findings
from fesfrc.results.strains import principal


def point_table(found: Findings, step: float) -> NamedArrays:
    fields, (x, y) = found.fields(step), found.specimen.point_xy.T
    strain = found.gradient.strain(found.state(step).fields.displacement)
    if found.geometry.mirror_x is not None:
        strain = np.concatenate([strain, strain * [1, 1, -1]])
    *stresses, stress_angle = principal(fields.stress)
    *strains, strain_angle = principal(strain * [1, 1, 0.5])
    names = ("xx", "yy", "xy", "1", "2")
    return {
        "x_mm": x,
        "y_mm": y,
        **{
            f"stress_{name}_MPa": each
            for name, each in zip(names, [*fields.stress.T, *stresses], strict=True)
        },
        "stress_angle_deg": np.degrees(stress_angle) % 180,
        **{f"strain_{name}": each for name, each in zip(names, [*strain.T, *strains], strict=True)},
        "strain_angle_deg": np.degrees(strain_angle) % 180,
        "damage": fields.damage,
    }
