"""Puts the analysis of a beam and its sectional capacities in the same terms."""

import re

from fesfrc.model.defaults.complete import complete
from fesfrc.model.model import Model
from fesfrc.model.saving import model_tables
from fesfrc.results.findings import Findings
from fesfrc.sectional.beam import main_capacities, sectional_models
from fesfrc.sectional.evaluate import Capacity
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.spans import ShearSpan
from fesfrc.sectional.statics import load_at_shear


def _span(found: Findings) -> ShearSpan:
    """Releases that wrote no `written_by` took the shear of a spread load at the support."""
    beam = concrete_beam(complete(found.model).member)[0]
    if "written_by" in found.summary:
        return beam.span
    return next(span for span in beam.spans if span[:2] == beam.span[:2])


def sectional_loads_kN(found: Findings) -> dict[str, float]:
    """Return the loads at which the main sectional models have the beam fail."""
    capacities = main_capacities(found.sectional_kN)
    if not capacities:
        return {}
    span = _span(found)
    return {name: load_at_shear(span, 1000 * kN) / 1000 for name, kN in capacities.items()}


def peak_shear(found: Findings) -> tuple[float, float]:
    """Return the shear at the peak in kN, with self-weight, and the x where equations take it."""
    span = _span(found)
    return span.shear * abs(found.peak_load_kN) + span.own_shear / 1000, span.shear_x


def as_given(found: Findings) -> Model:
    """Return the model without the defaults of its concretes, which each equation estimates."""
    estimated = [key for key in found.origins if re.fullmatch(r"materials\.[^.]+\.\w+", key)]
    tables = model_tables(found.model)
    for _, material, name in (key.split(".") for key in estimated):
        tables["materials"][material].pop(name, None)
    return Model.model_validate(tables)


def capacities_of(found: Findings) -> dict[str, Capacity]:
    """Work the capacities out again, for the terms and warnings that a result does not store."""
    return sectional_models(complete(as_given(found))).capacities if found.sectional_kN else {}


def sectional_terms_kN(found: Findings) -> dict[str, dict[str, float]]:
    """Return the concrete, fibre and stirrup terms of the main models that are such a sum."""
    capacities = capacities_of(found)
    names = main_capacities({name: each.V for name, each in capacities.items() if each.terms})
    return {
        name: {term: force / 1000 for term, force in (capacities[name].terms or {}).items()}
        for name in names
    }
