"""Says where an analysis stands after a step, and turns that into plain arrays to store."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from fesfrc.arrays import Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.solver.controls import StageHistory
from fesfrc.solver.state import Saved, State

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


def _of_state(prefix: str, state: State) -> Checkpoint:
    arrays = {f"{prefix}saved.{name}": array for name, array in state.saved.items()}
    arrays |= _plain(f"{prefix}state", state, "saved", "trunk")
    return arrays | (_of_state("trunk.", state.trunk) if state.trunk else {})


def to_checkpoint(position: Position) -> Checkpoint:
    arrays = _plain("position", position, "state", "history") | _of_state("", position.state)
    return arrays | (_plain("history", position.history) if position.history else {})


def _state(prefix: str, checkpoint: Checkpoint, like: Saved) -> State:
    """Records are copied by name, so that a checkpoint outlives the addition of a field."""
    stored, saved = _section(f"{prefix}saved", checkpoint), {}
    for name, model in like.items():
        if name not in stored or stored[name].shape != model.shape:
            raise InputError("the saved step belongs to another mesh; run again without resuming")
        saved[name] = model.copy()
        for key in stored[name].dtype.names or [Ellipsis]:
            saved[name][key] = stored[name][key]
    return State(saved=saved, **_section(f"{prefix}state", checkpoint))


def from_checkpoint(checkpoint: Checkpoint, like: Saved) -> Position:
    state, history = _state("", checkpoint, like), _section("history", checkpoint)
    if _section("trunk", checkpoint):
        state = replace(state, trunk=_state("trunk.", checkpoint, like))
    stage = StageHistory(**history) if history else None
    return Position(state, stage, **_section("position", checkpoint))
