"""Completes a whole model."""

from dataclasses import dataclass, replace

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteConcrete, Member
from fesfrc.model.defaults.bars import complete_bar
from fesfrc.model.defaults.beam import complete_beam
from fesfrc.model.defaults.concrete import follows_recipe, setting_of
from fesfrc.model.defaults.filler import Filler, Log
from fesfrc.model.defaults.general import complete_general, default_gauge
from fesfrc.model.defaults.materials import complete_materials
from fesfrc.model.defaults.origins import class_defaults
from fesfrc.model.defaults.scatter import complete_scatter
from fesfrc.model.defaults.stages import complete_stage, stage_fillers
from fesfrc.model.model import Model
from fesfrc.model.omissions import omission_notes
from fesfrc.model.plausibility import check_plausible


@dataclass(frozen=True)
class Completed:
    """Code computes with `member`. Users see, save and override `model`."""

    member: Member
    given: Model  # as the user wrote it
    model: Model  # the same with every default written in
    taken: dict[str, str]  # the origin of each default that had to be worked out, by its key
    notes: tuple[str, ...]
    default_recipe: bool  # whether the validated crack model and band rule are in use

    @property
    def origins(self) -> dict[str, str]:
        """Say where each default came from, by its dotted key."""
        return class_defaults(self.model) | self.taken


def complete(given: Model) -> Completed:
    """Check that a model is plausible, and give every value that it leaves open a default."""
    if not isinstance(given, Model):
        raise InputError("model: give a Model; fesfrc.load reads one from a file")
    log = Log(notes=[*given._notes, *check_plausible(given), *omission_notes(given)])
    around = setting_of(given)
    materials = complete_materials(given, around, log)
    bar_fillers = [Filler(f"bars.{index}", bar, log) for index, bar in enumerate(given.bars)]
    bars = [complete_bar(fill, given, materials) for fill in bar_fillers]
    for index, bar in enumerate(bars):
        if abs(bar.initial_strain) > bar.material.curve.yield_strain:
            log.notes.append(f"bars.{index}: its prestress is beyond its yield strength")
    fillers = stage_fillers(given, log)
    stages = tuple(complete_stage(fill, given.gauge_names) for fill in fillers)
    tables: dict[str, object] = {
        "recipe": around.recipe.number,
        "materials": materials.tables,
        "bars": tuple(fill.table for fill in bar_fillers),
        "stages": tuple(fill.table for fill in fillers),
    }
    if given.recipe is None:
        log.origins["recipe"] = "the newest"
    member: Member
    mesh = Filler("mesh", given.mesh, log)
    if given.beam is None:
        if given.gauge_names and not given.gauges:
            tables["gauges"] = {"deflection": default_gauge(given)}
            log.origins["gauges.deflection"] = "under the last load"
        member = complete_general(mesh, given.model_copy(update=tables), materials, bars, stages)
    else:
        beam = Filler("beam", given.beam, log)
        member = complete_beam(beam, mesh, given, materials, bars, stages)
        tables["beam"] = beam.table
    tables["mesh"] = mesh.table
    if given.scatter is not None:
        scatter = Filler("scatter", given.scatter, log)
        member = replace(member, twin=complete_scatter(scatter))
        tables["scatter"] = scatter.table
    solids = materials.for_solids.values()
    concretes = [each for each in solids if isinstance(each, CompleteConcrete)]
    model = given.model_copy(update=tables)
    return Completed(
        member=member,
        given=given,
        model=model,
        taken=log.origins,
        notes=tuple(log.notes),
        default_recipe=bool(concretes) and all(follows_recipe(each, around) for each in concretes),
    )
