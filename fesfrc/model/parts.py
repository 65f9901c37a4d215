"""Defines the mesh, regions, bars, supports, gauges, stages and settings of a model."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from fesfrc.limits import MAX_CORNERS, MAX_STEPS
from fesfrc.model.base import (
    Count,
    Fraction,
    Items,
    NonNegative,
    Pair,
    Part,
    Positive,
    Real,
    Stretch,
)
from fesfrc.model.laws import Bond

Indices = Items[int]
Ends = Literal["both", "start", "end", "none"]
Polygon = Annotated[Items[Pair], Field(min_length=3, max_length=MAX_CORNERS)]


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


class MeshGroup(Part):
    """This is a named part of a mesh given as arrays.

    Args:
        elements: The numbers of its elements, counted from 0.
        lines: The nodes of each of its lines, counted from 0: the two ends, then any middle.
        nodes: The numbers of its single nodes, counted from 0.
    """

    elements: Indices = ()
    lines: Items[Indices] = ()
    nodes: Indices = ()

    _from_arrays = field_validator("*", mode="before")(_listed)


class MeshSettings(Part):
    """This says how to mesh a beam or an outline, or gives a file to read, or arrays.

    Args:
        element: The kind of element, for a beam, an outline or a .geo file. A beam takes "quad4",
            which is the default, "quad8" or "quad9".
        size: Their size, in mm. By default there are 14 over the height of a beam, or across the
            largest circle that fits into an outline.
        outline: The corners of any flat shape in order around it, as (x, y) in mm.
        holes: The outlines of holes in that shape.
        file: A mesh in mm: Gmsh .msh or .geo, Abaqus .inp, or another format that meshio reads.
        nodes: In place of a file, (x, y) of each node, in mm.
        elements: The nodes of each element, counted from 0: corners, then any mid-sides and centre.
        groups: Named parts of those arrays, each a dict of `elements`, `lines` or `nodes`.
    """

    element: Literal["tri3", "tri6", "quad4", "quad8", "quad9"] | None = None
    size: Positive | None = None
    outline: Polygon | None = None
    holes: Annotated[Items[Polygon], Field(max_length=MAX_CORNERS)] | None = None
    file: str | None = None
    nodes: Items[Pair] | None = None
    elements: Items[Indices] | None = None
    groups: dict[str, MeshGroup] | None = None

    _from_arrays = field_validator("nodes", "elements", "outline", "holes", mode="before")(_listed)

    @field_validator("file", mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return value.__fspath__() if hasattr(value, "__fspath__") else value

    def _check(self) -> None:
        if self.outline is not None:
            self._refuse(
                "the outline already gives the mesh", "file", "nodes", "elements", "groups"
            )
        elif self.holes:
            raise ValueError("holes need an outline; in a [beam], give beam.openings")
        if self._given("nodes", "elements", "groups"):
            if self.nodes is None or self.elements is None:
                raise ValueError("a mesh from arrays needs nodes and elements")
            self._refuse("nodes and elements already give the mesh", "file", "element", "size")


class Reinforcement(Part):
    """These bars are smeared over a `Region`.

    Args:
        material: The name of a bar material.
        ratio: The area of the bars over that of the concrete, as a fraction.
        angle: Their direction from x, in degrees.
    """

    material: str
    ratio: Fraction
    angle: Real = 0


class Region(Part):
    """These elements of a mesh share a material and a thickness.

    Args:
        material: The name of a concrete or an elastic material.
        thickness: The size out of the plane, in mm.
        group: The name of a group of the mesh. Without it the region is the whole mesh.
        outline: In place of a group, the corners of the part of `mesh.outline` that it covers, in
            mm. A region with neither then takes the rest.
        self_weight: Whether its own weight acts, in the direction of -y.
        reinforcement: The layers of bars that are smeared over it.
    """

    material: str
    thickness: Positive
    group: str | None = None
    outline: Polygon | None = None
    self_weight: bool = False
    reinforcement: Items[Reinforcement] = ()

    def _check(self) -> None:
        if self.outline is not None:
            self._refuse("the outline already says which elements are meant", "group")


class Profile(Part):
    """This drapes a `Bar` of a beam, which then has its `depth` in the middle of its length.

    Args:
        shape: "harped" for straight pieces, or "parabolic".
        end_depth: The distance from the top at both its ends, in mm.
        hold_down: For a harped tendon, the distance from each end at which it reaches its `depth`,
            in mm. By default that is in the middle.
    """

    shape: Literal["harped", "parabolic"]
    end_depth: Real
    hold_down: Positive | None = None

    def _check(self) -> None:
        if self.shape == "parabolic":
            self._refuse("only a harped tendon is held down", "hold_down")


class Bar(Stretch):
    """This is a layer of bars or a tendon, embedded in the elements that it crosses.

    Give its `area` or its `diameter`, and one of `depth`, `path` and `group`.

    Args:
        material: The name of a steel, FRP, strand or elastic material.
        area: The area of the whole layer, in mm2. With it, `diameter` serves the bond alone.
        diameter: The diameter of one bar, in mm.
        count: The number of bars in the layer.
        depth: In a beam, the distance from the top, in mm.
        from_: With `depth`, where the bar starts, in mm from the left end. Files call this key
            `from`.
        to: With `depth`, where it ends, in mm.
        profile: With `depth`, the harped or parabolic shape of a tendon.
        path: The corners of a polyline, as (x, y) in mm.
        group: The name of a group of lines of the mesh.
        temperature_change: Prestresses the bar by cooling it, in degrees. Cooling is negative.
        prestress: In its place, the stress before the concrete shortens, or at the jack, in MPa.
        losses: The share of the prestress that creep, shrinkage and relaxation have taken away.
        transfer_length: The length from each end over which the prestress rises, in mm.
        release_strength: The cylinder strength at release, from which that length follows by
            default, in MPa. By default it is 0.75 fc.
        debonded: The length that is sleeved at each end without an anchor, in mm.
        post_tensioned: Whether it is jacked against the hardened concrete, and bonded afterwards.
        jacked: The ends at which it is then pulled: "both", which is the default, "start" or "end".
        friction: The coefficient of friction in its duct. By default it is 0.19.
        wobble_per_m: The angle by which that duct strays, in radians per m. By default it is 0.005.
        bond: The bond law. By default it is "pretensioned" for stretched strands, "ribbed" for
            steel and FRP in concrete with rough cracks, and else "perfect".
        anchors: The ends that cannot slip: "both", "start", "end" or "none". By default those are
            both, except the ends of pretensioned strands, and of ribbed bars within a beam.
    """

    material: str
    area: Positive | None = None
    diameter: Positive | None = None
    count: Count = 1
    depth: Real | None = None
    profile: Profile | None = None
    path: Annotated[Items[Pair], Field(min_length=2)] | None = None
    group: str | None = None
    temperature_change: Real | None = None
    prestress: Real | None = None
    losses: Annotated[float, Field(ge=0, lt=1)] | None = None
    transfer_length: Positive | None = None
    release_strength: Positive | None = None
    debonded: NonNegative | None = None
    post_tensioned: bool | None = None
    jacked: Literal["both", "start", "end"] | None = None
    friction: Annotated[float, Field(ge=0, lt=1)] | None = None
    wobble_per_m: Annotated[float, Field(ge=0, lt=0.2)] | None = None
    bond: Bond | None = None
    anchors: Ends | None = None

    def _check(self) -> None:
        super()._check()
        if not self._given("area", "diameter"):
            raise ValueError("give area, or diameter and count")
        self._need_one("depth", "path", "group")
        if self.depth is None:
            self._refuse("only a bar with a depth has ends of its own", "from_", "to")
            self._refuse("only a bar with a depth is draped", "profile")
        if self.temperature_change and self.prestress:
            raise ValueError("give temperature_change or prestress, not both")
        if self.bond and self.bond.law == "none" and self.anchors == "none":
            raise ValueError('a bar without bond needs an anchor; set anchors = "both"')
        self._check_tendon()

    def _check_tendon(self) -> None:
        law = self.bond and self.bond.law
        if self.debonded and law in ("perfect", "none"):
            raise ValueError(f'remove debonded, or the bond "{law}", which holds all along the bar')
        if self.debonded and self.anchors == "both":
            raise ValueError("remove debonded or anchors: only an end without an anchor is sleeved")
        if not self.post_tensioned:
            self._refuse("it needs post_tensioned = true", "jacked", "friction", "wobble_per_m")
            return
        keys = "transfer_length", "release_strength", "debonded"
        self._refuse("a post-tensioned tendon gets its force at its anchors", *keys)
        if self.anchors not in (None, "both") or law == "pretensioned":
            raise ValueError("a post-tensioned tendon has two anchors; remove anchors and bond")

    @property
    def bonded(self) -> bool:
        return self.bond is None or self.bond.law != "none"

    @property
    def total_area(self) -> float:
        """Give the area of the whole layer; `area` wins, and `diameter` then serves the bond."""
        return self.area or self.count * math.pi * self.bar_diameter**2 / 4

    @property
    def bar_diameter(self) -> float:
        return self.diameter or math.sqrt(4 * (self.area or 0) / (math.pi * self.count))


class Place(Part):
    """This is a named group of the mesh, a point, or a straight line."""

    group: str | None = None
    at: Pair | None = None
    line: tuple[Pair, Pair] | None = None

    def _check(self) -> None:
        self._need_one("group", "at", "line")
        if self.line is not None and self.line[0] == self.line[1]:
            raise ValueError("the line has no length; give a point with at = [x, y]")


class Support(Place):
    """This place of the mesh is fixed.

    Args:
        group: The name of a group of the mesh.
        at: In place of a group, the (x, y) of a node, in mm.
        line: In place of a group, the two ends of a line along the sides of elements, in mm.
        fix: The directions that are fixed: "x", "y" or "xy".
        symmetry: Marks the group or line as a mirror plane, so that a crack on it counts once.
    """

    fix: Literal["x", "y", "xy"]
    symmetry: bool = False

    def _check(self) -> None:
        super()._check()
        if self.symmetry and (self.fix == "xy" or self.at is not None):
            raise ValueError('a symmetry plane is a group or a line with fix = "x" or "y"')


class Gauge(Place):
    """This displacement is recorded at each step, in mm, and can control a stage.

    Args:
        group: The name of a group of the mesh, whose mean is read.
        at: In place of a group, a point (x, y), in mm.
        line: In place of a group, the two ends of a line, whose mean is read, in mm.
        direction: The direction that reads positive: "x", "y", "-x" or "-y".
        relative_to: A group or a point whose displacement is subtracted.
        scale: A factor on the reading.
    """

    direction: Literal["x", "y", "-x", "-y"]
    relative_to: Pair | str | None = None
    scale: Positive = 1


class Load(Place):
    """This is a force or an imposed displacement. A `Stage` scales all its loads together.

    Args:
        group: The name of a group of the mesh. A force on it is the total.
        at: In place of a group, a point (x, y), in mm.
        line: In place of a group, the two ends of a line, in mm. A force is spread evenly over it.
        fx: The force in x, in N.
        fy: The force in y, in N.
        ux: In place of forces, the displacement in x, in mm.
        uy: The displacement in y, in mm.
    """

    fx: Real | None = None
    fy: Real | None = None
    ux: Real | None = None
    uy: Real | None = None

    def _check(self) -> None:
        super()._check()
        if bool(self._given("fx", "fy")) == self.imposed:
            raise ValueError("give either forces (fx, fy) or displacements (ux, uy)")

    @property
    def imposed(self) -> bool:
        return bool(self._given("ux", "uy"))


class Stage(Part):
    """This is one part of the loading. Prestress and self-weight act before the first.

    Args:
        control: "displacement" of the gauge, "arc-length" or "load".
        gauge: The name of the gauge that is controlled. By default it is the first.
        target: The reading at which the stage ends, in mm, or under load control the load in N.
            Without it the stage runs to failure, or applies its imposed displacements as they
            stand.
        steps: The number of equal steps to the target. By default the solver chooses them.
        stop_below: The run ends once the load has fallen to this share of its peak. At 0 it never
            does.
        loads: The forces or the displacements. By default they are those of the stage before, or of
            the beam.
    """

    control: Literal["displacement", "arc-length", "load"] = "displacement"
    gauge: str | None = None
    target: Real | None = None
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] | None = None
    stop_below: Annotated[float, Field(ge=0, lt=1)] = 0.7
    loads: Items[Load] | None = None

    def _check(self) -> None:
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

    @property
    def ends_at_imposed(self) -> bool:
        """Without a target, imposed displacements are applied as they stand."""
        imposed = bool(self.loads and self.loads[0].imposed)
        return imposed and self.target is None and self.control == "displacement"


class SolverSettings(Part):
    """These settings say how equilibrium is found.

    Args:
        tolerance: The largest out-of-balance force, relative to the load.
        max_iterations: The most iterations before an increment is cut.
        method: It is accepted from older models, and has no effect.
    """

    tolerance: Annotated[float, Field(ge=1e-10, le=1e-2)] = 1e-3
    max_iterations: Annotated[int, Field(ge=1, le=100_000)] = 400
    method: Literal["newton", "bfgs"] | None = None


class Output(Part):
    """These settings say how much of a run is kept.

    Args:
        frames: The most steps whose fields a result keeps.
        vtk_frames: About how many of those steps go to VTK files.
    """

    frames: Annotated[int, Field(ge=2, le=MAX_STEPS)] = 200
    vtk_frames: Annotated[int, Field(ge=2, le=MAX_STEPS)] = 16
