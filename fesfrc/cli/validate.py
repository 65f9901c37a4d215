"""fesfrc validate"""

from contextlib import nullcontext
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.cli import common

if TYPE_CHECKING:
    from fesfrc.studies.validation.validate import Validation

_MOST_MODELS = 12


def _say_statistics(validation: "Validation") -> None:
    for group, members in groupby(validation.statistics, lambda row: row.group):
        rows = list(members)
        if group.endswith("flexure"):
            rows = [row for row in rows if row.model in ("fe", "mc2010_flexure")]
        common.say(f"\n{group}")
        table = [["test/prediction", "beams", "left out", "mean", "CoV", "5% fractile", "demerits"]]
        for row in rows[:_MOST_MODELS]:
            figures = (
                f"{row.mean:.2f}",
                "" if row.cov is None else f"{row.cov:.1%}",
                f"{row.fractile_5:.2f}",
            )
            table.append(
                [row.model, str(row.count), str(row.left_out), *figures, str(row.demerit_points)]
            )
        common.say_table(table)


def command(
    table: Annotated[
        str | None, typer.Argument(help="CSV or workbook; by default the bundled tests.")
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for tables and plots.")] = Path(
        "validation-results"
    ),
    fe: Annotated[bool, typer.Option("--fe", help="Analyse every beam too. This resumes.")] = False,
    jobs: common.Jobs = None,
) -> None:
    """Compare predictions with laboratory tests."""
    from fesfrc.studies.validation.folder import TABLE
    from fesfrc.studies.validation.validate import validate

    with common.case_counter(out) if fe else nullcontext() as progress:
        validation = validate(table, fe=fe, out=out, jobs=jobs, progress=progress)
    _say_statistics(validation)
    common.say_notices(validation.doubts)
    for each in validation.predictions:
        if each.model == "fe" and (each.status != "failure" or each.V_kN is None):
            common.say_notices([f"analysis of {each.specimen.id}: {each.note}"])
    for problem in validation.problems:
        common.say(f"Left out: {problem}", aside=True)
    common.say(f"\nAll models are in {out / TABLE} and statistics.csv, beside the plots.")
