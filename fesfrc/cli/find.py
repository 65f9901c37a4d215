"""Defines the command `fesfrc find`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.cli import common
from fesfrc.cli.progress import all_or_nothing, counting_runs

if TYPE_CHECKING:
    from fesfrc.studies.finding.answer import Answer

_PICTURE = "find.png"


def _say_equations(found: "Answer") -> None:
    numbers: dict[str, int] = {}
    has_classes = any(each.fibre_class for each in found.equations.values())
    rows = [["Equation", "Value", "Class" * has_classes, "Notes"]]
    for name, each in found.equations.items():
        value = "none in the range" if each.value is None else f"{float(f'{each.value:.3g}'):g}"
        rows.append([name, value, each.fibre_class or "", common.cite(each.warnings, numbers)])
    common.say("\nThe same question, by each equation with mean strengths:")
    common.say_table(rows)
    if numbers:
        common.say()
        common.say_table([[str(number), note] for note, number in numbers.items()])


def command(
    model: common.ModelName,
    vary: Annotated[
        tuple[str, float, float],
        typer.Option(
            metavar="KEY[,KEY] LOW HIGH",
            help="The keys that take the value, and its range, such as fR1,fR3 0 8.",
        ),
    ],
    until: Annotated[
        str, typer.Option(metavar="flexure|LOAD_KN", help="How to fail, or what load to carry.")
    ] = "flexure",
    as_json: common.AsJson = False,
    out: common.Folder = None,
    settings: common.KeyChanges = None,
) -> None:
    """Find the least value of a key at which a member fails in flexure, or carries a load."""
    from fesfrc.files.output import OutputFolder
    from fesfrc.studies.finding.find import find

    loaded, path = common.load_model(model, settings)
    folder = OutputFolder(out or common.default_folder(path), "find", [_PICTURE])
    with all_or_nothing(path) as show:
        found = find(loaded, *vary, until=until, progress=counting_runs(show, "of about"))
    if as_json:
        common.say_json(asdict(found))
    else:
        common.say(f"{loaded.title or path.name}\n{found.headline}.")
        common.say_table(found.facts)
        if found.equations:
            _say_equations(found)
    common.say_notes(found.notices)
    with folder.replacing(last=_PICTURE) as staged:
        found.plot(staged / _PICTURE)
    common.say(f"The capacity against the value is drawn in {folder.path / _PICTURE}", as_json)
