"""Turns completed materials into the records that the compiled laws read."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Record, Records
from fesfrc.constitutive import records
from fesfrc.model import curves
from fesfrc.model.base import Pair, filled
from fesfrc.model.materials import Concrete, Elastic


class SolidLaws(NamedTuple):
    """One row for each region."""

    laws: Records
    curves: Records
    layers: Records


class LinkLaws(NamedTuple):
    laws: Records
    curves: Records


class SmearedLayer(NamedTuple):
    ratio: float
    angle: float
    curve: curves.BarCurve


def _curve_table(polylines: Sequence[list[Pair]]) -> Records:
    """Rows of corners, each row level after its last point and closed by a corner at infinity."""
    table = np.zeros((len(polylines), max(map(len, polylines), default=1) + 1), records.CORNER)
    table["x"] = math.inf
    for row, points in zip(table, polylines, strict=True):
        x, y = np.array(points, float).T
        row["x"][: len(x)], row["y"][: len(x)] = x, y
        row["slope"][: len(x) - 1] = np.diff(y) / np.diff(x)
        row["area"][1 : len(x)] = np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2)
    return table


def _fill_cracking(law: Record, concrete: Concrete, points: list[Pair]) -> None:
    cracks, shear = filled(concrete.cracks), filled(concrete.shear)
    rotating = concrete.crack_model == "rotating"
    law["kind"] = records.ROTATING_CRACKS if rotating else records.FIXED_CRACKS
    law["max_cracks"] = 2 if rotating else cracks.max
    law["tension_stiffening"] = concrete.tension_stiffening
    law["ft"], law["Gf"] = points[0][1], curves.area_under(points)
    law["last_width"], law["steepest"] = points[-1][0], curves.steepest_softening(points)
    law["threshold_cos2"] = math.cos(2 * math.radians(cracks.threshold_angle))
    law["energy_exponent"] = cracks.energy_exponent
    law["shear_law"] = {
        "interlock": records.INTERLOCK,
        "softening": records.SOFTENING,
        "retention": records.CONSTANT_RETENTION if shear.beta else records.FALLING_RETENTION,
    }[shear.law]
    law["shear_beta"], law["shear_exponent"] = shear.beta or 0, shear.exponent or 0
    law["shear_strength"], law["shear_energy"] = shear.tau or 0, shear.Gf or 0
    law["interlock_stiffness"], law["interlock_width"] = shear.stiffness or 0, shear.width or 0
    law["bridging_share"] = shear.bridging or 0


def _fill_compression(law: Record, concrete: Concrete) -> None:
    compression = filled(concrete.compression)
    law["fc"] = concrete.fc
    if compression.law == "elastic":
        law["first_yield"] = law["peak_strain"] = law["peak_plastic"] = math.inf
        return
    law["first_yield"] = filled(compression.alpha0) * concrete.fc
    law["peak_strain"], law["crushing_energy"] = compression.peak_strain, compression.Gf
    law["peak_plastic"] = law["peak_strain"] - concrete.fc / law["E"]


def solid_laws(
    materials: Sequence[Concrete | Elastic], smeared: Sequence[Sequence[SmearedLayer]]
) -> SolidLaws:
    laws = np.zeros(len(materials), records.LAW)
    layers = np.zeros((len(materials), max(map(len, smeared))), records.LAYER)
    polylines = []
    for index, material in enumerate(materials):
        law, modulus = laws[index], filled(material.E)
        law["E"], law["nu"] = modulus, material.nu
        law["bulk"], law["G"] = modulus / (2 - 2 * material.nu), modulus / (2 + 2 * material.nu)
        points = [(0.0, 0.0)]
        if isinstance(material, Concrete):
            points = curves.tension_points(material)
            _fill_cracking(law, material, points)
            _fill_compression(law, material)
        polylines.append(points)
        for column, (ratio, angle, curve) in enumerate(smeared[index]):
            double = 2 * math.radians(angle)
            fy = curve.modulus * min(curve.yield_strain, curve.rupture_strain, 1.0)
            layers[index, column] = ratio, math.cos(double), math.sin(double), curve.modulus, fy
    return SolidLaws(laws, _curve_table(polylines), layers)


def link_laws(link_curves: Sequence[curves.BarCurve]) -> LinkLaws:
    rows = [(curve.modulus, curve.yield_strain, curve.rupture_strain) for curve in link_curves]
    polylines = [list(zip(curve.strains, curve.stresses, strict=True)) for curve in link_curves]
    return LinkLaws(np.array(rows, records.LINK_LAW), _curve_table(polylines))
