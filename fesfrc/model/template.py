"""Expands a `[beam]` into a grid to mesh, and the regions, supports and loads of any model."""

from dataclasses import dataclass, replace
from itertools import pairwise

from fesfrc.errors import InputError
from fesfrc.limits import MAX_BARS
from fesfrc.model.base import Pair
from fesfrc.model.completed import (
    CompleteBar,
    CompleteBeam,
    CompleteElastic,
    CompleteGauge,
    CompleteRegion,
    CompleteStirrups,
    CompleteSupport,
    Force,
    GeneralModel,
    LevelBar,
    Member,
    RoutedBar,
    SmearedBars,
)
from fesfrc.model.grid import Box, Grid

PLATES = "bearing plates"  # the name of their material
_PLATE_STEEL = CompleteElastic(PLATES, E=200_000.0, nu=0.3, density_kg_m3=0.0)


@dataclass(frozen=True)
class Specimen:
    """A general model. With `mirror_x` it is the left half, and bars that end there go on."""

    model: GeneralModel
    mirror_x: float | None = None


def _has_end_plates(bar: CompleteBar, beam: CompleteBeam) -> bool:
    prestressed_at_its_end = bar.prestressed and not bar.transfer_length
    return (beam.end_plates or bar.slips or prestressed_at_its_end) and bar.anchors != "none"


def _smeared(stirrups: CompleteStirrups, width: float) -> SmearedBars:
    ratio = stirrups.bar.area / (stirrups.spacing * width)
    if ratio >= 1:
        raise InputError("beam.stirrups.spacing: the stirrups would fill the web; give it in mm")
    return SmearedBars(stirrups.bar.material, ratio, angle=90.0)


class _Template:
    def __init__(self, beam: CompleteBeam) -> None:
        self.beam = beam
        self.overhang, self.size = beam.overhang, beam.element_size
        self.plate, self.plate_thickness = beam.plate_width, beam.plate_thickness
        self.length = beam.span + 2 * self.overhang
        self.middle = self.length / 2
        self.end = self.middle if beam.symmetry else self.length
        self.notch_width = min(self.size, self.plate)
        self.grid = Grid(beam.element, beam.element_size)
        self.regions: list[CompleteRegion] = []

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
        levels = {0.0, beam.height, beam.notch}
        for face, flange in beam.section.flanges.items():
            distances = (flange.thickness + share * flange.taper for share in (0, 0.5, 1))
            levels |= {each if face == "bottom" else beam.height - each for each in distances}
        return sorted(levels)

    def add_concrete(self) -> None:
        beam, half_notch = self.beam, self.notch_width / 2
        for index, (bottom, top) in enumerate(pairwise(self._levels())):
            boxes = [Box(0, self.length, bottom, top)]
            if top <= beam.notch:
                boxes = [
                    Box(0, self.middle - half_notch, bottom, top),
                    Box(self.middle + half_notch, self.length, bottom, top),
                ]
            width = beam.section.width_at((bottom + top) / 2)
            smeared = [_smeared(each, width) for each in beam.stirrups if each.smeared]
            of_web = beam.section.web_width / width
            smeared += [replace(each, ratio=each.ratio * of_web) for each in beam.web_steel]
            self.grid.areas[f"band {index}"] = self._kept(boxes)
            self.regions.append(
                CompleteRegion(
                    group=f"band {index}",
                    material=beam.material,
                    thickness=width,
                    self_weight=beam.self_weight,
                    reinforcement=tuple(smeared),
                )
            )
        # The crack over a notch needs one whole column of elements.
        if not beam.notch:
            self.grid.x_lines.append(self.middle)

    def _add_plates(self, name: str, boxes: list[Box], thickness: float) -> None:
        self.grid.areas[name] = self._kept(boxes)
        self.regions.append(CompleteRegion(name, _PLATE_STEEL, thickness))

    def add_supports(self) -> tuple[CompleteSupport, ...]:
        half, below = self.plate / 2, -self.plate_thickness
        left, right = self.overhang, self.length - self.overhang
        plates = [Box(x - half, x + half, below, 0) for x in (left, right)]
        self._add_plates("support plates", plates, self.beam.section.width_at(0))
        self.grid.x_lines.append(left)
        if not self.beam.symmetry:
            self.grid.x_lines.append(right)
            return CompleteSupport((left, below), fix="xy"), CompleteSupport(
                (right, below), fix="y"
            )
        top = self.beam.height + self.plate_thickness
        self.grid.edges["symmetry"] = [Box(self.middle, self.middle, 0, top)]
        return CompleteSupport((left, below), fix="y"), CompleteSupport(
            "symmetry", fix="x", symmetry=True
        )

    def add_load(self) -> Force:
        height, half = self.beam.height, self.beam.load_plate_width / 2
        loaded = [Box(self.overhang, self.length - self.overhang, height, height)]
        positions = [self.overhang + x for x in self.beam.load_positions]
        central = self.beam.load_positions == (self.beam.span / 2,)
        if self.beam.notch and not self.beam.bars and central:
            # A roller, as in the test: a plate would bridge the crack that runs up to it.
            half = self.notch_width / 2
            loaded = [Box(self.middle - half, self.middle + half, height, height)]
        elif positions:
            top = height + self.plate_thickness
            plates = [Box(x - half, x + half, height, top) for x in positions]
            self._add_plates("load plates", plates, self.beam.section.width_at(height))
            loaded = [plate._replace(bottom=top) for plate in plates]
        self.grid.edges["load"] = self._kept(loaded)
        return Force("load", fx=0.0, fy=-1.0)

    def add_bars(self) -> tuple[RoutedBar, ...]:
        bars, plates, height = [], [], self.beam.height
        for placed in self.beam.bars:
            if not isinstance(placed, LevelBar):
                bars.append(placed)
                continue
            level = height - placed.depth
            self.grid.optional_y_lines.append(level)
            beyond = self.plate_thickness if _has_end_plates(placed.bar, self.beam) else 0
            if beyond:
                reach = max(self.plate, self.size)
                bottom, top = max(level - reach, 0), min(level + reach, height)
                plates += [Box(x, x + beyond, bottom, top) for x in (-beyond, self.length)]
            last = self.end if self.beam.symmetry else self.length + beyond
            bars.append(RoutedBar(placed.bar, ((-beyond, level), (last, level))))
        if plates:
            self._add_plates("end plates", plates, self.beam.section.web_width)
        for stirrups in self.beam.stirrups:
            if not stirrups.smeared:
                bars += self._stirrups(stirrups)
        return tuple(bars)

    def _stirrups(self, stirrups: CompleteStirrups) -> list[RoutedBar]:
        """Set out from mid-span, which falls between two of them."""
        cover = stirrups.cover
        per_side = int((self.middle - cover) / stirrups.spacing + 0.5)
        if 2 * per_side > MAX_BARS:
            raise InputError(f"beam.stirrups.spacing: over {MAX_BARS} stirrups; give it in mm")
        places = (self.middle + (n + 0.5) * stirrups.spacing for n in range(-per_side, per_side))
        return [
            RoutedBar(stirrups.bar, ((x, cover), (x, self.beam.height - cover)))
            for x in places
            if x < self.end
        ]

    def gauges(self) -> dict[str, CompleteGauge]:
        centre: Pair = (self.middle, (self.beam.height + self.beam.notch) / 2)
        gauges = {"deflection": CompleteGauge(centre, direction="-y")}
        if self.beam.notch:
            left, right = ((self.middle + side * self.notch_width / 2, 0.0) for side in (-1, 1))
            gauges["cmod"] = (
                CompleteGauge(left, direction="-x", scale=2)
                if self.beam.symmetry
                else CompleteGauge(left, direction="-x", relative_to=(right,))
            )
        return gauges | self.beam.gauges


def expand(member: Member) -> Specimen:
    """The general model that a member stands for."""
    if isinstance(member, GeneralModel):
        return Specimen(member)
    template = _Template(member)
    template.add_concrete()
    supports, load, bars = template.add_supports(), template.add_load(), template.add_bars()
    first, *later = member.stages
    if not (first.forces or first.displacements):
        first = replace(first, forces=(load,))
    general = GeneralModel(
        mesh=template.grid,
        regions=tuple(template.regions),
        supports=supports,
        bars=bars,
        gauges=template.gauges(),
        stages=(first, *later),
    )
    return Specimen(general, template.middle if member.symmetry else None)
