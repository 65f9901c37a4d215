"""Finds what clamps rough cracks: bars along the loads, fibres, and struts between supports.

These are properties of a place, taken from the mesh and from the loads that come last.
"""

import math

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fesfrc.arrays import Floats, Integers
from fesfrc.fem.bars import BarPoints
from fesfrc.fem.nonlocal_average import NonlocalAverage, concrete_average
from fesfrc.fem.patterns import Pattern
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import (
    CompleteBarMaterial,
    CompleteConcrete,
    GeneralModel,
    SolidMaterial,
)
from fesfrc.model.curves.tension import fibre_stress
from fesfrc.model.shear_laws.rough import RoughShear
from fesfrc.portable import inner, product

_CLAMPING_STRAIN = 0.004  # of a stirrup, up to which interlock lasts (ACI 440.1R-15)
# Run over rise. A strut counts in full from 30 degrees, and not at all below the 25 of ACI 318.
_STEEP, _FLAT = (1 / math.tan(math.radians(angle)) for angle in (30, 25))
_INSIDE, _OUTSIDE = 0.6, 1.0  # distances from the axis of a strut, as shares of its rise


def _load_tensor(forces: Floats) -> Floats:
    """Average the outer product of each nodal force's direction with itself, by their sizes."""
    sizes = np.hypot(*forces.T)
    return product((forces / sizes[:, None]).T, forces) / sizes.sum()


def point_along_loads(solid: Solid, forces: Floats) -> None:
    """Tell each point the mean direction of these nodal forces, none of which is 0."""
    (xx, xy), (_, yy) = _load_tensor(forces)
    solid.state.points["load_cos2"], solid.state.points["load_sin2"] = xx - yy, 2 * xy


def _along_loads(directions: Floats, forces: Floats) -> Floats:
    """Give the mean squared cosine between each direction and the nodal forces."""
    squares = np.einsum("px,xy,py->p", directions, _load_tensor(forces), directions)
    return np.maximum(squares, 0)  # rounding can leave a bar across the loads just below 0


def _stress(material: CompleteBarMaterial) -> float:
    return material.curve.stress_at(min(_CLAMPING_STRAIN, material.curve.yield_strain))


def _of_smeared_bars(model: GeneralModel, forces: Floats) -> Floats:
    """Give the clamping stress of the smeared bars of each region."""
    stresses = np.zeros(len(model.regions))
    for index, region in enumerate(model.regions):
        for layer in region.reinforcement:
            angle = np.radians(layer.angle)
            share = _along_loads(np.array([[math.cos(angle), math.sin(angle)]]), forces)[0]
            stresses[index] += layer.ratio * _stress(layer.material) * share
    return stresses


def _of_fibres(material: SolidMaterial) -> float:
    if isinstance(material, CompleteConcrete) and isinstance(material.shear, RoughShear):
        return material.shear.bridging * fibre_stress(material.tension)
    return 0.0


def _of_single_bars(model: GeneralModel, solid: Solid, bars: BarPoints, forces: Floats) -> Floats:
    """Give the clamping stress at each point, with the bars smeared over the nearest points."""
    pulls, points = np.zeros(len(solid.point_xy)), KDTree(solid.point_xy)
    for ends, indices in zip(bars.segments, bars.bar, strict=True):
        bar = model.bars[indices[0]].bar
        if bar.bonded:
            spans = ends[:, 1] - ends[:, 0]
            lengths = np.hypot(*spans.T)
            pull = bar.area * _stress(bar.material) * lengths
            pull *= _along_loads(spans / lengths[:, None], forces)
            np.add.at(pulls, points.query(ends.mean(axis=1))[1], pull)
    return pulls / solid.elements.volume


def clamping_stress(
    model: GeneralModel, solid: Solid, bars: BarPoints, forces: Floats, average: NonlocalAverage
) -> Floats:
    """Give ratio times strength of the bars along these forces, plus the fibres' share, in MPa."""
    by_region = _of_smeared_bars(model, forces) + [_of_fibres(r.material) for r in model.regions]
    smeared = by_region[solid.elements.region][solid.point_element]
    return smeared + average.mean(_of_single_bars(model, solid, bars, forces))


def _supports(fixed: Floats, depth: float) -> list[Floats]:
    """Fixed places that are close together make one support."""
    if len(fixed) < 2:
        return [fixed] * len(fixed)
    _, labels = connected_components(np.linalg.norm(fixed[:, None] - fixed, axis=-1) <= depth / 2)
    return [fixed[labels == label] for label in np.unique(labels)]


def _steepest_struts(
    loaded: Floats, directions: Floats, support: Floats
) -> tuple[Floats, Floats, Floats]:
    """Find each load's steepest strut to the support: its foot, its rise, and run over rise."""
    spans = support[None] - loaded[:, None]
    rise = np.abs(np.einsum("lbx,lx->lb", spans, directions))
    run = np.abs(np.einsum("lbx,lx->lb", spans, directions[:, ::-1] * [1, -1]))
    flatness = (run + 1e-9) / (rise + 1e-12)
    best = np.arange(len(loaded)), flatness.argmin(axis=1)
    return support[best[1]], rise[best], flatness[best]


def _distance_to_segment(places: Floats, start: Floats, end: Floats) -> Floats:
    span = end - start
    share = np.clip(product(places - start, span) / inner(span, span), 0, 1)
    return np.hypot(*(places - start - share[:, None] * span).T)


def strut_presence(
    places: Floats, loaded: Floats, forces: Floats, fixed: Floats, depth: float
) -> Floats:
    """Give the share of a support's force that passes each place in steep, straight struts."""
    sizes, supports = np.hypot(*forces.T), _supports(fixed, depth)
    struts = [_steepest_struts(loaded, forces / sizes[:, None], each) for each in supports]
    # The lever rule shares each load among the supports.
    nearness = np.array([1 / (flatness * (rise + 1e-12)) for _, rise, flatness in struts])
    reactions = product(nearness / nearness.sum(axis=0), sizes) if struts else sizes[:0]
    presence = np.zeros(len(places))
    for (feet, rise, flatness), reaction in zip(struts, reactions, strict=True):
        # A support takes its force from the steepest struts first.
        order, shares = np.argsort(flatness, kind="stable"), np.empty(len(sizes))
        shares[order] = np.diff(np.minimum(np.cumsum(sizes[order]) / reaction, 1), prepend=0)
        shares *= np.interp(flatness, [_STEEP, _FLAT], [1, 0])
        of_support = np.zeros(len(places))
        for load in np.flatnonzero(shares):
            distance = _distance_to_segment(places, loaded[load], feet[load]) / rise[load]
            of_support += shares[load] * np.interp(distance, [_INSIDE, _OUTSIDE], [1, 0])
        presence = np.maximum(presence, of_support)
    return presence


def clamp_rough_cracks(
    model: GeneralModel,
    mesh: Mesh,
    solid: Solid,
    bars: BarPoints,
    pattern: Pattern,
    supported: Integers,
) -> NonlocalAverage | None:
    """Tell each point what clamps it, and where the loads point, if any cracks interlock."""
    laws = solid.laws.laws[solid.elements.region]
    if not laws["aggregate_interlock"].any():
        return None
    concrete = laws["ft"] > 0
    average, depth = concrete_average(model, mesh, solid)

    forces = pattern.forces[: 2 * len(mesh.nodes)].reshape(-1, 2)
    loaded = np.flatnonzero(forces.any(axis=1))
    fixed = np.concatenate([supported, pattern.pinned])
    fixed = np.unique(fixed[_along_loads(np.eye(2), forces[loaded])[fixed % 2] > 0.25] // 2)
    # A strut starts and ends on the concrete, however thick the plates are.
    surface = mesh.nodes[np.unique(mesh.elements[concrete][mesh.elements[concrete] >= 0])]
    starts, feet = (surface[KDTree(surface).query(mesh.nodes[each])[1]] for each in (loaded, fixed))
    points = solid.state.points
    point_along_loads(solid, forces[loaded])
    points["clamp"] = clamping_stress(model, solid, bars, forces[loaded], average)
    points["strut"] = strut_presence(solid.point_xy, starts, forces[loaded], feet, depth)
    return average
