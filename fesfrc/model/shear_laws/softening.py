"""Defines the softening law of Edalat-Behbahani, Barros and Ventura-Gouveia (2015)."""

from dataclasses import dataclass

from fesfrc.arrays import Record
from fesfrc.model.base import Fraction, Positive
from fesfrc.model.shear_laws.base import ShearLaw, Sliding, Unloading, retained_stiffness


@dataclass(frozen=True)
class SofteningShear(ShearLaw):
    """The shear stress is linear up to a strength, and then falls linearly.

    Args:
        tau: The shear strength of a crack, in MPa.
        Gf: The energy of sliding, in N/mm.
    """

    name, unloading = "softening", Unloading.SECANT

    tau: Positive
    beta: Fraction
    Gf: Positive

    @staticmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        strength = law.shear.tau
        at_peak = strength / retained_stiffness(law, law.shear.beta)
        # The fall is kept gentler than the elastic unloading, or the point would snap back.
        ultimate = max(2.0 * law.shear.Gf / (strength * crack.band), at_peak + 2 * strength / law.G)
        slip = max(crack.max_slip, at_peak)
        fall = strength / (ultimate - at_peak)
        cap = max(fall * (ultimate - slip), 0.0)
        return Sliding(max(cap / slip, 1e-12 * law.G), cap, fall)
