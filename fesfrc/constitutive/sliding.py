"""The sliding of a crack.

Within a step every law is linear about an origin up to a cap, and then level or falling. What
depends on the crack's width is set between solves, which keeps the iteration matrix symmetric.
A rough crack has its `contact` as well.
"""

import math

from fesfrc.arrays import Record
from fesfrc.compiled import inlined
from fesfrc.constitutive.records import (
    CONSTANT_RETENTION,
    INTERLOCK,
    LEAST_STIFFNESS,
    ROUGH,
    SOFTENING,
)
from fesfrc.constitutive.tension import Piece

_MOST_RETENTION = 0.99
_FRICTION = 1.0  # a usual value for a very rough concrete face
_STICKING = 0.3  # stiffness of a shut crack, as a share of G


@inlined
def _about_origin(crack: Record, piece: Piece, side: float) -> Piece:
    """The law is alike on both sides of its origin. `piece` is on the positive one."""
    origin = crack.shear_origin
    low, high = (-piece.high, -piece.low) if side < 0.0 else (piece.low, piece.high)
    slip, traction = math.copysign(piece.value, side), math.copysign(piece.traction, side)
    return Piece(origin + slip, traction, piece.slope, origin + low, origin + high)


@inlined
def _spent_at(crack: Record, at_cap: float) -> float:
    return at_cap + crack.shear_cap / crack.shear_fall if crack.shear_fall > 0.0 else math.inf


@inlined
def slip_at(crack: Record, value: float) -> Piece:
    slip, cap, stiffness = abs(value - crack.shear_origin), crack.shear_cap, crack.shear_stiffness
    at_cap = cap / stiffness
    piece = Piece(slip, stiffness * slip, stiffness, -at_cap, at_cap)
    if stiffness * slip > cap:
        spent, fall = _spent_at(crack, at_cap), crack.shear_fall
        piece = Piece(slip, cap - fall * (slip - at_cap), -fall, at_cap, spent)
        if slip > spent:
            piece = Piece(slip, 0.0, 0.0, spent, math.inf)
    return _about_origin(crack, piece, value - crack.shear_origin)


@inlined
def balance_slip(crack: Record, drive: float, spring: float) -> Piece:
    """The slip at which the crack carries `drive - spring * slip`."""
    cap, stiffness = crack.shear_cap, crack.shear_stiffness
    push = drive - spring * crack.shear_origin
    at_cap, slip = cap / stiffness, abs(push) / (spring + stiffness)
    piece = Piece(slip, stiffness * slip, stiffness, -at_cap, at_cap)
    if abs(push) * stiffness > cap * (spring + stiffness):
        spent, fall = _spent_at(crack, at_cap), crack.shear_fall
        if abs(push) < spring * spent:
            slip = at_cap + (abs(push) - spring * at_cap - cap) / (spring - fall)
            piece = Piece(slip, abs(push) - spring * slip, -fall, at_cap, spent)
        else:
            piece = Piece(abs(push) / spring, 0.0, 0.0, spent, math.inf)
    return _about_origin(crack, piece, push)


@inlined
def shear_traction(crack: Record) -> float:
    return slip_at(crack, crack.trial_slip).traction


@inlined
def retained_stiffness(law: Record, beta: float) -> float:
    """Dt = beta/(1 - beta) G."""
    return max(beta / (1.0 - beta), LEAST_STIFFNESS) * law.G


@inlined
def set_softening(law: Record, crack: Record) -> None:
    """Linear up to the shear strength, then falling linearly; secant unloading."""
    strength = law.shear.tau
    at_peak = strength / retained_stiffness(law, law.shear.beta)
    # The fall is kept gentler than the elastic unloading, or the point would snap back.
    ultimate = max(2.0 * law.shear.Gf / (strength * crack.band), at_peak + 2 * strength / law.G)
    reach = max(crack.slip_reach, at_peak)
    crack.shear_fall = strength / (ultimate - at_peak)
    crack.shear_cap = max(crack.shear_fall * (ultimate - reach), 0.0)
    crack.shear_stiffness = max(crack.shear_cap / reach, 1e-12 * law.G)


@inlined
def set_retention(law: Record, crack: Record, traction: float) -> None:
    """Incremental: the shear stress goes on from `traction` with the retained stiffness."""
    beta = law.shear.beta
    if law.shear_law != CONSTANT_RETENTION:
        closed_share = max(1.0 - crack.reach * crack.width_scale / law.last_width, 0.0)
        beta = min(closed_share**law.shear.exponent, _MOST_RETENTION)
    crack.shear_stiffness = retained_stiffness(law, beta)
    crack.shear_origin = crack.slip - traction / crack.shear_stiffness


@inlined
def interlock_stiffness(law: Record, crack: Record) -> float:
    """stiffness exp(-w/width), for a slip that is a strain."""
    interlock = math.exp(-crack.reach * crack.interlock_band / law.shear.width)
    return law.shear.stiffness * interlock * crack.interlock_band


@inlined
def set_bridging(
    law: Record, crack: Record, stiffness: float, traction: float, pressure: float
) -> None:
    """This stiffness, plus a share of that of what bridges the crack.

    A crack that is pressed shut sticks, up to its friction.
    """
    stiffness += law.shear.bridging * crack.secant
    if crack.reach == 0.0:
        stiffness = math.inf
    crack.shear_stiffness = min(max(stiffness, 1e-9 * law.G), 100.0 * law.G)
    crack.shear_cap = math.inf
    if crack.opening == 0.0 and pressure > 0.0 and stiffness < _STICKING * law.G:
        crack.shear_stiffness = _STICKING * law.G
        crack.shear_cap = max(abs(traction), _FRICTION * pressure)
        crack.shear_origin = crack.slip - traction / crack.shear_stiffness
    elif crack.shear_stiffness * abs(crack.slip - crack.shear_origin) > abs(traction) * 1.000001:
        # A law that got stiffer must not make stress out of nothing.
        crack.shear_origin = crack.slip - traction / crack.shear_stiffness


@inlined
def set_sliding_law(law: Record, crack: Record, traction: float, pressure: float) -> None:
    """Set the law of the next step, for a crack that now has this shear stress and pressure."""
    if law.shear_law == ROUGH:
        set_bridging(law, crack, 0.0, traction, pressure)
    elif law.shear_law == INTERLOCK:
        set_bridging(law, crack, interlock_stiffness(law, crack), traction, pressure)
    elif law.shear_law == SOFTENING:
        set_softening(law, crack)
    else:
        set_retention(law, crack, traction)


@inlined
def commit_slip(law: Record, crack: Record, pressure: float) -> None:
    traction = shear_traction(crack)
    crack.slip = crack.trial_slip
    crack.slip_reach = max(crack.slip_reach, abs(crack.slip))
    set_sliding_law(law, crack, traction, pressure)
