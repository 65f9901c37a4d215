"""Lists the crack models, and what the rest of the package has to know of each."""

from typing import Literal, NamedTuple

CrackModel = Literal["fixed", "rotating", "dsfm"]
Integration = Literal["full", "reduced"]


class CrackTraits(NamedTuple):
    """A crack model or its shear law declares these, and `complete` resolves them once."""

    aggregate_interlock: bool = False  # its faces touch, so it stiffens as it slips
    longest_increment: float = 0.01  # share of the way so far; much of the law may lag by one
    integration: Integration = "full"  # the default of a quad4 with a projected band
    allows_reduced: bool = True  # it can soften the bending modes of a quad4 with one point
    weakening: float = 0.0  # the default of `compression.weakening`
    orientation_factor: float = 1.0  # the default for fibres in a reinforced member
    bars_slip: bool = False  # its fit was made with the `ribbed` law, which is thus the default
    energy_share: float = 1.0  # of the Model Code's fracture energy, in a reinforced member
    weakening_rate: float = 0.0  # on the crack strain that weakens; with 0, the largest so far does
    crushing_zone: float = 0.0  # the default of `compression.zone`
    fibre_toughening: float = 0.0  # mm, what each MPa of fibres adds to the default crushing energy
    halves_unbonded: bool = True  # its fit holds for half of a beam that has no bonded bar


# Fixed cracks are not listed, because their shear law answers for them.
COAXIAL_TRAITS: dict[CrackModel, CrackTraits] = {
    "rotating": CrackTraits(allows_reduced=False),
    "dsfm": CrackTraits(integration="reduced"),
}
