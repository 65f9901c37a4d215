"""Defines the command `fesfrc validate`."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.cli import common
from fesfrc.cli.progress import case_counter
from fesfrc.cli.shear import announce_layered

if TYPE_CHECKING:
    from fesfrc.studies.validation.judgement import Validation
    from fesfrc.studies.validation.ranking import Ranking

_MOST_MODELS = 12
_MOST_TRENDS = 4
_MOST_LEFT_OUT = 40


def _say_trends(validation: "Validation", group: str, model: str) -> None:
    """Of inputs that vary in step, such as a key and its column, only one is named."""
    from fesfrc.studies.validation.maps import independent

    own = [t for t in validation.trends if (t.group, t.model) == (group, model) and t.is_clear]
    named = independent([t.input for t in own], [b for b in validation.beams if b.group == group])
    trends = [t for t in own if t.input in named]
    trends.sort(key=lambda trend: -abs(trend.exponent) / (trend.high - trend.low or 1e-9))
    listed = ", ".join(f"{t.input}^{t.exponent:.2f}" for t in trends[:_MOST_TRENDS])
    if listed:
        common.say(f"  The clearest trends of {model}, each on its own: {listed}.")


def _say_group(validation: "Validation", ranking: "Ranking", V_rt: float) -> None:
    from fesfrc.studies.validation.publishing import HEADER, cells, how_ranked

    rows = [row for row in validation.statistics if row.group == ranking.group]
    in_flexure = ranking.group.endswith("flexure")
    if in_flexure:
        rows = [row for row in rows if row.model in ("fe", "mc2010_flexure")]
    rows = [
        row for n, row in enumerate(rows) if n < _MOST_MODELS or row.model in validation.featured
    ]
    if not rows:
        return
    common.say(f"\n{ranking.group}: test over prediction")
    common.say_table([HEADER, *map(cells, rows)])
    if in_flexure:
        return
    common.say(f"  {how_ranked(ranking, V_rt)}")
    if ranking.left_out:
        beam, why = ranking.left_out[0]
        common.say(f"  The first beam left out of the ranks is {beam}. {why}")
    for model in validation.featured:
        if ranking.places and model in ranking.unranked:
            common.say(f"  {model} is not ranked: {ranking.unranked[model]}.")
        _say_trends(validation, ranking.group, model)


def _say_notes(validation: "Validation", out: Path) -> None:
    common.say_notes([*validation.notices, *validation.doubts])
    for each in validation.predictions:
        if each.model == "fe" and (each.status != "failure" or each.V_kN is None):
            common.say_notes([f"analysis of {each.specimen.id}: {each.note}"])
    for note in validation.problems[:_MOST_LEFT_OUT]:
        common.say(f"Left out: {note}", aside=True)
    more = len(validation.problems) - _MOST_LEFT_OUT
    if more > 0:
        common.say(f"Left out: {more} more, which {out / 'problems.txt'} names.", aside=True)


def command(
    table: Annotated[
        str | None,
        typer.Argument(
            help="CSV, workbook or FILE.xlsx:SHEET of tests, or a study's folder as virtual tests; "
            "by default the bundled tests."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for tables and plots.")] = Path(
        "validation-results"
    ),
    equation: common.Equations = None,
    model: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Keep only these built-in models, and rank them all."),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CONDITION",
            help='Keep only such beams: "d_mm>=600", "a/d=2.5..4", "kind=fibre", "kind!=stirrups" '
            'or "source=Minelli*". Put it in quotes.',
        ),
    ] = None,
    v_rt: Annotated[
        float, typer.Option(help="CoV of a model through its inputs, for EN 1990, Annex D.")
    ] = 0.08,
    map_over: Annotated[
        tuple[str, str] | None,
        typer.Option("--map", metavar="X Y", help="Draw where models are unsafe over two columns."),
    ] = None,
    fe: Annotated[bool, typer.Option("--fe", help="Analyse every beam too. This resumes.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="With --fe, change a key of every beam, such as materials.concrete.aggregate=8.",
        ),
    ] = None,
    crack_model: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --fe, the crack_model of every beam.")
    ] = None,
    jobs: common.Jobs = None,
    kind: common.FigureFormat = "png",
    columns: common.FigureColumns = 2,
) -> None:
    """Compare predictions with laboratory tests, or with the analyses of a study."""
    from fesfrc.model.overrides import parse_override
    from fesfrc.sectional.beam import LAYERED
    from fesfrc.sectional.own_equations import load_equations
    from fesfrc.studies.validation.folder import TABLE
    from fesfrc.studies.validation.validate import validate

    overrides, equations = dict(map(parse_override, settings or [])), load_equations(equation)
    if not model or LAYERED in model:
        announce_layered()
    with case_counter(out) if fe else nullcontext() as progress:
        validation = validate(
            table,
            fe=fe,
            out=out,
            jobs=jobs,
            progress=progress,
            equations=equations,
            models=model or (),
            where=where or (),
            V_rt=v_rt,
            map_over=map_over,
            overrides=overrides,
            crack_model=crack_model,
            figure_format=kind,
            columns=1 if columns == 1 else 2,
        )
    for ranking in validation.rankings:
        _say_group(validation, ranking, v_rt)
    _say_notes(validation, out)
    common.say(
        f"\nAll models are in {out / TABLE}, statistics.csv (also .md and .tex), trends.csv and "
        "ranking.txt, beside the plots."
    )
