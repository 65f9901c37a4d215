"""Holds what one model says of one beam, and groups the beams that are judged together."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fesfrc.files.display.entries import Entry
from fesfrc.studies.validation.specimens import BeamTest

ANALYSIS = "fe"
# Those of predictions.csv.
HEADINGS = (
    *("id", "model", "V_test_kN", "V_pred_kN", "ratio", "failure_mode", "status", "note"),
    *("V_low_kN", "V_high_kN"),
)
# These follow where the analysis is compared with a measured deflection.
DEFLECTIONS = ("deflection_test_mm", "deflection_pred_mm", "deflection_ratio")


@dataclass(frozen=True, repr=False)
class Prediction(Entry):
    """`V_kN` is None where the model gave no capacity; `note` then says why."""

    specimen: BeamTest
    model: str
    V_kN: float | None
    status: str
    note: str = ""
    failure_mode: str | None = None
    seconds: float | None = None
    deflection_mm: float | None = None  # of the analysis, at mid-span and at its peak
    V_low_kN: float | None = None  # the range of the analysis, where it has one
    V_high_kN: float | None = None

    @property
    def ratio(self) -> float | None:
        return self.specimen.cells["V_test_kN"] / self.V_kN if self.V_kN else None

    @property
    def deflection_ratio(self) -> float | None:
        tested = self.specimen.cells.get("deflection_mm")
        return tested / self.deflection_mm if tested and self.deflection_mm else None

    @property
    def group(self) -> str:
        return self.specimen.group

    def _cells(self) -> dict[str, Any]:
        tested = self.specimen.cells["V_test_kN"]
        row = self.specimen.id, self.model, tested, self.V_kN, self.ratio
        outcome = self.failure_mode, self.status, self.note, self.V_low_kN, self.V_high_kN
        cells = dict(zip(HEADINGS, (*row, *outcome), strict=True), group=self.group)
        measured = self.specimen.cells.get("deflection_mm")
        if measured and self.model == ANALYSIS:
            deflections = measured, self.deflection_mm, self.deflection_ratio
            cells |= zip(DEFLECTIONS, deflections, strict=True)
        return cells


ByModel = dict[str, list[Prediction]]


def about_ranges(predictions: list[Prediction]) -> Iterator[str]:
    """Say how many real tests failed within the range of their analysis."""
    runs = [each for each in predictions if each.model == ANALYSIS and not each.specimen.is_virtual]
    held = [
        each.V_low_kN <= each.specimen.cells["V_test_kN"] <= each.V_high_kN
        for each in runs
        if each.V_low_kN and each.V_high_kN
    ]
    if held:
        lacking = f" Another {len(runs) - len(held)} got no range." * (len(held) < len(runs))
        yield (
            f"The range of the analysis, which is meant for nine tests in ten, holds {sum(held)} "
            f"of {len(held)}.{lacking}"
        )


def by_group(predictions: list[Prediction]) -> dict[str, ByModel]:
    """The failures in flexure come last."""
    grouped: dict[str, ByModel] = {}
    for each in predictions:
        grouped.setdefault(each.group, {}).setdefault(each.model, []).append(each)
    return dict(sorted(grouped.items(), key=lambda item: item[0].endswith("flexure")))
