"""Jacks the post-tensioned tendons, which lose no force as the concrete shortens under them."""

from dataclasses import replace

import numpy as np

from fesfrc.arrays import joined
from fesfrc.solver.path import Path
from fesfrc.solver.state import State

_MOST_PULLS = 50
# These are shares of the strain that is asked for. An unbonded tendon slips between the pulls and
# so may never come as close as the first, but a real jack does no better than the second.
_TOLERANCE, _GOOD_ENOUGH = 1e-5, 5e-3


def jacked_preload(path: Path) -> State | str:
    """Apply stage 0, and pull each tendon until it has the force that friction leaves it.

    If that fails, say why.
    """
    chosen, zeros = joined(path.parts.bars.jacked), np.zeros(path.structure.size)
    wanted = path.structure.links.state["initial_strain"][chosen]
    state = path.preload()
    for pulls in range(_MOST_PULLS + 1):
        if state is None:
            return "prestress, self-weight and axial load find no equilibrium"
        missing = wanted - state.saved["links"]["strain"][chosen]
        tolerance = _TOLERANCE if pulls < _MOST_PULLS else _GOOD_ENOUGH
        if (np.abs(missing) <= tolerance * np.abs(wanted) + 1e-9).all():
            return replace(state, work=0.0)
        links = state.saved["links"].copy()
        links["initial_strain"][chosen] += missing
        links["plastic"][chosen] = links["max_strain"][chosen] = 0.0
        pulled = replace(state, saved=state.saved | {"links": links})
        state = path.attempt(pulled, zeros, zeros, 0.0, None)
    return (
        f"the post-tensioned tendons do not reach their prestress in {_MOST_PULLS} pulls of the "
        "jack, as the member gives way under them; check their area and prestress against the "
        "section and its E"
    )
