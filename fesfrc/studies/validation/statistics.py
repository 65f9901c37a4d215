"""Works out statistics of test over prediction, for each model and group of beams."""

from dataclasses import dataclass

import numpy as np

from fesfrc.files.display.entries import Entry
from fesfrc.sectional.relations import demerit_points
from fesfrc.studies.validation import annex_d, estimates
from fesfrc.studies.validation.prediction import ANALYSIS, ByModel, Prediction
from fesfrc.studies.validation.ranking import Ranking
from fesfrc.studies.validation.virtual import governing_error

_LEAST_FOR_A_TREND = 4  # beams
_LEAST_RANGE = 1.05  # of an input that has a trend


@dataclass(frozen=True, repr=False)
class Statistics(Entry):
    """This is a row of statistics.csv. A figure is None where there are too few beams for it."""

    group: str
    model: str
    count: int
    left_out: int  # beams that the model is meant for, but gave no capacity
    mean: float
    cov: float | None
    fractile_5: float  # of the sample
    demerit_points: int
    mean_low: float | None  # 95% confidence intervals
    mean_high: float | None
    cov_low: float | None
    cov_high: float | None
    b: float  # EN 1990, Annex D
    V_delta: float | None
    V_rt: float
    characteristic_factor: float | None  # r_k over the model's value
    design_factor: float | None  # r_d over the model's value
    gamma_M: float | None
    rank: int | None  # by `common_cov`, on the beams that all ranked models have in common
    common_count: int | None
    common_mean: float | None
    common_cov: float | None
    analysis_mean: float | None  # for virtual tests: the error that the three factors include
    analysis_cov: float | None


@dataclass(frozen=True, repr=False)
class Trend(Entry):
    """This is a row of trends.csv: test over prediction goes with the input to this power."""

    group: str
    model: str
    input: str
    count: int
    exponent: float
    low: float  # its 95% confidence interval
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low > 0 or self.high < 0


def _row(model: str, found: list[Prediction], ranking: Ranking, V_rt: float) -> Statistics:
    specimens = [each.specimen for each in found if each.V_kN]
    ratios = [each.ratio for each in found if each.ratio]
    tested = [each.cells["V_test_kN"] for each in specimens]
    error = annex_d.model_error(tested, [each.V_kN for each in found if each.V_kN])
    kind, place = governing_error(specimens), ranking.places.get(model)
    factors = annex_d.factors(error if kind is None else error.through(kind), V_rt)
    if kind is None and specimens[0].is_virtual:  # analyses of unknown error give no factors
        factors = annex_d.Factors()
    mean_low, mean_high = estimates.mean_interval(ratios)
    cov_low, cov_high = estimates.variation_interval(ratios)
    return Statistics(
        group=ranking.group,
        model=model,
        count=len(ratios),
        left_out=len(found) - len(ratios),
        mean=float(np.mean(ratios)),
        cov=estimates.variation(ratios),
        fractile_5=float(np.quantile(ratios, 0.05)),
        demerit_points=demerit_points(ratios),
        mean_low=mean_low,
        mean_high=mean_high,
        cov_low=cov_low,
        cov_high=cov_high,
        b=error.b,
        V_delta=error.V_delta if len(ratios) > 1 else None,
        V_rt=V_rt,
        characteristic_factor=factors.characteristic,
        design_factor=factors.design,
        gamma_M=factors.gamma_M,
        rank=place.rank if place else None,
        common_count=len(ranking.beams) if place else None,
        common_mean=place.mean if place else None,
        common_cov=place.cov if place else None,
        analysis_mean=kind.mean if kind else None,
        analysis_cov=kind.variation if kind else None,
    )


def statistics(models: ByModel, ranking: Ranking, V_rt: float) -> list[Statistics]:
    """List those of one group: the analysis, then the ranked models, then the others."""
    rows = [
        _row(model, found, ranking, V_rt)
        for model, found in models.items()
        if any(each.V_kN for each in found)
    ]
    return sorted(
        rows, key=lambda row: (row.model != ANALYSIS, not row.rank, row.rank or row.cov or 0)
    )


def trends(group: str, models: ByModel) -> list[Trend]:
    """Fit them against each input on its own, over the beams in which that is above 0."""
    beams = {id(each.specimen): each.specimen for found in models.values() for each in found}
    names = dict.fromkeys(name for beam in beams.values() for name in beam.inputs)
    inputs = {name: np.array([b.inputs.get(name, 0) for b in beams.values()]) for name in names}
    rows = []
    for model, found in models.items():
        by_beam = {id(each.specimen): each.ratio or 0.0 for each in found}
        ratios = np.array([by_beam.get(beam, 0.0) for beam in beams])
        for name, values in inputs.items():
            known = (values > 0) & (ratios > 0)
            x, y = values[known], ratios[known]
            if len(x) >= _LEAST_FOR_A_TREND and x.max() > _LEAST_RANGE * x.min():
                rows.append(Trend(group, model, name, len(x), *estimates.exponent(x, y)))
    return rows
