"""Refuses what the sectional models do not apply to: anything but a concrete beam."""

from fesfrc.errors import InputError
from fesfrc.model.beam import Beam
from fesfrc.model.completed import CompleteBeam, CompleteConcrete, Member
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.sectional.critical import critical_span
from fesfrc.sectional.cross_section import JudgedBeam

_NO_BEAM = "beam: the sectional models need a [beam]"
_NO_CONCRETE = "beam.material: the sectional models need a concrete"


def concrete_beam(member: Member | None) -> tuple[JudgedBeam, CompleteConcrete]:
    """The beam comes as the equations see it, in its critical span."""
    if not isinstance(member, CompleteBeam):
        raise InputError(_NO_BEAM)
    if not isinstance(member.material, CompleteConcrete):
        raise InputError(_NO_CONCRETE)
    judged = member if isinstance(member, JudgedBeam) else critical_span(member)
    return judged, member.material


def given_concrete_beam(model: Model) -> tuple[Beam, Concrete]:
    """The same, as the user wrote them."""
    if model.beam is None:
        raise InputError(_NO_BEAM)
    if not isinstance(concrete := model.materials[model.beam.material], Concrete):
        raise InputError(_NO_CONCRETE)
    return model.beam, concrete
