"""Gives the viscous stress that slows a jump down, and measures how far an increment went.

Neither is part of a material: a state counts as a result only once it stands without damping.
Both are relative to a point's strain, so a wide crack may open far more at a time than a new one.
"""

import math

from fesfrc.arrays import Record
from fesfrc.compiled import inlined
from fesfrc.constitutive.mohr import Mohr, Stiffness, add_scaled, dot, read, write


@inlined
def commit_damping(law: Record, point: Record) -> None:
    """At a damping of 1, the viscosity is about as large as the point's steepest softening."""
    strain, stress = read(point.strain), read(point.stress)
    write(point.last_strain, strain)
    point.per_strain = 1.0 / (point.softening_strain + math.sqrt(0.5 * dot(strain, strain)))
    point.viscosity = 0.5 * (law.ft + math.sqrt(dot(stress, stress))) * point.per_strain


@inlined
def damped_stress(point: Record, damping: float) -> Mohr:
    change = add_scaled(read(point.strain), -1.0, read(point.last_strain))
    return add_scaled(read(point.stress), damping * point.viscosity, change)


@inlined
def damped_tangent(point: Record, damping: float) -> Stiffness:
    own, added = point.tangent, damping * point.viscosity
    mean, half, shear = own.mean + added, own.half + added, own.shear + added
    return Stiffness(mean, half, shear, own.mean_half, own.mean_shear, own.half_shear)


@inlined
def squared_activity(point: Record) -> float:
    """The activity is the change of strain since the last commit, over the scale of that strain."""
    change = add_scaled(read(point.strain), -1.0, read(point.last_strain))
    return 0.5 * dot(change, change) * point.per_strain**2
