"""The records in which compiled code finds its parameters and keeps its state.

A state has committed fields, which only a commit changes, and trial fields, which every
evaluation writes anew from the strain and the committed ones.
"""

from typing import Any

import numpy as np

ELASTIC, FIXED_CRACKS, ROTATING_CRACKS = range(3)
INTERLOCK, SOFTENING, CONSTANT_RETENTION, FALLING_RETENTION = range(4)

# Share of E below which no slope of the iteration matrix falls.
LEAST_STIFFNESS = 1e-6


def record(floats: str, integers: str = "", **nested: np.dtype) -> np.dtype:
    fields: list[tuple[str, Any]] = [(name, np.float64) for name in floats.split()]
    fields += [(name, np.int64) for name in integers.split()]
    return np.dtype([*fields, *nested.items()], align=True)


MOHR = record("mean half shear")
STIFFNESS = record("mean half shear mean_half mean_shear half_shear")

# A corner of a polyline, with the slope that follows it and the area before it.
CORNER = record("x y slope area")

LAW = record(
    """
    E nu bulk G
    ft Gf last_width steepest threshold_cos2 energy_exponent
    shear_beta shear_exponent shear_strength shear_energy
    interlock_stiffness interlock_width bridging_share
    fc first_yield peak_strain peak_plastic crushing_energy
    """,
    "kind shear_law max_cracks tension_stiffening",
)

# Smeared bars that limit the tension stiffening of a rotating crack.
LAYER = record("ratio cos2 sin2 E fy")

# `smearing` is the crack spacing over the band width beside a bonded bar, and elsewhere 1.
POINT = record(
    """
    fixed_band smearing
    hardening crush_band
    trial_hardening trial_crush_band damage
    """,
    "crack_count trial_crack_count",
    strain=MOHR,
    plastic=MOHR,
    trial_plastic=MOHR,
    effective=MOHR,
    stress=MOHR,
    tangent=STIFFNESS,
)

# Openings and slips are strains. `reach` is the largest so far, and `width_scale` turns an opening
# into the width at which the tension law is read. The four `shear_` fields are the sliding law
# of the current step: linear about an origin up to a cap, then falling.
CRACK = record(
    """
    cos2 sin2 band width_scale interlock_band
    opening slip reach slip_reach secant
    shear_stiffness shear_origin shear_cap shear_fall
    trial_opening trial_slip trial_reach
    """,
    "corner",
)

# An opening or slip being balanced, on the straight piece `low` to `high` of its law.
UNKNOWN = record("value traction slope low high change", "free", direction=MOHR)

# A point of a bar, of its bond, or of a spring.
LINK_LAW = record("E yield_strain rupture_strain")
LINK = record(
    """
    weight initial_strain
    plastic reach
    trial_plastic trial_reach strain stress tangent
    """,
    "law ruptured",
)
