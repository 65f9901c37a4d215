"""Applies every sectional model to a beam."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable
from fesfrc.files.display.view import View, Viewable, counted
from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed
from fesfrc.sectional.catalogue import MODELS, is_for
from fesfrc.sectional.critical import obstacle
from fesfrc.sectional.description import describe
from fesfrc.sectional.evaluate import Capacity
from fesfrc.sectional.features import features_of
from fesfrc.sectional.own_equations import OwnEquations, own_models
from fesfrc.sectional.placing import with_inputs
from fesfrc.sectional.spread import capacity
from fesfrc.sectional.symbols import SectionalBeam

if TYPE_CHECKING:
    from pandas import DataFrame

FLEXURE, LAYERED, MOMENT_CURVATURE = "mc2010_flexure", "layered_mcft", "moment_curvature"
MAIN_FIBRE_MODELS = ("mc2010_een", "ism_2018", "imam_1995", "mc2010_mcft", "rilem_2003")
MAIN_PLAIN_MODELS = ("aci440_15", "ec2_2004", "csa_2004", "zararis_papadakis_2001")
MAIN_STIRRUP_MODELS = ("ec2_2004_stirrups", "mc2010_level3", "csa_2004", "mc2010_mcft")


class Capacities(KeyTable[str, Capacity]):
    _KEY = "model"


@dataclass(frozen=True, repr=False)
class Sectional(Viewable):
    """It has the capacities by model id, and for each model that is left out the reason."""

    capacities: Capacities
    skipped: KeyTable[str, str]
    notices: tuple[str, ...]
    _beam: SectionalBeam = field(compare=False)

    @cached_property
    def flexure(self) -> dict[str, dict[str, Any]]:
        """Each method gives `M_kNm` and `x_mm` of the first section to fail, `V_kN` and `notes`."""
        from fesfrc.sectional.moment_curvature import first_failure

        found = {} if self._beam.design else {MOMENT_CURVATURE: first_failure(self._beam.fresh())}
        if FLEXURE in self.capacities:
            block = self.capacities[FLEXURE]
            x = block.values["section_x"]
            found[FLEXURE] = block.values["M"], block.V, x, [*block.warnings, *block.notes]
        return {
            name: {"M_kNm": M / 1e6, "V_kN": V / 1e3, "x_mm": round(x, 2), "notes": notes}
            for name, (M, V, x, notes) in found.items()
        }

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
        """Return the `capacities` as a pandas frame, in kN, with a row for each model."""
        return self.capacities.to_pandas()


def apply_models(
    beam: SectionalBeam, equations: OwnEquations | None = None, slow: bool = True
) -> Sectional:
    """`slow` says whether the models that are no closed forms are among them."""
    found, present = Sectional(Capacities(), KeyTable(), (), beam), features_of(beam)
    reason = beam.member and obstacle(beam.member)
    built_in = {name: each for name, each in MODELS.items() if slow or not each.slow}
    for name, model in (own_models(equations) | built_in).items():
        if reason:
            found.skipped[name] = reason
        elif model.needs and not any(feature in present for feature in model.needs):
            found.skipped[name] = is_for(model.needs[0])
        else:
            try:
                found.capacities[name] = capacity(name, model, beam, present)
            except InputError as error:
                found.skipped[name] = str(error)
    return found


def sectional_models(
    completed: Completed,
    equations: OwnEquations | None = None,
    measured: Mapping[str, float] | None = None,
    slow: bool = False,
) -> Sectional:
    """Work out the mean capacities. `measured` are symbols for which a model file has no key."""
    return apply_models(describe(completed, False, measured), equations, slow)


def _forces(beam: SectionalBeam, equations: OwnEquations | None, every: bool) -> dict[Any, float]:
    found = apply_models(beam, equations if every else None, every)
    forces: dict[Any, float] = {name: each.V for name, each in found.capacities.items()}
    if every:
        forces |= {(name, "bending"): each["V_kN"] for name, each in found.flexure.items()}
    return forces


def idle_inputs(
    completed: Completed,
    beam: SectionalBeam,
    inputs: Mapping[str, Any],
    equations: OwnEquations | None,
) -> Iterator[str]:
    """Name each input without which every capacity would be the same."""
    with_all: dict[bool, dict[Any, float]] = {}

    def differs(other: SectionalBeam, every: bool) -> bool:
        if every not in with_all:
            with_all[every] = _forces(beam, equations, every)
        forces, before = _forces(other, equations, every), with_all[every]
        return forces.keys() != before.keys() or not all(
            math.isclose(forces[name], before[name], rel_tol=1e-7) for name in forces
        )

    for name in inputs:
        others = {key: value for key, value in inputs.items() if key != name}
        try:
            other = with_inputs(completed, beam.design, others).beam
            # The closed forms are quick, and mostly settle the question.
            if not (differs(other, every=False) or differs(other, every=True)):
                yield f"{name}: this input has no effect on any capacity of this beam"
        except InputError:
            continue  # The other inputs make no beam without this one.


def shear_capacities_kN(completed: Completed) -> dict[str, float]:
    """Return the capacities for a summary, or none where the model is no concrete beam."""
    beam = completed.member
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return {}
    return {name: each.V / 1000 for name, each in sectional_models(completed).capacities.items()}


def main_capacities(capacities: dict[str, float]) -> dict[str, float]:
    """Pick three well-known models that suit the beam, and flexure."""
    names = [name for name in MAIN_FIBRE_MODELS if name in capacities]
    if names in ([], ["mc2010_mcft"]):  # which takes plain concrete too
        suitable = MAIN_STIRRUP_MODELS if "stirrups" in capacities else MAIN_PLAIN_MODELS
        names = [name for name in suitable if name in capacities]
    return {name: capacities[name] for name in (*names[:3], FLEXURE) if name in capacities}
