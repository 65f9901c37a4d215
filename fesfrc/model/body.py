"""Lays out the concrete and the steel plates of a beam, as rectangles and their regions."""

from dataclasses import replace
from itertools import chain, pairwise

from fesfrc.model.completed import CompleteBeam, CompleteElastic, CompleteRegion, SmearedBars
from fesfrc.model.grid import Box, BoxGrid, Hole

PLATES = "bearing plates"  # the name of their material
_PLATE_STEEL = CompleteElastic(PLATES, E=200_000.0, nu=0.3, density_kg_m3=0.0)
_RING = 0.5  # how far the ring of elements around a round opening reaches, over its radius


class Body:
    """It starts with the concrete. Of a half model it has only what lies left of `end`."""

    def __init__(self, beam: CompleteBeam) -> None:
        self.beam, self.grid = beam, BoxGrid(beam.element, beam.element_size)
        self.regions: list[CompleteRegion] = []
        self.end = beam.length / 2 if beam.symmetry else beam.length
        self.notch_width = min(beam.element_size, beam.plate_width)
        self.block_thickness = max(beam.plate_thickness, beam.height / 5)
        self._add_concrete()
        self.grid.holes = [(hole, self._cleared(hole)) for hole in beam.openings]

    def kept(self, boxes: list[Box]) -> list[Box]:
        """Give what a half model keeps of these boxes."""
        if not self.beam.symmetry:
            return boxes
        return [
            box._replace(right=min(box.right, self.end)) for box in boxes if box.left < self.end
        ]

    def add_plates(self, name: str, boxes: list[Box], thickness: float) -> None:
        """A load on a support that holds the beam down may need no steel beyond that support's."""
        kept, earlier = self.kept(boxes), list(chain(*self.grid.areas.values()))
        if kept:
            self.grid.areas[name] = kept
        if not all(any(other.covers(box) for other in earlier) for box in kept):
            self.regions.append(CompleteRegion(name, _PLATE_STEEL, thickness))

    def add_bearings(self, name: str, boxes: list[Box], y: float | None) -> None:
        """Add plates that are each as wide as the beam is there: at height y, or in its web."""
        by_width: dict[float, list[Box]] = {}
        for box in boxes:
            section = self.beam.section_at((box.left + box.right) / 2)
            width = section.web_width if y is None else section.width_at(y)
            by_width.setdefault(width, []).append(box)
        for index, (width, own) in enumerate(by_width.items()):
            self.add_plates(f"{name} {index}" if index else name, own, width)

    def bands(self) -> list[tuple[float, float]]:
        """Give the bottom and top of layers of constant width. A taper makes two."""
        beam = self.beam
        levels = {0.0, beam.height, beam.notch}
        for face, flange in beam.section.flanges.items():
            distances = (flange.thickness + share * flange.taper for share in (0, 0.5, 1))
            levels |= {each if face == "bottom" else beam.height - each for each in distances}
        return list(pairwise(sorted(levels)))

    def _smeared(self, x: float, width: float) -> tuple[SmearedBars, ...]:
        stirrups = [
            SmearedBars(zone.bar.material, zone.bar.area / (zone.spacing * width), angle=90.0)
            for zone in self.beam.stirrups
            if zone.smeared and zone.start < x < zone.end
        ]
        of_web = self.beam.section_at(x).web_width / width
        return *stirrups, *(
            replace(each, ratio=each.ratio * of_web) for each in self.beam.web_steel
        )

    def _add_concrete(self) -> None:
        beam, middle = self.beam, self.beam.length / 2
        zones = [x for zone in beam.stirrups if zone.smeared for x in (zone.start, zone.end)]
        notch = middle - self.notch_width / 2, middle + self.notch_width / 2
        for bottom, top in self.bands():
            for left, right in pairwise(sorted({0, *(web.end for web in beam.webs), *zones})):
                pieces = [(left, right)]
                if top <= beam.notch:
                    pieces = [(left, min(right, notch[0])), (max(left, notch[1]), right)]
                boxes = self.kept([Box(x0, x1, bottom, top) for x0, x1 in pieces if x0 < x1])
                if boxes and not self._is_all_hole(boxes):
                    name = f"band {len(self.regions)}"
                    width = beam.section_at((left + right) / 2).width_at((bottom + top) / 2)
                    smeared = self._smeared((left + right) / 2, width)
                    self.grid.areas[name] = boxes
                    self.regions.append(
                        CompleteRegion(name, beam.material, width, beam.self_weight, smeared)
                    )
        # The crack over a notch needs one whole column of elements.
        if not beam.notch:
            needed = beam.symmetry or beam.deflection_at == middle
            (self.grid.x_lines if needed else self.grid.optional_x_lines).append(middle)

    def _is_all_hole(self, boxes: list[Box]) -> bool:
        return any(all(map(hole.box.covers, boxes)) for hole in self.beam.openings)

    def _cleared(self, hole: Hole) -> Box:
        """Give a square around a round opening that keeps clear of the other openings."""
        if not hole.round:
            return hole.box
        beam, (left, right, bottom, top) = self.beam, hole.box
        others = [hole.box.gap_to(other.box) / 2 for other in beam.openings if other != hole]
        ring = min([max(_RING * hole.radius, beam.element_size), *others])
        is_alone = all(gap >= ring + beam.element_size for gap in others)

        def margin(room: float) -> float:
            """A sliver between the square and the edge of the beam is added to the square."""
            leaves_sliver = room < ring + 0.4 * beam.element_size
            return room if leaves_sliver and is_alone else min(ring, room)

        return Box(
            left - margin(left),
            right + margin(beam.length - right),
            bottom - margin(bottom - beam.notch if bottom > beam.notch else bottom),
            top + margin(beam.height - top),
        )
