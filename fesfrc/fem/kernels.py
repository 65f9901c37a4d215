"""The compiled loops over elements and links: forces, iteration matrix, commit.

Each element writes to a row of its own, so the result does not depend on how threads share them.
"""

from fesfrc.arrays import Floats, Integers
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.contact import contact_strength, wear_contact
from fesfrc.constitutive.crack_balance import Scratch
from fesfrc.constitutive.crack_slip import lost_to_width, renew_disturbance
from fesfrc.constitutive.disturbed_field import stress_change, update_disturbed
from fesfrc.constitutive.fixed_cracks import commit_fixed, stored_energy, update_fixed
from fesfrc.constitutive.mohr import (
    Mohr,
    Stiffness,
    apply,
    diagonal,
    dot,
    elastic_stress,
    read,
    read_stiffness,
    write,
    write_stiffness,
)
from fesfrc.constitutive.records import (
    DISTURBED_FIELD,
    ELASTIC,
    FIXED_CRACKS,
    ROTATING_CRACKS,
    ROUGH,
)
from fesfrc.constitutive.rotating_cracks import commit_rotating, update_rotating
from fesfrc.constitutive.tables import Disturbances, SolidLaws
from fesfrc.constitutive.uniaxial import commit_link, update_link
from fesfrc.fem.links import Links
from fesfrc.fem.solid import Elements, SolidState


@inlined
def _strain_at(elements: Elements, element: int, point: int, displacement: Floats) -> Mohr:
    xx = yy = xy = 0.0
    for local in range(elements.node_count[element]):
        node = elements.nodes[element, local]
        by_x, by_y = elements.gradients[point, local, 0], elements.gradients[point, local, 1]
        u, v = displacement[2 * node], displacement[2 * node + 1]
        xx += by_x * u
        yy += by_y * v
        xy += by_y * u + by_x * v
    return Mohr(xx + yy, xx - yy, xy)


@loop
def element_forces(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    displacement: Floats,
    first: int,
    last: int,
    scratch: Scratch,
    forces: Floats,
) -> bool:
    """Update the points of these elements and fill their rows of `forces`. False if one failed.

    Points of a disturbed stress field have their stress already, from `update_disturbed_points`.
    """
    balanced = True
    for element in range(first, last):
        region = elements.region[element]
        law, curve = materials.laws[region], materials.curves[region]
        outline, count = elements.outline[element], elements.node_count[element]
        for local in range(count):
            forces[element, local, 0] = forces[element, local, 1] = 0.0
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point, cracks = state.points[index], state.cracks[index]
            strain = _strain_at(elements, element, index, displacement)
            write(point.strain, strain)
            if law.kind == FIXED_CRACKS:
                balanced &= update_fixed(law, curve, point, cracks, outline, strain, scratch)
            elif law.kind == ROTATING_CRACKS:
                update_rotating(
                    law, curve, materials.layers[region], point, cracks, outline, strain
                )
            elif law.kind == ELASTIC:
                write(point.stress, elastic_stress(law, strain))
                write_stiffness(point.tangent, diagonal(law.bulk, law.G), 1.0)
            stress, volume = read(point.stress), elements.volume[index]
            xx, yy = volume * (stress.mean + stress.half), volume * (stress.mean - stress.half)
            xy = volume * stress.shear
            for local in range(count):
                by_x, by_y = (
                    elements.gradients[index, local, 0],
                    elements.gradients[index, local, 1],
                )
                forces[element, local, 0] += by_x * xx + by_y * xy
                forces[element, local, 1] += by_y * yy + by_x * xy
    return balanced


@loop
def gather_forces(
    elements: Elements, forces: Floats, links: Links, displacement: Floats, total: Floats
) -> None:
    """Add the elements' forces into `total`; update the links and add theirs."""
    for element in range(len(elements.nodes)):
        for local in range(elements.node_count[element]):
            node = elements.nodes[element, local]
            total[2 * node] += forces[element, local, 0]
            total[2 * node + 1] += forces[element, local, 1]
    for index in range(len(links.state)):
        link, strain = links.state[index], 0.0
        for term in range(links.term_count[index]):
            strain += links.factors[index, term] * displacement[links.unknowns[index, term]]
        update_link(links.laws[link.law], links.curves[link.law], link, strain)
        force = link.weight * link.stress
        for term in range(links.term_count[index]):
            total[links.unknowns[index, term]] += force * links.factors[index, term]


@inlined
def _add_point_matrix(
    tangent: Stiffness, volume: float, gradients: Floats, count: int, triangle: Floats
) -> None:
    """Add B' C B to the lower triangle, which is packed row by row."""
    entry = 0
    for row in range(2 * count):
        by_x, by_y = volume * gradients[row >> 1, 0], volume * gradients[row >> 1, 1]
        stress = apply(tangent, Mohr(by_y, -by_y, by_x) if row & 1 else Mohr(by_x, by_x, by_y))
        xx, yy = stress.mean + stress.half, stress.mean - stress.half
        for node in range(row >> 1):
            triangle[entry] += gradients[node, 0] * xx + gradients[node, 1] * stress.shear
            triangle[entry + 1] += gradients[node, 1] * yy + gradients[node, 0] * stress.shear
            entry += 2
        node = row >> 1
        triangle[entry] += gradients[node, 0] * xx + gradients[node, 1] * stress.shear
        entry += 1
        if row & 1:
            triangle[entry] += gradients[node, 1] * yy + gradients[node, 0] * stress.shear
            entry += 1


@loop
def element_matrices(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    first: int,
    last: int,
    softened: Integers,
    triangles: Floats,
) -> None:
    """Renew the matrices of those of these elements that are, or last time were, not elastic."""
    for element in range(first, last):
        law = materials.laws[elements.region[element]]
        points = range(elements.first_point[element], elements.first_point[element + 1])
        was_softened, softened[element] = softened[element], 0
        for index in points:
            if read_stiffness(state.points[index].tangent) != diagonal(law.bulk, law.G):
                softened[element] = 1
        if was_softened or softened[element]:
            triangle = triangles[element]
            for entry in range(len(triangle)):
                triangle[entry] = 0.0
            for index in points:
                tangent = read_stiffness(state.points[index].tangent)
                gradients, count = elements.gradients[index], elements.node_count[element]
                _add_point_matrix(tangent, elements.volume[index], gradients, count, triangle)


@loop
def gather_elements(
    triangles: Floats, slots: Integers, share: tuple[Integers, int, int], values: Floats
) -> None:
    """Assemble one stretch of the factor's storage from the elements that touch it."""
    elements, low, high = share
    stretch = values[low:high]
    for slot in range(len(stretch)):
        stretch[slot] = 0.0
    for element in elements:
        for entry in range(triangles.shape[1]):
            if low <= slots[element, entry] < high:
                values[slots[element, entry]] += triangles[element, entry]


@loop
def gather_links(links: Links, link_slots: Integers, values: Floats) -> None:
    for index in range(len(links.state)):
        stiffness, entry = links.state[index].weight * links.state[index].tangent, 0
        for row in range(links.term_count[index]):
            for column in range(row + 1):
                product = links.factors[index, row] * links.factors[index, column]
                values[link_slots[index, entry]] += stiffness * product
                entry += 1


@loop
def commit(
    elements: Elements, materials: SolidLaws, state: SolidState, links: Links
) -> tuple[int, float]:
    """Commit the trial state. Returns the number of new later cracks, and the stored energy."""
    added, energy = 0, 0.0
    for element in range(len(elements.nodes)):
        region = elements.region[element]
        law, curve = materials.laws[region], materials.curves[region]
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point, cracks = state.points[index], state.cracks[index]
            if law.kind == FIXED_CRACKS:
                density = stored_energy(law, point, cracks)
                added += commit_fixed(law, curve, point, cracks, elements.outline[element])
            else:
                density = 0.5 * dot(read(point.stress), read(point.strain))
                if law.kind != ELASTIC:
                    commit_rotating(law, point, cracks)
            energy += density * elements.volume[index]
    for index in range(len(links.state)):
        link = links.state[index]
        commit_link(link)
        energy += 0.5 * link.weight * link.stress**2 / links.laws[link.law].E
    return added, energy


@loop
def wear_rough_cracks(
    elements: Elements, materials: SolidLaws, state: SolidState, widths: Floats
) -> float:
    """Set the contact strengths for these widths. Returns the most shear that one lost, over ft."""
    most = 0.0
    for element in range(len(elements.nodes)):
        law = materials.laws[elements.region[element]]
        if law.kind != FIXED_CRACKS or law.shear_law != ROUGH or law.shear.strength == 0.0:
            continue
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point = state.points[index]
            for slot in range(point.crack_count):
                strength = contact_strength(law, point, widths[index])
                most = max(most, wear_contact(law, state.cracks[index, slot], strength) / law.ft)
    return most


# The loops of disturbed stress fields stand apart, so that only models with one compile them.


@loop
def update_disturbed_points(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    disturbances: Disturbances,
    displacement: Floats,
    first: int,
    last: int,
) -> None:
    """Set the trial state of those points of these elements that are in a disturbed field."""
    for element in range(first, last):
        region = elements.region[element]
        law, curve = materials.laws[region], materials.curves[region]
        if law.kind != DISTURBED_FIELD:
            continue
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point, cracks = state.points[index], state.cracks[index]
            held = disturbances.state[index]
            strain = _strain_at(elements, element, index, displacement)
            update_disturbed(law, curve, point, cracks, held, elements.outline[element], strain)


@loop
def renew_disturbances(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    disturbances: Disturbances,
    links: Links,
) -> None:
    """After a commit, bring all but the loss to wide cracks up to the committed state."""
    first_bar = disturbances.first_bar
    for index in range(len(disturbances.bars)):
        bars = disturbances.bars[index]
        link = links.state[bars.link]
        bars.reserve = 0.0 if link.ruptured else max(bars.fy - link.stress, 0.0)
    for element in range(len(elements.nodes)):
        region = elements.region[element]
        law, curve = materials.laws[region], materials.curves[region]
        if law.kind != DISTURBED_FIELD:
            continue
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point, cracks = state.points[index], state.cracks[index]
            held = disturbances.state[index]
            near = disturbances.bars[first_bar[index] : first_bar[index + 1]]
            renew_disturbance(law, curve, point, cracks, held, near, disturbances.widest_spacing)


@loop
def limit_crack_widths(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    disturbances: Disturbances,
) -> float:
    """The last part of that renewal. Returns the most that it moved a stress, over ft."""
    most = 0.0
    for element in range(len(elements.nodes)):
        region, outline = elements.region[element], elements.outline[element]
        law, curve = materials.laws[region], materials.curves[region]
        if law.kind != DISTURBED_FIELD:
            continue
        for index in range(elements.first_point[element], elements.first_point[element + 1]):
            point, cracks = state.points[index], state.cracks[index]
            held = disturbances.state[index]
            held.lost = lost_to_width(law, max(held.width, held.strip_width))
            most = max(most, stress_change(law, curve, point, cracks, held, outline) / law.ft)
    return most
