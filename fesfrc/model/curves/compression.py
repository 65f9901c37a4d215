"""Describes concrete in uniaxial compression. The point laws compile the first three functions."""

import math

from fesfrc.model.completed import CompleteConcrete, PlasticDamage

# Rounds off the infinite slope with which the hardening curve would start.
HARDENING_ROUNDING = 0.05
MAX_DAMAGE = 0.99


def hardening_share(progress: float) -> float:
    """Give the share of the way from first yield to fc, at a share of the peak plastic strain."""
    rounding = HARDENING_ROUNDING
    rise = math.sqrt(progress * (2 - progress) + rounding**2) - rounding
    return rise / (math.sqrt(1 + rounding**2) - rounding)


def hardening_slope(progress: float) -> float:
    """Give the derivative of `hardening_share`."""
    root = math.sqrt(progress * (2 - progress) + HARDENING_ROUNDING**2)
    return (1 - progress) / root / (math.sqrt(1 + HARDENING_ROUNDING**2) - HARDENING_ROUNDING)


def crushing_damage(past_peak: float, peak_plastic: float, energy_strain: float) -> float:
    """Give the damage at a plastic strain `past_peak`; `energy_strain` is Gf_c/(band width * fc).

    `peak_plastic` is k1. The ultimate strain ku is that of Edalat-Behbahani, Barros and
    Ventura-Gouveia (2015).
    """
    ku = 3.1 * energy_strain - 11 / 48 * peak_plastic
    # A band too wide for Gf_c would snap back by itself.
    softening_range = max(ku - peak_plastic, 4 * peak_plastic)
    return min(1 - math.exp(-3 * past_peak / softening_range), MAX_DAMAGE)


def compression_stress(concrete: CompleteConcrete, strain: float, band: float) -> float:
    """Give the uniaxial stress of the plastic-damage law under rising strain, both positive."""
    law, modulus, fc = concrete.compression, concrete.E, concrete.fc
    if not isinstance(law, PlasticDamage) or modulus * strain <= law.alpha0 * fc:
        return modulus * strain
    alpha0, peak_strain = law.alpha0, law.peak_strain
    peak_plastic = peak_strain - fc / modulus
    if strain >= peak_strain:
        energy_strain = law.Gf / (band * fc)
        return fc * (1 - crushing_damage(strain - peak_strain, peak_plastic, energy_strain))
    low, high = 0.0, 1.0
    for _ in range(40):
        progress = (low + high) / 2
        stress = fc * (alpha0 + (1 - alpha0) * hardening_share(progress))
        if stress / modulus + progress * peak_plastic < strain:
            low = progress
        else:
            high = progress
    return stress
