"""Handles plane stress and strain in the coordinates of Mohr's circle.

A stress is (mean, (xx - yy)/2, xy), and the strain that works on it (xx + yy, xx - yy, gamma).
Elasticity is then diagonal, and a direction is the pair (cos 2t, sin 2t): no sines are needed.
"""

import math
from typing import NamedTuple

from fesfrc.arrays import Record
from fesfrc.compiled import inlined


class Mohr(NamedTuple):
    mean: float
    half: float
    shear: float


class Stiffness(NamedTuple):
    """This is a symmetric matrix between two `Mohr` vectors."""

    mean: float
    half: float
    shear: float
    mean_half: float
    mean_shear: float
    half_shear: float


@inlined
def dot(left: Mohr, right: Mohr) -> float:
    return left.mean * right.mean + left.half * right.half + left.shear * right.shear


@inlined
def add_scaled(base: Mohr, factor: float, other: Mohr) -> Mohr:
    return Mohr(
        base.mean + factor * other.mean,
        base.half + factor * other.half,
        base.shear + factor * other.shear,
    )


@inlined
def radius(vector: Mohr) -> float:
    return math.sqrt(vector.half * vector.half + vector.shear * vector.shear)


@inlined
def major_direction(vector: Mohr) -> tuple[float, float]:
    """Give (cos 2t, sin 2t) of the major principal value."""
    size = radius(vector)
    if size == 0.0:
        return 1.0, 0.0
    return vector.half / size, vector.shear / size


@inlined
def from_principal(major: float, minor: float, cos2: float, sin2: float) -> Mohr:
    half_difference = 0.5 * (major - minor)
    return Mohr(0.5 * (major + minor), half_difference * cos2, half_difference * sin2)


@inlined
def diagonal(bulk: float, shear_modulus: float) -> Stiffness:
    return Stiffness(bulk, shear_modulus, shear_modulus, 0.0, 0.0, 0.0)


@inlined
def elastic_stress(law: Record, strain: Mohr) -> Mohr:
    return Mohr(law.bulk * strain.mean, law.G * strain.half, law.G * strain.shear)


@inlined
def elastic_strain(law: Record, stress: Mohr) -> Mohr:
    return Mohr(stress.mean / law.bulk, stress.half / law.G, stress.shear / law.G)


@inlined
def apply(matrix: Stiffness, v: Mohr) -> Mohr:
    return Mohr(
        matrix.mean * v.mean + matrix.mean_half * v.half + matrix.mean_shear * v.shear,
        matrix.mean_half * v.mean + matrix.half * v.half + matrix.half_shear * v.shear,
        matrix.mean_shear * v.mean + matrix.half_shear * v.half + matrix.shear * v.shear,
    )


@inlined
def add_outer(matrix: Stiffness, factor: float, v: Mohr) -> Stiffness:
    return Stiffness(
        matrix.mean + factor * v.mean * v.mean,
        matrix.half + factor * v.half * v.half,
        matrix.shear + factor * v.shear * v.shear,
        matrix.mean_half + factor * v.mean * v.half,
        matrix.mean_shear + factor * v.mean * v.shear,
        matrix.half_shear + factor * v.half * v.shear,
    )


@inlined
def in_series(matrix: Stiffness, direction: Mohr, slope: float) -> Stiffness:
    """Give the stiffness once a spring of this slope can strain along `direction` as well."""
    stress = apply(matrix, direction)
    return add_outer(matrix, -1.0 / (dot(direction, stress) + slope), stress)


@inlined
def read(field: Record) -> Mohr:
    return Mohr(field.mean, field.half, field.shear)


@inlined
def write(field: Record, vector: Mohr) -> None:
    field.mean, field.half, field.shear = vector


@inlined
def read_stiffness(field: Record) -> Stiffness:
    return Stiffness(
        field.mean, field.half, field.shear, field.mean_half, field.mean_shear, field.half_shear
    )


@inlined
def write_stiffness(field: Record, matrix: Stiffness, factor: float) -> None:
    field.mean = factor * matrix.mean
    field.half = factor * matrix.half
    field.shear = factor * matrix.shear
    field.mean_half = factor * matrix.mean_half
    field.mean_shear = factor * matrix.mean_shear
    field.half_shear = factor * matrix.half_shear
