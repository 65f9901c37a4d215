"""Defines materials as the user gives them."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fesfrc.model.base import NonNegative, Pair, Part, Positive
from fesfrc.model.crack_models import CrackModel, Integration
from fesfrc.model.fibre_classes import KG_M3_PER_PCT, mean_strengths, spelt_class
from fesfrc.model.laws import Compression, Cracks, Dsfm, Shear, Tension

Poisson = Annotated[float, Field(ge=0, lt=0.5)]
FibreClass = Annotated[str, BeforeValidator(spelt_class)]
_SAME = 0.01  # relative, by which a saved or rounded value may differ from the key that it follows


class Fibres(Part):
    """These are the steel fibres of a `Concrete`.

    Many sectional models use them. The analysis does so only to estimate fR1 and fR3 where neither
    those nor a tension law are given.

    Args:
        volume_pct: Their share of the volume, in per cent.
        dosage_kg_m3: In place of `volume_pct`, their mass in a cubic metre of concrete, in kg.
        length: Their length, in mm.
        diameter: Their diameter, in mm.
        shape: "hooked", "crimped" or "straight".
        fu: Their tensile strength, in MPa.
    """

    volume_pct: Positive | None = None
    dosage_kg_m3: Positive | None = None
    length: Positive
    diameter: Positive
    shape: Literal["hooked", "crimped", "straight"] = "hooked"
    fu: Positive | None = None

    def _check(self) -> None:
        if not math.isclose(self.volume_pct or 0, 100 * self.fraction, rel_tol=_SAME):
            self._refuse("dosage_kg_m3 gives another volume", "volume_pct")
        if not self.fraction:
            raise ValueError("give their dosage_kg_m3, or their volume_pct")

    @property
    def fraction(self) -> float:
        """Give their share of the volume, as a plain number."""
        by_mass = self.dosage_kg_m3 and self.dosage_kg_m3 / KG_M3_PER_PCT
        return (by_mass or self.volume_pct or 0.0) / 100

    @property
    def index(self) -> float:
        """Give the volume fraction times aspect ratio."""
        return self.fraction * self.length / self.diameter


class Concrete(Part):
    """This is plain or fibre concrete. Strengths are mean values.

    It needs only `fc`, and with fibres `fR1` and `fR3` or its class. `check` lists the rest.

    Args:
        type: Always "concrete".
        source: Free text that says where the values come from.
        fc: The cylinder strength, in MPa.
        ft: The tensile strength, in MPa. By default it follows from fc.
        E: Young's modulus, in MPa. By default it follows from fc.
        nu: Poisson's ratio.
        density_kg_m3: The density for self-weight, in kg/m3.
        shrinkage: Its free shortening before the test, as a positive strain. Bonded bars restrain
            it in stage 0, unless they are prestressed. By default there is none.
        aggregate: The largest size of the aggregate, in mm. By default it is 16.
        fR1: The residual flexural strength of EN 14651 at a mouth opening of 0.5 mm, in MPa.
        fR2: The residual flexural strength at a mouth opening of 1.5 mm, in MPa.
        fR3: The residual flexural strength at a mouth opening of 2.5 mm, in MPa. With fR1 it gives
            the default tension law.
        fR4: The residual flexural strength at a mouth opening of 3.5 mm, in MPa.
        class_: In place of fR1 and fR3, the class of fib Model Code 2010, such as "3c". Its
            strengths are characteristic, and count as 0.7 of the means. Files call this key
            `class`.
        fibres: The dosage and size of the fibres.
        orientation_factor: Scales what the tension law has over plain concrete.
        crack_model: Whether cracks are "fixed", "rotating", or rotating and slipping as in the
            disturbed stress field model, "dsfm".
        crack_band: Whether the band width is the element's "projected" extent across the crack, or
            the root of the "point_area".
        integration: Whether a quad4 element has four points ("full") or one ("reduced"), which does
            not lock. By default it has one with a projected band, if its cracks are rough and fixed
            or "dsfm".
        tension_stiffening: Whether the concrete between cracks carries tension near bars. Rotating
            cracks can have it with smeared bars. With "dsfm" it is on unless it is switched off.
        tension: The stress across a crack.
        shear: The stress along a fixed crack.
        compression: Yielding and crushing.
        cracks: When a point gets a further fixed crack.
        dsfm: The settings of the disturbed stress field model.
    """

    type: Literal["concrete"] = "concrete"
    source: str | None = None
    fc: Positive
    ft: Positive | None = None
    E: Positive | None = None
    nu: Poisson = 0.2
    density_kg_m3: NonNegative = 2500
    shrinkage: NonNegative | None = None
    aggregate: Positive | None = None
    fR1: NonNegative | None = None
    fR2: NonNegative | None = None
    fR3: NonNegative | None = None
    fR4: NonNegative | None = None
    class_: Annotated[FibreClass | None, Field(serialization_alias="class")] = None
    fibres: Fibres | None = None
    orientation_factor: Positive | None = None
    crack_model: CrackModel = "fixed"
    crack_band: Literal["projected", "point_area"] = "projected"
    integration: Integration | None = None
    tension_stiffening: bool = False
    tension: Tension | None = None
    shear: Shear | None = None
    compression: Compression | None = None
    cracks: Cracks | None = None
    dsfm: Dsfm | None = None

    def _check(self) -> None:
        for name, mean in mean_strengths(self.class_).items() if self.class_ else ():
            given = getattr(self, name)
            if given is not None and not math.isclose(given, mean, rel_tol=_SAME):
                raise ValueError(
                    f"class {self.class_} has a mean {name} of {mean:.3g}, not {given:g}; "
                    "give either the class, or fR1 and fR3"
                )
        if len(self._given("fR1", "fR3")) == 1:
            raise ValueError("give both fR1 and fR3")
        if self.tension_stiffening and self.crack_model == "fixed":
            raise ValueError('tension_stiffening needs crack_model = "rotating" or "dsfm"')


class Elastic(Part):
    """This is a linear material, for regions or bars.

    Args:
        type: Always "elastic".
        source: Free text that says where the values come from.
        E: Young's modulus, in MPa.
        nu: Poisson's ratio.
        density_kg_m3: The density for the self-weight of a region, in kg/m3.
        thermal_expansion: The strain per degree, which turns the `temperature_change` of a bar into
            prestress.
    """

    type: Literal["elastic"] = "elastic"
    source: str | None = None
    E: Positive
    nu: Poisson = 0.2
    density_kg_m3: NonNegative = 2500
    thermal_expansion: float = 1e-5


class Steel(Part):
    """This is reinforcing steel, given either by `fy` or by `points`.

    Args:
        type: Always "steel".
        source: Free text that says where the values come from.
        fy: The yield strength, in MPa.
        fu: The tensile strength, in MPa. By default it is 1.15 fy.
        E: Young's modulus, in MPa. By default it is 200000.
        ultimate_strain: The strain at rupture, as a plain number. By default it is 0.075.
        points: (strain, stress in MPa) at yield, at the start of hardening and at rupture.
        exponent: Curves the hardening branch, which is straight at 1.
        thermal_expansion: The strain per degree, which turns the `temperature_change` of a bar into
            prestress.
    """

    type: Literal["steel"] = "steel"
    source: str | None = None
    fy: Positive | None = None
    fu: Positive | None = None
    E: Positive | None = None
    ultimate_strain: Positive | None = None
    points: tuple[Pair, Pair, Pair] | None = None
    exponent: Annotated[float, Field(ge=1)] = 1
    thermal_expansion: float = 1e-5

    def _check(self) -> None:
        self._need_one("fy", "points")
        if self.points is not None:
            self._refuse("points already fix it", "fu", "E", "ultimate_strain")
            (e_y, s_y), (e_h, s_h), (e_u, s_u) = self.points
            if not (0 < e_y <= e_h < e_u and 0 < s_y <= s_h <= s_u):
                raise ValueError("points are [strain, stress] at yield, hardening and rupture")
        elif self.fu is not None and self.fy is not None and self.fu < self.fy:
            raise ValueError(f"fu = {self.fu:g} must be at least fy = {self.fy:g}")


class Frp(Part):
    """This is a fibre-reinforced polymer bar, which is linear up to its rupture.

    Args:
        type: Always "frp".
        source: Free text that says where the values come from.
        E: Young's modulus, in MPa.
        fu: The tensile strength, in MPa.
        thermal_expansion: The strain per degree, which turns the `temperature_change` of a bar into
            prestress.
    """

    type: Literal["frp"] = "frp"
    source: str | None = None
    E: Positive
    fu: Positive
    thermal_expansion: float = 1e-5


class Strand(Part):
    """This is prestressing strand, on a Ramberg-Osgood curve.

    Args:
        type: Always "strand".
        source: Free text that says where the values come from.
        fu: The tensile strength, in MPa.
        fy: The 0.1% proof stress, in MPa. By default it is 0.88 fu.
        E: Young's modulus, in MPa.
        ultimate_strain: The strain at rupture, as a plain number.
        thermal_expansion: The strain per degree, which turns the `temperature_change` of a bar into
            prestress.
    """

    type: Literal["strand"] = "strand"
    source: str | None = None
    fu: Positive = 1860
    fy: Positive | None = None
    E: Positive = 195_000
    ultimate_strain: Positive = 0.035
    thermal_expansion: float = 1e-5

    def _check(self) -> None:
        if self.fy is not None and self.fy >= self.fu:
            raise ValueError(f"fy = {self.fy:g} must be below fu = {self.fu:g}")
        if self.ultimate_strain <= self.fu / self.E + 0.002:
            raise ValueError("ultimate_strain must exceed fu/E + 0.002")


BarMaterial = Elastic | Steel | Frp | Strand
Material = Annotated[Concrete | BarMaterial, Field(discriminator="type")]
