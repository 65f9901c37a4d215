"""Applies a code along a beam in service: its widest crack, and its deflection."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fesfrc.files.display.entries import Entry
from fesfrc.model.completed import CompleteBeamLoad
from fesfrc.model.curves.polyline import interpolate
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.recipe import characteristic_strength
from fesfrc.model.statics import solve_beam
from fesfrc.sectional.cross_section import BarLayer, CrossSection
from fesfrc.sectional.description import describe
from fesfrc.sectional.scope import concrete_beam, given_concrete
from fesfrc.sectional.service.codes import (
    LONG_TERM,
    SHORT_TERM,
    Chord,
    Code,
    diameter_of,
    main_bars,
)
from fesfrc.sectional.service.elastic import Strains, strains_under
from fesfrc.sectional.spans import moments_beside, under_self_weight

_STATIONS = 200
_SERVICE_WIDTH = 0.5  # mm, at which the Model Code reads a tension law for service


@dataclass(frozen=True, repr=False)
class InService(Entry):
    """One method gives these for a beam at one load. What it cannot give is None."""

    cracked: bool
    deflection_mm: float | None
    bar_stress_MPa: float | None
    spacing_mm: float | None
    width_mm: float | None
    long_term_width_mm: float | None = None
    x_mm: float | None = None  # of the widest crack, or else of the largest moment
    values: dict[str, float] = field(default_factory=dict, repr=False)


class _ServiceState(NamedTuple):
    section: CrossSection  # with the face in tension at the bottom
    usage: float  # that tension if it were uncracked, over fctm
    strains: Strains | None  # at a crack, if it has any
    curvature: float  # sagging, the mean between cracks; NaN without equilibrium


def fibre_tension(completed: Completed) -> float:
    """Return fFtsm of fib Model Code 2010, eq. 5.6-5, or what a given tension law has there."""
    s = describe(completed)
    return interpolate(s.tension_law, _SERVICE_WIDTH) if s.has("tension_law") else 0.45 * s.fR1


class BeamByCode:
    """It takes the mean strengths of the model, and the code's own rule for what that lacks."""

    def __init__(self, completed: Completed, code: Code, load: float) -> None:
        self.beam, concrete = concrete_beam(completed.member)
        given, self.code, self.load = given_concrete(completed.given), code, load
        self.modulus = given.E or code.modulus(given.fc)
        self.fctm = code.tensile_strength(characteristic_strength(given.fc))
        if given.ft or (given.tension and given.tension.points):
            self.fctm = concrete.tension[0][1]
        self.fibres = min(fibre_tension(completed), self.fctm) if code.counts_fibres else 0.0
        self._own = under_self_weight(self.beam)
        step = self.beam.length / _STATIONS
        self._stations = (step * (np.arange(_STATIONS) + 0.5)).tolist()
        self._loaded = [self._state(x, load) for x in self._stations]
        peaks = moments_beside(self.beam, self.beam.statics, self.beam.section_changes())
        places = [self.beam.span.section_x, *(x for x, _ in peaks)]
        self._states = [*(self._state(x, load) for x in places), *self._loaded]
        self.governing = self._governing()

    def _governing(self) -> _ServiceState:
        """Find the widest crack across bars, or else the section that the load bends most."""
        chords = [(self._chord(each), each) for each in self._states]
        widths = [(self.code.cracks(chord, SHORT_TERM)[1], each) for chord, each in chords if chord]
        if widths:
            return max(widths, key=lambda pair: round(pair[0], 9))[1]
        section = max(self.beam.bending_sections, key=lambda each: each.arm)
        return self._state(section.x, self.load, section.hogging)

    def _state(self, x: float, load: float, hogging: bool | None = None) -> _ServiceState:
        """Interpolate the curvature by EN 1992-1-1:2004, 7.4.3, for a short-term load.

        The ratio of stresses is Mcr/M, with both counted from decompression.
        """
        moment, height = load * self.beam.statics.moment(x) + self._own.moment(x), self.beam.height

        def solved(hogging: bool, tension: float) -> tuple[CrossSection, Strains | None]:
            section = replace(self.beam.cut(x, 0.0, hogging), voids=())
            actions = -moment if hogging else moment, self.beam.axial_load
            return section, strains_under(section, *actions, self.modulus, tension)

        whole = solved(False, math.inf)[1]
        assert whole is not None
        hogging = whole.curvature < 0 if hogging is None else hogging
        usage = self.modulus * whole.at(0 if hogging else height) / self.fctm
        section, strains = solved(hogging, self.fibres if usage > 1 else math.inf)
        if usage <= 1:
            return _ServiceState(section, usage, strains, whole.curvature)
        if strains is None or strains.curvature <= 0:
            return _ServiceState(section, usage, None, math.nan)
        zeta, cracked = 1 - usage**-2, -strains.curvature if hogging else strains.curvature
        return _ServiceState(section, usage, strains, zeta * cracked + (1 - zeta) * whole.curvature)

    def _chord(self, state: _ServiceState) -> Chord | None:
        if state.usage <= 1 or state.strains is None or not main_bars(state.section):
            return None
        return Chord(state.section, state.strains, self.modulus, self.fctm, self.fibres)

    def _deflection(self) -> float | None:
        """Use virtual work. As for a gauge, it is zero under self-weight and prestress."""
        beam, x = self.beam, self.beam.deflection_at
        virtual = solve_beam(beam.length, beam.supports, [CompleteBeamLoad(x, x, 1, 0)])
        work = sum(
            (state.curvature - self._state(x, 0).curvature) * virtual.moment(x)
            for x, state in zip(self._stations, self._loaded, strict=True)
        )
        return work * beam.length / _STATIONS if math.isfinite(work) else None

    @property
    def main_bar(self) -> BarLayer | None:
        """Return the lowest bars of the governing section."""
        section = self.governing.section
        return next(iter(main_bars(section) or section.tension_layers), None)

    def outcome(self) -> InService:
        state, chord, bar = self.governing, self._chord(self.governing), self.main_bar
        spacing = None
        width = long_term = None if state.usage > 1 else 0.0
        values = {"Ec": self.modulus, "fctm": self.fctm, "fFtsm": self.fibres}
        values["uncracked_stress"] = state.usage * self.fctm
        if chord is not None:
            spacing, width = self.code.cracks(chord, SHORT_TERM)
            long_term = self.code.cracks(chord, LONG_TERM)[1]
            values |= {name: getattr(chord, name) for name in ("x", "d", "c", "phi", "sigma_s")}
        return InService(
            cracked=state.usage > 1,
            deflection_mm=self._deflection(),
            bar_stress_MPa=state.strains.stress_in(bar) if state.strains and bar else None,
            spacing_mm=spacing,
            width_mm=width,
            long_term_width_mm=long_term,
            x_mm=round(state.section.x, 1),
            values=values,
        )

    def notes(self) -> Iterator[str]:
        state = self.governing
        bare = [each for each in self._states if each.usage > 1 and self._chord(each) is None]
        if bare:
            worst = max(bare, key=lambda each: round(each.usage, 6)).section
            # A crack that the bars of its own face cannot hold has run through to the other.
            face = "top" if worst.hogging != bool(main_bars(worst)) else "bottom"
            yield (
                f"by the codes the {face} cracks at x = {worst.x:.0f}, but no bonded bars hold "
                "that crack, so they give it no width"
            )
        for layer in main_bars(state.section) if state.usage > 1 else ():
            key, bar = f"bars.{layer.number}", layer.bar
            if not bar.diameter_given:
                yield f"{key}: the codes take its diameter as {diameter_of(bar):g} mm; give one"
            if not layer.yields:
                yield f"{key}: the codes are not made for FRP, and take its bond as that of steel"
        for each in self._states:
            for layer in each.section.layers if each.strains else ():
                if each.strains and each.strains.stress_in(layer) > layer.strength:
                    yield f"bars.{layer.number}: it is no longer elastic, so the codes do not hold"
        if self.fibres >= self.fctm:
            yield "0.45 fR1 reaches fctm, so the Model Code's rule is beyond its range"
