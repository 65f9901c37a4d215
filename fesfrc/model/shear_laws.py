"""The shear laws of a crack: a type for the parameters of each, and the table of them all.

The table decides which keys `Shear` accepts together, which of them get defaults, and what the
compiled code finds in `law.shear`.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

from fesfrc.model import recipe

Defaults = dict[str, tuple[float, str]]  # the value and its origin, by key


class Setting(NamedTuple):
    """What a default may depend on. These values stand in while a law is only being checked."""

    fc: float = 30.0  # MPa
    aggregate: float = recipe.AGGREGATE  # mm
    has_bars: bool = True  # of any kind, stirrups and smeared bars included
    has_bonded_bars: bool = True
    crack_spacing: float = 0.0  # mm beside a bonded bar, or 0 where it is not known


@dataclass(frozen=True)
class ShearLaw:
    """Each field of a law is a key of `Shear`. The user has to give those without a default."""

    @staticmethod
    def defaults(setting: Setting) -> Defaults:
        return {}

    @classmethod
    def all_keys(cls) -> list[str]:
        return [each.name for each in fields(cls)]

    @classmethod
    def required_keys(cls) -> list[str]:
        return [key for key in cls.all_keys() if key not in cls.defaults(Setting())]


_FITTED = "fitted to beam tests"
_NO_BARS = 0.0, "no bars hold the crack faces together"


@dataclass(frozen=True)
class Rough(ShearLaw):
    strength: float  # MPa, the most shear that the faces of a hairline crack carry
    steepness: float  # m, of the flanks that touch
    roughness: float  # mm, 16 plus the size of the aggregate that a crack runs around
    fade_width: float  # mm, at which a crack that nothing holds has lost half its contact
    residual: float  # what it then keeps, as a share of Vecchio and Collins' shear without pressure
    clamping: float  # contact strength that stirrups keep, over sqrt(rho_v fy fc)
    strut_share: float  # share of the contact strength that a steep strut keeps
    bridging: float  # share of the stiffness and stress across the crack that resist its slip

    @staticmethod
    def defaults(setting: Setting) -> Defaults:
        strength = recipe.contact_strength(setting.fc), "from fc, Li, Maekawa and Okamura 1989"
        roughness = recipe.roughness(setting.fc, setting.aggregate)
        return {
            "strength": strength if setting.has_bars else _NO_BARS,
            "steepness": (recipe.STEEPNESS, _FITTED),
            "roughness": (roughness, "from fc and the aggregate, EN 1992-1-1:2023"),
            "fade_width": (recipe.fade_width(roughness), f"from fc and the aggregate, {_FITTED}"),
            "residual": (recipe.RESIDUAL, _FITTED),
            "clamping": (recipe.CLAMPING, _FITTED),
            "strut_share": (recipe.STRUT_SHARE, _FITTED),
            "bridging": (recipe.BRIDGING_SHARE, _FITTED),
        }


@dataclass(frozen=True)
class Interlock(ShearLaw):
    stiffness: float  # MPa/mm, of a hairline crack
    width: float  # mm, over which that stiffness falls to 1/e
    bridging: float  # stiffness of what bridges the crack, as a share of that across it
    spacing: float  # mm, between the cracks beside a bonded bar

    @staticmethod
    def defaults(setting: Setting) -> Defaults:
        stiffness = recipe.interlock_stiffness(setting.fc), f"from fc, {_FITTED}"
        width = recipe.interlock_width(setting.fc, setting.aggregate, setting.has_bonded_bars)
        bond = "" if setting.has_bonded_bars else ", with no bonded bar to split the concrete"
        fitted_with = "in a beam, the elements that this law was fitted with"
        return {
            "stiffness": stiffness if setting.has_bars else _NO_BARS,
            "width": (width, f"from fc and the aggregate{bond}, {_FITTED}"),
            "bridging": (recipe.BRIDGING_SHARE, _FITTED),
            "spacing": (setting.crack_spacing, fitted_with),
        }


@dataclass(frozen=True)
class Softening(ShearLaw):
    tau: float  # MPa, the shear strength
    beta: float  # share of G that is retained up to that strength
    Gf: float  # N/mm, the area under the law


@dataclass(frozen=True)
class ConstantRetention(ShearLaw):
    beta: float  # share of G that is retained


@dataclass(frozen=True)
class FallingRetention(ShearLaw):
    exponent: float  # of beta = (1 - w/wu)^exponent


# Each type with its `law` in a model file. Types that share one are told apart by their keys.
SHEAR_LAWS: dict[type[ShearLaw], str] = {
    Rough: "rough",
    Interlock: "interlock",
    Softening: "softening",
    ConstantRetention: "retention",
    FallingRetention: "retention",
}


def shear_law_type(law: str, given: list[str]) -> type[ShearLaw]:
    """The type that a law with these keys stands for. A ValueError says what is wrong with them."""
    kinds = [kind for kind, name in SHEAR_LAWS.items() if name == law]
    for key in given:
        owners = dict.fromkeys(name for kind, name in SHEAR_LAWS.items() if key in kind.all_keys())
        if law not in owners:
            names = " or ".join(f'"{name}"' for name in owners)
            raise ValueError(f"remove {key}: it belongs to law = {names}")
    for kind in kinds:
        if set(kind.required_keys()) <= set(given) <= set(kind.all_keys()):
            return kind
    needs = [" and ".join(", ".join(kind.required_keys()).rsplit(", ", 1)) for kind in kinds]
    if len(needs) > 1:
        raise ValueError(f"give exactly one of {', '.join(needs)}")
    raise ValueError(f"the {law} law needs {needs[0]}")
