"""Holds what one model says of one beam, and groups the beams that are judged together."""

from dataclasses import dataclass
from typing import Any

from fesfrc.files.display.entries import Entry
from fesfrc.studies.validation.specimens import BeamTest

ANALYSIS = "fe"
# Those of predictions.csv.
HEADINGS = ("id", "model", "V_test_kN", "V_pred_kN", "ratio", "failure_mode", "status", "note")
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
        outcome = self.failure_mode, self.status, self.note
        cells = dict(zip(HEADINGS, (*row, *outcome), strict=True), group=self.group)
        measured = self.specimen.cells.get("deflection_mm")
        if measured and self.model == ANALYSIS:
            deflections = measured, self.deflection_mm, self.deflection_ratio
            cells |= zip(DEFLECTIONS, deflections, strict=True)
        return cells


ByModel = dict[str, list[Prediction]]


def by_group(predictions: list[Prediction]) -> dict[str, ByModel]:
    """The failures in flexure come last."""
    grouped: dict[str, ByModel] = {}
    for each in predictions:
        grouped.setdefault(each.group, {}).setdefault(each.model, []).append(each)
    return dict(sorted(grouped.items(), key=lambda item: item[0].endswith("flexure")))
