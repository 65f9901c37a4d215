"""Finds the capacity of a layered section, and its state over the depth at that load."""

import math

import numpy as np

from fesfrc.compiled import cache_folder
from fesfrc.errors import InputError
from fesfrc.sectional.actions import external_tension, moment_arm
from fesfrc.sectional.features import FIBRES
from fesfrc.sectional.layered import loading
from fesfrc.sectional.layered.bending import largest_moment
from fesfrc.sectional.layered.from_symbols import beam_from
from fesfrc.sectional.layered.records import LayeredSection
from fesfrc.sectional.layered.section import cut
from fesfrc.sectional.moment_curvature import curvatures, unplaced_inputs
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.symbols import SectionalBeam

_BROKEN = "finds no solution: the axial force or the prestress alone breaks the section"
_NO_SHEAR = "finds no solution: no equilibrium was found under any shear"
_ENDINGS = {
    loading.CARRIED: "flexure under the load governs",
    loading.CHORD_FAILS: "the section fails in flexure, under its moment and the pull of its web",
}


def needs_compiling() -> bool:
    return not any(cache_folder().glob("layered*/loading.ramp-*.nbi"))


def _flattest_crack(s: SectionalBeam) -> float:
    """Return the slope from support to load, or less under CSA's minimum of stirrups."""
    if not (s.has("a", "fyw") and s.Asw_s) or s.is_estimated("a"):
        return 0.0
    return min(s.Asw_s * s.fyw / (0.06 * math.sqrt(s.fc) * s.bw), 1.0) * min(s.z / s.a, 1.0)


def _section(s: SectionalBeam) -> tuple[LayeredSection, float]:
    """Return the section and its axial force. A model's prestress is in its bars instead."""
    beam, concrete = concrete_beam(s.member or beam_from(s))
    if beam.span.hogging:
        s.notes.append("the span hogs, so its depths count from the soffit")
    if not (beam.shear_section.layers and s.d):
        raise InputError("needs bars in the lower half of the section")
    if not concrete.has_fibres and FIBRES.is_in(s.fresh()):
        s.warnings.append("it ignores the fibres, for which it needs fR1 and fR3 or tension_law")
    s.warnings += unplaced_inputs(s)
    if s.de and not s.member:
        s.warnings.append("it ignores de, and takes the axial force at the centroid")
    area = s.A_frp + s.get("As_steel", 0.0) or s.As
    diameter = s.estimate("db", min(math.sqrt(4 * area / 3 / math.pi), 32.0), "as of three bars")
    if not diameter:
        raise InputError("needs db above 0")
    aggregate = s.estimate("dg", float(concrete.aggregate), "a common size")
    return cut(beam, concrete, diameter, aggregate, _flattest_crack(s)), float(external_tension(s))


def _arms(s: SectionalBeam) -> tuple[float, float]:
    """Return M/V at the section, which is at least halfway to the load, and at the load."""
    arm = moment_arm(s) if s.has("m") else max(moment_arm(s), s.a / 2)
    if s.has("a"):
        s.expect("a/d", s.a / s.d, low=2.0)
    return float(arm), float(max(arm, s.get("a", 0.0)))


def _profiles(section: LayeredSection) -> dict[str, list[float]]:
    layers = section.layers
    angle = np.arctan(layers["tangent"])
    shear_strain = (layers["strain_1"] - layers["strain_2"]) * np.sin(2 * angle)
    columns = {
        "depth_mm": layers["depth"],
        "thickness_mm": layers["thickness"],
        "section_width_mm": layers["width"],
        "strain_x": layers["strain_x"],
        "shear_strain": np.copysign(shear_strain, layers["shear_stress"]),
        "strain_1": layers["strain_1"],
        "stress_x_MPa": np.interp(layers["strain_x"], *section.web.uniaxial) - layers["thrust"],
        "shear_stress_MPa": layers["shear_stress"],
        "clamping_MPa": layers["clamping"],
        "angle_deg": np.degrees(angle),
        "crack_width_mm": layers["crack_width"],
    }
    return {name: column.tolist() for name, column in columns.items()}


def _report(s: SectionalBeam, section: LayeredSection, outcome: loading.Outcome) -> None:
    s.profiles = profiles = _profiles(section)
    s.keep(top_strain=outcome.plane.top_strain, curvature=outcome.plane.curvature)
    if outcome.ending == loading.LAYER_FAILS:
        at = {name: column[outcome.layer] for name, column in profiles.items()}
        s.keep(failing_depth=at["depth_mm"], theta=at["angle_deg"], w=at["crack_width_mm"])
    elif outcome.ending == loading.UNSETTLED:
        s.warnings.append("no equilibrium was found under more shear, so this is a lower bound")
    else:
        s.notes.append(_ENDINGS[outcome.ending])
    if any(profiles["clamping_MPa"]):
        s.notes.append("its cracks reach from support to load, which clamp the web")


def shear_capacity(s: SectionalBeam) -> float:
    """Return the lesser of what the section carries and the shear at flexural failure. N."""
    (section, axial), (arm, load_arm) = _section(s), _arms(s)
    moment = largest_moment(section, axial, curvatures(section.height))
    if not moment > 0:
        raise InputError(_BROKEN)
    crushing = s.fc * (section.layers["width"] @ section.layers["thickness"])
    most = min(moment / load_arm, crushing) if load_arm else crushing
    outcome = loading.ramp(section, axial, arm, most, section.layers.copy())
    if not outcome.shear > 1e-4 * most:
        raise InputError(_BROKEN if outcome.ending == loading.CHORD_FAILS else _NO_SHEAR)
    s.keep(M=arm * outcome.shear, N=axial, M_flexure=moment)
    _report(s, section, outcome)
    return outcome.shear
