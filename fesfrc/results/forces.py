"""Finds reactions, and the forces on a vertical cut from the equilibrium of what is left of it."""

import numpy as np

from fesfrc.arrays import Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.mesh.groups import distinct_lines
from fesfrc.results.findings import Findings


def reaction_table(found: Findings, step: float) -> NamedArrays:
    whole, reactions = found.specimen, found.fields(found.with_forces(step)).reactions
    places, rows = whole.mesh.nodes[whole.force_nodes], []
    for number in np.unique(whole.support_of[whole.support_of >= 0]):
        fixed = whole.support_of == number
        own = places[fixed.any(axis=1)]
        centre = (own.min(axis=0) + own.max(axis=0)) / 2
        (x, y), (along, up) = (places - centre).T, (reactions * fixed).T.astype(float)
        rows.append([*centre, along.sum() / 1e3, up.sum() / 1e3, (x @ up - y @ along) / 1e6])
    table = np.reshape(rows, (-1, 5))
    if found.model.beam is not None:
        table = table[np.argsort(table[:, 0], kind="stable")]
    return dict(zip(("x_mm", "y_mm", "Rx_kN", "Ry_kN", "M_kNm"), table.T + 0.0, strict=True))


class Cuts:
    """This holds the external forces of one state, each spread over a stretch of x."""

    def __init__(self, found: Findings, step: float) -> None:
        whole, fields = found.specimen, found.fields(found.with_forces(step))
        self._mesh, self._thickness = whole.mesh, whole.element_thickness
        self._corners = whole.mesh.corners()
        self._is_body = ~whole.element_is_plate
        self._left, self._right = (end(self._corners[..., 0], axis=1) for end in (np.min, np.max))
        self._weights = whole.element_weight
        self._forces = np.zeros_like(whole.mesh.nodes)
        np.add.at(self._forces, whole.force_nodes, fields.loads + fields.reactions)
        acted_on = np.append(self._forces.any(axis=1), True)  # the last stands for no middle node
        sides = distinct_lines(whole.mesh.sides())
        self._sides = sides[acted_on[sides].all(axis=1)]
        lengths = np.hypot(*np.diff(whole.mesh.nodes[self._sides[:, :2]], axis=1)[:, 0].T)
        # A node's force belongs to the loaded sides around it, by their lengths.
        count = len(acted_on)
        around = np.bincount(self._sides.ravel() % count, np.repeat(lengths, 3), count)
        self._shares = lengths[:, None] / around[self._sides] * (self._sides >= 0)

    @property
    def extent(self) -> tuple[float, float]:
        return float(self._left[self._is_body].min()), float(self._right[self._is_body].max())

    def _centroid_height(self, x: float) -> float:
        """Give the centroid of the section that the cut exposes, without bearing plates."""
        cut = np.flatnonzero((self._left <= x) & (x < self._right))
        cut = cut[self._is_body[cut]] if self._is_body[cut].any() else cut
        if len(cut) == 0:
            return 0.0
        start = self._corners[cut]
        span = np.roll(start, -1, axis=1) - start
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (x - start[..., 0]) / span[..., 0]
        crossings = start[..., 1] + np.nan_to_num(share, posinf=0, neginf=0) * span[..., 1]
        heights = np.ma.masked_where(~((share >= 0) & (share <= 1)), crossings)
        low, high = heights.min(axis=1), heights.max(axis=1)
        areas = (high - low + 1e-9) * self._thickness[cut]
        return float(np.average((low + high) / 2, weights=areas))

    def _left_of(self, x: float) -> tuple[Floats, Floats]:
        """Give the places and the forces that act left of the cut."""
        nodes = self._mesh.nodes
        ends = nodes[self._sides[:, :2]]
        through = (ends[..., 0].min(axis=1) <= x) & (x < ends[..., 0].max(axis=1))
        sides, shares, ends = self._sides[through], self._shares[through], ends[through]
        counted = (nodes[:, 0] <= x).astype(float)
        np.subtract.at(counted, sides, shares * counted[sides])
        from_the_left = np.take_along_axis(ends, np.argsort(ends[..., :1], axis=1), axis=1)
        first, second = np.moveaxis(from_the_left, 1, 0)
        part = ((x - first[:, 0]) / (second[:, 0] - first[:, 0]))[:, None]
        on_sides = part * (shares[..., None] * self._forces[sides]).sum(axis=1)
        inside = np.clip((x - self._left) / (self._right - self._left), 0, 1)
        middles = self._left + inside * (self._right - self._left) / 2
        weighed_at = np.column_stack([middles, 0 * inside])
        places = np.vstack([nodes, first + part * (second - first) / 2, weighed_at])
        weights = np.outer(inside * self._weights, [0, -1])
        return places, np.vstack([counted[:, None] * self._forces, on_sides, weights])

    def at(self, x: float) -> dict[str, float]:
        left, right = self.extent
        if not left <= x <= right:
            raise InputError(f"x: {x:g} misses the specimen; give one from {left:g} to {right:g}")
        # At either end, the cut is taken just inside the specimen.
        x = min(max(x, left + 1e-6), right - 1e-6)
        places, forces = self._left_of(x)
        (to_x, to_y), (along, up) = (places - [x, self._centroid_height(x)]).T, forces.T
        return {
            "N_kN": -float(along.sum()) / 1e3,
            "V_kN": float(up.sum()) / 1e3,
            "M_kNm": float(to_y @ along - to_x @ up) / 1e6,
        }

    def diagrams(self) -> NamedArrays:
        """Cut along the whole specimen, and on each side of every force."""
        left, right = self.extent
        jumps = np.unique(self._mesh.nodes[self._forces.any(axis=1), 0])
        places = np.r_[np.linspace(left, right, 81), jumps - 1e-3, jumps + 1e-3]
        places = np.unique(places.clip(left, right))
        rows = [self.at(x) for x in places]
        return {"x_mm": places} | {name: np.array([row[name] for row in rows]) for name in rows[0]}
