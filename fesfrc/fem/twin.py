"""Gives each element of a twin a tension law of its own.

The tensile strength and the fracture energy of the matrix follow one random field, and the fibres
another. Stiffness, compression, bond and the clamping of rough cracks stay uniform.
"""

import math
from dataclasses import replace

import numpy as np

from fesfrc.arrays import Floats, Records
from fesfrc.constitutive import tables
from fesfrc.fem.random_field import lognormal, normal_field, variance_of_mean
from fesfrc.fem.solid import Solid, set_strain_scales
from fesfrc.model.completed import UNIFORM, CompleteConcrete, GeneralModel, Twin
from fesfrc.model.curves.tension import LocalFactors, local_law

_LIGAMENT = (150.0, 125.0)  # mm, the width and the height of that of an EN 14651 prism
_COARSEST = 2  # correlation lengths; larger elements overstate the variance by over 15%


def _element_areas(solid: Solid) -> Floats:
    return np.asarray(np.bincount(solid.point_element, solid.point_area), float)


def local_factors(twin: Twin, places: Floats, thicknesses: Floats) -> Floats:
    """Give a row of `LocalFactors` for each place.

    Each is a mean through the thickness, so it scatters less in a wide beam than in a thin web.
    """
    of_prism = math.prod(variance_of_mean(extent, twin.length) for extent in _LIGAMENT)
    shares = np.array([variance_of_mean(each, twin.length) for each in thicknesses]) / of_prism
    matrix, fibres = (
        normal_field(f"{twin.seed} {twin.number} {name}", places, twin.length)
        for name in ("matrix", "fibres")
    )
    fields = (matrix, twin.ft), (matrix, twin.Gf), (fibres, twin.fibres)
    return np.column_stack([lognormal(field, shares * each * each) for field, each in fields])


def _steepest_allowed(solid: Solid, laws: Records) -> Floats:
    """Give the fall in MPa/mm up to which each element is as safe from snapping back as it was."""
    outline, own_band = solid.elements.outline, np.zeros(len(laws))
    np.maximum.at(own_band, solid.point_element, solid.state.points["fixed_band"])
    widest = np.linalg.norm(outline[:, :, None] - outline[:, None], axis=-1).max(axis=(1, 2))
    stable = tables.STABLE * laws["E"] / np.where(own_band > 0, own_band, widest)
    return np.where(laws["widest_band"] < np.inf, np.inf, np.maximum(stable, laws["steepest"]))


def with_local_laws(model: GeneralModel, solid: Solid, bending_modes: Records) -> Solid:
    """Make each element of a twin a region of its own. Its points and bending modes follow."""
    if model.twin == UNIFORM:
        return solid
    element, uniform = solid.point_element, solid.laws.laws[solid.elements.region]
    moments = [np.bincount(element, solid.point_area * each) for each in solid.point_xy.T]
    centroids = np.column_stack(moments) / _element_areas(solid)[:, None]
    regions = [model.regions[index] for index in solid.elements.region]
    factors = local_factors(model.twin, centroids, np.array([each.thickness for each in regions]))
    for index, steepest in enumerate(_steepest_allowed(solid, uniform).tolist()):
        concrete, own = regions[index].material, LocalFactors(*factors[index].tolist())
        if isinstance(concrete, CompleteConcrete):
            law = local_law(concrete.tension, concrete.fc, concrete.has_fibres, own, steepest)
            regions[index] = replace(regions[index], material=replace(concrete, tension=law))
    laws = tables.solid_laws(regions)
    # A law that makes way for a coarse mesh by itself goes on doing so, at its own steepness.
    local, yields = laws.laws, (uniform["widest_band"] < np.inf) & (uniform["steepest"] > 0)
    local["widest_band"] = uniform["widest_band"]
    local["widest_band"][yields] *= uniform["steepest"][yields] / local["steepest"][yields]
    set_strain_scales(solid.state.points, local[element], np.sqrt(solid.point_area))
    bending_modes["region"] = element[bending_modes["point"]]
    elements = solid.elements._replace(region=np.arange(len(regions), dtype=np.int64))
    return solid._replace(elements=elements, laws=laws)


def notes_on_twin(model: GeneralModel, solid: Solid) -> list[str]:
    """Note where a mesh cannot show the scatter as it is."""
    if model.twin == UNIFORM:
        return []
    notes, concrete = [], solid.laws.laws["ft"][solid.elements.region] > 0
    size = math.sqrt(np.median(_element_areas(solid)[concrete]))
    length = model.twin.length
    if size > _COARSEST * length:
        notes.append(
            f"scatter.length: elements of {size:.3g} mm overstate a scatter that changes within "
            f"{length:g} mm; use elements of at most {_COARSEST * length:g} mm"
        )
    if any(support.symmetry for support in model.supports):
        notes.append(
            "supports: a plane of symmetry mirrors the scatter, while a real specimen fails in "
            "its weaker half; model the whole of it"
        )
    return notes
