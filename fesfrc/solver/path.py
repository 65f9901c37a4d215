"""Moves the structure from one state of equilibrium to the next."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.discretise import Discretisation
from fesfrc.fem.patterns import Pattern
from fesfrc.fem.structure import Structure
from fesfrc.model.parts import SolverSettings
from fesfrc.portable import inner
from fesfrc.solver.equilibrium import Equilibrium, Problem
from fesfrc.solver.pace import CAREFUL, next_increment
from fesfrc.solver.probes import distance_to_onset
from fesfrc.solver.state import Saved, State

MOST_INCREMENTS = 3000  # from one state at rest to the next
_PRELOAD_PACE = 0.01
_PRELOAD_WAY = 5.0  # times the pace, is the share of stage 0 that an increment adds once it cracks


class Path:
    def __init__(self, parts: Discretisation, settings: SolverSettings, threads: int) -> None:
        self.parts = parts
        self.structure = Structure(parts, threads)
        self.extent = float(np.ptp(parts.mesh.nodes, axis=0).max())
        self.equilibrium = Equilibrium(self.structure, settings)
        concretes = parts.specimen.model.concretes
        self.fastest = min((each.traits.longest_increment for each in concretes), default=0.1)
        lags = any(each.traits.aggregate_interlock for each in concretes)
        self.near_failure = CAREFUL if lags else self.fastest  # the pace to be expected there
        self._virgin = self.structure.save()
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
        damping: float = 0.0,
        most_activity: float = math.inf,
    ) -> State | None:
        """Solve and commit one increment. Its guess fixes the change of `measure`, or the load."""
        self.return_to(state)
        problem = Problem(
            state.constant, pattern, state.largest_force, measure, damping, most_activity
        )
        with np.errstate(all="ignore"):
            balance = self.equilibrium.find(
                problem, state.displacement + move, state.load + load_change
            )
        if balance is None or np.abs(balance.displacement).max() > self.extent:
            return None
        activity, upset = self.structure.activity, self.structure.commit()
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
            largest_force=max(state.largest_force, abs(balance.load) * (damping == 0)),
            residual=balance.residual,
            work=state.work + inner(mean_forces, move),
            damped=damping > 0,
            upset=upset,
            activity=activity,
            lag=self.structure.released_energy / (self.structure.stored_energy or 1.0),
            iterations=state.iterations,
            pace=state.pace,
            stored_energy=self.structure.stored_energy,
            standing=state.standing,
            link_forces=self.structure.link_forces,
            external=np.where(self.structure.fixed, self.structure.last_forces, applied),
        )

    def response(self, state: State, pattern: Floats) -> Floats:
        """Give the displacements for a unit load, with the stiffness of unloading."""
        self.return_to(state)
        self.structure.internal_forces(state.displacement - 1e-3 * state.move)
        if not self.structure.factorise():
            return np.zeros(self.structure.size)
        return self.structure.solve(pattern)

    def load_to_onset(self, state: State, pattern: Floats) -> float:
        """Find how much more of this load cracks, crushes or yields a point that is still sound."""
        response, elements = self.response(state, pattern), self.parts.solid.point_element
        return distance_to_onset(self.structure, elements, state.saved, response)

    def without_history(self, state: State) -> State:
        """Make the specimen as it was cast, but with the supports that it has in this state."""
        saved = {name: array.copy() for name, array in self._virgin.items()}
        saved["fixed"] = state.saved["fixed"]
        saved["links"]["initial_strain"] = 0.0
        for ties in (pattern.ties for pattern in self.parts.patterns):
            saved["links"]["weight"][ties] = state.saved["links"]["weight"][ties]
        zeros = np.zeros(self.structure.size)
        return State(saved, zeros, zeros, zeros)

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
                load += inner((internal - constant)[released], along)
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
        """Apply stage 0, which is prestress, self-weight and axial load, in parts if need be."""
        links, zeros = self.structure.links, np.zeros(self.structure.size)
        prestrain = links.state["initial_strain"].copy()
        pull = np.abs(prestrain) * links.laws["E"][links.state["law"]] * links.state["weight"]
        largest = float((pull * np.abs(links.factors).max(axis=1)).max(initial=0))
        state = State(self._save(), zeros, zeros, zeros, largest_force=largest)
        state, done = self.switch(state, None, self.parts.patterns[0]), 0.0

        def attempt(share: float, damping: float = 0.0, activity: float = math.inf) -> State | None:
            state.saved["links"]["initial_strain"] = share * prestrain
            self._loaded = None
            forces = share * (self.parts.self_weight + self.parts.permanent_forces)
            loaded = replace(state, constant=forces)
            return self.attempt(loaded, zeros, zeros, 0.0, None, damping, activity)

        def add(before: float, length: float, damping: float, activity: float) -> State | None:
            nonlocal done
            done = min(before + _PRELOAD_WAY * length, 1.0)
            return attempt(done, damping, activity)

        # Cracks have to form one after another, as they do under load.
        reached = attempt(1.0)
        if reached is not None and not reached.is_cracked:
            return replace(reached, work=0.0)
        for _ in range(MOST_INCREMENTS):
            room = (1 - done) / _PRELOAD_WAY
            reached = next_increment(state, _PRELOAD_PACE, room, partial(add, done))
            if reached is None or (done > 1 - 1e-9 and reached.is_at_rest):
                return reached and replace(reached, work=0.0, pace=math.inf)
            state = reached
        return None
