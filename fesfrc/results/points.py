"""Lists stresses and strains at the integration points of the whole specimen."""

import numpy as np

from fesfrc.arrays import NamedArrays
from fesfrc.results.findings import Findings
from fesfrc.results.strains import principal


def point_table(found: Findings, step: float) -> NamedArrays:
    fields, (x, y) = found.fields(step), found.specimen.point_xy.T
    strain = found.gradient.strain(found.state(step).fields.displacement)
    if found.geometry.mirror_x is not None:
        strain = np.concatenate([strain, strain * [1, 1, -1]])
    table = {"x_mm": x, "y_mm": y}
    for pattern, components, (larger, smaller, angle) in (
        ("stress_{}_MPa", fields.stress, principal(fields.stress)),
        ("strain_{}", strain, principal(strain * [1, 1, 0.5])),
    ):
        names = map(pattern.format, ("xx", "yy", "xy", "1", "2"))
        table.update(zip(names, [*components.T, larger, smaller], strict=True))
        table[f"{pattern.partition('_')[0]}_angle_deg"] = np.degrees(angle) % 180
    return table | {"damage": fields.damage}
