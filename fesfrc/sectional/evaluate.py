"""Evaluates a shear model by its id."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

from fesfrc.errors import InputError
from fesfrc.files.display.records import Record, facts_of
from fesfrc.files.display.tables import ColumnTable
from fesfrc.files.display.view import View
from fesfrc.model.completed import Member
from fesfrc.model.spelling import suggestion
from fesfrc.sectional.catalogue import MODELS, ShearModel
from fesfrc.sectional.inputs import SYMBOLS, Inputs, nearest_symbol

for _module in (
    *("residual_strength", "strain_based", "integrated", "fibre_factor"),
    *("eurocode", "aci", "model_code", "critical_crack", "flexure", "layered_mcft"),
):
    import_module(f"fesfrc.sectional.{_module}")

Level = Literal["mean", "design"]
_DESIGN_FACTORS = {
    **{"gamma_c": 1.5, "gamma_s": 1.15, "gamma_F": 1.5},
    **{"gamma_V": 1.4, "gamma_SF": 1.5, "kappa_O": 0.5},
    **{"phi_V": 0.75, "phi_c": 0.65, "phi_s": 0.85},
}
_WORDS = {
    "shape": ("hooked", "crimped", "straight"),
    "prism": ("en14651", "astm", "uni"),
    "form": ("metric", "converted"),
}
_NOT_NUMBERS = ("concrete_term", "tension_law", "blend")
_SIGNED = ("N", "de", "sigma_cp", "P")
_FRACTIONS = ("rho", "Vf")
_WITH_BENDING = ("mc2010_flexure", "imam_shear_moment", "kani_1964", "russo_1991")


@dataclass(frozen=True, repr=False)
class Capacity(Record):
    """A shear capacity `V` and its parts, in N. V is their sum, or else the `limit` on it.

    `is_sum` says whether the parts are the shear that concrete, fibres and stirrups each carry.
    `profiles` has the state of "layered_mcft" over the depth, as columns by name.
    """

    model: str
    V: float
    concrete: float
    fibres: float
    stirrups: float
    values: dict[str, float]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    verified: bool
    is_sum: bool = True
    limit: float | None = None
    profiles: ColumnTable | None = field(default=None, repr=False)

    @property
    def terms(self) -> dict[str, float] | None:
        """The shear of "concrete", "fibres" and "stirrups" in N, if the model is their sum."""
        parts = {"concrete": self.concrete, "fibres": self.fibres, "stirrups": self.stirrups}
        return parts if self.is_sum else None

    def _cells(self) -> dict[str, Any]:
        terms = self.terms or {}
        forces = {"V": self.V} | {n: terms.get(n) for n in ("concrete", "fibres", "stirrups")}
        in_kN = {f"{name}_kN": force and force / 1000 for name, force in forces.items()}
        return in_kN | {"warnings": "; ".join(self.warnings)}

    def _view(self) -> View:
        forces = {name: value for name, value in self._cells().items() if isinstance(value, float)}
        facts = facts_of(forces | {"values": self.values})
        return View(f"Capacity by {self.model}", facts, notes=[*self.warnings, *self.notes])


def check_inputs(inputs: Mapping[str, Any]) -> None:
    for name, value in inputs.items():
        if name not in SYMBOLS:
            raise InputError(f"{name}: there is no such input; {nearest_symbol(name)}")
        if name in _WORDS:
            if value not in _WORDS[name]:
                raise InputError(f"{name}: {value!r} is not one of {', '.join(_WORDS[name])}")
        elif name in _NOT_NUMBERS:
            continue
        elif isinstance(value, str) or not math.isfinite(value):
            raise InputError(f"{name}: {value!r} is not a number")
        elif value < 0 and name not in _SIGNED:
            raise InputError(f"{name}: {value:g} must not be negative")
        elif name in _FRACTIONS and value > 0.15:
            raise InputError(f"{name}: {value:g} is not plausible; give a fraction, 0.01 for 1%")


def _ignored(name: str, model: ShearModel, s: Inputs) -> list[str]:
    """What the beam has, and the model does not count."""
    axial = [symbol for symbol in ("sigma_cp", "P", "N") if s.known.get(symbol)]
    upright = s.known.get("alpha", 90) == 90
    features = {
        "fibres": (model.fibres, ("Vf", "fR3", "fFtu")),
        "stirrups": (model.stirrups or name == "mc2010_flexure", ("Asw_s",)),
        "prestress": (model.prestress and any(map(s.has_read, axial)), ("sigma_cp", "P")),
        "axial force N": (s.has_read("N"), ("N",)),
        "angle of the stirrups": (upright or s.has_read("alpha") or not model.stirrups, ("Asw_s",)),
        "compression steel": (name not in _WITH_BENDING, ("As2",)),
    }
    return [
        feature
        for feature, (counted, symbols) in features.items()
        if (not counted or feature in s.ignores) and any(map(s.known.get, symbols))
    ]


def evaluate(
    name: str,
    known: Mapping[str, Any],
    assumed: Mapping[str, str],
    level: Level = "mean",
    models: Mapping[str, ShearModel] = MODELS,
    member: Member | None = None,
    overridden: Collection[str] = (),
) -> Capacity:
    model = models[name]
    if level == "design":
        if not model.design:
            raise InputError("has no design level")
        known = _DESIGN_FACTORS | dict(known)
    s = Inputs(known, assumed, level == "design", member, overridden)
    try:
        parts = model.equation(s)
    except InputError:
        raise
    except (ArithmeticError, ValueError, TypeError) as error:
        raise InputError(f"cannot be evaluated for these inputs ({error})") from None
    if isinstance(parts.total, complex) or not parts.total >= 0:
        raise InputError("gives no positive capacity for these inputs")
    s.warnings += [f"it ignores the {what}" for what in _ignored(name, model, s)]
    notes, warnings = (tuple(dict.fromkeys(each)) for each in (s.notes, s.warnings))
    limit = parts.limit if math.isfinite(parts.limit) else None
    return Capacity(
        name,
        parts.total,
        *parts[:3],
        s.values,
        notes,
        warnings,
        model.verified,
        model.is_sum,
        limit,
        None if s.profiles is None else ColumnTable(s.profiles),
    )


def check_level(level: str) -> None:
    if level not in ("mean", "design"):
        raise InputError(f'level: {level!r} is neither "mean" nor "design"')


def shear_equation(name: str, /, *, level: Level = "mean", **inputs: Any) -> Capacity:
    """Evaluate one sectional model from its symbols, without a `Model`.

    Args:
        name: The id of the model, such as "ec2_2004".
        level: "mean", or "design" to apply the partial factors. Then pass characteristic strengths.
        **inputs: The symbols of the equation, such as `bw`, `d`, `rho` and `fc`, in N, mm and MPa.
            `rho` and `Vf` are fractions.

    Returns:
        The capacity `V` and its parts `concrete`, `fibres` and `stirrups` in N, with the
        `limit` on their sum, the intermediate `values`, `notes` and `warnings`. `terms` has the
        three parts by name, and is None for a model that is no sum of them. "layered_mcft" also
        gives `profiles` over the depth.

    Raises:
        InputError: A symbol is unknown, or one that the model needs is missing.
    """
    if name not in MODELS:
        raise InputError(f"there is no shear model {name!r}; {suggestion(name, MODELS)}")
    check_level(level)
    check_inputs(inputs)
    try:
        return evaluate(name, inputs, {}, level)
    except InputError as error:
        raise InputError(f"{name} {error}") from None
