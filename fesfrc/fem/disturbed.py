"""Sets up what the points of a disturbed stress field need to know of the mesh around them."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, Integers, Records
from fesfrc.constitutive import records
from fesfrc.constitutive.tables import Disturbances
from fesfrc.fem.bars import BarPoints
from fesfrc.fem.clamping import point_along_loads
from fesfrc.fem.nearby_bars import dsfm_of, nearby_bars
from fesfrc.fem.nonlocal_average import (
    NonlocalAverage,
    NonlocalMaximum,
    concrete_average,
    nonlocal_maximum,
)
from fesfrc.fem.patterns import Pattern
from fesfrc.fem.solid import Solid
from fesfrc.mesh.mesh import Mesh
from fesfrc.model.completed import GeneralModel

_LAGS = np.array([10.0, 7.5, 5.0])  # degrees, with bars that run no way, one way and two ways
_SAME_WAY = np.cos(2 * np.radians(29))  # bars run two ways from 30 degrees apart


class DisturbedField(NamedTuple):
    disturbances: Disturbances
    average: NonlocalAverage
    strip: NonlocalMaximum  # half a crack spacing to each side

    def widen_strips(self) -> None:
        """Tell each point how wide the inclined cracks around it have been.

        A crack stands for a strip as wide as its spacing. A fine mesh puts it into one row of
        elements, so the rest of the strip takes the width of an inclined crack from there.
        A member without bonded bars is an arch from its first crack on, so it has no such strips.
        """
        if len(self.disturbances.bars) == 0:
            return
        state = self.disturbances.state
        inclined = self.strip.largest(self.average.mean(state["inclined_width"]))
        state["strip_width"] = np.maximum(state["strip_width"], inclined)


def _lags(model: GeneralModel, solid: Solid, points: Integers, near: Records) -> Floats:
    """Give them in degrees. `points` is sorted, and has the point of each record of `near`."""
    first = near[np.searchsorted(points, points)]
    ways = np.zeros(len(solid.point_xy), int)
    ways[points] = 1
    ways[points[near["cos2"] * first["cos2"] + near["sin2"] * first["sin2"] < _SAME_WAY]] = 2
    lags, region = _LAGS[ways], solid.elements.region[solid.point_element]
    for index, each in enumerate(model.regions):
        lag = dsfm_of(each.material).lag
        if lag != "auto":
            lags[region == index] = lag
    return lags


def _is_disturbed(solid: Solid) -> bool:
    return bool((solid.laws.laws["kind"] == records.DISTURBED_FIELD).any())


def disturbed_field(
    model: GeneralModel, mesh: Mesh, solid: Solid, bars: BarPoints, pattern: Pattern
) -> DisturbedField | None:
    """Give None if no concrete has this crack model. `pattern` has the loads that come last."""
    if not _is_disturbed(solid):
        return None
    forces = pattern.forces[: 2 * len(mesh.nodes)].reshape(-1, 2)
    point_along_loads(solid, forces[forces.any(axis=1)])
    average, _ = concrete_average(model, mesh, solid)
    points, near = nearby_bars(model, solid, bars)
    state = np.zeros(len(solid.point_xy), records.DISTURBANCE)
    state["lag"] = 2 * np.radians(_lags(model, solid, points, near))
    first_bar = np.searchsorted(points, np.arange(len(state) + 1)).astype(np.int64)
    disturbances = Disturbances(state, near, first_bar, average.spacing)
    strip = nonlocal_maximum(solid.point_xy, average.spacing / 2)
    return DisturbedField(disturbances, average, strip)


def guessed_diameters(model: GeneralModel, solid: Solid) -> list[str]:
    """Note each bonded bar that a disturbed stress field has to take as one thick bar."""
    return [
        f"bars.{index}: it has no diameter, so the disturbed stress field model takes "
        f"{bar.diameter:.3g} mm from its area; give its diameter or count, as the strength in "
        "shear depends on it"
        for index, (bar, _) in enumerate(model.bars)
        if _is_disturbed(solid) and bar.bonded and not bar.diameter_given and bar.count == 1
    ]
