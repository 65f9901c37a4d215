"""Expands a `[beam]` into a grid to mesh, and the regions, supports and loads of any model."""

from dataclasses import dataclass, replace

import numpy as np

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
    StrandBond,
)
from fesfrc.model.curves.polyline import Polyline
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
        self.body.add_bearings("support plates", below, 0)
        self.body.add_bearings("upper support plates", above, beam.height)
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
        keys: dict[str, list[str]] = {}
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
            keys.setdefault(name, []).append(f"beam.loads.{index}")
        self.body.add_bearings("load plates", plates, self.beam.height)
        total = sum(shares.values())
        return tuple(
            Force(name, 0.0, -share / total, ", ".join(keys[name]))
            for name, share in shares.items()
        )

    def add_end_blocks(self) -> tuple[Force, ...]:
        """Return the axial load, as an even pressure on them."""
        forces, thickness = [], self.body.block_thickness
        for end in (each for each in self.blocked_ends if each <= self.body.end):
            section = self.beam.section_at(end)
            bands = [(*band, section.width_at(sum(band) / 2)) for band in self.body.bands()]
            area = sum(width * (top - bottom) for bottom, top, width in bands)
            inwards = 1 if end == 0 else -1
            face = end - inwards * thickness
            for bottom, top, width in bands:
                name = f"block at {end:g}, {bottom:g}"
                self.body.add_plates(
                    name, [Box(min(end, face), max(end, face), bottom, top)], width
                )
                self.grid.edges[f"face of {name}"] = [Box(face, face, bottom, top)]
                force = inwards * self.beam.axial_load * width * (top - bottom) / area
                forces += [Force(f"face of {name}", force, 0.0, "beam.axial_load")] if force else []
        return tuple(forces)

    def _anchorage(self, placed: HorizontalBar, place: Pair, plates: list[Box]) -> float:
        """Say how far in x the bar goes on beyond this end of it, into steel."""
        beam, (end, y) = self.beam, place
        if isinstance(placed.bar.bond, StrandBond) and not placed.bar.anchored[end == placed.end]:
            return 0.0
        if end in self.blocked_ends:
            return self.body.block_thickness
        if end not in {0, beam.length} - self.fixed_ends or not _has_end_plates(placed.bar, beam):
            return 0.0
        half, left = max(beam.plate_width, beam.element_size), end or -beam.plate_thickness
        bottom, top = max(y - half, 0), min(y + half, beam.height)
        plates.append(Box(left, left + beam.plate_thickness, bottom, top))
        return beam.plate_thickness

    def _path(self, placed: HorizontalBar, plates: list[Box]) -> Polyline:
        """Lead the bar straight on into its plates, and end it where a half model ends."""
        path = placed.path(self.beam.height)
        for end, inner, outwards in ((0, 1, -1), (-1, -2, 1)):
            (x, y), (x1, y1) = path[end], path[inner]
            further = outwards * self._anchorage(placed, (x, y), plates)
            path[end] = x + further, y + further * (y1 - y) / (x1 - x)
        if not self.beam.symmetry or path[-1][0] <= self.middle:
            return tuple(path)
        kept = [corner for corner in path if corner[0] < self.middle - _SAME]
        y = float(np.interp(self.middle, *np.transpose(path)))
        return (*kept, (self.middle, y)) if kept else ()

    def add_bars(self) -> tuple[RoutedBar, ...]:
        """A bar of the half that is left out has an empty path, and so keeps its number."""
        bars, plates = [], list[Box]()
        for placed in self.beam.bars:
            if not isinstance(placed, HorizontalBar):
                bars.append(placed)
                continue
            self.grid.optional_y_lines.append(self.beam.height - placed.depth)
            bars.append(RoutedBar(placed.bar, self._path(placed, plates)))
        self.body.add_bearings("end plates", plates, None)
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
        twin=member.twin,
    )
    return MeshedPart(general, template.middle if member.symmetry else None)
