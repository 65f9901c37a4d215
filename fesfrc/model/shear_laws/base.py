"""Says what a shear law has to declare."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import ClassVar, NamedTuple

from fesfrc.arrays import Record
from fesfrc.model.crack_models import CrackTraits
from fesfrc.model.recipe import AGGREGATE, NEWEST, Recipe

KeyDefaults = dict[str, tuple[float, str]]  # the value and its origin, by key

FITTED = "fitted to beam tests"
NO_BARS = 0.0, "no bars hold the crack faces together"


class Setting(NamedTuple):
    """A default may depend on these. The values here stand in while a law is only being checked."""

    recipe: Recipe = NEWEST
    fc: float = 30.0  # MPa
    aggregate: float = AGGREGATE  # mm
    has_bars: bool = True  # of any kind, stirrups and smeared bars included
    has_bonded_bars: bool = True
    height: float = 0.0  # mm, of a beam; 0 for any other shape
    stirrup_diameter: float = 0.0  # mm, the mean of the smeared stirrups of a beam


class Sliding(NamedTuple):
    """In an increment the shear stress is linear in the slip strain up to a cap, and then falls."""

    stiffness: float  # MPa
    cap: float  # MPa; it may be infinite
    fall: float  # MPa, the loss of stress per slip strain beyond the cap


class Unloading(IntEnum):
    """This says where the shear stress goes on from when the stiffness has changed."""

    SECANT = 0  # it stays proportional to the slip
    INCREMENTAL = 1  # it keeps its value
    FRICTIONAL = 2  # as the secant, but a shut crack sticks, and slip counts as opening too


def retained_stiffness(law: Record, beta: float) -> float:
    """Give Dt = beta/(1 - beta) G, in MPa. A law's `sliding` may call this."""
    return max(beta / (1.0 - beta), 1e-6) * law.G


@dataclass(frozen=True)
class ShearLaw(ABC):
    """Each field of a law is a key of `Shear`, and its docstring explains them under `Args`."""

    name: ClassVar[str]  # in a model file; laws that share one are told apart by their keys
    unloading: ClassVar[Unloading]

    @staticmethod
    @abstractmethod
    def sliding(law: Record, crack: Record) -> Sliding:
        """Give the law of the next increment for a committed CRACK. Numba compiles this function.

        The keys are in `law.shear`, and `constitutive/records.py` lists the other fields.
        """

    @staticmethod
    def defaults(setting: Setting) -> KeyDefaults:
        """The user has to give the keys that are not among these."""
        return {}

    @staticmethod
    def traits(recipe: Recipe) -> CrackTraits:
        return CrackTraits(longest_increment=0.1)

    @classmethod
    def all_keys(cls) -> list[str]:
        return [each.name for each in fields(cls)]

    @classmethod
    def required_keys(cls) -> list[str]:
        return [key for key in cls.all_keys() if key not in cls.defaults(Setting())]
