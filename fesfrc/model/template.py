"""Expands a `[beam]` into a grid to mesh, and the regions, supports and loads of any model."""

from dataclasses import dataclass, replace

from fesfrc.model.base import Pair
from fesfrc.model.body import Body
from fesfrc.model.completed import (
    CompleteBar,
    CompleteBeam,
    CompleteBeamLoad,
    CompleteBeamSupport,
    CompleteGauge,
    CompleteSupport,
    Force,
    GeneralModel,
    HorizontalBar,
    Member,
    RoutedBar,
)
from fesfrc.model.grid import Box
from fesfrc.model.statics import solve_beam

_SAME = 1e-6  # mm


@dataclass(frozen=True)
class MeshedPart:
    """This is a general model. With `mirror_x` it is the left half, whose bars go on beyond it."""

    model: GeneralModel
    mirror_x: float | None = None


def _has_end_plates(bar: CompleteBar, beam: CompleteBeam) -> bool:
    prestressed_at_its_end = bar.prestressed and not bar.transfer_length
    needs_plates = bar.slips and bar.bond != "ribbed"  # a ribbed bar ends in a hook instead
    return (beam.end_plates or needs_plates or prestressed_at_its_end) and bar.anchors != "none"


def _overlap(first: CompleteBeamLoad, second: CompleteBeamLoad) -> bool:
    return abs(first.x - second.x) < (first.plate_width + second.plate_width) / 2


class _Template:
    def __init__(self, beam: CompleteBeam) -> None:
        self.beam, self.body = beam, Body(beam)
        self.grid, self.middle = self.body.grid, beam.length / 2
        self.fixed_ends = {each.x for each in beam.supports if each.type == "fixed"}
        # Forces at the very end of the beam go in through a steel block on its end face.
        forced = {each.x for each in beam.supports} | {each.x for each in beam.loads}
        ends = {0, beam.length} - self.fixed_ends
        self.blocked_ends = sorted(ends if beam.axial_load else ends & forced)

    def _hinge_and_plate(
        self, support: CompleteBeamSupport, holds_down: bool
    ) -> tuple[Pair, list[Box]]:
        """Give the hinge and the plate. A support that holds the beam down sits on top of it."""
        x, half, thickness = support.x, support.plate_width / 2, self.beam.plate_thickness
        face = self.beam.height if holds_down else 0
        if not half:
            return (x, face), []
        hinge = face + thickness if holds_down else -thickness
        return (x, hinge), [Box(x - half, x + half, min(face, hinge), max(face, hinge))]

    def add_supports(self) -> tuple[CompleteSupport, ...]:
        beam, supports = self.beam, []
        reactions = solve_beam(beam.length, beam.supports, beam.loads).reactions
        drifts = beam.symmetry and sum(each.type != "roller" for each in beam.supports) == 1
        below, above = list[Box](), list[Box]()
        for support, reaction in zip(beam.supports, reactions, strict=True):
            if support.x > self.body.end + _SAME:
                continue
            if support.type == "fixed":
                name = f"end at {support.x:g}"
                self.grid.edges[name] = [Box(support.x, support.x, 0, beam.height)]
                supports.append(CompleteSupport(name, fix="xy"))
                continue
            holds_down = reaction < -1e-6
            hinge, plate = self._hinge_and_plate(support, holds_down)
            (above if holds_down else below).extend(plate)
            self.grid.x_lines.append(support.x)
            rolls = drifts or support.type == "roller"
            supports.append(CompleteSupport(hinge, fix="y" if rolls else "xy"))
        self.body.add_plates("support plates", below, beam.section.width_at(0))
        self.body.add_plates("upper support plates", above, beam.section.width_at(beam.height))
        if beam.symmetry:
            low, top = -beam.plate_thickness, beam.height + beam.plate_thickness
            self.grid.edges["symmetry"] = [Box(self.middle, self.middle, low, top)]
            supports.append(CompleteSupport("symmetry", fix="x", symmetry=True))
        return tuple(supports)

    def _loaded_edge(self, load: CompleteBeamLoad) -> tuple[Box, list[Box]]:
        """Say where the load acts, and give its plate."""
        beam, height, half = self.beam, self.beam.height, load.plate_width / 2
        if load.is_spread:
            self.grid.x_lines += [load.start, min(load.end, self.body.end)]
            return Box(load.start, load.end, height, height), []
        if not half:
            return Box(load.x, load.x, 0, height), []
        if beam.notch and not beam.bars and abs(load.x - self.middle) < _SAME:
            # A roller, as in the test: a plate would bridge the crack that runs up to it.
            half = self.body.notch_width / 2
            return Box(self.middle - half, self.middle + half, height, height), []
        plate = Box(load.x - half, load.x + half, height, height + beam.plate_thickness)
        return plate._replace(bottom=plate.top), [plate]

    def add_loads(self) -> tuple[Force, ...]:
        """Make one group of equal plates under equal loads, except where they overlap."""
        plates, shares, names = list[Box](), dict[str, float](), dict[object, str]()
        for index, load in enumerate(self.beam.loads):
            left = load.start - load.plate_width / 2
            if self.beam.symmetry and left > self.middle - _SAME:
                continue
            edge, plate = self._loaded_edge(load)
            plates += plate
            is_alone = sum(_overlap(load, other) for other in self.beam.loads) == 1
            name = names.setdefault(load[2:] if plate and is_alone else index, f"load {index}")
            self.grid.edges.setdefault(name, []).extend(self.body.kept([edge]))
            width = edge.right - edge.left
            kept = (min(edge.right, self.body.end) - edge.left) / width if width else 1.0
            shares[name] = shares.get(name, 0.0) + load.share * kept
        self.body.add_plates("load plates", plates, self.beam.section.width_at(self.beam.height))
        total = sum(shares.values())
        return tuple(Force(name, 0.0, -share / total) for name, share in shares.items())

    def add_end_blocks(self) -> tuple[Force, ...]:
        """Return the axial load, as an even pressure on them."""
        forces, thickness, bands = [], self.body.block_thickness, self.body.bands()
        area = sum(width * (top - bottom) for bottom, top, width in bands)
        for end in (each for each in self.blocked_ends if each <= self.body.end):
            inwards = 1 if end == 0 else -1
            face = end - inwards * thickness
            for bottom, top, width in bands:
                name = f"block at {end:g}, {bottom:g}"
                self.body.add_plates(
                    name, [Box(min(end, face), max(end, face), bottom, top)], width
                )
                self.grid.edges[f"face of {name}"] = [Box(face, face, bottom, top)]
                force = inwards * self.beam.axial_load * width * (top - bottom) / area
                forces += [Force(f"face of {name}", force, 0.0)] if force else []
        return tuple(forces)

    def _anchorage(self, placed: HorizontalBar, end: float, plates: list[Box]) -> float:
        """Say how far the bar goes on beyond this end of it, into steel."""
        beam, y = self.beam, self.beam.height - placed.depth
        if end in self.blocked_ends:
            return self.body.block_thickness
        if end not in {0, beam.length} - self.fixed_ends or not _has_end_plates(placed.bar, beam):
            return 0.0
        half, left = max(beam.plate_width, beam.element_size), end or -beam.plate_thickness
        bottom, top = max(y - half, 0), min(y + half, beam.height)
        plates.append(Box(left, left + beam.plate_thickness, bottom, top))
        return beam.plate_thickness

    def add_bars(self) -> tuple[RoutedBar, ...]:
        """A bar of the half that is left out has an empty path, and so keeps its number."""
        bars, plates = [], list[Box]()
        for placed in self.beam.bars:
            if not isinstance(placed, HorizontalBar):
                bars.append(placed)
                continue
            y = self.beam.height - placed.depth
            self.grid.optional_y_lines.append(y)
            first = placed.start - self._anchorage(placed, placed.start, plates)
            last = placed.end + self._anchorage(placed, placed.end, plates)
            last = min(last, self.middle) if self.beam.symmetry else last
            path = ((first, y), (last, y)) if first < last - _SAME else ()
            bars.append(RoutedBar(placed.bar, path))
        self.body.add_plates("end plates", plates, self.beam.section.web_width)
        return (*bars, *self._stirrups())

    def _stirrups(self) -> list[RoutedBar]:
        """A half model has half of one that stands on its plane of symmetry."""
        bars = []
        for zone in self.beam.stirrups:
            for x in (each for each in zone.places if each < self.body.end + _SAME):
                halved = self.beam.symmetry and x > self.middle - _SAME
                bar = replace(zone.bar, area=zone.bar.area / 2) if halved else zone.bar
                bars.append(RoutedBar(bar, ((x, zone.cover), (x, self.beam.height - zone.cover))))
        return bars

    def _deflection_point(self) -> Pair:
        """Place the gauge at mid-height, or above an opening there."""
        beam, x = self.beam, self.beam.deflection_at
        x = min(x, beam.length - x) if beam.symmetry else x
        y = (beam.height + beam.notch) / 2
        for left, right, bottom, top in (hole.box for hole in beam.openings):
            if left <= x <= right and bottom <= y <= top:
                y = (top + beam.height) / 2
        return x, y

    def gauges(self) -> dict[str, CompleteGauge]:
        gauges = {"deflection": CompleteGauge(self._deflection_point(), direction="-y")}
        if self.beam.notch:
            half = self.body.notch_width / 2
            left, right = ((self.middle + side * half, 0.0) for side in (-1, 1))
            gauges["cmod"] = (
                CompleteGauge(left, direction="-x", scale=2)
                if self.beam.symmetry
                else CompleteGauge(left, direction="-x", relative_to=(right,))
            )
        return gauges | self.beam.gauges


def expand(member: Member) -> MeshedPart:
    """Give the general model that a member stands for."""
    if isinstance(member, GeneralModel):
        return MeshedPart(member)
    template = _Template(member)
    supports, loads, bars = template.add_supports(), template.add_loads(), template.add_bars()
    axial = template.add_end_blocks()
    first, *later = member.stages
    if not (first.forces or first.displacements):
        first = replace(first, forces=loads)
    general = GeneralModel(
        mesh=template.grid,
        regions=tuple(template.body.regions),
        supports=supports,
        bars=bars,
        gauges=template.gauges(),
        stages=(first, *later),
        permanent_forces=axial,
    )
    return MeshedPart(general, template.middle if member.symmetry else None)
