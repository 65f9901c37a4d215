"""The discretised specimen as the solver sees it: internal forces, a factorised matrix, a state."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from fesfrc.arrays import Floats, Integers, NamedArrays
from fesfrc.constitutive import records
from fesfrc.constitutive.crack_balance import Scratch
from fesfrc.fem import kernels
from fesfrc.fem.discretise import Discretisation
from fesfrc.fem.hourglass import soften_bending_modes
from fesfrc.fem.linear.factor import Factor
from fesfrc.fem.threads import Team

_HELD_STIFFNESS = 1e40
_NOTICEABLE_WEAR = 0.04  # loss of shear stress in one crack, as a share of ft
_NOTICEABLE_DISTURBANCE = 0.04  # change of stress in one point, as a share of ft
_MOST_RENEWALS = 4  # solves that one step repeats for it; the next step takes up what is left
_LEAST_POINTS_PER_THREAD = 2000
_CHUNKS_PER_THREAD = 3  # cracks gather in one part of a mesh, so equal halves are not equal work


def _pairs(unknowns: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Rows and columns of each packed lower triangle; its padding repeats the first entry."""
    rows, columns = np.tril_indices(unknowns.shape[1])
    in_use, first = rows < counts[:, None], unknowns[:, :1]
    return np.where(in_use, unknowns[:, rows], first), np.where(in_use, unknowns[:, columns], first)


def _pattern(size: int, *pairs: tuple[Integers, Integers]) -> sparse.csr_array:
    total = sparse.eye_array(size, format="csr", dtype=bool)
    for rows, columns in pairs:
        entries = np.ones(rows.size, bool), (rows.ravel(), columns.ravel())
        total = total + sparse.csr_array(entries, shape=(size, size))
    return sparse.csr_array(total + total.T)


class Structure:
    def __init__(self, parts: Discretisation, threads: int = 1) -> None:
        self.elements, self.laws, self.state = parts.solid[:3]
        self.links, self.held = parts.links, parts.held.copy()
        self.size = len(self.held)
        self.stored_energy = 0.0
        self.last_forces = np.zeros(self.size)  # the internal ones of the trial state
        self.link_forces = np.zeros(0)  # stress times weight, as they were in the last balance
        self._bending_modes, self._around = parts.bending_modes, parts.neighbourhood
        self.stiffens_on_contact = len(self._bending_modes) > 0 or self._around is not None
        self._disturbed, self._renewals = parts.disturbed_field, 0

        nodes = self.elements.nodes
        unknowns = (2 * nodes[..., None] + np.arange(2)).reshape(len(nodes), -1)
        element_pairs = _pairs(unknowns, 2 * self.elements.node_count)
        link_pairs = _pairs(self.links.unknowns, self.links.term_count)
        pattern = _pattern(self.size, element_pairs, link_pairs)
        threads = max(min(threads, len(self.state.points) // _LEAST_POINTS_PER_THREAD), 1)
        self._team = Team(threads)
        self._factor = Factor(pattern, parts.unknown_places, self._team)
        self._element_slots = self._slots(*element_pairs)
        self._link_slots = self._slots(*link_pairs)
        self._diagonal = self._slots(np.arange(self.size), np.arange(self.size))

        self._shares = [
            self._share(low, high)
            for low, high in pairwise(
                np.linspace(0, len(self._factor.values), threads + 1, dtype=int)
            )
        ]

        self._forces = np.zeros((*nodes.shape, 2))
        self._triangles = np.zeros(self._element_slots.shape)
        self._softened = np.ones(len(nodes), np.int64)
        chunks = _CHUNKS_PER_THREAD * threads if threads > 1 else 1
        self._chunks = [
            (first, last, self._scratch())
            for first, last in pairwise(np.linspace(0, len(nodes), chunks + 1, dtype=int).tolist())
        ]

    def _slots(self, rows: Integers, columns: Integers) -> Integers:
        return np.ascontiguousarray(self._factor.slots(rows, columns), np.int64)

    def _share(self, low: int, high: int) -> tuple[Integers, int, int]:
        """A stretch of the factor's storage for one thread, and the elements that add to it."""
        touching = ((self._element_slots >= low) & (self._element_slots < high)).any(axis=1)
        return np.flatnonzero(touching).astype(np.int64), int(low), int(high)

    def _scratch(self) -> Scratch:
        size = 2 * self.state.cracks.shape[1]
        return Scratch(np.zeros(size, records.UNKNOWN), np.zeros((size, size)))

    def _over_chunks(self, work: Callable[[int, int, Scratch], Any]) -> list[Any]:
        return self._team.run(lambda chunk: work(*chunk), self._chunks)

    def internal_forces(self, displacement: Floats) -> Floats | None:
        """Sets the trial state. None if a point found no balance."""
        solid = self.elements, self.laws, self.state
        if self._disturbed is not None:
            disturbances = self._disturbed.disturbances
            self._over_chunks(
                lambda first, last, _: kernels.update_disturbed_points(
                    *solid, disturbances, displacement, first, last
                )
            )
        balanced = self._over_chunks(
            lambda first, last, scratch: kernels.element_forces(
                *solid, displacement, first, last, scratch, self._forces
            )
        )
        total = self.last_forces = np.zeros(self.size)
        kernels.gather_forces(self.elements, self._forces, self.links, displacement, total)
        return total if all(balanced) else None

    def factorise(self) -> bool:
        """Factorise the iteration matrix of the trial state."""
        solid = self.elements, self.laws, self.state
        self._over_chunks(
            lambda first, last, _: kernels.element_matrices(
                *solid, first, last, self._softened, self._triangles
            )
        )
        values = self._factor.values
        self._team.run(
            lambda share: kernels.gather_elements(
                self._triangles, self._element_slots, share, values
            ),
            self._shares,
        )
        kernels.gather_links(self.links, self._link_slots, values)
        values[self._diagonal[self.held]] = _HELD_STIFFNESS
        return self._factor.factorise()

    def solve(self, forces: Floats) -> Floats:
        displacement = self._factor.solve(forces)
        displacement[self.held] = 0.0
        return displacement

    def _wear(self) -> bool:
        """Weaken what depends on the committed cracks. True if the loss calls for a new solve."""
        points = self.state.points
        soften_bending_modes(self._bending_modes, self.laws.laws, points, self.links.state)
        if self._around is None:
            return False
        widths = self._around.spacing * self._around.mean(points["inclined_strain"])
        lost = kernels.wear_rough_cracks(self.elements, self.laws, self.state, widths)
        return lost > _NOTICEABLE_WEAR

    def _disturb(self, settle: bool) -> bool:
        """Renew what disturbed stress fields hold constant. True if that calls for a new solve."""
        if self._disturbed is None:
            return False
        solid = self.elements, self.laws, self.state, self._disturbed.disturbances
        kernels.renew_disturbances(*solid, self.links)
        self._disturbed.widen_strips()
        change = kernels.limit_crack_widths(*solid)
        again = settle and change > _NOTICEABLE_DISTURBANCE and self._renewals < _MOST_RENEWALS
        self._renewals = self._renewals + 1 if again else 0
        return again

    def commit(self, settle_wear: bool = True) -> bool:
        """Commit the trial state. True if cracks formed or changed, or bars broke: solve again."""
        added, self.stored_energy = kernels.commit(self.elements, self.laws, self.state, self.links)
        self.link_forces = self.links.state["stress"] * self.links.state["weight"]
        disturbed = self._disturb(settle_wear)
        worn, links = self._wear() and settle_wear, self.links.state
        overstrain = links["strain"] / self.links.laws["rupture_strain"][links["law"]]
        overstrain[links["ruptured"] == 1] = 0
        if overstrain.max(initial=0) < 1:
            return worn or disturbed or added > 0
        # A break unloads its neighbours along the bar, so only the worst among them breaks.
        beside = np.pad(overstrain, 1)
        links["ruptured"][
            (overstrain >= np.maximum(beside[2:], 1)) & (overstrain > beside[:-2])
        ] = 1
        return True

    def warm_up(self) -> None:
        """Call every kernel once, and leave the state as it was."""
        saved, zeros = self.save(), np.zeros(self.size)
        self.internal_forces(zeros)
        self.factorise()
        self.solve(zeros)
        self.commit()
        kernels.wear_rough_cracks(self.elements, self.laws, self.state, self.elements.volume)
        self.restore(saved)
        self._softened.fill(1)

    def _arrays(self) -> NamedArrays:
        points, cracks = self.state
        arrays = {"points": points, "cracks": cracks, "links": self.links.state, "held": self.held}
        if self._disturbed is not None:
            arrays["disturbances"] = self._disturbed.disturbances.state
        return arrays

    def save(self) -> NamedArrays:
        # Records copy many times faster as bytes.
        return {
            name: array.view(np.uint8).copy().view(array.dtype)
            for name, array in self._arrays().items()
        }

    def restore(self, saved: NamedArrays) -> None:
        self._renewals = 0
        for name, array in self._arrays().items():
            array.view(np.uint8)[:] = saved[name].view(np.uint8)
