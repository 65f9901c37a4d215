"""The layers of bars in the section of a beam."""

import math
from dataclasses import dataclass

from fesfrc.model.completed import CompleteBar
from fesfrc.model.curves.bars import BarCurve
from fesfrc.sectional.pieces import ShapedBar, shaped_bars
from fesfrc.sectional.spans import JudgedBeam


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


def layers_of(shaped: ShapedBar, beam: JudgedBeam) -> list[Layer]:
    """One for each time that a lengthwise bar passes the section."""
    x = beam.span.section_x
    passing = [piece for piece in shaped.pieces if piece.crosses(x) and not shaped.legs]
    # Rounding keeps bars at one depth together, and those at mid-depth on one side of it.
    return [Layer(shaped.bar, round(beam.height - piece.y_at(x), 9)) for piece in passing]


def bar_layers(beam: JudgedBeam) -> list[Layer]:
    """The lengthwise bars, where the moment of the span is largest."""
    return [layer for shaped in shaped_bars(beam) for layer in layers_of(shaped, beam)]
