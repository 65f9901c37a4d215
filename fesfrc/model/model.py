"""Defines a whole model, and the checks that span its tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from fesfrc.errors import InputError
from fesfrc.files.display.entries import facts_of
from fesfrc.files.display.view import View, plain_text
from fesfrc.model.base import Items, Part
from fesfrc.model.beam import Beam
from fesfrc.model.fittings import Stirrups
from fesfrc.model.materials import BarMaterial, Concrete, Material
from fesfrc.model.parts import (
    Bar,
    Gauge,
    MeshSettings,
    Output,
    Region,
    Reinforcement,
    SolverSettings,
    Stage,
    Support,
)
from fesfrc.model.recipe import RECIPES
from fesfrc.model.scatter import Scatter

if TYPE_CHECKING:
    RecipeNumber = int
else:
    RecipeNumber = Literal[tuple(RECIPES)]

_SOLIDS = ("concrete", "elastic")
_BARS = ("steel", "frp", "strand", "elastic")


class Model(Part):
    """This is a specimen with its materials and loading, ready for `run`, `check` or `shear`.

    Give either a `beam`, or a `mesh` with `regions`, `supports` and loads in its stages. A model is
    frozen, and `with_overrides` makes a changed copy. A dict may stand for any class in it. Units
    are N, mm, MPa and degrees.

    Args:
        format: The version of the model file, which is 1.
        recipe: The generation of defaults that fills the gaps of the model. By default it is the
            newest. A number keeps its laws, constants, mesh and bond in every later release.
        title: The heading of the plots and the report.
        beam: A straight beam, which supplies its own mesh, supports, load and gauges.
        materials: The materials, by the names that the other tables use.
        mesh: The element and size for a beam, or else the mesh itself.
        regions: Without a beam, the material and thickness of each part of the mesh.
        bars: The layers of bars and the tendons.
        supports: Without a beam, the places that are fixed.
        gauges: The displacements to record, by name.
        stages: The parts of the loading. A beam without any is run to failure.
        solver: The relative `tolerance` of equilibrium, the `max_iterations` of a step, and the
            `method` of those iterations.
        output: How many steps keep their fields (`frames`), and how many go to VTK (`vtk_frames`).
        scatter: How the concrete of twins varies from place to place.
    """

    format: Literal[1] = 1
    recipe: RecipeNumber | None = None
    title: str = ""
    beam: Beam | None = None
    materials: dict[str, Material]
    mesh: MeshSettings = MeshSettings()
    regions: Items[Region] = ()
    bars: Items[Bar] = ()
    supports: Items[Support] = ()
    gauges: dict[str, Gauge] = {}
    stages: Items[Stage] = ()
    solver: SolverSettings = SolverSettings()
    output: Output = Output()
    scatter: Scatter | None = None

    _notes: tuple[str, ...] = ()  # from reading its file

    def _check(self) -> None:
        if self.beam is None:
            self._check_general()
        else:
            self._check_beam(self.beam)
        for key, name, types in self.material_uses():
            if name not in self.materials:
                known = ", ".join(self.materials)
                raise ValueError(f"{key}: there is no material {name!r}; use one of {known}")
            if self.materials[name].type not in types:
                raise ValueError(f"{key}: {name!r} must be of type {' or '.join(types)}")
        if self.is_twin and all(self.materials[e.material].type != "concrete" for e in self.solids):
            raise ValueError("scatter: twins differ in their concrete, and this model has none")
        for index, stage in enumerate(self.stages):
            if stage.gauge is not None and stage.gauge not in self.gauge_names:
                known = ", ".join(self.gauge_names) or "those that you add under [gauges]"
                raise ValueError(
                    f"stages.{index}.gauge: there is no gauge {stage.gauge!r}; use one of {known}"
                )

    def _view(self) -> View:
        """Give a line for each table, under its dotted key."""
        tables: dict[str, object] = {}
        for key, value in self._values().items():
            if isinstance(value, dict | tuple):
                named = value.items() if isinstance(value, dict) else enumerate(value)
                tables |= {f"{key}.{name}": each for name, each in named}
            elif key != "title":
                tables[key] = value
        return View(f"Model: {self.title}" if self.title else "Model", facts_of(tables))

    def __repr__(self) -> str:
        return plain_text(self._view())

    @property
    def is_twin(self) -> bool:
        """Say whether its concrete varies from place to place."""
        return self.scatter is not None and self.scatter.twin is not None

    @property
    def gauge_names(self) -> list[str]:
        names = []
        if self.beam is not None:
            names = ["deflection", "cmod"] if self.beam.notch else ["deflection"]
        elif self.mesh.outline and not self.gauges:
            names = ["deflection"]
        return list(dict.fromkeys([*names, *self.gauges]))

    def bar_material(self, bar: Bar | Reinforcement | Stirrups) -> BarMaterial:
        """Give the material that these bars name."""
        material = self.materials[bar.material]
        if isinstance(material, Concrete):
            raise InputError(f"{bar.material!r} is a concrete; name the material of a bar")
        return material

    @property
    def solids(self) -> Items[Beam | Region]:
        """Give the beam, or else the regions."""
        return (self.beam,) if self.beam else self.regions

    def material_uses(self) -> Iterator[tuple[str, str, tuple[str, ...]]]:
        """Yield each key that names a material, the name, and the types that it may have."""
        if self.beam is not None:
            yield "beam.material", self.beam.material, _SOLIDS
            for key, stirrups in self.beam.stirrup_zones.items():
                yield f"{key}.material", stirrups.material, _BARS
            if self.beam.web_steel is not None:
                yield "beam.web_steel.material", self.beam.web_steel.material, _BARS
        for index, region in enumerate(self.regions):
            yield f"regions.{index}.material", region.material, _SOLIDS
            for layer, smeared in enumerate(region.reinforcement):
                yield f"regions.{index}.reinforcement.{layer}.material", smeared.material, _BARS
        for index, bar in enumerate(self.bars):
            yield f"bars.{index}.material", bar.material, _BARS

    def _check_beam(self, beam: Beam) -> None:
        if self.mesh.file or self.mesh.nodes or self.mesh.outline or self.regions or self.supports:
            raise ValueError(
                "beam: it supplies its own mesh, regions and supports; remove those, or [beam]"
            )
        if self.mesh.element in ("tri3", "tri6"):
            raise ValueError("mesh.element: a beam is meshed with quad4, quad8 or quad9")
        for index, bar in enumerate(self.bars):
            at_ends = bar.profile.end_depth if bar.profile else None
            for key, depth in {"depth": bar.depth, "profile.end_depth": at_ends}.items():
                if depth is not None and not 0 < depth < beam.height:
                    raise ValueError(
                        f"bars.{index}.{key}: {depth:g} is outside the section; give the distance "
                        f"from the top, between 0 and the height of {beam.height:g}. A strip "
                        "on a face can only be a bar just inside it"
                    )

    def _check_general(self) -> None:
        if not (self.mesh.file or self.mesh.nodes is not None or self.mesh.outline):
            raise ValueError("give a [beam], or a [mesh] with an outline or a file")
        for index, region in enumerate(self.regions):
            if region.outline and not self.mesh.outline:
                raise ValueError(f"regions.{index}.outline: it needs mesh.outline; name a group")
        if not self.regions:
            raise ValueError("regions: add [[regions]] with a material and a thickness")
        if not self.stages or self.stages[0].loads is None:
            raise ValueError("stages.0.loads: add [[stages]], the first of them with loads")
        for index, bar in enumerate(self.bars):
            if bar.depth is not None:
                raise ValueError(f"bars.{index}.depth: it needs a [beam]; give a path or a group")
        for index, stage in enumerate(self.stages):
            if stage.control != "load" and stage.target is not None and not self.gauge_names:
                raise ValueError(f"stages.{index}.target: it needs a gauge; add one under [gauges]")
