"""Lists the kinds of member on which the recipe is measured, and finds a beam's kind."""

from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.model.completed import (
    CompleteBeam,
    CompleteConcrete,
    HorizontalBar,
    RoutedBar,
    StrandBond,
)
from fesfrc.model.curves.tension import fibre_stress
from fesfrc.model.defaults.complete import Completed
from fesfrc.results.accuracy import Sizes
from fesfrc.sectional.description import describe
from fesfrc.sectional.pieces import shaped_bars
from fesfrc.sectional.symbols import SectionalBeam

MEMBERS = {
    "slender": "slender beams without stirrups",
    "fibre": "fibre concrete beams without stirrups",
    "slender-web": "slender beams with stirrups",
    "short": "short beams without web steel",
    "short-web": "short beams with web steel",
    "frp": "slender beams with FRP bars",
    "flexure": "beams that fail in flexure",
    "prestressed": "prestressed girders",
    "corbel": "fibre corbels",
    "wall": "squat walls",
}
SHORT_BELOW = 2.35  # a/d, between the tests without web steel
SHORT_WEB_BELOW = 2.0


class Likeness(NamedTuple):
    """This says which tests a member is like. If `kind` is None, `untested` says why none."""

    kind: str | None  # a key of `MEMBERS`
    sizes: Sizes
    untested: tuple[str, ...] = ()  # statements such as "it has flanges", true of no such test


def unlike_any(*reasons: str) -> Likeness:
    return Likeness(None, {}, reasons)


def it_has(features: dict[str, bool]) -> tuple[str, ...]:
    return tuple(f"it has {name}" for name, present in features.items() if present)


def sizes_of(concrete: CompleteConcrete, a: float, d: float, **ratios: float) -> Sizes:
    """Gather the sizes of a member, without those of what it lacks."""
    fibres = fibre_stress(concrete.prism_tension) if concrete.has_fibres else 0
    sizes = {"d": d, "fc": concrete.fc, "a/d": a / d, "fibres": fibres, **ratios}
    return {name: value for name, value in sizes.items() if value > 0}


def _has_web_steel(beam: CompleteBeam, symbols: SectionalBeam) -> bool:
    return symbols.has("Asw_s") or bool(beam.web_steel)


def _of_no_kind(beam: CompleteBeam, symbols: SectionalBeam) -> tuple[str, ...]:
    """List what makes a beam one of no tested kind."""
    if not symbols.has("d"):
        return ("it has no tension bars",)
    fibres = isinstance(beam.material, CompleteConcrete) and beam.material.has_fibres
    frp, web = symbols.has("A_frp"), _has_web_steel(beam, symbols)
    short = symbols.a / symbols.d < SHORT_BELOW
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
    return it_has(features)


def _kind_of(beam: CompleteBeam, symbols: SectionalBeam, failure_mode: str | None) -> str:
    """Find the kind of a beam that has no untested feature."""
    slenderness = symbols.a / symbols.d
    if any(each.bar.prestressed for each in beam.bars):
        return "prestressed"
    if isinstance(beam.material, CompleteConcrete) and beam.material.has_fibres:
        return "fibre"
    if symbols.has("A_frp"):
        return "frp"
    if _has_web_steel(beam, symbols) and slenderness < SHORT_WEB_BELOW:
        return "short-web"
    if not symbols.has("Asw_s") and slenderness < SHORT_BELOW:
        return "short"
    if failure_mode in ("flexure", "bar-rupture"):
        return "flexure"
    return "slender-web" if symbols.has("Asw_s") else "slender"


def _is_curtailed(placed: HorizontalBar | RoutedBar, beam: CompleteBeam) -> bool:
    left, right = sorted(support.x for support in beam.supports)
    return isinstance(placed, HorizontalBar) and (placed.start > left or placed.end < right)


def _unlike_its_kind(beam: CompleteBeam, kind: str) -> tuple[str, ...]:
    is_girder = kind == "prestressed"
    features = {
        "flanges": bool(beam.section.flanges) and not is_girder,
        "no I-section": len(beam.section.flanges) < 2 and is_girder,
        "a web that changes": len(beam.webs) > 1 and not is_girder,
        "post-tensioning": any(each.bar.post_tensioned for each in beam.bars),
        "draped tendons": any(each.is_draped_tendon for each in shaped_bars(beam)),
        "debonded strands": any(each.bar.debonded for each in beam.bars),
        "a uniform load": beam.loads[0].is_spread,
        "loads of its own": any(each.forces or each.displacements for each in beam.stages),
        "bars that end within the span": any(_is_curtailed(each, beam) for each in beam.bars),
        "horizontal web steel alone": kind == "slender" and bool(beam.web_steel),
    }
    return it_has(features)


def likeness_of_beam(completed: Completed, failure_mode: str | None) -> Likeness:
    beam = completed.member
    assert isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)
    try:
        symbols = describe(completed)
    except InputError as error:
        return unlike_any(str(error))
    reasons = _of_no_kind(beam, symbols)
    if reasons:
        return unlike_any(*reasons)
    kind, stirrups = _kind_of(beam, symbols, failure_mode), symbols.Asw_s / symbols.bw
    sizes = sizes_of(beam.material, symbols.a, symbols.d, rho=symbols.rho, stirrups=stirrups)
    return Likeness(kind, sizes, _unlike_its_kind(beam, kind))
