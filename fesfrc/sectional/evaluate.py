"""Evaluates a shear model by its id."""

import math
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, Literal

from fesfrc.errors import InputError
from fesfrc.files.display.entries import Entry, facts_of
from fesfrc.files.display.tables import ColumnTable
from fesfrc.files.display.view import View
from fesfrc.model.spelling import suggestion
from fesfrc.sectional.catalogue import MODELS, Parts, ShearModel
from fesfrc.sectional.features import PRESTRESS, SLOPE, Feature, features_of, ignored
from fesfrc.sectional.inputs import check_inputs, contradictions
from fesfrc.sectional.symbols import SectionalBeam

for _module in (
    *("residual_strength", "strain_based", "integrated", "fibre_factor"),
    *("eurocode", "aci", "model_code", "critical_crack", "stress_block", "flexure", "layered_mcft"),
    "prestressed",
):
    import_module(f"fesfrc.sectional.{_module}")

Level = Literal["mean", "design"]


@dataclass(frozen=True, repr=False)
class Capacity(Entry):
    """The shear capacity `V` is the sum of its parts, or else the `limit` on that. Units are N.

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
        """Return the parts "concrete", "fibres" and "stirrups" in N, if the model is their sum."""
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


def _with_tendons(model: ShearModel, s: SectionalBeam, parts: Parts) -> Parts:
    """Add what sloping tendons carry, for a model of shear that knows only their axial force."""
    counted = model.accounts_for
    if not (s.Vp and model.failure == "shear" and PRESTRESS in counted and SLOPE not in counted):
        return parts
    s.also_counted.add(SLOPE)
    s.keep(Vp=s.Vp)
    s.notes.append(f"the concrete's part includes the {s.Vp / 1000:.3g} kN of sloping tendons")
    return parts._replace(concrete=parts.concrete + s.Vp, limit=parts.limit + s.Vp)


def evaluate(name: str, model: ShearModel, beam: SectionalBeam, present: list[Feature]) -> Capacity:
    """`present` are the features of the beam."""
    if beam.design and not model.design:
        raise InputError("has no design level")
    model.check_scope(beam)
    s = beam.fresh()
    try:
        parts = _with_tendons(model, s, model.equation(s))
        total = parts.total
    except InputError:
        raise
    except (ArithmeticError, ValueError, TypeError) as error:
        raise InputError(f"cannot be evaluated for these inputs ({error})") from None
    if not total >= 0:
        raise InputError("gives no positive capacity for these inputs")
    if present:
        s.warnings += ignored(present, s.also_counted | model.accounts_for, model.failure)
    notes, warnings = tuple(dict.fromkeys(s.notes)), tuple(dict.fromkeys(s.warnings))
    limit = parts.limit if math.isfinite(parts.limit) else None
    return Capacity(
        name,
        total,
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
    beam = SectionalBeam(inputs, level == "design")
    try:
        found = evaluate(name, MODELS[name], beam, features_of(beam))
        return replace(found, warnings=(*found.warnings, *contradictions(beam, inputs)))
    except InputError as error:
        raise InputError(f"{name} {error}") from None
