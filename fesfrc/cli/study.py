"""fesfrc study"""

from pathlib import Path
from typing import Annotated

import typer

from fesfrc.cli import common

_MOST_LISTED = 10


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, or a bundled one.")],
    out: Annotated[Path | None, typer.Option(help="Folder; by default STUDY-results.")] = None,
    jobs: common.Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster.")
    ] = None,
) -> None:
    """Run many variants of a model. The same command resumes."""
    from fesfrc.studies.study import TABLE, study

    out = out or common.default_folder(file)
    with common.case_counter(out) as progress:
        result = study(file, out=out, jobs=jobs, scheduler=scheduler, progress=progress)
    for row in result.unfinished[:_MOST_LISTED]:
        case = ", ".join(f"{key} = {row[key]}" for key in result.keys)
        common.say_notices([f"{case}: {row['status']}: {row['message']}"])
    finished = len(result.rows) - len(result.unfinished)
    common.say(f"{finished} of {len(result.rows)} cases finished. The table is {out / TABLE}")
