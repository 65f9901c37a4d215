"""Defines how the concrete of a twin varies from place to place, and the defaults of that."""

from typing import Annotated

from pydantic import Field, field_validator

from fesfrc.model.base import Part, Positive

_MOST_VARIATION = 0.6
Variation = Annotated[float, Field(ge=0)]
WholeNumber = Annotated[int, Field(ge=0, lt=2**63)]


class Scatter(Part):
    """These settings say how twins differ, which are specimens that were made alike.

    Each coefficient of variation is that of a property's mean over the ligament of an EN 14651
    prism, so the scatter of a laboratory's own prisms can be given as it stands.

    Args:
        ft: The coefficient of variation of the tensile strength.
        Gf: That of the fracture energy of the matrix, which rises and falls with the strength.
        fibres: That of the fibre content, and so of the stress that the fibres carry.
        length: The correlation length, in mm. Places that are r apart have a correlation of
            exp(-(r/length)^2).
        seed: Another seed gives other twins.
        twin: The number of the one twin that this model is. Without it the concrete is uniform.
    """

    ft: Variation | None = None
    Gf: Variation | None = None
    fibres: Variation | None = None
    length: Positive | None = None
    seed: WholeNumber = 0
    twin: Annotated[WholeNumber, Field(ge=1)] | None = None

    @field_validator("ft", "Gf", "fibres")
    @classmethod
    def _is_a_share(cls, value: float | None) -> float | None:
        if value is not None and value > _MOST_VARIATION:
            raise ValueError(
                f"{value:g} is not plausible; give a coefficient of variation of up to "
                f"{_MOST_VARIATION}, as a plain number (15% is 0.15)"
            )
        return value
