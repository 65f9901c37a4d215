"""Finds the openings and slips at which each crack of a point carries the stress across it.

This is a descent on the point's energy. A sweep solves one unknown at a time exactly, which
crosses the kinks of the laws; a Newton step, cut at the next kink, then moves them all at once.
The contact of a rough crack is smooth, and couples its opening with its slip.
"""

import math
from typing import NamedTuple

from fesfrc.arrays import Floats, Record, Records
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
    Stiffness,
    add_scaled,
    apply,
    dot,
    elastic_stress,
    read,
    write,
)
from fesfrc.constitutive.sliding import balance_slip
from fesfrc.constitutive.tension import balance_opening

_MAX_ITERATIONS = 200
_TOLERANCE = 1e-8  # share of ft
_CONTACT_TRIALS = 40
_CONTACT_ERROR = 0.3  # share of the stress that a move releases, by which contact may be misjudged
_LEAST_SLOPE = 1e-10  # share of E; two wide-open cracks would make the matrix singular


class Scratch(NamedTuple):
    """Room for one point: opening and slip of each crack in turn, and their matrix."""

    unknowns: Records
    matrix: Floats


@inlined
def _touch(law: Record, crack: Record, opening: Record, slip: Record) -> None:
    """Bring the contact of one crack up to date with its unknowns."""
    contact = contact_density(law, crack, opening.value, slip.value)
    opening.contact, opening.contact_slope = contact.normal, contact.normal_slope
    slip.contact, slip.contact_slope = contact.shear, contact.shear_slope
    slip.coupling = contact.coupling


@inlined
def _start(law: Record, cracks: Records, count: int, unknowns: Records) -> None:
    for index in range(count):
        crack, opening, slip = cracks[index], unknowns[2 * index], unknowns[2 * index + 1]
        write(opening.direction, Mohr(1.0, crack.cos2, crack.sin2))
        write(slip.direction, Mohr(0.0, -crack.sin2, crack.cos2))
        opening.value, slip.value = crack.opening, crack.slip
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
            balance_slip(crack, unknown, drive - contact + slope * before, spring + slope)
        else:
            balance_opening(curve, crack, unknown, drive - contact + slope * before, spring + slope)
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
def _largest_misfit(
    law: Record, cracks: Records, unknowns: Records, size: int, stress: Mohr
) -> float:
    largest = 0.0
    for index in range(size):
        unknown = unknowns[index]
        if unknown.free:
            largest = max(largest, abs(_misfit(unknown, stress)))
        else:
            strength = 0.0 if cracks[index >> 1].reach > 0.0 else law.ft
            largest = max(
                largest, dot(read(unknown.direction), stress) - strength - unknown.contact
            )
    return largest


@inlined
def _factorise(law: Record, tangent: Stiffness, scratch: Scratch, size: int) -> int:
    """L D L' in place. Returns the first row with a pivot that is not positive, or else `size`."""
    unknowns, matrix = scratch
    for row in range(size):
        stress = apply(tangent, read(unknowns[row].direction))
        pivot = dot(read(unknowns[row].direction), stress) + unknowns[row].slope
        pivot += unknowns[row].contact_slope
        for column in range(row):
            entry = 0.0
            if unknowns[row].free and unknowns[column].free:
                entry = dot(read(unknowns[column].direction), stress)
                if row & 1 and column == row - 1:
                    entry += unknowns[row].coupling
                for inner in range(column):
                    entry -= matrix[row, inner] * matrix[column, inner] * matrix[inner, inner]
            matrix[row, column] = entry / matrix[column, column]
            pivot -= entry * matrix[row, column]
        matrix[row, row] = pivot + _LEAST_SLOPE * law.E if unknowns[row].free else 1.0
        if matrix[row, row] <= 0.0:
            return row
    return size


@inlined
def _newton_direction(law: Record, response: Response, scratch: Scratch, size: int) -> float:
    """Set each unknown's `change`, and return how far along it the energy falls."""
    unknowns, matrix = scratch
    unstable = _factorise(law, response.tangent, scratch, size)
    for row in range(size):
        change = 1.0 if row == unstable else 0.0
        if unstable == size and unknowns[row].free:
            change = _misfit(unknowns[row], response.stress)
            for column in range(row):
                change -= matrix[row, column] * matrix[column, column] * unknowns[column].change
            change /= matrix[row, row]
        unknowns[row].change = change
    for row in range(min(unstable, size - 1), 0, -1):
        for column in range(row):
            unknowns[column].change -= matrix[row, column] * unknowns[row].change
    if unstable == size:
        return 1.0
    # Two cracks soften against each other: go downhill until one of them unloads.
    if _downhill(unknowns, size, response.stress) < 0.0:
        for row in range(size):
            unknowns[row].change = -unknowns[row].change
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
def balance_cracks(
    law: Record,
    curve: Records,
    cracks: Records,
    count: int,
    strain: Mohr,
    sound: Soundness,
    scratch: Scratch,
) -> tuple[Response, bool]:
    """The response of the concrete between the cracks, and whether the balance was found."""
    unknowns, size = scratch.unknowns, 2 * count
    rough = False
    for index in range(count):
        rough |= cracks[index].contact > 0.0
    if count == 1 and not rough:
        # In elastic concrete one smooth crack opens and slips independently, so one sweep is exact.
        _start(law, cracks, 1, unknowns)
        _sweep(
            law, curve, cracks, unknowns, 2, _respond(law, strain, sound, unknowns, 2, False).stress
        )
        response = _respond(law, strain, sound, unknowns, 2, False)
        if not yields(law, response.stress, sound):
            return response, True
    _start(law, cracks, count, unknowns)
    tolerance = _TOLERANCE * law.ft + 1e-13 * law.E * math.sqrt(dot(strain, strain))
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
            whole = _newton_direction(law, response, scratch, size)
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
