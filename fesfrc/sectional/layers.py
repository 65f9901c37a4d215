"""The layers of bars in the section of a beam."""

import math
from dataclasses import dataclass

from fesfrc.model.completed import CompleteBar, CompleteBeam, LevelBar
from fesfrc.model.curves.bars import BarCurve
from fesfrc.model.curves.polyline import interpolate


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


def bar_layers(beam: CompleteBeam) -> list[Layer]:
    """The lengthwise bars, where the moment is largest."""
    from_support = beam.load_positions[0] if beam.loading == "single" else beam.span / 2
    x, layers = beam.overhang + from_support, []
    for placed in beam.bars:
        if isinstance(placed, LevelBar):
            layers.append(Layer(placed.bar, placed.depth))
        elif not isinstance(placed.route, str):
            path = sorted(placed.route)
            if path[0][0] <= x <= path[-1][0] and path[0][0] < path[-1][0]:
                layers.append(Layer(placed.bar, beam.height - interpolate(path, x + 1e-9)))
    return layers
