"""Completes the scatter of twins."""

from fesfrc.model.completed import UNIFORM, Twin
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.scatter import Scatter

# A 5% fractile at 0.7 of the mean is 1.645 standard deviations of this size below it.
VARIATION = 0.18
# mm; Vorechovsky (2007), Int. J. Solids Struct. 44, took it for specimens in tension.
_LENGTH = 80.0


def complete_scatter(fill: Filler[Scatter]) -> Twin:
    origin = "the 5% fractile is 0.7 of the mean, Model Code 2010"
    ft = fill.value("ft", VARIATION, origin)
    energy = fill.value("Gf", ft, "as ft, so the softening law keeps its widths")
    fibres = fill.value("fibres", VARIATION, origin)
    length = fill.value("length", _LENGTH, "Vorechovsky 2007")
    number, seed = fill.table.twin, fill.table.seed
    return UNIFORM if number is None else Twin(seed, number, ft, energy, fibres, length)
