"""Defines the command `fesfrc safety`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from fesfrc.cli import common
from fesfrc.cli.progress import all_or_nothing, counting_runs

if TYPE_CHECKING:
    from fesfrc.studies.safety.safety import Safety


def _say_runs(found: "Safety") -> None:
    rows = [["Strengths", "Load (kN)", "Failure", "Materials (MPa; Gf in N/mm)"]]
    for level, each in found.runs.items():
        start = [level, f"{each.load_kN:.4g}", each.described] if each.load_kN else [level, "-", ""]
        materials = [
            f"{name}: " + ", ".join(f"{key} {float(f'{v:.3g}'):g}" for key, v in values.items())
            for name, values in each.strengths.items()
        ]
        for material in materials or [""]:
            rows.append([*start, material])
            start = ["", "", ""]
    common.say_table(rows)
    for level, each in found.runs.items():
        loads = each.loads_kN[1:]
        if loads:
            listed = " and ".join(f"{load:.4g}" for load in loads)
            common.say(f"  The {level} strengths less 0.1% and 0.2% give {listed} kN.")


def _say_formats(found: "Safety") -> None:
    from fesfrc.studies.safety.formats import GAMMA_RD, GLOBAL_FACTOR

    uncertainty = f"gamma_Rd {found.gamma_Rd:g}"
    ways = {
        "global": f"the global load over {GLOBAL_FACTOR} and {uncertainty}",
        "partial": "the load with design strengths"
        + f", over {uncertainty}/{GAMMA_RD}" * (found.gamma_Rd > GAMMA_RD),
    }
    if found.gamma_R is not None:
        ways["ecov"] = (
            f"the mean load over gamma_R {found.gamma_R:.2f} (V_R {found.V_R:.1%}, "
            f"beta {found.beta:g}) and {uncertainty}"
        )
    rows = [["Format", "Design load (kN)", "From"]]
    for name, load in found.design_kN.items():
        reasons = "; ".join(found.withheld.get(name, []))
        rows.append([name, f"{load:.4g}", ways[name]] if load else [name, "meaningless", reasons])
    common.say_table(rows)


def command(
    model: common.ModelName,
    as_json: common.AsJson = False,
    gamma_rd: Annotated[float, typer.Option(help="The factor for model uncertainty.")] = 1.06,
    beta: Annotated[float, typer.Option(help="The reliability index, for ECOV.")] = 3.8,
    settings: common.KeyChanges = None,
) -> None:
    """Work out a design load from the analysis: by ECOV, the global factor and partial factors.

    The strengths of the model are taken as mean values.
    """
    from fesfrc.studies.safety.safety import safety

    loaded, path = common.load_model(model, settings)
    with all_or_nothing(path) as show:
        found = safety(loaded, gamma_Rd=gamma_rd, beta=beta, progress=counting_runs(show, "of"))
    if as_json:
        common.say_json(asdict(found))
    else:
        common.say(loaded.title or path.name)
        _say_runs(found)
        common.say()
        _say_formats(found)
        common.say()
    common.say_notes(found.notices)
    if not any(found.design_kN.values()):
        raise typer.Exit(common.UNFINISHED)
