"""Finds the openings and slips at which each crack of a point carries the stress across it.

This is a descent on the point's energy. A sweep solves one strain at a time exactly, which
crosses the kinks of the laws; a Newton step, cut at the next kink, then moves them all at once.
The interlock of a rough crack is smooth, and couples its opening with its slip.
"""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.compression import (
    EffectiveResponse,
    Soundness,
    elastic_response,
    plastic_response,
    yields,
)
from fesfrc.constitutive.interlock import contact_density
from fesfrc.constitutive.mohr import (
    Mohr,
    add_outer,
    add_scaled,
    apply,
    dot,
    elastic_stress,
    read,
    write,
)
from fesfrc.constitutive.sliding import balance_slip, slip_at
from fesfrc.constitutive.tension import Segment, balance_opening, opening_at

_MAX_ITERATIONS = 200
_RESUMED_ITERATIONS = 6
_TOLERANCE = 1e-8  # share of ft
_INTERLOCK_TRIALS = 40
# The share of the stress that a move releases, by which the interlock may be misjudged.
_INTERLOCK_ERROR = 0.3
_LEAST_SLOPE = 1e-10  # share of E; two wide-open cracks would make the matrix singular


@inlined
def _update_interlock(law: Record, crack: Record, opening: Record, slip: Record) -> None:
    """Bring the interlock of one crack up to date with its strains."""
    interlock = contact_density(law, crack, opening.value, slip.value)
    opening.interlock, opening.interlock_slope = interlock.normal, interlock.normal_slope
    slip.interlock, slip.interlock_slope = interlock.shear, interlock.shear_slope
    slip.coupling = interlock.coupling


@inlined
def _put(own: Record, segment: Segment, free: bool) -> None:
    own.value, own.traction, own.slope, own.low, own.high = segment
    own.free = free


@inlined
def _start(law: Record, cracks: Records, count: int, strains: Records, from_trial: bool) -> None:
    for index in range(count):
        crack, opening, slip = cracks[index], strains[2 * index], strains[2 * index + 1]
        write(opening.direction, Mohr(1.0, crack.cos2, crack.sin2))
        write(slip.direction, Mohr(0.0, -crack.sin2, crack.cos2))
        opening.value = crack.trial_opening if from_trial else crack.opening
        slip.value = crack.trial_slip if from_trial else crack.slip
        _update_interlock(law, crack, opening, slip)


@inlined
def strain_between_cracks(strain: Mohr, strains: Records, size: int) -> Mohr:
    for index in range(size):
        strain = add_scaled(strain, -strains[index].value, read(strains[index].direction))
    return strain


@inlined
def _balance_one(
    law: Record, curve: Records, crack: Record, strains: Records, index: int, stress: Mohr
) -> None:
    """Solve one strain: exactly without interlock, and else nearly, by bracketed Newton steps."""
    own, opening, slip = strains[index], strains[index & ~1], strains[index | 1]
    spring = law.G if index & 1 else law.bulk + law.G
    drive = dot(read(own.direction), stress) + spring * own.value
    low, high = -math.inf, math.inf
    for _ in range(_INTERLOCK_TRIALS):
        before, interlock, slope = own.value, own.interlock, own.interlock_slope
        net_drive = drive - interlock + slope * before
        if index & 1:
            segment = balance_slip(crack, net_drive, spring + slope)
        else:
            segment = balance_opening(curve, crack, net_drive, spring + slope)
        _put(own, segment, segment.high > 0.0 or index & 1 == 1)
        if crack.interlock_strength == 0.0:
            return
        move = own.value - before
        _update_interlock(law, crack, opening, slip)
        error = own.interlock - interlock - slope * move
        if abs(error) <= _INTERLOCK_ERROR * spring * abs(move) + 1e-12:
            return
        low, high = (before, high) if move > 0.0 else (low, before)
        if not low < own.value < high:
            own.value = 0.5 * (low + high)
            _update_interlock(law, crack, opening, slip)


@inlined
def _sweep(
    law: Record, curve: Records, cracks: Records, strains: Records, size: int, stress: Mohr
) -> None:
    for index in range(size):
        own = strains[index]
        direction, before = read(own.direction), own.value
        _balance_one(law, curve, cracks[index >> 1], strains, index, stress)
        stress = add_scaled(stress, before - own.value, elastic_stress(law, direction))


@inlined
def _misfit(own: Record, stress: Mohr) -> float:
    return dot(read(own.direction), stress) - own.traction - own.interlock


@inlined
def _beyond_strength(law: Record, crack: Record, opening: Record, stress: Mohr) -> float:
    """Give the stress that is left to open a shut crack."""
    strength = 0.0 if crack.max_strain > 0.0 else law.ft
    return dot(read(opening.direction), stress) - strength - opening.interlock


@inlined
def _largest_misfit(
    law: Record, cracks: Records, strains: Records, size: int, stress: Mohr
) -> float:
    largest = 0.0
    for index in range(size):
        own = strains[index]
        if own.free:
            largest = max(largest, abs(_misfit(own, stress)))
        else:
            largest = max(largest, _beyond_strength(law, cracks[index >> 1], own, stress))
    return largest


@inlined
def _release(law: Record, response: EffectiveResponse, strains: Records, size: int) -> int:
    """Set the strains free one after another, each a spring in series with all before it.

    Each gets the `change` that balances it while the later ones are fixed. Returns the first that
    is unstable, or else `size`.
    """
    stress, tangent = response.stress, response.tangent
    for index in range(size):
        own, opening = strains[index], strains[index & ~1]
        own.change = 0.0
        if not own.free:
            continue
        direction, misfit = read(own.direction), _misfit(own, stress)
        relief = apply(tangent, direction)
        stiffness = dot(direction, relief) + own.slope + own.interlock_slope
        if index & 1 and opening.free and own.coupling != 0.0:
            coupling, give = own.coupling, read(opening.give)
            relief = add_scaled(relief, -coupling, give)
            stiffness -= coupling * (2.0 * dot(give, direction) + coupling * opening.compliance)
            misfit -= coupling * opening.change
        stiffness += _LEAST_SLOPE * law.E
        if stiffness <= 0.0:
            return index
        own.compliance = compliance = 1.0 / stiffness
        own.change = misfit * compliance
        write(own.give, add_scaled(Mohr(0.0, 0.0, 0.0), compliance, relief))
        stress = add_scaled(stress, -misfit * compliance, relief)
        tangent = add_outer(tangent, -compliance, relief)
    return size


@inlined
def _newton_direction(
    law: Record, response: EffectiveResponse, strains: Records, size: int
) -> float:
    """Set each strain's `change`, and return how far along it the energy falls."""
    unstable = _release(law, response, strains, size)
    if unstable < size:
        for index in range(size):
            strains[index].change = 1.0 if index == unstable else 0.0
    taken = Mohr(0.0, 0.0, 0.0)  # the strain that the later strains take up
    for index in range(size - 1, -1, -1):
        own, slip = strains[index], strains[index | 1]
        if own.free and index < unstable:
            own.change -= dot(read(own.give), taken)
            if not index & 1:
                own.change -= slip.coupling * own.compliance * slip.change
        taken = add_scaled(taken, own.change, read(own.direction))
    if unstable == size:
        return 1.0
    # Two cracks soften against each other: go downhill until one of them unloads.
    if _downhill(strains, size, response.stress) < 0.0:
        for index in range(size):
            strains[index].change = -strains[index].change
    return math.inf


@inlined
def _downhill(strains: Records, size: int, stress: Mohr) -> float:
    rate = 0.0
    for index in range(size):
        rate += strains[index].change * _misfit(strains[index], stress)
    return rate


@inlined
def _length_to_kink(strains: Records, size: int, whole: float) -> tuple[float, int]:
    """Find how far the step can go, and which strain then meets a kink, or -1."""
    length, blocked = whole, -1
    for index in range(size):
        own = strains[index]
        if own.change != 0.0:
            bound = own.high if own.change > 0.0 else own.low
            room = (bound - own.value) / own.change
            blocked = index if room < length else blocked
            length = min(length, room)
    return (max(length, 0.0) if length < math.inf else 0.0), blocked


@inlined
def _advance(law: Record, cracks: Records, strains: Records, size: int, length: float) -> None:
    for index in range(size):
        own = strains[index]
        own.value += length * own.change
        own.traction += length * own.change * own.slope
    for index in range(size >> 1):
        _update_interlock(law, cracks[index], strains[2 * index], strains[2 * index + 1])


@inlined
def _respond(
    law: Record, strain: Mohr, sound: Soundness, strains: Records, size: int, plastic: bool
) -> EffectiveResponse:
    strain = strain_between_cracks(strain, strains, size)
    if plastic:
        return plastic_response(law, strain, sound)
    return elastic_response(law, strain, sound.hardening)


@inlined
def _tolerance(law: Record, strain: Mohr) -> float:
    return _TOLERANCE * law.ft + 1e-13 * law.E * math.sqrt(dot(strain, strain))


@inlined
def resume_cracks(
    law: Record,
    curve: Records,
    cracks: Records,
    count: int,
    strain: Mohr,
    sound: Soundness,
    strains: Records,
) -> tuple[EffectiveResponse, bool]:
    """Do as `balance_cracks`, but by Newton's method alone and from the last trial state.

    That is usually so near that a step or two will do. Where they do not, this gives up.
    """
    size, tolerance, on_segments = 2 * count, _tolerance(law, strain), False
    _start(law, cracks, count, strains, True)
    for _ in range(_RESUMED_ITERATIONS):
        response = _respond(law, strain, sound, strains, size, True)
        if (
            on_segments
            and _largest_misfit(law, cracks, strains, size, response.stress) <= tolerance
        ):
            return response, True
        for index in range(count):
            crack, opening, slip = cracks[index], strains[2 * index], strains[2 * index + 1]
            pulled = _beyond_strength(law, crack, opening, response.stress) > 0.0
            _put(opening, opening_at(curve, crack, opening.value), opening.value > 0.0 or pulled)
            _put(slip, slip_at(crack, slip.value), True)
        if _largest_misfit(law, cracks, strains, size, response.stress) <= tolerance:
            return response, True
        if _newton_direction(law, response, strains, size) == math.inf:
            break
        on_segments = True
        for index in range(size):
            own = strains[index]
            target = own.value + own.change
            on_segments &= own.low <= target <= own.high or not own.free
            if target < 0.0 and not index & 1:
                own.change = -own.value
        _advance(law, cracks, strains, size, 1.0)
    return elastic_response(law, strain, sound.hardening), False


@inlined
def balance_cracks(
    law: Record,
    curve: Records,
    cracks: Records,
    count: int,
    strain: Mohr,
    sound: Soundness,
    strains: Records,
) -> tuple[EffectiveResponse, bool]:
    """Give the response of the concrete between the cracks, and whether the balance was found."""
    size, tolerance, rough = 2 * count, _tolerance(law, strain), False
    for index in range(count):
        rough |= cracks[index].interlock_strength > 0.0
    _start(law, cracks, count, strains, False)
    # Most cracked points do not yield, so the elastic balance comes first.
    plastic = False
    response = _respond(law, strain, sound, strains, size, plastic)
    for iteration in range(_MAX_ITERATIONS):
        _sweep(law, curve, cracks, strains, size, response.stress)
        response = _respond(law, strain, sound, strains, size, plastic)
        if _largest_misfit(law, cracks, strains, size, response.stress) <= tolerance:
            if plastic or not yields(law, response.stress, sound):
                return response, True
            plastic = True
            response = _respond(law, strain, sound, strains, size, plastic)
        # A strain that meets a kink waits there for the next sweep, while the others go on.
        for _ in range(size):
            whole = _newton_direction(law, response, strains, size)
            length, blocked = _length_to_kink(strains, size, whole)
            rate_before, move = _downhill(strains, size, response.stress), length
            for _ in range(20):
                _advance(law, cracks, strains, size, move)
                response = _respond(law, strain, sound, strains, size, plastic)
                # Leaving the yield surface or interlocking stiffens a point: the step overshoots.
                rate = _downhill(strains, size, response.stress)
                if not (plastic or rough) or rate >= -0.5 * rate_before:
                    break
                length, move, blocked = 0.5 * length, -0.5 * length, -1
            if blocked < 0 or iteration < 2:
                break
            strains[blocked].free = 0
    return response, False
