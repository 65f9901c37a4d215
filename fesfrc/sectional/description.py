"""Reads the inputs of the sectional models out of the same beam that the analysis runs."""

import math
from dataclasses import dataclass, field
from typing import Any

from fesfrc.model.completed import CompleteConcrete
from fesfrc.model.curves.polyline import interpolate
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.materials import Concrete
from fesfrc.model.recipe import characteristic_strength, mean_tensile_strength
from fesfrc.sectional.critical import obstacle
from fesfrc.sectional.inputs import CHARACTERISTIC_SHARE
from fesfrc.sectional.layers import Layer, bar_layers
from fesfrc.sectional.scope import concrete_beam, given_concrete_beam
from fesfrc.sectional.spans import JudgedBeam
from fesfrc.sectional.uncounted import uncounted
from fesfrc.sectional.web import amount, web_steel

_RESIDUALS = ("fR1", "fR2", "fR3", "fR4")


@dataclass
class Description:
    """`assumed` has a note for each known value that the user did not give."""

    known: dict[str, Any] = field(default_factory=dict)
    assumed: dict[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    obstacle: str = ""  # why no equation applies, if none does

    def assume(self, name: str, value: float, origin: str) -> None:
        self.known[name] = value
        self.assumed[name] = f"{name} = {value:.4g} is estimated: {origin}"

    def override(self, inputs: dict[str, Any]) -> None:
        self.known |= inputs
        self.assumed = {name: note for name, note in self.assumed.items() if name not in inputs}


def _mean(layers: list[Layer], value: str, weights: list[float] | None = None) -> float:
    weights = weights or [layer.area for layer in layers]
    pairs = zip(layers, weights, strict=True)
    return sum(getattr(layer, value) * weight for layer, weight in pairs) / sum(weights)


def _tension_bars(beam: JudgedBeam, layers: list[Layer]) -> dict[str, Any]:
    """FRP counts by its modulus (Soltanzadeh et al. 2016), tendons in full (Barros and Foster)."""
    steel = [layer for layer in layers if layer.yields]
    frp = [layer for layer in layers if not layer.yields]
    modulus = _mean(steel, "modulus") if steel else 200_000.0
    areas = [layer.area * (1 if layer.yields else layer.modulus / modulus) for layer in layers]
    known = {"As": sum(areas), "Es": modulus, "d": _mean(layers, "depth", areas)}
    pairs = list(zip(layers, areas, strict=True))
    known["rho"] = sum(area / layer.depth for layer, area in pairs) / beam.section.web_width
    if any(layer.bar.material.is_strand for layer in layers):
        known["z"] = 0.9 * _mean(layers, "depth", [area * layer.depth for layer, area in pairs])
        known["EA"] = (
            sum(0.9 * each.depth * each.modulus * each.area for each in layers) / known["z"]
        )
    if steel:
        known["fy"] = _mean(steel, "strength")
    if frp and all(math.isfinite(layer.curve.rupture_strain) for layer in frp):
        known |= {"A_frp": sum(layer.area for layer in frp), "d_frp": _mean(frp, "depth")}
        known |= {"E_frp": _mean(frp, "modulus"), "f_frp_u": _mean(frp, "strength")}
        known |= {"As_steel": sum(each.area for each in steel), "ds": _mean(steel or frp, "depth")}
    return known | _lowest_row(layers)


def _lowest_row(layers: list[Layer]) -> dict[str, Any]:
    deepest = max(layer.depth for layer in layers)
    row = [layer.bar for layer in layers if math.isclose(layer.depth, deepest)]
    if not all(bar.diameter_given for bar in row):
        return {}
    # A layer that is given by its area and a diameter needs no count.
    counts = [max(bar.count, round(bar.area / (math.pi * bar.diameter**2 / 4))) for bar in row]
    width = sum(count * bar.diameter for count, bar in zip(counts, row, strict=True))
    return {"db": width / sum(counts), "n_bars": sum(counts)}


def _stirrups(beam: JudgedBeam) -> dict[str, Any]:
    every = web_steel(beam)
    if not (steel := [each for each in every if each.yields]):
        return {"Asw_s": amount(every)} if every else {}
    force = sum(per_length * curve.stress_at(curve.yield_strain) for per_length, curve in steel)
    area = amount(steel)
    return {"Asw_s": area, "fyw": force / area}


def _section(beam: JudgedBeam) -> dict[str, Any]:
    layers, flanges = bar_layers(beam), beam.section.flanges
    known: dict[str, Any] = {
        "bw": beam.section.web_width,
        "h": beam.height,
        "Ac": beam.section.area,
    }
    if lower := [layer for layer in layers if layer.depth > beam.height / 2]:
        known |= _tension_bars(beam, lower)
    if upper := [layer for layer in layers if layer.depth <= beam.height / 2 and layer.yields]:
        known |= {"As2": sum(layer.area for layer in upper), "d2": _mean(upper, "depth")}
    if force := sum(layer.area * layer.curve.stress_at(layer.prestrain) for layer in layers):
        known |= {"P": force, "sigma_cp": force / beam.section.area}
    if beam.axial_load:
        known |= {"N": -beam.axial_load, "sigma_cp": (force + beam.axial_load) / beam.section.area}
    if (flange := flanges.get("top")) and flange.width > beam.section.web_width:
        haunch_width = (flange.width + beam.section.web_width) / 2
        slab, haunch = flange.width * flange.thickness, haunch_width * flange.taper
        known["bf"] = (flange.width * slab + haunch_width * haunch) / (slab + haunch)
        known["hf"] = (flange.thickness * slab + flange.taper * haunch) / (slab + haunch)
        known["flanges"] = len(flanges)
    return known | _stirrups(beam)


def _describe_concrete(found: Description, given: Concrete, concrete: CompleteConcrete) -> None:
    named = {"fc": given.fc, "fct": given.ft, "dg": given.aggregate}
    named |= {name: getattr(given, name) for name in _RESIDUALS}
    found.known |= {name: value for name, value in named.items() if value is not None}
    if given.aggregate is None:
        found.assume("dg", concrete.aggregate, "a common size")
    if fibres := given.fibres:
        found.known |= {"Vf": fibres.volume_pct / 100, "lf": fibres.length, "df": fibres.diameter}
        found.known["shape"] = fibres.shape
        if fibres.fu is None:
            found.assume("sigma_fu", 1100.0, "a common fibre steel")
        else:
            found.known["sigma_fu"] = fibres.fu
    if given.orientation_factor not in (None, 1):
        found.notices += (
            f"materials.{concrete.name}.orientation_factor: it is for the analysis, "
            "moment_curvature and layered_mcft; the equations have their own factors",
        )
    if not concrete.has_fibres:
        found.known |= dict.fromkeys(("Vf", "feq", "feq3", "sigma_tu", *_RESIDUALS), 0.0)
    elif given.fR1 is None and given.tension is not None:
        law = found.known["tension_law"] = concrete.prism_tension
        found.assume("fFtu", interpolate(law, 1.5), "the tension law at 1.5 mm")


def _to_characteristic(found: Description) -> None:
    known = found.known
    found.assume("fc", characteristic_strength(known["fc"]), "characteristic, the mean less 8")
    fctm = known.get("fct", mean_tensile_strength(known["fc"]))
    for name, mean in {
        "fct": fctm,
        "fctk": fctm,
        **{n: known.get(n) for n in (*_RESIDUALS, "fFtu")},
    }.items():
        if mean:
            found.assume(name, CHARACTERISTIC_SHARE * mean, "characteristic, 0.7 of the mean")
    if law := known.get("tension_law"):
        known["tension_law"] = [(width, CHARACTERISTIC_SHARE * stress) for width, stress in law]
        found.assumed["tension_law"] = "tension_law is estimated: characteristic, 0.7 of the mean"


def describe(completed: Completed, characteristic: bool = False) -> Description:
    """Only what the user gave counts as known: each equation has its own estimate of the rest."""
    beam, concrete = concrete_beam(completed.member)
    _, given = given_concrete_beam(completed.given)
    found = Description(_section(beam), notices=(*completed.notes, *uncounted(beam)))
    found.obstacle = obstacle(beam)
    if beam.span.under_spread_load:
        found.assume("a", beam.span.a, "M/V of a uniform load")
    else:
        found.known["a"] = beam.span.a
    _describe_concrete(found, given, concrete)
    if characteristic:
        _to_characteristic(found)
    return found
