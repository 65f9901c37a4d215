"""Finds the plane of strains that carries an axial force and a moment."""

import math
from typing import NamedTuple

from fesfrc.arrays import Floats
from fesfrc.compiled import inlined, loop
from fesfrc.sectional.layered.numerics import MOST_TRIALS, advanced, sampled_at, search_from
from fesfrc.sectional.layered.records import LayeredSection, SampledCurve

_TOLERANCE = 1e-6  # of forces, over the force that cracks the whole section


class Plane(NamedTuple):
    top_strain: float
    curvature: float  # 1/mm, sagging is positive
    moment: float  # N mm; NaN if the section has crushed or a bar has ruptured


@inlined
def bar_strain(section: LayeredSection, index: int, top_strain: float, curvature: float) -> float:
    bar = section.bars[index]
    return top_strain + curvature * bar.depth + bar.prestrain


@inlined
def bar_stress(section: LayeredSection, index: int, strain: float) -> float:
    curve = SampledCurve(section.bar_curves.x[index], section.bar_curves.y[index])
    return math.copysign(sampled_at(curve, abs(strain)), strain)


@inlined
def cracking_force(section: LayeredSection) -> float:
    area = 0.0
    for layer in section.layers:
        area += layer.width * layer.thickness
    return area * section.web.bridging.y[0]


@inlined
def _resultants(
    section: LayeredSection, top_strain: float, curvature: float
) -> tuple[float, float]:
    axial = moment = 0.0
    for layer in section.layers:
        stress = (
            sampled_at(section.web.uniaxial, top_strain + curvature * layer.depth) - layer.thrust
        )
        force = stress * layer.width * layer.thickness
        axial, moment = axial + force, moment + force * (layer.depth - section.centroid)
    for index, bar in enumerate(section.bars):
        strain = bar_strain(section, index, top_strain, curvature)
        force = bar.area * bar_stress(section, index, strain)
        axial, moment = axial + force, moment + force * (bar.depth - section.centroid)
    return axial, moment


@inlined
def _has_ruptured(section: LayeredSection, top_strain: float, curvature: float) -> bool:
    ruptured = False
    for index, bar in enumerate(section.bars):
        ruptured |= bar_strain(section, index, top_strain, curvature) >= bar.rupture_strain
    return ruptured


@loop
def bent_to(section: LayeredSection, axial: float, curvature: float, top_strain: float) -> Plane:
    """Search from a top strain for the plane of this curvature that has the axial force."""
    web, scale = section.web, cracking_force(section)
    search = search_from(top_strain, 0.3 * web.E / web.bridging.y[0])
    for _ in range(MOST_TRIALS):
        if not web.uniaxial.x[0] <= search.x < 1:
            break
        force, moment = _resultants(section, search.x, curvature)
        if abs(force - axial) < _TOLERANCE * scale:
            sound = not _has_ruptured(section, search.x, curvature)
            return Plane(search.x, curvature, moment if sound else math.nan)
        search = advanced(search, (force - axial) / scale, 1e-4 + 0.1 * abs(search.x))
    return Plane(top_strain, curvature, math.nan)


@loop
def bent_by(section: LayeredSection, axial: float, moment: float, plane: Plane) -> Plane:
    """Bend the section on from a plane until it carries the moment."""
    web, scale = section.web, cracking_force(section) * section.height
    search = search_from(plane.curvature, 0.03 * section.height * web.E / web.bridging.y[0])
    for _ in range(MOST_TRIALS):
        plane = bent_to(section, axial, search.x, plane.top_strain)
        excess = (plane.moment - moment) / scale
        if not abs(excess) > 10 * _TOLERANCE:
            return plane
        search = advanced(search, excess, 2e-4 / section.height + 0.2 * abs(search.x))
    return Plane(plane.top_strain, plane.curvature, math.nan)


@loop
def largest_moment(section: LayeredSection, axial: float, curvatures: Floats) -> float:
    """Return the peak of moment against curvature, or NaN if the axial force alone is too much."""
    plane = bent_to(section, axial, 0.0, 0.0)
    largest, broken = plane.moment, math.nan
    for curvature in curvatures:
        following = bent_to(section, axial, curvature, plane.top_strain)
        if math.isnan(following.moment):
            broken = curvature
            break
        plane, largest = following, max(largest, following.moment)
    while broken - plane.curvature > 1e-4 * broken + 1e-15:
        following = bent_to(section, axial, (plane.curvature + broken) / 2, plane.top_strain)
        if math.isnan(following.moment):
            broken = following.curvature
        else:
            plane, largest = following, max(largest, following.moment)
    return largest
