"""The measured error of the analysis for one model, as figures that can be computed with."""

import math
from dataclasses import dataclass

from fesfrc.errors import InputError
from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.recipe import ELEMENTS_OVER_HEIGHT
from fesfrc.results.kinds import FIBRE, Kind, departures, kind_of, untested_features
from fesfrc.sectional.description import describe

_TRIED_SIZES = 0.55, 1.1  # of the elements, over the default size
# What a mean and a scatter do not tell; docs/validation.md has the exponents.
KNOWN_TRENDS = {FIBRE.beams: "It overrates the deepest of the tested fibre beams."}


@dataclass(frozen=True)
class AnalysisError:
    """`kind` is None where no error was measured. `departures` lie outside its tests."""

    kind: Kind | None
    departures: tuple[str, ...] = ()


def log_deviation(variation: float) -> float:
    """The standard deviation of the logarithm of a lognormal quantity with this CoV."""
    return math.sqrt(math.log1p(variation**2))


def analysis_error(completed: Completed, failure_mode: str | None) -> AnalysisError:
    beam = completed.member
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return AnalysisError(None, ("it is no simply supported concrete beam",))
    if not completed.default_recipe:
        return AnalysisError(None, ("its crack model is not the default recipe",))
    try:
        symbols = describe(completed)
    except InputError as error:
        return AnalysisError(None, (str(error),))
    if features := untested_features(beam, symbols):
        return AnalysisError(None, tuple(f"it has {feature}" for feature in features))
    kind = kind_of(beam, symbols, failure_mode)
    found = departures(beam, symbols, kind)
    size = beam.element_size * ELEMENTS_OVER_HEIGHT / beam.height
    if beam.element != "quad4" or not _TRIED_SIZES[0] <= size <= _TRIED_SIZES[1]:
        found.append("another mesh")
    return AnalysisError(kind, tuple(found))
