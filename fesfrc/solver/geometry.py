"""Describes the part that is analysed, for those who listen to the solver."""

import numpy as np

from fesfrc.arrays import Integers, joined
from fesfrc.constitutive.records import ELASTIC
from fesfrc.fem.discretise import Discretisation
from fesfrc.fem.loading import unit_weights
from fesfrc.fem.locate import Locator
from fesfrc.fem.places import Places
from fesfrc.model.body import PLATES
from fesfrc.solver.step import Geometry


def _support_numbers(parts: Discretisation) -> Integers:
    """Count as supports too the displacements that are 0, or that stay while other loads act."""
    model, numbers = parts.specimen.model, parts.support_of.reshape(-1, 2).copy()
    number = len(model.supports)
    for index, stage in enumerate(model.stages):
        stays = len({each.loading for each in parts.patterns[index:]}) > 1
        for location, by_axis in stage.displacements:
            for axis in (axis for axis, value in by_axis.items() if stays or value == 0):
                nodes = Places(Locator(parts.mesh)).nodes(location, f"stages.{index}.loads")
                numbers[nodes[numbers[nodes, axis] < 0], axis] = number
            number += 1
    return numbers


def geometry_of(parts: Discretisation) -> Geometry:
    model, solid, node_count = parts.specimen.model, parts.solid, len(parts.mesh.nodes)
    materials = np.array([region.material.name for region in model.regions], object)
    is_plate = solid.laws.laws["kind"] == ELASTIC
    if is_plate.all():
        is_plate = materials == PLATES
    fixed = np.zeros(2 * node_count, bool)
    fixed[parts.supported] = True
    distinct = {each.loading: each.forces[: 2 * node_count] for each in parts.patterns}
    permanent = parts.permanent_forces
    distinct[0] = permanent[: 2 * node_count] / max(np.abs(permanent).sum(), 1)
    bar_index, force_nodes = joined(parts.bars.bar), parts.force_nodes
    support_of = _support_numbers(parts)[force_nodes]
    thickness = np.array([region.thickness for region in model.regions])
    return Geometry(
        mesh=parts.mesh,
        element_materials=tuple(materials[solid.elements.region]),
        element_is_plate=is_plate[solid.elements.region],
        point_xy=solid.point_xy,
        point_element=solid.point_element,
        point_area=solid.point_area,
        bar_segments=np.concatenate([np.empty((0, 2, 2)), *parts.bars.segments]),
        bar_index=bar_index,
        bar_materials=tuple(bar.material.name for bar, _ in model.bars),
        fixed=fixed.reshape(-1, 2),
        loads=np.sum(list(distinct.values()), axis=0).reshape(-1, 2),
        mirror_x=parts.specimen.mirror_x,
        element_thickness=thickness[solid.elements.region],
        element_weight=unit_weights(model, solid)
        * np.bincount(solid.point_element, solid.point_area),
        bar_area=np.array([bar.area for bar, _ in model.bars], float)[bar_index],
        force_nodes=force_nodes,
        load_patterns=np.array(
            [distinct[each].reshape(-1, 2)[force_nodes] for each in sorted(distinct)]
        ),
        support_of=support_of,
        imposed=support_of >= len(model.supports),
    )
