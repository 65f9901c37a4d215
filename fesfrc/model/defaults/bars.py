"""Completes a layer of bars: its sizes, prestress and bond."""

from collections.abc import Sequence
from typing import Literal

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBar, CompleteBarMaterial, Route
from fesfrc.model.curves.bars import BarCurve, curve_through
from fesfrc.model.curves.bond import giuriani, plateau
from fesfrc.model.defaults.filler import either
from fesfrc.model.laws import Bond
from fesfrc.model.parts import Bar


def initial_strain(bar: Bar, material: CompleteBarMaterial) -> float:
    """Give the strain that the bar has while the concrete around it has none."""
    if bar.prestress:
        return material.curve.strain_at(bar.prestress)
    return -material.thermal_expansion * (bar.temperature_change or 0)


def _bond(bond: Bond, diameter: float) -> BarCurve | Literal["perfect", "none", "eligehausen"]:
    match bond.law:
        case "perfect" | "none" | "eligehausen":
            return bond.law
        case "giuriani":
            return giuriani(diameter)
        case "points" | "plateau":
            given = either(bond.points, bond.stress)
            return curve_through(given) if isinstance(given, Sequence) else plateau(given)


def route_of(bar: Bar) -> Route:
    return either(bar.path, bar.group)


def complete_bar(key: str, bar: Bar, material: CompleteBarMaterial) -> CompleteBar:
    strain = initial_strain(bar, material)
    if abs(strain) >= material.curve.rupture_strain * (1 - 1e-9):
        name = "prestress" if bar.prestress else "temperature_change"
        raise InputError(f"{key}.{name}: it would break the bar before any load; give less")
    return CompleteBar(
        material=material,
        area=bar.total_area,
        diameter=bar.bar_diameter,
        diameter_given=bar.diameter is not None,
        count=bar.count,
        prestressed=bool(bar.prestress or bar.temperature_change),
        initial_strain=strain,
        transfer_length=bar.transfer_length or 0.0,
        bond=_bond(bar.bond or Bond(), bar.bar_diameter),
        anchors=bar.anchors,
    )
