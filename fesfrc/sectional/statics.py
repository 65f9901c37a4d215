"""Turns the load on a beam into the shear of its critical span, and back."""

from fesfrc.model.defaults.complete import complete
from fesfrc.model.model import Model
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.spans import ShearSpan


def judged_span(model: Model) -> ShearSpan:
    return concrete_beam(complete(model).member)[0].span


def shear_at_load(model: Model, load: float) -> float:
    """Return the shear of that span, with self-weight. A spread load has its control section."""
    span = judged_span(model)
    return span.shear * load + span.own_shear


def load_at_shear(span: ShearSpan, shear: float) -> float:
    return (shear - span.own_shear) / span.shear
