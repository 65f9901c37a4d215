"""Takes one square element along a path, so that the solver itself shows a material law."""

from itertools import takewhile
from typing import NamedTuple

import numpy as np

import fesfrc

_SIDES = {"left": (0, 3), "right": (1, 2), "bottom": (0, 1), "top": (3, 2)}
# The side that each move displaces, its direction, and the supports that keep the strain uniform.
_MOVES = {"x": ("right", "x"), "y": ("top", "y"), "slip": ("right", "y")}
_ROLLERS = [{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}]
_CLAMPED = [{"group": "left", "fix": "xy"}]


class History(NamedTuple):
    """Each is an array with a value for every step. Lengths are in mm, and stresses in MPa."""

    stage: np.ndarray  # counted from 1 for the moves
    moved: np.ndarray  # the displacement of the move that is under way
    xx: np.ndarray  # the stresses of the concrete
    yy: np.ndarray
    xy: np.ndarray
    width: np.ndarray  # of the first crack
    slip: np.ndarray
    bar: np.ndarray  # the stress of the first bar

    def after(self, moves):
        """Leave out so many moves at the start."""
        return History(*(each[self.stage > moves] for each in self))


def _element(material, size, supports, stages, steel=None, layers=(), bars=()):
    return fesfrc.Model(
        materials={"solid": material} | ({"steel": steel} if steel else {}),
        mesh={
            "nodes": size * np.array([(0, 0), (1, 0), (1, 1), (0, 1)]),
            "elements": [(0, 1, 2, 3)],
            "groups": {name: {"lines": [ends]} for name, ends in _SIDES.items()},
        },
        regions=[{"material": "solid", "thickness": size, "reinforcement": layers}],
        bars=bars,
        supports=supports,
        gauges={name: {"group": side, "direction": axis} for name, (side, axis) in _MOVES.items()},
        stages=stages,
    )


def _stage(move, target, steps):
    side, axis = _MOVES[move]
    if target is None:
        loads = [{"group": side, f"f{axis}": 1}]
        return {"loads": loads, "control": "load", "target": 0, "steps": steps, "stop_below": 0}
    loads = [{"group": side, f"u{axis}": 1}]
    return {"loads": loads, "gauge": move, "target": target, "steps": steps, "stop_below": 0}


def _row(step, move):
    fields = step.fields
    crack = [fields.cracks[name][0] if len(fields.cracks) else 0 for name in ("width", "slip")]
    bar = fields.bar_stress[0] if len(fields.bar_stress) else 0
    return step.stage, step.gauges[move], *fields.stress[0], *crack, bar


def follow(material, moves, size=100, last_load=None, **reinforcement):
    """Each move is "x", "y" or "slip", the displacement to reach in mm, and a number of steps.

    A displacement of None lets go of that side.

    A crack is judged by its angle to the loads that come last. `last_load` gives those another
    direction, as (x, y), in a further stage that is never run.
    """
    stages = [_stage(*move) for move in moves]
    if last_load is not None:
        loads = [{"group": "right", "ux": last_load[0], "uy": last_load[1]}]
        stages.append({"loads": loads, "steps": 1})
    supports = _CLAMPED if any(move[0] == "slip" for move in moves) else _ROLLERS
    steps, rows = fesfrc.steps(_element(material, size, supports, stages, **reinforcement)), []
    for step in takewhile(lambda step: step.stage <= len(moves), steps):
        rows.append(_row(step, moves[max(step.stage - 1, 0)][0]))
    history = History(*np.transpose(rows))
    if not np.isclose(history.moved[-1], moves[-1][1], rtol=1e-3):
        raise SystemExit(f"The element did not follow {moves} to the end.")
    return history


def strength(material, ratio, size=20):
    """Find the stresses (xx, yy), in this proportion, at which the element cracks or crushes."""
    loads = [{"group": "right", "fx": ratio[0]}, {"group": "top", "fy": ratio[1]}]
    loads = [load for load, share in zip(loads, ratio, strict=True) if abs(share) > 1e-9]
    leading = int(np.argmax(np.abs(ratio)))
    stage = {"loads": loads, "gauge": "xy"[leading], "stop_below": 0}
    stage |= {"target": np.sign(ratio[leading]) * 0.004 * size, "steps": 200}
    # Automatic steps land on the first crack.
    stages = [stage | {"steps": None} if max(ratio) > 0 else stage]
    stresses = []
    for step in fesfrc.steps(_element(material, size, _ROLLERS, stages)):
        stresses.append(step.fields.stress[0, :2])
        if len(step.fields.cracks) or step.fields.damage.any():
            break
    return max(stresses, key=np.linalg.norm)
