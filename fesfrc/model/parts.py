"""Mesh, regions, bars, supports, gauges, stages and settings of a model."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from fesfrc.limits import MAX_STEPS
from fesfrc.model.base import Count, Fraction, Pair, Part, Positive, Real
from fesfrc.model.laws import Bond

Indices = tuple[int, ...]


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


class MeshGroup(Part):
    """A named part of a mesh given as arrays. Indices count from 0."""

    elements: Indices = ()
    lines: tuple[Indices, ...] = ()
    nodes: Indices = ()

    _from_arrays = field_validator("*", mode="before")(_listed)


class MeshSettings(Part):
    """The `[mesh]` table: element and size for a beam or a `.geo` file, a file, or arrays."""

    element: Literal["tri3", "tri6", "quad4", "quad8", "quad9"] | None = None
    size: Positive | None = None
    file: str | None = None
    nodes: tuple[Pair, ...] | None = None
    elements: tuple[Indices, ...] | None = None
    groups: dict[str, MeshGroup] | None = None

    _from_arrays = field_validator("nodes", "elements", mode="before")(_listed)

    @field_validator("file", mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return value.__fspath__() if hasattr(value, "__fspath__") else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self._given("nodes", "elements", "groups"):
            if self.nodes is None or self.elements is None:
                raise ValueError("a mesh from arrays needs nodes and elements")
            self._refuse("nodes and elements already give the mesh", "file", "element", "size")
        return self


class Reinforcement(Part):
    """Bars smeared over a region: steel area over concrete area, and direction from x."""

    material: str
    ratio: Fraction
    angle: Real = 0


class Region(Part):
    """Elements of one material and thickness; without a group, the whole mesh."""

    material: str
    thickness: Positive
    group: str | None = None
    self_weight: bool = False
    reinforcement: tuple[Reinforcement, ...] = ()


class Bar(Part):
    """A layer of bars. `prestress` is their stress before the concrete shortens."""

    material: str
    area: Positive | None = None
    diameter: Positive | None = None
    count: Count = 1
    depth: Real | None = None
    path: Annotated[tuple[Pair, ...], Field(min_length=2)] | None = None
    group: str | None = None
    temperature_change: Real | None = None
    prestress: Real | None = None
    transfer_length: Positive | None = None
    bond: Bond | None = None
    anchors: Literal["both", "start", "end", "none"] = "both"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self._given("area", "diameter"):
            raise ValueError("give area, or diameter and count")
        self._need_one("depth", "path", "group")
        if self.temperature_change and self.prestress:
            raise ValueError("give temperature_change or prestress, not both")
        if self.bond and self.bond.law == "none" and self.anchors == "none":
            raise ValueError('a bar without bond needs an anchor; set anchors = "both"')
        return self

    @property
    def slips(self) -> bool:
        return self.bond is not None and self.bond.law != "perfect"

    @property
    def bonded(self) -> bool:
        return self.bond is None or self.bond.law != "none"

    @property
    def total_area(self) -> float:
        """Area of the whole layer; `area` wins over `diameter`, which then serves the bond."""
        return self.area or self.count * math.pi * self.bar_diameter**2 / 4

    @property
    def bar_diameter(self) -> float:
        return self.diameter or math.sqrt(4 * (self.area or 0) / (math.pi * self.count))


class Place(Part):
    """A named group of the mesh, or a point."""

    group: str | None = None
    at: Pair | None = None

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        self._need_one("group", "at")
        return self


class Support(Place):
    """Fixed directions. `symmetry` marks a mirror plane, so that a crack on it counts once."""

    fix: Literal["x", "y", "xy"]
    symmetry: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.symmetry and (self.fix == "xy" or self.group is None):
            raise ValueError('a symmetry plane is a group with fix = "x" or "y"')
        return self


class Gauge(Place):
    """Displacement of a place, less that of `relative_to`, times `scale`."""

    direction: Literal["x", "y", "-x", "-y"]
    relative_to: Pair | str | None = None
    scale: Positive = 1


class Load(Place):
    """A force (the total on a group) or an imposed displacement. A stage scales it."""

    fx: Real | None = None
    fy: Real | None = None
    ux: Real | None = None
    uy: Real | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self._given("fx", "fy")) == self.imposed:
            raise ValueError("give either forces (fx, fy) or displacements (ux, uy)")
        return self

    @property
    def imposed(self) -> bool:
        return bool(self._given("ux", "uy"))


class Stage(Part):
    """One leg of the loading. `target` is a gauge reading, or the load in N under load control."""

    control: Literal["displacement", "arc-length", "load"] = "displacement"
    gauge: str | None = None
    target: Real | None = None
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] | None = None
    stop_below: Annotated[float, Field(ge=0, lt=1)] = 0.7
    loads: tuple[Load, ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target is None and self.control == "load":
            raise ValueError("load control needs a target, in N")
        open_ended = self.target is None and not self.ends_at_imposed
        if open_ended and self.stop_below == 0:
            raise ValueError("this stage would never end; give a target, or stop_below above 0")
        if open_ended and self.steps is not None and self.control == "displacement":
            raise ValueError("steps divide the way to a target; give one, or remove steps")
        if self.loads is not None:
            if not any(load.fx or load.fy or load.ux or load.uy for load in self.loads):
                raise ValueError("loads are all zero; give a force or a displacement")
            if len({load.imposed for load in self.loads}) > 1:
                raise ValueError("loads mix forces and displacements; give each kind its own stage")
        return self

    @property
    def ends_at_imposed(self) -> bool:
        """Without a target, imposed displacements are applied as they stand."""
        imposed = bool(self.loads and self.loads[0].imposed)
        return imposed and self.target is None and self.control == "displacement"


class SolverSettings(Part):
    """`tolerance` bounds the out-of-balance force, relative to the load."""

    tolerance: Annotated[float, Field(ge=1e-10, le=1e-2)] = 1e-3
    max_iterations: Annotated[int, Field(ge=1, le=100_000)] = 400


class Output(Part):
    """The most steps whose fields a result keeps, and about how many of them go to VTK files."""

    frames: Annotated[int, Field(ge=2, le=MAX_STEPS)] = 200
    vtk_frames: Annotated[int, Field(ge=2, le=MAX_STEPS)] = 16
