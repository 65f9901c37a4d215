"""Finds the flexural capacity by the stress blocks of fib Model Code 2010, in N, mm and MPa."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.model.recipe import characteristic_strength, mean_tensile_strength
from fesfrc.sectional.actions import external_tension
from fesfrc.sectional.catalogue import MODELS, Parts, shear_model
from fesfrc.sectional.cross_section import BarLayer, CrossSection, Strip, between
from fesfrc.sectional.description import tension_bars
from fesfrc.sectional.features import AXIAL, FIBRES, FLANGES, FRP, MOMENT_ELSEWHERE, VOIDS
from fesfrc.sectional.roots import smooth_root
from fesfrc.sectional.symbols import SectionalBeam


class _Moment(NamedTuple):
    of_bars: float  # N mm, with what an axial force adds
    of_fibres: float
    axis: float  # mm, the depth of the neutral axis

    @property
    def total(self) -> float:
        return self.of_bars + self.of_fibres


def strips_of(s: SectionalBeam) -> list[Strip]:
    if s.member:
        return s.member.shear_section.strips()
    height = s.height()
    if not s.has("bf"):
        return [Strip(0, height, s.bw)]
    web_end = height - s.hf if s.flanges == 2 else height
    return [Strip(0, s.hf, s.bf), Strip(s.hf, web_end, s.bw), Strip(web_end, height, s.bf)]


def _block(s: SectionalBeam) -> tuple[float, float]:
    """Return the depth of the block over that of the neutral axis, and its stress."""
    excess = max(0.0, s.fc - 50)
    return 0.8 - excess / 400, (1 - excess / 200) * s.fc / s.gamma_c


def compression_above(s: SectionalBeam, axis: float) -> float:
    """Return the force of the concrete at failure, with the neutral axis at this depth. N."""
    share, strength = _block(s)
    return strength * between(strips_of(s), 0, share * axis)


def _reinforced(s: SectionalBeam, bars: SectionalBeam, section: CrossSection | None) -> _Moment:
    strips = section.strips() if section else strips_of(s)
    (share, strength), height = _block(s), s.h
    crushing = 0.0035 if s.fc <= 50 else (2.6 + 35 * ((90 - min(s.fc, 90)) / 100) ** 4) / 1000
    residual = (s.fFtu if s.has("fFtu") else s.fR3 / 3) / s.gamma_F
    at_yield, tension = bars.fy / s.gamma_s, external_tension(s) if s.member else s.N
    area, depth, modulus, prestress = bars.As, bars.d, bars.Es, bars.P and bars.P / bars.As

    def pull(axis: float) -> float:
        stress = prestress + modulus * crushing * (depth - axis) / axis
        return area * min(max(stress, -at_yield), at_yield)

    def misfit(axis: float) -> float:
        fibres = residual and residual * between(strips, axis, height)
        return strength * between(strips, 0, share * axis) + tension - pull(axis) - fibres

    bounds = 1e-9 * height, height / share
    if misfit(bounds[0]) >= 0 or misfit(bounds[1]) <= 0:
        raise InputError("finds no equilibrium: the axial force is too much for the section")
    axis = smooth_root(misfit, *bounds)
    # Moments are taken about the resultant of the compression.
    resultant = between(strips, 0, share * axis, 1) / between(strips, 0, share * axis)
    of_bars = pull(axis) * (depth - resultant)
    if tension:
        solid = replace(section, voids=()).strips() if section else strips
        centroid = between(solid, 0, height, 1) / between(solid, 0, height)
        of_bars -= tension * (centroid - resultant)
    fibres = between(strips, axis, height, 1) - resultant * between(strips, axis, height)
    return _Moment(of_bars, residual * fibres, axis)


def _cracking(s: SectionalBeam, section: CrossSection) -> _Moment:
    strips = section.strips()
    area, first, second = (between(strips, 0, s.h, power) for power in range(3))
    centroid, extreme = first / area, max(strip.bottom for strip in strips if strip.width)
    modulus = (second - area * centroid**2) / (extreme - centroid)
    # Whether this section governs is not known yet, so its estimates leave no note.
    fct = s.fresh().tensile_strength(mean_tensile_strength(characteristic_strength(s.fc)), "")
    stress = fct / s.gamma_c + (section.prestress_force - external_tension(s)) / area
    return _Moment(max(stress * modulus + section.prestress_moment(centroid), 0.0), 0.0, centroid)


def _with_bars(s: SectionalBeam, section: CrossSection, layers: list[BarLayer]) -> _Moment:
    prestress = sum(layer.area * layer.prestress for layer in layers)
    bars = SectionalBeam({"fy": s.fy, "P": prestress} | tension_bars(layers, s.bw))
    MODELS["mc2010_flexure"].check_scope(bars)
    return _reinforced(s, bars, section)


def _moment(s: SectionalBeam, section: CrossSection) -> _Moment:
    """Without tension bars, that is the cracking moment, unless the other bars then hold more."""
    if section.tension_layers:
        return _with_bars(s, section, section.tension_layers)
    moments = [_cracking(s, section)]
    if section.compression_steel:
        with suppress(InputError):
            moments.append(_with_bars(s, section, section.compression_steel))
    return max(moments, key=lambda moment: moment.total)


@shear_model(
    *(FIBRES, FLANGES, *AXIAL, VOIDS, MOMENT_ELSEWHERE),
    needs=(),
    refuses=(FRP,),
    failure="bending",
    verified=True,
    design=True,
    is_sum=False,
)
def mc2010_flexure(s: SectionalBeam) -> Parts:
    """Find the shear of the critical span at which the first section fails in bending."""
    s.expect("fc", s.fc, high=90)
    if s.member:
        if not s.member.shear_section.tension_layers:
            raise InputError("needs bars in the tension half of the section, with As, d and fy")
        pairs = ((_moment(s, section), section) for section in s.member.bending_sections)
        moment, section = min(pairs, key=lambda pair: pair[0].total / pair[1].arm)
        arm = section.arm * s.a / s.member.span.a
        s.keep(section_x=section.x)
        if section is not s.member.peak_section:
            s.notes.append(f"bending fails first at {section.describe()}")
    else:
        moment, arm = _reinforced(s, s, None), s.a
    s.keep(x=moment.axis, M=moment.total)
    return Parts(moment.of_bars / arm, moment.of_fibres / arm)
