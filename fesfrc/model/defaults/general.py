"""Completes a model that brings its own mesh."""

from pathlib import Path

from fesfrc.model.completed import (
    CompleteBar,
    CompleteRegion,
    CompleteStage,
    CompleteSupport,
    GeneralModel,
    MeshArrays,
    MeshFile,
    RoutedBar,
    SmearedBars,
    WholeMesh,
)
from fesfrc.model.defaults.bars import route_of
from fesfrc.model.defaults.materials import Materials
from fesfrc.model.defaults.stages import complete_gauge, location_of
from fesfrc.model.model import Model
from fesfrc.model.parts import MeshSettings, Region


def mesh_source(mesh: MeshSettings) -> MeshFile | MeshArrays:
    if mesh.file is not None:
        return MeshFile(Path(mesh.file), mesh.element or "", mesh.size or 0.0)
    return MeshArrays(mesh.nodes or (), mesh.elements or (), mesh.groups or {})


def _region(region: Region, materials: Materials) -> CompleteRegion:
    return CompleteRegion(
        group=WholeMesh() if region.group is None else region.group,
        material=materials.for_solids[region.material],
        thickness=region.thickness,
        self_weight=region.self_weight,
        reinforcement=tuple(
            SmearedBars(materials.for_bars[layer.material], layer.ratio, layer.angle)
            for layer in region.reinforcement
        ),
    )


def complete_general(
    model: Model, materials: Materials, bars: list[CompleteBar], stages: tuple[CompleteStage, ...]
) -> GeneralModel:
    return GeneralModel(
        mesh=mesh_source(model.mesh),
        regions=tuple(_region(region, materials) for region in model.regions),
        supports=tuple(
            CompleteSupport(location_of(each), each.fix, each.symmetry) for each in model.supports
        ),
        bars=tuple(map(RoutedBar, bars, map(route_of, model.bars))),
        gauges={name: complete_gauge(gauge) for name, gauge in model.gauges.items()},
        stages=stages,
    )
