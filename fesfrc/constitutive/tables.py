"""Turns completed materials into the records that the compiled laws read."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Integers, Record, Records
from fesfrc.constitutive import records
from fesfrc.model.completed import CompleteConcrete, CompleteRegion, ElasticCompression, SmearedBars
from fesfrc.model.curves.bars import BarCurve
from fesfrc.model.curves.polyline import Polyline, area_under
from fesfrc.model.curves.tension import steepest_softening
from fesfrc.model.recipe import matrix_energy
from fesfrc.model.shear_laws import SHEAR_LAWS

STABLE = 0.8  # share of the band in which a law would snap back
_KINDS = {
    "fixed": records.FIXED_CRACKS,
    "rotating": records.ROTATING_CRACKS,
    "dsfm": records.DISTURBED_FIELD,
}


class SolidLaws(NamedTuple):
    """Each table has one row for each region."""

    laws: Records
    curves: Records
    layers: Records


class Disturbances(NamedTuple):
    """Disturbed stress fields need this beyond POINT and CRACK, for every point of the mesh."""

    state: Records  # of type DISTURBANCE
    bars: Records  # of type NEARBY_BARS, point after point
    first_bar: Integers  # of each point, with one more entry
    widest_spacing: float  # mm, of cracks that no bar crosses


class LinkLaws(NamedTuple):
    laws: Records
    curves: Records


def _curve_table(polylines: Sequence[Polyline]) -> Records:
    """Make rows of corners, each constant after its last point and closed by one at infinity."""
    table = np.zeros((len(polylines), max(map(len, polylines), default=1) + 1), records.CORNER)
    table["x"] = math.inf
    for row, points in zip(table, polylines, strict=True):
        x, y = np.array(points, float).T
        row["x"][: len(x)], row["y"][: len(x)] = x, y
        row["slope"][: len(x) - 1] = np.diff(y) / np.diff(x)
        row["area"][1 : len(x)] = np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2)
    return table


def _member_energy(concrete: CompleteConcrete) -> float:
    return matrix_energy(concrete.fc, concrete.traits.energy_share)


def _fill_cracking(law: Record, concrete: CompleteConcrete) -> None:
    cracks, points = concrete.cracks, concrete.tension
    law["kind"] = _KINDS[concrete.crack_model]
    law["max_cracks"] = cracks.max if concrete.crack_model == "fixed" else 2
    law["tension_stiffening"] = concrete.tension_stiffening
    law["ft"], law["Gf"] = points[0][1], area_under(points)
    law["last_width"], law["steepest"] = points[-1][0], steepest_softening(points)
    law["widest_band"] = math.inf
    if concrete.traits.energy_share < 1 and math.isclose(law["Gf"], _member_energy(concrete)):
        law["widest_band"] = STABLE * law["E"] / law["steepest"]
    law["threshold_cos2"] = math.cos(2 * math.radians(cracks.threshold_angle))
    law["energy_exponent"] = cracks.energy_exponent
    law["shear_law"] = SHEAR_LAWS.index(type(concrete.shear))
    law["unloading"] = concrete.shear.unloading
    for key, value in asdict(concrete.shear).items():
        law["shear"][key] = value
    law["aggregate_interlock"] = (
        concrete.traits.aggregate_interlock and law["shear"]["strength"] > 0
    )
    dsfm = concrete.dsfm
    law["dsfm"] = dsfm.Cs, dsfm.width_limit, *dsfm.crack_spacing, dsfm.slip


def _fill_compression(law: Record, concrete: CompleteConcrete) -> None:
    compression = concrete.compression
    law["fc"] = concrete.fc
    if isinstance(compression, ElasticCompression):
        law["first_yield"] = law["peak_strain"] = law["peak_plastic"] = math.inf
        return
    law["first_yield"] = compression.alpha0 * concrete.fc
    law["peak_strain"], law["crushing_energy"] = compression.peak_strain, compression.Gf
    law["peak_plastic"] = law["peak_strain"] - concrete.fc / law["E"]
    law["weakening_rate"] = concrete.traits.weakening_rate
    law["weakening"], law["crushing_zone"] = compression.weakening, compression.zone


def bar_strength(curve: BarCurve) -> float:
    """Give the stress at which a bar yields or breaks, in MPa."""
    return curve.modulus * min(curve.yield_strain, curve.rupture_strain, 1.0)


def _layer(bars: SmearedBars) -> tuple[float, ...]:
    double, curve = 2 * math.radians(bars.angle), bars.material.curve
    return bars.ratio, math.cos(double), math.sin(double), curve.modulus, bar_strength(curve)


def solid_laws(regions: Sequence[CompleteRegion]) -> SolidLaws:
    laws = np.zeros(len(regions), records.LAW)
    most_layers = max(len(region.reinforcement) for region in regions)
    layers = np.zeros((len(regions), most_layers), records.LAYER)
    polylines: list[Polyline] = []
    for index, region in enumerate(regions):
        law, material = laws[index], region.material
        modulus, nu = material.E, material.nu
        law["E"], law["nu"] = modulus, nu
        law["bulk"], law["G"] = modulus / (2 - 2 * nu), modulus / (2 + 2 * nu)
        if isinstance(material, CompleteConcrete):
            _fill_cracking(law, material)
            _fill_compression(law, material)
            polylines.append(material.tension)
        else:
            polylines.append([(0.0, 0.0)])
        for column, bars in enumerate(region.reinforcement):
            layers[index, column] = _layer(bars)
    return SolidLaws(laws, _curve_table(polylines), layers)


def link_laws(link_curves: Sequence[BarCurve]) -> LinkLaws:
    rows = [(curve.modulus, curve.yield_strain, curve.rupture_strain) for curve in link_curves]
    polylines = [list(zip(curve.strains, curve.stresses, strict=True)) for curve in link_curves]
    return LinkLaws(np.array(rows, records.LINK_LAW), _curve_table(polylines))
