"""Defines the command `fesfrc shear`."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fesfrc.cli import common
from fesfrc.errors import InputError, naming

if TYPE_CHECKING:
    from fesfrc.sectional.beam import Sectional
    from fesfrc.sectional.evaluate import Capacity

_FORCES = ("V", "concrete", "fibres", "stirrups")
_FLEXURE = "mc2010_flexure"


def _entry(capacity: "Capacity") -> dict[str, Any]:
    entry = asdict(capacity)
    del entry["model"]
    if capacity.profiles is None:
        del entry["profiles"]
    forces = {f"{name}_kN": entry.pop(name) for name in (*_FORCES, "limit")}
    return {name: force and force / 1000 for name, force in forces.items()} | entry


def _against_print(capacity: "Capacity") -> list[str]:
    from fesfrc.sectional.catalogue import MODELS, OFF_PRINT

    if capacity.model not in MODELS:
        return []
    if capacity.model in OFF_PRINT:
        return [f"it deviates from printed numbers by up to {OFF_PRINT[capacity.model]}%"]
    return [] if capacity.verified else ["no printed capacity tests it"]


def _say_capacities(found: "Sectional") -> None:
    numbers: dict[str, int] = {}
    rows = [["Model", "V (kN)", "concrete", "fibres", "stirrups", "Notes"]]
    for name, capacity in found.capacities.items():
        forces = [f"{getattr(capacity, part) / 1000:7.1f}" for part in _FORCES]
        if not capacity.is_sum and not capacity.fibres:
            forces[1:] = [f"{'-':>7}"] * 3
        notes = *_against_print(capacity), *capacity.warnings, *capacity.notes
        rows.append([name, *forces, common.cite(notes, numbers)])
    if found.capacities:
        common.say_table(rows)
    common.say("\nFlexural capacity:")
    rows = []
    for name, each in found.flexure.items():
        cited = f"; see {common.cite(each['notes'], numbers)}" if each["notes"] else ""
        at = f"at a shear of {each['V_kN']:.1f} kN, at x = {each['x_mm']:.0f}"
        rows.append([name, f"{each['M_kNm']:.1f} kNm, {at}{cited}"])
    common.say_table(rows or [[f"There is none, as {_FLEXURE} {found.skipped[_FLEXURE]}."]])
    if numbers:
        common.say("\nNotes:")
        common.say_table([[str(number), note] for note, number in numbers.items()])


def _say_left_out(found: "Sectional") -> None:
    by_reason: dict[str, list[str]] = {}
    for name, reason in found.skipped.items():
        by_reason.setdefault(reason, []).append(name)
    if not found.capacities and len(by_reason) == 1:
        common.say()
        common.say_table([[f"Every equation is left out, as it {reason}."] for reason in by_reason])
        return
    common.say("\nLeft out (give a missing symbol with --input NAME=VALUE):")
    common.say_table([[f"{', '.join(names)}: {reason}"] for reason, names in by_reason.items()])


def _symbols(options: list[str]) -> dict[str, Any]:
    from fesfrc.model.overrides import parse_override
    from fesfrc.sectional.inputs import check_inputs

    try:
        symbols = dict(map(parse_override, options))
    except InputError as error:
        cure = str(error).replace("--set", "--input", 1).replace("mesh.size=12.5", "feq=2.7")
        raise InputError(cure) from None
    with naming("--input"):
        check_inputs(symbols)
    return symbols


def _about_own(found: "Sectional", names: Iterable[str]) -> Iterator[str]:
    """Say what would be easy to miss among the notes on fifty other models."""
    for name in names:
        if name in found.skipped:
            yield f"{name} gives no capacity: it {found.skipped[name]}"
        else:
            yield from (f"{name}: {warning}" for warning in found.capacities[name].warnings)


def announce_layered() -> None:
    from fesfrc.sectional.layered.capacity import needs_compiling

    if needs_compiling():
        common.say_compiling("layered_mcft", 8)


def _plot_profiles(found: "Sectional", path: Path, title: str) -> None:
    from fesfrc.figures.profiles import plot_profiles
    from fesfrc.sectional.beam import LAYERED

    if LAYERED in found.skipped:
        raise InputError(f"--plot: nothing to draw, as {LAYERED} {found.skipped[LAYERED]}")
    plot_profiles(found.capacities[LAYERED], path, title=title)


def command(
    model: common.ModelName,
    as_json: common.AsJson = False,
    design: Annotated[bool, typer.Option("--design", help="Design values, not mean ones.")] = False,
    settings: common.KeyChanges = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option("--input", metavar="NAME=VALUE", help="Give a symbol, such as feq=2.7."),
    ] = None,
    equation: common.Equations = None,
    valley: Annotated[Path | None, typer.Option(help="Draw Imam's valley into this file.")] = None,
    plot: Annotated[
        Path | None,
        typer.Option(help="Draw the strains, stresses and cracks of layered_mcft into this file."),
    ] = None,
) -> None:
    """Work out the shear capacity by every sectional model that applies, and that in bending."""
    from fesfrc.analysis.sectional import imam_valley, shear
    from fesfrc.sectional.own_equations import load_equations

    loaded, path = common.load_model(model, settings)
    symbols = _symbols(inputs or [])
    equations = load_equations(equation)
    with naming(path):
        if not design and loaded.beam is not None:
            announce_layered()
        found = shear(loaded, "design" if design else "mean", equations=equations, **symbols)
        flexure = found.flexure
        if valley is not None:
            from fesfrc.figures.valley import plot_valley

            plot_valley(imam_valley(loaded, **symbols), valley, title=loaded.title)
        if plot is not None:
            _plot_profiles(found, plot, loaded.title)
    common.say_notes(found.notices)
    common.say_notes(_about_own(found, equations))
    if as_json:
        models = {name: _entry(capacity) for name, capacity in found.capacities.items()}
        level = "design" if design else "mean"
        report = {"level": level, "models": models, "flexure": flexure, "skipped": found.skipped}
        return common.say_json(report | {"notices": found.notices})
    common.say(f"{loaded.title or path.name}: {'design' if design else 'mean'} capacities")
    _say_capacities(found)
    return _say_left_out(found)
