"""Bars, bond and springs: a polyline alike in both directions, with elastic unloading."""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.records import LEAST_STIFFNESS
from fesfrc.constitutive.tension import corner_before, value_at


@inlined
def update_link(law: Record, curve: Records, link: Record, strain: float) -> None:
    """Set stress, tangent and trial state. `reach` is how far along its curve the link has been."""
    link.strain = strain + link.initial_strain
    link.trial_plastic, link.trial_reach = link.plastic, link.reach
    link.stress, link.tangent = law.E * (link.strain - link.plastic), law.E
    if link.ruptured:
        link.stress, link.tangent = 0.0, LEAST_STIFFNESS * law.E
        return
    reach = max(link.reach, curve[1].x)
    index = corner_before(curve, reach, 1)
    excess = abs(link.stress) - value_at(curve[index], reach)
    if excess > 0.0:
        link.trial_reach = reach + excess / law.E
        corner = curve[corner_before(curve, link.trial_reach, index)]
        link.stress = math.copysign(value_at(corner, link.trial_reach), link.stress)
        link.tangent = max(corner.slope, LEAST_STIFFNESS * law.E)
        link.trial_plastic = link.strain - link.stress / law.E


@inlined
def commit_link(link: Record) -> None:
    link.plastic, link.reach = link.trial_plastic, link.trial_reach
