"""Completes a layer of bars: its sizes, prestress and bond."""

import math
from collections.abc import Sequence
from typing import Literal

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.beam import Beam
from fesfrc.model.completed import (
    CompleteBar,
    CompleteBarMaterial,
    CompleteConcrete,
    Route,
    StrandBond,
    ends_named,
)
from fesfrc.model.curves.bars import BarCurve, curve_through
from fesfrc.model.curves.bond import giuriani, plateau
from fesfrc.model.defaults import tendons
from fesfrc.model.defaults.concrete import setting_of
from fesfrc.model.defaults.filler import Filler, either
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.laws import Bond
from fesfrc.model.materials import Frp, Steel
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, Ends

_BY_BOND = "any other end is held by bond alone"


def initial_strain(bar: Bar, material: CompleteBarMaterial) -> float:
    """Give the strain that the bar has while the concrete around it has none."""
    if bar.prestress:
        return material.curve.strain_at(bar.prestress)
    return -material.thermal_expansion * (bar.temperature_change or 0)


def _bond(
    fill: Filler[Bar], bond: Bond, material: CompleteBarMaterial, concretes: list[CompleteConcrete]
) -> BarCurve | StrandBond | Literal["perfect", "none", "eligehausen", "ribbed"]:
    match bond.law:
        case "perfect" | "none" | "eligehausen" | "ribbed":
            return bond.law
        case "giuriani":
            return giuriani(fill.table.bar_diameter)
        case "pretensioned":
            stress = material.curve.stress_at(initial_strain(fill.table, material))
            if stress <= 0 or not concretes:
                raise InputError(f"{fill.key}.bond: this law needs a prestress, and a concrete")
            weakest = min(concretes, key=lambda each: each.fc)
            return tendons.strand_bond(fill, material, weakest, stress)
        case "points" | "plateau":
            given = either(bond.points, bond.stress)
            return curve_through(given) if isinstance(given, Sequence) else plateau(given)


def route_of(bar: Bar) -> Route:
    return either(bar.path, bar.group)


def _concretes(model: Model, materials: Materials) -> list[CompleteConcrete]:
    solids = [materials.for_solids[each.material] for each in model.solids]
    return [each for each in solids if isinstance(each, CompleteConcrete)]


def _ribbed_diameter(bar: Bar, model: Model) -> float:
    """An area alone does not say how many bars have it."""
    if bar.diameter or bar.count > 1:
        return bar.bar_diameter
    widths = [model.beam.width] if model.beam else [each.thickness for each in model.regions]
    if model.beam and bar.depth:
        widths = [model.beam.width_at(model.beam.height - bar.depth)]
    return recipe.bar_diameter(bar.total_area, max(widths))


def _anchors(bar: Bar, law: str, beam: Beam | None) -> Ends:
    """A pretensioned bar is anchored only where it runs on into a wall, and no cut-off end is."""
    length = math.inf
    if beam and bar.depth:
        length = beam.length or (beam.span or 0) + 2 * (beam.overhang or beam.height / 2)
    if law == "pretensioned" or bar.debonded:
        walls = {each.x for each in beam and beam.supports or () if each.type == "fixed"}
        start, end = (bool(bar.depth) and x in walls for x in bar.within(length))
    elif law == "ribbed" and not (bar.prestress or bar.temperature_change):
        start, end = not bar.from_, bar.to is None or bar.to >= length
    else:
        return "both"
    return ends_named(start, end)


def _default_bond(fill: Filler[Bar], model: Model, materials: Materials) -> Bond:
    bar, material = fill.table, materials.for_bars[fill.table.material]
    concretes, slip = _concretes(model, materials), setting_of(model).recipe.bars_slip
    is_stretched = bool(concretes) and initial_strain(bar, material) > 0
    if is_stretched and tendons.is_pretensioned(bar, material, model, slip):
        return fill.value("bond", Bond(law="pretensioned"), "EN 1992-1-1, by the transfer length")
    is_ribbed = isinstance(model.materials[bar.material], Steel | Frp)
    is_ribbed &= not (bar.transfer_length and initial_strain(bar, material))
    if is_ribbed and concretes and all(each.traits.bars_slip for each in concretes):
        origin = f"Model Code 2010, for bars of {_ribbed_diameter(bar, model):.3g} mm"
        origin += " by rule; give their diameter" * (not bar.diameter and bar.count == 1)
        return fill.value("bond", Bond(law="ribbed"), origin)
    return bar.bond or Bond()


def complete_bar(fill: Filler[Bar], model: Model, materials: Materials) -> CompleteBar:
    key, bar, material = fill.key, fill.table, materials.for_bars[fill.table.material]
    strain, law = initial_strain(bar, material), _default_bond(fill, model, materials)
    if abs(strain) >= material.curve.rupture_strain * (1 - 1e-9):
        name = "prestress" if bar.prestress else "temperature_change"
        raise InputError(f"{key}.{name}: it would break the bar before any load; give less")
    if bar.post_tensioned and strain <= 0:
        raise InputError(f"{key}.post_tensioned: give the prestress at the jack with it")
    if bar.debonded and law.law == "perfect":
        raise InputError(f"{key}.debonded: it needs a prestress in concrete, or a bond law")
    if bar.losses:
        strain = material.curve.strain_at(material.curve.stress_at(strain) * (1 - bar.losses))
    bond = _bond(fill, law, material, _concretes(model, materials))
    anchors = _anchors(bar, law.law, model.beam)
    return CompleteBar(
        material=material,
        area=bar.total_area,
        diameter=_ribbed_diameter(bar, model) if law.law == "ribbed" else bar.bar_diameter,
        diameter_given=bar.diameter is not None,
        count=bar.count,
        prestressed=bool(bar.prestress or bar.temperature_change),
        initial_strain=strain,
        transfer_length=fill.table.transfer_length or 0.0,
        bond=bond,
        anchors=fill.value("anchors", anchors, "default" if anchors == "both" else _BY_BOND),
        debonded=bar.debonded or 0.0,
        duct=tendons.complete_duct(fill),
    )
