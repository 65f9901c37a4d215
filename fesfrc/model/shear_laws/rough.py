"""Defines the rough law, whose aggregate interlock is in `constitutive/interlock.py`."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from fesfrc.arrays import Record
from fesfrc.model.base import NonNegative, Positive
from fesfrc.model.crack_models import CrackTraits
from fesfrc.model.recipe import Recipe, interlock_strength, roughness
from fesfrc.model.shear_laws.base import (
    FITTED,
    NO_BARS,
    KeyDefaults,
    Setting,
    ShearLaw,
    Sliding,
    Unloading,
)

_IN_PRISMS = 0.1  # the bridging with which a prism keeps its calibrated curve


@dataclass(frozen=True)
class RoughShear(ShearLaw):
    """The faces of a crack press each other apart as they slip.

    Args:
        strength: The most shear that the faces of a rough crack carry, in MPa.
        steepness: How steep their flanks are; 1 is the contact density model as published.
        roughness: 16 mm plus the size of the aggregate that a crack runs around, in mm.
        fade_width: The width at which an unclamped crack has lost half its interlock, in mm.
        residual: What it then keeps, as a share of Vecchio and Collins' shear without pressure.
        clamping: The interlock strength that stirrups keep, over sqrt(rho_v fy fc).
        strut_share: The share of the interlock strength that a steep strut keeps.
        bridging: The stiffness along the crack of what bridges it, as a share of that across it.
            With the rough law, this share of the fibres' stress also clamps the crack.
    """

    name, unloading = "rough", Unloading.FRICTIONAL

    strength: NonNegative
    steepness: Positive
    roughness: Positive
    fade_width: Positive
    residual: NonNegative
    clamping: NonNegative
    strut_share: Annotated[float, Field(ge=0, le=1)]
    bridging: NonNegative

    @staticmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        return Sliding(law.shear.bridging * crack.secant, math.inf, 0.0)

    @staticmethod
    def defaults(setting: Setting) -> KeyDefaults:
        recipe, size = setting.recipe, roughness(setting.fc, setting.aggregate)
        strength = interlock_strength(setting.fc), "from fc, Li, Maekawa and Okamura 1989"
        return {
            "strength": strength if setting.has_bars else NO_BARS,
            "steepness": (recipe.steepness, FITTED),
            "roughness": (size, "from fc and the aggregate, EN 1992-1-1:2023"),
            "fade_width": (recipe.fade_width * size / 32, f"from fc and the aggregate, {FITTED}"),
            "residual": (recipe.residual, FITTED),
            "clamping": (recipe.clamping, FITTED),
            "strut_share": (recipe.strut_share, FITTED),
            "bridging": (recipe.bridging if setting.has_bars else _IN_PRISMS, FITTED),
        }

    @staticmethod
    def traits(recipe: Recipe) -> CrackTraits:
        return CrackTraits(
            aggregate_interlock=True,
            integration="reduced",
            weakening=recipe.weakening,
            orientation_factor=recipe.orientation_factor,
            longest_increment=recipe.longest_increment,
            bars_slip=recipe.bars_slip,
            energy_share=recipe.energy_share,
            weakening_rate=recipe.weakening_rate,
            crushing_zone=recipe.crushing_zone,
            fibre_toughening=recipe.fibre_toughening,
        )
