"""The base of every model class, and the number types that they share."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1)]
Pair = tuple[float, float]


class Part(BaseModel):
    """A frozen table of a model. `None` stands for a value that the defaults fill in."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _need_one(self, *keys: str) -> None:
        if len(self._given(*keys)) != 1:
            raise ValueError(f"give exactly one of {', '.join(keys)}")

    def _refuse(self, reason: str, *keys: str) -> None:
        if given := self._given(*keys):
            raise ValueError(f"remove {', '.join(given)}: {reason}")


Value = TypeVar("Value")


def filled(value: Value | None) -> Value:
    """A value that validation or the defaults have made sure of."""
    assert value is not None, "complete the model first"
    return value
