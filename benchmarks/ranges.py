"""Works out the range of each kind of member from its tests, and how many other tests it holds.

docs/validation.md explains the method.
"""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fclusterdata
from scipy.stats import t as student

from fesfrc.results.accuracy import NINE_IN_TEN, SIZES, Kind
from fesfrc.results.kinds import MEMBERS, Likeness
from fesfrc.results.trust import Coverage

FEWEST_SERIES = 4  # that tell how series differ, and give a trend
SAME_SECTION = 1.1  # the largest factor between the sizes of an unnamed series
LEAST_SPAN = 1.5  # factor between the least and the largest size, from which it has a trend
RECYCLED = "recycled aggregate"
COLLECTIONS = ("Sarkhosh", "Cuenca", RECYCLED)  # sources that name no series


class Test(NamedTuple):
    """This is a laboratory test beside its analysis."""

    source: str
    section: tuple[float, ...]  # the sizes that its series would share
    fitted: bool
    ratio: float | None  # None if the analysis found no failure load
    likeness: Likeness
    series: str = ""


def first_author(source):
    """The papers of one author come from one laboratory. A collection has no author."""
    if source.startswith(COLLECTIONS):
        return ""
    return re.split(r"\s*&|\s+(?:and\b|et\b|[\d\[])", source)[0].strip().casefold()


def in_series(tests):
    """Keep those that get a range, and name the series of each: by author, or else by section."""
    tests = [each for each in tests if each.ratio and not each.likeness.untested]
    names = [first_author(each.source) for each in tests]
    for kind in MEMBERS:
        unnamed = [n for n, each in enumerate(tests) if each.likeness.kind == kind and not names[n]]
        if unnamed:
            sections = np.log([tests[n].section for n in unnamed * 2])  # one row cannot cluster
            limit = np.log(SAME_SECTION)
            groups = fclusterdata(sections, limit, "distance", "chebyshev", method="complete")
            for n, group in zip(unnamed, groups, strict=False):
                names[n] = f"section {group}"
    return [each._replace(series=name) for each, name in zip(tests, names, strict=True)]


def _grouped(tests, key):
    groups = defaultdict(list)
    for each in tests:
        groups[key(each)].append(each)
    return groups


def variation(ratios):
    return np.std(ratios, ddof=1) / np.mean(ratios)


class Scatter(NamedTuple):
    """This is the one-way analysis of variance of the logarithms, by unweighted means."""

    centre: float
    between: float  # the variance of the series' own means
    within: float
    counts: np.ndarray  # of the tests in each series


def scatter(series):
    """Split up the variance of lists of logarithms."""
    means, counts = np.array([np.mean(each) for each in series]), np.array([*map(len, series)])
    squares = sum(len(each) * np.var(each) for each in series)
    within = squares / max(counts.sum() - len(series), 1)
    between = means.var(ddof=1) - within * np.mean(1 / counts) if len(series) > 1 else 0
    return Scatter(means.mean(), max(between, 0), within, counts)


def predictive_deviation(own, others=()):
    """Give the normal deviation whose 90% bounds are those of one test of a new series.

    Too few series take the variance between series from the `others`, unless their own is more.
    """
    between, freedom = own.between, len(own.counts) - 1
    if len(own.counts) < FEWEST_SERIES:
        between, freedom = max(between, np.mean([e.between for e in others])), len(others) - 1
    of_centre = (between + own.within * np.mean(1 / own.counts)) / len(own.counts)
    return np.sqrt(between + own.within + of_centre) * student.ppf(0.95, freedom) / NINE_IN_TEN


def power_law(factors, values):
    """Regress the logarithms; return the exponents, and the values over the fitted law."""
    logs = np.column_stack([np.ones(len(values)), np.log(factors)])
    fit = np.linalg.lstsq(logs, np.log(values), rcond=None)[0]
    return fit[1:], values / np.exp(logs @ fit)


def _sizes(tests):
    columns = {name: [each.likeness.sizes.get(name) for each in tests] for name in SIZES}
    return {name: list(filter(None, column)) for name, column in columns.items() if any(column)}


def _trends(tests):
    sizes = {
        name: values
        for name, values in _sizes(tests).items()
        if len(values) == len(tests) and max(values) >= LEAST_SPAN * min(values)
    }
    series = len({each.series for each in tests})
    if not sizes or series < FEWEST_SERIES or len(tests) < 3 * len(sizes):
        return {}
    exponents = power_law(np.transpose([*sizes.values()]), [each.ratio for each in tests])[0]
    return dict(zip(sizes, exponents, strict=True))


def measured_kinds(tests):
    """Give the error of each kind that has enough of these tests, which have their series."""
    by_kind = _grouped(tests, lambda each: each.likeness.kind)
    by_kind = {name: by_kind[name] for name in MEMBERS if len(by_kind[name]) > 2}
    scatters = {
        name: scatter(
            [np.log([e.ratio for e in s]) for s in _grouped(own, lambda e: e.series).values()]
        )
        for name, own in by_kind.items()
    }
    lenders = [each for each in scatters.values() if len(each.counts) >= FEWEST_SERIES]
    trends = {name: _trends(own) for name, own in by_kind.items()}
    exponents = [value for each in trends.values() for value in each.values()] or [0]
    return {
        name: Kind(
            members=MEMBERS[name],
            tests=len(own),
            fitted=sum(each.fitted for each in own),
            series=len(scatters[name].counts),
            mean=np.mean([each.ratio for each in own]),
            variation=variation([each.ratio for each in own]),
            median=np.exp(scatters[name].centre),
            deviation=predictive_deviation(scatters[name], lenders),
            limits={size: [min(values), max(values)] for size, values in _sizes(own).items()},
            trends=trends[name],
            least_trend=np.sqrt(np.mean(np.square(exponents))),
        )
        for name, own in by_kind.items()
        if len(scatters[name].counts) >= FEWEST_SERIES or len(lenders) > 1
    }


def _series_of(test):
    return test.likeness.kind, test.series


def tally(judged, known):
    """Count by kind where tests fall in the range that the other series of `known` give."""
    counts = defaultdict(lambda: {"below": 0, "within": 0, "above": 0, "series": 0})
    for series, own in _grouped(judged, _series_of).items():
        name = series[0]
        kind = measured_kinds([each for each in known if _series_of(each) != series]).get(name)
        if kind is None:
            continue
        counts[name]["series"] += 1
        for each in own:
            low, high = Coverage(kind, widenings=kind.widenings(each.likeness.sizes)).ratios
            side = "below" if each.ratio < low else "above" if each.ratio > high else "within"
            counts[name][side] += 1
    return dict(counts)


def held(tests):
    """Tally all series, and those of which the recipe saw no test, with and without their like."""
    fitted = [each for each in tests if each.fitted]
    seen = set(map(_series_of, fitted))
    unseen = [each for each in tests if _series_of(each) not in seen]
    return {
        "all": tally(tests, tests),
        "unseen": tally(unseen, tests),
        "unseen_by_fitted": tally(unseen, fitted),
    }
