"""The `[beam]` table. x runs from the left end of the beam, y up from its soffit."""

import math
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import model_validator

from fesfrc.model.base import Count, NonNegative, Part, Positive
from fesfrc.model.parts import Reinforcement


class Flange(Part):
    """A top or bottom flange of a `Beam`.

    Args:
        width: Its whole width, in mm.
        thickness: The height over which it has that width, in mm.
        taper: The further height over which it narrows to the web, in mm.
    """

    width: Positive
    thickness: Positive
    taper: NonNegative = 0


@dataclass(frozen=True)
class Section:
    """The cross-section of a beam, in mm."""

    height: float
    web_width: float
    flanges: dict[str, Flange]  # those that it has, of "top" and "bottom"

    @property
    def area(self) -> float:
        extra = sum(
            (flange.width - self.web_width) * (flange.thickness + flange.taper / 2)
            for flange in self.flanges.values()
        )
        return self.web_width * self.height + extra

    def width_at(self, y: float) -> float:
        """The width at height y above the soffit."""
        for face, flange in self.flanges.items():
            distance = y if face == "bottom" else self.height - y
            if distance >= flange.thickness + flange.taper:
                continue
            if distance <= flange.thickness:
                return flange.width
            share = (distance - flange.thickness) / flange.taper
            return flange.width + share * (self.web_width - flange.width)
        return self.web_width


class Stirrups(Part):
    """Vertical stirrups along the whole of a `Beam`.

    Args:
        material: The name of a bar material.
        diameter: The diameter of one leg, in mm.
        spacing: The distance between two stirrups, in mm.
        legs: The number of legs of each stirrup.
        cover: The distance from the top and the soffit to their axis, in mm. By default it is 30,
            or a tenth of the height if that is less.
        smeared: Whether they are smeared over the concrete instead of being single bars.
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


class Beam(Part):
    """A simply supported beam, with steel bearing plates.

    Its coordinate x runs from its left end, and y up from its soffit.

    Args:
        span: The distance between the supports, in mm.
        height: The overall height, in mm.
        width: The width of the web, in mm.
        material: The name of a concrete or an elastic material.
        shear_span: The distance from the left support to the load, in mm. Half the span gives one
            central load, and less gives two.
        loading: "symmetric"; "single" for one load at `shear_span`; or "uniform" over the span.
        overhang: The length beyond each support, in mm. By default it is half the height.
        plate_width: The length of the plates along the beam, in mm. By default it is a fifth of the
            height.
        load_plate_width: The length of the plates under the loads, in mm, if it is another.
        plate_thickness: The thickness of all plates, in mm. By default it is 0.3 of the widest.
        end_plates: Whether steel plates on the end faces anchor every bar that has a depth. Bars
            that slip or are prestressed get them anyway.
        notch: The depth of a notch at mid-span, in mm.
        self_weight: Whether the beam's own weight acts.
        symmetry: Whether only the left half is analysed. By default it is, wherever that is the
            same.
        top_flange: A flange at the top.
        bottom_flange: A flange at the bottom.
        stirrups: Vertical stirrups along the whole beam.
        web_steel: Bars that are smeared over the whole beam, level unless they have an angle. Their
            ratio refers to the width of the web.
    """

    span: Positive
    height: Positive
    width: Positive
    material: str
    shear_span: Positive | None = None
    loading: Literal["symmetric", "single", "uniform"] = "symmetric"
    overhang: Positive | None = None
    plate_width: Positive | None = None
    load_plate_width: Positive | None = None
    plate_thickness: Positive | None = None
    end_plates: bool = False
    notch: Positive | None = None
    self_weight: bool = True
    symmetry: bool | None = None
    top_flange: Flange | None = None
    bottom_flange: Flange | None = None
    stirrups: Stirrups | None = None
    web_steel: Reinforcement | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.loading == "uniform":
            self._refuse("a uniform load covers the span", "shear_span", "load_plate_width")
        elif self.shear_span is None:
            raise ValueError('give shear_span, or loading = "uniform"')
        elif self.loading == "single" and self.shear_span >= self.span:
            raise ValueError("shear_span must be less than the span")
        elif self.loading == "symmetric" and self.shear_span > self.span / 2 * (1 + 1e-9):
            raise ValueError(
                f"shear_span = {self.shear_span:g} is more than half the span; shorten it, "
                'or set loading = "single" for one off-centre load'
            )
        if self.symmetry and self.loading == "single":
            raise ValueError("an off-centre load has no symmetry; set symmetry = false")
        if self.notch is not None and self.notch >= self.height:
            raise ValueError("notch must be less than the height")
        flanges = self.section.flanges.values()
        if sum(flange.thickness + flange.taper for flange in flanges) >= self.height:
            raise ValueError("the flanges leave no web; make them thinner than the height")
        return self

    @property
    def section(self) -> Section:
        flanges = {"top": self.top_flange, "bottom": self.bottom_flange}
        return Section(self.height, self.width, {face: f for face, f in flanges.items() if f})

    def width_at(self, y: float) -> float:
        """Width of the section at height y above the soffit."""
        return self.section.width_at(y)

    def load_positions(self) -> tuple[float, ...]:
        """Distances of the point loads from the left support."""
        if self.shear_span is None:
            return ()
        if self.loading == "single" or math.isclose(2 * self.shear_span, self.span):
            return (self.shear_span,)
        return (self.shear_span, self.span - self.shear_span)
