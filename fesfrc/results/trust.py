"""Decides whether the validation covers a run, and says how far to trust it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import MeshSettings, SolverSettings
from fesfrc.model.recipe import NEWEST
from fesfrc.results.kinds import FIBRE, PRESTRESSED, Kind, departures, kind_of, untested_features
from fesfrc.sectional.description import describe

# A laboratory reports these of a concrete. The validation left all else to the recipe.
_REPORTED = {"fc", "ft", "E", "aggregate", "density_kg_m3", "fR1", "fR3", "fibres"}
_SAME_MESH = 0.1  # share by which the size of the elements may differ from the default


@dataclass(frozen=True)
class Coverage:
    """`kind` has the error that was measured. Where it is None, `departures` say why none was."""

    kind: Kind | None
    departures: tuple[str, ...] = ()  # from the tests of that kind, and from how they were run


def _as_validated(model: Model) -> Completed:
    """Complete the same beam with every setting left to its default."""
    assert model.beam is not None
    materials = {
        name: Concrete(**each.model_dump(include=_REPORTED)) if isinstance(each, Concrete) else each
        for name, each in model.materials.items()
    }
    settings = {"mesh": MeshSettings(), "solver": SolverSettings(), "stages": ()}
    beam = model.beam.model_copy(update={"symmetry": None})
    return complete(model.model_copy(update=settings | {"materials": materials, "beam": beam}))


def _own_laws(ours: CompleteConcrete, usual: CompleteConcrete) -> Iterator[str]:
    def differ(name: str) -> bool:
        first, second = np.array(getattr(ours, name)), np.array(getattr(usual, name))
        return first.shape != second.shape or not np.allclose(first, second)

    if differ("prism_tension"):
        yield "a tension law of its own"
    elif ours.has_fibres and differ("tension"):
        yield "an orientation factor of its own"
    # The fibres of a tension law bring their own crushing energy.
    if ours.compression != usual.compression and not differ("prism_tension"):
        yield "a compression law of its own"
    if differ("nu"):
        yield f"nu = {ours.nu:g}"


def _own_settings(completed: Completed) -> list[str]:
    """List each setting that differs from those of the validation."""
    reference = _as_validated(completed.model)
    beam, usual = completed.member, reference.member
    assert isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)
    assert isinstance(usual, CompleteBeam) and isinstance(usual.material, CompleteConcrete)
    stage, usual_stage = beam.stages[0], usual.stages[0]
    mesh = f"a mesh of {beam.element_size:.3g} mm in place of {usual.element_size:.3g}"
    found = {
        f"recipe {completed.model.recipe}": completed.model.recipe != NEWEST.number,
        mesh: not math.isclose(beam.element_size, usual.element_size, rel_tol=_SAME_MESH),
        f"{beam.element} elements": beam.element != usual.element,
        "a model of the whole beam": usual.symmetry and not beam.symmetry,
        "several stages": len(beam.stages) > 1,
        "loads of its own": bool(stage.forces or stage.displacements),
        f"{stage.control} control": stage.control != usual_stage.control,
        "steps of its own": stage.steps != usual_stage.steps,
        f"stop_below = {stage.stop_below:g}": stage.stop_below != usual_stage.stop_below,
    }
    for key, value in completed.model.solver.model_dump(exclude={"method"}).items():
        found[f"solver.{key} = {value}"] = value != getattr(reference.model.solver, key)
    return [*filter(found.get, found), *_own_laws(beam.material, usual.material)]


def coverage(completed: Completed, failure_mode: str | None) -> Coverage:
    """Find the tests that a run can be compared with, and all in which it departs from them."""
    beam = completed.member
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return Coverage(None, ("it is no simply supported concrete beam",))
    if not completed.default_recipe:
        return Coverage(None, ("its crack model is not the default recipe",))
    try:
        symbols = describe(completed)
    except InputError as error:
        return Coverage(None, (str(error),))
    features = untested_features(beam, symbols)
    if features:
        return Coverage(None, tuple(f"it has {feature}" for feature in features))
    kind = kind_of(beam, symbols, failure_mode)
    return Coverage(kind, (*departures(beam, symbols, kind), *_own_settings(completed)))


def trust_statement(completed: Completed, failure_mode: str | None) -> str:
    if not any(isinstance(each, Concrete) for each in completed.model.materials.values()):
        return "No concrete: only the mesh limits the accuracy."
    covered = coverage(completed, failure_mode)
    kind = covered.kind
    if kind is None:
        return (
            "This model is of no validated kind, so no error has been measured for it: "
            f"{'; '.join(covered.departures)}."
        )
    beams = f"{kind.beams} that failed in shear" if kind is FIBRE else kind.beams
    statement = (
        f"On {kind.tests} {beams}, test over prediction of the default recipe has a mean of "
        f"{kind.mean:.2f} and a coefficient of variation of {kind.variation:.0%}. "
    )
    if kind is PRESTRESSED:
        statement += "The recipe was not fitted to them, but they are one series of web failures."
    else:
        statement += "The recipe was fitted to these beams, so it may do worse on others."
    if covered.departures:
        statement += f" This beam lies outside those tests: {', '.join(covered.departures)}."
    return statement
