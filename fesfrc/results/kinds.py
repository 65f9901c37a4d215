"""Lists the kinds of beam on which the recipe's error was measured, and finds a beam's kind.

The figures are those of docs/validation.md, which `benchmarks/validation.py` prints.
"""

import math
from typing import NamedTuple

from fesfrc.model.completed import (
    CompleteBeam,
    CompleteConcrete,
    HorizontalBar,
    RoutedBar,
    StrandBond,
)
from fesfrc.sectional.pieces import shaped_bars
from fesfrc.sectional.symbols import SectionalBeam

Limits = tuple[float, float]


class Kind(NamedTuple):
    beams: str  # what was tested, in the plural
    tests: int
    mean: float  # of test over prediction
    variation: float  # its coefficient of variation
    slenderness: Limits  # a/d of the tests
    depth: Limits  # their d, in mm
    fc: Limits  # MPa


SLENDER = Kind(
    "slender beams without stirrups", 202, 1.07, 0.143, (2.4, 8.2), (145, 1440), (20, 106)
)
FIBRE = Kind(
    "fibre concrete beams without stirrups", 21, 1.05, 0.217, (2.4, 3.1), (210, 1440), (19, 62)
)
SLENDER_WEB = Kind(
    "slender beams with stirrups", 34, 0.97, 0.136, (2.0, 3.3), (230, 1750), (16, 80)
)
SHORT = Kind("short beams without web steel", 124, 0.99, 0.168, (0.8, 2.3), (135, 1440), (11, 87))
SHORT_WEB = Kind("short beams with web steel", 133, 0.98, 0.176, (0.7, 2.0), (290, 2000), (18, 98))
SLENDER_FRP = Kind(
    "slender beams with FRP bars", 167, 1.02, 0.269, (2.4, 5.9), (150, 890), (20, 89)
)
FLEXURE = Kind("beams that failed in flexure", 48, 1.07, 0.092, (2.0, 5.1), (200, 525), (26, 62))
# The recipe was not fitted to these, whose figures `benchmarks/prestress.py` prints.
PRESTRESSED = Kind("prestressed girders", 12, 1.16, 0.09, (3.5, 3.6), (615, 625), (68, 77))
# What a mean and a scatter do not tell; docs/validation.md has the exponents.
KNOWN_TRENDS = {FIBRE.beams: "It overrates the deepest of the tested fibre beams."}

_SHORT_BELOW = 2.35  # a/d, between the tests without web steel
_SHORT_WEB_BELOW = 2.0


def log_deviation(variation: float) -> float:
    """Give the standard deviation of the logarithm of a lognormal quantity with this CoV."""
    return math.sqrt(math.log1p(variation**2))


def _has_web_steel(beam: CompleteBeam, symbols: SectionalBeam) -> bool:
    return symbols.has("Asw_s") or bool(beam.web_steel)


def untested_features(beam: CompleteBeam, symbols: SectionalBeam) -> list[str]:
    """List what makes a beam one of no tested kind."""
    if not symbols.has("d"):
        return ["no tension bars"]
    fibres = isinstance(beam.material, CompleteConcrete) and beam.material.has_fibres
    frp, web = symbols.has("A_frp"), _has_web_steel(beam, symbols)
    short = symbols.a / symbols.d < _SHORT_BELOW
    tendons = [each.bar for each in beam.bars if each.bar.prestressed]
    others = [each for each in beam.bars if not isinstance(each.bar.bond, StrandBond)]
    features = {
        "supports or loads other than those of a simple span": not beam.is_simple_span,
        "an opening": bool(beam.openings),
        "an axial load": bool(beam.axial_load),
        "prestress other than in strands": not all(bar.material.is_strand for bar in tendons),
        "bars that slip": any(each.bar.bond not in ("perfect", "ribbed") for each in others),
        "a notch": beam.notch > 0,
        "both FRP and steel bars": frp and symbols.As_steel > 0,
        "both fibres and FRP bars": fibres and frp,
        "both fibres and web steel": fibres and web and not tendons,
        "both FRP bars and web steel": frp and web,
        "fibres in a short span": fibres and short,
        "FRP bars in a short span": frp and short,
    }
    return [name for name, present in features.items() if present]


def kind_of(beam: CompleteBeam, symbols: SectionalBeam, failure_mode: str | None) -> Kind:
    """Find the kind of a beam that has no untested feature."""
    slenderness = symbols.a / symbols.d
    if any(each.bar.prestressed for each in beam.bars):
        return PRESTRESSED
    if isinstance(beam.material, CompleteConcrete) and beam.material.has_fibres:
        return FIBRE
    if symbols.has("A_frp"):
        return SLENDER_FRP
    if _has_web_steel(beam, symbols) and slenderness < _SHORT_WEB_BELOW:
        return SHORT_WEB
    if not symbols.has("Asw_s") and slenderness < _SHORT_BELOW:
        return SHORT
    if failure_mode in ("flexure", "bar-rupture"):
        return FLEXURE
    return SLENDER_WEB if symbols.has("Asw_s") else SLENDER


def _is_curtailed(placed: HorizontalBar | RoutedBar, beam: CompleteBeam) -> bool:
    left, right = sorted(support.x for support in beam.supports)
    return isinstance(placed, HorizontalBar) and (placed.start > left or placed.end < right)


def departures(beam: CompleteBeam, symbols: SectionalBeam, kind: Kind) -> list[str]:
    """List how a beam differs from all the tests of its kind."""
    slenderness = symbols.a / symbols.d
    ranges = {
        f"a/d = {slenderness:.1f}": (round(slenderness, 1), kind.slenderness),
        f"d = {symbols.d:.0f} mm": (symbols.d, kind.depth),
        f"fc = {symbols.fc:g} MPa": (symbols.fc, kind.fc),
    }
    found = {name: not low <= value <= high for name, (value, (low, high)) in ranges.items()}
    found |= {
        "flanges": bool(beam.section.flanges) and kind is not PRESTRESSED,
        "no I-section": len(beam.section.flanges) < 2 and kind is PRESTRESSED,
        "a web that changes": len(beam.webs) > 1 and kind is not PRESTRESSED,
        "post-tensioning": any(each.bar.post_tensioned for each in beam.bars),
        "draped tendons": any(each.is_draped_tendon for each in shaped_bars(beam)),
        "debonded strands": any(each.bar.debonded for each in beam.bars),
        "a uniform load": beam.loads[0].is_spread,
        "bars that end within the span": any(_is_curtailed(each, beam) for each in beam.bars),
        "horizontal web steel alone": kind is SLENDER and bool(beam.web_steel),
    }
    return [name for name, departs in found.items() if departs]
