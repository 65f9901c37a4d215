"""Works out what each standard would measure on a concrete, so that their results convert."""

from fesfrc.errors import InputError
from fesfrc.model.base import Pair
from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import complete
from fesfrc.model.materials import Concrete
from fesfrc.studies.calibration.confirm import prism_model
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.prism import Response, response
from fesfrc.studies.calibration.standards import STANDARDS, Standard

Equivalents = dict[str, dict[str, float]]  # by the key of the standard, and then by name
_BEYOND_THE_TEST = 1.25


def model_test(standard: Standard, modulus: float, law: list[Pair]) -> tuple[Measurement, Response]:
    """Test the fast prism model: as the standard reads it, and with every gauge."""
    whole = response(standard.prism, modulus, law, _BEYOND_THE_TEST * standard.widest_crack)
    readings = whole.readings[standard.gauge]
    return Measurement("fit", readings, whole.stresses, standard, standard.gauge), whole


def values_of_law(modulus: float, law: list[Pair]) -> Equivalents:
    return {key: model_test(each, modulus, law)[0].values for key, each in STANDARDS.items()}


def prism_values(material: Concrete) -> Equivalents:
    """Return what EN 14651, UNI 11039 and ASTM C1609 would measure on prisms of a concrete.

    Each standard's own prism is analysed with one cohesive crack at mid-span.

    Args:
        material: A concrete, such as one that `card` has read.

    Returns:
        For each of "en14651", "uni11039" and "c1609", the standard's values by name. Strengths are
        in MPa: `prism_values(card("minelli-hsc-frc1"))["uni11039"]["feq(0.6-3)"]` is about 2.2.
    """
    if not isinstance(material, Concrete):
        raise InputError("material: give a Concrete, such as card() reads from a concrete's card")
    beam = complete(prism_model(material)).member
    assert isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)
    try:
        return values_of_law(beam.material.E, list(beam.material.prism_tension))
    except ArithmeticError as error:
        raise InputError(f"material: {error}; check its tension law and E") from None


def value_lines(values: Equivalents) -> list[str]:
    return [
        f"{STANDARDS[key].title:<10}  " + "  ".join(f"{n} {v:.2f}" for n, v in named.items())
        for key, named in values.items()
    ]
