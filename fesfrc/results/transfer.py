"""Finds what carries the shear across the critical crack.

The part left of the cut is given a virtual slip against the load. The work of the stresses on it
is the force that they carry, and that of the loads and reactions is the shear. Each is summed for
itself, so their agreement checks them.
"""

import numpy as np
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats
from fesfrc.fem.locate import Locator
from fesfrc.model.completed import concretes_of
from fesfrc.model.curves.tension import oriented
from fesfrc.model.defaults.complete import complete
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_complex, as_xy
from fesfrc.results.lines.pattern import VISIBLE
from fesfrc.results.shear_cut import RAMP, STEEP, ShearCut, left_share, shear_cut
from fesfrc.solver.step import Fields

PARTS = ("compression_zone_kN", "crack_kN", "fibres_kN", "stirrups_kN", "bars_kN")
_ZONE, _CRACK, _FIBRES, _STIRRUPS, _BARS = range(5)
_CRACKING_STRAIN = 1e-4  # of any concrete, roughly
_AGAINST = 0.1  # share of the peak's shear by which a part may act with the load
_HOURGLASS = np.array([1, -1, 1, -1])  # how the corners of a quadrilateral move as it bends


def _fibre_laws(found: Findings) -> dict[str, Floats]:
    """Give for each fibre concrete the widths, and what its fibres add to the plain matrix."""
    laws = {}
    for name, concrete in concretes_of(complete(found.model).member).items():
        if concrete.has_fibres:
            widths, plain = np.transpose(oriented(concrete.tension, concrete.fc, 0))
            stresses = np.interp(widths, *np.transpose(concrete.tension))
            laws[name] = np.array([widths, stresses - plain])
    return laws


class Transfer:
    """This splits up the shear in the part that was analysed, which holds the cut."""

    def __init__(self, found: Findings, cut: ShearCut) -> None:
        samples, half = found.pattern.samples, found.geometry
        assert samples is not None
        self.found, self.cut = found, cut
        self._radius, self._size = samples.resolution, samples.element_size
        self._up = as_xy(np.array([1j / cut.turn]))[0]
        self._slip = left_share(cut, half.mesh.nodes, RAMP * samples.element_size)
        gradient = found.gradient
        slopes = np.column_stack([gradient.by_x @ self._slip, gradient.by_y @ self._slip])
        self._points = np.flatnonzero(np.abs(slopes).max(axis=1) > 1e-12)
        volumes = (half.point_area * half.element_thickness[half.point_element])[self._points]
        (by_x, by_y), (x, y) = slopes[self._points].T, self._up
        strains = np.column_stack([x * by_x, y * by_y, x * by_y + y * by_x])
        self._virtual = volumes[:, None] * strains
        corners = half.mesh.corner_nodes()[half.point_element[self._points]]
        warp = np.einsum("n,pnx,px->p", _HOURGLASS, half.mesh.nodes[corners], slopes[self._points])
        self._virtual_bending = np.outer((self._slip[corners] @ _HOURGLASS - warp) / 4, self._up)
        turned = as_xy(as_complex(half.point_xy[self._points]) * cut.turn)
        self._vertex = KDTree(as_xy(cut.path)).query(turned)[1]  # of the cut, for each point
        self._bar_stretch, self._rise = self._virtual_bars()
        self._is_stirrup = np.abs(self._rise) > STEEP
        self._fibre_laws, self._tree = _fibre_laws(found), KDTree(half.point_xy)
        peak = found.frames[found.events["peak"]]
        self._peak_shear, self._has_dowel = self._shear(peak), self._cover_is_cracked(peak)
        self._sign = np.copysign(1, self._peak_shear)

    def _virtual_bars(self) -> tuple[Floats, Floats]:
        """Give how much the virtual slip changes along each bar point, and how steep that is."""
        half, locator = self.found.geometry, Locator(self.found.geometry.mesh)
        ends = half.bar_segments.reshape(-1, 2)
        slips = left_share(self.cut, ends, 4 * self._size)
        for index in np.flatnonzero((slips > 0) & (slips < 1)):
            element = locator.element_at(ends[index])
            if element is not None:
                values = locator.interpolate(np.array([element]), ends[index, None]).values[0]
                slips[index] = values @ self._slip[half.mesh.elements[element]]
        spans = half.bar_segments[:, 1] - half.bar_segments[:, 0]
        return np.diff(slips.reshape(-1, 2))[:, 0], spans @ self._up / np.hypot(*spans.T)

    def _is_open(self, step: float) -> Flags:
        """Say for each vertex of the cut whether the crack is open there."""
        for crack in self.found.traced(step):
            if crack.number == self.cut.number:
                is_open = crack.width > min(VISIBLE, crack.width.max() / 4)
                return np.isin(self.cut.path, crack.path[is_open] * self.cut.turn)
        return np.zeros(len(self.cut.path), bool)

    def _of_fibres(self, fields: Fields, is_open: Flags) -> Floats:
        """Give their pull at each vertex, by the tension law of the widest smeared crack there."""
        half, path = self.found.geometry, self.cut.path / self.cut.turn
        pulls = np.zeros(len(is_open))
        for vertex in np.flatnonzero(is_open) if self._fibre_laws else ():
            near = self._tree.query_ball_point(as_xy(path[vertex, None])[0], self._radius)
            cracks = fields.cracks[np.isin(fields.cracks["point"], near)]
            if len(cracks) == 0:
                continue
            crack = cracks[np.argmax(cracks["width"])]
            element = half.point_element[crack["point"]]
            law = self._fibre_laws.get(half.element_materials[element])
            if law is not None:
                normal = 1j * np.exp(1j * np.radians(float(crack["angle"])))
                to_right = -1j * (path[vertex + 1] - path[vertex - 1]) / 2
                area = half.element_thickness[element] * (to_right / normal).real
                force = np.interp(crack["width"], *law) * area
                pulls[vertex] = -force * (normal * self.cut.turn).imag
        return pulls

    def _cover_is_cracked(self, fields: Fields) -> bool:
        """Say whether its shear stands for dowel action. A prestressed flange is a strut."""
        points = self._points[self.cut.in_cover[self._vertex]]
        y, x = self._up * [-1, 1]
        strain = self.found.gradient.strain(fields.displacement)[points] @ [x * x, y * y, x * y]
        return len(points) > 0 and strain.mean() > _CRACKING_STRAIN

    def _shear(self, fields: Fields) -> float:
        half = self.found.geometry
        weight = half.element_weight @ self._slip[half.mesh.corner_nodes()].mean(axis=1)
        forces = self._slip[half.force_nodes] @ (fields.loads + fields.reactions)
        return float(forces @ self._up - weight * self._up[1])

    def _upwards(self, step: float) -> Floats:
        """Give the five parts and the shear, in N, as forces against the load on the left part."""
        half, fields = self.found.geometry, self.found.state(self.found.with_forces(step)).fields
        is_open = self._is_open(step)
        cover = _BARS if self._has_dowel and self._cover_is_cracked(fields) else _ZONE
        zones = np.where(self.cut.in_cover, cover, np.where(is_open, _CRACK, _ZONE))
        fibres = self._of_fibres(fields, is_open)
        work = (fields.stress[self._points] * self._virtual).sum(axis=1)
        if len(fields.bending):
            work += (fields.bending[self._points] * self._virtual_bending).sum(axis=1)
        parts = np.bincount(zones[self._vertex], work, 5)
        parts -= np.bincount(zones, fibres, 5)
        parts[_FIBRES] = fibres.sum()
        # A line that is flatter than the small cracks along it is crossed by the struts between
        # those. Their push is no action of the crack's faces.
        if parts[_CRACK] * self._sign < 0:
            parts[[_ZONE, _CRACK]] = parts[_ZONE] + parts[_CRACK], 0
        of_bars = fields.bar_stress * half.bar_area * self._bar_stretch * self._rise
        parts += np.bincount(np.where(self._is_stirrup, _STIRRUPS, _BARS), of_bars, 5)
        if len(fields.smeared_stress):
            parts[_STIRRUPS] += (fields.smeared_stress[self._points] * self._virtual).sum()
        return np.append(parts, self._shear(fields))

    def at(self, step: float) -> dict[str, float]:
        """The shear at the peak counts as positive."""
        forces = self._sign * self._upwards(step) / 1000 + 0.0
        return dict(zip((*PARTS, "shear_kN"), forces.tolist(), strict=True))

    def has_meaning(self, parts: dict[str, float]) -> bool:
        """Inclined tendons may well act with the load, but concrete, fibres and stirrups do not."""
        least = min(parts[name] for name in PARTS[:_BARS])
        return least > -_AGAINST * abs(self._peak_shear) / 1000


def transfer_of(found: Findings) -> Transfer | None:
    """Prepare the split, or give None if no crack crosses a shear span."""
    found.with_forces(found.events["peak"])
    cut = shear_cut(found)
    return Transfer(found, cut) if cut else None
