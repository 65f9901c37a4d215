"""Completes a layer of bars: its sizes, prestress and bond."""

from collections.abc import Sequence
from typing import Literal

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.completed import CompleteBar, CompleteBarMaterial, CompleteConcrete, Route
from fesfrc.model.curves.bars import BarCurve, curve_through
from fesfrc.model.curves.bond import giuriani, plateau
from fesfrc.model.defaults.filler import Filler, either
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.laws import Bond
from fesfrc.model.materials import Frp, Steel
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar


def initial_strain(bar: Bar, material: CompleteBarMaterial) -> float:
    """Give the strain that the bar has while the concrete around it has none."""
    if bar.prestress:
        return material.curve.strain_at(bar.prestress)
    return -material.thermal_expansion * (bar.temperature_change or 0)


def _bond(
    bond: Bond, diameter: float
) -> BarCurve | Literal["perfect", "none", "eligehausen", "ribbed"]:
    match bond.law:
        case "perfect" | "none" | "eligehausen" | "ribbed":
            return bond.law
        case "giuriani":
            return giuriani(diameter)
        case "points" | "plateau":
            given = either(bond.points, bond.stress)
            return curve_through(given) if isinstance(given, Sequence) else plateau(given)


def route_of(bar: Bar) -> Route:
    return either(bar.path, bar.group)


def _slips_by_default(bar: Bar, model: Model, materials: Materials) -> bool:
    solids = [materials.for_solids[each.material] for each in model.solids]
    concretes = [each for each in solids if isinstance(each, CompleteConcrete)]
    is_ribbed = isinstance(model.materials[bar.material], Steel | Frp) and not bar.transfer_length
    return is_ribbed and bool(concretes) and all(each.traits.bars_slip for each in concretes)


def _ribbed_diameter(bar: Bar, model: Model) -> float:
    """An area alone does not say how many bars have it."""
    if bar.diameter or bar.count > 1:
        return bar.bar_diameter
    widths = [model.beam.width] if model.beam else [each.thickness for each in model.regions]
    if model.beam and bar.depth:
        widths = [model.beam.width_at(model.beam.height - bar.depth)]
    return recipe.bar_diameter(bar.total_area, max(widths))


def complete_bar(fill: Filler[Bar], model: Model, materials: Materials) -> CompleteBar:
    key, bar, material = fill.key, fill.table, materials.for_bars[fill.table.material]
    bond, diameter = bar.bond or Bond(), _ribbed_diameter(bar, model)
    if _slips_by_default(bar, model, materials):
        origin = f"Model Code 2010, for bars of {diameter:.3g} mm"
        origin += " by rule; give their diameter" * (not bar.diameter and bar.count == 1)
        bond = fill.value("bond", Bond(law="ribbed"), origin)
    strain = initial_strain(bar, material)
    if abs(strain) >= material.curve.rupture_strain * (1 - 1e-9):
        name = "prestress" if bar.prestress else "temperature_change"
        raise InputError(f"{key}.{name}: it would break the bar before any load; give less")
    return CompleteBar(
        material=material,
        area=bar.total_area,
        diameter=diameter if bond.law == "ribbed" else bar.bar_diameter,
        diameter_given=bar.diameter is not None,
        count=bar.count,
        prestressed=bool(bar.prestress or bar.temperature_change),
        initial_strain=strain,
        transfer_length=bar.transfer_length or 0.0,
        bond=_bond(bond, bar.bar_diameter),
        anchors=bar.anchors,
    )
