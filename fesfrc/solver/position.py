"""Where an analysis stands after a step, and the same as plain arrays to store."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from fesfrc.arrays import Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.solver.controls import StageHistory
from fesfrc.solver.path import State
from fesfrc.solver.probes import Saved

Checkpoint = NamedArrays


@dataclass(frozen=True)
class Position:
    state: State  # the equilibrium that the step found
    history: StageHistory | None  # how far its stage has come; None in stage 0
    number: int  # -, of the step, from 0
    stage: int  # -, of the stage, where 0 is prestress and self-weight
    zero: Floats  # mm, the displacement at which gauges read zero
    stored_at_zero: float  # N mm, the stored energy at the end of stage 0
    cracking_load: float = 0.0  # N, of the first step with a crack; 0 before it


def _plain(prefix: str, table: Any, *left_out: str) -> Checkpoint:
    values = {each.name: getattr(table, each.name) for each in fields(table)}
    return {
        f"{prefix}.{name}": np.asarray(value)
        for name, value in values.items()
        if name not in left_out and value is not None
    }


def _section(prefix: str, checkpoint: Checkpoint) -> dict[str, Any]:
    return {
        key.removeprefix(f"{prefix}."): value.item() if value.ndim == 0 else value
        for key, value in checkpoint.items()
        if key.startswith(f"{prefix}.")
    }


def to_checkpoint(position: Position) -> Checkpoint:
    arrays = _plain("position", position, "state", "history") | _plain(
        "state", position.state, "saved"
    )
    arrays |= {f"saved.{name}": array for name, array in position.state.saved.items()}
    return arrays | (_plain("history", position.history) if position.history else {})


def from_checkpoint(checkpoint: Checkpoint, like: Saved) -> Position:
    """Records are copied by name, so that a checkpoint outlives the addition of a field."""
    stored, saved = _section("saved", checkpoint), {}
    for name, model in like.items():
        if name not in stored or stored[name].shape != model.shape:
            raise InputError("the saved step belongs to another mesh; run again without resuming")
        saved[name] = model.copy()
        for key in stored[name].dtype.names or [Ellipsis]:
            saved[name][key] = stored[name][key]
    history = _section("history", checkpoint)
    state = State(saved=saved, **_section("state", checkpoint))
    return Position(
        state, StageHistory(**history) if history else None, **_section("position", checkpoint)
    )
