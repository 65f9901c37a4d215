"""Defines the command `fesfrc service`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from fesfrc.cli import common
from fesfrc.cli.progress import all_or_nothing

_ROWS = {
    "deflection_mm": ("Deflection (mm)", ".2f"),
    "bar_stress_MPa": ("Stress in the bars (MPa)", ".0f"),
    "spacing_mm": ("Crack spacing (mm)", ".0f"),
    "width_mm": ("Crack width (mm)", ".3f"),
    "long_term_width_mm": ("  long-term (mm)", ".3f"),
    "x_mm": ("  at x (mm)", ".0f"),
}
_MEANING = (
    "The spacing is a mean for the analysis and ec2_2023, and the largest for the others.\n"
    "The analysis gives its widest crack anywhere, and the codes a characteristic one in bending."
)


def command(
    model: common.ModelName,
    load: Annotated[float, typer.Option(metavar="KN", help="The load on the whole beam, in kN.")],
    as_json: common.AsJson = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the cracks at this load into this file.")
    ] = None,
    settings: common.KeyChanges = None,
) -> None:
    """Work out deflection, bar stress and cracks at a load: by the analysis, and by the codes."""
    from fesfrc.analysis.service import service

    loaded, path = common.load_model(model, settings)
    with all_or_nothing(path) as show:
        found = service(
            loaded, load, on_step=lambda step: show(step.progress, f"step {step.number}")
        )
    methods = {n: asdict(each) for n, each in found.methods.items()}
    peak = found.result.peak_load_kN
    if as_json:
        loads = {"load_kN": load, "peak_load_kN": peak}
        common.say_json(loads | methods | {"notices": found.notices})
    else:
        common.say(f"{loaded.title or path.name}: at {load:g} kN, of a peak load of {peak:.4g} kN")
        cracked = ["yes" if each["cracked"] else "no" for each in methods.values()]
        rows = [["", *methods], ["Cracked", *cracked]]
        for key, (label, digits) in _ROWS.items():
            values = (each[key] for each in methods.values())
            rows.append([label, *("-" if v is None else format(v, digits) for v in values)])
        common.say_table(rows)
        common.say(_MEANING)
    common.say_notes(found.notices)
    if plot is not None:
        found.result.plot("cracks", plot, load_kN=load)
