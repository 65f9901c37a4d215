"""Reads the fields of a step out of the solver's records."""

import numpy as np

from fesfrc.arrays import Flags, Integers, joined
from fesfrc.fem.discretise import Discretisation
from fesfrc.solver.path import State
from fesfrc.solver.probes import Saved
from fesfrc.solver.step import CRACK, CRACK_STATUSES, Fields


class FieldReader:
    def __init__(self, parts: Discretisation) -> None:
        solid = parts.solid
        self._node_count = len(parts.mesh.nodes)
        self._last_width = solid.laws.laws["last_width"][solid.elements.region][solid.point_element]
        self._bars, self._bond = joined(parts.bars.links), joined(parts.bars.bond_links)
        self._smeared = joined(parts.bars.smeared)
        self._yield_strain = parts.links.laws["yield_strain"][parts.links.state["law"]]

    def _cracks(self, before: Saved, now: Saved) -> np.ndarray:
        cracks, counts = now["cracks"], now["points"]["crack_count"]
        point, slot = np.nonzero(np.arange(cracks.shape[1]) < counts[:, None])
        opening, reach, band, scale, cos2, sin2, slip = (
            cracks[name][point, slot]
            for name in ("opening", "reach", "band", "width_scale", "cos2", "sin2", "slip")
        )
        tests = {
            "closed": (opening <= 0) & (reach > 0),
            "fully open": np.maximum(opening * scale, 0) >= self._last_width[point],
            "opening": (reach > before["cracks"]["reach"][point, slot]) | (reach == 0),
            "closing": opening < before["cracks"]["opening"][point, slot],
        }
        table = np.empty(len(point), CRACK)
        table["point"], table["width"], table["slip"] = point, opening * band, slip * band
        table["angle"] = (np.degrees(np.arctan2(sin2, cos2)) / 2 + 90) % 180
        table["status"] = np.select(
            list(tests.values()),
            [CRACK_STATUSES.index(name) for name in tests],
            CRACK_STATUSES.index("reopening"),
        )
        return table

    def _yielded(self, state: State, links: Integers) -> Flags:
        return state.saved["links"]["reach"][links] > self._yield_strain[links]

    def has_sound_bars(self, state: State) -> bool:
        """There are bars, and none has yielded or broken. Smeared ones count if they are alone."""
        bars = self._bars if len(self._bars) else self._smeared
        broken = state.saved["links"]["ruptured"][bars] == 1
        return len(bars) > 0 and not (broken | self._yielded(state, bars)).any()

    def has_yielded(self, state: State) -> bool:
        """Whether any bar has, be it single or smeared."""
        return any(self._yielded(state, bars).any() for bars in (self._bars, self._smeared))

    def read(self, before: State, now: State) -> Fields:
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
        )
