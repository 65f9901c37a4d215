"""Lists the features of a member that a sectional model may or may not account for.

A model declares those that it accounts for. It warns of every other one that the beam has.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal

from fesfrc.sectional.critical import openings_in_shear
from fesfrc.sectional.cross_section import CrossSection, JudgedBeam
from fesfrc.sectional.symbols import RESIDUALS, SectionalBeam

Failure = Literal["shear", "bending", "both"]
FIBRE_AMOUNTS = ("Vf", "F", "F0", *RESIDUALS, "feq", "feq3", "fFtu", "sigma_tu")


@dataclass(frozen=True, eq=False)
class Feature:
    name: str
    is_in: Callable[[SectionalBeam], object]
    symbols: tuple[str, ...] = ()  # a user's equation accounts for it by reading one of these
    affects: Failure = "both"
    part_of: "Feature | None" = None  # a model that ignores the whole says nothing of the part
    instead: str = ""  # what a model that lacks it does, if "ignores" would mislead
    made_for: str = ""  # the beams that have it

    @property
    def warning(self) -> str:
        return f"it {self.instead or f'ignores {self.name}'}"


def _has_fibres(s: SectionalBeam) -> bool:
    has_law = s.has("tension_law") and s.get("Vf", None) != 0
    return has_law or any(s.get(name, 0) for name in FIBRE_AMOUNTS)


def _is_prestressed(s: SectionalBeam) -> bool:
    return bool(s.get("P", s.get("sigma_cp", 0) > 0 and not s.get("N", 0)))


def _of_member(is_in: Callable[[JudgedBeam], object]) -> Callable[[SectionalBeam], object]:
    return lambda s: s.member and is_in(s.member)


def transferring_bars(beam: JudgedBeam) -> list[str]:
    """List the keys of the bars whose prestress is still rising in the critical span."""
    return [
        shaped.key
        for shaped in beam.shaped_bars
        if shaped.bar.prestressed
        and not shaped.bar.post_tensioned
        and any(
            shaped.prestrain(piece, x) != shaped.bar.initial_strain
            for piece in shaped.pieces
            for x in beam.span[:2]
            if piece.left[0] < beam.span.end and piece.right[0] > beam.span.start
        )
    ]


def _rough_strength(section: CrossSection) -> float:
    moment = sum(each.area * each.strength * each.depth for each in section.tension_layers)
    return moment / section.arm


def _bends_more_elsewhere(beam: JudgedBeam) -> bool:
    least = min(map(_rough_strength, beam.bending_sections))
    return least < 0.999 * _rough_strength(beam.peak_section)


FIBRES = Feature(
    "the fibres",
    _has_fibres,
    (*FIBRE_AMOUNTS, "tension_law", "fsp", "ff"),
    made_for="fibre concrete",
)
STIRRUPS = Feature(
    "the stirrups",
    lambda s: s.Asw_s,
    ("Asw_s", "minimum_stirrups"),
    "shear",
    made_for="beams with stirrups",
)
STIRRUP_ANGLE = Feature(
    "the angle of the stirrups", lambda s: s.Asw_s and s.alpha != 90, ("alpha",), "shear", STIRRUPS
)
PRESTRESS = Feature(
    "the prestress", _is_prestressed, ("P", "sigma_cp"), made_for="prestressed beams"
)
SLOPE = Feature("the slope of the tendons", lambda s: s.Vp, ("Vp",), "shear", PRESTRESS)
AXIAL_FORCE = Feature(
    "the axial force N",
    lambda s: s.get("N", s.get("sigma_cp", 0) and not _is_prestressed(s)),
    ("N", "sigma_cp"),
)
TRANSFER = Feature(
    "the transfer length",
    lambda s: s.alpha_l < 1 or (s.member and transferring_bars(s.member)),
    ("alpha_l",),
    part_of=PRESTRESS,
    instead="ignores that prestress and anchorage fall off along the transfer length",
)
FLANGES = Feature(
    "the flanges",
    lambda s: s.has("bf") or (s.member and s.member.shear_section.shape.area > s.bw * s.h),
    ("bf", "hf", "flanges"),
)
FRP = Feature(
    "FRP bars",
    lambda s: s.A_frp or s.has("E_frp"),
    ("A_frp", "E_frp", "f_frp_u", "f_frp"),
    instead="takes the FRP bars as steel of the same stiffness",
    made_for="beams with FRP bars",
)
LIGHTWEIGHT = Feature(
    "lightweight concrete",
    lambda s: s.lightweight,
    ("lightweight",),
    "shear",
    instead="takes the concrete as of normal weight",
)
COMPRESSION_STEEL = Feature("the compression steel", lambda s: s.As2, ("As2",), "bending")
WEB_OPENING = Feature("the shear at the opening in a shear span", _of_member(openings_in_shear))
VOIDS = Feature(
    "openings and notches",
    _of_member(lambda beam: beam.openings or beam.notch),
    affects="bending",
    instead="takes the section in bending as solid, without its opening or notch",
)
MOMENT_ELSEWHERE = Feature(
    "the larger moment or the weaker section elsewhere in the beam",
    _of_member(_bends_more_elsewhere),
    affects="bending",
)

FEATURES = tuple(each for each in list(globals().values()) if isinstance(each, Feature))
AXIAL = PRESTRESS, AXIAL_FORCE
ANY_STIRRUPS = STIRRUPS, STIRRUP_ANGLE


def features_of(beam: SectionalBeam) -> list[Feature]:
    return [feature for feature in FEATURES if feature.is_in(beam)]


def ignored(present: list[Feature], counted: Collection[object], failure: Failure) -> list[str]:
    """Word a warning for each feature that bears on this kind of failure, and is not counted."""
    return [
        feature.warning
        for feature in present
        if feature not in counted
        and (feature.affects == failure or "both" in (feature.affects, failure))
        and (feature.part_of is None or feature.part_of in counted)
    ]
