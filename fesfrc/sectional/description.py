"""Reads the symbols of the sectional models out of the same beam that the analysis runs."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from fesfrc.model.completed import CompleteConcrete
from fesfrc.model.curves.polyline import interpolate
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE, CLASSES, mean_strengths
from fesfrc.model.materials import Concrete
from fesfrc.model.recipe import characteristic_strength, mean_tensile_strength
from fesfrc.sectional.cross_section import BarLayer, JudgedBeam
from fesfrc.sectional.features import FIBRE_AMOUNTS
from fesfrc.sectional.scope import concrete_beam, given_concrete
from fesfrc.sectional.symbols import RESIDUALS, SectionalBeam, estimate_note
from fesfrc.sectional.web import amount, web_steel

Symbols = dict[str, Any]
Origins = dict[str, str]  # how each symbol that the user did not give was estimated

_CHARACTERISTIC = "characteristic, 0.7 of the mean"


def _mean(layers: list[BarLayer], value: str, weights: list[float] | None = None) -> float:
    weights = weights or [layer.area for layer in layers]
    pairs = zip(layers, weights, strict=True)
    return sum(getattr(layer, value) * weight for layer, weight in pairs) / sum(weights)


def tension_bars(layers: list[BarLayer], web_width: float) -> Symbols:
    """FRP counts by its modulus (Soltanzadeh et al. 2016), tendons in full (Barros and Foster)."""
    if not layers:
        return {}
    steel = [layer for layer in layers if layer.yields]
    frp = [layer for layer in layers if not layer.yields]
    modulus = _mean(steel, "modulus") if steel else 200_000.0
    areas = [layer.area * (1 if layer.yields else layer.modulus / modulus) for layer in layers]
    found = {"As": sum(areas), "Es": modulus, "d": _mean(layers, "depth", areas)}
    pairs = list(zip(layers, areas, strict=True))
    found["rho"] = sum(area / layer.depth for layer, area in pairs) / web_width
    if any(layer.bar.material.is_strand for layer in layers):
        found["z"] = 0.9 * _mean(layers, "depth", [area * layer.depth for layer, area in pairs])
        found["EA"] = (
            sum(0.9 * each.depth * each.modulus * each.area for each in layers) / found["z"]
        )
    if steel:
        found["fy"] = _mean(steel, "strength")
    if frp and all(math.isfinite(layer.curve.rupture_strain) for layer in frp):
        found |= {"A_frp": sum(layer.area for layer in frp), "d_frp": _mean(frp, "depth")}
        found |= {"E_frp": _mean(frp, "modulus"), "f_frp_u": _mean(frp, "strength")}
        found |= {"As_steel": sum(each.area for each in steel), "ds": _mean(steel or frp, "depth")}
    return found | _lowest_row(layers)


def _lowest_row(layers: list[BarLayer]) -> Symbols:
    deepest = max(layer.depth for layer in layers)
    row = [layer.bar for layer in layers if math.isclose(layer.depth, deepest)]
    if not all(bar.diameter_given for bar in row):
        return {}
    # A layer that is given by its area and a diameter needs no count.
    counts = [max(bar.count, round(bar.area / (math.pi * bar.diameter**2 / 4))) for bar in row]
    width = sum(count * bar.diameter for count, bar in zip(counts, row, strict=True))
    return {"db": width / sum(counts), "n_bars": sum(counts)}


def _stirrups(beam: JudgedBeam) -> Symbols:
    every = web_steel(beam)
    steel = [each for each in every if each.yields]
    if not steel:
        return {"Asw_s": amount(every)} if every else {}
    force = sum(per_length * curve.stress_at(curve.yield_strain) for per_length, curve in steel)
    area = amount(steel)
    return {"Asw_s": area, "fyw": force / area}


def section_symbols(beam: JudgedBeam) -> Symbols:
    section = beam.shear_section
    shape, upper = section.shape, section.compression_steel
    found = {"bw": shape.web_width, "h": shape.height, "Ac": shape.area, "a": beam.span.a}
    if upper:
        found |= {"As2": sum(layer.area for layer in upper), "d2": _mean(upper, "depth")}
    forces = {"P": section.prestress_force, "N": -beam.axial_load}
    forces["Vp"] = section.tendon_shear(beam.statics.shear(beam.span.shear_x))
    found |= {name: force for name, force in forces.items() if force}
    flange = shape.flanges.get("top")
    if flange and flange.width > shape.web_width:
        haunch_width = (flange.width + shape.web_width) / 2
        slab, haunch = flange.width * flange.thickness, haunch_width * flange.taper
        found["bf"] = (flange.width * slab + haunch_width * haunch) / (slab + haunch)
        found["hf"] = (flange.thickness * slab + flange.taper * haunch) / (slab + haunch)
        found["flanges"] = len(shape.flanges)
    return found | tension_bars(section.tension_layers, shape.web_width) | _stirrups(beam)


def _concrete(given: Concrete, concrete: CompleteConcrete, origins: Origins) -> Symbols:
    named = {"fc": given.fc, "fct": given.ft, "dg": concrete.aggregate}
    named |= {name: getattr(given, name) for name in RESIDUALS}
    found: Symbols = {name: value for name, value in named.items() if value is not None}
    if given.aggregate is None:
        origins["dg"] = "a common size"
    if given.class_:
        found |= mean_strengths(given.class_)
        origins |= dict.fromkeys(("fR1", "fR3"), f"the mean of class {given.class_}")
    fibres = given.fibres
    if fibres:
        found |= {"Vf": fibres.fraction, "lf": fibres.length, "df": fibres.diameter}
        found |= {"shape": fibres.shape, "sigma_fu": fibres.fu or 1100.0}
        if fibres.fu is None:
            origins["sigma_fu"] = "a common fibre steel"
    if concrete.has_fibres and "fR1" not in found and given.tension is not None:
        found["tension_law"] = concrete.prism_tension
        found["fFtu"] = interpolate(concrete.prism_tension, 1.5)
        origins["fFtu"] = "the tension law at 1.5 mm"
    return found


def _characteristic(mean: Symbols, origins: Origins) -> Symbols:
    fck = characteristic_strength(mean["fc"])
    strengths: Symbols = dict.fromkeys(("fct", "fctk"), mean.get("fct", mean_tensile_strength(fck)))
    strengths |= {name: mean[name] for name in (*RESIDUALS, "fFtu") if mean.get(name)}
    found: Symbols = {name: CHARACTERISTIC_SHARE * value for name, value in strengths.items()}
    if "tension_law" in mean:
        law = mean["tension_law"]
        found["tension_law"] = [(width, CHARACTERISTIC_SHARE * stress) for width, stress in law]
    origins |= dict.fromkeys(found, _CHARACTERISTIC) | {"fc": "characteristic, the mean less 8"}
    return found | {"fc": fck}


def describe(
    completed: Completed,
    design: bool = False,
    inputs: Mapping[str, Any] | None = None,
    unplaced: Collection[str] = (),
) -> SectionalBeam:
    """Only what the user gave counts as given: each equation has its own estimate of the rest.

    `inputs` are further symbols. Of those, the model knows nothing of the `unplaced` ones.
    """
    (beam, concrete), inputs = concrete_beam(completed.member), inputs or {}
    found, origins = section_symbols(beam), Origins()
    if beam.span.under_spread_load:
        origins["a"] = "the largest moment over the shear at the control section"
        if "d" in found and "a" not in unplaced:
            found["m"] = beam.shear_over_moment(beam.span.shear_x, found["d"])
            origins["m"] = "V d/M at the control section"
    given = given_concrete(completed.given)
    found |= _concrete(given, concrete, origins)
    if not (concrete.has_fibres or any(map(inputs.get, FIBRE_AMOUNTS))):
        found |= dict.fromkeys(("Vf", "feq", "feq3", "sigma_tu", *RESIDUALS), 0.0)
    if design:
        found |= _characteristic(found, origins)
    if design and given.class_:
        found["fR1"], found["fR3"] = CLASSES[given.class_]
        del origins["fR1"], origins["fR3"]
    estimates = {
        name: estimate_note(name, found[name], origin)
        for name, origin in origins.items()
        if name not in inputs
    }
    return SectionalBeam(found | dict(inputs), design, estimates, beam, unplaced)
