"""Reads the fields of a step out of the solver's records."""

import numpy as np

from fesfrc.arrays import Flags, Floats, Integers, joined
from fesfrc.fem.discretise import Discretisation
from fesfrc.solver.state import Saved, State
from fesfrc.solver.step import CRACK_ROW, CRACK_STATUSES, Fields

_OPENING, _CLOSING, _CLOSED, _REOPENING, _FULLY_OPEN = range(len(CRACK_STATUSES))


def _mode_axes(parts: Discretisation) -> Floats:
    """Give each bending mode's forces in x and y on the corners, added with alternate signs."""
    modes, solid = parts.bending_modes, parts.solid
    dofs, factors = parts.links.dofs[modes["link"]], parts.links.factors[modes["link"]]
    corners = solid.elements.nodes[solid.point_element[modes["point"]], :4]
    signs = (dofs[:, :, None] // 2 == corners[:, None]) @ [1, -1, 1, -1][: corners.shape[1]]
    return np.column_stack([(signs * factors * (dofs % 2 == axis)).sum(axis=1) for axis in (0, 1)])


class FieldReader:
    def __init__(self, parts: Discretisation) -> None:
        self._parts, solid = parts, parts.local_solid
        self._force_dofs = 2 * parts.force_nodes[:, None] + np.arange(2)
        self._ties = np.unique(joined([each.ties for each in parts.patterns]))
        self._imposed = {each.loading: each.forces for each in parts.patterns if each.imposed}
        self._node_count = len(parts.mesh.nodes)
        self._last_width = solid.laws.laws["last_width"][solid.elements.region][solid.point_element]
        self._bars, self._bond = joined(parts.bars.links), joined(parts.bars.bond_links)
        self._mode_axes = _mode_axes(parts)
        self._smeared = joined(parts.bars.smeared)
        laws = parts.links.laws[parts.links.state["law"]]
        self._yield_strain = laws["yield_strain"]
        self._limit_strain = np.minimum(self._yield_strain, laws["rupture_strain"])

    def _cracks(self, before: Saved, now: Saved) -> np.ndarray:
        counts, most = now["points"]["crack_count"].copy(), now["cracks"].shape[1]
        chosen = np.flatnonzero(np.column_stack([counts > slot for slot in range(most)]))
        cracks, earlier = now["cracks"].ravel(), before["cracks"].ravel()
        opening, max_strain, band, scale, cos2, sin2, slip = (
            cracks[name][chosen]
            for name in ("opening", "max_strain", "band", "width_scale", "cos2", "sin2", "slip")
        )
        table, point = np.empty(len(chosen), CRACK_ROW), chosen // most
        table["point"], table["width"], table["slip"] = point, opening * band, slip * band
        angle = np.arctan2(sin2, cos2) * (90 / np.pi) + 90
        table["angle"] = angle * (angle < 180)
        # A later line overrules an earlier one.
        status = np.where(opening < earlier["opening"][chosen], _CLOSING, _REOPENING)
        status[(max_strain > earlier["max_strain"][chosen]) | (max_strain == 0)] = _OPENING
        status[np.maximum(opening * scale, 0) >= self._last_width[point]] = _FULLY_OPEN
        status[(opening <= 0) & (max_strain > 0)] = _CLOSED
        table["status"] = status
        return table

    def _yielded(self, state: State, links: Integers) -> Flags:
        return state.saved["links"]["max_strain"][links] > self._yield_strain[links]

    def bar_strength_used(self, state: State) -> float:
        """Give the largest strain that a bar has had, over that at which it yields or breaks.

        Smeared bars count if they are alone. Without any bars it is infinite.
        """
        bars = self._bars if len(self._bars) else self._smeared
        links = state.saved["links"][bars]
        if len(bars) == 0 or (links["ruptured"] == 1).any():
            return np.inf
        strain = np.maximum(links["max_strain"], np.abs(links["strain"]))
        return float((strain / self._limit_strain[bars]).max())

    def has_yielded(self, state: State) -> bool:
        """Say whether any bar has, be it single or smeared."""
        return bool((self._yield_ratio(state) > 1).any())

    def _yield_ratio(self, state: State) -> Floats:
        bars, links = np.concatenate([self._bars, self._smeared]), state.saved["links"]
        strain = np.maximum(links["max_strain"][bars], np.abs(links["strain"][bars]))
        return strain / self._yield_strain[bars]

    def _external_forces(self, state: State, pattern: Floats) -> tuple[Floats, Floats]:
        """Split loads from reactions. Where a displacement is imposed, its ties share the load out.

        Once other loads act, a displacement that was imposed before has a reaction instead.
        """
        parts, at = self._parts, self._force_dofs
        external, applied = state.external[at], state.constant[at] + state.load * pattern[at]
        for loading, forces in self._imposed.items():
            applied -= state.standing[loading] * forces[at]
        reactions = np.where(state.saved["fixed"][at], external - applied, 0)
        loads = external - parts.self_weight[at] - reactions
        if len(self._ties):
            pulls = state.link_forces[self._ties, None] * parts.links.factors[self._ties]
            dofs = parts.links.dofs[self._ties]
            loads -= np.bincount(dofs.ravel(), pulls.ravel(), len(pattern))[at]
        return loads, reactions

    def _bending(self, state: State) -> Floats:
        modes = self._parts.bending_modes
        if len(modes) == 0:
            return np.zeros((0, 2))
        forces, count = state.link_forces[modes["link"]], len(state.saved["points"])
        return np.column_stack(
            [np.bincount(modes["point"], forces * each, count) for each in self._mode_axes.T]
        )

    def _smeared_stress(self, state: State) -> Floats:
        bars = self._parts.bars
        stress = np.zeros((len(state.saved["points"]) if bars.smeared else 0, 3))
        for links, at, shares in zip(
            bars.smeared, bars.smeared_at, bars.smeared_shares, strict=True
        ):
            stress[at] += np.outer(state.saved["links"]["stress"][links], shares)
        return stress

    def read(self, before: State, now: State, pattern: Floats) -> Fields:
        loads, reactions = self._external_forces(now, pattern)
        points, links = now.saved["points"], now.saved["links"]
        mean, half, shear = (points["stress"][name] for name in ("mean", "half", "shear"))
        return Fields(
            displacement=now.displacement[: 2 * self._node_count].reshape(-1, 2).copy(),
            stress=np.column_stack([mean + half, mean - half, shear]),
            damage=points["damage"].copy(),
            cracks=self._cracks(before.saved, now.saved),
            bar_strain=links["strain"][self._bars],
            bar_stress=links["stress"][self._bars],
            bar_slip=np.where(self._bond >= 0, links["strain"][self._bond], 0.0),
            bar_yielded=self._yielded(now, self._bars),
            bar_ruptured=links["ruptured"][self._bars] == 1,
            loads=loads,
            reactions=reactions,
            bending=self._bending(now),
            smeared_stress=self._smeared_stress(now),
            yield_ratio=self._yield_ratio(now),
        )
