"""Defines the command `fesfrc run`."""

from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.background import BackgroundProcess
from fesfrc.cli import common
from fesfrc.cli.progress import progress_bar
from fesfrc.errors import naming

if TYPE_CHECKING:
    from fesfrc.solver.step import Step


def _step_text(step: "Step") -> str:
    readings = [f"{name} {value:.3f} mm" for name, value in list(step.gauges.items())[:2]]
    cracks = f"{len(step.fields.cracks)} smeared cracks"
    return "  ".join([f"step {step.number}  {step.load / 1000:.2f} kN", *readings, cracks])


def command(
    model: common.ModelName,
    out: common.Folder = None,
    settings: common.KeyChanges = None,
    threads: Annotated[int, typer.Option(min=1, max=256, help="They pay on large meshes.")] = 1,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the last saved step.")
    ] = False,
) -> None:
    """Analyse a model, and write its curve, cracks and report."""
    with BackgroundProcess("from fesfrc.export.pictures import warm_up; warm_up()") as background:
        loaded, path = common.load_model(model, settings)
        out = out or common.default_folder(path)

        from fesfrc.analysis.running import Interrupted, Run
        from fesfrc.export.wording import summary_rows
        from fesfrc.solver.step import FINISHED

        with naming(path):
            run = Run(loaded, out, threads, resume)
        common.say_notes(run.analysis.notes)
        common.announce_compiling(run.analysis.needs_compiling())
        with naming(path), progress_bar("Interrupted before any result was written.") as show:
            try:
                result = run.finish(lambda step: show(step.progress, _step_text(step)), background)
            except Interrupted as interrupted:
                result = interrupted.result
    common.say_notes(result.notices[len(run.analysis.notes) :])
    common.say(loaded.title or path.name)
    common.say_table(summary_rows(result))
    if result.status in FINISHED:
        return common.say(f"Results are in {out}; open {out / 'report.html'}")
    go_on = "; add --resume to go on" if result.status == "interrupted" else ""
    cause = result.message.capitalize()
    common.say(f"{cause}. The converged steps are in {out}{go_on}", aside=True)
    raise typer.Exit(common.UNFINISHED)
