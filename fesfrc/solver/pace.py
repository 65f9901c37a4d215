"""Chooses the length of each increment, and damps the specimen where it jumps.

The *pace* is the length of an increment as a share of the way so far, and stands for its time. It
falls until no point changes its strain by much, and until the degradation that waits for a commit
is small. Where even a slow pace does not calm the strains, the specimen is unstable. Its viscous
stress then counts, and it slides downhill as a real one would, committing its cracks on the way,
instead of landing wherever a line search ends.
"""

from collections.abc import Callable
from dataclasses import replace

from fesfrc.solver.state import State

_UNDAMPED = 0.008  # the pace from which the damping is too small to count, with long increments
_RELAXATION = 2e-4  # the time of the damping, as a pace
_ACTIVITY = 2.0  # which the pace aims at; twice as much is refused
_ACTIVITY_IN_JUMPS = 1.5  # with more, a running crack goes too far
_ACTIVITY_IN_RUBBLE = 6.0  # whose path no longer matters
_LAG = 1e-3  # share of the stored energy, which the pace lets a commit release
CAREFUL = 0.01  # the pace below which that lag does not bring it
_FULL_DAMPING, _MOST_DAMPING = 2.0, 200.0

# Solves an increment, given its length as a share of the way so far, its damping and most activity.
Attempt = Callable[[float, float, float], State | None]


def next_increment(
    state: State, fastest: float, room: float, attempt: Attempt, in_rubble: bool = False
) -> State | None:
    """Go on by at most `room`. Where a bar has just broken, the rest is first balanced again."""
    pace, undamped = min(state.pace, fastest), min(_UNDAMPED, 0.3 * fastest)
    while True:
        damping = max(_RELAXATION / pace - _RELAXATION / undamped, 0.0)
        if damping > _MOST_DAMPING:
            return None
        waits = state.upset and damping == 0
        length = 0.0 if waits else min(pace * min(pace / undamped, 1.0), room)
        aim = _ACTIVITY_IN_RUBBLE if in_rubble else _ACTIVITY_IN_JUMPS if damping else _ACTIVITY
        reached = attempt(length, damping, 2 * aim if damping < _FULL_DAMPING else 1e3)
        if reached is not None:
            factor = 1.0 if waits else min(max(aim / (reached.activity + 1e-9), 0.5), 2.0)
            for_lag = max(length * _LAG / (reached.lag + 1e-12), CAREFUL)
            return replace(reached, pace=min(factor * pace, for_lag))
        pace = (pace if damping else max(length, undamped)) / 3
