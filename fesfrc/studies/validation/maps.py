"""Gathers what a map of a validation shows: where each model is unsafe, over two inputs."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError, naming
from fesfrc.results.accuracy import log_deviation
from fesfrc.studies.validation.prediction import Prediction
from fesfrc.studies.validation.specimens import BeamTest
from fesfrc.studies.validation.subsets import column_named, value_of
from fesfrc.studies.validation.virtual import governing_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Axes = tuple[str, str]
_PREFERRED = ("d_mm", "fR3_MPa", "Vf_pct", "a/d", "rho_pct", "fc_MPa", "rho_v_pct")
_IN_STEP = 0.95  # the correlation from which two inputs count as one
_BAND = 0.15  # without an error of the analysis to set the colours by


def _number(beam: BeamTest, name: str) -> float | None:
    value = value_of(beam, name)
    return value if isinstance(value, int | float) else None


def checked_axes(names: Sequence[str], beams: Sequence[BeamTest]) -> Axes:
    with naming("map"):
        if isinstance(names, str) or len(names) != 2:
            raise InputError("name two columns, such as d_mm and fR3_MPa")
        x, y = (column_named(name, beams) for name in names)
        if not any(None not in (_number(beam, x), _number(beam, y)) for beam in beams):
            raise InputError(f"no beam has numbers for both {x} and {y}; name other columns")
    return x, y


def independent(names: Sequence[str], beams: Sequence[BeamTest]) -> list[str]:
    """Drop each input that varies in step with another. The best-known one stays."""
    kept: dict[str, Floats] = {}
    for name in dict.fromkeys([*(each for each in _PREFERRED if each in names), *names]):
        values = np.array([_number(beam, name) or 0 for beam in beams], float)
        if np.ptp(values) and all(
            abs(np.corrcoef(each, values)[0, 1]) < _IN_STEP for each in kept.values()
        ):
            kept[name] = values
    return list(kept)


def varied_axes(beams: Sequence[BeamTest]) -> Axes | None:
    """Return the first two inputs that vary apart, if there are two."""

    def varies(name: str) -> bool:
        values = np.array([_number(beam, name) for beam in beams], float)
        return bool(np.ptp(values) > 0.05 * np.abs(values).max())  # false if a beam lacks it

    names = independent(list(filter(varies, (*_PREFERRED, *beams[0].others))), beams)
    return (names[0], names[1]) if len(names) > 1 else None


def _caption(beams: Sequence[BeamTest], unplaced: int) -> tuple[str, float]:
    """Say what the numbers are, and find the ratio at which the colours deepen."""
    text, band = "Test over prediction: the least of the beams at each place.", _BAND
    if beams[0].is_virtual:
        text = "Analysis over prediction: the least of the cases at each place.\n"
        kind = governing_error([b for b in beams if b.has_capacity and not b.in_flexure])
        if kind:
            band = log_deviation(kind.variation)
            text += (
                f"The analysis errs too: test over analysis is {kind.mean:.2f} with a CoV of "
                f"{kind.variation:.0%}, on {kind.tests} tests.\nPale places lie within that."
            )
            text += f" {kind.known_trend}".rstrip()
        else:
            text += "The analysis errs too, and its error was never measured for these beams."
    text += f" {unplaced} beams lack an input, and are not drawn." if unplaced else ""
    return text, math.exp(band)


def map_of(
    predictions: list[Prediction],
    beams: Sequence[BeamTest],
    models: Sequence[str],
    axes: Axes,
    columns: Literal[1, 2],
) -> "Figure":
    from fesfrc.figures.safety_map import Spot, map_figure

    points = ((id(beam), _number(beam, axes[0]), _number(beam, axes[1])) for beam in beams)
    places = {key: (x, y) for key, x, y in points if x is not None and y is not None}
    ratios = {(each.model, id(each.specimen)): each.ratio for each in predictions}
    spots = {
        model: [
            Spot(
                *places[id(beam)],
                ratio=ratios.get((model, id(beam))),
                in_flexure=beam.in_flexure,
                outside=bool(beam.analysis and beam.analysis.departures),
            )
            for beam in beams
            if id(beam) in places and ((model, id(beam)) in ratios or not beam.has_capacity)
        ]
        for model in models
    }
    return map_figure(spots, axes, *_caption(beams, len(beams) - len(places)), columns)
