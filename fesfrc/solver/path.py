"""Moves the structure from one state of equilibrium to the next."""

from dataclasses import dataclass, field, replace

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.discretise import Discretisation
from fesfrc.fem.patterns import Pattern
from fesfrc.fem.structure import Structure
from fesfrc.model.parts import SolverSettings
from fesfrc.solver.equilibrium import Equilibrium, Loading
from fesfrc.solver.probes import Saved

_PRELOAD_CUTS = 8
_CRACKING_PRELOAD_PART = 1 / 8  # cracks have to form one after another, as they do under load


@dataclass(frozen=True)
class State:
    """A state in equilibrium, with the step that led to it. Forces are those of the meshed part."""

    saved: Saved  # the records of all points, cracks and links
    displacement: Floats  # mm, of every dof
    move: Floats  # mm, the change of `displacement` in this step
    constant: Floats  # N, self-weight and the loads that earlier stages left
    load: float = 0.0  # N, the size of the current load pattern
    load_change: float = 0.0  # N, the change of `load` in this step
    largest_force: float = 0.0  # N, the largest load or prestressing force so far
    residual: float = 0.0  # -, the out-of-balance force over the reference force
    work: float = 0.0  # N mm, done by the external forces since stage 0
    stored_energy: float = 0.0  # N mm, what unloading would give back
    # N, the load at which each loading was last left, by its number
    standing: Floats = field(default_factory=lambda: np.zeros(0))
    # N, the loads and reactions on each dof, with self-weight
    external: Floats = field(default_factory=lambda: np.zeros(0))
    # N mm, stress times weight of each link, before this step's damage lowered any weight
    link_forces: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def is_cracked(self) -> bool:
        return bool(self.saved["points"]["crack_count"].any())


class Path:
    def __init__(self, parts: Discretisation, settings: SolverSettings, threads: int) -> None:
        self.parts = parts
        self.structure = Structure(parts, threads, resumes=settings.method == "newton")
        self.extent = float(np.ptp(parts.mesh.nodes, axis=0).max())
        self.equilibrium = Equilibrium(
            self.structure, settings, parts.specimen.model.concretes, max_displacement=self.extent
        )
        self._loaded: Saved | None = None

    def return_to(self, state: State) -> None:
        if self._loaded is not state.saved:
            self.structure.restore(state.saved)
        self._loaded = None

    def _save(self) -> Saved:
        self._loaded = self.structure.save()
        return self._loaded

    def attempt(
        self,
        state: State,
        pattern: Floats,
        move: Floats,
        load_change: float,
        measure: Floats | None,
        settle_wear: bool = True,
    ) -> State | None:
        """One step, from a guess of it. The guess fixes the change of `measure`, or of the load."""
        self.return_to(state)
        balance = self.equilibrium.find(
            Loading(state.constant, pattern, state.largest_force),
            state.displacement + move,
            state.load + load_change,
            measure,
            settle_wear,
        )
        if balance is None:
            return None
        move = balance.displacement - state.displacement
        mean_forces = state.constant + 0.5 * (state.load + balance.load) * pattern
        applied = state.constant + balance.load * pattern
        return State(
            saved=self._save(),
            displacement=balance.displacement,
            move=move,
            constant=state.constant,
            load=balance.load,
            load_change=balance.load - state.load,
            largest_force=max(state.largest_force, abs(balance.load)),
            residual=balance.residual,
            work=state.work + float(mean_forces @ move),
            stored_energy=self.structure.stored_energy,
            standing=state.standing,
            link_forces=self.structure.link_forces,
            external=np.where(self.structure.fixed, self.structure.last_forces, applied),
        )

    def response(self, state: State, pattern: Floats) -> Floats:
        """Displacements for a unit load, with the stiffness of unloading."""
        self.return_to(state)
        self.structure.internal_forces(state.displacement - 1e-3 * state.move)
        if not self.structure.factorise():
            return np.zeros(self.structure.size)
        return self.structure.solve(pattern)

    def switch(self, state: State, old: Pattern | None, new: Pattern) -> State:
        """Leave the old pattern's force or displacement standing, and take up the new one."""
        self.return_to(state)
        fixed, links, constant = self.structure.fixed, self.structure.links, state.constant.copy()
        standing = np.pad(state.standing, (0, len(self.parts.patterns) + 1 - len(state.standing)))
        if old is not None:
            constant += state.load * old.forces
            standing[old.loading] = state.load
            fixed[old.driven] = True
            links.state["weight"][old.ties] = 0.0
        released = np.concatenate([new.driven, new.freed])
        fixed[released], fixed[new.pinned] = False, True
        gaps = links.factors[new.ties] * state.displacement[links.dofs[new.ties]]
        links.state["initial_strain"][new.ties] = -gaps.sum(axis=1)
        links.state["weight"][new.ties] = 1.0
        load, internal = standing[new.loading], self.structure.internal_forces(state.displacement)
        if internal is not None and len(released):
            # The reactions of dofs that were fixed become part of the load.
            along = new.forces[released]
            along = along / np.abs(along).max() if new.imposed else np.sign(along)
            if old is not None:
                load += float((internal - constant)[released] @ along)
            constant[released] = internal[released]
        constant -= load * new.forces
        return replace(
            state,
            saved=self._save(),
            constant=constant,
            load=float(load),
            load_change=0.0,
            standing=standing,
        )

    def preload(self) -> State | None:
        """Stage 0: prestress, self-weight and axial load, in as many parts as they need."""
        links, zeros = self.structure.links, np.zeros(self.structure.size)
        prestrain = links.state["initial_strain"].copy()
        pull = np.abs(prestrain) * links.laws["E"][links.state["law"]] * links.state["weight"]
        largest = float((pull * np.abs(links.factors).max(axis=1)).max(initial=0))
        state = State(self._save(), zeros, zeros, zeros, largest_force=largest)
        state = self.switch(state, None, self.parts.patterns[0])
        done, part = 0.0, 1.0
        while done < 1:
            share = min(done + part, 1.0)
            state.saved["links"]["initial_strain"] = share * prestrain
            self._loaded = None
            loaded = replace(
                state, constant=share * (self.parts.self_weight + self.parts.permanent_forces)
            )
            reached = self.attempt(loaded, zeros, zeros, 0.0, None)
            if reached and not (reached.is_cracked and part > _CRACKING_PRELOAD_PART):
                state, done = reached, share
            elif reached:
                part = _CRACKING_PRELOAD_PART
            elif (part := part / 2) < 0.5**_PRELOAD_CUTS:
                return None
        return replace(state, work=0.0)
