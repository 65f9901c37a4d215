"""Raises shear and moment together, until a layer or the whole section can take no more."""

import math
from typing import NamedTuple

from fesfrc.arrays import Records
from fesfrc.compiled import inlined, loop
from fesfrc.sectional.layered.bending import Plane, bar_strain, bar_stress, bent_by, cracking_force
from fesfrc.sectional.layered.numerics import sampled_at
from fesfrc.sectional.layered.panel import carry_shear, record_state, unshear
from fesfrc.sectional.layered.records import LayeredSection

CARRIED, LAYER_FAILS, CHORD_FAILS, UNSETTLED = range(4)
_PRECISION = 1e-3  # of the capacity
_TOLERANCE = 1e-3  # of the thrust, over the shear
_LONGEST_LEAP = 0.1  # of the shear
_MOST_SWEEPS, _MOST_STEPS = 150, 200


class Outcome(NamedTuple):
    shear: float  # N, that the section carries
    plane: Plane  # its strains then
    ending: int  # what happens under more, or CARRIED if no more was asked
    layer: int  # the one that fails, for LAYER_FAILS


@inlined
def _set_strains(section: LayeredSection, plane: Plane) -> None:
    """A layer's stiffness is the slope over its own range of strain, and 0 where it softens."""
    law = section.web.rising
    for layer in section.layers:
        strain = layer.strain_x = plane.top_strain + plane.curvature * layer.depth
        half = max(abs(plane.curvature) * layer.thickness / 2, 1e-5)
        rise = sampled_at(law, strain + half) - sampled_at(law, strain - half)
        layer.stiffness = rise / (2 * half)


@inlined
def _bar_stiffness(section: LayeredSection, index: int, plane: Plane) -> float:
    """Return the stiffness by the secant, since bars yield over a short length only. N."""
    strain = max(abs(bar_strain(section, index, plane.top_strain, plane.curvature)), 1e-9)
    return section.bars[index].area * bar_stress(section, index, strain) / strain


@inlined
def _set_shear_stresses(section: LayeredSection, plane: Plane, shear: float) -> None:
    """The shear flow is the change of longitudinal force above a depth, as the moment changes."""
    total = first = second = 0.0
    for layer in section.layers:
        stiffness = layer.stiffness * layer.width * layer.thickness
        total, first = total + stiffness, first + stiffness * layer.depth
        second += stiffness * layer.depth**2
    for index, bar in enumerate(section.bars):
        stiffness = _bar_stiffness(section, index, plane)
        total, first = total + stiffness, first + stiffness * bar.depth
        second += stiffness * bar.depth**2
    axis = first / total
    bending_rate = shear / (second - total * axis**2)  # of curvature along the beam
    flow, index = 0.0, 0
    for layer in section.layers:
        while index < len(section.bars) and section.bars[index].depth < layer.depth:
            arm = axis - section.bars[index].depth
            flow += bending_rate * arm * _bar_stiffness(section, index, plane)
            index += 1
        gain = bending_rate * (axis - layer.depth) * layer.stiffness * layer.width * layer.thickness
        layer.shear_stress = (flow + gain / 2) / layer.width
        flow += gain


@inlined
def _shear_layers(section: LayeredSection) -> int:
    """Return the first layer that cannot carry its shear stress, or -1."""
    for index, layer in enumerate(section.layers):
        if not carry_shear(section.web, layer):
            unshear(layer)  # Its last state may lie beyond a peak that is high enough.
            if not carry_shear(section.web, layer):
                return index
    return -1


@inlined
def _misfit(section: LayeredSection) -> float:
    """Return by how much the layers' thrust differs from what the plane was found with. N."""
    force = 0.0
    for layer in section.layers:
        force += abs(layer.new_thrust - layer.thrust) * layer.width * layer.thickness
    return force


@inlined
def _relax(section: LayeredSection, share: float, is_first: bool) -> float:
    """Move the thrust by a share of its misfit, and return the share, which is Aitken's."""
    along = square = 0.0
    for layer in section.layers:
        change = layer.new_thrust - layer.thrust - layer.last_misfit
        area = layer.width * layer.thickness
        along, square = along + layer.last_misfit * change * area, square + change**2 * area
    if not is_first and square > 0:
        share = min(max(-share * along / square, 0.01), 1.0) if along < 0 else 1.0
    for layer in section.layers:
        layer.last_misfit = layer.new_thrust - layer.thrust
        layer.thrust += share * layer.last_misfit
    return share


@loop
def _settle(
    section: LayeredSection, axial: float, moment: float, shear: float, plane: Plane
) -> Outcome:
    """Bend the section and shear its layers in turn, until their thrust no longer changes."""
    tolerance, share = _TOLERANCE * shear + 1e-6 * cracking_force(section), 1.0
    for sweep in range(_MOST_SWEEPS):
        plane = bent_by(section, axial, moment, plane)
        if math.isnan(plane.moment):
            return Outcome(shear, plane, CHORD_FAILS, -1)
        _set_strains(section, plane)
        _set_shear_stresses(section, plane, shear)
        failing = _shear_layers(section)
        if failing >= 0:
            return Outcome(shear, plane, LAYER_FAILS, failing)
        if _misfit(section) < tolerance:
            return Outcome(shear, plane, CARRIED, -1)
        share = _relax(section, share, sweep == 0)
    return Outcome(shear, plane, UNSETTLED, -1)


@inlined
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@loop
def ramp(section: LayeredSection, axial: float, arm: float, most: float, kept: Records) -> Outcome:
    """Raise the shear towards `most`, with a moment of `arm` times it.

    The layers end in the last state that was in equilibrium. `kept` is room for a copy of them.
    """
    carried = _settle(section, axial, 0.0, 0.0, Plane(0.0, 0.0, 0.0))
    if carried.ending != CARRIED:
        return carried
    _copy(section.layers, kept)
    step, leap, successes, last = most / 4, 0.02, 0, carried
    for _ in range(_MOST_STEPS):
        shear = min(carried.shear + step, most)
        last = _settle(section, axial, arm * shear, shear, carried.plane)
        if last.ending == CARRIED:
            carried, successes = last, successes + 1
            _copy(section.layers, kept)
            step *= 2 if successes > 2 else 1
        else:
            _copy(kept, section.layers)
            step, successes = step / 2, 0
        is_narrow = step < _PRECISION * carried.shear / 2
        if is_narrow and last.ending == UNSETTLED and leap < _LONGEST_LEAP:
            leap *= 2  # A crack that opens and closes in turn has settled under more load.
            step = leap * carried.shear
        elif is_narrow or carried.shear == most:
            break
    else:
        last = Outcome(most, carried.plane, UNSETTLED, -1)
    for layer in section.layers:
        record_state(section.web, layer)
    return Outcome(carried.shear, carried.plane, last.ending, last.layer)
