"""Every sectional model that applies to a beam."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable
from fesfrc.files.display.view import View, Viewable, counted
from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.model import Model
from fesfrc.sectional.catalogue import FOR_STIRRUPS, MODELS
from fesfrc.sectional.description import describe
from fesfrc.sectional.evaluate import Capacity, Level, check_inputs, check_level, evaluate
from fesfrc.sectional.flexure import Valley, valley
from fesfrc.sectional.inputs import Inputs
from fesfrc.sectional.own_equations import OwnEquations, own_models

if TYPE_CHECKING:
    from pandas import DataFrame

FLEXURE, LAYERED = "mc2010_flexure", "layered_mcft"
MAIN_FIBRE_MODELS = ("mc2010_een", "ism_2018", "imam_1995", "mc2010_mcft", "rilem_2003")
MAIN_PLAIN_MODELS = ("aci440_15", "ec2_2004", "csa_2004", "zararis_papadakis_2001")
MAIN_STIRRUP_MODELS = ("ec2_2004_stirrups", "mc2010_level3", "csa_2004", "mc2010_mcft")
# Made for fibre concrete, but the codes' own models for stirrups or flexure too.
_ALSO_FOR_PLAIN = ("mc2010_mcft", "plastic_truss_frc", FLEXURE, LAYERED)

_NEED_STIRRUPS = ("stirrups", "ec2_2004_stirrups")
_FOR_FIBRES, _FOR_FRP = "is for fibre concrete", "is for beams with FRP bars"
NOT_FOR_THIS_BEAM = _FOR_FIBRES, FOR_STIRRUPS, _FOR_FRP


class Capacities(KeyTable[str, Capacity]):
    _KEY = "model"


@dataclass(frozen=True, repr=False)
class Sectional(Viewable):
    """Capacities by model id, and for each model that is left out the reason."""

    capacities: Capacities
    skipped: KeyTable[str, str]
    notices: tuple[str, ...]

    def _view(self) -> View:
        """The user's equations and the well-known ones come first."""
        own = [name for name in self.capacities if name not in MODELS]
        main = main_capacities({name: each.V for name, each in self.capacities.items()})
        ordered = Capacities((n, self.capacities[n]) for n in (*own, *main, *self.capacities))
        title = (
            f"Shear capacity by {counted(len(ordered), 'model')}; "
            f".skipped says why {len(self.skipped)} others are left out"
        )
        failed = [f"{name} {why}" for name, why in self.skipped.items() if name not in MODELS]
        return ordered._view()._replace(title=title, notes=[*failed, *self.notices])

    def to_pandas(self) -> "DataFrame":
        """The `capacities` as a pandas frame, in kN, with a row for each model."""
        return self.capacities.to_pandas()


def _not_for(name: str, known: dict[str, Any]) -> str | None:
    plain = known.get("Vf") == 0 and not (known.get("fR3") or known.get("feq"))
    if MODELS[name].fibres and plain and name not in _ALSO_FOR_PLAIN:
        return _FOR_FIBRES
    if not known.get("Asw_s") and (
        name in _NEED_STIRRUPS or (name == "plastic_truss_frc" and plain)
    ):
        return FOR_STIRRUPS
    if name == "aci440_15" and "E_frp" not in known:
        return _FOR_FRP
    if name == FLEXURE and ("bf" in known or "A_frp" in known):
        return "is for rectangular sections with steel bars"
    return None


def shear(
    model: Model,
    level: Level = "mean",
    *,
    equations: OwnEquations | Any = None,  # Any, or type checkers would refuse `**numbers`
    **inputs: Any,
) -> Sectional:
    """Work out the shear capacity of a concrete beam by every sectional model that applies.

    Args:
        model: A model with a `beam`.
        level: "mean" to predict a test, or "design" for characteristic strengths and partial
            factors.
        equations: Your own equations by name, such as `{"mine": f}`. `f(beam)` returns a force in
            N, and reads the symbols as attributes: `beam.bw`, `beam.d`, `beam.fc` and so on. If it
            fails for this beam, the cause is in `skipped`.
        **inputs: Symbols that add to or replace those that the beam gives, such as `feq=2.7`, in N,
            mm and MPa.

    Returns:
        An object whose `capacities` has the capacity `V` and its parts in N by model id, and whose
        `skipped` has the reason for each model that was left out.
    """
    return sectional_models(complete(model), level, inputs, equations)


def sectional_models(
    completed: Completed,
    level: Level,
    inputs: dict[str, Any],
    equations: OwnEquations | None = None,
    slow: bool = True,
) -> Sectional:
    """`slow` says whether the models that are no closed forms are among them."""
    built_in = MODELS if slow else {name: each for name, each in MODELS.items() if not each.slow}
    models = own_models(equations) | built_in
    check_level(level)
    check_inputs(inputs)
    description = describe(completed, characteristic=level == "design")
    description.override(inputs)
    found = Sectional(Capacities(), KeyTable(), description.notices)
    for name in models:
        try:
            if description.obstacle:
                raise InputError(description.obstacle)
            if name in MODELS and (reason := _not_for(name, description.known)):
                raise InputError(reason)
            found.capacities[name] = evaluate(
                name,
                description.known,
                description.assumed,
                level,
                models,
                completed.member,
                inputs,
            )
        except InputError as error:
            found.skipped[name] = str(error)
    return found


def shear_capacities_kN(completed: Completed) -> dict[str, float]:
    """For summaries: empty where the model is no concrete beam."""
    beam = completed.member
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return {}
    capacities = sectional_models(completed, "mean", {}, slow=False).capacities
    return {name: each.V / 1000 for name, each in capacities.items()}


def main_capacities(capacities: dict[str, float]) -> dict[str, float]:
    """Three well-known models that suit the beam, and flexure."""
    names = [name for name in MAIN_FIBRE_MODELS if name in capacities]
    if set(names) <= set(_ALSO_FOR_PLAIN):
        suitable = MAIN_STIRRUP_MODELS if "stirrups" in capacities else MAIN_PLAIN_MODELS
        names = [name for name in suitable if name in capacities]
    return {name: capacities[name] for name in (*names[:3], FLEXURE) if name in capacities}


def flexural_capacity(
    completed: Completed, found: Sectional, layered: bool
) -> dict[str, dict[str, float]]:
    """Moment, and the shear at which it is reached, by the stress block and by layers."""
    from fesfrc.sectional.moment_curvature import layered_section

    moments = {"moment_curvature": layered_section(completed.member).capacity} if layered else {}
    if FLEXURE in found.capacities:
        moments[FLEXURE] = found.capacities[FLEXURE].values["M"]
    span = describe(completed).known["a"]
    return {name: {"M_kNm": M / 1e6, "V_kN": M / span / 1e3} for name, M in moments.items()}


def imam_valley(model: Model, **inputs: Any) -> Valley:
    """Work out Imam's ratio of shear to flexural capacity for the section of a concrete beam.

    Args:
        model: A model with a `beam`.
        **inputs: Symbols that add to or replace those that the beam gives, such as `feq=2.7`, in N,
            mm and MPa.

    Returns:
        The valley, with `ratio(slenderness, F)` for any a/d and fibre factor, the a/d of its
        `lowest` point and its `rims`, and the `optimum` fibre factor.
    """
    check_inputs(inputs)
    description = describe(complete(model))
    try:
        return valley(Inputs(description.known | inputs, {}))
    except InputError as error:
        raise InputError(f"Imam's valley {error}") from None
