"""Works out values and outlines of whole elements."""

from operator import attrgetter

import numpy as np
import shapely

from fesfrc.arrays import Flags, Floats
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.solver.step import Geometry


def element_means(geometry: Geometry, values: Floats) -> Floats:
    """Give the mean over each element of a value at the integration points."""
    element, area = geometry.point_element, geometry.point_area
    return np.bincount(element, area * values) / np.bincount(element, area)


def point_values(geometry: Geometry, model: Model, key: str) -> Floats:
    """Give a value of each point's concrete by its dotted key, and infinity for other materials."""
    concretes = {n: each for n, each in model.materials.items() if isinstance(each, Concrete)}
    by_name = {name: attrgetter(key)(each) or np.inf for name, each in concretes.items()}
    values = [by_name.get(name, np.inf) for name in geometry.element_materials]
    return np.array(values)[geometry.point_element]


def element_sizes(geometry: Geometry) -> Floats:
    """Give the root of each element's area."""
    return np.sqrt(np.bincount(geometry.point_element, geometry.point_area))


def outline(mesh: Mesh, chosen: Flags) -> Floats:
    """Give the boundary of the chosen elements, as an array (sides, 2 ends, xy)."""
    if not chosen.any():
        return np.empty((0, 2, 2))
    return mesh.nodes[mesh.boundary(chosen)]


def steps_in_thickness(geometry: Geometry) -> Floats:
    """Outline the flanges and all else that is thicker, as an array (sides, 2 ends, xy)."""
    is_plate = geometry.element_is_plate[: len(geometry.element_thickness)]
    thickness = geometry.element_thickness * ~is_plate
    steps = np.unique(thickness[thickness > 0])[1:]
    thicker = [outline(geometry.mesh, thickness >= each) for each in steps]
    return np.concatenate([np.empty((0, 2, 2)), *thicker])


def solid_shape(mesh: Mesh, chosen: Flags) -> shapely.Geometry:
    """Give the area that the chosen elements cover."""
    shape = shapely.build_area(shapely.node(shapely.multilinestrings(outline(mesh, chosen))))
    shapely.prepare(shape)
    return shape
