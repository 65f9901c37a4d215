"""Finds the openings and slips at which each crack of a point carries the stress across it.

This is a descent on the point's energy. A sweep solves one unknown at a time exactly, which
crosses the kinks of the laws; a Newton step, cut at the next kink, then moves them all at once.
The contact of a rough crack is smooth, and couples its opening with its slip.
"""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.compression import (
    Response,
    Soundness,
    elastic_response,
    plastic_response,
    yields,
)
from fesfrc.constitutive.contact import contact_density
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
from fesfrc.constitutive.tension import Piece, balance_opening, opening_at

_MAX_ITERATIONS = 200
_RESUMED_ITERATIONS = 6
_TOLERANCE = 1e-8  # share of ft
_CONTACT_TRIALS = 40
_CONTACT_ERROR = 0.3  # share of the stress that a move releases, by which contact may be misjudged
_LEAST_SLOPE = 1e-10  # share of E; two wide-open cracks would make the matrix singular


@inlined
def _touch(law: Record, crack: Record, opening: Record, slip: Record) -> None:
    """Bring the contact of one crack up to date with its unknowns."""
    contact = contact_density(law, crack, opening.value, slip.value)
    opening.contact, opening.contact_slope = contact.normal, contact.normal_slope
    slip.contact, slip.contact_slope = contact.shear, contact.shear_slope
    slip.coupling = contact.coupling


@inlined
def _put(unknown: Record, piece: Piece, free: bool) -> None:
    unknown.value, unknown.traction, unknown.slope, unknown.low, unknown.high = piece
    unknown.free = free


@inlined
def _start(law: Record, cracks: Records, count: int, unknowns: Records, from_trial: bool) -> None:
    for index in range(count):
        crack, opening, slip = cracks[index], unknowns[2 * index], unknowns[2 * index + 1]
        write(opening.direction, Mohr(1.0, crack.cos2, crack.sin2))
        write(slip.direction, Mohr(0.0, -crack.sin2, crack.cos2))
        opening.value = crack.trial_opening if from_trial else crack.opening
        slip.value = crack.trial_slip if from_trial else crack.slip
        _touch(law, crack, opening, slip)


@inlined
def strain_between_cracks(strain: Mohr, unknowns: Records, size: int) -> Mohr:
    for index in range(size):
        strain = add_scaled(strain, -unknowns[index].value, read(unknowns[index].direction))
    return strain


@inlined
def _balance_one(
    law: Record, curve: Records, crack: Record, unknowns: Records, index: int, stress: Mohr
) -> None:
    """Solve one unknown: exactly without contact, and else nearly, by bracketed Newton steps."""
    unknown, opening, slip = unknowns[index], unknowns[index & ~1], unknowns[index | 1]
    spring = law.G if index & 1 else law.bulk + law.G
    drive = dot(read(unknown.direction), stress) + spring * unknown.value
    low, high = -math.inf, math.inf
    for _ in range(_CONTACT_TRIALS):
        before, contact, slope = unknown.value, unknown.contact, unknown.contact_slope
        if index & 1:
            piece = balance_slip(crack, drive - contact + slope * before, spring + slope)
        else:
            piece = balance_opening(curve, crack, drive - contact + slope * before, spring + slope)
        _put(unknown, piece, piece.high > 0.0 or index & 1 == 1)
        if crack.contact == 0.0:
            return
        move = unknown.value - before
        _touch(law, crack, opening, slip)
        error = unknown.contact - contact - slope * move
        if abs(error) <= _CONTACT_ERROR * spring * abs(move) + 1e-12:
            return
        low, high = (before, high) if move > 0.0 else (low, before)
        if not low < unknown.value < high:
            unknown.value = 0.5 * (low + high)
            _touch(law, crack, opening, slip)


@inlined
def _sweep(
    law: Record, curve: Records, cracks: Records, unknowns: Records, size: int, stress: Mohr
) -> None:
    for index in range(size):
        unknown = unknowns[index]
        direction, before = read(unknown.direction), unknown.value
        _balance_one(law, curve, cracks[index >> 1], unknowns, index, stress)
        stress = add_scaled(stress, before - unknown.value, elastic_stress(law, direction))


@inlined
def _misfit(unknown: Record, stress: Mohr) -> float:
    return dot(read(unknown.direction), stress) - unknown.traction - unknown.contact


@inlined
def _beyond_strength(law: Record, crack: Record, opening: Record, stress: Mohr) -> float:
    """The stress that is left to open a shut crack."""
    strength = 0.0 if crack.reach > 0.0 else law.ft
    return dot(read(opening.direction), stress) - strength - opening.contact


@inlined
def _largest_misfit(
    law: Record, cracks: Records, unknowns: Records, size: int, stress: Mohr
) -> float:
    largest = 0.0
    for index in range(size):
        unknown = unknowns[index]
        if unknown.free:
            largest = max(largest, abs(_misfit(unknown, stress)))
        else:
            largest = max(largest, _beyond_strength(law, cracks[index >> 1], unknown, stress))
    return largest


@inlined
def _release(law: Record, response: Response, unknowns: Records, size: int) -> int:
    """Set the unknowns free one after another, each a spring in series with all before it.

    Each gets the `change` that balances it while the later ones are held. Returns the first that
    is unstable, or else `size`.
    """
    stress, tangent = response.stress, response.tangent
    for index in range(size):
        unknown, opening = unknowns[index], unknowns[index & ~1]
        unknown.change = 0.0
        if not unknown.free:
            continue
        direction, misfit = read(unknown.direction), _misfit(unknown, stress)
        relief = apply(tangent, direction)
        stiffness = dot(direction, relief) + unknown.slope + unknown.contact_slope
        if index & 1 and opening.free and unknown.coupling != 0.0:
            coupling, give = unknown.coupling, read(opening.give)
            relief = add_scaled(relief, -coupling, give)
            stiffness -= coupling * (2.0 * dot(give, direction) + coupling * opening.compliance)
            misfit -= coupling * opening.change
        stiffness += _LEAST_SLOPE * law.E
        if stiffness <= 0.0:
            return index
        unknown.compliance = compliance = 1.0 / stiffness
        unknown.change = misfit * compliance
        write(unknown.give, add_scaled(Mohr(0.0, 0.0, 0.0), compliance, relief))
        stress = add_scaled(stress, -misfit * compliance, relief)
        tangent = add_outer(tangent, -compliance, relief)
    return size


@inlined
def _newton_direction(law: Record, response: Response, unknowns: Records, size: int) -> float:
    """Set each unknown's `change`, and return how far along it the energy falls."""
    unstable = _release(law, response, unknowns, size)
    if unstable < size:
        for index in range(size):
            unknowns[index].change = 1.0 if index == unstable else 0.0
    taken = Mohr(0.0, 0.0, 0.0)  # the strain that the later unknowns take up
    for index in range(size - 1, -1, -1):
        unknown, slip = unknowns[index], unknowns[index | 1]
        if unknown.free and index < unstable:
            unknown.change -= dot(read(unknown.give), taken)
            if not index & 1:
                unknown.change -= slip.coupling * unknown.compliance * slip.change
        taken = add_scaled(taken, unknown.change, read(unknown.direction))
    if unstable == size:
        return 1.0
    # Two cracks soften against each other: go downhill until one of them unloads.
    if _downhill(unknowns, size, response.stress) < 0.0:
        for index in range(size):
            unknowns[index].change = -unknowns[index].change
    return math.inf


@inlined
def _downhill(unknowns: Records, size: int, stress: Mohr) -> float:
    rate = 0.0
    for index in range(size):
        rate += unknowns[index].change * _misfit(unknowns[index], stress)
    return rate


@inlined
def _length_to_kink(unknowns: Records, size: int, whole: float) -> tuple[float, int]:
    """How far the step can go, and which unknown then meets a kink, or -1."""
    length, blocked = whole, -1
    for index in range(size):
        unknown = unknowns[index]
        if unknown.change != 0.0:
            bound = unknown.high if unknown.change > 0.0 else unknown.low
            room = (bound - unknown.value) / unknown.change
            blocked = index if room < length else blocked
            length = min(length, room)
    return (max(length, 0.0) if length < math.inf else 0.0), blocked


@inlined
def _advance(law: Record, cracks: Records, unknowns: Records, size: int, length: float) -> None:
    for index in range(size):
        unknown = unknowns[index]
        unknown.value += length * unknown.change
        unknown.traction += length * unknown.change * unknown.slope
    for index in range(size >> 1):
        _touch(law, cracks[index], unknowns[2 * index], unknowns[2 * index + 1])


@inlined
def _respond(
    law: Record, strain: Mohr, sound: Soundness, unknowns: Records, size: int, plastic: bool
) -> Response:
    strain = strain_between_cracks(strain, unknowns, size)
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
    unknowns: Records,
) -> tuple[Response, bool]:
    """As `balance_cracks`, but by Newton's method alone and from the last trial state.

    That is usually so near that a step or two will do. Where they do not, this gives up.
    """
    size, tolerance, on_pieces = 2 * count, _tolerance(law, strain), False
    _start(law, cracks, count, unknowns, True)
    for _ in range(_RESUMED_ITERATIONS):
        response = _respond(law, strain, sound, unknowns, size, True)
        if on_pieces and _largest_misfit(law, cracks, unknowns, size, response.stress) <= tolerance:
            return response, True
        for index in range(count):
            crack, opening, slip = cracks[index], unknowns[2 * index], unknowns[2 * index + 1]
            pulled = _beyond_strength(law, crack, opening, response.stress) > 0.0
            _put(opening, opening_at(curve, crack, opening.value), opening.value > 0.0 or pulled)
            _put(slip, slip_at(crack, slip.value), True)
        if _largest_misfit(law, cracks, unknowns, size, response.stress) <= tolerance:
            return response, True
        if _newton_direction(law, response, unknowns, size) == math.inf:
            break
        on_pieces = True
        for index in range(size):
            unknown = unknowns[index]
            target = unknown.value + unknown.change
            on_pieces &= unknown.low <= target <= unknown.high or not unknown.free
            if target < 0.0 and not index & 1:
                unknown.change = -unknown.value
        _advance(law, cracks, unknowns, size, 1.0)
    return elastic_response(law, strain, sound.hardening), False


@inlined
def balance_cracks(
    law: Record,
    curve: Records,
    cracks: Records,
    count: int,
    strain: Mohr,
    sound: Soundness,
    unknowns: Records,
) -> tuple[Response, bool]:
    """The response of the concrete between the cracks, and whether the balance was found."""
    size, tolerance, rough = 2 * count, _tolerance(law, strain), False
    for index in range(count):
        rough |= cracks[index].contact > 0.0
    _start(law, cracks, count, unknowns, False)
    # Most cracked points do not yield, so the elastic balance comes first.
    plastic = False
    response = _respond(law, strain, sound, unknowns, size, plastic)
    for iteration in range(_MAX_ITERATIONS):
        _sweep(law, curve, cracks, unknowns, size, response.stress)
        response = _respond(law, strain, sound, unknowns, size, plastic)
        if _largest_misfit(law, cracks, unknowns, size, response.stress) <= tolerance:
            if plastic or not yields(law, response.stress, sound):
                return response, True
            plastic = True
            response = _respond(law, strain, sound, unknowns, size, plastic)
        # An unknown that meets a kink waits there for the next sweep, while the others go on.
        for _ in range(size):
            whole = _newton_direction(law, response, unknowns, size)
            length, blocked = _length_to_kink(unknowns, size, whole)
            rate_before, move = _downhill(unknowns, size, response.stress), length
            for _ in range(20):
                _advance(law, cracks, unknowns, size, move)
                response = _respond(law, strain, sound, unknowns, size, plastic)
                # Leaving the yield surface or making contact stiffens a point: the step overshoots.
                rate = _downhill(unknowns, size, response.stress)
                if not (plastic or rough) or rate >= -0.5 * rate_before:
                    break
                length, move, blocked = 0.5 * length, -0.5 * length, -1
            if blocked < 0 or iteration < 2:
                break
            unknowns[blocked].free = 0
    return response, False
