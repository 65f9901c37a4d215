"""Models the sliding of a crack.

Within an increment every law is linear about an origin up to a cap, and then constant or falling.
What depends on the crack's width is set at each commit, which keeps the iteration matrix symmetric.
A rough crack has its `interlock` as well.
"""

import math
from collections.abc import Callable

from fesfrc.arrays import Record
from fesfrc.compiled import allow_in_kernels, inlined
from fesfrc.constitutive.tension import Segment
from fesfrc.model.shear_laws import SHEAR_LAWS
from fesfrc.model.shear_laws.base import ShearLaw, Sliding, Unloading, retained_stiffness

_FRICTION = 1.0  # a usual value for a very rough concrete face
_STICKING = 0.3  # stiffness of a shut crack, as a share of G


@inlined
def _about_origin(crack: Record, segment: Segment, side: float) -> Segment:
    """The law is alike on both sides of its origin. `segment` is on the positive one."""
    origin = crack.shear_origin
    low, high = (-segment.high, -segment.low) if side < 0.0 else (segment.low, segment.high)
    slip, traction = math.copysign(segment.value, side), math.copysign(segment.traction, side)
    return Segment(origin + slip, traction, segment.slope, origin + low, origin + high)


@inlined
def _spent_at(crack: Record, at_cap: float) -> float:
    return at_cap + crack.shear_cap / crack.shear_fall if crack.shear_fall > 0.0 else math.inf


@inlined
def slip_at(crack: Record, value: float) -> Segment:
    slip, cap, stiffness = abs(value - crack.shear_origin), crack.shear_cap, crack.shear_stiffness
    at_cap = cap / stiffness
    segment = Segment(slip, stiffness * slip, stiffness, -at_cap, at_cap)
    if stiffness * slip > cap:
        spent, fall = _spent_at(crack, at_cap), crack.shear_fall
        segment = Segment(slip, cap - fall * (slip - at_cap), -fall, at_cap, spent)
        if slip > spent:
            segment = Segment(slip, 0.0, 0.0, spent, math.inf)
    return _about_origin(crack, segment, value - crack.shear_origin)


@inlined
def balance_slip(crack: Record, drive: float, spring: float) -> Segment:
    """Find the slip at which the crack carries `drive - spring * slip`."""
    cap, stiffness = crack.shear_cap, crack.shear_stiffness
    force = drive - spring * crack.shear_origin
    at_cap, slip = cap / stiffness, abs(force) / (spring + stiffness)
    segment = Segment(slip, stiffness * slip, stiffness, -at_cap, at_cap)
    if abs(force) * stiffness > cap * (spring + stiffness):
        spent, fall = _spent_at(crack, at_cap), crack.shear_fall
        if abs(force) < spring * spent:
            slip = at_cap + (abs(force) - spring * at_cap - cap) / (spring - fall)
            segment = Segment(slip, abs(force) - spring * slip, -fall, at_cap, spent)
        else:
            segment = Segment(abs(force) / spring, 0.0, 0.0, spent, math.inf)
    return _about_origin(crack, segment, force)


@inlined
def shear_traction(crack: Record) -> float:
    return slip_at(crack, crack.trial_slip).traction


def _dispatch(laws: list[type[ShearLaw]]) -> Callable[[int, Record, Record], Sliding]:
    """Compile the choice among these laws by their number, with a branch for each of them."""
    first = inlined(laws[0].sliding)
    if len(laws) == 1:
        return inlined(lambda number, law, crack: first(law, crack))
    later = _dispatch(laws[1:])
    return inlined(
        lambda number, law, crack: later(number - 1, law, crack) if number else first(law, crack)
    )


allow_in_kernels(retained_stiffness)
_sliding_by_number = _dispatch(SHEAR_LAWS)


@inlined
def _set_friction(law: Record, crack: Record, traction: float, pressure: float) -> None:
    """A crack that has never opened is rigid. One that is pressed shut sticks, up to friction."""
    stiffness = crack.shear_stiffness if crack.max_strain != 0.0 else math.inf
    crack.shear_stiffness = min(max(stiffness, 1e-9 * law.G), 100.0 * law.G)
    if crack.opening == 0.0 and pressure > 0.0 and stiffness < _STICKING * law.G:
        crack.shear_stiffness = _STICKING * law.G
        crack.shear_cap = max(abs(traction), _FRICTION * pressure)
        crack.shear_origin = crack.slip - traction / crack.shear_stiffness
    elif crack.shear_stiffness * abs(crack.slip - crack.shear_origin) > abs(traction) * 1.000001:
        # A law that got stiffer must not make stress out of nothing.
        crack.shear_origin = crack.slip - traction / crack.shear_stiffness


@inlined
def set_sliding_law(law: Record, crack: Record, traction: float, pressure: float) -> None:
    """Set the law of the next increment, for a crack that now has this shear and pressure."""
    sliding = _sliding_by_number(law.shear_law, law, crack)
    crack.shear_stiffness, crack.shear_cap, crack.shear_fall = sliding
    if law.unloading == Unloading.INCREMENTAL:
        crack.shear_origin = crack.slip - traction / crack.shear_stiffness
    elif law.unloading == Unloading.FRICTIONAL:
        _set_friction(law, crack, traction, pressure)


@inlined
def commit_slip(law: Record, crack: Record, pressure: float) -> None:
    traction = shear_traction(crack)
    crack.slip = crack.trial_slip
    crack.max_slip = max(crack.max_slip, abs(crack.slip))
    set_sliding_law(law, crack, traction, pressure)
