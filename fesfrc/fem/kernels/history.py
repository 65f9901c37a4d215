"""Commits the trial state, and renews what the laws keep constant during an increment."""

import numpy as np

from fesfrc.arrays import Floats, Records
from fesfrc.compiled import loop
from fesfrc.constitutive.compression import weaken
from fesfrc.constitutive.crack_slip import lost_to_width, renew_disturbance
from fesfrc.constitutive.damping import commit_damping
from fesfrc.constitutive.fixed_cracks import commit_fixed, stored_energy
from fesfrc.constitutive.interlock import degrade_interlock, degraded_strength
from fesfrc.constitutive.mohr import dot, read
from fesfrc.constitutive.records import DISTURBED_FIELD, ELASTIC, FIXED_CRACKS, ROTATING_CRACKS
from fesfrc.constitutive.rotating_cracks import commit_rotating
from fesfrc.constitutive.tables import Disturbances, SolidLaws
from fesfrc.constitutive.uniaxial import commit_link
from fesfrc.fem.kernels.forces import points_of
from fesfrc.fem.links import Links
from fesfrc.fem.solid import Elements, SolidState
from fesfrc.fem.threads import Turn, has_work, next_item


@loop
def commit_elements(
    elements: Elements, materials: SolidLaws, state: SolidState, energies: Floats, turn: Turn
) -> None:
    """Fill in the energy that each element stores."""
    while has_work(turn):
        element = next_item(turn)
        region, energy = elements.region[element], 0.0
        law, curve = materials.laws[region], materials.curves[region]
        for index in points_of(elements, element):
            point, cracks = state.points[index], state.cracks[index]
            if law.kind == FIXED_CRACKS:
                density = stored_energy(law, point, cracks)
                commit_fixed(law, curve, point, cracks, elements.outline[element])
            else:
                density = 0.5 * dot(read(point.stress), read(point.strain))
                if law.kind in (ROTATING_CRACKS, DISTURBED_FIELD):
                    commit_rotating(law, point, cracks)
            if law.kind != ELASTIC:
                commit_damping(law, point)
            energy += density * elements.volume[index]
        energies[element] = energy


@loop
def commit_links(links: Records, laws: Records) -> tuple[float, bool]:
    """Return the energy that they store, and whether one that is whole should have broken."""
    energy, overstrained = 0.0, False
    for index in range(len(links)):
        link = links[index]
        commit_link(link)
        energy += 0.5 * link.weight * link.stress**2 / laws[link.law].E
        overstrained |= link.strain >= laws[link.law].rupture_strain and not link.ruptured
    return energy, overstrained


@loop
def degrade_rough_cracks(
    elements: Elements,
    materials: SolidLaws,
    state: SolidState,
    released: Floats,
    turn: Turn,
    widths: Floats,
) -> None:
    """Set the interlock strengths for these widths, and the weakening by the cracks.

    Fill in the energy that this releases in each element.
    """
    while has_work(turn):
        element = next_item(turn)
        law, released[element] = materials.laws[elements.region[element]], 0.0
        if not law.aggregate_interlock:
            continue
        for index in points_of(elements, element):
            point, density = state.points[index], 0.0
            if point.crack_count == 0:
                continue
            if law.weakening_rate:
                density = weaken(law, point, state.cracks[index])
            strength = degraded_strength(law, point, widths[index])
            for slot in range(point.crack_count):
                density += degrade_interlock(law, state.cracks[index, slot], strength)
            released[element] += density * elements.volume[index]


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
        for index in points_of(elements, element):
            point, cracks = state.points[index], state.cracks[index]
            disturbance = disturbances.state[index]
            near = disturbances.bars[first_bar[index] : first_bar[np.int64(index) + 1]]
            renew_disturbance(
                law, curve, point, cracks, disturbance, near, disturbances.widest_spacing
            )


@loop
def limit_crack_widths(elements: Elements, laws: Records, disturbances: Disturbances) -> None:
    """Finish that renewal, once the widths of the strips are known."""
    for element in range(len(elements.nodes)):
        law = laws[elements.region[element]]
        for index in points_of(elements, element):
            own = disturbances.state[index]
            if law.kind == DISTURBED_FIELD:
                own.lost = lost_to_width(law, max(own.width, own.strip_width))
