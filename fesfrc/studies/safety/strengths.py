"""Lowers every strength of a model from its mean to another level.

It starts from the completed model, so that it does not matter how a strength was given, and so
that every level has the same mesh.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from fesfrc.model import recipe
from fesfrc.model.base import Part
from fesfrc.model.completed import CompleteBarMaterial, CompleteConcrete
from fesfrc.model.curves.bond import giuriani
from fesfrc.model.curves.polyline import Polyline, area_under
from fesfrc.model.defaults.bars import initial_strain
from fesfrc.model.defaults.complete import complete
from fesfrc.model.defaults.concrete import setting_of
from fesfrc.model.defaults.filler import Log
from fesfrc.model.defaults.materials import Materials, complete_materials
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE
from fesfrc.model.loading import with_overrides
from fesfrc.model.materials import Concrete, Frp, Steel, Strand
from fesfrc.model.model import Model
from fesfrc.model.overrides import set_key
from fesfrc.model.parts import Bar
from fesfrc.model.shear_laws.interlock import hairline_stiffness

Keys = dict[str, Any]
Strengths = dict[str, dict[str, float]]  # by material, then by symbol

MEAN_OVER_CHARACTERISTIC = 1.1  # of bars
_RESIDUALS = ("fR1", "fR2", "fR3", "fR4")


class StrengthLevel(NamedTuple):
    """These factors apply to the characteristic strengths, or to the mean ones if `from_mean`."""

    concrete: float
    steel: float  # and strand
    frp: float
    from_mean: bool = False

    def nudged(self, factor: float) -> "StrengthLevel":
        return StrengthLevel(
            factor * self.concrete, factor * self.steel, factor * self.frp, self.from_mean
        )

    def compressive(self, fc: float) -> float:
        return self.concrete * (fc if self.from_mean else recipe.characteristic_strength(fc))

    @property
    def tensile_share(self) -> float:
        return self.concrete * (1 if self.from_mean else CHARACTERISTIC_SHARE)

    def bar_share(self, material: Steel | Strand | Frp) -> float:
        factor = self.frp if isinstance(material, Frp) else self.steel
        return factor / (1 if self.from_mean else MEAN_OVER_CHARACTERISTIC)


# Model Code 2010, 7.11.3. It has no values for FRP, which is brittle and so gets those of concrete.
LEVELS = {
    "mean": StrengthLevel(1, 1, 1, from_mean=True),
    "characteristic": StrengthLevel(1, 1, 1),
    "global": StrengthLevel(0.85, 1.1, 0.85),
    "design": StrengthLevel(1 / 1.5, 1 / 1.15, 1 / 1.5),
}

# The values that follow fc, each in proportion to its default.
_WITH_FC: dict[str, Callable[[float], float]] = {
    "E": recipe.elastic_modulus,
    "compression.Gf": recipe.crushing_energy,
    "shear.strength": recipe.interlock_strength,
    "shear.stiffness": hairline_stiffness,
}
_WITH_FT = (*_RESIDUALS, "shear.tau", "shear.Gf")


def _times(table: Part, shares: dict[str, float]) -> Keys:
    return {key: share * table._at(key) for key, share in shares.items() if table._at(key)}


def _lowered(points: Polyline, share: float) -> list[list[float]]:
    return [[abscissa, share * stress] for abscissa, stress in points]


def _concrete(table: Concrete, mean: CompleteConcrete, level: StrengthLevel) -> Keys:
    fc, tensile = level.compressive(mean.fc), level.tensile_share
    shares = {key: rule(fc) / rule(mean.fc) for key, rule in _WITH_FC.items()}
    peak_strain = recipe.peak_strain(fc, shares["E"] * mean.E)
    shares["compression.peak_strain"] = peak_strain / recipe.peak_strain(mean.fc, mean.E)
    keys = _times(table, shares | dict.fromkeys(_WITH_FT, tensile))
    # The law of the member already has the orientation factor in it.
    law = _lowered(mean.tension, tensile)
    tension = {"law": "points", "points": law}
    return keys | {"fc": fc, "ft": law[0][1], "tension": tension, "orientation_factor": 1.0}


def _bar_material(table: Steel | Strand | Frp, share: float) -> Keys:
    """The modulus stays, and so does the strain at which steel and strand break."""
    if isinstance(table, Steel) and table.points:
        (e_y, s_y), (e_h, s_h), (e_u, s_u) = table.points
        hardening = share * e_y + (e_h - e_y)
        return {"points": _lowered([(share * e_y, s_y), (hardening, s_h), (e_u, s_u)], share)}
    return _times(table, {"fy": share, "fu": share})


def _bond(bar: Bar, share: float) -> Keys:
    """The ribbed law and Eligehausen's follow fc by themselves."""
    if bar.bond is None:
        return {}
    if bar.bond.law == "pretensioned":
        return _times(bar, {"transfer_length": 1 / share})
    points = bar.bond.points
    if bar.bond.law == "giuriani":
        curve = giuriani(bar.bar_diameter)
        points = list(zip(curve.strains, curve.stresses, strict=True))
    if points:
        return {"bond": {"law": "points", "points": _lowered(points, share)}}
    return _times(bar, {"bond.stress": share})


def _prestress(bar: Bar, mean: CompleteBarMaterial, lowered: CompleteBarMaterial) -> Keys:
    """A tendon stays stretched as far, even where its stress is beyond the lowered strength."""
    if not bar.prestress:
        return {}
    return {"prestress": lowered.curve.stress_at(initial_strain(bar, mean))}


def _materials(model: Model) -> Materials:
    return complete_materials(model, setting_of(model), Log())


def at_level(model: Model, level: StrengthLevel) -> Model:
    """Return the same member with the strengths of this level. Elastic materials have none."""
    model = complete(model).model
    if level == LEVELS["mean"]:
        return model
    mean, tables = _materials(model), {}
    for name, table in model.materials.items():
        keys, solid = {}, mean.for_solids.get(name)
        if isinstance(table, Concrete) and isinstance(solid, CompleteConcrete):
            keys = _concrete(table, solid, level)
        elif isinstance(table, Steel | Strand | Frp):
            keys = _bar_material(table, level.bar_share(table))
        # A material's name may have a dot in it, so it cannot be part of a dotted key.
        tables[name] = table.model_dump(mode="json", exclude_none=True)
        for key, value in keys.items():
            set_key(tables[name], key, value)
    weaker = with_overrides(model, {"materials": tables})
    lowered, changes = _materials(weaker), Keys()
    for index, bar in enumerate(model.bars):
        keys = _prestress(bar, mean.for_bars[bar.material], lowered.for_bars[bar.material])
        keys |= _bond(bar, level.tensile_share)
        changes |= {f"bars.{index}.{key}": value for key, value in keys.items()}
    return with_overrides(weaker, changes)


def strengths_of(model: Model) -> Strengths:
    """Return the main values of each material of a completed model, in MPa; Gf is in N/mm."""
    solids, found = _materials(model).for_solids, {}
    for name, table in model.materials.items():
        values = _times(table, dict.fromkeys(("fc", "fy", "fu", "fR1", "fR3"), 1.0))
        solid = solids.get(name)
        if isinstance(solid, CompleteConcrete):
            values |= {"ft": solid.tension[0][1], "Gf": area_under(solid.tension), "E": solid.E}
        elif isinstance(table, Steel) and table.points:
            values = {"fy": table.points[0][1], "fu": table.points[2][1]}
        if values:
            found[name] = values
    return found
