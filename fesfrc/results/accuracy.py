"""Reads the measured error of the analysis, which `benchmarks/validation.py` stores."""

import json
import math
from functools import cache
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

ACCURACY = Path(__file__).with_name("accuracy.json")
NINE_IN_TEN = NormalDist().inv_cdf(0.95)  # standard deviations to either side

Sizes = dict[str, float]  # what the error may vary with, by the keys of `SIZES`
SIZES = {
    "d": "d = {:.0f} mm",
    "rho": "{:.2%} of tension bars",
    "fc": "fc = {:g} MPa",
    "a/d": "a/d = {:.2g}",
    "stirrups": "{:.2%} of stirrups",
    "fibres": "fibres that carry {:.2g} MPa",
}
_SLACK = 0.02  # share by which a size may exceed those of the tests unremarked
_CLEAR_TREND = -0.1  # as an exponent of d


class Kind(NamedTuple):
    """This is test over prediction, as measured on one kind of member."""

    members: str  # what was tested, in the plural
    tests: int
    fitted: int  # how many of them the recipe was fitted to
    series: int
    mean: float
    variation: float  # the coefficient of variation
    median: float  # in which each series counts alike
    deviation: float  # of the logarithm, for a test of a new series; it allows for few series
    limits: dict[str, list[float]]  # the least and the largest of each size
    trends: dict[str, float]  # the exponents with which it follows the sizes
    least_trend: float  # the exponent to fear beyond the limits, where less was measured

    def widenings(self, sizes: Sizes) -> dict[str, float]:
        """Give the deviation that each size adds, by how far it lies beyond those tested."""
        found = {}
        for name, value in sizes.items():
            low, high = self.limits.get(name, (value, value))
            beyond = math.log(max(low / value, value / high))
            if beyond > _SLACK:
                trend = max(abs(self.trends.get(name, 0)), self.least_trend)
                found[SIZES[name].format(value)] = trend * beyond
        return found

    @property
    def known_trend(self) -> str:
        """Say what a mean and a scatter do not tell, or nothing."""
        if self.trends.get("d", 0) > _CLEAR_TREND:
            return ""
        return f"It overrates the deepest of the tested {self.members}."


class Accuracy(NamedTuple):
    recipe: int  # the one that was measured
    kinds: dict[str, Kind]
    changes: dict[str, float]  # the deviation that each measured change of a setting adds


@cache
def accuracy() -> Accuracy:
    stored = json.loads(ACCURACY.read_bytes())
    kinds = {name: Kind(**each) for name, each in stored["kinds"].items()}
    changes = {name: each["added"] for name, each in stored["changes"].items()}
    return Accuracy(stored["recipe"], kinds, changes)


def log_deviation(variation: float) -> float:
    """Give the standard deviation of the logarithm of a lognormal quantity with this CoV."""
    return math.sqrt(math.log1p(variation**2))
