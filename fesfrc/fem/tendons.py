"""Works out what varies along a tendon: its prestress, and the length over which it has bond."""

import numpy as np

from fesfrc.arrays import Floats, Integers
from fesfrc.model.completed import CompleteBar, StrandBond
from fesfrc.model.curves.polyline import sums_of_kinks


def prestrains(
    bar: CompleteBar, spans: Floats, piece: Integers, distance: Floats, length: float
) -> Floats:
    """Give the initial strain at these distances along a bar, which lie on these of its pieces.

    In a half model, `length` is that of the whole bar.
    """
    # Where bond brings the prestress in, the whole strand starts out stretched.
    if isinstance(bar.bond, StrandBond) or not (bar.transfer_length or bar.post_tensioned):
        return np.full(len(piece), bar.initial_strain)
    turned = sums_of_kinks(spans.tolist())
    is_halved = length > 1.5 * np.linalg.norm(spans, axis=1).sum()
    total = 2 * turned[-1] if is_halved else turned[-1]
    return np.array(
        [
            bar.prestrain_at((along, turned[at]), (length - along, total - turned[at]))
            for at, along in zip(piece.tolist(), distance.tolist(), strict=True)
        ]
    )


def bond_surfaces(bar: CompleteBar, shares: Floats, length: float) -> Floats:
    """Give the weight of the bond at nodes that stand for these lengths of the bar, in turn.

    It is a surface, or for a `StrandBond` the force that the node can hold.
    """
    perimeter = 4 * bar.area / bar.diameter
    if not (bar.debonded or isinstance(bar.bond, StrandBond)):
        return perimeter * shares
    bounds = np.r_[0, np.cumsum(shares)]

    def beyond(transfer: float) -> Floats:
        first, last = ((bar.debonded + transfer) * (not fixed) for fixed in bar.anchored)
        return np.diff(np.clip(bounds, first, max(length - last, first)))

    if not isinstance(bar.bond, StrandBond):
        return perimeter * beyond(0)
    inner = beyond(bar.transfer_length)
    return bar.area * (bar.bond.in_transfer * (beyond(0) - inner) + bar.bond.beyond * inner)
