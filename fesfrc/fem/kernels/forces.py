"""Goes from displacements to strains, to the stresses of the trial state, to internal forces."""

import numpy as np

from fesfrc.arrays import LANES, Floats, Records
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.damping import damped_stress, squared_activity
from fesfrc.constitutive.disturbed_field import update_disturbed
from fesfrc.constitutive.fixed_cracks import update_fixed
from fesfrc.constitutive.mohr import Mohr, diagonal, elastic_stress, read, write, write_stiffness
from fesfrc.constitutive.records import DISTURBED_FIELD, ELASTIC, FIXED_CRACKS, ROTATING_CRACKS
from fesfrc.constitutive.rotating_cracks import update_rotating
from fesfrc.constitutive.tables import SolidLaws
from fesfrc.constitutive.uniaxial import update_link
from fesfrc.fem.links import Links
from fesfrc.fem.solid import Elements, SolidState
from fesfrc.fem.threads import Turn, has_work, next_item, report
from fesfrc.lanes import (
    Cursor,
    lanes_in,
    local_lanes,
    numbers_in,
    pair_total,
    pairs_at,
    repeated,
    swapped,
)

_MOST_VECTORS = 3  # that the x and y of an element's nodes fill


@inlined
def points_of(elements: Elements, element: int) -> range:
    """The range is unsigned, which spares each use of an index the test for a negative one."""
    first = elements.first_point
    return range(np.uint64(first[element]), np.uint64(first[element + 1]))


@inlined
def _set_strains(elements: Elements, element: int, displacement: Cursor, points: Records) -> None:
    """Form B u. A node has two lanes, x and y, so the even lanes of `normal` add up to xx."""
    width, moves = elements.nodes.shape[1], local_lanes(_MOST_VECTORS)
    vectors, nodes = 2 * width // LANES, numbers_in(elements.nodes) + element * width
    for vector in range(vectors):
        moves[vector] = pairs_at(displacement, nodes + vector * LANES // 2)
    gradients = lanes_in(elements.gradients) + elements.first_point[element] * vectors
    for index in points_of(elements, element):
        normal, shear = gradients[0] * moves[0], swapped(gradients[0]) * moves[0]
        for vector in range(1, _MOST_VECTORS):
            if vector < vectors:
                normal += gradients[vector] * moves[vector]
                shear += swapped(gradients[vector]) * moves[vector]
        xx, yy = pair_total(normal)
        by_y, by_x = pair_total(shear)
        write(points[index].strain, Mohr(xx + yy, xx - yy, by_y + by_x))
        gradients += vectors


@inlined
def _sum_stresses(
    elements: Elements, element: int, points: Records, damping: float, forces: Cursor
) -> None:
    """Sum B' stress over the element's volume."""
    vectors = 2 * elements.nodes.shape[1] // LANES
    for vector in range(vectors):
        gradients = lanes_in(elements.gradients) + (
            elements.first_point[element] * vectors + vector
        )
        by_mean = by_half = by_shear = repeated(0.0, 0.0)
        for index in points_of(elements, element):
            stress = damped_stress(points[index], damping)
            weighted = gradients[0] * elements.volume[index]
            by_mean += weighted * stress.mean
            by_half += weighted * stress.half
            by_shear += weighted * stress.shear
            gradients += vectors
        nodal = by_mean + by_half * repeated(1.0, -1.0) + swapped(by_shear)
        forces[element * vectors + vector] = nodal


@inlined
def _update_links(links: Links, pulls: Floats, first: int, end: int, displacement: Floats) -> None:
    """Set the trial state of these links. Their `pulls` are stress times weight."""
    width, moves = links.dofs.shape[1], numbers_in(displacement)
    for index in range(first, end):
        link, strain = links.state[index], 0.0
        dofs = numbers_in(links.dofs) + index * width
        factors = numbers_in(links.factors) + index * width
        for term in range(links.term_count[index]):
            strain += factors[term] * moves[dofs[term]]
        update_link(links.laws[link.law], links.curves[link.law], link, strain)
        pulls[index] = link.weight * link.stress


@inlined
def _gather_forces(
    elements: Elements, forces: Floats, links: Links, pulls: Floats, internal: Floats
) -> None:
    """Add the forces of the elements and of the links into `internal`."""
    sums, width = numbers_in(internal), elements.nodes.shape[1]
    for element in range(len(elements.nodes)):
        nodes = numbers_in(elements.nodes) + element * width
        nodal = numbers_in(forces) + 2 * element * width
        for local in range(elements.node_count[element]):
            sums[2 * nodes[local]] += nodal[2 * local]
            sums[2 * nodes[local] + 1] += nodal[2 * local + 1]
    width = links.dofs.shape[1]
    for index in range(len(pulls)):
        dofs = numbers_in(links.dofs) + index * width
        factors, pull = numbers_in(links.factors) + index * width, pulls[index]
        for term in range(links.term_count[index]):
            sums[dofs[term]] += pull * factors[term]


@loop
def internal_forces(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    forces: Floats,
    links: Links,
    pulls: Floats,
    activities: Floats,
    layers: Records | None,
    disturbances: Records | None,
    turn: Turn,
    scratch: Records | None,
    displacement: Floats,
    softening: float,
    damping: float,
    internal: Floats,
) -> None:
    """Set the trial state, and add its forces into `internal`. Report a point that failed.

    Rotating cracks need `layers`, a disturbed field `disturbances`, and fixed cracks `scratch`.
    Where one of those is None, Numba compiles nothing of that crack model.
    """
    links_each = -(-len(pulls) // len(forces))  # that are done along with an element
    while has_work(turn):
        element, balanced, activity = next_item(turn), True, 0.0
        first = element * links_each
        _update_links(links, pulls, first, min(first + links_each, len(pulls)), displacement)
        region, outline = elements.region[element], elements.outline[element]
        law, curve = materials.laws[region], materials.curves[region]
        _set_strains(elements, element, numbers_in(displacement), state.points)
        for index in points_of(elements, element):
            point, cracks = state.points[index], state.cracks[index]
            strain = read(point.strain)
            if scratch is not None and law.kind == FIXED_CRACKS:
                balanced &= update_fixed(
                    law, curve, point, cracks, outline, strain, scratch, softening
                )
            if layers is not None and law.kind == ROTATING_CRACKS:
                update_rotating(
                    law, curve, layers[region], point, cracks, outline, strain, softening
                )
            if disturbances is not None and law.kind == DISTURBED_FIELD:
                update_disturbed(
                    law, curve, point, cracks, disturbances[index], outline, strain, softening
                )
            if law.kind == ELASTIC:
                write(point.stress, elastic_stress(law, strain))
                write_stiffness(point.tangent, diagonal(law.bulk, law.G), 1.0)
            activity = max(activity, squared_activity(point))
        activities[element] = activity
        _sum_stresses(elements, element, state.points, damping, lanes_in(forces))
        if not balanced:
            report(turn)
    if turn.member == 0:
        _gather_forces(elements, forces, links, pulls, internal)
