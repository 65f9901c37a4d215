"""Finds the settings of a model that differ from those of the validation."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fesfrc.model.completed import (
    CompleteBeam,
    CompleteConcrete,
    Member,
    MeshOutline,
    concretes_of,
)
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, SolverSettings, Stage

# The validation measures these changes, among others. A user's own is taken in proportion.
FINER, COARSER = 14 / 24, 2.0  # factors on the size of the elements
MORE_FIBRES = 2.0  # on the orientation factor
SHRINKAGE = 300e-6

# A laboratory reports these of a concrete. The validation left all else to the recipe.
_REPORTED = {"fc", "ft", "E", "aggregate", "density_kg_m3", "fR1", "fR3", "fibres"}
_SAME_MESH = 0.1  # share by which the size of the elements may differ from the default


class OwnSetting(NamedTuple):
    words: str
    change: str  # the measured change that stands for it, by its key in accuracy.json
    times: float = 1.0  # its size over that of the measured change


def _is_tendon(bar: Bar) -> bool:
    return bool(bar.prestress or bar.temperature_change or bar.debonded)


def _as_validated(model: Model, kept: set[str]) -> Completed:
    """Complete the same member with every setting left to its default, but for `kept`."""
    materials = {
        name: Concrete(**each.model_dump(include=kept)) if isinstance(each, Concrete) else each
        for name, each in model.materials.items()
    }
    bars = tuple(
        bar.model_copy(update={} if _is_tendon(bar) else {"bond": None}) for bar in model.bars
    )
    mesh = model.mesh.model_copy(update={"size": None, "element": None})
    changes = {"materials": materials, "bars": bars, "mesh": mesh}
    if model.beam is not None:
        changes |= {"beam": model.beam.model_copy(update={"symmetry": None}), "stages": ()}
    return complete(model.model_copy(update=changes))


def _concrete(completed: Completed) -> CompleteConcrete:
    return next(iter(concretes_of(completed.member).values()))


def _of_laws(completed: Completed, reference: Completed) -> Iterator[OwnSetting]:
    ours, usual = _concrete(completed), _concrete(reference)
    laws = np.array(ours.prism_tension), np.array(usual.prism_tension)
    if laws[0].shape != laws[1].shape or not np.allclose(*laws):
        yield OwnSetting("a tension law of its own", "tension")
        # The defaults of the orientation factor and the crushing energy follow that law.
        reference = _as_validated(completed.model, {*_REPORTED, "tension"})
        usual = _concrete(reference)
    tables = (each.model.materials[ours.name] for each in (completed, reference))
    own, default = (getattr(table, "orientation_factor", 1.0) for table in tables)
    if ours.has_fibres and not math.isclose(own, default):
        times = abs(math.log(own / default, MORE_FIBRES))
        yield OwnSetting("an orientation factor of its own", "fibres", times)
    if ours.compression != usual.compression:
        yield OwnSetting("a compression law of its own", "compression")
    if ours.shrinkage != usual.shrinkage:
        times = abs(ours.shrinkage - usual.shrinkage) / SHRINKAGE
        yield OwnSetting(f"shrinkage = {ours.shrinkage:g}", "shrinkage", times)
    if ours.nu != usual.nu:
        yield OwnSetting(f"nu = {ours.nu:g}", "solver")
    pairs = zip(completed.member.bars, reference.member.bars, strict=True)
    if any(first.bar.bond != second.bar.bond for first, second in pairs):
        yield OwnSetting("a bond law of its own", "bond")


def _elements(member: Member) -> tuple[str, float]:
    if isinstance(member, CompleteBeam):
        return member.element, member.element_size
    assert isinstance(member.mesh, MeshOutline)
    return member.mesh.element, member.mesh.size


def _of_mesh(ours: Member, usual: Member) -> Iterator[OwnSetting]:
    (element, size), (usual_element, usual_size) = _elements(ours), _elements(usual)
    if not math.isclose(size, usual_size, rel_tol=_SAME_MESH):
        change, factor = ("finer", FINER) if size < usual_size else ("coarser", COARSER)
        words = f"a mesh of {size:.3g} mm in place of {usual_size:.3g}"
        yield OwnSetting(words, change, math.log(size / usual_size, factor))
    if element != usual_element:
        yield OwnSetting(f"{element} elements", "element")
    if getattr(usual, "symmetry", False) and not getattr(ours, "symmetry", False):
        yield OwnSetting("a model of the whole beam", "whole")


def _of_solution(model: Model) -> Iterator[OwnSetting]:
    """The stage that counts is the last, since a wall's axial load comes before it."""
    stage, usual = model.stages[-1], Stage()
    if stage.steps:
        yield OwnSetting("steps of its own", "steps")
    found = {
        "several stages": len(model.stages) > 1 and not stage.loads,
        f"{stage.control} control": stage.control != usual.control,
        f"stop_below = {stage.stop_below:g}": stage.stop_below != usual.stop_below,
    }
    for key, value in model.solver.model_dump(exclude={"method"}).items():
        found[f"solver.{key} = {value}"] = value != getattr(SolverSettings(), key)
    yield from (OwnSetting(words, "solver") for words, differs in found.items() if differs)


def own_settings(completed: Completed, measured_recipe: int) -> list[OwnSetting]:
    """List them for a beam or an outline of one concrete."""
    reference, recipe = _as_validated(completed.model, _REPORTED), completed.model.recipe
    earlier = [OwnSetting(f"recipe {recipe}", f"recipe {recipe}")] * (recipe != measured_recipe)
    return [
        *earlier,
        *_of_mesh(completed.member, reference.member),
        *_of_solution(completed.model),
        *_of_laws(completed, reference),
    ]
