"""Defines the laws that make up a concrete, and the bond of a bar."""

import inspect
from dataclasses import fields
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    create_model,
    field_validator,
    model_validator,
)

from fesfrc.model.base import Fraction, Items, NonNegative, Pair, Part, Positive
from fesfrc.model.shear_laws import SHEAR_LAWS, shear_law_type
from fesfrc.model.spelling import spelt_as

BondName = Literal[
    "perfect", "none", "ribbed", "pretensioned", "plateau", "points", "eligehausen", "giuriani"
]
_INNER_CORNERS = {"bilinear": 1, "trilinear": 2, "quadrilinear": 3}
_FORMS = {"lag": "0 to 20 degrees", "crack_spacing": "a length above 0, or two as [sx, sy]"}


def _check_polyline(points: Items[Pair] | None, abscissa: str) -> None:
    if points is None or len(points) < 2:
        raise ValueError(f"give at least two points = [[{abscissa}, stress], ...]")
    if points[0][0] != 0:
        raise ValueError(f"points must start at a {abscissa} of 0")
    for (before, _), (after, _) in pairwise(points):
        if after <= before:
            raise ValueError(f"the {abscissa}s of points must rise, but {after} follows {before}")
    if any(stress < 0 for _, stress in points):
        raise ValueError("the stresses of points must not be negative")


class Tension(Part):
    """This is the stress across a crack of a `Concrete`, against its width.

    Args:
        law: "hordijk", "linear", "bilinear", "trilinear", "quadrilinear" or "points".
        Gf: The fracture energy, which is the area under the law, in N/mm. By default it follows
            from fc.
        xi: The width at each inner corner of a bilinear, trilinear or quadrilinear law, as a share
            of the last width.
        alpha: The stress at each of those corners, as a share of ft.
        points: For the law "points", (width in mm, stress in MPa) from (0, ft). The last stress
            holds beyond.
    """

    law: Literal["linear", "bilinear", "trilinear", "quadrilinear", "hordijk", "points"] = "hordijk"
    Gf: Positive | None = None
    xi: Items[Fraction] | None = None
    alpha: Items[NonNegative] | None = None
    points: Items[Pair] | None = None

    def _check(self) -> None:
        if self.law == "points":
            self._refuse('law = "points" takes points alone', "Gf", "xi", "alpha")
            _check_polyline(self.points, "width")
            if self.points and self.points[0][1] == 0:
                raise ValueError("the first of points is [0, ft], with ft above 0")
            return
        self._refuse('it needs law = "points"', "points")
        corners = _INNER_CORNERS.get(self.law, 0)
        if corners == 0:
            self._refuse(f"the {self.law} law has a fixed shape", "xi", "alpha")
        elif self.law != "bilinear" or self._given("xi", "alpha"):
            if len(self.xi or ()) != corners or len(self.alpha or ()) != corners:
                raise ValueError(f"the {self.law} law needs {corners} values in xi and in alpha")
            if any(after <= before for before, after in pairwise(self.xi or ())):
                raise ValueError("the widths in xi must rise")


if TYPE_CHECKING:

    class _ShearKeys(Part):
        law: str = "rough"

        def __init__(self, *, law: str = ..., **keys: float | None) -> None: ...
        def __getattr__(self, key: str) -> Any: ...
else:
    _ShearKeys = create_model(
        "_ShearKeys",
        __base__=Part,
        law=(Literal[tuple(law.name for law in SHEAR_LAWS)], "rough"),
        **{key.name: (key.type | None, None) for law in SHEAR_LAWS for key in fields(law)},
    )


class Shear(_ShearKeys):
    """This is the shear stress along a fixed crack of a `Concrete`, against its slip.

    The rough and interlock laws have a default for each of their keys. The softening law needs
    `tau`, `beta` and `Gf`, and the retention law either `beta` or `exponent`.

    Args:
        law: "rough", "interlock", "softening" or "retention". By default it is "rough", or
            "interlock" if `stiffness`, `width` or `spacing` is given.
    """

    @model_validator(mode="before")
    @classmethod
    def _interlock_by_its_keys(cls, value: object) -> object:
        if isinstance(value, dict):
            given = {
                spelt_as(str(key), cls.model_fields) for key in value if value[key] is not None
            }
            if "law" not in given and given & {"stiffness", "width", "spacing"}:
                return value | {"law": "interlock"}
        return value

    def _check(self) -> None:
        shear_law_type(self.law, self.given_keys)

    @property
    def given_keys(self) -> list[str]:
        """Give the parameters that have a value."""
        return self._given(*(key for key in type(self).model_fields if key != "law"))


Shear.__doc__ = inspect.cleandoc(Shear.__doc__ or "") + "".join(
    inspect.cleandoc(law.__doc__ or "").partition("\nArgs:")[2] for law in SHEAR_LAWS
)


class Compression(Part):
    """This says how a `Concrete` yields and crushes: hardening plasticity up to fc, then damage.

    Args:
        law: "plastic-damage", or "elastic" for a concrete that never crushes.
        alpha0: The share of fc at which yielding starts. By default it is 0.4.
        peak_strain: The strain at fc, as a plain number. By default it follows from fc.
        Gf: The crushing energy, in N/mm. By default it follows from fc.
        weakening: The largest share of fc that fixed cracks take away as they open. By default it
            is 0.55 with the rough shear law, and 0 with the others.
        zone: The length along the stress within which all crushing shares that energy, in depths
            of the member. At 0 each element takes it in full, as it does by default unless the
            cracks are rough.
    """

    law: Literal["plastic-damage", "elastic"] = "plastic-damage"
    alpha0: Fraction | None = None
    peak_strain: Positive | None = None
    Gf: Positive | None = None
    weakening: Annotated[float, Field(ge=0, le=0.95)] | None = None
    zone: Annotated[float, Field(ge=0, le=20)] | None = None

    def _check(self) -> None:
        if self.law == "elastic":
            keys = "alpha0", "peak_strain", "Gf", "weakening", "zone"
            self._refuse("elastic compression does not use it", *keys)


class Cracks(Part):
    """This says when a point of a `Concrete` gets a further fixed crack, and with how much energy.

    Args:
        max: The most cracks that one point can have, up to 5.
        threshold_angle: The least angle between a new crack and each earlier one, in degrees.
        energy_exponent: The power of that angle with which a new crack regains the full fracture
            energy.
    """

    max: Annotated[int, Field(ge=1, le=5)] = 2
    threshold_angle: Annotated[float, Field(ge=10, lt=90)] = 30
    energy_exponent: NonNegative = 2


class Dsfm(Part):
    """These set a `Concrete` whose `crack_model` is "dsfm", the disturbed stress field model.

    Args:
        slip: Whether cracks slip. By default they do.
        Cs: The factor on compression softening. By default it is 0.55, or 1 without slip.
        lag: The angle by which the stress stays behind a strain that turns, in degrees. The default
            "auto" is 5 near bars that run two ways, 7.5 near bars that run one way, and else 10.
        crack_spacing: The distance between cracks in mm: one number for every direction, or
            (sx, sy). The default "auto" takes it from the bars nearby.
        width_limit: The crack width beyond which compression dies away, in mm: by default 1.5.
        bar_diameter: The diameter of smeared bars, in mm. By default it is that of a beam's smeared
            stirrups, or else 10.
        bar_reach: How far a single bar stiffens the concrete, in diameters. By default it is 1.
    """

    slip: bool | None = None
    Cs: Annotated[float, Field(ge=0, le=10)] | None = None
    lag: Annotated[float, Field(ge=0, le=20)] | Literal["auto"] | None = None
    crack_spacing: Positive | tuple[Positive, Positive] | Literal["auto"] | None = None
    width_limit: Positive | None = None
    bar_diameter: Positive | None = None
    bar_reach: Annotated[float, Field(gt=0, le=20)] | None = None

    @field_validator("lag", "crack_spacing", mode="wrap")
    @classmethod
    def _one_message(
        cls, value: object, validate: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> object:
        try:
            return validate(value)
        except ValidationError:
            forms = _FORMS[str(info.field_name)]
            raise ValueError(f'give {forms}, or "auto", not {value!r:.60}') from None


class Bond(Part):
    """This is the bond stress of a `Bar` against its slip. The name of a law may stand for it.

    Args:
        law: "perfect", "none", "ribbed", "pretensioned", "plateau", "points", "eligehausen" or
            "giuriani".
        stress: The height of the plateau law, in MPa.
        points: For the law "points", (slip in mm, stress in MPa) from (0, 0).
    """

    law: BondName = "perfect"
    stress: Positive | None = None
    points: Items[Pair] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        return {"law": value} if isinstance(value, str) else value

    def _check(self) -> None:
        if self.law != "plateau":
            self._refuse('it needs law = "plateau"', "stress")
        elif self.stress is None:
            raise ValueError("the plateau law needs its stress")
        if self.law != "points":
            self._refuse('it needs law = "points"', "points")
            return
        _check_polyline(self.points, "slip")
        if self.points and (self.points[0][1] != 0 or self.points[1][1] == 0):
            raise ValueError("points must start at [0, 0] and rise from there")
