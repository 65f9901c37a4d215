"""Closes in on something that happened within a long step, without changing the run."""

from collections.abc import Callable

from fesfrc.solver.controls import Control, StageHistory
from fesfrc.solver.state import State

_SHORT = 0.3  # share of a stage's way so far, over which the response counts as straight
_MOST_HALVINGS = 12


def close_in(
    control: Control,
    history: StageHistory,
    before: State,
    after: State,
    shows: Callable[[State], bool],
) -> dict[float, State]:
    """Halve a step, and return the states around the first that `shows`, by their share of it."""
    done = control.travel(before, history)
    way = control.travel(after, history) - done
    # The two last states that show nothing have to lie near the first that does.
    lower, low, high, states = -1.0, 0.0, 1.0, {0.0: before}
    for _ in range(_MOST_HALVINGS):
        if (high - lower) * way <= _SHORT * abs(done + high * way):
            break
        middle = (low + high) / 2
        reached = control.advance_to(states[low], history, done + middle * way)
        is_shown = reached is not None and shows(reached)
        if reached is None or is_shown:
            states.pop(high, None)
            high = middle
        else:
            lower, low = low, middle
        if reached is not None:
            states[middle] = reached
    return {share: states[share] for share in sorted(states)[1:][-3:]}
