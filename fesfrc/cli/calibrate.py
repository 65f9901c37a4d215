"""fesfrc calibrate"""

from pathlib import Path
from typing import Annotated

import typer

from fesfrc.cli import common


def _without_folder(name: str, files: list[Path]) -> str:
    """The name of a curve starts with its file, and may go on with a column such as "F / kN"."""
    file = next((file for file in files if name.startswith(str(file))), None)
    return name.replace(str(file), file.name, 1) if file else name


def command(
    fc: Annotated[float, typer.Option("--fc", help="Mean cylinder strength.")],
    out: Annotated[
        Path, typer.Option(metavar="CARD.toml", help="The card; its plot goes beside it.")
    ],
    fR: Annotated[
        tuple[float, float, float, float] | None,
        typer.Option("--fR", "--fr", metavar="R1 R2 R3 R4", help="Residual flexural strengths."),
    ] = None,
    curves: Annotated[
        list[Path] | None,
        typer.Option("--curve", help="A load-CMOD file; repeat it for more prisms."),
    ] = None,
    ft: Annotated[float | None, typer.Option("--ft", help="Tensile strength.")] = None,
    E: Annotated[float | None, typer.Option("--E", help="Elastic modulus.")] = None,
) -> None:
    """Make a material card from EN 14651 results."""
    from fesfrc.studies.calibration.calibrate import calibrate
    from fesfrc.studies.calibration.card import check_card_path

    check_card_path(out)
    common.announce_compiling()
    found = calibrate(fc, fR=fR, curves=curves or (), ft=ft, E=E)
    found.save(out)
    rows = [["MPa", "fL", "fR1", "fR2", "fR3", "fR4"]]
    if not found.measurements:
        rows.append(["test", "", *(f"{value:.2f}" for value in found.tested)])
    for curve in filter(None, [*found.measurements, found.fitted, found.confirmed]):
        strengths = (curve.limit_of_proportionality, *curve.residual_strengths)
        rows.append(
            [_without_folder(curve.name, curves or []), *(f"{value:.2f}" for value in strengths)]
        )
    common.say_table(rows)
    origin = "measured" if found.measurements else "of the fit"
    common.say(f"Limit of proportionality fL, {origin}: {found.limit_of_proportionality:.2f} MPa")
    common.say(f"Model Code class, from mean strengths: {found.model_code_class or 'none'}")
    common.say_notices(found.notices)
    common.say(f"Wrote {out} and {out.with_suffix('.png')}")
