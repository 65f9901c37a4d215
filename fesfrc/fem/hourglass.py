"""Models the bending of quadrilaterals that have one integration point.

Four points that crack in four ways cannot all follow a band that runs aslant through their element,
so it keeps carrying stress. One point does not lock like that, but it misses the element's two
bending modes. Each of those is a link (Flanagan and Belytschko 1981), exact for an elastic
rectangle, whose stiffness falls as the element cracks, crushes or rocks on one edge.
"""

import math

import numpy as np

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.mohr import Mohr, dot, read
from fesfrc.constitutive.records import DISTURBED_FIELD, INTEGER, REAL, record
from fesfrc.fem.links import LinkBuilder, nodal_terms
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.mesh.shapes import SHAPES
from fesfrc.model.curves.bars import linear_curve

_CRACKED_BENDING = 0.1  # edge stress, as a share of ft, when a crack tapers to 0 over one element
_LEAST_SHARE = 2e-4  # of the elastic stiffness, which keeps loose pieces of concrete in place

# One bending mode of one element. The strain of its link is that of the element's edge.
MODE = record(
    volume=REAL,  # mm3, the weight of its link while the element is elastic
    cos2=REAL,  # -, the cosine of twice the angle of the strained fibres from x
    sin2=REAL,  # -, the sine of twice that angle
    point=INTEGER,  # -, the element's integration point
    region=INTEGER,  # -, the element's region
    link=INTEGER,  # -, the link that stands for the mode
)


def add_bending_modes(mesh: Mesh, solid: Solid, links: LinkBuilder) -> Records:
    """Add two links for each quadrilateral with one point, and return them as records of MODE."""
    elements, square = solid.elements, SHAPES[4].nodes
    reduced = (elements.node_count == 4) & (np.diff(elements.first_point) == 1)
    blocks = [np.zeros(0, MODE)]
    for region in np.unique(elements.region[reduced]):
        chosen = reduced & (elements.region == region)
        nodes, points = elements.nodes[chosen, :4], elements.first_point[:-1][chosen]
        corners, signs = mesh.nodes[nodes], square.prod(axis=1)
        # No linear field of displacement moves this pattern, on any quadrilateral.
        linear_part = np.einsum("pnx,m,pmx->pn", elements.gradients[points, :4], signs, corners)
        pattern = (signs - linear_part) / 4
        curve = linear_curve(float(solid.laws.laws["E"][region]))
        for half_axis in np.einsum("na,pnx->apx", square / 4, corners):
            x, y = half_axis.T
            squared = x * x + y * y
            modes = np.zeros(len(points), MODE)
            modes["volume"], modes["point"] = elements.volume[points] / 3, points
            modes["cos2"], modes["sin2"] = (x * x - y * y) / squared, 2 * x * y / squared
            factors = pattern[:, :, None] * (half_axis / squared[:, None])[:, None]
            modes["link"] = links.add(*nodal_terms(nodes, factors), curve, modes["volume"])
            modes["region"] = region
            blocks.append(modes)
    return np.concatenate(blocks).astype(MODE)


@inlined
def bending_share(law: Record, point: Record, mode: Record, edge_strain: float) -> float:
    """Give the secant stiffness of a mode, as a share of the elastic one."""
    cracked = _CRACKED_BENDING * law.ft
    share = cracked / (cracked + law.E * point.crack_strain)
    plastic = point.hardening
    if law.kind == DISTURBED_FIELD:  # its `hardening` is the whole shortening
        plastic = max(plastic - law.fc / law.E, 0.0)
    share *= (1.0 - point.damage) / (1.0 + plastic * law.E / law.fc)
    # The moment is at most that of a stress block at one edge, plus that of cracking.
    pressure = max(-dot(Mohr(1.0, mode.cos2, mode.sin2), read(point.stress)), 0.0)
    unused = max(1.0 - pressure / law.fc, 0.0) if law.first_yield < math.inf else 1.0
    rocking = (law.ft + 3.0 * pressure * unused) / (law.E * abs(edge_strain) + 1e-300)
    return max(min(share, rocking), _LEAST_SHARE)


@loop
def soften_bending_modes(modes: Records, laws: Records, points: Records, links: Records) -> None:
    """Soften them after a commit. No mode ever stiffens again, so none can make energy."""
    for index in range(len(modes)):
        mode = modes[index]
        link = links[mode.link]
        share = bending_share(laws[mode.region], points[mode.point], mode, link.strain)
        link.weight = min(link.weight, share * mode.volume)
