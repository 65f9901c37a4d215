"""What one model says of one beam, and the groups of beams that are judged together."""

from dataclasses import dataclass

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
        return self.specimen.group


ByModel = dict[str, list[Prediction]]


def by_group(predictions: list[Prediction]) -> dict[str, ByModel]:
    """The failures in flexure come last."""
    grouped: dict[str, ByModel] = {}
    for each in predictions:
        grouped.setdefault(each.group, {}).setdefault(each.model, []).append(each)
    return dict(sorted(grouped.items(), key=lambda item: item[0].endswith("flexure")))
