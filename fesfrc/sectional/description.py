"""Reads the inputs of the sectional models out of the same beam that the analysis runs."""

import math
from dataclasses import dataclass, field
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model import curves
from fesfrc.model.base import filled
from fesfrc.model.beam import Beam
from fesfrc.model.defaults import complete
from fesfrc.model.materials import Concrete, Strand
from fesfrc.model.model import Model
from fesfrc.model.recipe import GRAVITY, characteristic_strength, mean_tensile_strength

_RESIDUALS = ("fR1", "fR2", "fR3", "fR4")


@dataclass
class Description:
    """`assumed` has a note for each known value that the user did not give."""

    known: dict[str, Any] = field(default_factory=dict)
    assumed: dict[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def assume(self, name: str, value: float, origin: str) -> None:
        self.known[name] = value
        self.assumed[name] = f"{name} = {value:.4g} is estimated: {origin}"

    def override(self, inputs: dict[str, Any]) -> None:
        self.known |= inputs
        self.assumed = {name: note for name, note in self.assumed.items() if name not in inputs}


@dataclass(frozen=True)
class Layer:
    area: float
    depth: float
    curve: curves.BarCurve
    prestrain: float
    is_strand: bool
    diameter: float | None
    count: int

    @property
    def modulus(self) -> float:
        return self.curve.modulus

    @property
    def yields(self) -> bool:
        return math.isfinite(self.curve.yield_strain)

    @property
    def strength(self) -> float:
        return self.curve.stress_at(min(self.curve.yield_strain, self.curve.rupture_strain))


def concrete_beam(model: Model) -> tuple[Beam, Concrete]:
    if model.beam is None:
        raise InputError("beam: the sectional models need a [beam]")
    concrete = model.materials[model.beam.material]
    if not isinstance(concrete, Concrete):
        raise InputError("beam.material: the sectional models need a concrete")
    return model.beam, concrete


def bar_layers(model: Model) -> list[Layer]:
    """The lengthwise bars of a completed model, where the moment is largest."""
    beam, layers = filled(model.beam), []
    section = filled(beam.overhang) + (
        filled(beam.shear_span) if beam.loading == "single" else beam.span / 2
    )
    for bar in model.bars:
        depth, path = bar.depth, sorted(bar.path or ())
        if path and path[0][0] <= section <= path[-1][0] and path[0][0] < path[-1][0]:
            depth = beam.height - curves.interpolate(path, section + 1e-9)
        if depth is not None:
            material = model.bar_material(bar)
            curve, prestrain = curves.bar_curve(material), curves.initial_strain(bar, material)
            is_strand = isinstance(material, Strand)
            layers.append(
                Layer(bar.total_area, depth, curve, prestrain, is_strand, bar.diameter, bar.count)
            )
    return layers


def gross_area(beam: Beam) -> float:
    flanges = (flange for flange in (beam.top_flange, beam.bottom_flange) if flange)
    extra = sum((each.width - beam.width) * (each.thickness + each.taper / 2) for each in flanges)
    return beam.width * beam.height + extra


def _load_share(beam: Beam) -> float:
    """The largest shear under a total load of 1."""
    if beam.loading != "single":
        return 0.5
    return max(filled(beam.shear_span), beam.span - filled(beam.shear_span)) / beam.span


def shear_at_load(model: Model, load: float) -> float:
    """The shear at the more loaded support, with self-weight."""
    beam, concrete = concrete_beam(model)
    weight = beam.self_weight * GRAVITY * concrete.density_kg_m3 * gross_area(beam) * beam.span
    return _load_share(beam) * load + weight / 2


def load_at_shear(model: Model, shear: float) -> float:
    return (shear - shear_at_load(model, 0.0)) / _load_share(filled(model.beam))


def _mean(layers: list[Layer], value: str, weights: list[float] | None = None) -> float:
    weights = weights or [layer.area for layer in layers]
    pairs = zip(layers, weights, strict=True)
    return sum(getattr(layer, value) * weight for layer, weight in pairs) / sum(weights)


def _tension_bars(beam: Beam, layers: list[Layer]) -> dict[str, Any]:
    """FRP counts by its modulus (Soltanzadeh et al. 2016), tendons in full (Barros and Foster)."""
    steel = [layer for layer in layers if layer.yields]
    frp = [layer for layer in layers if not layer.yields]
    modulus = _mean(steel, "modulus") if steel else 200_000.0
    areas = [layer.area * (1 if layer.yields else layer.modulus / modulus) for layer in layers]
    known = {"As": sum(areas), "Es": modulus, "d": _mean(layers, "depth", areas)}
    pairs = list(zip(layers, areas, strict=True))
    known["rho"] = sum(area / layer.depth for layer, area in pairs) / beam.width
    if any(layer.is_strand for layer in layers):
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
    if (lowest := max(layers, key=lambda layer: layer.depth)).diameter:
        known |= {"db": lowest.diameter, "n_bars": lowest.count}
    return known


def _section(model: Model, beam: Beam, fc: float) -> dict[str, Any]:
    layers = bar_layers(model)
    known: dict[str, Any] = {"bw": beam.width, "h": beam.height}
    if lower := [layer for layer in layers if layer.depth > beam.height / 2]:
        known |= _tension_bars(beam, lower)
    if upper := [layer for layer in layers if layer.depth <= beam.height / 2 and layer.yields]:
        known |= {"As2": sum(layer.area for layer in upper), "d2": _mean(upper, "depth")}
    if force := sum(layer.area * layer.curve.stress_at(layer.prestrain) for layer in layers):
        known |= {"P": force, "sigma_cp": force / gross_area(beam)}
    if (flange := beam.top_flange) and flange.width > beam.width:
        haunch_width = (flange.width + beam.width) / 2
        slab, haunch = flange.width * flange.thickness, haunch_width * flange.taper
        known["bf"] = (flange.width * slab + haunch_width * haunch) / (slab + haunch)
        known["hf"] = (flange.thickness * slab + flange.taper * haunch) / (slab + haunch)
        known["flanges"] = 2 if beam.bottom_flange else 1
    if stirrups := beam.stirrups:
        curve = curves.bar_curve(model.bar_material(stirrups))
        known["Asw_s"] = stirrups.area / stirrups.spacing
        if math.isfinite(curve.yield_strain):
            known["fyw"] = curve.stress_at(curve.yield_strain)
            least = 0.06 * math.sqrt(fc) * beam.width / known["fyw"]  # CSA A23.3-04
            known["minimum_stirrups"] = known["Asw_s"] >= least
    return known


def _describe_concrete(found: Description, given: Concrete, concrete: Concrete) -> None:
    named = {"fc": given.fc, "fct": given.ft, "dg": given.aggregate}
    named |= {name: getattr(given, name) for name in _RESIDUALS}
    found.known |= {name: value for name, value in named.items() if value is not None}
    if given.aggregate is None:
        found.assume("dg", filled(concrete.aggregate), "a common size")
    if fibres := given.fibres:
        found.known |= {"Vf": fibres.volume_pct / 100, "lf": fibres.length, "df": fibres.diameter}
        found.known["shape"] = fibres.shape
        if fibres.fu is None:
            found.assume("sigma_fu", 1100.0, "a common fibre steel")
        else:
            found.known["sigma_fu"] = fibres.fu
    if not curves.has_fibres(concrete):
        found.known |= dict.fromkeys(("Vf", "feq", "feq3", "sigma_tu", *_RESIDUALS), 0.0)
    elif given.fR1 is None and given.tension is not None:
        law = found.known["tension_law"] = curves.tension_points(concrete)
        found.assume("fFtu", curves.interpolate(law, 1.5), "the tension law at 1.5 mm")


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
            found.assume(name, 0.7 * mean, "characteristic, 0.7 of the mean")
    known.pop("tension_law", None)


def describe(model: Model, characteristic: bool = False) -> Description:
    """Only what the user gave counts as known: each equation has its own estimate of the rest."""
    _, given = concrete_beam(model)
    completed = complete(model)
    beam, concrete = concrete_beam(completed.model)
    found = Description(_section(completed.model, beam, concrete.fc), notices=completed.notices)
    if beam.shear_span is None:
        found.assume("a", beam.span / 4, "M/V of a uniform load")
    else:
        found.known["a"] = min(beam.shear_span, beam.span - beam.shear_span)
    _describe_concrete(found, given, concrete)
    if characteristic:
        _to_characteristic(found)
    return found
