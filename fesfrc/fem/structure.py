"""Shows the solver the discretised specimen: internal forces, a factorised matrix and a state."""

import math

import numpy as np

from fesfrc.arrays import Floats, NamedArrays, Records, aligned_zeros
from fesfrc.compiled import Kernels
from fesfrc.constitutive import records
from fesfrc.constitutive.bond import RIBS, weaken_bond
from fesfrc.fem.discretise import Discretisation
from fesfrc.fem.hourglass import soften_bending_modes
from fesfrc.fem.kernels import forces, history, matrices
from fesfrc.fem.kernels.crushing_zone import share_crushing
from fesfrc.fem.linear.factor import Couplings, Factor
from fesfrc.fem.rupture import break_bars
from fesfrc.fem.threads import Team, Turn

_LEAST_POINTS_PER_THREAD = 2000


class Structure:
    def __init__(self, parts: Discretisation, threads: int = 1) -> None:
        self.elements, self.laws, self.state = parts.local_solid[:3]
        self.links, self.fixed = parts.links, parts.fixed.copy()
        self.size, self._has_concrete = len(self.fixed), bool(parts.specimen.model.concretes)
        self.stored_energy = 0.0
        self.released_energy = 0.0  # by the degradation of rough cracks in the last commit
        self.last_forces = np.zeros(self.size)  # the internal ones of the trial state
        self.link_forces = np.zeros(0)  # stress times weight, as they were in the last balance
        self._bending_modes, self._average = parts.bending_modes, parts.average
        self._disturbed, self._bars = parts.disturbed_field, parts.bars

        nodes, links = self.elements.nodes, self.links
        threads = max(min(threads, len(self.state.points) // _LEAST_POINTS_PER_THREAD), 1)
        self.team = Team(threads)
        dofs = (2 * nodes[..., None] + np.arange(2)).reshape(len(nodes), -1)
        self.factor = Factor(
            Couplings(dofs, 2 * self.elements.node_count),
            Couplings(links.dofs, links.term_count),
            links.factors,
            parts.dof_places,
            self.team,
        )
        self._all_elements = self.team.plan_evenly(len(nodes))
        self._scratches = [self._scratch() for _ in range(threads)]
        self._pulls, self._energies = np.zeros(len(links.state)), np.zeros(len(nodes))
        self._activities = np.zeros(len(nodes))
        self.kernels = Kernels()
        self._bind_forces()
        self._bind_history()
        self._bind_matrices()
        self._bind_weakening(parts)

    def _has(self, kind: int) -> bool:
        return bool((self.laws.laws["kind"] == kind).any())

    def _scratch(self) -> Records | None:
        # An elastic model borrows the kernel of fixed cracks, which is the likeliest to be there.
        if not self._has(records.FIXED_CRACKS) and self._has_concrete:
            return None
        return np.zeros(2 * self.state.cracks.shape[1], records.CRACK_STRAIN)

    def _bind_forces(self) -> None:
        elements, vector = self.elements, self.last_forces
        nodal = aligned_zeros(*elements.nodes.shape, 2)
        layers = self.laws.layers if self._has(records.ROTATING_CRACKS) else None
        disturbances = self._disturbed and self._disturbed.disturbances.state
        self._internal_forces = self.kernels.bind(
            forces.internal_forces,
            *(elements, self.laws, self.state, nodal, self.links, self._pulls),
            *(self._activities, layers, disturbances),
            later=(self._all_elements, self._scratches[0], vector, 0.0, 0.0, vector),
        )

    def _bind_history(self) -> None:
        bind, solid, links = self.kernels.bind, (self.elements, self.laws, self.state), self.links
        turn = self._all_elements
        self._commit_elements = bind(history.commit_elements, *solid, self._energies, later=(turn,))
        self._commit_links = bind(history.commit_links, links.state, links.laws)
        if len(self._bending_modes):
            modes, points = self._bending_modes, self.state.points
            self._soften = bind(soften_bending_modes, modes, self.laws.laws, points, links.state)
        if self._average is not None:
            later = (turn, self.elements.volume)
            self._degrade_rough_cracks = bind(
                history.degrade_rough_cracks, *solid, self._energies, later=later
            )
        if self._disturbed is not None:
            field, laws = self._disturbed.disturbances, self.laws.laws
            self._renew_disturbances = bind(history.renew_disturbances, *solid, field, links)
            self._limit_crack_widths = bind(history.limit_crack_widths, self.elements, laws, field)

    def _bind_weakening(self, parts: Discretisation) -> None:
        self._weaken_bond = self._share_crushing = None
        if parts.bars.ribs:
            ribs = np.concatenate(parts.bars.ribs).astype(RIBS)
            links = self.links.laws, self.links.state
            self._weaken_bond = self.kernels.bind(weaken_bond, ribs, *links)
        if len(parts.crushing_lengths):
            solid, lengths = parts.solid, parts.crushing_lengths
            of_points = self.laws.laws["peak_plastic"][self.elements.region][solid.point_element]
            self._peak_plastic = np.where(lengths > 0, of_points, math.inf)
            self._share_crushing = self.kernels.bind(
                share_crushing,
                *(self.state.points, solid.point_xy, solid.point_area, solid.point_element),
                *(self.elements.first_point, self._peak_plastic, lengths),
                later=(np.zeros(0, np.int64),),
            )

    def _bind_matrices(self) -> None:
        bind, factor, points = self.kernels.bind, self.factor, self.state.points
        assembly = matrices.Assembly(
            tangents=np.full(len(points), np.nan, records.STIFFNESS),
            matrices=factor.blocks,
            element_front=factor.block_front,
            stiffnesses=factor.springs,
            link_front=factor.spring_front,
            stale=factor.stale,
        )
        self._renew_matrices = bind(
            matrices.renew_matrices,
            *(self.elements, self.laws.laws, points, self.links.state, assembly),
            later=(self._all_elements, 0.0, 0.0),
        )
        factor.bind(self.kernels)

    def internal_forces(
        self, displacement: Floats, softening: float = 0.0, damping: float = 0.0
    ) -> Floats | None:
        """Set the trial state, and give its forces, or None if a point found no balance.

        The tangents get the share `softening` of the slopes along which cracks lose stress.
        """
        displacement = np.ascontiguousarray(displacement, float)
        internal = self.last_forces = np.zeros(self.size)

        def update(turn: Turn) -> None:
            scratch = self._scratches[turn.member]
            self._internal_forces(turn, scratch, displacement, softening, damping, internal)

        return None if self.team.run(update, self._all_elements) else internal

    @property
    def activity(self) -> float:
        """This is the largest relative change of strain that the trial state has in any point."""
        return math.sqrt(self._activities.max())

    def factorise(self, damping: float = 0.0, negligible: float = 0.0) -> bool:
        """Factorise the iteration matrix of the trial state, and tell if it is positive definite.

        An element keeps its old matrix while its tangents are within `negligible` times E of it.
        """
        self.team.run(self._renew_matrices, self._all_elements, damping, negligible)
        return self.factor.factorise(self.fixed)

    def solve(self, forces: Floats) -> Floats:
        return self.factor.backward(self.factor.forward(forces)[0])

    def _degrade(self) -> None:
        """Renew what depends on the committed cracks, and is constant during an increment."""
        if self._disturbed is not None:
            self._renew_disturbances()
            self._disturbed.widen_strips()
            self._limit_crack_widths()
        if len(self._bending_modes):
            self._soften()
        if self._average is not None:
            strains = self._average.mean(self.state.points["inclined_strain"])
            widths = self._average.spacing * strains
            self.team.run(self._degrade_rough_cracks, self._all_elements, widths)
            self.released_energy = float(self._energies.sum())
        if self._weaken_bond:
            self._weaken_bond()
        if self._share_crushing:
            crushing = np.flatnonzero(self.state.points["hardening"] > self._peak_plastic)
            self._share_crushing(crushing)

    def commit(self) -> bool:
        """Make the trial state the committed one, and tell if that broke a bar."""
        self.team.run(self._commit_elements, self._all_elements)
        in_links, overstrained = self._commit_links()
        self.stored_energy = float(self._energies.sum()) + in_links
        self.link_forces = self._pulls.copy()
        self._degrade()
        return overstrained and break_bars(self.links, self._bars)

    def _arrays(self) -> NamedArrays:
        arrays = {**self.state._asdict(), "links": self.links.state, "fixed": self.fixed}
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
        for name, array in self._arrays().items():
            array.view(np.uint8)[:] = saved[name].view(np.uint8)
