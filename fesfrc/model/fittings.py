"""Defines the supports, loads, webs, openings and stirrups along a beam, from its left end."""

import math
from typing import Literal

from fesfrc.model.base import Count, Part, Positive, Real, Stretch


class BeamSupport(Part):
    """This is a support of a `Beam` that is given by its `length`.

    Args:
        x: Its distance from the left end, in mm.
        type: "pin", "roller", or "fixed" for an end face that is clamped. By default the first
            support is a pin and the others are rollers.
        plate_width: The length of its steel plate, in mm. By default it is that of the beam.
    """

    x: Real
    type: Literal["pin", "roller", "fixed"] | None = None
    plate_width: Positive | None = None

    def _check(self) -> None:
        if self.type == "fixed":
            self._refuse("a fixed end has no plate", "plate_width")


class BeamLoad(Stretch):
    """This is a load that presses down on a `Beam` that is given by its `length`.

    Args:
        x: The distance of a point load from the left end, in mm.
        from_: In place of `x`, where a spread load starts, in mm. Files call this key `from`.
        to: Where the spread load ends, in mm.
        share: Its size relative to the other loads. For a spread load that is its total.
        plate_width: The length of a point load's steel plate, in mm. By default it is that of the
            beam.
    """

    x: Real | None = None
    share: Positive = 1
    plate_width: Positive | None = None

    def _check(self) -> None:
        super()._check()
        if self._given("x", "from_", "to") not in (["x"], ["from_", "to"]):
            raise ValueError("give x for a point load, or both from and to for a spread one")
        if self.x is None:
            self._refuse("a spread load has no plate", "plate_width")


class BeamWeb(Stretch):
    """This stretch of a `Beam` has a web of another width.

    Args:
        from_: Where it starts, in mm from the left end. Files call this key `from`.
        to: Where it ends, in mm.
        width: The width of its web, in mm.
    """

    width: Positive


class Opening(Part):
    """This is a round or rectangular hole through a `Beam`.

    Args:
        x: The distance of its centre from the left end, in mm.
        y: The height of its centre above the soffit, in mm.
        diameter: The diameter of a round opening, in mm.
        width: In its place, the length of a rectangular one along the beam, in mm.
        height: The height of the rectangular one, in mm.
    """

    x: Real
    y: Real
    diameter: Positive | None = None
    width: Positive | None = None
    height: Positive | None = None

    def _check(self) -> None:
        if self._given("diameter", "width", "height") not in (["diameter"], ["width", "height"]):
            raise ValueError("give either diameter, or both width and height")


class Stirrups(Stretch):
    """These vertical stirrups lie along a `Beam`, or along one zone of it.

    Args:
        material: The name of a bar material.
        diameter: The diameter of one leg, in mm.
        spacing: The distance between two stirrups, in mm.
        legs: The number of legs of each stirrup.
        cover: The distance from the top and the soffit to their axis, in mm. By default it is 30,
            or a tenth of the height if that is less.
        smeared: Whether they are smeared over the concrete instead of being single bars.
        from_: Where the zone starts, in mm from the left end. Files call this key `from`.
        to: Where it ends, in mm. As many stirrups as fit are centred in it.
    """

    material: str
    diameter: Positive
    spacing: Positive
    legs: Count = 2
    cover: Positive | None = None
    smeared: bool = False

    @property
    def area(self) -> float:
        return self.legs * math.pi * self.diameter**2 / 4
