"""Defines the command `fesfrc plot`."""

from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fesfrc.cli import common
from fesfrc.errors import InputError
from fesfrc.figures.palette import FORMATS, checked_suffix

if TYPE_CHECKING:
    from fesfrc.analysis.result import Result

_DRAWINGS = (".dxf", ".csv", ".vtu")
_WHOLE_RUN = ("curve", "crack-width", "end-slip")
_ANIMATION = "animation"
_FIGURES = (
    "Any of: curve, crack-width, end-slip; cracks, crack-points, crack-status, section-forces, "
    "shear-transfer, bars, trajectories, deformed, damage; stress- or strain- with xx, yy, xy, 1 "
    "or 2; displacement- with x or y; bar- with stress, strain or slip; animation. "
    "By default the curve and the cracks."
)


def _targets(names: list[str], out: Path, kind: str, has_tests: bool) -> dict[str, Path]:
    """Return the file of each figure. `out` is one of them, or their folder."""
    suffix = out.suffix.lower()
    if suffix not in (*(f".{each}" for each in FORMATS), *_DRAWINGS, ".gif"):
        suffix = checked_suffix(kind)
        names = names or ["curve", "cracks"]
        return {name: out / (name + (".gif" if name == _ANIMATION else suffix)) for name in names}
    implied = _ANIMATION if suffix == ".gif" else "curve" if has_tests else "cracks"
    if len(names) > 1:
        raise InputError(f"--out {out}: a file holds one figure; name a folder")
    if suffix in _DRAWINGS and names not in ([], ["cracks"]):
        raise InputError(f"--out {out}: only cracks go into such a file; end it with .png or .pdf")
    return {names[0] if names else implied: out}


def _labelled(files: list[Path], labels: list[str]) -> dict[str, Path]:
    from fesfrc.files.workbooks import split_sheet

    if labels and not len(files) == len(labels) == len(set(labels)):
        raise InputError("--label: give a different one for each --test, in the same order")
    names = [split_sheet(file)[1] or file.stem for file in files]
    own = [n if names.count(n) == 1 else str(file) for n, file in zip(names, files, strict=True)]
    return dict(zip(labels or own, files, strict=True))


def _write(
    result: "Result", name: str, path: Path, when: dict[str, Any], look: dict[str, Any]
) -> None:
    if name == _ANIMATION:
        result.animate(path)
    elif path.suffix.lower() in _DRAWINGS:
        result.export_cracks(path, **when)
    elif name in _WHOLE_RUN:
        result.plot(name, path, **look)
    else:
        result.plot(name, path, columns=look["columns"], title=look["title"], **when)


def _say_ratios(result: "Result", tests: dict[str, Any]) -> None:
    from fesfrc.results.comparison import ratio_rows

    comparisons = result.compare(tests)
    rows = ratio_rows(comparisons)
    for row, each in zip(rows, comparisons.values(), strict=False):
        figures = zip(
            astuple(each.test), astuple(each.analysis), ("kN", "kN/mm", "mm"), strict=True
        )
        for column, (tested, computed, unit) in enumerate(figures, 1):
            if tested and computed:
                row[column] += f" ({tested:.4g}/{computed:.4g} {unit})"
        row[2] += f" at {each.stiffness_at_kN:.3g} kN" * bool(each.stiffness)
    at_peak = f"{(result.gauge or 'gauge').capitalize()} at the peak"
    common.say_table([["Test over prediction", "Peak", "Stiffness", at_peak], *rows])
    for note in dict.fromkeys(note for each in comparisons.values() for note in each.notes):
        labels = [label for label, each in comparisons.items() if note in each.notes]
        common.say_notes([f"{', '.join(labels)}: {note}"])


def command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="The folder of a run.")],
    figures: Annotated[
        list[str] | None, typer.Argument(metavar="[FIGURE]...", help=_FIGURES)
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            help="A folder, by default RESULTS/figures. Or one file: .png, .pdf, .svg or .gif, "
            "or .dxf, .csv or .vtu for the crack lines."
        ),
    ] = None,
    kind: common.FigureFormat = "png",
    step: Annotated[
        str | None,
        typer.Option(
            help="A number, first_crack, first_yield, first_crushing, peak, failure or last. "
            "By default figures show the failure, and files of crack lines the last step."
        ),
    ] = None,
    load: Annotated[
        float | None, typer.Option(help="In place of a step, the state at this load in kN.")
    ] = None,
    test: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Overlay and compare a measured curve: a file, FILE.xlsx:SHEET, or an example.",
        ),
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", help="In the key, for each --test; by default its file's name."),
    ] = None,
    load_columns: common.LoadColumns = None,
    gauge_columns: common.GaugeColumns = None,
    support_columns: common.SupportColumns = None,
    load_factor: common.LoadFactor = None,
    load_unit: common.LoadUnit = None,
    gauge_unit: common.GaugeUnit = None,
    clean: common.Clean = True,
    equations: Annotated[
        bool, typer.Option(help="Whether the curve shows the main equations, and the range.")
    ] = True,
    columns: common.FigureColumns = 2,
    title: Annotated[bool, typer.Option(help="Whether figures have a heading.")] = True,
) -> None:
    """Draw figures for a paper from a stored result."""
    from fesfrc.analysis.measured import reading_of
    from fesfrc.analysis.result import open_result
    from fesfrc.files.curve_options import CurveOptions
    from fesfrc.files.measured_curve import measured_curve
    from fesfrc.model.examples import curve_path

    names = [name.strip().lower().replace("_", "-") for name in figures or ()]
    folder = results.parent if results.is_file() else results
    targets = _targets(names, out or folder / "figures", kind, bool(test))
    if test and targets.keys().isdisjoint(_WHOLE_RUN):
        raise InputError(f"--test: it goes on {' or '.join(_WHOLE_RUN)}; name one of them")
    options = CurveOptions(
        load_columns, gauge_columns, support_columns, load_factor, load_unit, gauge_unit, clean
    )
    if not test and options.are_given:
        raise InputError("the columns, units and cleaning describe a measured curve; add --test")
    files = _labelled(test or [], labels or [])
    if (step, load) != (None, None) and targets.keys() <= {*_WHOLE_RUN, _ANIMATION}:
        raise InputError("--step, --load: these figures show the whole run; leave the option out")
    result = open_result(results)
    when = {
        "step": int(step) if step and step.removeprefix("-").isdecimal() else step,
        "load_kN": load,
    }
    look = {"columns": columns, "title": title, "equations": equations}
    for name, path in targets.items():
        tests = {}
        for label, file in files.items() if name in _WHOLE_RUN else ():
            tests[label] = measured_curve(curve_path(file), reading_of(result, name), options)
            common.say(f"Columns of {file}: {tests[label].columns}")
        with suppress(OSError):  # writing then says why
            path.parent.mkdir(parents=True, exist_ok=True)
        _write(result, name, path, when, look | {"tests": tests})
        if tests and name == "curve":
            _say_ratios(result, tests)
        common.say(f"Wrote {path}")
