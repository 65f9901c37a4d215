"""The layers of bars in the section of a beam."""

import math
from dataclasses import dataclass

from fesfrc.model.completed import CompleteBar, CompleteBeam
from fesfrc.model.curves.bars import BarCurve
from fesfrc.sectional.pieces import TOLERANCE, ShapedBar, shaped_bars


@dataclass(frozen=True)
class Layer:
    bar: CompleteBar
    depth: float  # mm from the top

    @property
    def area(self) -> float:
        return self.bar.area

    @property
    def curve(self) -> BarCurve:
        return self.bar.material.curve

    @property
    def prestrain(self) -> float:
        return self.bar.initial_strain

    @property
    def modulus(self) -> float:
        return self.curve.modulus

    @property
    def yields(self) -> bool:
        return math.isfinite(self.curve.yield_strain)

    @property
    def strength(self) -> float:
        return self.curve.stress_at(min(self.curve.yield_strain, self.curve.rupture_strain))


def section_x(beam: CompleteBeam) -> float:
    """Just beside the largest moment, so that bars which meet there count once."""
    from_support = beam.load_positions[0] if beam.loading == "single" else beam.span / 2
    into_shorter_span = TOLERANCE if from_support > beam.span / 2 else -TOLERANCE
    return beam.overhang + from_support + into_shorter_span


def layers_of(shaped: ShapedBar, beam: CompleteBeam) -> list[Layer]:
    """One for each time that a lengthwise bar passes the section."""
    x = section_x(beam)
    passing = [piece for piece in shaped.pieces if piece.crosses(x) and not shaped.legs]
    # Rounding keeps bars at one depth together, and those at mid-depth on one side of it.
    return [Layer(shaped.bar, round(beam.height - piece.y_at(x), 9)) for piece in passing]


def bar_layers(beam: CompleteBeam) -> list[Layer]:
    """The lengthwise bars, where the moment is largest."""
    return [layer for shaped in shaped_bars(beam) for layer in layers_of(shaped, beam)]
