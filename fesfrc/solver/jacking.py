"""Jacks the post-tensioned tendons, which lose no force as the concrete shortens under them."""

from dataclasses import replace

import numpy as np

from fesfrc.arrays import joined
from fesfrc.solver.path import Path
from fesfrc.solver.state import State

_MOST_PULLS = 50
_TOLERANCE = 1e-5  # share of the strain that is asked for


def jacked_preload(path: Path) -> State | None:
    """Apply stage 0, and pull each tendon until it has the force that friction leaves it."""
    chosen, zeros = joined(path.parts.bars.jacked), np.zeros(path.structure.size)
    wanted = path.structure.links.state["initial_strain"][chosen]
    state = path.preload()
    for _ in range(_MOST_PULLS):
        if state is None:
            return None
        missing = wanted - state.saved["links"]["strain"][chosen]
        if (np.abs(missing) <= _TOLERANCE * np.abs(wanted) + 1e-9).all():
            break
        links = state.saved["links"].copy()
        links["initial_strain"][chosen] += missing
        links["plastic"][chosen] = links["max_strain"][chosen] = 0.0
        pulled = replace(state, saved=state.saved | {"links": links})
        state = path.attempt(pulled, zeros, zeros, 0.0, None)
    return state and replace(state, work=0.0)
