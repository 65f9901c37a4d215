"""Defines a model as mesher, solver and sectional models get it, with nothing left open.

No field here can be None, and a name of a material has become the material. `defaults.complete`
builds these types. Units are N, mm and MPa.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path
from typing import Literal, NamedTuple

from fesfrc.model.base import Pair
from fesfrc.model.beam import Section
from fesfrc.model.crack_models import CrackModel, CrackTraits, Integration
from fesfrc.model.curves.bars import BarCurve
from fesfrc.model.curves.polyline import Polyline
from fesfrc.model.grid import BoxGrid, Hole
from fesfrc.model.laws import Cracks
from fesfrc.model.parts import Ends, Indices, MeshGroup
from fesfrc.model.shear_laws.base import ShearLaw


@dataclass(frozen=True)
class Line:
    start: Pair
    end: Pair


Location = Pair | Line | str  # a point, a straight line, or the name of a group of the mesh
Route = Polyline | str  # the corners of a bar, or the name of a group of lines


@dataclass(frozen=True)
class ElasticCompression:
    """This concrete never yields or crushes."""


@dataclass(frozen=True)
class PlasticDamage:
    alpha0: float  # share of fc at which yielding starts
    peak_strain: float
    Gf: float  # N/mm, the crushing energy
    weakening: float  # the largest share of fc that fixed cracks take away
    zone: float = 0.0  # depths of the member, within which crushing shares that energy


@dataclass(frozen=True)
class CompleteDsfm:
    """These set the disturbed stress field model. Other crack models keep the values here."""

    slip: bool = False
    Cs: float = 1.0
    lag: float | Literal["auto"] = 0.0  # degrees
    crack_spacing: Pair = (0.0, 0.0)  # in x and y; (s, 0) in every direction; (0, 0) from the bars
    width_limit: float = 0.0
    bar_diameter: float = 0.0  # of smeared bars
    bar_reach: float = 0.0  # diameters, within which a single bar acts on the concrete


@dataclass(frozen=True)
class CompleteConcrete:
    name: str
    fc: float
    E: float
    nu: float
    density_kg_m3: float
    shrinkage: float
    aggregate: float
    has_fibres: bool  # by its description, or by its tension law
    crack_model: CrackModel
    traits: CrackTraits  # of that model, or of its shear law
    crack_band: Literal["projected", "point_area"]
    integration: Integration
    tension_stiffening: bool
    tension: Polyline  # (width, stress) from (0, ft), with the orientation factor applied
    prism_tension: Polyline  # the same law before that factor
    shear: ShearLaw
    compression: PlasticDamage | ElasticCompression
    cracks: Cracks
    dsfm: CompleteDsfm


@dataclass(frozen=True)
class CompleteElastic:
    name: str
    E: float
    nu: float
    density_kg_m3: float


SolidMaterial = CompleteConcrete | CompleteElastic


@dataclass(frozen=True)
class CompleteBarMaterial:
    name: str
    curve: BarCurve
    thermal_expansion: float  # per degree
    is_strand: bool


class StrandBond(NamedTuple):
    """This is the most stress that each mm of bond adds to a pretensioned bar, in MPa."""

    in_transfer: float
    beyond: float


class Duct(NamedTuple):
    jacked: Ends = "none"
    friction: float = 0.0
    wobble: float = 0.0  # radians per mm


def ends_named(start: bool, end: bool) -> Ends:
    return "both" if start and end else "start" if start else "end" if end else "none"


def _includes(ends: Ends) -> tuple[bool, bool]:
    return ends in ("both", "start"), ends in ("both", "end")


@dataclass(frozen=True)
class CompleteBar:
    """This is a layer of bars, apart from where it lies."""

    material: CompleteBarMaterial
    area: float  # of the whole layer
    diameter: float  # of one bar
    diameter_given: bool = True  # if not, it was worked out from the area
    count: int = 1
    prestressed: bool = False
    initial_strain: float = 0.0  # that the bar has while the concrete around it has none
    transfer_length: float = 0.0  # 0 if the whole prestress acts from the very ends
    # The named curves need the concrete around the bar, which only the mesh can tell.
    bond: BarCurve | StrandBond | Literal["perfect", "none", "eligehausen", "ribbed"] = "perfect"
    anchors: Ends = "both"
    debonded: float = 0.0  # the length at each end
    duct: Duct = Duct()  # noqa: RUF009

    @property
    def anchored(self) -> tuple[bool, bool]:
        """Say whether its start is, and whether its end is."""
        return _includes(self.anchors)

    @property
    def post_tensioned(self) -> bool:
        return self.duct.jacked != "none"

    def prestrain_at(self, behind: Pair, ahead: Pair, stretch: float = 1.0) -> float:
        """Give the strain of the prestress that has come in at a point of the bar.

        `behind` and `ahead` are the length and the sum of the angles from there to each end, and
        `stretch` is a factor on the transfer length. Friction follows EN 1992-1-1:2004, eq. 5.45.
        """
        curve, (jacked, friction, wobble) = self.material.curve, self.duct
        if self.post_tensioned:
            ways = compress((behind, ahead), _includes(jacked))
            lost = friction * min(angle + wobble * length for length, angle in ways)
            return curve.strain_at(curve.stress_at(self.initial_strain) * math.exp(-lost))
        by_bond = isinstance(self.bond, StrandBond) or self.debonded
        free = [not (by_bond and each) for each in self.anchored]
        bonded = min(compress((behind[0], ahead[0]), free), default=math.inf) - self.debonded
        if not self.transfer_length:
            return self.initial_strain * (bonded >= 0 or not self.debonded)
        return self.initial_strain * min(max(bonded, 0) / (stretch * self.transfer_length), 1.0)

    @property
    def slips(self) -> bool:
        return self.bond != "perfect"

    @property
    def bonded(self) -> bool:
        return self.bond != "none"


class RoutedBar(NamedTuple):
    bar: CompleteBar
    route: Route


class HorizontalBar(NamedTuple):
    """This is a bar along a beam, from one x to a larger one."""

    bar: CompleteBar
    depth: float  # from the top
    start: float
    end: float
    drape: Polyline = ((0.0, 0.0), (1.0, 0.0))  # its rise above that depth, by the share of the way

    def path(self, height: float) -> list[Pair]:
        """Give its corners in a beam of this height."""
        return [
            (self.start * (1 - share) + self.end * share, height - self.depth + rise)
            for share, rise in self.drape
        ]


class WebStretch(NamedTuple):
    start: float
    end: float
    section: Section


@dataclass(frozen=True)
class CompleteStirrups:
    bar: CompleteBar  # one stirrup, with the area of all its legs
    spacing: float
    cover: float  # to the axis
    start: float  # of their zone
    end: float
    smeared: bool
    places: tuple[float, ...]  # the x of each stirrup; none if they are smeared
    key: str  # in the model file


class CompleteBeamSupport(NamedTuple):
    """This is a support of a beam."""

    x: float
    type: Literal["pin", "roller", "fixed"]
    plate_width: float  # 0 on an end face


class CompleteBeamLoad(NamedTuple):
    """This is a load on a beam. It is a point load if it starts where it ends."""

    start: float
    end: float
    share: float  # of the whole load; the shares of a beam add up to 1
    plate_width: float  # 0 for a spread load, and on an end face

    @property
    def x(self) -> float:
        return (self.start + self.end) / 2

    @property
    def is_spread(self) -> bool:
        return self.end > self.start


@dataclass(frozen=True)
class SmearedBars:
    material: CompleteBarMaterial
    ratio: float  # area of the bars over that of the concrete
    angle: float  # degrees from x


@dataclass(frozen=True)
class WholeMesh:
    """This stands for every element, in place of the name of a group."""


@dataclass(frozen=True)
class CompleteRegion:
    group: str | WholeMesh
    material: SolidMaterial
    thickness: float
    self_weight: bool = False
    reinforcement: tuple[SmearedBars, ...] = ()


@dataclass(frozen=True)
class CompleteSupport:
    location: Location
    fix: Literal["x", "y", "xy"]
    symmetry: bool = False


@dataclass(frozen=True)
class CompleteGauge:
    location: Location
    direction: Literal["x", "y", "-x", "-y"]
    relative_to: tuple[Location, ...] = ()  # whose displacement is subtracted
    scale: float = 1


class Force(NamedTuple):
    location: Location
    fx: float
    fy: float
    key: str = ""  # where the user wrote it, if not in the loads of its stage


class Displacement(NamedTuple):
    location: Location
    by_axis: dict[int, float]  # 0 is x and 1 is y; an axis that is not listed stays free


@dataclass(frozen=True)
class CompleteStage:
    """A stage with neither forces nor displacements goes on with those of the stage before."""

    control: Literal["displacement", "arc-length", "load"]
    gauge: str  # empty in a model that has no gauges
    target: float  # infinite if the stage runs to failure or `ends_at_imposed`
    ends_at_imposed: bool  # the displacements are applied as they stand
    steps: int  # 0 if the solver chooses them
    stop_below: float
    forces: tuple[Force, ...]
    displacements: tuple[Displacement, ...]


@dataclass(frozen=True)
class MeshFile:
    path: Path
    element: str  # empty leaves the choice to the file
    size: float  # 0 leaves the choice to the file


@dataclass(frozen=True)
class MeshArrays:
    nodes: Sequence[Pair]
    elements: Sequence[Indices]
    groups: dict[str, MeshGroup]


@dataclass(frozen=True)
class MeshOutline:
    outline: Sequence[Pair]
    holes: Sequence[Sequence[Pair]]
    parts: dict[str, Sequence[Pair]]  # outlines of groups of elements; `REST` names the others
    nodes_at: tuple[Pair, ...]  # where supports and loads need nodes
    lines: tuple[Line, ...]  # that have to run along the sides of elements
    levels: tuple[float, ...]  # the y of horizontal bars, each a mesh line where that is easy
    element: str
    size: float


REST = "the rest"


class Twin(NamedTuple):
    """This is one of the specimens that differ by chance. `Scatter` explains its values."""

    seed: int
    number: int
    ft: float
    Gf: float
    fibres: float
    length: float


UNIFORM = Twin(seed=0, number=0, ft=0, Gf=0, fibres=0, length=math.inf)  # stands for no twin


@dataclass(frozen=True)
class GeneralModel:
    """This is a shape of any kind. A beam expands into one too."""

    mesh: MeshFile | MeshArrays | MeshOutline | BoxGrid
    regions: tuple[CompleteRegion, ...]
    supports: tuple[CompleteSupport, ...]
    bars: tuple[RoutedBar, ...]
    gauges: dict[str, CompleteGauge]
    stages: tuple[CompleteStage, ...]
    permanent_forces: tuple[Force, ...] = ()  # in N, which act from stage 0 on
    twin: Twin = UNIFORM

    @property
    def concretes(self) -> list[CompleteConcrete]:
        materials = (region.material for region in self.regions)
        return [each for each in materials if isinstance(each, CompleteConcrete)]


@dataclass(frozen=True)
class CompleteBeam:
    length: float
    section: Section  # with the beam's own `width`
    webs: tuple[WebStretch, ...]  # from end to end, each with another web than the one before
    material: SolidMaterial
    supports: tuple[CompleteBeamSupport, ...]  # in the order given
    loads: tuple[CompleteBeamLoad, ...]
    openings: tuple[Hole, ...]
    axial_load: float  # N, positive in compression
    deflection_at: float  # the x of that gauge
    plate_width: float  # the default, which also sizes a notch and the end plates of bars
    plate_thickness: float
    end_plates: bool  # also for the bars that could do without
    notch: float  # its depth, or 0
    self_weight: bool
    symmetry: bool  # only the left half is analysed
    element: str
    element_size: float
    stirrups: tuple[CompleteStirrups, ...]  # by zone
    web_steel: tuple[SmearedBars, ...]  # one set, or none; its ratio is that of the web
    bars: tuple[HorizontalBar | RoutedBar, ...]
    gauges: dict[str, CompleteGauge]  # the user's own, beside those that the template adds
    stages: tuple[CompleteStage, ...]
    twin: Twin = field(default=UNIFORM, kw_only=True)

    @property
    def height(self) -> float:
        return self.section.height

    def section_at(self, x: float) -> Section:
        return next((web for web in self.webs if x < web.end), self.webs[-1]).section

    @property
    def is_simple_span(self) -> bool:
        """Say whether two free supports have one or two loads, or a spread one, between them."""
        left, *_, right = sorted(self.supports * 2)
        kinds = sorted(support.type for support in self.supports)
        inside = all(left.x <= load.start and load.end <= right.x for load in self.loads)
        most = 1 if any(load.is_spread for load in self.loads) else 2
        return kinds == ["pin", "roller"] and inside and len(self.loads) <= most


Member = CompleteBeam | GeneralModel


def concretes_of(member: Member) -> dict[str, CompleteConcrete]:
    parts = [member] if isinstance(member, CompleteBeam) else member.regions
    solids = [each.material for each in parts]
    return {each.name: each for each in solids if isinstance(each, CompleteConcrete)}
