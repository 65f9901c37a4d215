"""Names the keys of a model that have no effect on its analysis.

A saved model spells out its defaults, so a key that has its default is never named.
"""

import math
from collections.abc import Iterator

import numpy as np

from fesfrc.model import recipe
from fesfrc.model.base import Part, file_key
from fesfrc.model.completed import CompleteBar, CompleteBeam, CompleteConcrete, Member, concretes_of
from fesfrc.model.curves.tension import fibre_law
from fesfrc.model.defaults.bars import initial_strain
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.defaults.concrete import setting_of
from fesfrc.model.defaults.scatter import VARIATION
from fesfrc.model.defaults.stirrups import usual_cover
from fesfrc.model.defaults.tendons import transfer_length
from fesfrc.model.fibre_classes import mean_strengths
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar

Unused = Iterator[tuple[list[str], str]]  # dotted keys, and why they have no effect


def _changed(key: str, table: Part, *names: str) -> list[str]:
    """Give the dotted keys of those names that the table has, and not at their defaults."""
    fields = type(table).model_fields
    return [
        f"{key}.{file_key(name)}"
        for name in names
        if name in fields and getattr(table, name) != fields[name].default
    ]


def _of_fibres(key: str, given: Concrete, concrete: CompleteConcrete) -> Unused:
    law = np.array(concrete.prism_tension)
    strengths = mean_strengths(given.class_).values() if given.class_ else (given.fR1, given.fR3)
    fR1, fR3 = strengths
    derived = np.array(
        fibre_law(given.fc, law[0, 1], fR1 or 0, fR3 or 0, concrete.traits.energy_share)
    )
    is_derived = law.shape == derived.shape and np.allclose(law, derived)
    if given.tension is not None and not is_derived:
        of_fibres = ("fR1", "fR2", "fR3", "fR4", "class_", "fibres")
        names = [name for name in of_fibres if getattr(given, name)]
        yield _changed(key, given, *names), "its tension law is given"
    else:
        yield _changed(key, given, "fR2", "fR4"), "the tension law follows from fR1 and fR3"
        if given.fibres and fR1 is not None:
            estimate = recipe.rough_residual_strengths(given.fibres.index)[0]
            if not math.isclose(fR1, estimate):
                cause = "the class is given" if given.class_ else "fR1 and fR3 are given"
                yield [f"{key}.fibres"], cause
    widths, stresses = np.transpose(concrete.tension)
    is_the_same = np.allclose(stresses, np.interp(widths, *law.T))
    if is_the_same and given.orientation_factor not in (None, 1):
        yield [f"{key}.orientation_factor"], "the concrete has no fibres"


def _uses_aggregate(concrete: CompleteConcrete, model: Model) -> bool:
    """Say whether a key of the shear law has the default that follows from the aggregate."""
    setting, shear = setting_of(model)._replace(fc=concrete.fc), concrete.shear
    ours, others = (
        shear.defaults(setting._replace(aggregate=size)) for size in (concrete.aggregate, 0)
    )
    return concrete.crack_model == "fixed" and any(
        ours[name] != others[name] and math.isclose(getattr(shear, name), ours[name][0])
        for name in ours
    )


def _restrains_shrinkage(model: Model) -> bool:
    passive = tuple(bar for bar in model.bars if not (bar.prestress or bar.temperature_change))
    return setting_of(model.model_copy(update={"bars": passive})).has_bonded_bars


def _of_materials(model: Model, member: Member) -> Unused:
    solids = model.solids
    weighing = {each.material for each in solids if each.self_weight}
    heated = {bar.material for bar in model.bars if bar.temperature_change}
    used, concretes = {name for _, name, _ in model.material_uses()}, concretes_of(member)
    for name, given in model.materials.items():
        key = f"materials.{name}"
        # A card describes its material in full, whatever an analysis takes of it.
        if given.source or name not in used:
            continue
        if name not in weighing:
            yield _changed(key, given, "density_kg_m3"), "its self-weight does not act"
        if name not in heated:
            yield _changed(key, given, "thermal_expansion"), "no bar of it has a temperature_change"
        if name not in {each.material for each in solids}:
            yield _changed(key, given, "nu"), "only bars are of it"
        if isinstance(given, Concrete):
            concrete = concretes[name]
            yield from _of_fibres(key, given, concrete)
            if given.shrinkage and not _restrains_shrinkage(model):
                yield [f"{key}.shrinkage"], "only bonded bars without prestress restrain it"
            if concrete.aggregate != recipe.AGGREGATE and not _uses_aggregate(concrete, model):
                yield [f"{key}.aggregate"], "the shear law of these cracks does not follow from it"


def _follows_from_release(bar: Bar, completed: CompleteBar) -> bool:
    stress = completed.material.curve.stress_at(initial_strain(bar, completed.material))
    length = transfer_length(bar, completed.material, stress, fc=0)
    return math.isclose(length, completed.transfer_length)


def _of_bars(model: Model, member: Member) -> Unused:
    needs_sizes = any(each.crack_model == "dsfm" for each in concretes_of(member).values())
    for index, (bar, placed) in enumerate(zip(model.bars, member.bars, strict=True)):
        key, prestressed = f"bars.{index}", bar.prestress or bar.temperature_change
        of_sizes = bar.count * math.pi * (bar.diameter or 0) ** 2 / 4
        if bar.area and not math.isclose(bar.area, of_sizes, rel_tol=0.03):
            idle = ["diameter", "count"]
            if needs_sizes or (placed.bar.slips and bar.bonded):  # count gives the diameter
                idle = ["count"] if bar.diameter else []
            if placed.bar.material.is_strand and 0.7 < bar.area / (of_sizes or math.inf) < 0.85:
                idle = []  # its wires fill about three quarters of their circle
            yield _changed(key, bar, *idle), "area is given, which is that of the whole layer"
        if not prestressed:
            names = "losses", "transfer_length", "release_strength"
            yield _changed(key, bar, *names), "the bar has no prestress"
        elif bar.release_strength and not _follows_from_release(bar, placed.bar):
            yield [f"{key}.release_strength"], "the transfer length does not follow from it"
        ends_in_plates = model.beam and bar.depth and (prestressed or model.beam.end_plates)
        if not (placed.bar.slips or ends_in_plates or bar.anchors == "both"):
            yield _changed(key, bar, "anchors"), "the bond is perfect"


def _of_beam(model: Model, member: Member) -> Unused:
    beam = model.beam
    if beam is None or not isinstance(member, CompleteBeam):
        return
    if all(each.plate_width != beam.load_plate_width for each in member.loads):
        yield _changed("beam", beam, "load_plate_width"), "no load takes it"
    if len(member.loads) == 1 and beam.loads:
        yield _changed("beam.loads.0", beam.loads[0], "share"), "there is no other load"
    if all(not bar.depth or bar.anchors == "none" for bar in model.bars):
        yield _changed("beam", beam, "end_plates"), "it adds a plate to no bar"
    for key, zone in beam.stirrup_zones.items():
        if zone.smeared and zone.cover not in (None, usual_cover(beam.height)):
            yield [f"{key}.cover"], "smeared stirrups fill the whole height"


def _of_solver(model: Model, member: Member) -> Unused:
    if model.solver.method is not None:
        yield ["solver.method"], "one method now serves all laws"


def _of_scatter(model: Model, member: Member) -> Unused:
    if model.scatter is None:
        return
    has_fibres = any(each.has_fibres for each in concretes_of(member).values())
    if not model.is_twin:
        yield ["scatter"], "it is for the twins that --twins runs"
    elif not has_fibres and model.scatter.fibres not in (None, 0, VARIATION):
        yield ["scatter.fibres"], "the concrete has no fibres"


def unused_keys(completed: Completed) -> list[str]:
    """Give a note for each group of keys that the analysis ignores."""
    return [
        f"{', '.join(keys)}: the analysis does not use {'it' if len(keys) == 1 else 'them'}, "
        f"as {cause}"
        for finder in (_of_materials, _of_bars, _of_beam, _of_solver, _of_scatter)
        for keys, cause in finder(completed.given, completed.member)
        if keys
    ]


def names_key(note: str, key: str) -> bool:
    """Say whether a note is about this dotted key, or about a table that holds it."""
    return any(f"{key}.".startswith(f"{each}.") for each in note.split(": ")[0].split(", "))
