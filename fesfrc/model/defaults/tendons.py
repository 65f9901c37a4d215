"""Completes how a tendon gets its force: by bond, or from a jack. Rules are of EN 1992-1-1:2004."""

import math

from fesfrc.errors import InputError
from fesfrc.model import recipe
from fesfrc.model.completed import CompleteBarMaterial, CompleteConcrete, Duct, StrandBond
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar

_AT_RELEASE = 0.75  # share of fc, as is usual
_FILL = 0.766  # the area of a seven-wire strand over that of its circle
_LARGEST_STRAND = 15.2  # mm
# By whether it is a strand: alpha_2 of eq. 8.16, and the bond over fctm in and beyond the transfer.
_BOND = {True: (0.19, 3.2, 1.2), False: (0.25, 2.7, 2.25)}


def is_pretensioned(bar: Bar, material: CompleteBarMaterial, model: Model, slip: bool) -> bool:
    """Say whether a stretched bar in concrete gets its force by bond, unless it names a law."""
    if bar.post_tensioned:
        return False
    plates = model.beam and model.beam.end_plates and bar.depth and bar.anchors is None
    unanchored = not plates and bar.anchors != "both"
    by_default = slip and unanchored and (material.is_strand or bar.transfer_length)
    return bool(by_default or bar.debonded or bar.release_strength)


def _diameter(bar: Bar, material: CompleteBarMaterial) -> float:
    if bar.diameter or not material.is_strand:
        return bar.bar_diameter
    return min(bar.bar_diameter / math.sqrt(_FILL), _LARGEST_STRAND)


def transfer_length(bar: Bar, material: CompleteBarMaterial, stress: float, fc: float) -> float:
    """Follow eq. 8.15 and 8.16 for a gradual release of this stress, with the mean strength. mm."""
    shape, bond, _ = _BOND[material.is_strand]
    at_release = recipe.tensile_strength(bar.release_strength or _AT_RELEASE * fc)
    return shape * _diameter(bar, material) * stress / (bond * at_release)


def strand_bond(
    fill: Filler[Bar], material: CompleteBarMaterial, concrete: CompleteConcrete, stress: float
) -> StrandBond:
    """Give the bond that holds the prestress over the transfer length, and eq. 8.20 beyond it.

    `stress` is the prestress before its losses.
    """
    bar, (shape, _, beyond) = fill.table, _BOND[material.is_strand]
    diameter, strength = _diameter(bar, material), bar.release_strength or _AT_RELEASE * concrete.fc
    origin = f"EN 1992-1-1, for {diameter:.3g} mm and a release_strength of {strength:.3g}"
    default = transfer_length(bar, material, stress, concrete.fc)
    length = fill.value("transfer_length", default, origin)
    return StrandBond(
        in_transfer=stress * (1 - (bar.losses or 0)) / length,
        beyond=beyond * concrete.tension[0][1] / (shape * diameter),
    )


def complete_duct(fill: Filler[Bar]) -> Duct:
    if not fill.table.post_tensioned:
        return Duct()
    return Duct(
        jacked=fill.value("jacked", "both", "default"),
        friction=fill.value("friction", 0.19, "strand in a steel duct, EN 1992-1-1"),
        wobble=fill.value("wobble_per_m", 0.005, "EN 1992-1-1") / 1000,
    )


def check_sleeves(key: str, debonded: float, length: float) -> None:
    if 2 * debonded >= length:
        raise InputError(
            f"{key}.debonded: it counts from each end, and leaves no bond; give less than "
            f"{length / 2:g}"
        )
