"""What a study returns."""

from dataclasses import dataclass, field
from typing import Any

from fesfrc.model.model import Model
from fesfrc.solver.step import FINISHED


@dataclass(frozen=True)
class StudyResult:
    """`rows` are those of results.csv: the varied `keys`, then what came of each case.

    `models` has the model of each beam by the `model_id` of its row, and `problems` names each case
    that one of the user's equations gave no capacity.
    """

    keys: list[str]
    rows: list[dict[str, Any]]
    models: dict[str, Model] = field(default_factory=dict, repr=False)
    problems: list[str] = field(default_factory=list)

    @property
    def unfinished(self) -> list[dict[str, Any]]:
        return [row for row in self.rows if row["status"] not in FINISHED]


def described_case(keys: list[str], row: dict[str, Any]) -> str:
    """The varied values of a row."""
    values = ((key, row[key]) for key in keys if row.get(key) is not None)
    return ", ".join(f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}" for k, v in values)
