"""Defines the stress across a crack in MPa, against its width in mm."""

import math
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model import recipe
from fesfrc.model.base import Pair
from fesfrc.model.curves.polyline import Polyline, area_under, interpolate

_HORDIJK_WIDTHS = (0.025, 0.055, 0.09, 0.135, 0.19, 0.27, 0.4, 0.65)


def hordijk(share: float) -> float:
    """Give stress/ft at w/wu (Cornelissen, Hordijk and Reinhardt 1986)."""
    return (1 + (3 * share) ** 3) * math.exp(-6.93 * share) - 28 * share * math.exp(-6.93)


# The inner corners of each law that has a shape of its own, as (w/wu, stress/ft).
NAMED_LAWS: dict[str, Polyline] = {
    "linear": [],
    "bilinear": [(2 / 9, 1 / 3)],  # Petersson (1981)
    "hordijk": [(share, hordijk(share)) for share in _HORDIJK_WIDTHS],
}
_HORDIJK_AREA = area_under([(0.0, 1.0), *NAMED_LAWS["hordijk"], (1.0, 0.0)])


def softening_points(corners: Polyline, ft: float, Gf: float) -> list[Pair]:
    """Give the law with these inner corners, scaled to start at ft and to have the area Gf."""
    shape = [(0.0, 1.0), *corners, (1.0, 0.0)]
    last_width = Gf / (ft * area_under(shape))
    return [(share * last_width, level * ft) for share, level in shape]


def fibre_law(
    fc: float, ft: float, fR1: float, fR3: float, energy_share: float = 1.0
) -> list[Pair]:
    """Give the law of a prism with these strengths, whose fibres take over from the matrix."""
    matrix = softening_points(
        NAMED_LAWS["hordijk"], ft, recipe.matrix_energy(fc, energy_share, fR1)
    )
    fibres = recipe.fibre_stresses(ft, fR1, fR3)
    fibres.insert(0, (0.0, fibres[0][1]))
    widths = sorted({width for width, _ in matrix + fibres})
    shares = [interpolate(matrix, width) / ft for width in widths]
    pairs = zip(widths, shares, strict=True)
    return [(w, share * ft + (1 - share) * interpolate(fibres, w)) for w, share in pairs]


def oriented(points: Polyline, fc: float, factor: float) -> Polyline:
    """Give the law in the member. The factor scales what it has over plain concrete."""
    matrix = softening_points(NAMED_LAWS["hordijk"], points[0][1], recipe.fracture_energy(fc))
    if factor == 1 or all(s <= interpolate(matrix, w) for w, s in points):
        return points
    stresses = {width: interpolate(points, width) for width, _ in sorted([*points, *matrix])}
    return [(w, s + (factor - 1) * max(s - interpolate(matrix, w), 0)) for w, s in stresses.items()]


class LocalFactors(NamedTuple):
    """These are the factors on the mean properties of a concrete, at one place of a twin."""

    ft: float
    Gf: float  # of the matrix
    fibres: float


def local_law(
    points: Polyline, fc: float, has_fibres: bool, factors: LocalFactors, steepest: float
) -> list[Pair]:
    """Give the law with these factors. No piece of it falls by more than `steepest` MPa/mm.

    As in `fibre_law`, the fibres take over while the matrix softens. They carry all the stress
    from the width at which plain concrete has none.
    """
    ft, matrix_end, taken_over = points[0][1], points[-1][0], 0.0
    if has_fibres:
        matrix_end = recipe.fracture_energy(fc) / (ft * _HORDIJK_AREA)
        taken_over = interpolate(points, matrix_end)
    local = [(0.0, factors.ft * ft)]
    for (start, _), (end, stress) in pairwise(points):
        matrix = 0.0 if has_fibres else stress
        if has_fibres and end < matrix_end and taken_over < min(stress, ft):
            matrix = ft * min((stress - taken_over) / (ft - taken_over), 1.0)
        own_stress = factors.ft * matrix + factors.fibres * (stress - matrix)
        softening = min(end, matrix_end) - min(start, matrix_end)
        step = end - start + softening * (factors.Gf / factors.ft - 1)
        width, before = local[-1]
        local.append((width + max(step, (before - own_stress) / steepest), own_stress))
    return local


def fibre_stress(points: Polyline) -> float:
    """Give the stress at a width of 0.5 mm, where only fibres still bridge a crack."""
    return interpolate(points, 0.5)


def bridges_wide_cracks(points: Polyline) -> bool:
    return fibre_stress(points) > 0.05 * points[0][1]


def steepest_softening(points: Polyline) -> float:
    """Give the largest loss of stress per width, MPa/mm."""
    return max(0.0, *((s0 - s1) / (w1 - w0) for (w0, s0), (w1, s1) in pairwise(points)))
