"""Defines the command `fesfrc calibrate`."""

import math
import textwrap
from os.path import commonprefix
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.cli import common

if TYPE_CHECKING:
    from fesfrc.studies.calibration.calibration import Calibration


def _without_folder(name: str, files: list[Path]) -> str:
    """The name of a curve starts with its file, and may go on with a column such as "F / kN"."""
    file = next((file for file in files if name.startswith(str(file))), None)
    return name.replace(str(file), file.name, 1) if file else name


def _own_parts(names: list[str]) -> list[str]:
    shared = commonprefix([name.split(", ")[:-1] for name in names]) if len(names) > 1 else []
    return [", ".join(name.split(", ")[len(shared) :]) for name in names]


def _say_columns(found: "Calibration", files: list[Path]) -> None:
    names_by_columns: dict[str, list[str]] = {}
    for curve in found.measurements:
        names_by_columns.setdefault(curve.columns, []).append(_without_folder(curve.name, files))
    for columns, names in names_by_columns.items():
        is_all = len(names) == len(found.measurements) > 1
        common.say(f"Columns of {'each prism' if is_all else '; '.join(names)}: {columns}")


def _mean(rows: list[dict[str, float]], name: str) -> float:
    known = [row[name] for row in rows if not math.isnan(row.get(name, math.nan))]
    return sum(known) / len(known) if known else math.nan


def _table(found: "Calibration", first_crack: float | None, files: list[Path]) -> list[list[str]]:
    standard, names = found.standard, list(found.fitted.values)
    rows = []
    if not found.measurements:
        given = dict(zip(standard.residual_names, found.tested.tolist(), strict=True))
        given[standard.first_name] = first_crack or math.nan
        rows.append(("test", standard.with_derived(given)))
    labels = _own_parts([_without_folder(curve.name, files) for curve in found.measurements])
    rows += zip(labels, (curve.values for curve in found.measurements), strict=True)
    if len(labels) > 1:
        measured = [values for _, values in rows]
        rows.append(("mean", {name: _mean(measured, name) for name in names}))
    rows += [(curve.name, curve.values) for curve in (found.fitted, found.confirmed) if curve]

    def cell(value: float) -> str:
        return "" if math.isnan(value) else f"{value:.2f}"

    cells = [[name, *(cell(values.get(n, math.nan)) for n in names)] for name, values in rows]
    return [["MPa", *names], *cells]


def command(
    fc: Annotated[float, typer.Option("--fc", help="Mean cylinder strength.")],
    out: Annotated[
        Path, typer.Option(metavar="CARD.toml", help="The card; its plot goes beside it.")
    ],
    standard: Annotated[
        str | None,
        typer.Option(
            metavar="en14651|uni11039|c1609",
            help="By default that of the strengths, and en14651 for curves.",
        ),
    ] = None,
    fR: Annotated[
        tuple[float, float, float, float] | None,
        typer.Option("--fR", "--fr", metavar="R1 R2 R3 R4", help="Residual strengths of EN 14651."),
    ] = None,
    feq: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="F06 F3", help="feq(0-0.6) and feq(0.6-3) of UNI 11039."),
    ] = None,
    fD: Annotated[
        tuple[float, float] | None,
        typer.Option("--fD", "--fd", metavar="F600 F150", help="Residual strengths of ASTM C1609."),
    ] = None,
    first_crack: Annotated[
        float | None, typer.Option(help="The standard's fL, f1f or f1, to which ft is fitted.")
    ] = None,
    curves: Annotated[
        list[Path] | None,
        typer.Option(
            "--curve", metavar="FILE", help="The file of a test; repeat it for more prisms."
        ),
    ] = None,
    ft: Annotated[float | None, typer.Option("--ft", help="Tensile strength.")] = None,
    E: Annotated[float | None, typer.Option("--E", help="Elastic modulus.")] = None,
    span: Annotated[float | None, typer.Option(help="Span, if not the standard's.")] = None,
    height: Annotated[float | None, typer.Option(help="Overall height of the prism.")] = None,
    width: Annotated[float | None, typer.Option(help="Width of the prism.")] = None,
    notch: Annotated[float | None, typer.Option(help="Depth of the notch; 0 for none.")] = None,
    gauge: Annotated[
        str | None,
        typer.Option(
            metavar="cmod|ctod|deflection|stroke",
            help="What the curves measure: mouth or tip opening, net deflection, or stroke.",
        ),
    ] = None,
    load_column: common.LoadColumns = None,
    gauge_columns: common.GaugeColumns = None,
    support_columns: common.SupportColumns = None,
    load_factor: common.LoadFactor = None,
    load_unit: common.LoadUnit = None,
    gauge_unit: common.GaugeUnit = None,
    clean: common.Clean = True,
) -> None:
    """Make a material card from EN 14651, UNI 11039 or ASTM C1609 results."""
    # Every option but `out` is the argument of `calibrate` that has the same name.
    arguments = {name: value for name, value in locals().items() if value is not None}
    del arguments["out"]

    from fesfrc.studies.calibration.calibrate import calibrate
    from fesfrc.studies.calibration.card import check_card_path

    check_card_path(out)
    common.announce_compiling()
    found = calibrate(**arguments)
    found.save(out)
    test = found.standard
    common.say(f"{test.title} prism: {test.prism}")
    _say_columns(found, curves or [])
    common.say_table(_table(found, first_crack, curves or []))
    origin = "measured" if found.measurements else "of the fit"
    name = "Limit of proportionality" if test.first_name == "fL" else "First-crack strength"
    common.say(f"{name} {test.first_name}, {origin}: {found.limit_of_proportionality:.2f} MPa")
    reached = found.model_code_class or "none"
    common.say(f"Model Code class, with 0.7 of the means as characteristic strengths: {reached}")
    for line in found.report:
        common.say(textwrap.fill(line, 100))
    common.say_notes(found.notices)
    common.say(f"Wrote {out} and {out.with_suffix('.png')}")
