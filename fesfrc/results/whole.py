"""Unfolds a half model into the whole specimen."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Floats, Integers
from fesfrc.mesh.mesh import NO_NODE, Mesh
from fesfrc.solver.step import Fields, Geometry


def _twice(array: NDArray[Any], mirror_factors: Any = None) -> NDArray[Any]:
    return np.concatenate([array, array if mirror_factors is None else array * mirror_factors])


def _whole_supports(half: Geometry) -> Integers:
    """A support on the plane of symmetry is its own image, and the plane itself is none."""
    on_plane = np.isclose(half.mesh.nodes[half.force_nodes, 0], half.mirror_x or 0)
    numbers = np.where(on_plane[:, None] & [True, False], -1, half.support_of)
    central = np.isin(numbers, numbers[on_plane]) | (numbers < 0)
    images = np.where(central, numbers, numbers + numbers.max(initial=0) + 1)
    return np.concatenate([numbers, images])


def whole_geometry(half: Geometry) -> Geometry:
    if half.mirror_x is None:
        return half
    shift, nodes, elements = np.array([2 * half.mirror_x, 0]), half.mesh.nodes, half.mesh.elements

    def mirrored(places: Floats) -> Floats:
        return np.concatenate([places, shift + places * [-1, 1]])

    image = np.arange(len(nodes)) + len(nodes) * ~np.isclose(nodes[:, 0], half.mirror_x)
    anticlockwise = [1, 0, 3, 2, 4, 7, 6, 5, 8][: elements.shape[1]]
    images = np.where(elements == NO_NODE, NO_NODE, image[elements])[:, anticlockwise]
    return replace(
        half,
        mesh=Mesh(mirrored(nodes), np.concatenate([elements, images]), {}),
        element_materials=2 * half.element_materials,
        element_is_plate=_twice(half.element_is_plate),
        point_xy=mirrored(half.point_xy),
        point_element=np.concatenate([half.point_element, half.point_element + len(elements)]),
        point_area=_twice(half.point_area),
        bar_segments=mirrored(half.bar_segments),
        bar_index=_twice(half.bar_index),
        fixed=_twice(half.fixed),
        loads=_twice(half.loads, [-1, 1]),
        mirror_x=None,
        element_thickness=_twice(half.element_thickness),
        element_weight=_twice(half.element_weight),
        bar_area=_twice(half.bar_area),
        force_nodes=np.concatenate([half.force_nodes, image[half.force_nodes]]),
        load_patterns=np.hstack([half.load_patterns, half.load_patterns * [-1, 1]]),
        support_of=_whole_supports(half),
        imposed=_twice(half.imposed),
    )


def whole_fields(geometry: Geometry, half: Fields) -> Fields:
    if geometry.mirror_x is None:
        return half
    images = half.cracks.copy()
    images["point"] += len(geometry.point_xy)
    images["angle"], images["slip"] = (180 - images["angle"]) % 180, -images["slip"]
    return Fields(
        displacement=_twice(half.displacement, [-1, 1]),
        stress=_twice(half.stress, [1, 1, -1]),
        damage=_twice(half.damage),
        cracks=np.concatenate([half.cracks, images]),
        bar_strain=_twice(half.bar_strain),
        bar_stress=_twice(half.bar_stress),
        bar_slip=_twice(half.bar_slip, -1),
        bar_yielded=_twice(half.bar_yielded),
        bar_ruptured=_twice(half.bar_ruptured),
        loads=_twice(half.loads, [-1, 1]),
        reactions=_twice(half.reactions, [-1, 1]),
        bending=_twice(half.bending, [1, -1]),
        yield_ratio=_twice(half.yield_ratio),
        smeared_stress=_twice(half.smeared_stress, [1, 1, -1]),
    )
