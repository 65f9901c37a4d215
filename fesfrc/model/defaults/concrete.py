"""Completes a concrete. The rules behind its defaults are in `recipe` and `shear_laws`."""

import math
from dataclasses import astuple
from statistics import fmean

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.completed import CompleteConcrete, ElasticCompression, PlasticDamage
from fesfrc.model.crack_models import COAXIAL_TRAITS, CrackTraits, Integration
from fesfrc.model.curves import tension
from fesfrc.model.curves.polyline import Polyline
from fesfrc.model.defaults.dsfm import complete_dsfm, tension_stiffening
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE, CLASSES, KG_M3_PER_PCT, mean_strengths
from fesfrc.model.laws import Compression, Cracks, Shear, Tension
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.shear_laws import shear_law_type
from fesfrc.model.shear_laws.base import FITTED, Setting, ShearLaw


def setting_of(model: Model) -> Setting:
    """Gather what the defaults of any concrete take from the rest of the model."""
    others = any(region.reinforcement for region in model.regions)
    others |= model.beam is not None and bool(model.beam.stirrups or model.beam.web_steel)
    bonded = any(bar.bonded for bar in model.bars)
    zones = model.beam.stirrup_zones.values() if model.beam else ()
    return Setting(
        recipe=recipe.RECIPES[model.recipe or recipe.NEWEST.number],
        has_bars=others or bool(model.bars),
        has_bonded_bars=others or bonded,
        height=model.beam.height if model.beam else 0.0,
        stirrup_diameter=fmean([zone.diameter for zone in zones if zone.smeared] or [0.0]),
    )


def _tensile_strength(fill: Filler[Concrete]) -> float:
    law = fill.table.tension
    if law is not None and law.points is not None:
        return fill.value("ft", law.points[0][1], "the first point of the tension law")
    return fill.value(
        "ft", recipe.tensile_strength(fill.table.fc), "from fc, after Model Code 2010"
    )


def _shear(fill: Filler[Concrete], setting: Setting) -> ShearLaw:
    shear = fill.inner("shear", fill.value("shear", Shear(), "the default recipe"))
    kind = shear_law_type(shear.table.law, shear.table.given_keys)
    for key, (default, origin) in kind.defaults(setting).items():
        shear.value(key, default, origin)
    return kind(**shear.table.model_dump(include=set(kind.all_keys())))


def _as_supplied(fill: Filler[Concrete]) -> None:
    """Write in what the class and the dosage of a supplier stand for."""
    name, fibres = fill.table.class_, fill.table.fibres
    if name:
        for (key, mean), least in zip(mean_strengths(name).items(), CLASSES[name], strict=True):
            origin = f"the mean of class {name}: {key}k = {least:g} over {CHARACTERISTIC_SHARE}"
            fill.value(key, mean, origin)
    if fibres and fibres.dosage_kg_m3:
        origin = f"from the dosage, at {KG_M3_PER_PCT} kg/m3 of steel for each per cent"
        fill.inner("fibres", fibres).value("volume_pct", 100 * fibres.fraction, origin)


def _residual_strengths(fill: Filler[Concrete]) -> tuple[float, float]:
    """Give fR1 and fR3, which are 0 for plain concrete."""
    given = fill.table
    if given.fR1 is not None or given.fibres is None:
        return given.fR1 or 0.0, given.fR3 or 0.0
    fR1, _, fR3, _ = recipe.rough_residual_strengths(given.fibres.index)
    fill.log.notes.append(
        f"{fill.key}: fR1 and fR3 are estimated from the fibre dosage, which is rough; "
        "give measured values if you have them"
    )
    origin = "rough: from the fibre dosage, Moraes-Neto 2013"
    return fill.value("fR1", fR1, origin), fill.value("fR3", fR3, origin)


def _tension_table(fill: Filler[Concrete], ft: float, share: float) -> Tension:
    strengths = _residual_strengths(fill) if fill.table.tension is None else (0.0, 0.0)
    if any(strengths):
        points = tuple(tension.fibre_law(fill.table.fc, ft, *strengths, share))
        return fill.value("tension", Tension(law="points", points=points), "from fR1 and fR3")
    return fill.value("tension", Tension(), "Hordijk's curve")


def _prism_law(fill: Filler[Concrete], ft: float, share: float) -> Polyline:
    """Give the tension law before the orientation factor."""
    law = _tension_table(fill, ft, share)
    if law.points is not None:
        return law.points
    origin = "from fc, Model Code 2010" + f"; times {share:g} in a member, {FITTED}" * (share != 1)
    default = recipe.matrix_energy(fill.table.fc, share)
    energy = fill.inner("tension", law).value("Gf", default, origin)
    if law.xi and law.alpha:
        return tension.softening_points(list(zip(law.xi, law.alpha, strict=True)), ft, energy)
    return tension.softening_points(tension.NAMED_LAWS[law.law], ft, energy)


def _orientation_factor(fill: Filler[Concrete], fitted: float) -> float:
    if fitted != 1:
        return fill.value("orientation_factor", fitted, f"from prism to member, {FITTED}")
    return fill.value("orientation_factor", 1.0, "the tension law holds as it stands")


def _not_used(fill: Filler[Concrete], key: str, needed: str) -> None:
    fill.log.notes.append(f"{fill.key}.{key}: it is not used, as it needs crack_model = {needed}")


def _integration(fill: Filler[Concrete], traits: CrackTraits) -> Integration:
    default: tuple[Integration, str] = "full", "as these cracks were calibrated with"
    if traits.integration == "reduced" and fill.table.crack_band == "projected":
        default = "reduced", "one point in a quad4, which does not lock"
    integration = fill.value("integration", *default)
    if integration == "reduced" and not traits.allows_reduced:
        _not_used(fill, "integration", '"fixed" or "dsfm"')
        return "full"
    return integration


def _compression(
    fill: Filler[Concrete], modulus: float, traits: CrackTraits, fibre_stress: float
) -> PlasticDamage | ElasticCompression:
    fc, law = fill.table.fc, fill.inner("compression", fill.table.compression or Compression())
    if law.table.law == "elastic":
        return ElasticCompression()
    alpha0 = law.value("alpha0", recipe.ALPHA0, "linear up to this share of fc")
    peak_strain = law.value("peak_strain", recipe.peak_strain(fc, modulus), "from fc, EN 1992-1-1")
    of_fibres = traits.fibre_toughening * fibre_stress
    origin = "from fc, Nakamura and Higai 2001" + f"; with fibres, {FITTED}" * (of_fibres > 0)
    energy = law.value("Gf", recipe.crushing_energy(fc) + of_fibres, origin)
    if peak_strain <= 1.01 * fc / modulus:
        raise InputError(
            f"{law.key}.peak_strain: {peak_strain:g} is no more than the elastic strain at fc; "
            f"give more than {1.01 * fc / modulus:.5f}, or leave it out"
        )
    origin = FITTED if traits.weakening else "no rough cracks"
    weakening = law.value("weakening", traits.weakening, origin)
    # Recipe 1 had no such key, and its saved models stay as they were.
    zone = law.value("zone", traits.crushing_zone, FITTED) if traits.crushing_zone else 0.0
    zone = law.table.zone or zone
    if fill.table.crack_model == "fixed":
        return PlasticDamage(alpha0, peak_strain, energy, weakening, zone)
    for key, value in {"weakening": weakening, "zone": zone}.items():
        if value:  # the other crack models have their own softening
            _not_used(fill, f"compression.{key}", '"fixed"')
    return PlasticDamage(alpha0, peak_strain, energy, weakening=0.0)


def _default_shear(setting: Setting) -> ShearLaw:
    kind = shear_law_type(Shear().law, [])
    return kind(**{key: value for key, (value, _) in kind.defaults(setting).items()})


def _name_unused(fill: Filler[Concrete], shear: ShearLaw, setting: Setting) -> None:
    """Name what only fixed cracks read. A saved model has their defaults, which say nothing."""
    given, usual = fill.table, _default_shear(setting)
    usual_shear = type(shear) is type(usual) and all(
        map(math.isclose, astuple(shear), astuple(usual))
    )
    alpha0 = given.compression and given.compression.alpha0
    changed = {
        "shear": not usual_shear,
        "cracks": given.cracks not in (None, Cracks()),
        "compression.alpha0": alpha0 not in (None, recipe.ALPHA0),
    }
    for key in filter(changed.get, changed):
        _not_used(fill, key, '"fixed"')


def complete_concrete(name: str, fill: Filler[Concrete], around: Setting) -> CompleteConcrete:
    _as_supplied(fill)
    given, fc = fill.table, fill.table.fc
    modulus = fill.value("E", recipe.elastic_modulus(fc), "from fc, Model Code 2010")
    aggregate = fill.value("aggregate", recipe.AGGREGATE, "a common size")
    setting = around._replace(fc=fc, aggregate=aggregate)
    shear = _shear(fill, setting)
    if given.crack_model == "fixed":
        traits = shear.traits(setting.recipe)
    else:
        traits = COAXIAL_TRAITS[given.crack_model]
        _name_unused(fill, shear, setting)
    if not around.has_bonded_bars:
        traits = traits._replace(energy_share=1.0)
    if traits.aggregate_interlock and not around.has_bars:  # nothing then shows how much lags
        traits = traits._replace(longest_increment=CrackTraits().longest_increment)
    prism_law = _prism_law(fill, _tensile_strength(fill), traits.energy_share)
    has_fibres = bool(given.fibres or given.fR1 or given.fR3)
    has_fibres |= tension.bridges_wide_cracks(prism_law)
    factor = _orientation_factor(
        fill, traits.orientation_factor if around.has_bars and has_fibres else 1.0
    )
    return CompleteConcrete(
        name=name,
        fc=fc,
        E=modulus,
        nu=given.nu,
        density_kg_m3=given.density_kg_m3,
        shrinkage=given.shrinkage or 0.0,
        aggregate=aggregate,
        has_fibres=has_fibres,
        crack_model=given.crack_model,
        traits=traits,
        crack_band=given.crack_band,
        integration=_integration(fill, traits),
        tension_stiffening=tension_stiffening(fill),
        tension=tuple(tension.oriented(prism_law, fc, factor)),
        prism_tension=tuple(prism_law),
        shear=shear,
        compression=_compression(fill, modulus, traits, tension.fibre_stress(prism_law)),
        cracks=fill.value("cracks", Cracks(), "the default recipe"),
        dsfm=complete_dsfm(fill, around.stirrup_diameter),
    )


def follows_recipe(concrete: CompleteConcrete, around: Setting) -> bool:
    """Say whether its cracks are those that were validated, be they given or defaults."""
    shear = _default_shear(around._replace(fc=concrete.fc, aggregate=concrete.aggregate))
    weakened = getattr(concrete.compression, "weakening", 0) == around.recipe.weakening
    band = concrete.crack_model, concrete.crack_band, concrete.integration
    cracks = concrete.cracks, concrete.shear
    return weakened and band == ("fixed", "projected", "reduced") and cracks == (Cracks(), shear)
