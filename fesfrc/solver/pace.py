"""Chooses the length of each increment, and damps the specimen where it jumps.

The *pace* is the length of an increment as a share of the way so far, and stands for its time. It
falls until no point changes its strain by much. Where even a slow pace does not bring that about,
the specimen is unstable. Its viscous stress then counts, and it slides downhill as a real one
would, committing its cracks on the way, instead of landing wherever a line search ends.
"""

from collections.abc import Callable
from dataclasses import replace

from fesfrc.solver.state import State

_UNDAMPED = 0.003  # the pace from which the damping is too small to count
_RELAXATION = 2e-4  # the time of the damping, as a pace
_ACTIVITY = 1.5  # which the pace aims at; twice as much is refused
_FULL_DAMPING, _MOST_DAMPING = 2.0, 200.0

# Solves an increment, given its length as a share of the way so far, its damping and most activity.
Attempt = Callable[[float, float, float], State | None]


def next_increment(state: State, fastest: float, room: float, attempt: Attempt) -> State | None:
    """Go on by at most `room`. Where a bar has just broken, the rest is first balanced again."""
    pace = min(state.pace, fastest)
    while True:
        damping = max(_RELAXATION / pace - _RELAXATION / _UNDAMPED, 0.0)
        if damping > _MOST_DAMPING:
            return None
        waits = state.upset and damping == 0
        length = 0.0 if waits else min(pace * min(pace / _UNDAMPED, 1.0), room)
        reached = attempt(length, damping, 2 * _ACTIVITY if damping < _FULL_DAMPING else 1e3)
        if reached is not None:
            factor = 1.0 if waits else min(max(_ACTIVITY / (reached.activity + 1e-9), 0.5), 2.0)
            return replace(reached, pace=factor * pace)
        pace = (pace if damping else max(length, _UNDAMPED)) / 3
