"""Turns the load on a beam into its shear, and back. No default bears on either."""

from fesfrc.model.model import Model
from fesfrc.model.recipe import GRAVITY
from fesfrc.sectional.scope import given_concrete_beam


def _load_share(model: Model) -> float:
    """The largest shear under a total load of 1."""
    beam, _ = given_concrete_beam(model)
    if beam.loading != "single":
        return 0.5
    (position,) = beam.load_positions()
    return max(position, beam.span - position) / beam.span


def shear_at_load(model: Model, load: float) -> float:
    """The shear at the more loaded support, with self-weight."""
    beam, concrete = given_concrete_beam(model)
    weight = beam.self_weight * GRAVITY * concrete.density_kg_m3 * beam.section.area * beam.span
    return _load_share(model) * load + weight / 2


def load_at_shear(model: Model, shear: float) -> float:
    return (shear - shear_at_load(model, 0.0)) / _load_share(model)
