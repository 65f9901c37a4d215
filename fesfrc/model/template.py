"""Expands a `[beam]` into a grid to mesh, and the regions, supports and loads of any model."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.limits import MAX_BARS
from fesfrc.model.base import Pair, filled
from fesfrc.model.beam import Beam, Stirrups
from fesfrc.model.materials import Elastic
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, Gauge, Load, Region, Reinforcement, Support

PLATES = "bearing plates"  # the name of their material
_PLATE_STEEL = Elastic(E=200_000, nu=0.3, density_kg_m3=0)


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


@dataclass
class Grid:
    """Named rectangles to mesh. Their sides become mesh lines, and so do the optional lines."""

    areas: dict[str, list[Box]] = field(default_factory=dict)
    edges: dict[str, list[Box]] = field(default_factory=dict)  # boxes of no width or no height
    x_lines: list[float] = field(default_factory=list)
    optional_y_lines: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Specimen:
    """A general model. With `mirror_x` it is the left half, and bars that end there go on."""

    model: Model
    grid: Grid | None = None
    mirror_x: float | None = None


def _needs_end_plate(bar: Bar) -> bool:
    prestressed = bool(bar.prestress or bar.temperature_change) and bar.transfer_length is None
    return (bar.slips or prestressed) and bar.anchors != "none" and bar.depth is not None


class _Template:
    def __init__(self, model: Model, beam: Beam) -> None:
        self.model, self.beam = model, beam
        self.overhang, self.size = filled(beam.overhang), filled(model.mesh.size)
        self.plate, self.plate_thickness = filled(beam.plate_width), filled(beam.plate_thickness)
        self.length = beam.span + 2 * self.overhang
        self.middle = self.length / 2
        self.end = self.middle if beam.symmetry else self.length
        self.notch_width = min(self.size, self.plate)
        self.grid = Grid()
        self.regions: list[Region] = []

    def _kept(self, boxes: list[Box]) -> list[Box]:
        """What a half model keeps of these boxes."""
        if not self.beam.symmetry:
            return boxes
        return [
            box._replace(right=min(box.right, self.end)) for box in boxes if box.left < self.end
        ]

    def _levels(self) -> list[float]:
        """Heights between which the width is taken as constant; a taper is two such bands."""
        beam = self.beam
        levels = {0.0, beam.height, beam.notch or 0.0}
        for flange, face, inward in (
            (beam.bottom_flange, 0, 1),
            (beam.top_flange, beam.height, -1),
        ):
            if flange is not None:
                distances = (flange.thickness + share * flange.taper for share in (0, 0.5, 1))
                levels |= {face + inward * distance for distance in distances}
        return sorted(levels)

    def add_concrete(self) -> None:
        beam, half_notch = self.beam, self.notch_width / 2
        for index, (bottom, top) in enumerate(pairwise(self._levels())):
            boxes = [Box(0, self.length, bottom, top)]
            if top <= (beam.notch or 0):
                boxes = [
                    Box(0, self.middle - half_notch, bottom, top),
                    Box(self.middle + half_notch, self.length, bottom, top),
                ]
            width, smeared = beam.width_at((bottom + top) / 2), []
            if beam.stirrups is not None and beam.stirrups.smeared:
                ratio = beam.stirrups.area / (beam.stirrups.spacing * width)
                smeared = [Reinforcement(material=beam.stirrups.material, ratio=ratio, angle=90)]
            self.grid.areas[f"band {index}"] = self._kept(boxes)
            self.regions.append(
                Region(
                    group=f"band {index}",
                    material=beam.material,
                    thickness=width,
                    self_weight=beam.self_weight,
                    reinforcement=tuple(smeared),
                )
            )
        # The crack over a notch needs one whole column of elements.
        if beam.notch is None:
            self.grid.x_lines.append(self.middle)

    def _add_plates(self, name: str, boxes: list[Box], thickness: float) -> None:
        self.grid.areas[name] = self._kept(boxes)
        self.regions.append(Region(group=name, material=PLATES, thickness=thickness))

    def add_supports(self) -> tuple[Support, ...]:
        half, below = self.plate / 2, -self.plate_thickness
        left, right = self.overhang, self.length - self.overhang
        plates = [Box(x - half, x + half, below, 0) for x in (left, right)]
        self._add_plates("support plates", plates, self.beam.width_at(0))
        self.grid.x_lines.append(left)
        if not self.beam.symmetry:
            self.grid.x_lines.append(right)
            return Support(at=(left, below), fix="xy"), Support(at=(right, below), fix="y")
        top = self.beam.height + self.plate_thickness
        self.grid.edges["symmetry"] = [Box(self.middle, self.middle, 0, top)]
        return Support(at=(left, below), fix="y"), Support(group="symmetry", fix="x", symmetry=True)

    def add_load(self) -> Load:
        height, half = self.beam.height, self.plate / 2
        loaded = [Box(self.overhang, self.length - self.overhang, height, height)]
        positions = [self.overhang + x for x in self.beam.load_positions()]
        if self.beam.notch and not self.model.bars and self.beam.shear_span == self.beam.span / 2:
            # A roller, as in the test: a plate would bridge the crack that runs up to it.
            half = self.notch_width / 2
            loaded = [Box(self.middle - half, self.middle + half, height, height)]
        elif positions:
            top = height + self.plate_thickness
            plates = [Box(x - half, x + half, height, top) for x in positions]
            self._add_plates("load plates", plates, self.beam.width_at(height))
            loaded = [plate._replace(bottom=top) for plate in plates]
        self.grid.edges["load"] = self._kept(loaded)
        return Load(group="load", fy=-1)

    def add_bars(self) -> tuple[Bar, ...]:
        bars, plates, height = [], [], self.beam.height
        for bar in self.model.bars:
            if bar.depth is None:
                bars.append(bar)
                continue
            level = height - bar.depth
            self.grid.optional_y_lines.append(level)
            beyond = self.plate_thickness if _needs_end_plate(bar) else 0
            if beyond:
                reach = max(self.plate, self.size)
                bottom, top = max(level - reach, 0), min(level + reach, height)
                plates += [Box(x, x + beyond, bottom, top) for x in (-beyond, self.length)]
            last = self.end if self.beam.symmetry else self.length + beyond
            bars.append(
                bar.model_copy(update={"depth": None, "path": ((-beyond, level), (last, level))})
            )
        if plates:
            self._add_plates("end plates", plates, self.beam.width)
        if self.beam.stirrups is not None and not self.beam.stirrups.smeared:
            bars += self._stirrups(self.beam.stirrups)
        return tuple(bars)

    def _stirrups(self, stirrups: Stirrups) -> list[Bar]:
        """Set out from mid-span, which falls between two of them."""
        cover = filled(stirrups.cover)
        per_side = int((self.middle - cover) / stirrups.spacing + 0.5)
        if 2 * per_side > MAX_BARS:
            raise InputError(f"beam.stirrups.spacing: over {MAX_BARS} stirrups; give it in mm")
        places = (self.middle + (n + 0.5) * stirrups.spacing for n in range(-per_side, per_side))
        return [
            Bar(
                material=stirrups.material,
                area=stirrups.area,
                path=((x, cover), (x, self.beam.height - cover)),
            )
            for x in places
            if x < self.end
        ]

    def gauges(self) -> dict[str, Gauge]:
        centre: Pair = (self.middle, (self.beam.height + (self.beam.notch or 0)) / 2)
        gauges = {"deflection": Gauge(at=centre, direction="-y")}
        if self.beam.notch is not None:
            left, right = ((self.middle + side * self.notch_width / 2, 0.0) for side in (-1, 1))
            gauges["cmod"] = (
                Gauge(at=left, direction="-x", scale=2)
                if self.beam.symmetry
                else Gauge(at=left, direction="-x", relative_to=right)
            )
        return gauges | self.model.gauges


def expand(model: Model) -> Specimen:
    """The general model that a completed model stands for."""
    if model.beam is None:
        return Specimen(model)
    template = _Template(model, model.beam)
    template.add_concrete()
    supports, load, bars = template.add_supports(), template.add_load(), template.add_bars()
    first, *later = model.stages
    general = model.model_copy(
        update={
            "beam": None,
            "materials": model.materials | {PLATES: _PLATE_STEEL},
            "regions": tuple(template.regions),
            "supports": supports,
            "bars": bars,
            "gauges": template.gauges(),
            "stages": (first.model_copy(update={"loads": first.loads or (load,)}), *later),
        }
    )
    return Specimen(general, template.grid, template.middle if model.beam.symmetry else None)
