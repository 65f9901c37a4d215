"""Lists the cases of a study: a grid, paired keys, listed cases and random samples."""

import itertools
import math
import random
from statistics import NormalDist
from typing import Annotated, Any

from pydantic import Field, field_validator

from fesfrc.files.frames import Frame, is_frame
from fesfrc.limits import MAX_CASES
from fesfrc.model.base import Pair, Part

Values = Annotated[tuple[Any, ...], Field(min_length=1)]
Settings = dict[str, Any]


def _flattened(table: Any, is_value: Any) -> Any:
    """TOML reads an unquoted dotted key as nested tables; join them again."""
    if not isinstance(table, dict):
        return table
    flat: Settings = {}
    for key, value in table.items():
        if isinstance(value, dict) and not is_value(value):
            flat |= {f"{key}.{inner}": each for inner, each in _flattened(value, is_value).items()}
        else:
            flat[key] = value.tolist() if hasattr(value, "tolist") else value
    return flat


def _columns(frame: Frame) -> dict[str, list[Any]]:
    rows = frame.records()
    gaps = [key for row in rows for key, value in row.items() if value is None]
    if gaps:
        raise ValueError(f"the column {gaps[0]} has an empty cell; fill it, or give it as cases")
    return {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}


def _lists(table: Any) -> Any:
    return _flattened(table, lambda _: False)


class Distribution(Part):
    """`uniform` is [low, high]; `normal` and `lognormal` are [mean, standard deviation]."""

    uniform: Pair | None = None
    normal: Pair | None = None
    lognormal: Pair | None = None
    choice: Values | None = None

    def _check(self) -> None:
        self._need_one("uniform", "normal", "lognormal", "choice")
        if (self.normal and self.normal[1] <= 0) or (self.lognormal and min(self.lognormal) <= 0):
            raise ValueError("give [mean, standard deviation], the latter above 0")

    def quantile(self, share: float) -> Any:
        if self.uniform:
            return self.uniform[0] + share * (self.uniform[1] - self.uniform[0])
        if self.normal:
            return NormalDist(*self.normal).inv_cdf(share)
        if self.lognormal:
            mean, deviation = self.lognormal
            spread = math.sqrt(math.log1p((deviation / mean) ** 2))
            return math.exp(NormalDist(math.log(mean) - spread**2 / 2, spread).inv_cdf(share))
        assert self.choice
        return self.choice[int(share * len(self.choice))]


class Plan(Part):
    """A plan combines one entry from each of `vary`, `paired`, `cases` and the samples."""

    title: str = ""
    model: str | None = None
    vary: dict[str, Values] = {}
    paired: tuple[dict[str, Values], ...] = ()
    cases: tuple[Settings, ...] = ()
    random: dict[str, Distribution] = {}
    samples: Annotated[int, Field(ge=1)] | None = None
    seed: int = 0
    twins: Annotated[int, Field(ge=2)] | None = None

    _vary = field_validator("vary", mode="before")(_lists)

    @field_validator("paired", mode="before")
    @classmethod
    def _paired(cls, tables: Any) -> Any:
        return [
            _lists(_columns(Frame("its frame", table)) if is_frame(table) else table)
            for table in (tables if isinstance(tables, list | tuple) else [tables])
        ]

    @field_validator("cases", mode="before")
    @classmethod
    def _cases(cls, tables: Any) -> Any:
        if is_frame(tables):
            # An empty cell leaves the model's own value.
            rows = Frame("its frame", tables).records()
            tables = [{key: each for key, each in row.items() if each is not None} for row in rows]
        if not isinstance(tables, list | tuple):
            return tables
        return [
            _flattened(table, lambda value: {"law", "type", "card"} & set(value))
            for table in tables
        ]

    @field_validator("random", mode="before")
    @classmethod
    def _random(cls, table: Any) -> Any:
        return _flattened(table, lambda value: not all(isinstance(v, dict) for v in value.values()))

    def _check(self) -> None:
        if bool(self.random) != bool(self.samples):
            raise ValueError("give [random] and the number of samples together")
        for index, table in enumerate(self.paired):
            if len({len(values) for values in table.values()}) != 1:
                raise ValueError(f"paired.{index}: give every key the same number of values")
        if not self.keys:
            raise ValueError("nothing varies; add [vary], [[paired]], [[cases]] or [random]")
        repeated = [key for key in set(self.keys) if self.keys.count(key) > 1]
        if repeated:
            raise ValueError(f"{repeated[0]}: it is varied in two places; keep one")
        sizes = [len(values) for values in self.vary.values()]
        sizes += [len(next(iter(table.values()))) for table in self.paired]
        count = math.prod([*sizes, len(self.cases) or 1, self.samples or 1, self.twins or 1])
        if count > MAX_CASES:
            runs = "cases" + " with their twins" * bool(self.twins)
            raise ValueError(f"it has more than the limit of {MAX_CASES:,} {runs}; vary less")
        if self.twins and any(key.lower() == "scatter.twin" for key in self.keys):
            raise ValueError("twins: it sets scatter.twin, which is also varied; keep one")
        if self.twins and not 0 <= self.seed < 2**63:
            raise ValueError("seed: with twins, give a whole number from 0 and of up to 18 digits")

    @property
    def keys(self) -> list[str]:
        listed = dict.fromkeys(key for case in self.cases for key in case)
        return [*self.vary, *(key for table in self.paired for key in table), *listed, *self.random]

    @property
    def twin_seed(self) -> int | None:
        """Give the study's own seed, or None to leave each case the `scatter.seed` of its model."""
        is_varied = any(key.lower() == "scatter.seed" for key in self.keys)
        return self.seed if "seed" in self.model_fields_set and not is_varied else None

    def _samples(self) -> list[Settings]:
        """Each key has its own stream, so more samples or keys leave the earlier ones alone."""
        streams = {key: random.Random(f"{self.seed} {key}") for key in self.random}
        return [
            {key: each.quantile(streams[key].random() or 0.5) for key, each in self.random.items()}
            for _ in range(self.samples or 1)
        ]

    def settings(self) -> list[Settings]:
        axes = [
            [dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True)]
            for table in (*({key: values} for key, values in self.vary.items()), *self.paired)
        ]
        combinations = itertools.product(*axes, self.cases or [{}], self._samples())
        return [
            {key: value for part in parts for key, value in part.items()} for parts in combinations
        ]
