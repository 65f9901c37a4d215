"""Materials as the user gives them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesfrc.model.base import NonNegative, Pair, Part, Positive
from fesfrc.model.laws import Compression, Cracks, Shear, Tension

Poisson = Annotated[float, Field(ge=0, lt=0.5)]


class Fibres(Part):
    """Steel fibres: their share of the volume, size and tensile strength."""

    volume_pct: Positive
    length: Positive
    diameter: Positive
    shape: Literal["hooked", "crimped", "straight"] = "hooked"
    fu: Positive | None = None

    @property
    def index(self) -> float:
        """Volume fraction times aspect ratio."""
        return self.volume_pct / 100 * self.length / self.diameter


class Concrete(Part):
    """Plain or fibre concrete. Strengths are mean values; fc is that of a cylinder."""

    type: Literal["concrete"] = "concrete"
    source: str | None = None
    fc: Positive
    ft: Positive | None = None
    E: Positive | None = None
    nu: Poisson = 0.2
    density_kg_m3: NonNegative = 2500
    aggregate: Positive | None = None
    fR1: NonNegative | None = None
    fR2: NonNegative | None = None
    fR3: NonNegative | None = None
    fR4: NonNegative | None = None
    fibres: Fibres | None = None
    orientation_factor: Positive | None = None
    crack_model: Literal["fixed", "rotating"] = "fixed"
    crack_band: Literal["projected", "point_area"] = "projected"
    tension_stiffening: bool = False
    tension: Tension | None = None
    shear: Shear | None = None
    compression: Compression | None = None
    cracks: Cracks | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self._given("fR1", "fR3")) == 1:
            raise ValueError("give both fR1 and fR3")
        if self.tension_stiffening and self.crack_model != "rotating":
            raise ValueError('tension_stiffening needs crack_model = "rotating"')
        return self


class Elastic(Part):
    """A linear material, for regions or bars."""

    type: Literal["elastic"] = "elastic"
    source: str | None = None
    E: Positive
    nu: Poisson = 0.2
    density_kg_m3: NonNegative = 2500
    thermal_expansion: float = 1e-5


class Steel(Part):
    """Bar steel, from `fy` or from (strain, stress) at yield, at hardening and at rupture."""

    type: Literal["steel"] = "steel"
    source: str | None = None
    fy: Positive | None = None
    fu: Positive | None = None
    E: Positive | None = None
    ultimate_strain: Positive | None = None
    points: tuple[Pair, Pair, Pair] | None = None
    exponent: Annotated[float, Field(ge=1)] = 1
    thermal_expansion: float = 1e-5

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._need_one("fy", "points")
        if self.points is not None:
            self._refuse("points already fix it", "fu", "E", "ultimate_strain")
            (e_y, s_y), (e_h, s_h), (e_u, s_u) = self.points
            if not (0 < e_y <= e_h < e_u and 0 < s_y <= s_h <= s_u):
                raise ValueError("points are [strain, stress] at yield, hardening and rupture")
        elif self.fu is not None and self.fy is not None and self.fu < self.fy:
            raise ValueError(f"fu = {self.fu:g} must be at least fy = {self.fy:g}")
        return self


class Frp(Part):
    """A fibre-reinforced polymer bar, linear to rupture."""

    type: Literal["frp"] = "frp"
    source: str | None = None
    E: Positive
    fu: Positive
    thermal_expansion: float = 1e-5


class Strand(Part):
    """Prestressing strand on a Ramberg-Osgood curve; fy is the 0.1% proof stress."""

    type: Literal["strand"] = "strand"
    source: str | None = None
    fu: Positive = 1860
    fy: Positive | None = None
    E: Positive = 195_000
    ultimate_strain: Positive = 0.035
    thermal_expansion: float = 1e-5

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fy is not None and self.fy >= self.fu:
            raise ValueError(f"fy = {self.fy:g} must be below fu = {self.fu:g}")
        if self.ultimate_strain <= self.fu / self.E + 0.002:
            raise ValueError("ultimate_strain must exceed fu/E + 0.002")
        return self


BarMaterial = Elastic | Steel | Frp | Strand
Material = Annotated[Concrete | BarMaterial, Field(discriminator="type")]
