"""Completes the materials of a model, and sorts them by what they can be used for."""

from dataclasses import dataclass, field

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBarMaterial, CompleteElastic, SolidMaterial
from fesfrc.model.curves.bars import BarCurve, linear_curve, ramberg_osgood, steel_curve
from fesfrc.model.defaults.concrete import complete_concrete
from fesfrc.model.defaults.filler import Filler, Log, either
from fesfrc.model.materials import BarMaterial, Concrete, Elastic, Frp, Steel, Strand
from fesfrc.model.model import Model
from fesfrc.model.shear_laws.base import Setting


@dataclass
class Materials:
    """All three are by name. An elastic material serves both regions and bars."""

    tables: dict[str, Concrete | BarMaterial] = field(default_factory=dict)  # with their defaults
    for_solids: dict[str, SolidMaterial] = field(default_factory=dict)
    for_bars: dict[str, CompleteBarMaterial] = field(default_factory=dict)


def _steel(fill: Filler[Steel]) -> BarCurve:
    given = either(fill.table.points, fill.table.fy)
    if isinstance(given, tuple):
        return steel_curve(*given, fill.table.exponent)
    fy, modulus = given, fill.value("E", 200_000.0, "EN 1992-1-1")
    fu = fill.value("fu", 1.15 * fy, "1.15 fy, ductility class C of EN 1992-1-1")
    ultimate_strain = fill.value("ultimate_strain", 0.075, "ductility class C of EN 1992-1-1")
    if ultimate_strain <= fy / modulus:
        raise InputError(f"{fill.key}.ultimate_strain: it must exceed the yield strain fy/E")
    at_yield = fy / modulus, fy
    return steel_curve(at_yield, at_yield, (ultimate_strain, fu), fill.table.exponent)


def _strand(fill: Filler[Strand]) -> BarCurve:
    strand = fill.table
    fy = fill.value("fy", 0.88 * strand.fu, "0.88 fu, as is usual")
    return ramberg_osgood(strand.E, fy, strand.fu, strand.ultimate_strain)


def _bar_curve(key: str, given: BarMaterial, log: Log) -> tuple[BarCurve, BarMaterial]:
    """Give the curve, and the table with its defaults."""
    match given:
        case Steel():
            steel = Filler(key, given, log)
            return _steel(steel), steel.table
        case Strand():
            strand = Filler(key, given, log)
            return _strand(strand), strand.table
        case Frp():
            return linear_curve(given.E)._replace(rupture_strain=given.fu / given.E), given
        case Elastic():
            return linear_curve(given.E), given


def complete_materials(model: Model, around: Setting, log: Log) -> Materials:
    materials = Materials()
    for name, given in model.materials.items():
        key = f"materials.{name}"
        if isinstance(given, Concrete):
            fill = Filler(key, given, log)
            materials.for_solids[name] = complete_concrete(name, fill, around)
            materials.tables[name] = fill.table
            continue
        curve, materials.tables[name] = _bar_curve(key, given, log)
        materials.for_bars[name] = CompleteBarMaterial(
            name, curve, given.thermal_expansion, is_strand=isinstance(given, Strand)
        )
        if isinstance(given, Elastic):
            materials.for_solids[name] = CompleteElastic(
                name, given.E, given.nu, given.density_kg_m3
            )
    return materials
