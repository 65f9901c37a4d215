"""Holds the state of the specimen after an increment."""

import math
from dataclasses import dataclass, field

import numpy as np

from fesfrc.arrays import Floats, NamedArrays

Saved = NamedArrays


@dataclass(frozen=True)
class State:
    """Its forces are those of the meshed part."""

    saved: Saved  # the records of all points, cracks and links
    displacement: Floats  # mm, of every dof
    move: Floats  # mm, the change of `displacement` in its increment
    constant: Floats  # N, self-weight and the loads that earlier stages left
    load: float = 0.0  # N, the size of the current load pattern
    load_change: float = 0.0  # N, the change of `load` in that increment
    largest_force: float = 0.0  # N, the largest load or prestressing force so far
    residual: float = 0.0  # -, the out-of-balance force over the reference force
    work: float = 0.0  # N mm, done by the external forces since stage 0
    stored_energy: float = 0.0  # N mm, what unloading would give back
    damped: bool = False  # whether viscous stresses had a part in its balance
    upset: bool = False  # whether its commit broke a bar, which ends that balance
    activity: float = 0.0  # -, the largest relative change of strain in its increment
    lag: float = 0.0  # -, the share of the stored energy that its commit released
    iterations: int = 0  # -, that the way to it has taken
    pace: float = math.inf  # -, of the next increment
    growth: Floats | None = None  # weights that read what the next arc prescribes, if one follows
    # Where a step that was asked for lies between two increments, the run goes on from the first.
    trunk: "State | None" = None
    # N, the load at which each loading was last left, by its number
    standing: Floats = field(default_factory=lambda: np.zeros(0))
    # N, the loads and reactions on each dof, with self-weight
    external: Floats = field(default_factory=lambda: np.zeros(0))
    # N mm, stress times weight of each link, before this step's damage lowered any weight
    link_forces: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def is_cracked(self) -> bool:
        return bool(self.saved["points"]["crack_count"].any())

    @property
    def is_at_rest(self) -> bool:
        """Only such a state is in static equilibrium, and may be reported."""
        return not (self.damped or self.upset)
