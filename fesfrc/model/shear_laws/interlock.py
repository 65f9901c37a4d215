"""Defines the interlock law, which was fitted to slender beams without stirrups alone."""

import math
from dataclasses import dataclass

from fesfrc.arrays import Record
from fesfrc.model.base import NonNegative, Positive
from fesfrc.model.crack_models import CrackTraits
from fesfrc.model.recipe import Recipe, roughness
from fesfrc.model.shear_laws.base import (
    FITTED,
    NO_BARS,
    KeyDefaults,
    Setting,
    ShearLaw,
    Sliding,
    Unloading,
)

_WIDTH, _UNBONDED_WIDTH = 0.05, 0.5  # mm, with 16 mm aggregate
_ELEMENTS = 14  # over the height of the beams that it was fitted to


def hairline_stiffness(fc: float) -> float:
    """It grows with the root of fc, as the interlock strength of Vecchio and Collins (1986)."""
    return 150 * math.sqrt(fc / 30)


@dataclass(frozen=True)
class InterlockShear(ShearLaw):
    """The shear stiffness of a crack falls exponentially with its width.

    Args:
        stiffness: The interlock stiffness of a hairline crack, in MPa/mm.
        width: The crack width over which that stiffness falls to 1/e, in mm.
        spacing: The crack spacing beside a bonded bar, in mm.
    """

    name, unloading = "interlock", Unloading.FRICTIONAL

    stiffness: NonNegative
    width: Positive
    bridging: NonNegative
    spacing: NonNegative

    @staticmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        interlock = math.exp(-crack.max_strain * crack.interlock_band / law.shear.width)
        stiffness = law.shear.stiffness * interlock * crack.interlock_band
        return Sliding(stiffness + law.shear.bridging * crack.secant, math.inf, 0.0)

    @staticmethod
    def defaults(setting: Setting) -> KeyDefaults:
        stiffness = hairline_stiffness(setting.fc), f"from fc, {FITTED}"
        width = _WIDTH if setting.has_bonded_bars else _UNBONDED_WIDTH
        width = width * roughness(setting.fc, setting.aggregate) / 32
        bond = "" if setting.has_bonded_bars else ", with no bonded bar to split the concrete"
        fitted_with = "in a beam, the elements that this law was fitted with"
        return {
            "stiffness": stiffness if setting.has_bars else NO_BARS,
            "width": (width, f"from fc and the aggregate{bond}, {FITTED}"),
            "bridging": (0.1, FITTED),
            "spacing": (setting.height / _ELEMENTS, fitted_with),
        }

    @staticmethod
    def traits(recipe: Recipe) -> CrackTraits:
        return CrackTraits(orientation_factor=0.8, halves_unbonded=False)
