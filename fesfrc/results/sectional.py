"""Puts the analysis of a beam and its sectional capacities in the same terms."""

from fesfrc.results.findings import Findings
from fesfrc.sectional.beam import main_capacities
from fesfrc.sectional.statics import load_at_shear, shear_at_load


def sectional_loads_kN(found: Findings) -> dict[str, float]:
    """The loads at which the main sectional models have the beam fail."""
    capacities = main_capacities(found.sectional_kN)
    return {name: load_at_shear(found.model, 1000 * kN) / 1000 for name, kN in capacities.items()}


def peak_shear_kN(found: Findings) -> float:
    """The shear at the peak of the analysis, with self-weight."""
    return shear_at_load(found.model, 1000 * abs(found.peak_load_kN)) / 1000
