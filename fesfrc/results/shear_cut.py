"""Cuts a specimen along its critical shear crack.

Places are complex numbers in turned axes, in which the load points down: `across` + i `up`.
"""

from typing import NamedTuple

import numpy as np
import shapely

from fesfrc.arrays import Flags, Floats
from fesfrc.results.elements import solid_shape
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import Vertices, as_complex, as_xy, resampled
from fesfrc.results.lines.pattern import Crack
from fesfrc.results.lines.samples import Samples

RAMP = 0.75  # element sizes on each side of the cut, over which a virtual slip is spread
_LEAST_SHEAR = 0.2  # share of the load's largest shear, which a stretch needs to be a shear span
STEEP = np.cos(np.radians(46))  # a bar within 45 degrees of the load acts as a stirrup
_NEAR_A_FACE = 0.3  # share of the depth within which the tension bars have to lie
_LEAST_RISE = 0.2  # share of the depth that a crack has to cross


class ShearCut(NamedTuple):
    number: int  # of the crack
    turn: complex  # times a place, gives it in the turned axes
    path: Vertices  # in those axes, upwards: along the crack, and on to beyond both faces
    in_cover: Flags  # for each vertex, whether it lies at the tension bars or beyond them


def _bearing_zones(found: Findings, turn: complex, samples: Samples) -> list[tuple[float, float]]:
    """List the stretches under concentrated forces or their plates, of which a cut keeps clear."""
    half = found.geometry
    peak, places = found.frames[found.events["peak"]], as_complex(half.mesh.nodes) * turn
    forces = np.abs((as_complex(peak.loads + peak.reactions) * turn).imag)
    loaded = np.sort(places[half.force_nodes[forces > 1e-3 * forces.max()]].real)
    patches = np.split(loaded, np.flatnonzero(np.diff(loaded) > 2.5 * samples.element_size) + 1)
    if half.element_is_plate.any():
        plates = shapely.get_parts(solid_shape(half.mesh, half.element_is_plate))
        patches += [(as_complex(shapely.get_coordinates(each)) * turn).real for each in plates]
    narrow = [each for each in patches if len(each) and np.ptp(each) <= samples.depth]
    ends = [(each.min(), each.max()) for each in narrow]
    return sorted([*ends, (places.real.min(),) * 2, (places.real.max(),) * 2])


def _shear_spans(found: Findings, turn: complex, samples: Samples) -> list[tuple[float, float]]:
    half, margin = found.geometry, RAMP * samples.element_size
    zones = _bearing_zones(found, turn, samples)
    reached = np.maximum.accumulate([end for _, end in zones])
    gaps = zip(reached + margin, (start - margin for start, _ in zones[1:]), strict=False)
    spans = [(left, right) for left, right in gaps if left < right]
    peak, start = (found.frames[each] for each in (found.events["peak"], found.start))
    forces = (as_complex(peak.loads + peak.reactions - start.loads - start.reactions) * turn).imag
    across = (as_complex(half.mesh.nodes[half.force_nodes]) * turn).real
    shears = [max(abs(forces[across < x].sum()) for x in span) for span in spans]
    least = max(_LEAST_SHEAR * max(shears, default=0), 0.01 * np.abs(forces).sum())
    return [span for span, shear in zip(spans, shears, strict=True) if shear > least]


def _longest_run(inside: Flags) -> slice:
    edges = np.flatnonzero(np.diff(np.r_[False, inside, False]))
    return slice(*max(edges.reshape(-1, 2), key=np.ptp, default=(0, 0)))


def _pieces(found: Findings, turn: complex, samples: Samples) -> list[Crack]:
    """Give the parts of cracks that lie in one shear span, and cross a fair part of the depth."""
    pieces, spans = [], _shear_spans(found, turn, samples)
    for crack in found.pattern.most_open().values():
        path = crack.path * turn
        for left, right in spans:
            run = _longest_run((left <= path.real) & (path.real <= right))
            if run.stop - run.start > 2 and np.ptp(path[run].imag) > _LEAST_RISE * samples.depth:
                width, slip = crack.width[run], crack.slip[run]
                pieces.append(crack._replace(path=path[run], width=width, slip=slip))
    return pieces


def _tension_bars(
    found: Findings, turn: complex, crack: Vertices, depth: float
) -> tuple[float, float] | None:
    """Give their height at the crack, and 1 if the web is above them or -1 if it is below."""
    half, peak = found.geometry, found.frames[found.events["peak"]]
    start, end = (as_complex(half.bar_segments) * turn).T
    # A crack that has run along the bars may reach a place where the other face is in tension.
    steep = crack[np.abs(crack.imag - crack.imag[[0, -1]].mean()) <= np.ptp(crack.imag) / 4]
    steep = steep if len(steep) else crack
    left, right = steep.real.min(), steep.real.max()
    lowest, highest = np.sort([start.real, end.real], axis=0)
    beside = (highest >= left) & (lowest <= right)
    longitudinal = np.abs((end - start).imag) < STEEP * np.abs(end - start)
    pulls = np.maximum(peak.bar_stress, 0) * half.bar_area * beside * longitudinal
    points = as_complex(half.point_xy[~half.element_is_plate[half.point_element]]) * turn
    heights = points.imag[np.abs(points.real - np.clip(points.real, left, right)) < depth / 4]
    for face, inwards in ((heights.min(), 1.0), (heights.max(), -1.0)):
        near = pulls * (np.abs(start.imag - face) < _NEAR_A_FACE * np.ptp(heights))
        if near.sum() > pulls.sum() / 2:
            return float(np.average((start + end).imag / 2, weights=near)), inwards
    return None


def shear_cut(found: Findings) -> ShearCut | None:
    """Cut along the crack in a shear span that opens most, if there is any."""
    samples, turn = found.pattern.samples, -1j / found.load_direction
    pieces = _pieces(found, turn, samples) if samples else []
    if samples is None or not pieces:
        return None
    widest = max(pieces, key=lambda piece: piece.area)
    crack = widest.path[:: 1 if widest.path[0].imag < widest.path[-1].imag else -1]
    # Where the crack turns along the bars, the cut goes straight on through their cover.
    bar_height, inwards = _tension_bars(found, turn, crack, samples.depth) or (-np.inf, 1.0)
    margin = RAMP * samples.resolution
    web = crack[_longest_run(inwards * (crack.imag - bar_height) > margin)]
    crack = web if len(web) > 1 else crack
    up = (as_complex(found.geometry.mesh.nodes) * turn).imag
    low = complex(crack[0].real, up.min() - samples.depth)
    high = complex(crack[-1].real, up.max() + samples.depth)
    below = resampled(np.array([low, crack[0]]), margin / 2)
    above = resampled(np.array([crack[-1], high]), margin / 2)
    path = np.r_[below[:-1], crack, above[1:]]
    return ShearCut(widest.number, turn, path, inwards * (path.imag - bar_height) <= margin)


def left_share(cut: ShearCut, places: Floats, ramp: float) -> Floats:
    """Give 1 left of the cut and 0 right of it, with a straight `ramp` on each side."""
    turned, line = as_xy(as_complex(places) * cut.turn), as_xy(cut.path)
    far = turned[:, 0].min(initial=line[:, 0].min()) - 2 * ramp
    left_side = shapely.Polygon([*line, (far, line[-1, 1]), (far, line[0, 1])])
    is_left = shapely.contains_xy(left_side, *turned.T)
    border = shapely.LineString(line).simplify(ramp / 50)
    distance = shapely.distance(border, shapely.points(turned))
    return np.clip(0.5 + np.where(is_left, distance, -distance) / (2 * ramp), 0, 1)
