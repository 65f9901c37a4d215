"""Takes a layer as a panel of the modified compression field theory (Vecchio and Collins 1986).

Its longitudinal strain and its shear stress are given, and it has no stress across the beam unless
its cracks are as flat as they can be. The angle is that of the cracks and of the compression, from
the axis of the beam.
"""

import math
from typing import NamedTuple

from fesfrc.arrays import Record
from fesfrc.compiled import inlined, loop
from fesfrc.sectional.layered.numerics import MOST_TRIALS, advanced, sampled_at, search_from
from fesfrc.sectional.layered.records import Web

LOG_UNSHEARED = math.log(1e-12)  # of a strain that is as good as none
_LOG_UNCRACKED, _LOG_TORN = math.log(3e-5), math.log(0.2)
_TOLERANCE = 1e-5


class Panel(NamedTuple):
    strain_1: float  # principal, tensile
    strain_2: float  # principal, compressive and so negative
    strain_y: float  # across the beam
    tangent: float  # of the angle
    crack_width: float  # mm
    tension: float  # MPa, f1
    compression: float  # MPa, f2, positive
    stirrups: float  # MPa, their force over the concrete's area in plan


@inlined
def shear_stress(panel: Panel) -> float:
    return (panel.tension + panel.compression) * panel.tangent / (1 + panel.tangent**2)


@inlined
def _longitudinal_stress(panel: Panel) -> float:
    return (panel.tension * panel.tangent**2 - panel.compression) / (1 + panel.tangent**2)


@inlined
def _cracked_share(web: Web, strain_1: float) -> float:
    """Return the part of the principal strain that is beyond cracking."""
    return max(1 - web.bridging.y[0] / (web.E * strain_1), 0.0)


@inlined
def _crack_width(web: Web, layer: Record, strain_1: float, tangent: float) -> float:
    spacing = math.sqrt(1 + tangent**2) / (tangent / layer.spacing_x + 1 / layer.spacing_y)
    return _cracked_share(web, strain_1) * strain_1 * spacing


@inlined
def _cracked_tension(
    web: Web, layer: Record, strain_1: float, width: float, tangent: float, reserve: float
) -> float:
    """Add to the tension law the stiffening that stirrups and interlock take over a crack."""
    bridging = sampled_at(web.bridging, width)
    stiffening = 0.33 * web.root_fc / (1 + math.sqrt(3.6 * layer.bond * strain_1))
    lost = max(1 - bridging / web.bridging.y[0], 0.0)  # Bond makes up only for what a crack lost.
    interlock = 0.18 * web.root_fc / (0.31 + 24 * width / web.roughness)
    return bridging + min(lost * stiffening, reserve + interlock * tangent)


@inlined
def _compression(web: Web, strain_1: float, strain_2: float) -> float:
    softening = max(1.0, 0.8 + 0.34 * strain_1 / web.peak_strain)
    return -sampled_at(web.uniaxial, strain_2) / softening


@loop
def panel_at(web: Web, layer: Record, log_opening: float, log_squeeze: float) -> Panel:
    """Return the stresses once shear has moved both principal strains from those of strain_x."""
    opening, squeeze = math.exp(log_opening), math.exp(log_squeeze)
    stretch, shortening = max(layer.strain_x, 0.0), max(-layer.strain_x, 0.0)
    strain_1, strain_2 = stretch + opening, -shortening - squeeze
    strain_y = opening - squeeze
    tangent = math.sqrt((stretch + squeeze) / (shortening + opening))
    width = _crack_width(web, layer, strain_1, tangent)
    force = math.copysign(sampled_at(web.stirrups, abs(strain_y)), strain_y)
    reserve = max(web.stirrup_strength - force, 0.0) / layer.width
    tension = web.E * strain_1
    if width > 0:
        tension = _cracked_tension(web, layer, strain_1, width, tangent, reserve)
    compression = _compression(web, strain_1, strain_2)
    stirrups = force / layer.width
    return Panel(strain_1, strain_2, strain_y, tangent, width, tension, compression, stirrups)


@inlined
def _least_squeeze(web: Web, layer: Record, opening: float) -> float:
    """Return the stress that keeps the cracks from turning flatter than they can."""
    stretch, shortening = max(layer.strain_x, 0.0), max(-layer.strain_x, 0.0)
    tangent = web.flattest * _cracked_share(web, stretch + opening)
    return tangent**2 * (shortening + opening) - stretch


@inlined
def _balanced(web: Web, layer: Record, log_opening: float) -> Panel:
    """Squeeze the panel with this opening until it has no stress across the beam."""
    search = search_from(layer.log_squeeze + log_opening - layer.log_opening, 0.5)
    for _ in range(MOST_TRIALS):
        panel = panel_at(web, layer, log_opening, search.x)
        pushing = panel.compression * panel.tangent**2
        tying = panel.stirrups * (1 + panel.tangent**2)
        excess = (pushing - panel.tension - tying) / (pushing + panel.tension + abs(tying))
        if abs(excess) < 0.1 * _TOLERANCE:
            break
        search = advanced(search, excess, 2.0)
    layer.log_opening, layer.log_squeeze = log_opening, search.x
    least = _least_squeeze(web, layer, math.exp(log_opening))
    if least > math.exp(search.x):
        layer.log_squeeze = math.log(least)
        panel = panel_at(web, layer, log_opening, layer.log_squeeze)
    return panel


@inlined
def unshear(layer: Record) -> None:
    layer.log_opening = layer.log_squeeze = LOG_UNSHEARED
    layer.new_thrust = 0.0


@inlined
def _thrust(web: Web, layer: Record, panel: Panel) -> float:
    """Return what shear takes off the uniaxial stress. No stiffening crosses a crack to add any."""
    unsheared = min(panel.tension, sampled_at(web.uniaxial, layer.strain_x))
    thrust = unsheared - _longitudinal_stress(panel)
    return max(thrust, 0.0) if layer.strain_x > 0 else thrust


@loop
def carry_shear(web: Web, layer: Record) -> bool:
    """Open the layer from its last state until it carries its shear stress, if it ever does."""
    wanted = abs(layer.shear_stress)
    if wanted < _TOLERANCE:
        unshear(layer)
        return True
    search = search_from(layer.log_opening, 0.5)
    for _ in range(MOST_TRIALS):
        panel = _balanced(web, layer, search.x)
        if search.x > _LOG_TORN or panel.strain_y > web.stirrup_rupture:
            break
        excess = math.log(shear_stress(panel) / wanted + 1e-9)
        if abs(excess) < _TOLERANCE:
            layer.new_thrust = _thrust(web, layer, panel)
            return True
        # Short steps where it may crack, so as not to pass over a peak.
        search = advanced(search, excess, max(0.25, (_LOG_UNCRACKED - search.x) / 2))
    return False


@inlined
def record_state(web: Web, layer: Record) -> None:
    panel = panel_at(web, layer, layer.log_opening, layer.log_squeeze)
    layer.strain_1, layer.strain_2 = panel.strain_1, panel.strain_2
    layer.tangent, layer.crack_width = panel.tangent, panel.crack_width
    clamping = shear_stress(panel) * panel.tangent - panel.tension - panel.stirrups
    layer.clamping = clamping if clamping > 1e-3 * web.root_fc and panel.crack_width > 0 else 0.0
