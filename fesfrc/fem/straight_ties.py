"""Keeps a tie straight whose bars all lie on its axis.

Once it has cracked through, such a tie has no stiffness in bending, and with small displacements
nothing pulls it straight as a real one is. Rounding would then open each crack as a wedge, twice as
wide on one face. A spring on the slope of the bars prevents that, and carries no load.
"""

import numpy as np

from fesfrc.arrays import Flags, Floats
from fesfrc.fem.bars import BarBuilder
from fesfrc.fem.links import LinkBuilder, nodal_terms
from fesfrc.model.curves.bars import linear_curve
from fesfrc.portable import inner, product

_ON_AXIS = 1e-6  # share of the length


def _is_tie(places: Floats, forces: list[Floats], fixed: Flags, tolerance: float) -> bool:
    """Say whether all forces pull along the axis, and whether the supports can answer on it.

    The columns of each array are along the axis and across it, from the centre of the concrete.
    """
    x, y = places.T
    for along, across in (each.T for each in forces):
        size = np.abs(along).sum()
        if abs(inner(y, along)) > tolerance * size or np.abs(across).sum() > _ON_AXIS * size:
            return False
        if inner(x, along) < 0:
            return False
    return bool(fixed.any() and y[fixed].min() <= tolerance and y[fixed].max() >= -tolerance)


def keep_tie_straight(
    bars: BarBuilder, forces: list[Floats], fixed: Flags, links: LinkBuilder
) -> None:
    """Add those springs if the model is such a tie. `forces` has all that ever act on it."""
    solid, nodes, volume = bars.solid, bars.locator.mesh.nodes, bars.solid.elements.volume
    if not bars.points.segments or bars.points.smeared or not bars.model.concretes:
        return
    ends, elements = np.concatenate(bars.points.segments), np.concatenate(bars.points.elements)
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*spans.T)
    cos, sin = spans[0] / lengths[0]
    axes, tolerance = np.array([[cos, -sin], [sin, cos]]), _ON_AXIS * lengths.sum()
    centre = product(solid.point_xy.T, volume) / volume.sum()
    if np.abs(product(ends.reshape(-1, 2) - centre, axes[:, 1])).max() > tolerance:
        return
    turned = [product(each[: nodes.size].reshape(-1, 2), axes) for each in forces]
    fixed = fixed[: nodes.size].reshape(-1, 2)[:, int(abs(sin) > abs(cos))]
    if _is_tie(product(nodes - centre, axes), turned, fixed, tolerance):
        by_xy = bars.locator.interpolate(elements, ends.mean(axis=1)).gradients
        slopes = product(by_xy, axes[:, 0])[..., None] * axes[:, 1]
        terms = nodal_terms(solid.elements.nodes[elements, : by_xy.shape[1]], slopes)
        stiffness = linear_curve(float(solid.laws.laws["G"].min()))
        links.add(*terms, stiffness, volume.sum() * lengths / lengths.sum())
