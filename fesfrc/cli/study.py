"""Defines the command `fesfrc study`."""

from pathlib import Path
from typing import Annotated

import typer

from fesfrc.cli import common
from fesfrc.cli.progress import case_counter

_MOST_LISTED = 10


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, or a bundled one.")],
    out: Annotated[Path | None, typer.Option(help="Folder; by default STUDY-results.")] = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    equation: common.Equations = None,
    kind: common.FigureFormat = "png",
    columns: common.FigureColumns = 2,
) -> None:
    """Run many variants of a model. The same command resumes."""
    from fesfrc.sectional.own_equations import load_equations
    from fesfrc.studies.outcome import described_case
    from fesfrc.studies.study import TABLE, study

    out, equations = out or common.default_folder(file), load_equations(equation)
    with case_counter(out) as progress:
        result = study(
            file,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            equations=equations,
            figure_format=kind,
            columns=1 if columns == 1 else 2,
        )
    common.say_notes(result.notices)
    for row in result.unfinished[:_MOST_LISTED]:
        case = described_case(result.keys, row)
        common.say_notes([f"{case}: {row['status']}: {row['message']}"])
    common.say_notes(result.problems[:_MOST_LISTED])
    more = len(result.problems) - _MOST_LISTED
    if more > 0:
        common.say_notes([f"{more} more of these are under equation_notes in the table"])
    finished = len(result.rows) - len(result.unfinished)
    common.say(f"{finished} of {len(result.rows)} cases finished. The table is {out / TABLE}")
