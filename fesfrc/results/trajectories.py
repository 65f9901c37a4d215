"""Draws curves that follow a principal stress. Places are complex numbers, x + iy."""

import numpy as np
import shapely
from scipy.ndimage import map_coordinates

from fesfrc.arrays import Floats
from fesfrc.fem.nonlocal_average import member_depth
from fesfrc.results.elements import element_sizes, solid_shape
from fesfrc.results.lines.paths import Vertices, as_complex, as_xy
from fesfrc.results.lines.ridges import Raster
from fesfrc.results.strains import principal
from fesfrc.solver.step import Geometry

_ACROSS = 9  # curves over the depth of a member
_WEAKEST = 0.04  # share of a high stress below which a curve ends


def trajectories(whole: Geometry, stress: Floats, sign: int) -> list[tuple[Vertices, Floats]]:
    """Give evenly spaced curves of tension (1) or compression (-1), and their stress."""
    body = ~whole.element_is_plate
    chosen, shape = body[whole.point_element], solid_shape(whole.mesh, body)
    size = float(np.median(element_sizes(whole)[body]))
    gap = max(member_depth(whole.mesh, body, np.empty(0, np.int64)) / _ACROSS, size)
    raster = Raster(whole.point_xy[chosen], whole.point_area[chosen], max(size, 0.6 * gap))
    blurred = np.stack([raster.mean(sign * part) for part in stress[chosen].T], axis=-1)
    largest, _, angle = principal(blurred)
    doubled, at_points = np.maximum(largest, 0) * np.exp(2j * angle), raster.at_samples(largest)
    least, taken, curves = _WEAKEST * np.quantile(at_points, 0.98), np.empty(0, complex), []

    def read(places: Vertices) -> Vertices:
        return map_coordinates(doubled, ((as_xy(places) - raster.origin) / raster.pixel).T, order=1)

    def follow(place: complex, heading: complex) -> list[complex]:
        path = [place]
        for _ in range(sum(raster.shape)):
            (here,) = read(np.array([place + heading * gap / 6]))
            along = np.exp(0.5j * np.angle(here))
            heading = along if (along / heading).real >= 0 else -along
            place += heading * gap / 3
            crowded = np.abs(np.r_[taken, path[:-6]] - place).min(initial=np.inf) < gap / 2
            is_outside = not shapely.contains_xy(shape, place.real, place.imag)
            if crowded or abs(here) <= least or is_outside:
                break
            path.append(place)
        return path

    strongest = np.argsort(-at_points)[: (at_points > least).sum()]
    seeds = as_complex(whole.point_xy[chosen])[strongest]
    while len(seeds):
        heading = np.exp(0.5j * np.angle(read(seeds[:1])[0]))
        path = np.array([*follow(seeds[0], -heading)[:0:-1], *follow(seeds[0], heading)])
        if len(path) > 5:
            curves.append((path, np.abs(read(path))))
            taken = np.r_[taken, path]
        clearance = gap if len(path) > 5 else gap / 2
        seeds = seeds[np.abs(seeds[:, None] - path).min(axis=1) > clearance]
    return curves
