"""Models bars, bond and springs: a polyline alike in both directions, with elastic unloading."""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.records import LEAST_STIFFNESS
from fesfrc.constitutive.tension import corner_before, value_at


@inlined
def update_link(law: Record, curve: Records, link: Record, strain: float) -> None:
    """Set the trial state of a link. `max_strain` is how far along its curve it has been."""
    link.strain = strain + link.initial_strain
    link.trial_plastic, link.trial_max_strain = link.plastic, link.max_strain
    link.stress, link.tangent = law.E * (link.strain - link.plastic), law.E
    if link.ruptured:
        link.stress, link.tangent = 0.0, LEAST_STIFFNESS * law.E
        return
    max_strain = max(link.max_strain, curve[1].x)
    index = corner_before(curve, max_strain, 1)
    excess = abs(link.stress) - value_at(curve[index], max_strain)
    if excess > 0.0:
        link.trial_max_strain = max_strain + excess / law.E
        corner = curve[corner_before(curve, link.trial_max_strain, index)]
        link.stress = math.copysign(value_at(corner, link.trial_max_strain), link.stress)
        link.tangent = max(corner.slope, LEAST_STIFFNESS * law.E)
        link.trial_plastic = link.strain - link.stress / law.E


@inlined
def commit_link(link: Record) -> None:
    link.plastic, link.max_strain = link.trial_plastic, link.trial_max_strain
