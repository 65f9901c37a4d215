"""Cuts the section of a beam into layers, and gathers its bars and material laws."""

import math

import numpy as np

from fesfrc.arrays import Floats, Records
from fesfrc.model import recipe
from fesfrc.model.completed import CompleteConcrete, PlasticDamage
from fesfrc.sectional.cross_section import BarLayer, JudgedBeam
from fesfrc.sectional.layered.panel import LOG_UNSHEARED
from fesfrc.sectional.layered.records import BAR, SECTION_LAYER, LayeredSection, SampledCurve, Web
from fesfrc.sectional.moment_curvature import concrete_curve, widths_at
from fesfrc.sectional.web import WebSteel, amount, web_steel

LAYERS = 40
_GRADING = 1.4  # thins the layers towards the top, where the compression zone may be shallow
_STIRRUP_DIAMETER = 8.0
_STEEPEST = 5.0  # slope of softening, over E
_BOND_ZONE = 7.5  # diameters above and below a bar


def _edges(beam: JudgedBeam, bars: list[BarLayer]) -> Floats:
    """No layer holds a bar or a corner of the outline, where the shear stress jumps."""
    fixed = [0.0, beam.height, *(bar.depth for bar in bars), *beam.shear_section.corners()]
    graded = beam.height * np.linspace(0, 1, LAYERS + 1) ** _GRADING
    clear = np.abs(graded[:, None] - fixed).min(axis=1) > 0.1 * beam.height / LAYERS
    return np.unique(np.concatenate([fixed, graded[clear]]))


def _set_cracking(layers: Records, edges: Floats, bars: list[BarLayer], diameter: float) -> None:
    """Cracks are further apart, and bond does less, at a greater distance from the bars."""
    height, zone = edges[-1], _BOND_ZONE * diameter
    layers["spacing_x"], layers["bond"] = height, math.inf
    for depth in {bar.depth for bar in bars}:
        area = sum(bar.area for bar in bars if abs(bar.depth - depth) <= zone)
        rho = area / (layers["width"] @ np.diff(np.clip(edges, depth - zone, depth + zone)))
        distance = np.abs(layers["depth"] - depth)
        layers["spacing_x"] = np.minimum(layers["spacing_x"], 2 * distance + 0.1 * diameter / rho)
        around = 2 * np.maximum(distance, min(depth, height - depth, zone)) * layers["width"]
        layers["bond"] = np.minimum(layers["bond"], around * diameter / (4 * area))


def _set_stirrups(layers: Records, area_per_length: float) -> None:
    layers["spacing_y"] = math.inf
    if area_per_length:
        rho = area_per_length / layers["width"]
        layers["spacing_y"] = 0.1 * _STIRRUP_DIAMETER / rho
        layers["bond"] = np.minimum(layers["bond"], _STIRRUP_DIAMETER / (4 * rho))


def _bar_curves(bars: list[BarLayer]) -> SampledCurve:
    """Shorter curves repeat their last point."""
    longest = max(len(bar.curve.strains) for bar in bars)
    curves = (np.array(bar.curve[:2], float) for bar in bars)
    padded = [np.pad(each, ((0, 0), (0, longest - each.shape[1])), "edge") for each in curves]
    return SampledCurve(*np.stack(padded, axis=1))


def _stirrup_curve(stirrups: list[WebSteel]) -> SampledCurve:
    strains = np.array(sorted({0.0, *(x for _, curve in stirrups for x in curve.strains)}))
    forces = (area * np.interp(strains, *curve[:2]) for area, curve in stirrups)
    return SampledCurve(strains, sum(forces, np.zeros_like(strains)))


def _uniaxial(concrete: CompleteConcrete, height: float) -> SampledCurve:
    """A sheer drop of stress gets a steep slope, so that some strain is always in equilibrium."""
    strains, stresses = concrete_curve(concrete, height / 2)
    least_steps = np.abs(np.diff(stresses)) / (_STEEPEST * concrete.E)
    strains[1:] += np.cumsum(np.maximum(least_steps - np.diff(strains), 0))
    return SampledCurve(strains, stresses)


def _web(beam: JudgedBeam, concrete: CompleteConcrete, aggregate: float, flattest: float) -> Web:
    stirrups, law = web_steel(beam), concrete.compression
    uniaxial = _uniaxial(concrete, beam.height)
    rises = np.maximum(np.diff(uniaxial.y, prepend=uniaxial.y[0]), 0)
    usual_peak = recipe.peak_strain(concrete.fc, concrete.E)
    strengths = (
        area * curve.stress_at(min(curve.yield_strain, curve.rupture_strain))
        for area, curve in stirrups
    )
    return Web(
        uniaxial=uniaxial,
        rising=SampledCurve(uniaxial.x, np.cumsum(rises)),
        bridging=SampledCurve(*np.array(concrete.tension, float).T.copy()),
        E=float(concrete.E),
        root_fc=math.sqrt(concrete.fc),
        peak_strain=law.peak_strain if isinstance(law, PlasticDamage) else usual_peak,
        roughness=float(recipe.roughness(concrete.fc, aggregate)),
        stirrups=_stirrup_curve(stirrups),
        stirrup_strength=float(sum(strengths)),
        stirrup_rupture=min((curve.rupture_strain for _, curve in stirrups), default=math.inf),
        flattest=flattest,
    )


def cut(
    beam: JudgedBeam, concrete: CompleteConcrete, diameter: float, dg: float, flattest: float
) -> LayeredSection:
    """Cut the unloaded section. The bars' `diameter` spaces the cracks; `dg` is the aggregate."""
    bars = sorted(beam.shear_section.layers, key=lambda bar: bar.depth)
    edges = _edges(beam, bars)
    layers = np.zeros(len(edges) - 1, SECTION_LAYER)
    layers["depth"], layers["thickness"] = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    widths = layers["width"] = widths_at(beam.shear_section, layers["depth"])
    _set_cracking(layers, edges, bars, diameter)
    _set_stirrups(layers, amount(web_steel(beam)))
    layers["log_opening"] = layers["log_squeeze"] = LOG_UNSHEARED
    rows = [(bar.depth, bar.area, bar.prestrain, bar.curve.rupture_strain) for bar in bars]
    return LayeredSection(
        height=float(beam.height),
        centroid=float(np.average(layers["depth"], weights=widths * layers["thickness"])),
        layers=layers,
        bars=np.array(rows, BAR),
        bar_curves=_bar_curves(bars),
        web=_web(beam, concrete, dg, flattest),
    )
