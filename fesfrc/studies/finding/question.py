"""Checks what `find` is asked, and builds the member for each value."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import with_overrides
from fesfrc.model.materials import Concrete, Fibres
from fesfrc.model.model import Model
from fesfrc.model.saving import model_tables
from fesfrc.model.spelling import spelt_as
from fesfrc.studies.finding.search import round_values
from fesfrc.studies.in_vain import changes_the_member, unused_because

FLEXURAL_MODES = "flexure", "bar-rupture"
_FULLY_DUCTILE = 5  # the gauge at the peak over that at first yield
DOSAGES = "dosage_kg_m3", "volume_pct"
# A value of 0 removes the table of these keys.
_AMOUNTS = (*DOSAGES, "stirrups.area", "stirrups.diameter", "web_steel.ratio")


def _full_key(model: Model, typed: str) -> str:
    """A key of the beam's concrete or of its fibres needs no path."""
    *tables, name = typed.strip().split(".")
    name = spelt_as(name, [*Concrete.model_fields, *Fibres.model_fields, "class", "spacing"])
    if name == "class":
        raise InputError(f"{typed}: it is no number; vary fR1,fR3, and the answer names the class")
    if model.beam and not tables and (name in Concrete.model_fields or name in DOSAGES):
        tables = ["materials", model.beam.material, *["fibres"] * (name in DOSAGES)]
    return ".".join([*tables, name])


def _load(until: object) -> float | None:
    if spelt_as(until, ["flexure"]) == "flexure":
        return None
    try:
        load = float(until) if isinstance(until, str | Real) else math.nan
    except ValueError:
        load = math.nan
    if not 0 < load < math.inf or isinstance(until, bool):
        raise InputError(f'until: give "flexure", or a load in kN such as 250.5, not {until!r}')
    return load


def _is_whole(model: Model, key: str) -> bool:
    value: Any = model_tables(model)
    for name in key.split("."):
        value = value[int(name)] if isinstance(value, list) else value.get(spelt_as(name, value))
    return isinstance(value, int)


def yields_without_end(row: dict[str, Any]) -> bool:
    """Tell whether a run names no failure only because its bars go on yielding."""
    at_yield = row["first_yield_gauge_mm"]
    is_ductile = at_yield and abs(row["gauge_at_peak_mm"] / at_yield) > _FULLY_DUCTILE
    return bool(is_ductile and not row["failure_mode"])


class Question:
    """`values` run from the weakest member to the strongest, so a spacing runs downwards."""

    def __init__(
        self, model: Model, vary: str | Sequence[str], low: float, high: float, until: object
    ) -> None:
        if not isinstance(model, Model):
            raise InputError("model: give a Model; fesfrc.load reads one from a file")
        typed = vary.split(",") if isinstance(vary, str) else list(vary)
        if not (typed and all(isinstance(key, str) and key.strip() for key in typed)):
            raise InputError("vary: give one key, or several with commas between them")
        self.model, self.load_kN = model, _load(until)
        self.keys = list(dict.fromkeys(_full_key(model, key) for key in typed))
        self.names = {key.rpartition(".")[2] for key in self.keys}
        self.varies_fibres = bool(self.names & {"fR1", "fR3", *DOSAGES})
        numbers = all(isinstance(end, Real) and abs(end) < 1e15 for end in (low, high))
        if not (numbers and high - low > 1e-9 * max(abs(low), abs(high), 1e-3)):
            raise InputError(f"vary: give a low value and then a higher one, not {low} and {high}")
        self._check_ends(low, high)
        self.whole = any(_is_whole(self.at(high), key) for key in self.keys if high)
        self.values = round_values(float(low), float(high), self.whole)
        if self.names == {"spacing"}:
            self.values.reverse()

    def _built(self, settings: dict[str, Any]) -> Model:
        """Stirrups have no key for the area of their legs, so that sets their diameter."""
        changes: dict[str, Any] = {}
        zones = self.model.beam.stirrup_zones if self.model.beam else {}
        for key, value in settings.items():
            table = key.rpartition(".")[0]
            if value == 0 and key.endswith(_AMOUNTS):
                changes[table] = None
            elif table in zones and key.endswith(".area"):
                scale = math.sqrt(max(value, 0) / zones[table].area)
                changes[f"{table}.diameter"] = scale * zones[table].diameter
            else:
                changes[key] = value
        return with_overrides(self.model, changes)

    def at(self, value: float) -> Model:
        return self._built(dict.fromkeys(self.keys, value))

    def _check_ends(self, low: float, high: float) -> None:
        """Find what is wrong with the keys or the range, before any analysis."""
        for value in (high, low):
            try:
                complete(self.at(value))
            except InputError as error:
                cause = "; ".join(line.removeprefix("model: ") for line in str(error).splitlines())
                raise InputError(f"vary: at {value:g}, {cause}") from None
        highest = dict.fromkeys(self.keys, high)
        for key in self.keys:
            if not changes_the_member(key, low, highest, self._built):
                cause = unused_because(key, self.at(high))
                if self.varies_fibres and not cause:  # no note speaks of a card's keys
                    cause = ", as the card gives the tension law or the strengths"
                cause = f"it has no effect on the analysis{cause}"
                raise InputError(f"{key}: {cause}; vary another key")

    def is_met(self, row: dict[str, Any]) -> bool:
        if self.load_kN is None:
            return row["failure_mode"] in FLEXURAL_MODES or yields_without_end(row)
        return abs(row["peak_load_kN"] or 0) >= self.load_kN
