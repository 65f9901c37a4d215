"""Shows how a long command gets on: as a bar on a terminal, and else as a line now and then."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from fesfrc.cli.common import UNFINISHED, announce_compiling, say
from fesfrc.errors import naming

Show = Callable[[float | None, str], None]
SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def _lines() -> Iterator[Show]:
    """A thread prints them, so that they also come while one step takes long."""
    started, finished, latest = time.monotonic(), threading.Event(), ["starting"]

    def show(share: float | None, text: str) -> None:
        latest[0] = text.strip() if share is None else f"{share:.0%}  {text.strip()}"

    def report() -> None:
        while not finished.wait(SECONDS_BETWEEN_LINES):
            say(f"{time.monotonic() - started:.0f} s: {latest[0]}", aside=True)

    printer = threading.Thread(target=report, daemon=True)
    printer.start()
    try:
        yield show
    finally:
        finished.set()
        printer.join()


@contextmanager
def _bar() -> Iterator[Show]:
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        with _lines() as show_line:
            yield show_line
        return

    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)

        def show(share: float | None, text: str) -> None:
            total = None if share is None else 1
            bar.update(task, total=total, completed=share or 0, description=text)

        yield show


@contextmanager
def progress_bar(after_interrupt: str) -> Iterator[Show]:
    """Yield a function of the share that is done, if known, and a line of text.

    Ctrl-C ends the command, which then says `after_interrupt`.
    """
    try:
        with _bar() as show:
            yield show
    except KeyboardInterrupt:
        say(after_interrupt, aside=True)
        raise typer.Exit(UNFINISHED) from None


@contextmanager
def all_or_nothing(path: Path) -> Iterator[Show]:
    """Show the progress of work on this model file, of which Ctrl-C keeps nothing."""
    announce_compiling()
    with naming(path), progress_bar("Interrupted before there was an answer.") as show:
        yield show


def counting_runs(show: Show, out_of: str) -> Callable[[int, int], None]:
    return lambda done, total: show(done / total, f"run {done + 1} {out_of} {total}")


@contextmanager
def case_counter(out: Path, noun: str = "cases") -> Iterator[Callable[[int, int], None]]:
    """Show the progress of many runs. Ctrl-C says that the same command goes on."""
    announce_compiling()
    kept = f"Interrupted. Finished {noun} are kept in {out}; the same command goes on."
    with progress_bar(kept) as show:
        yield lambda done, total: show(done / max(total, 1), f"{done} of {total} {noun}")
