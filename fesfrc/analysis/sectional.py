"""Checks a beam model as `check` does, and applies the sectional models to it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fesfrc.errors import InputError
from fesfrc.model.completed import RoutedBar
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.model import Model
from fesfrc.sectional.beam import Sectional, apply_models, idle_inputs
from fesfrc.sectional.evaluate import Level, check_level
from fesfrc.sectional.flexure import Valley, valley
from fesfrc.sectional.inputs import check_inputs, contradictions
from fesfrc.sectional.own_equations import OwnEquations
from fesfrc.sectional.placing import Placed, with_inputs
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.uncounted import uncounted

if TYPE_CHECKING:
    from fesfrc.sectional.moment_curvature import MomentCurvature


def _check_on_mesh(completed: Completed) -> None:
    """Meshing takes longer than all the equations, so it is skipped where it can find nothing.

    That is so for a whole beam with the default mesh, on which nothing is placed by coordinates.
    """
    beam, given = concrete_beam(completed.member)[0], completed.given
    by_coordinates = (
        any(isinstance(each, RoutedBar) for each in beam.bars)
        or any(stage.forces or stage.displacements for stage in beam.stages)
        or beam.gauges
    )
    if by_coordinates or beam.notch or beam.openings or given.mesh.size or given.mesh.element:
        from fesfrc.fem.discretise import discretise

        discretise(completed.member)


def _checked(model: Model, design: bool, inputs: dict[str, Any]) -> tuple[Completed, Placed]:
    check_inputs(inputs)
    completed = complete(model)
    _check_on_mesh(completed)
    placed = with_inputs(completed, design, inputs)
    if placed.completed is not completed:
        _check_on_mesh(placed.completed)
    return completed, placed


def shear(
    model: Model,
    level: Level = "mean",
    *,
    equations: OwnEquations | Any = None,  # Any, or type checkers would refuse `**numbers`
    **inputs: Any,
) -> Sectional:
    """Work out the shear capacity of a concrete beam by every sectional model that applies.

    Args:
        model: A model with a `beam`.
        level: "mean" to predict a test, or "design" for characteristic strengths and partial
            factors.
        equations: Your own equations by name, such as `{"mine": f}`. `f(beam)` returns a force in
            N, and reads the symbols as attributes: `beam.bw`, `beam.d`, `beam.fc` and so on. If it
            fails for this beam, the cause is in `skipped`.
        **inputs: Symbols that add to or replace those that the beam gives, such as `feq=2.7`, in N,
            mm and MPa. One that a model file has a key for acts as that key does.

    Returns:
        An object whose `capacities` has the capacity `V` and its parts in N by model id, and whose
        `skipped` has the reason for each model that was left out. `flexure` has the moment, the
        place and the shear at which the beam first fails in bending.

    Raises:
        InputError: The model is no concrete beam, or `check` would refuse it.
    """
    check_level(level)
    completed, (changed, beam, notes) = _checked(model, level == "design", inputs)
    found = apply_models(beam, equations)
    notes += [*uncounted(changed, concrete_beam(changed.member)[0]), *contradictions(beam, inputs)]
    notes += idle_inputs(completed, beam, inputs, equations)
    return replace(found, notices=tuple(notes))


def imam_valley(model: Model, **inputs: Any) -> Valley:
    """Work out Imam's ratio of shear to flexural capacity for the section of a concrete beam.

    Args:
        model: A model with a `beam`.
        **inputs: Symbols that add to or replace those that the beam gives, such as `feq=2.7`, in N,
            mm and MPa.

    Returns:
        The valley, with `ratio(slenderness, F)` for any a/d and fibre factor, the a/d of its
        `lowest` point and its `rims`, and the `optimum` fibre factor.
    """
    beam = _checked(model, False, inputs)[1].beam
    try:
        return valley(beam)
    except InputError as error:
        raise InputError(f"Imam's valley {error}") from None


def moment_curvature(model: Model, length: float | None = None) -> "MomentCurvature":
    """Work out moment against curvature for the section of a concrete beam.

    That is the section at the largest moment of the critical shear span. It is cut into layers with
    the material laws of the solver, and every bar is bonded. The beam's `axial_load` acts at the
    centroid.

    Args:
        model: A model with a `beam`.
        length: The crack spacing that turns crack widths into strains, in mm. By default it is half
            the height.

    Returns:
        Arrays of `curvature` in 1/mm, `moment` in N mm and `top_strain`, and the largest moment as
        `capacity`.
    """
    from fesfrc.sectional.moment_curvature import bend

    if length is not None and not length > 0:
        raise InputError("length: give a crack spacing above 0, in mm")
    completed = complete(model)
    _check_on_mesh(completed)
    beam, concrete = concrete_beam(completed.member)
    return bend(beam.peak_section, concrete, beam.axial_load, length)
