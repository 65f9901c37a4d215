"""Shows in a notebook how a long call gets on, as one line that goes away at the end.

Anywhere else it shows nothing. The commands have their own bar, in `cli/progress.py`.
"""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from importlib import import_module
from typing import Any, TypeVar

from fesfrc.solver.step import Step

Item = TypeVar("Item")
Progress = Callable[[int, int], object]  # of the number of finished runs and their total

COMPILING = "compiling {}, which takes a while but happens only once"
_SECONDS_BETWEEN_UPDATES = 0.2  # Jupyter drops the output of a cell that sends too much
_NOTHING = {"text/plain": "", "text/html": ""}
# Only the outermost call has a line: `safety` shows its count of runs, and not their steps.
_line_is_taken = ContextVar("line_is_taken", default=False)


class ProgressLine:
    """`output` is IPython's handle of the line. Without one, nothing is shown."""

    def __init__(self, task: str, output: Any = None) -> None:
        self._task, self._output, self._next_update = task, output, 0.0

    @property
    def is_shown(self) -> bool:
        return self._output is not None

    def show(self, text: str, share: float | None = None) -> None:
        """`share` is how much is done, if that is known."""
        if self.is_shown:
            line, value = f"{self._task}: {text}", "" if share is None else f' value="{share:.3f}"'
            html = f"<progress{value}></progress> {escape(line)}"
            self._output.update({"text/plain": line, "text/html": html}, raw=True)

    def _show_now_and_then(self, text: str, share: float | None) -> None:
        now = time.monotonic()
        if now >= self._next_update:
            self._next_update = now + _SECONDS_BETWEEN_UPDATES
            self.show(text, share)

    def show_solving(self, text: str, share: float | None = None) -> None:
        """Call this before the solver, which may have to be compiled first."""
        if self.is_shown:
            from fesfrc.compiled import needs_compiling

            if needs_compiling():
                text, share = COMPILING.format("the solver"), None
            self.show(text, share)

    def each(self, items: Sequence[Item], noun: str) -> Iterator[Item]:
        """Count each item as the caller finishes it."""
        for done, item in enumerate(items, 1):
            yield item
            self._show_now_and_then(f"{done} of {len(items)} {noun}", done / len(items))

    def following_steps(self, on_step: Callable[[Step], object] | None) -> Callable[[Step], None]:
        """Make a listener that shows each step, and hands it on to the user's."""

        def listen(step: Step) -> None:
            self._show_now_and_then(f"step {step.number}, {step.load / 1000:.4g} kN", step.progress)
            if on_step is not None:
                on_step(step)

        return listen

    def following_runs(self, progress: Progress | None) -> Progress:
        """Make a listener that shows the count of runs, and hands it on to the user's."""

        def listen(done: int, total: int) -> None:
            self.show_solving(f"{done} of {total} runs", done / total)
            if progress is not None:
                progress(done, total)

        return listen


def _notebook_output() -> Any:
    """Make a new, empty output of the running cell. IPython in a terminal has no kernel."""
    shell = sys.modules["IPython"].get_ipython() if sys.modules.get("IPython") else None
    if not hasattr(shell, "kernel"):
        return None
    return import_module("IPython.display").display(_NOTHING, raw=True, display_id=True)


@contextmanager
def progress_line(task: str) -> Iterator[ProgressLine]:
    output = None if _line_is_taken.get() else _notebook_output()
    token = _line_is_taken.set(True)
    try:
        yield ProgressLine(task, output)
    finally:
        _line_is_taken.reset(token)
        if output is not None:
            output.update(_NOTHING, raw=True)
