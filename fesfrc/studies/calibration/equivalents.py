"""Works out what each standard would measure on a concrete, so that their results convert."""

from fesfrc.model.base import Pair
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


def value_lines(values: Equivalents) -> list[str]:
    return [
        f"{STANDARDS[key].title:<10}  " + "  ".join(f"{n} {v:.2f}" for n, v in named.items())
        for key, named in values.items()
    ]
