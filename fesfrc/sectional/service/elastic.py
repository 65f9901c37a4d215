"""Finds the strains of a section whose concrete is linear in compression. Units are N, mm, MPa."""

import math
from typing import NamedTuple

import numpy as np

from fesfrc.sectional.cross_section import BarLayer, CrossSection, between

_MOST_ITERATIONS = 60


class Strains(NamedTuple):
    top: float
    curvature: float  # 1/mm

    def at(self, depth: float) -> float:
        return self.top + self.curvature * depth

    def stress_in(self, layer: BarLayer) -> float:
        return layer.prestress + layer.bar.bonded * layer.modulus * self.at(layer.depth)


def gross_centroid(section: CrossSection) -> float:
    strips, height = section.strips(), section.shape.height
    return between(strips, 0, height, 1) / between(strips, 0, height)


def strains_under(
    section: CrossSection, moment: float, axial_load: float, modulus: float, tension: float
) -> Strains | None:
    """Solve by Newton's method, or return None if there is no equilibrium.

    The concrete carries at most `tension`: 0 if it is cracked, or what its fibres carry, and
    infinity if it is not. The axial load is positive in compression. An unbonded bar keeps its
    prestress.
    """
    strips, height = section.strips(), section.shape.height
    of_bars, actions = np.zeros(3), np.array([0, moment], float)
    actions -= axial_load * np.array([1, gross_centroid(section)])
    for layer in section.layers:
        powers = layer.depth ** np.arange(3)
        of_bars += layer.bar.bonded * layer.modulus * layer.area * powers
        actions -= layer.prestress * layer.area * powers[:2]
    whole = np.array([between(strips, 0, height, power) for power in range(3)])
    linear_zone = 0.0, height
    for _ in range(_MOST_ITERATIONS):
        linear = np.array([between(strips, *linear_zone, power) for power in range(3)])
        stiffness = of_bars + modulus * linear
        matrix = np.array([stiffness[:2], stiffness[1:]])
        if np.linalg.det(matrix) <= 1e-9 * stiffness[0] * stiffness[2]:
            return None
        in_cracks = tension * (whole - linear)[:2] if math.isfinite(tension) else 0
        found = Strains(*np.linalg.solve(matrix, actions - in_cracks).tolist())
        edge = min(max((tension / modulus - found.top) / (found.curvature or 1e-30), 0), height)
        before, linear_zone = linear_zone, (0.0, edge) if found.curvature >= 0 else (edge, height)
        if math.dist(before, linear_zone) <= 1e-7 * (before[1] - before[0]):
            return found
    return None
