"""Shares independent pieces of compiled work among threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any


class Team:
    """The calling thread works too, which saves waking one more."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(size - 1) if size > 1 else None

    def run(self, work: Callable[[Any], Any], pieces: Sequence[Any]) -> list[Any]:
        """The results, in no particular order."""
        if self._pool is None or len(pieces) == 1:
            return [work(piece) for piece in pieces]
        waiting = iter(pieces)

        def take_pieces() -> list[Any]:
            return [work(piece) for piece in waiting]

        others = [self._pool.submit(take_pieces) for _ in range(min(self.size, len(pieces)) - 1)]
        results = take_pieces()
        return results + [each for other in others if not other.cancel() for each in other.result()]
