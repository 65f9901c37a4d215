"""Completes the stages of a model, their loads, and the gauges that control them."""

import math

from fesfrc.model.completed import CompleteGauge, CompleteStage, Displacement, Force, Line, Location
from fesfrc.model.defaults.filler import Filler, Log, either
from fesfrc.model.model import Model
from fesfrc.model.parts import Gauge, Load, Place, Stage


def location_of(place: Place) -> Location:
    return Line(*place.line) if place.line else either(place.at, place.group)


def complete_gauge(gauge: Gauge) -> CompleteGauge:
    relative_to = () if gauge.relative_to is None else (gauge.relative_to,)
    return CompleteGauge(location_of(gauge), gauge.direction, relative_to, gauge.scale)


def _force(load: Load) -> Force:
    return Force(location_of(load), load.fx or 0.0, load.fy or 0.0)


def _displacement(load: Load) -> Displacement:
    by_axis = {axis: value for axis, value in enumerate((load.ux, load.uy)) if value is not None}
    return Displacement(location_of(load), by_axis)


def stage_fillers(model: Model, log: Log) -> list[Filler[Stage]]:
    """A model with no stages gets one."""
    if not model.stages:
        log.origins["stages.0"] = "to failure, in automatic steps"
    stages = model.stages or (Stage(),)
    return [Filler(f"stages.{index}", stage, log) for index, stage in enumerate(stages)]


def complete_stage(fill: Filler[Stage], gauges: list[str]) -> CompleteStage:
    stage, loads = fill.table, fill.table.loads or ()
    return CompleteStage(
        control=stage.control,
        gauge=fill.value("gauge", gauges[0], "the first gauge") if gauges else "",
        target=math.inf if stage.target is None else stage.target,
        ends_at_imposed=stage.ends_at_imposed,
        steps=stage.steps or 0,
        stop_below=stage.stop_below,
        forces=tuple(_force(load) for load in loads if not load.imposed),
        displacements=tuple(_displacement(load) for load in loads if load.imposed),
    )
