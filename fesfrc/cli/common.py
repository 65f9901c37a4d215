"""Holds the arguments and the printing that commands share. Users' text is never read as markup."""

import json
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fesfrc.process import cache_root

if TYPE_CHECKING:
    from fesfrc.model.model import Model

UNFINISHED = 3
ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help="A model file, or a bundled example.")
]
KeyChanges = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, such as mesh.size=12.5."),
]
Folder = Annotated[Path | None, typer.Option(help="Folder; by default MODEL-results.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with all values.")]
Equations = Annotated[
    list[str] | None,
    typer.Option(
        "--equation",
        metavar="FILE.py:NAME",
        help="Add your own equation, a function NAME(beam) that returns N. "
        "This runs the file as a program, so name only files that you trust.",
    ),
]
LoadColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--load-column",
        metavar="NAME",
        help="The load's column, by its name or its number from 1; repeat it for a sum.",
    ),
]
GaugeColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--gauge-column", metavar="NAME", help="The gauge's column; repeat it for a mean."
    ),
]
SupportColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--support-column",
        metavar="NAME",
        help="A support's settlement, which is taken off the deflection; repeat it for a mean.",
    ),
]
LoadFactor = Annotated[
    float | None, typer.Option(help="Multiplies the measured load, as 2 does for half of it.")
]
LoadUnit = Annotated[str | None, typer.Option(metavar="UNIT", help="Of the load, such as N or kN.")]
GaugeUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="Of the gauge, such as mm or um.")
]
Clean = Annotated[bool, typer.Option(help="Whether a curve's spikes and dropouts are dropped.")]
FigureFormat = Annotated[str, typer.Option("--format", help="Of the figures: png, pdf or svg.")]
FigureColumns = Annotated[
    int, typer.Option(min=1, max=2, help="The width of figures: 1 is 85 mm, 2 is 175 mm.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Processes; by default one a core.")
]


def load_model(name: str, settings: list[str] | None) -> tuple["Model", Path]:
    from fesfrc.model.loading import load, model_path
    from fesfrc.model.overrides import parse_override

    return load(name, dict(map(parse_override, settings or []))), model_path(name)


def default_folder(path: Path) -> Path:
    return Path(f"{path.stem}-results")


def say(text: str = "", aside: bool = False) -> None:
    """An `aside` goes to standard error."""
    printable = "".join(each if each.isprintable() or each == "\n" else " " for each in text)
    print(printable, file=sys.stderr if aside else sys.stdout, flush=True)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}", aside=True)


def say_json(report: dict[str, Any]) -> None:
    print(json.dumps({"format": 1} | report, indent=2))


def cite(notes: Iterable[str], numbers: dict[str, int]) -> str:
    """Return the numbers of these footnotes of a table. A new one joins the `numbers`."""
    cited = sorted(numbers.setdefault(note, len(numbers) + 1) for note in notes)
    return ", ".join(map(str, cited))


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns, and wrap the last."""
    widths = [min(max(map(len, column)), 44) for column in zip(*rows, strict=True)][:-1]
    indent = sum(widths) + 2 * len(widths) + 2
    room = max(shutil.get_terminal_size((110, 24)).columns - indent - 1, 40)
    for *cells, last in rows:
        start = "".join(f"  {cell:<{width}}" for cell, width in zip(cells, widths, strict=True))
        say(f"{start}  " + f"\n{'':{indent}}".join(textwrap.wrap(last, room)))


def announce_compiling(needed: bool | None = None) -> None:
    """Without a model that says what is `needed`, it goes by the usual one."""
    from fesfrc.compiled import needs_compiling

    if needs_compiling() if needed is None else needed:
        say_compiling("the solver", 15)


def say_compiling(what: str, seconds: int) -> None:
    once = ", and happens only once" if cache_root().is_kept else ""
    say(f"Compiling {what}. This takes about {seconds} s{once}.", aside=True)
