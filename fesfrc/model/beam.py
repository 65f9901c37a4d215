"""Defines the `[beam]` table. x runs from the left end of the beam, y up from its soffit."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, TypeVar

from pydantic import Discriminator, Field, Tag

from fesfrc.limits import MAX_SUPPORTS
from fesfrc.model.base import MANY, ONE, Items, NonNegative, Part, Positive, Real
from fesfrc.model.fittings import BeamLoad, BeamSupport, BeamWeb, Opening, Stirrups
from fesfrc.model.parts import Reinforcement

Item = TypeVar("Item")


class Flange(Part):
    """This is a top or bottom flange of a `Beam`.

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
    """This is the cross-section of a beam, in mm."""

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

    def corners(self) -> list[float]:
        """List the heights at which a flange ends, and at which its taper does."""
        return [
            self.height - distance if face == "top" else distance
            for face, flange in self.flanges.items()
            for distance in (flange.thickness, flange.thickness + flange.taper)
        ]

    def width_at(self, y: float) -> float:
        """Give the width at height y above the soffit."""
        for face, flange in self.flanges.items():
            distance = y if face == "bottom" else self.height - y
            if distance >= flange.thickness + flange.taper:
                continue
            if distance <= flange.thickness:
                return flange.width
            share = (distance - flange.thickness) / flange.taper
            return flange.width + share * (self.web_width - flange.width)
        return self.web_width


Few = Annotated[Items[Item], Field(max_length=MAX_SUPPORTS)]
StirrupZones = Annotated[
    Annotated[Stirrups, Tag(ONE)] | Annotated[Few[Stirrups], Tag(MANY)],
    Discriminator(lambda given: MANY if isinstance(given, list | tuple) else ONE),
]


class Beam(Part):
    """This is a straight beam, with steel bearing plates.

    Give its `length`, `supports` and `loads`. A simply supported beam may be given by its `span`
    and `shear_span` instead. The coordinate x runs from its left end, and y up from its soffit.

    Args:
        span: The distance between two supports, in mm.
        length: In place of `span`, the overall length, in mm.
        supports: With `length`, the supports along it.
        loads: With `length`, the point loads and spread loads. The reported load is their sum.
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
            that are prestressed, or slip by another law than `ribbed`, get them anyway.
        notch: The depth of a notch at mid-span, in mm.
        self_weight: Whether the beam's own weight acts.
        symmetry: Whether only the left half is analysed. By default it is, wherever that is the
            same.
        top_flange: A flange at the top.
        bottom_flange: A flange at the bottom.
        webs: Stretches in which the web has another width than `width`.
        stirrups: Vertical stirrups, or a list of zones of them.
        web_steel: Bars smeared over the whole beam, horizontal unless they have an angle. Their
            ratio refers to the width of the web.
        openings: Holes through the beam.
        axial_load: A force along the axis, in N, positive in compression. It acts first, with the
            self-weight, and stays.
    """

    span: Positive | None = None
    length: Positive | None = None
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
    webs: Few[BeamWeb] | None = None
    stirrups: StirrupZones | None = None
    web_steel: Reinforcement | None = None
    supports: Few[BeamSupport] | None = None
    loads: Few[BeamLoad] | None = None
    openings: Few[Opening] | None = None
    axial_load: Real | None = None

    def _check(self) -> None:
        if self.span is not None:
            self._check_span(self.span)
        elif self.length is None:
            raise ValueError("give span and shear_span, or length, supports and loads")
        else:
            self._check_length()
        if self.notch is not None and self.notch >= self.height:
            raise ValueError("notch must be less than the height")
        flanges = self.section.flanges.values()
        if sum(flange.thickness + flange.taper for flange in flanges) >= self.height:
            raise ValueError("the flanges leave no web; make them thinner than the height")

    def _check_length(self) -> None:
        self._refuse("supports and loads are placed along the length", "shear_span", "overhang")
        if self.loading != "symmetric":
            raise ValueError("remove loading: supports and loads are placed along the length")
        if not (self.supports and self.loads):
            raise ValueError("a length needs supports and loads, such as loads = [{ x = 1500 }]")

    def _check_span(self, span: float) -> None:
        self._refuse("a span brings its own; or give length alone", "length", "supports", "loads")
        if self.loading == "uniform":
            self._refuse("a uniform load covers the span", "shear_span", "load_plate_width")
        elif self.shear_span is None:
            raise ValueError('give shear_span, or loading = "uniform"')
        elif self.loading == "single" and self.shear_span >= span:
            raise ValueError("shear_span must be less than the span")
        elif self.loading == "symmetric" and self.shear_span > span / 2 * (1 + 1e-9):
            raise ValueError(
                f"shear_span = {self.shear_span:g} is more than half the span; shorten it, "
                'or set loading = "single" for one off-centre load'
            )
        if self.symmetry and self.loading == "single":
            raise ValueError("an off-centre load has no symmetry; set symmetry = false")

    @property
    def stirrup_zones(self) -> dict[str, Stirrups]:
        """Give each table of stirrups, under its key."""
        if isinstance(self.stirrups, Stirrups):
            return {"beam.stirrups": self.stirrups}
        return {f"beam.stirrups.{index}": zone for index, zone in enumerate(self.stirrups or ())}

    @property
    def section(self) -> Section:
        flanges = {"top": self.top_flange, "bottom": self.bottom_flange}
        return Section(self.height, self.width, {face: f for face, f in flanges.items() if f})

    def width_at(self, y: float) -> float:
        """Give the width of the section at height y above the soffit."""
        return self.section.width_at(y)

    def load_positions(self) -> tuple[float, ...]:
        """Give the distances of the point loads from the left support."""
        if self.span is None:
            left = min(support.x for support in self.supports or ())
            return tuple(load.x - left for load in self.loads or () if load.x is not None)
        if self.shear_span is None:
            return ()
        if self.loading == "single" or math.isclose(2 * self.shear_span, self.span):
            return (self.shear_span,)
        return (self.shear_span, self.span - self.shear_span)
