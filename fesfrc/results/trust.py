"""Decides whether the validation covers a run, and says how far to trust it."""

import math
from dataclasses import dataclass, field

from fesfrc.model.completed import CompleteBeam, GeneralModel, MeshOutline, concretes_of
from fesfrc.model.defaults.complete import Completed
from fesfrc.results.accuracy import NINE_IN_TEN, Kind, accuracy
from fesfrc.results.kinds import MEMBERS, Likeness, likeness_of_beam, unlike_any
from fesfrc.results.settings import own_settings
from fesfrc.sectional.scope import concrete_beam

_FEW_SERIES = 10
_MUCH_WIDER = 1.1  # factor on a range, from which its widening is what most limits a prediction


@dataclass(frozen=True)
class Coverage:
    """`kind` has the error that was measured on the nearest tests. It is None if there are none.

    `untested` says what is true of none of those tests, and so forbids a range. `widenings` has
    the deviation that each size or setting adds, the largest first.
    """

    kind: Kind | None
    untested: tuple[str, ...] = ()
    widenings: dict[str, float] = field(default_factory=dict)

    @property
    def departures(self) -> tuple[str, ...]:
        return *self.untested, *self.widenings

    @property
    def deviation(self) -> float:
        """Give the standard deviation of the logarithm of test over prediction."""
        return math.hypot(self.kind.deviation, *self.widenings.values()) if self.kind else math.inf

    @property
    def ratios(self) -> tuple[float, float] | None:
        """Give the bounds of test over prediction for nine tests in ten, if they are known."""
        if self.kind is None or self.untested:
            return None
        factor = math.exp(NINE_IN_TEN * self.deviation)
        return self.kind.median / factor, self.kind.median * factor


def likeness(completed: Completed, failure_mode: str | None) -> Likeness:
    """Find the kind of a member, whether or not its error has been measured yet."""
    member, found = completed.member, None
    if not concretes_of(member):
        return unlike_any("it has no concrete")
    if not completed.default_recipe:
        return unlike_any("its crack model is not the default recipe")
    if isinstance(member, CompleteBeam):
        found = likeness_of_beam(completed, failure_mode)
    elif isinstance(member, GeneralModel) and isinstance(member.mesh, MeshOutline):
        # Shapely is slow to import, and other models do without it.
        from fesfrc.results.outline_kinds import likeness_of_outline

        found = likeness_of_outline(member, member.mesh)
    if found is None:
        return unlike_any("it is neither a [beam] nor an outline like the example corbel or wall")
    reasons = {
        "its bars pull out": failure_mode == "anchorage" and found.kind != "prestressed",
        "it is one twin, whose concrete varies by chance": completed.model.is_twin,
    }
    return found._replace(untested=(*found.untested, *filter(reasons.get, reasons)))


def coverage(completed: Completed, failure_mode: str | None) -> Coverage:
    """Find the tests that a run can be compared with, and all in which it departs from them."""
    found, measured = likeness(completed, failure_mode), accuracy()
    if found.kind is None:
        return Coverage(None, found.untested)
    kind = measured.kinds.get(found.kind)
    if kind is None:
        return Coverage(None, (f"it was not compared with tests of {MEMBERS[found.kind]}",))
    untested, widenings = list(found.untested), kind.widenings(found.sizes)
    for words, change, times in own_settings(completed, measured.recipe):
        if change in measured.changes:
            widenings[words] = times * measured.changes[change]
        else:
            untested.append(f"it has {words}")
    return Coverage(kind, tuple(untested), dict(sorted(widenings.items(), key=lambda w: -w[1])))


def load_range_kN(completed: Completed, covered: Coverage, peak_kN: float) -> list[float] | None:
    """Give the loads between which nine tests in ten would fail.

    The ratios of beams were measured on the shear, which includes that of their own weight.
    """
    if covered.ratios is None:
        return None
    weight = 0.0
    if isinstance(completed.member, CompleteBeam):
        span = concrete_beam(completed.member)[0].span
        weight = span.own_shear / span.shear / 1000
    loads = (max(ratio * (abs(peak_kN) + weight) - weight, 0.0) for ratio in covered.ratios)
    return sorted(math.copysign(load, peak_kN) for load in loads)


def measured_error(kind: Kind) -> str:
    """State the error in one sentence, which opens with the weakest point of its evidence."""
    series = "one series" if kind.series == 1 else f"{kind.series} series"
    tests = f"{'only ' * (kind.series < _FEW_SERIES)}{series} of {kind.members}"
    if kind.fitted == kind.tests:
        evidence = f"The error is known from {tests}, and the recipe was fitted to all"
    else:
        fitted = kind.fitted or "none"
        evidence = f"The error is known from {tests}, and the recipe was fitted to {fitted} of"
    return (
        f"{evidence} their {kind.tests} tests: test over prediction has a mean of {kind.mean:.2f} "
        f"and a coefficient of variation of {kind.variation:.0%}."
    )


def trust_statement(completed: Completed, covered: Coverage, has_failed: bool) -> str:
    """Say in two sentences at most how far to trust a run, with what most limits it first."""
    if not concretes_of(completed.member):
        return "No concrete: only the mesh limits the accuracy."
    kind, untested = covered.kind, "; ".join(covered.untested)
    if kind is None:
        return f"This model is of no validated kind, so it has no known error or range: {untested}."
    error = measured_error(kind)
    if untested:
        return (
            f"There is no range, since this member is unlike the tested ones: {untested}. {error}"
        )
    if not has_failed:
        return f"There is no range, since the run did not pass a peak. {error}"
    if not covered.widenings:
        return error
    wider = covered.deviation / kind.deviation
    outside = f"This run lies outside the tests with {' and '.join(covered.widenings)}"
    if wider < _MUCH_WIDER:
        return f"{error} {outside}, which widens its range by little."
    return f"{outside}, which makes its range {wider:.1f} times as wide. {error}"
