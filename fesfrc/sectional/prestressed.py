"""Applies the codes' rules for prestressed webs all along a shear span. Units are N, mm and MPa."""

from collections.abc import Iterator
from math import copysign, inf, sqrt
from typing import NamedTuple

from fesfrc.model.recipe import mean_tensile_strength
from fesfrc.sectional.actions import moment_arm
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.cross_section import JudgedBeam, Strip, between, centroid_depth
from fesfrc.sectional.features import (
    AXIAL,
    FLANGES,
    FRP,
    LIGHTWEIGHT,
    PRESTRESS,
    SLOPE,
    STIRRUPS,
    TRANSFER,
)
from fesfrc.sectional.spans import under_self_weight
from fesfrc.sectional.stress_block import strips_of
from fesfrc.sectional.symbols import SectionalBeam

_PARTS_OF_SPAN = 20
_BESIDE = 1e-3  # mm
_COUNTED = *AXIAL, TRANSFER, SLOPE, FLANGES


class _Gross(NamedTuple):
    """These are the properties of a gross section, whose compressed face is on top."""

    area: float
    centroid: float  # its depth
    modulus: float  # I over the distance to the face in tension
    lever: float  # I/S at the centroid

    @classmethod
    def of(cls, strips: list[Strip]) -> "_Gross":
        height = strips[-1].bottom
        area, first, second = (between(strips, 0, height, power) for power in range(3))
        centroid = first / area
        inertia = second - area * centroid**2
        above = centroid * between(strips, 0, centroid) - between(strips, 0, centroid, 1)
        return cls(area, centroid, inertia / (height - centroid), inertia / above)


class _Station(NamedTuple):
    """This is one section of the span, and what acts on it."""

    shape: _Gross
    bw: float
    d: float  # the depth of the bars and tendons in the tension half, or 0
    dp: float  # that of the tendons alone
    compression: float  # N, of prestress and axial load
    relief: float  # N mm, the moment of the prestress about the centroid
    Vp: float
    arm: float  # M/V of the load
    x: float | None = None
    scale: float = 1.0  # the load's shear at the control section over that here
    own_shear: float = 0.0
    own_moment: float = 0.0

    def cracking_moment(self, strength: float) -> float:
        """Return the load's moment at which bending brings this tension about."""
        stress = strength + self.compression / self.shape.area
        return max(stress * self.shape.modulus + self.relief - self.own_moment, 0.0)

    def cracking_shear(self, strength: float) -> float:
        return self.cracking_moment(strength) / self.arm if self.arm else inf


def _places(beam: JudgedBeam, clearance: float) -> list[float]:
    """List the sections of the span that are this far or more from the face of each support."""
    start, end = beam.span[:2]
    if beam.span.under_spread_load:
        start, end = sorted((beam.span.shear_x, beam.span.far_x))
    faces = [(each.x, each.plate_width / 2 + clearance) for each in beam.supports]
    places = {start + (end - start) * n / _PARTS_OF_SPAN for n in range(_PARTS_OF_SPAN + 1)}
    places |= beam.section_changes() | {x + side * gap for x, gap in faces for side in (-1, 1)}
    inside = (x + side * _BESIDE for x in sorted(places) for side in (-1, 1))
    clear = [x for x in inside if start < x < end and all(abs(x - at) > gap for at, gap in faces)]
    return clear or [(start + end) / 2]


def _of_beam(beam: JudgedBeam, clearance: float, stretch: float) -> Iterator[_Station]:
    own, span = under_self_weight(beam), beam.span
    for x in _places(beam, clearance):
        section, shear = beam.solid_cut(x, stretch), beam.statics.shear(x)
        shape, lower = _Gross.of(section.strips()), section.tension_layers
        tendons = [layer for layer in lower if layer.bar.prestressed]
        yield _Station(
            shape,
            section.shape.web_width,
            centroid_depth(lower) if lower else 0.0,
            centroid_depth(tendons) if tendons else 0.0,
            section.prestress_force + beam.axial_load,
            section.prestress_moment(shape.centroid),
            section.tendon_shear(shear),
            abs(beam.statics.moment(x) / shear),
            x,
            span.shear / abs(shear),
            own.shear(x) * copysign(1, shear),
            own.moment(x) * (-1 if span.hogging else 1),
        )


def _stations(s: SectionalBeam, clearance: float, stretch: float = 1.0) -> list[_Station]:
    """`stretch` lengthens the transfer. Symbols alone describe the section at d from the load."""
    if s.member and not {"P", "Vp", "alpha_l", "a", "m"}.intersection(s.unplaced):
        return list(_of_beam(s.member, clearance, stretch))
    shape, depth = _Gross.of(strips_of(s)), s.get("d", 0.0)
    force, arm = s.alpha_l * s.P, moment_arm(s) if depth and s.has("a") else 0.0
    relief = force * (depth - shape.centroid)
    return [_Station(shape, s.bw, depth, depth, force - s.N, relief, s.Vp, arm)]


def _weakest(s: SectionalBeam, found: list[tuple[_Station, Parts]]) -> tuple[_Station, Parts]:
    """Find the station that fails first. Its parts are scaled to the span's control section."""
    own = s.member.span.own_shear if s.member and found[0][0].x is not None else 0.0
    shears = [(parts.total - at.own_shear) * at.scale + own for at, parts in found]
    station, parts = found[shears.index(min(shears))]
    s.keep(sigma_cp=station.compression / station.shape.area, Vp=station.Vp)
    if station.x is not None:
        s.keep(section_x=station.x)
        s.notes.append(f"it fails first at x = {station.x:.0f}")
    return station, Parts(*(each and each * min(shears) / parts.total for each in parts))


@shear_model(*_COUNTED, needs=(PRESTRESS,), verified=False, design=True)
def ec2_2004_uncracked(s: SectionalBeam) -> Parts:
    """Follow EN 1992-1-1:2004, eq. 6.4, for a web that bending has not cracked.

    The prestress rises over 1.2 transfer lengths. By 6.2.2(3), the first section lies where a line
    at 45 degrees from the face of the support meets the centroid.
    """
    fctd = s.tensile_strength(mean_tensile_strength(s.fc), "as fctm") / s.gamma_c

    def resistance(at: _Station) -> Parts:
        stress = sqrt(max(fctd**2 + at.compression / at.shape.area * fctd, 0.0))
        return Parts(at.shape.lever * at.bw * stress + at.Vp)

    stations = _stations(s, s.height() - _Gross.of(strips_of(s)).centroid, stretch=1.2)
    weakest, parts = _weakest(s, [(each, resistance(each)) for each in stations])
    s.keep(fctd=fctd, I_S=weakest.shape.lever)
    load = (resistance(weakest).total - weakest.own_shear) * weakest.scale
    if any(each.cracking_shear(fctd) * each.scale < load for each in stations):
        s.warnings.append("bending cracks the span before that; ec2_2004 is for the cracked part")
    return parts


@shear_model(
    *(*_COUNTED, STIRRUPS, LIGHTWEIGHT),
    needs=(PRESTRESS,),
    refuses=(FRP,),
    verified=False,
    design=True,
)
def aci318_19_prestressed(s: SectionalBeam) -> Parts:
    """Follow ACI 318M-19, 22.5.6.3: the lesser of flexure-shear Vci and web-shear Vcw, and Vs.

    The first section lies h/2 from the face of the support, and no depth is less than 0.8 h.
    The transfer length is the beam's, and not the 50 diameters of 22.5.7.
    """
    stirrups = s.Asw_s and s.Asw_s * min(s.fyw, 420.0)
    enough = stirrups / s.bw >= max(0.062 * sqrt(s.fc), 0.35)
    root = (0.75 if s.lightweight else 1.0) * (sqrt(s.fc) if enough else min(sqrt(s.fc), 8.3))
    # The code asks for 0.4 (Aps fpu + As fy), where 0.4 fpu is about 0.45 of a strand's yield.
    least = 0.17 if s.has("fy") and s.fy * s.As * 0.45 <= s.P else 0.14
    height = s.height()

    def concrete(at: _Station) -> tuple[float, float]:
        area = at.bw * max(at.dp, 0.8 * height)
        flexure = 0.05 * root * area + at.own_shear + at.cracking_shear(0.5 * root)
        web = (0.29 * root + 0.3 * at.compression / at.shape.area) * area + at.Vp
        return max(flexure, least * root * at.bw * max(at.d, 0.8 * height)), web

    def resistance(at: _Station) -> Parts:
        depth, own = max(at.d, 0.8 * height), min(concrete(at))
        crushing = own + 0.66 * sqrt(s.fc) * at.bw * depth
        return Parts(s.phi_V * own, 0.0, s.phi_V * stirrups * depth, s.phi_V * crushing)

    if not s.member:
        s.given("d")
    if not s.has("m"):
        s.given("a")  # Vci needs the moment
    weakest, parts = _weakest(s, [(each, resistance(each)) for each in _stations(s, height / 2)])
    flexure, web = concrete(weakest)
    s.keep(
        Mcre=weakest.cracking_moment(0.5 * root),
        Vcw=web,
        **({"Vci": flexure} if flexure < inf else {}),
    )
    return parts
