"""Shares a compiled loop among threads.

All threads call the same kernel, which takes the `next_item` while it `has_work`. A loop lasts less
than a millisecond, and waking a thread or handing it the GIL can take a good part of that. So the
threads share out the pieces inside the kernel, and helpers wait there for the next loop.
"""

import ctypes
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import intrinsic

from fesfrc.arrays import Floats, Integers, Records
from fesfrc.compiled import inlined
from fesfrc.constitutive.records import INTEGER, record
from fesfrc.lanes import Cursor, numbers_in

PIECE = record(
    first=INTEGER,  # -, the first of its items
    end=INTEGER,  # -, the item after its last
    after=INTEGER,  # -, a piece that has to be done before it, or -1
    also_after=INTEGER,  # -, another
)
# A loop's board has a row for all, a row for each member of the team, and the state of each piece.
_ROW = 16  # numbers, so that no two members write to one line of the processor's cache
_ITEM, _END, _PIECE = range(3)  # in a member's row; the piece is counted from 1
_RELIEVED, _CALLED_OFF, _REPORTED = range(3)  # in the row for all
_FREE, _TAKEN, _DONE = range(3)
_PIECES_PER_MEMBER = 16  # cracks gather in one part of a mesh, so equal halves are not equal work
_PATIENCE = 10_000  # turns of waiting for the next loop, some milliseconds, before a helper sleeps


class Turn(NamedTuple):
    """This describes one member's part in one loop. Member 0 is the thread that leads it."""

    pieces: Records  # of type PIECE
    preferences: Integers  # (members, pieces): the order in which each member looks for work
    board: Integers
    last_board: Integers  # of the loop before, in which helpers may still be waiting
    member: int


def _load(_context: Any, cursor: Any) -> Any:
    """Read a number, and see all that the thread which raised it had written before."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(arguments[0], "acquire", 8)

    return types.int64(cursor), generate


def _raise_to(_context: Any, cursor: Any, _value: Any) -> Any:
    """Raise a number to at least this value, at one stroke, and return what it was."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("max", *arguments, "acq_rel")

    return types.int64(cursor, types.int64), generate


def _give_way_function() -> Any:
    """Return the system's call that lets another thread have this core, if one is waiting."""
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    binding.add_symbol("fesfrc_give_way", ctypes.cast(function, ctypes.c_void_p).value)
    return types.ExternalFunction("fesfrc_give_way", types.int32())


load: Any = intrinsic(_load)
raise_to: Any = intrinsic(_raise_to)
give_way = _give_way_function()


@inlined
def _take_piece(turn: Turn, states: Cursor) -> int:
    """Wait for a piece that is free and ready, and return it, or -1 when all are done."""
    count = len(turn.pieces)
    preferred = numbers_in(turn.preferences) + turn.member * count
    while True:
        done = 0
        for choice in range(count):
            index = preferred[choice]
            piece, state = turn.pieces[index], load(states + index)
            done += state == _DONE
            # Piece -1 has a state too, which `has_work` has set to done.
            if (
                state == _FREE
                and load(states + piece.after) + load(states + piece.also_after) == 2 * _DONE
                and raise_to(states + index, _TAKEN) == _FREE
            ):
                return index
        if done == count:
            return -1
        give_way()


@inlined
def _row(turn: Turn, member: int) -> Cursor:
    return numbers_in(turn.board) + _ROW * (member + 1)


@inlined
def has_work(turn: Turn) -> bool:
    """Tell whether this member has a next item. It says no only once the whole loop is done."""
    common, own = numbers_in(turn.board), _row(turn, turn.member)
    states = _row(turn, len(turn.preferences)) + 1  # after the last member's row
    while own[_ITEM] >= own[_END]:
        raise_to(states + (own[_PIECE] - 1), _DONE)
        if turn.member == 0:
            raise_to(numbers_in(turn.last_board) + _RELIEVED, 1)
        index = _take_piece(turn, states)
        if index < 0:
            for _ in range(_PATIENCE if turn.member else 0):
                if load(common + _RELIEVED):
                    break
                give_way()
            return False
        own[_PIECE] = index + 1
        if not load(common + _CALLED_OFF):
            own[_ITEM], own[_END] = turn.pieces[index].first, turn.pieces[index].end
    return True


@inlined
def next_item(turn: Turn) -> int:
    own = _row(turn, turn.member)
    own[_ITEM] += 1
    return own[_ITEM] - 1


@inlined
def report(turn: Turn) -> None:
    """Make `Team.run` return True."""
    raise_to(numbers_in(turn.board) + _REPORTED, 1)


@inlined
def call_off(turn: Turn) -> None:
    """Report, and skip the items that no member has begun."""
    report(turn)
    raise_to(numbers_in(turn.board) + _CALLED_OFF, 1)
    _row(turn, turn.member)[_END] = 0


class Team:
    """A team is the calling thread and its helpers."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._helpers = [ThreadPoolExecutor(1) for _ in range(size - 1)]
        self._board = np.zeros(_ROW, np.int64)

    def plan(self, pieces: Records, places: Floats, urgency: Integers) -> Turn:
        """Plan a loop to `run` again and again. The `places` of its pieces go from 0 to 1.

        Of equally urgent pieces a member takes those near one place, which its core has in cache.
        """
        homes = np.linspace(0, 1, self.size)
        orders = [np.lexsort((np.abs(places - home), -urgency)) for home in homes]
        board = np.zeros(_ROW * (self.size + 1) + 1 + len(pieces), np.int64)
        return Turn(pieces, np.array(orders, np.int64), board, self._board, 0)

    def plan_evenly(self, items: int) -> Turn:
        """Plan a loop over items that do not depend on each other."""
        pieces = np.full(_PIECES_PER_MEMBER * self.size if self.size > 1 else 1, -1, PIECE)
        limits = np.linspace(0, items, len(pieces) + 1, dtype=int)
        pieces["first"], pieces["end"] = limits[:-1], limits[1:]
        return self.plan(pieces, np.linspace(0, 1, len(pieces)), np.zeros(len(pieces), int))

    def run(self, kernel: Callable[..., object], turn: Turn, *arguments: Any) -> bool:
        """Have each member call `kernel` with its turn of a plan, and tell if one reported."""
        if self._helpers:
            # A helper may come when the loop is long over, so no board is used twice.
            last, self._board = self._board, np.zeros(len(turn.board), np.int64)
            shared = turn.pieces, turn.preferences, self._board, last
            for member, helper in enumerate(self._helpers, 1):
                helper.submit(kernel, Turn(*shared, member), *arguments)
            turn = Turn(*shared, 0)
        else:
            turn.board.fill(0)
        kernel(turn, *arguments)
        return turn.board.item(_REPORTED) == 1

    def rest(self) -> None:
        """Let the helpers sleep, as no loop follows soon."""
        self._board[_RELIEVED] = 1
