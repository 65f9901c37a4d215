"""Checks an equation along a span under a spread load, from its control section on."""

from dataclasses import replace

from fesfrc.sectional.catalogue import ShearModel
from fesfrc.sectional.evaluate import Capacity, evaluate
from fesfrc.sectional.features import SLOPE, Feature
from fesfrc.sectional.symbols import SectionalBeam

_STEP = 0.5  # effective depths between two sections


def _scaled(found: Capacity, factor: float, note: str) -> Capacity:
    forces = {key: getattr(found, key) for key in ("V", "concrete", "fibres", "stirrups", "limit")}
    scaled = {name: force and factor * force for name, force in forces.items()}
    return replace(found, **scaled, notes=(*found.notes, note))


def capacity(name: str, model: ShearModel, beam: SectionalBeam, present: list[Feature]) -> Capacity:
    """Evaluate a model for a beam. The capacity is always a shear at the control section.

    Further in, the moment grows as the shear falls, so a model that reads both may fail there
    first. The web must not crush at the face of the support (EN 1992-1-1:2004, 6.2.1(8)).
    """
    found, member = evaluate(name, model, beam, present), beam.member
    if member is None or not beam.is_estimated("m") or model.failure == "bending":
        return found
    if SLOPE in model.accounts_for:  # such a model goes along the span itself
        return found
    span, depth = member.span, beam.fresh().d
    at_face = found.limit and found.limit * span.shear / abs(member.statics.shear(span.face_x))
    for number in range(1, int(abs(span.far_x - span.shear_x) / (_STEP * depth))):
        x = span.shear_x + span.direction * number * _STEP * depth
        there = evaluate(
            name, model, beam.with_given(m=member.shear_over_moment(x, depth)), present
        )
        factor = span.shear / abs(member.statics.shear(x))
        if factor * there.V >= found.V:
            break
        note = f"it fails first at x = {x:.0f}, where the shear is {1 / factor:.0%} of that given"
        found = _scaled(there, factor, note)
    if at_face and model.failure == "shear" and at_face < found.V:
        note = "the web crushes at the face of the support, where the shear is larger"
        return replace(found, V=at_face, limit=at_face, notes=(*found.notes, note))
    return found
