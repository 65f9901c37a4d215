"""Weakens the bond of a ribbed bar that yields, as it then grows thinner (Model Code 2010, 6.1.1).

The law of the bond stays as it is, and the surface that it acts on shrinks at each commit.
"""

import math

from fesfrc.arrays import Record, Records
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.records import INTEGER, REAL, record

# The bond around one node of slip.
RIBS = record(
    surface=REAL,  # mm2, the weight of its link while the bar is elastic
    exponent=REAL,  # -, b = (2 - fu/fy)^2
    link=INTEGER,  # -, the link of the bond
    first=INTEGER,  # -, the first link of the bar whose yielding weakens it
    last=INTEGER,  # -, and the last one
)


@inlined
def bond_left(law: Record, bar: Record, exponent: float) -> float:
    """Give 1 - 0.85 (1 - exp(-5 a^b)), with a = (e - ey)/(eu - ey) for a bar in tension."""
    beyond = (bar.strain - law.yield_strain) / (law.rupture_strain - law.yield_strain)
    return 1.0 - 0.85 * (1.0 - math.exp(-5.0 * beyond**exponent)) if beyond > 0.0 else 1.0


@loop
def weaken_bond(ribs: Records, laws: Records, links: Records) -> None:
    """No bond ever recovers, so none can make energy."""
    for index in range(len(ribs)):
        own = ribs[index]
        worst = links[own.first]
        for bar in range(own.first, own.last + 1):
            worst = links[bar] if links[bar].strain > worst.strain else worst
        left = bond_left(laws[worst.law], worst, own.exponent)
        links[own.link].weight = min(links[own.link].weight, left * own.surface)
