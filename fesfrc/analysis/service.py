"""Sets the analysis of a beam at a service load beside the rules of the codes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from fesfrc.analysis.result import Result
from fesfrc.analysis.running import run
from fesfrc.errors import InputError
from fesfrc.files.display.tables import KeyTable, Notes
from fesfrc.files.display.view import View, Viewable
from fesfrc.model.defaults.complete import complete
from fesfrc.model.model import Model
from fesfrc.results.crack_summary import crack_angle
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.service.codes import CODES
from fesfrc.sectional.service.member import BeamByCode, InService
from fesfrc.solver.step import Step

if TYPE_CHECKING:
    from pandas import DataFrame

_SHORT_TERM = (
    "the load is short-term, without creep or shrinkage; the long-term widths only have less "
    "tension between the cracks"
)

_ISOLATED = 1.5  # heights, from which cracks lie too far apart to have a spacing
_ELEMENTS_BETWEEN_CRACKS = 2.5
_STEEP = 25  # degrees from the vertical, within which a crack is one of bending


class Methods(KeyTable[str, InService]):
    _KEY = "method"


@dataclass(frozen=True, repr=False)
class Service(Viewable):
    """`service` returns this.

    Attributes:
        load_kN: The load, beside which self-weight and prestress act.
        analysis: What the analysis finds: `cracked`, `deflection_mm`, `bar_stress_MPa`,
            `spacing_mm`, and `width_mm` of the widest crack with its `x_mm`.
        ec2_2004: The same by Eurocode 2 of 2004, with `long_term_width_mm` and its `values`.
        ec2_2023: The same by Eurocode 2 of 2023.
        mc2010: The same by the fib Model Code 2010, which alone counts the fibres.
        result: The analysis to failure, which can draw the cracks at this load.
        notices: What else to know before the values are used.
    """

    load_kN: float
    analysis: InService
    ec2_2004: InService
    ec2_2023: InService
    mc2010: InService
    result: Result
    notices: Notes

    @property
    def methods(self) -> Methods:
        return Methods({name: getattr(self, name) for name in ("analysis", *CODES)})

    def _view(self) -> View:
        title = f"In service at {self.load_kN:g} kN"
        return self.methods._view()._replace(title=title, notes=self.notices)

    def to_pandas(self) -> "DataFrame":
        """Return a pandas frame with a row for the analysis and for each code."""
        return self.methods.to_pandas()


def _analysed(result: Result, load_kN: float, code: BeamByCode) -> InService:
    """The stress is the largest of the same bars as a code's, near its section."""
    step, bar = result.instant(load_kN=load_kN), code.main_bar
    cracks, bars, lines = result.crack_summary(step), result.bars(step), result.crack_lines(step)
    near = np.abs(bars["x_mm"] - code.governing.section.x) <= code.beam.height / 2
    stresses = bars["stress_MPa"][near & (bars["bar"] == f"bars.{bar.number}")] if bar else []
    spacing = cracks["spacing_mm"]
    on_curve = np.interp(step, result.curve["step"], result.curve["deflection_mm"])
    return InService(
        cracked=cracks["count"] > 0,
        deflection_mm=float(result.state(step).gauges.get("deflection", on_curve)),
        bar_stress_MPa=float(max(stresses)) if len(stresses) else None,
        spacing_mm=spacing if spacing and spacing < _ISOLATED * code.beam.height else None,
        width_mm=cracks["widest_mm"],
        x_mm=float(lines["x_mm"][lines["width_mm"].argmax()]) if cracks["count"] else None,
    )


def _of_states(found: dict[str, InService], result: Result, load_kN: float) -> Iterator[str]:
    uncracked = [name for name, each in found.items() if not each.cracked]
    if uncracked:
        by = "any method" if len(uncracked) == len(found) else ", ".join(uncracked)
        values = found[uncracked[-1]].values
        stresses = values and (
            f": its tension face has {values['uncracked_stress']:.2f} MPa, and fctm is "
            f"{values['fctm']:.2f}"
        )
        yield f"the section has not cracked by {by}{stresses or ''}"
    cracks = result.traced(result.instant(load_kN=load_kN))
    widest = max(cracks, key=lambda crack: crack.width.max(), default=None)
    if widest and abs(crack_angle(widest, result.load_direction) - 90) > _STEEP:
        yield "the widest crack of the analysis is diagonal, and the codes cover only bending"
    first_yield = result.summary["first_yield"]
    if first_yield and first_yield["load_kN"] <= load_kN:
        yield f"bars or stirrups yield in the analysis from {first_yield['load_kN']:.4g} kN on"


def _of_beam(code: BeamByCode, has_fibres: bool, spacing: float | None) -> Iterator[str]:
    beam, bar = code.beam, code.main_bar
    if bar and len(beam.bars) > 1:
        yield f"the stress is that of bars.{bar.number}, near x = {code.governing.section.x:.0f}"
    if spacing and _ELEMENTS_BETWEEN_CRACKS * beam.element_size > spacing:
        yield (
            f"elements of {beam.element_size:.0f} mm cannot show cracks {spacing:.0f} mm apart, so "
            f"those of the analysis may be too wide; try mesh.size={spacing / 3:.0f}"
        )
    if has_fibres:
        yield "of the codes, only mc2010 counts the fibres"
    if beam.openings or beam.notch:
        yield "the codes take the beam as solid, without its openings or notch"
    if len(beam.supports) + sum(each.type == "fixed" for each in beam.supports) > 2:
        yield "the codes take elastic moments, without redistribution or those from prestress"


def service(
    model: Model, load_kN: float, *, on_step: Callable[[Step], object] | None = None
) -> Service:
    """Work out the deflection, the stress in the bars and the cracks of a beam at a load.

    The analysis stands beside both Eurocodes and the fib Model Code 2010. All take the mean
    strengths of the model, and a short-term load.

    Args:
        model: A model with a concrete `beam`.
        load_kN: The load on the whole beam, as `run` reports it. Self-weight and prestress act too,
            but the deflection counts from after them.
        on_step: A function that is called with each step of the analysis.

    Returns:
        An object with `analysis`, `ec2_2004`, `ec2_2023` and `mc2010`. Each has `deflection_mm`,
        `bar_stress_MPa`, `spacing_mm` and `width_mm`. Read the `notices` too.

    Raises:
        InputError: The model is no concrete beam, or does not carry the load.

    Example:
        >>> service(load("minimal"), 120).mc2010.width_mm
    """
    if not (isinstance(load_kN, Real) and 0 <= load_kN < math.inf):
        raise InputError(f"load: give a load of 0 or more in kN, not {load_kN!r}")
    completed = complete(model)
    beam, concrete = concrete_beam(completed.member)
    for index, stage in enumerate(beam.stages):
        if stage.forces or stage.displacements:
            raise InputError(
                f"stages.{index}.loads: the codes know only the loads of [beam]; remove them"
            )
    result = run(model, on_step=on_step)
    if load_kN > result.peak_load_kN or not result.frames:
        raise InputError(
            f"load: {load_kN:g} kN is never reached, as the beam's peak is "
            f"{result.peak_load_kN:.4g} kN ({result.failure_mode or result.message}); give less"
        )
    codes = {name: BeamByCode(completed, code, 1000 * load_kN) for name, code in CODES.items()}
    found = {"analysis": _analysed(result, load_kN, codes["ec2_2004"])}
    found |= {name: each.outcome() for name, each in codes.items()}
    notes = [
        *_of_states(found, result, load_kN),
        *(note for each in codes.values() for note in each.notes()),
        *_of_beam(codes["ec2_2004"], concrete.has_fibres, found["ec2_2023"].spacing_mm),
        _SHORT_TERM,
        *result.notices,
    ]
    return Service(float(load_kN), **found, result=result, notices=Notes(dict.fromkeys(notes)))
