"""Describes a specimen before it is loaded: its camber, and a prestressed beam at release."""

from typing import Any, NamedTuple

from fesfrc.model.completed import CompleteBeam
from fesfrc.results.release import release_stresses
from fesfrc.solver.stages import Analysis
from fesfrc.solver.step import Fields


class StageZero(NamedTuple):
    summary: dict[str, Any]  # its part of summary.json
    notes: list[str]


def _camber(analysis: Analysis, fields: Fields) -> float | None:
    """Give the rise at the gauge `deflection` in mm, if there is one and it is vertical."""
    gauge = analysis.parts.specimen.model.gauges.get("deflection")
    if gauge is None or not gauge.direction.endswith("y"):
        return None
    moved = fields.displacement.ravel()
    reading = float((analysis.parts.gauges["deflection"][: len(moved)] * moved).sum())
    return (0.0 - reading if gauge.direction == "-y" else reading) / gauge.scale


def stage_zero(analysis: Analysis, fields: Fields) -> StageZero:
    """Describe step 0 from its fields. Release comes before any `losses`, so it is solved anew."""
    model, member = analysis.completed.model, analysis.completed.member
    summary: dict[str, Any] = {"camber_mm": _camber(analysis, fields), "release": None}
    if not (isinstance(member, CompleteBeam) and any(each.bar.prestressed for each in member.bars)):
        return StageZero(summary, [])
    if any(bar.losses for bar in model.bars):
        bars = tuple(bar.model_copy(update={"losses": None}) for bar in model.bars)
        before = Analysis(model.model_copy(update={"bars": bars}))
        first = next(before.steps(), None)
        if first is None:
            note = f"the beam would not stand its prestress before the losses: {before.message}"
            return StageZero(summary, [note])
        fields = first.fields
    stresses = release_stresses(analysis.geometry, fields, member)
    summary["release"] = {"camber_mm": _camber(analysis, fields), **stresses}
    return StageZero(summary, [])
