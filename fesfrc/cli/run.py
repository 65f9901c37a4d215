"""Defines the command `fesfrc run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.background import BackgroundProcess
from fesfrc.cli import common
from fesfrc.cli.progress import case_counter, progress_bar
from fesfrc.errors import InputError, naming

if TYPE_CHECKING:
    from fesfrc.solver.step import Step
    from fesfrc.studies.twins.twins import TwinsRun

_MOST_NOTES = 10


def _step_text(step: "Step") -> str:
    readings = [f"{name} {value:.3f} mm" for name, value in list(step.gauges.items())[:2]]
    cracks = f"{len(step.fields.cracks)} smeared cracks"
    return "  ".join([f"step {step.number}  {step.load / 1000:.2f} kN", *readings, cracks])


def _run_twins(
    twins: "TwinsRun", out: Path, jobs: int | None, scheduler: str | None, said: list[str]
) -> bool:
    """Say what came of them, and return whether any has finished."""
    from fesfrc.studies.twins.twins import PICTURE, TWINS_TABLE

    with case_counter(out, "twins") as progress:
        result = twins.finish(jobs, scheduler, progress)
    view = result._view()
    common.say_notes([note for note in view.notes if note not in said][:_MOST_NOTES])
    common.say(view.title)
    common.say_table(view.facts)
    common.say(f"Their table is {out / TWINS_TABLE}; open {out / PICTURE}")
    return result.summary["finished"] > 0


def command(
    model: common.ModelName,
    out: common.Folder = None,
    settings: common.KeyChanges = None,
    threads: Annotated[int, typer.Option(min=1, max=256, help="They pay on large meshes.")] = 1,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the last saved step.")
    ] = False,
    twins: Annotated[
        int | None,
        typer.Option(min=2, metavar="N", help="Also analyse N specimens that differ by chance."),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Another gives other twins.")] = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Analyse a model, and write its curve, cracks and report."""
    for name, value in {"--seed": seed, "--jobs": jobs, "--scheduler": scheduler}.items():
        if value is not None and twins is None:
            other = ". One run shares its work with --threads" * (name == "--jobs")
            raise InputError(f"{name}: it is for twins; add --twins N, or leave it out{other}")
    with BackgroundProcess("from fesfrc.export.pictures import warm_up; warm_up()") as background:
        loaded, path = common.load_model(model, settings)
        out = out or common.default_folder(path)

        from fesfrc.analysis.running import Interrupted, Run, can_resume
        from fesfrc.export.wording import summary_rows
        from fesfrc.solver.step import FINISHED

        with naming(path):
            # Twins go on by themselves, also once the run before them has finished.
            resume &= not twins or can_resume(out)
            run, of_twins = Run(loaded, out, threads, resume), None
            if twins:
                from fesfrc.studies.twins.twins import TwinsRun

                of_twins = TwinsRun(loaded, twins, seed, out)
        notes = run.analysis.notes
        common.say_notes(note for note in notes if not (twins and note.startswith("scatter: ")))
        common.announce_compiling(run.analysis.needs_compiling())
        with naming(path), progress_bar("Interrupted before any result was written.") as show:
            try:
                result = run.finish(lambda step: show(step.progress, _step_text(step)), background)
            except Interrupted as interrupted:
                result = interrupted.result
    common.say_notes(result.notices[len(notes) :])
    common.say(loaded.title or path.name)
    common.say_table(summary_rows(result))
    is_finished = result.status in FINISHED
    if is_finished:
        common.say(f"Results are in {out}; open {out / 'report.html'}")
    else:
        go_on = "; add --resume to go on" if result.status == "interrupted" else ""
        cause = result.message.capitalize()
        common.say(f"{cause}. The converged steps are in {out}{go_on}", aside=True)
    if of_twins is not None and result.status != "interrupted":
        is_finished &= _run_twins(of_twins, out, jobs, scheduler, result.notices)
    elif (out / "twins.csv").exists():
        common.say_notes([f"{out / 'twins.csv'}: those twins are of an earlier run"])
    if not is_finished:
        raise typer.Exit(common.UNFINISHED)
