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


@dataclass(frozen=True)
class Interlock(ShearLaw):
    stiffness: float  # MPa/mm, of a hairline crack
    width: float  # mm, over which that stiffness falls to 1/e
    bridging: float  # stiffness of what bridges the crack, as a share of that across it
    spacing: float  # mm, between the cracks beside a bonded bar

    @staticmethod
    def defaults(setting: Setting) -> Defaults:
        stiffness = recipe.interlock_stiffness(setting.fc), "from fc, fitted to beam tests"
        if not setting.has_bars:
            stiffness = 0.0, "no bars hold the crack faces together"
        width = recipe.interlock_width(setting.fc, setting.aggregate, setting.has_bonded_bars)
        bond = "" if setting.has_bonded_bars else ", with no bonded bar to split the concrete"
        fitted_with = "in a beam, the elements that the recipe was fitted with"
        return {
            "stiffness": stiffness,
            "width": (width, f"from fc and the aggregate{bond}, fitted to beam tests"),
            "bridging": (recipe.BRIDGING_SHARE, "fitted to beam tests"),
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
