"""Defines two laws of shear retention, under which the shear stress can grow without limit."""

import math
from dataclasses import dataclass

from fesfrc.arrays import Record
from fesfrc.model.base import Fraction, Positive
from fesfrc.model.shear_laws.base import ShearLaw, Sliding, Unloading, retained_stiffness

_MOST_RETENTION = 0.99


@dataclass(frozen=True)
class ConstantRetention(ShearLaw):
    """A crack retains a constant share of the shear modulus.

    Args:
        beta: The share of the shear modulus that a crack retains.
    """

    name, unloading = "retention", Unloading.INCREMENTAL

    beta: Fraction

    @staticmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        return Sliding(retained_stiffness(law, law.shear.beta), math.inf, 0.0)


@dataclass(frozen=True)
class FallingRetention(ShearLaw):
    """The share that a crack retains falls as it opens.

    Args:
        exponent: Lets that share fall with the width w, as (1 - w/wu)^exponent.
    """

    name, unloading = "retention", Unloading.INCREMENTAL

    exponent: Positive

    @staticmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        closed_share = max(1.0 - crack.max_strain * crack.width_scale / law.last_width, 0.0)
        beta = min(closed_share**law.shear.exponent, _MOST_RETENTION)
        return Sliding(retained_stiffness(law, beta), math.inf, 0.0)
