"""Refuses what the sectional models do not apply to: anything but a concrete beam."""

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBeam, CompleteConcrete, Member
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.sectional.critical import critical_span
from fesfrc.sectional.cross_section import JudgedBeam

_NO_CONCRETE = "beam.material: the sectional models need a concrete"


def concrete_beam(member: Member | None) -> tuple[JudgedBeam, CompleteConcrete]:
    """The beam comes as the equations see it, in its critical span."""
    if not isinstance(member, CompleteBeam):
        raise InputError("beam: the sectional models need a [beam]")
    if not isinstance(member.material, CompleteConcrete):
        raise InputError(_NO_CONCRETE)
    judged = member if isinstance(member, JudgedBeam) else critical_span(member)
    return judged, member.material


def given_concrete(model: Model) -> Concrete:
    """Return the concrete of the beam, as the user wrote it."""
    concrete = model.beam and model.materials[model.beam.material]
    if not isinstance(concrete, Concrete):
        raise InputError(_NO_CONCRETE)
    return concrete
