"""Closes in on something that happened within a long step, without changing the run."""

from collections.abc import Callable

from fesfrc.solver.controls import Control
from fesfrc.solver.path import State

_SHORT = 0.3  # share of a stage's way so far, over which the response counts as straight
_MOST_HALVINGS = 12
_KEPT = 0.8  # share of the load on either side of it, which a state on the way still carries


def close_in(
    control: Control, start: float, before: State, after: State, shows: Callable[[State], bool]
) -> dict[float, State]:
    """Halve a step, and return the states around the first that `shows`, by their share of it.

    The stage began when its controlled value was `start`.
    """
    path, pattern, measure = control.path, control.pattern, control.measure
    done, way = control.value(before) - start, control.value(after) - control.value(before)
    # The two last states that show nothing have to lie near the first that does.
    lower, low, high, states = -1.0, 0.0, 1.0, {0.0: before}
    for _ in range(_MOST_HALVINGS):
        if abs((high - lower) * way) <= _SHORT * abs(done + high * way):
            break
        ends = abs(states[low].load), abs(after.load)
        middle, response = (low + high) / 2, path.response(states[low], pattern)
        compliance = 1.0 if measure is None else float(measure @ response)
        if compliance == 0:
            break
        load = (middle - low) * way / compliance
        reached = path.attempt(states[low], pattern, load * response, load, measure)
        # A collapse that shows nothing is off the path that the step took.
        is_shown = reached is not None and shows(reached)
        if reached is not None and not is_shown and abs(reached.load) < _KEPT * min(ends):
            reached = None
        if reached is None or is_shown:
            states.pop(high, None)
            high = middle
        else:
            lower, low = low, middle
        if reached is not None:
            states[middle] = reached
    return {share: states[share] for share in sorted(states)[1:][-3:]}
