"""Answers the question of `find` by the sectional models, and by the Model Code's minimum."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from fesfrc.errors import InputError
from fesfrc.files.display.entries import Entry
from fesfrc.model.defaults.complete import complete
from fesfrc.model.fibre_classes import KG_M3_PER_PCT, LETTERS, classes_with
from fesfrc.model.model import Model
from fesfrc.model.spelling import spelt_as
from fesfrc.sectional.beam import FLEXURE, apply_models
from fesfrc.sectional.catalogue import MODELS
from fesfrc.sectional.description import describe
from fesfrc.sectional.evaluate import Capacity
from fesfrc.sectional.features import FIBRES, features_of
from fesfrc.sectional.flexure import valley
from fesfrc.sectional.moment_curvature import first_failure
from fesfrc.sectional.relations import residual_stress
from fesfrc.sectional.roots import smooth_root
from fesfrc.sectional.scope import concrete_beam, given_concrete
from fesfrc.sectional.spread import capacity
from fesfrc.sectional.symbols import SectionalBeam
from fesfrc.studies.finding.question import Question

COMMON_ASPECT_RATIO = 65  # of hooked fibres, where the model describes none
_LARGEST_FIBRE_FACTOR = 3.0


@dataclass(frozen=True, repr=False)
class EquationAnswer(Entry):
    """The `value` is None if none in the range will do."""

    value: float | None
    fibre_class: str | None
    warnings: tuple[str, ...]


def classes_for(question: Question, value: float | None) -> list[str]:
    """List the classes that have the residual strengths of this answer, from the weakest."""
    if not (value and question.names <= {"fR1", "fR3"}):
        return []
    material = question.keys[0].split(".")[1]
    concrete = question.at(value).materials[spelt_as(material, question.model.materials)]
    return classes_with(getattr(concrete, "fR1", 0), getattr(concrete, "fR3", 0))


def _shear_to_carry(beam: SectionalBeam, load_kN: float) -> float:
    span = concrete_beam(beam.member)[0].span
    return 1000 * load_kN * span.shear + span.own_shear


def _margins(
    question: Question, value: float, names: list[str]
) -> Iterator[tuple[str, tuple[float, float]]]:
    """Yield each model's capacity, and by what share the beam exceeds what is asked."""
    beam = describe(complete(question.at(value)))
    present, found = features_of(beam), dict[str, Capacity]()
    for name in (*names, FLEXURE):
        with suppress(InputError):
            found[name] = capacity(name, MODELS[name], beam, present)
    bending = found.pop(FLEXURE).V if FLEXURE in found else first_failure(beam)[1]
    for name, each in found.items():
        if question.load_kN is not None:
            ratio = min(each.V, bending) / _shear_to_carry(beam, question.load_kN)
        elif MODELS[name].failure == "both" and each.limit:  # which is its own flexural capacity
            ratio = (each.concrete + each.fibres + each.stirrups) / each.limit
        else:
            ratio = each.V / bending
        yield name, (each.V, ratio - 1)


def _least(margins: list[tuple[float, float]], whole: bool) -> float | None:
    """Find the value from which on the margin is positive."""
    if margins[-1][1] < 0:
        return None
    for (value, margin), (before, short) in pairwise(reversed(margins)):
        if short < 0:
            return value if whole else value + (before - value) * margin / (margin - short)
    return margins[0][0]


def equation_answers(question: Question) -> dict[str, EquationAnswer]:
    """An equation applies if it suits the strongest beam, and its capacity depends on the keys."""
    suitable = apply_models(describe(complete(question.at(question.values[-1]))), slow=False)
    names = [name for name in suitable.capacities if name != FLEXURE]
    by_value = {}
    for value in question.values:
        with suppress(InputError):  # as for a dosage that is too small to be plausible
            by_value[value] = dict(_margins(question, value, names))
    answers = {}
    for name in names:
        rows = {value: each[name] for value, each in by_value.items() if name in each}
        forces = [force for force, _ in rows.values()]
        if forces and not math.isclose(min(forces), max(forces), rel_tol=1e-6):
            least = _least([(value, row[1]) for value, row in rows.items()], question.whole)
            fibre_class = next(iter(classes_for(question, least)), None)
            answers[name] = EquationAnswer(least, fibre_class, suitable.capacities[name].warnings)
    return answers


def imam_dosage(model: Model, load_kN: float | None) -> float | None:
    """Return the dosage in kg/m3 that Imam's method asks of the model's fibres, if any will do."""
    completed = complete(model)
    beam = describe(completed, inputs={"F": 0.0})
    found = valley(beam)
    factor, slenderness = found.optimum, found.a / found.d_eq
    if load_kN is not None:

        def margin(F: float) -> float:
            shear = min(found.shear(slenderness, F), found.flexural_moment(F) / found.a)
            return shear - _shear_to_carry(beam, load_kN)

        factor = 0.0 if margin(0) >= 0 else None
        if margin(0) < 0 <= margin(_LARGEST_FIBRE_FACTOR):
            factor = smooth_root(margin, 0.0, _LARGEST_FIBRE_FACTOR)
    own = describe(completed)
    per_volume = own.F / own.Vf if given_concrete(model).fibres else COMMON_ASPECT_RATIO
    return factor and 100 * KG_M3_PER_PCT * factor / per_volume


@dataclass(frozen=True, repr=False)
class MinimumStirrups(Entry):
    """Fibres have `replaced` them if fFtuk reaches 0.08 sqrt(fck), and they are `ductile`."""

    replaced: bool
    fFtuk_MPa: float
    needed_MPa: float
    ductile: bool  # fR3k is at least half of fR1k


def minimum_stirrups(model: Model) -> MinimumStirrups | None:
    """Apply fib Model Code 2010, 5.6.3 and 7.7.3.2. A beam without fibres has no answer."""
    s = describe(complete(model), design=True)
    if not FIBRES.is_in(s):
        return None
    stress, needed = s.fFtu if s.has("fFtu") else residual_stress(s), 0.08 * math.sqrt(s.fc)
    ductile = s.has("fFtu") or s.fR3 >= LETTERS["a"] * s.fR1
    return MinimumStirrups(ductile and stress >= needed, stress, needed, ductile)
