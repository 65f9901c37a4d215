"""Holds the safety formats of Model Code 2010, 7.11.3, and says when ECOV has no meaning."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from statistics import geometric_mean

from fesfrc.results.trust import Coverage
from fesfrc.studies.safety.capacity import Trial

GAMMA_RD = 1.06  # the partial factors of the materials have this much model uncertainty in them
BETA = 3.8
GLOBAL_FACTOR = 1.2
_ALPHA = 0.8  # the sensitivity factor of a resistance
_MINOR = 0.4  # the share of that for a variable that does not lead
_MOST_NOISE = 0.5  # as a share of ln(Rm/Rk)
_GLOBAL_MARGIN = 1.05  # how far noise may lift the global load over the mean one
_WIDEST_RANGE = 1.2  # of the design loads that the noise allows


def ecov_variation(mean: float, characteristic: float) -> float:
    """Return V_R, the coefficient of variation that ECOV estimates for the resistance."""
    return math.log(mean / characteristic) / 1.65


def resistance_factor(V_R: float, beta: float) -> float:
    return math.exp(_ALPHA * beta * V_R)


def ecov(mean: float, characteristic: float, beta: float, gamma_Rd: float) -> float:
    return mean / (resistance_factor(ecov_variation(mean, characteristic), beta) * gamma_Rd)


def measured_gamma_Rd(error: Coverage, beta: float) -> float | None:
    """Take the model error as lognormal and not leading. A CoV of 5% without bias gives 1.06."""
    if error.kind is None:
        return None
    return math.exp(_MINOR * _ALPHA * beta * error.deviation) / error.kind.median


def without_load(runs: Mapping[str, Trial], *levels: str) -> Iterator[str]:
    for level in levels:
        if runs[level].load_kN is None:
            yield f"the run with {level} strengths has no failure load, as {runs[level].message}"


def above_mean(runs: Mapping[str, Trial], level: str) -> Iterator[str]:
    """The global strengths of steel are the mean ones, so that load may equal the mean one."""
    mean, lowered = runs["mean"].load_kN, runs[level].load_kN
    if mean and lowered and lowered >= mean * (_GLOBAL_MARGIN if level == "global" else 1):
        yield (
            f"the load with {level} strengths, {lowered:.4g} kN, is not below that with mean "
            f"ones, {mean:.4g} kN"
        )


def ecov_range(runs: Mapping[str, Trial], beta: float, gamma_Rd: float) -> tuple[float, float]:
    """Return the least and the largest design load from any pair of runs, nudged or not."""
    pairs = product(runs["mean"].loads_kN, runs["characteristic"].loads_kN)
    designs = [ecov(mean, characteristic, beta, gamma_Rd) for mean, characteristic in pairs]
    return min(designs), max(designs)


def _noise(runs: Mapping[str, Trial], beta: float) -> Iterator[str]:
    if None in (*runs["mean"].nudged_kN, *runs["characteristic"].nudged_kN):
        yield "noise: with strengths that are a hair lower, a run has no failure load"
        return
    means, lowered = runs["mean"].loads_kN, runs["characteristic"].loads_kN
    noise = math.log(max(means) / min(means) * max(lowered) / min(lowered))
    drop = math.log(geometric_mean(means) / geometric_mean(lowered))
    least, largest = ecov_range(runs, beta, 1)
    if noise > _MOST_NOISE * drop or largest > _WIDEST_RANGE * least:
        yield (
            f"noise: strengths that are a hair lower move the two loads by {noise:.1%} together, "
            f"against {drop:.1%} between them, and the design load by {largest / least - 1:.0%}"
        )


def against_ecov(runs: Mapping[str, Trial], beta: float) -> list[str]:
    """Yield each reason why two loads do not tell the scatter of this resistance."""
    reasons = [*without_load(runs, "mean", "characteristic"), *above_mean(runs, "characteristic")]
    reasons = reasons or list(_noise(runs, beta))
    failed = {level: each for level, each in runs.items() if each.load_kN}
    if len({each.mechanism for each in failed.values()}) > 1:
        modes = ", ".join(f"{level}: {each.described}" for level, each in failed.items())
        reasons.append(f"the failure mode changes with the strengths ({modes})")
    return reasons
