"""Completes a model that brings its own mesh."""

from pathlib import Path

from fesfrc.model.completed import (
    REST,
    CompleteBar,
    CompleteRegion,
    CompleteStage,
    CompleteSupport,
    GeneralModel,
    MeshArrays,
    MeshFile,
    MeshOutline,
    RoutedBar,
    SmearedBars,
    WholeMesh,
)
from fesfrc.model.defaults.bars import route_of
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.defaults.stages import complete_gauge, location_of
from fesfrc.model.model import Model
from fesfrc.model.parts import Gauge, MeshSettings, Region


def mesh_source(mesh: MeshSettings) -> MeshFile | MeshArrays:
    if mesh.file is not None:
        return MeshFile(Path(mesh.file), mesh.element or "", mesh.size or 0.0)
    return MeshArrays(mesh.nodes or (), mesh.elements or (), mesh.groups or {})


def _region(key: str, region: Region, materials: Materials, has_parts: bool) -> CompleteRegion:
    others = REST if has_parts else WholeMesh()
    return CompleteRegion(
        group=key if region.outline else others if region.group is None else region.group,
        material=materials.for_solids[region.material],
        thickness=region.thickness,
        self_weight=region.self_weight,
        reinforcement=tuple(
            SmearedBars(materials.for_bars[layer.material], layer.ratio, layer.angle)
            for layer in region.reinforcement
        ),
    )


def default_gauge(model: Model) -> Gauge:
    """It follows the first of the last loads, the way that this pushes."""
    load = [stage.loads for stage in model.stages if stage.loads][-1][0]
    x, y = load.fx or load.ux or 0, load.fy or load.uy or 0
    axis, sense = ("x", x) if abs(x) > abs(y) else ("y", y)
    place = load.model_dump(include={"group", "at", "line"}, exclude_none=True)
    return Gauge.model_validate(place | {"direction": "-" * (sense < 0) + axis})


def complete_general(
    mesh: Filler[MeshSettings],
    model: Model,
    materials: Materials,
    bars: list[CompleteBar],
    stages: tuple[CompleteStage, ...],
) -> GeneralModel:
    source: MeshFile | MeshArrays | MeshOutline = mesh_source(model.mesh)
    if model.mesh.outline:
        # Shapely is slow to import, and other models do without it.
        from fesfrc.model.defaults.outline import complete_outline

        source = complete_outline(mesh, model, materials)
    has_parts = any(region.outline for region in model.regions)
    return GeneralModel(
        mesh=source,
        regions=tuple(
            _region(f"regions.{index}", region, materials, has_parts)
            for index, region in enumerate(model.regions)
        ),
        supports=tuple(
            CompleteSupport(location_of(each), each.fix, each.symmetry) for each in model.supports
        ),
        bars=tuple(map(RoutedBar, bars, map(route_of, model.bars))),
        gauges={name: complete_gauge(gauge) for name, gauge in model.gauges.items()},
        stages=stages,
    )
