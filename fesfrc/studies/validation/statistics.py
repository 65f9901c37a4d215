"""Statistics of test over prediction, for each model and group of beams."""

from dataclasses import dataclass

import numpy as np

from fesfrc.sectional.relations import demerit_points
from fesfrc.studies.validation.specimens import Specimen

ANALYSIS = "fe"


@dataclass(frozen=True)
class Prediction:
    """`V_kN` is None where the model gave no capacity; `note` then says why."""

    specimen: Specimen
    model: str
    V_kN: float | None
    status: str
    note: str = ""
    failure_mode: str | None = None
    seconds: float | None = None

    @property
    def ratio(self) -> float | None:
        return self.specimen.cells["V_test_kN"] / self.V_kN if self.V_kN else None

    @property
    def group(self) -> str:
        specimen = self.specimen
        concrete = "fibre" if specimen.has_fibres else "plain"
        failure = "flexure" if specimen.in_flexure else "shear"
        return f"{specimen.table}: {concrete} concrete, failed in {failure}"


@dataclass(frozen=True)
class Statistics:
    """`left_out` counts the beams of the group for which the model gave no capacity."""

    group: str
    model: str
    count: int
    left_out: int
    mean: float
    cov: float | None
    fractile_5: float
    demerit_points: int


def statistics(predictions: list[Prediction]) -> list[Statistics]:
    """By group, and within it from the least scatter. The fractile is that of the sample."""
    grouped: dict[str, dict[str, list[float | None]]] = {}
    for each in predictions:
        grouped.setdefault(each.group, {}).setdefault(each.model, []).append(each.ratio)
    table = []
    for group, models in sorted(grouped.items(), key=lambda item: item[0].endswith("flexure")):
        rows = []
        for model, found in models.items():
            if ratios := [ratio for ratio in found if ratio is not None]:
                mean = float(np.mean(ratios))
                cov = float(np.std(ratios, ddof=1)) / mean if len(ratios) > 1 else None
                counts, fractile = (
                    (len(ratios), len(found) - len(ratios)),
                    float(np.quantile(ratios, 0.05)),
                )
                rows.append(
                    Statistics(group, model, *counts, mean, cov, fractile, demerit_points(ratios))
                )
        table += sorted(
            rows, key=lambda row: (row.model != ANALYSIS, row.left_out > 0, row.cov or 0)
        )
    return table
