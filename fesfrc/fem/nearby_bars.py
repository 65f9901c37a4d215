"""Tells each point of a disturbed stress field which bars are near it, on any mesh.

A smeared layer is at every point of its region. A single bar counts as if it were smeared over the
concrete around it, so that no steel is lost or gained.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers, Records
from fesfrc.constitutive import records
from fesfrc.constitutive.tables import bar_strength
from fesfrc.fem.bars import BarPoints
from fesfrc.fem.solid import Solid
from fesfrc.model.completed import (
    CompleteBarMaterial,
    CompleteConcrete,
    CompleteDsfm,
    GeneralModel,
    SolidMaterial,
)
from fesfrc.portable import itemwise

_LEAST_RADIUS = 0.75  # of the size of a point, which is over half its diagonal

Found = tuple[Integers, Records]  # points, and a record of NEARBY_BARS for each


def dsfm_of(material: SolidMaterial) -> CompleteDsfm:
    return material.dsfm if isinstance(material, CompleteConcrete) else CompleteDsfm()


def _records(material: CompleteBarMaterial, links: Integers, angles: Floats | float) -> Records:
    near = np.zeros(len(links), records.NEARBY_BARS)
    near["link"] = links
    near["cos2"], near["sin2"] = itemwise(math.cos, 2 * angles), itemwise(math.sin, 2 * angles)
    near["E"], near["fy"] = material.curve.modulus, bar_strength(material.curve)
    return near


def _smeared_bars(model: GeneralModel, bars: BarPoints) -> Iterator[Found]:
    layers = [(region.material, each) for region in model.regions for each in region.reinforcement]
    for (material, layer), links, points in zip(layers, bars.smeared, bars.smeared_at, strict=True):
        diameter = dsfm_of(material).bar_diameter
        if diameter:
            near = _records(layer.material, links, np.radians(layer.angle))
            near["ratio"], near["diameter"] = layer.ratio, diameter
            yield points, near


def _single_bars(
    model: GeneralModel, solid: Solid, bars: BarPoints, radius: float, chosen: Flags
) -> Iterator[Found]:
    """Each piece of a bonded bar shares its steel among the concrete within `radius` diameters."""
    concrete = solid.laws.laws["ft"][solid.elements.region][solid.point_element] > 0
    points = np.flatnonzero(concrete)
    places, volumes = KDTree(solid.point_xy[points]), solid.elements.volume[points]
    for ends, links, indices in zip(bars.segments, bars.links, bars.bar, strict=True):
        bar = model.bars[indices[0]].bar
        if not bar.bonded:
            continue
        middles, (dx, dy) = ends.mean(axis=1), (ends[:, 1] - ends[:, 0]).T
        # On a coarse mesh a bar still reaches the points of the elements that it runs through.
        gaps, closest = places.query(middles)
        sizes = np.sqrt(solid.point_area[points[closest]])
        least = np.clip(1.01 * gaps, _LEAST_RADIUS * sizes, 2 * sizes)
        within = places.query_ball_point(middles, np.maximum(radius * bar.diameter, least))
        ratios = np.zeros(len(points))
        for steel, around in zip(bar.area * np.hypot(dx, dy), within, strict=True):
            if around:  # else this piece lies in a plate
                ratios[around] += steel / volumes[around].sum()
        reached = np.flatnonzero((ratios > 0) & chosen[points])
        nearest = KDTree(middles).query(solid.point_xy[points[reached]])[1]
        near = _records(bar.material, links[nearest], itemwise(math.atan2, dy, dx)[nearest])
        near["ratio"], near["diameter"] = ratios[reached], bar.diameter
        yield points[reached], near


def nearby_bars(model: GeneralModel, solid: Solid, bars: BarPoints) -> Found:
    """Find the bars near each point, in the order of the points."""
    found = [(np.zeros(0, np.int64), np.zeros(0, records.NEARBY_BARS)), *_smeared_bars(model, bars)]
    radii = np.array([dsfm_of(each.material).bar_reach for each in model.regions])
    of_points = radii[solid.elements.region][solid.point_element]
    for radius in np.unique(radii[radii > 0]):
        found += _single_bars(model, solid, bars, radius, of_points == radius)
    points, near = (np.concatenate(each) for each in zip(*found, strict=True))
    order = np.argsort(points, kind="stable")
    return points[order], near[order].astype(records.NEARBY_BARS)
