"""Decides where bars break."""

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.fem.bars import BarPoints
from fesfrc.fem.links import Links

_GAUGE = 100.0  # mm, over which EN ISO 15630-1 measures the strain of a bar at its strength


def _over_gauge(strains: Floats, lengths: Floats) -> Floats:
    """Average along a bar, which goes on as its mirror image beyond each end."""
    way, stretch = (
        np.r_[0, np.cumsum(np.r_[each[::-1], each, each[::-1]])]
        for each in (lengths, strains * lengths)
    )
    middles = way[len(lengths) : 2 * len(lengths)] + lengths / 2
    gauge = min(_GAUGE, lengths.sum())
    before, after = (np.interp(middles + side * gauge / 2, way, stretch) for side in (-1, 1))
    return (after - before) / gauge


def break_bars(links: Links, bars: BarPoints) -> bool:
    """Break what is overstrained, and tell if anything was.

    The strain of ribbed steel peaks sharply at a crack, so it is read over a gauge length, which
    is the same on any mesh. A break unloads its neighbours, so only the worst among them breaks.
    """
    state, ribbed = links.state, {int(each["first"][0]) for each in bars.ribs}
    strains = state["strain"].copy()
    for run, ends in zip(bars.links, bars.segments, strict=True):
        if run[0] in ribbed:
            whole = strains[run] * (state["ruptured"][run] == 0)
            strains[run] = _over_gauge(whole, np.hypot(*(ends[:, 1] - ends[:, 0]).T))
    overstrain = strains / links.laws["rupture_strain"][state["law"]]
    overstrain[state["ruptured"] == 1] = 0
    # Among those that are due, the true strain says where.
    due = np.where(overstrain >= 1, state["strain"] / links.laws["rupture_strain"][state["law"]], 0)
    beside = np.pad(due, 1)
    worst = (due > 0) & (due >= beside[2:]) & (due > beside[:-2])
    state["ruptured"][worst] = 1
    return bool(worst.any())
