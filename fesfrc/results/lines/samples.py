"""Samples the strain of the cracks finely over the whole specimen."""

from functools import cached_property

import numpy as np
import shapely

from fesfrc.arrays import Floats, Integers
from fesfrc.fem.nonlocal_average import member_depth
from fesfrc.model.recipe import ELEMENTS_OVER_HEIGHT
from fesfrc.results.elements import element_sizes, solid_shape
from fesfrc.results.strains import Gradient, strain_from_stress
from fesfrc.results.whole import whole_geometry
from fesfrc.solver.step import Fields, Geometry

Elasticity = dict[str, tuple[float, float]]  # E and nu, by the name of the material
_MOST_SQUARES = 50_000  # of the resolution in the box around a specimen, which bounds the memory


def _spread(geometry: Geometry) -> tuple[Integers, Floats]:
    """Return each sample's point and place. An element with one point gets several samples."""
    element = geometry.point_element
    alone = (np.bincount(element) == 1)[element]
    repeats = np.where(alone, np.minimum(geometry.mesh.node_counts[element], 4), 1)
    point = np.repeat(np.arange(len(element)), repeats)
    corner = np.arange(len(point)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    places, corners = geometry.point_xy[point], geometry.mesh.corners()[element[point], corner]
    return point, np.where(alone[point, None], (places + corners) / 2, places)


class Samples:
    """`resolution` is the length below which a smeared field says nothing about single cracks.

    It is an element of the default mesh, or of this one if that is coarser. Being tied to the
    specimen, it keeps cracks from getting closer and narrower as the mesh is refined.
    """

    def __init__(self, half: Geometry, elasticity: Elasticity, ever_cracked: Integers) -> None:
        self._gradient, self.mirror_x = Gradient(half), half.mirror_x
        constants = np.array([elasticity.get(name, (np.inf, 0)) for name in half.element_materials])
        self._modulus, self._poisson = constants[half.point_element].T
        self._whole = whole = whole_geometry(half)
        self.point, self.places = _spread(whole)
        self.areas = (whole.point_area / np.bincount(self.point))[self.point]
        self.areas *= ~whole.element_is_plate[whole.point_element[self.point]]
        self.depth = member_depth(whole.mesh, ~whole.element_is_plate, np.empty(0, np.int64))
        sizes = element_sizes(half) * np.where(np.isin(half.mesh.node_counts, (3, 6)), 2**0.5, 1)
        self.element_size = float(np.median(sizes[half.point_element[ever_cracked]]))
        coarsest = float(np.sqrt(np.ptp(self.places, axis=0).prod() / _MOST_SQUARES))
        self.resolution = max(self.element_size, self.depth / ELEMENTS_OVER_HEIGHT, coarsest)
        self.can_crack = np.isin(self.point % len(half.point_xy), ever_cracked)

    @cached_property
    def shape(self) -> shapely.Geometry:
        return solid_shape(self._whole.mesh, ~self._whole.element_is_plate)

    @cached_property
    def edges(self) -> shapely.Geometry:
        return self.shape.boundary

    @cached_property
    def long_bars(self) -> shapely.Geometry:
        """Return the bars that are longer than the member is deep, unlike stirrups."""
        ends, bar = self._whole.bar_segments, self._whole.bar_index
        lengths = np.bincount(bar, np.hypot(*(ends[:, 1] - ends[:, 0]).T))
        copies = 1 if self.mirror_x is None else 2
        return shapely.MultiLineString(list(ends[lengths[bar] > 1.2 * copies * self.depth]))

    def crack_strain(self, half: Fields) -> Floats:
        """Return the strain of cracked points, less its elastic part, as rows of (xx, yy, xy)."""
        strain = self._gradient.strain(half.displacement)
        strain -= strain_from_stress(half.stress, self._modulus, self._poisson)
        is_open = np.bincount(half.cracks["point"], half.cracks["width"], len(strain)) > 0
        tensor = strain * [1, 1, 0.5] * is_open[:, None]
        if self.mirror_x is not None:
            tensor = np.concatenate([tensor, tensor * [1, 1, -1]])
        return tensor[self.point]
