"""A change of any key is refused, changes what the solver gets, or brings a note that names it."""

import itertools
import pickle
import typing
from dataclasses import replace

import pytest

import fesfrc
from fesfrc.fem.discretise import discretise
from fesfrc.model.base import Part, file_key
from fesfrc.model.defaults.complete import complete
from fesfrc.model.defaults.unused import names_key, unused_keys

STEEL = {"type": "steel", "fy": 500}
FIBRES = {"volume_pct": 0.5, "length": 50, "diameter": 0.8}
PLAIN = {"type": "concrete", "fc": 35}
FRC = PLAIN | {"fR1": 3, "fR3": 2.5}
STIRRUPS = {"material": "s", "diameter": 6, "spacing": 200}
BAR = {"material": "s", "depth": 260, "area": 600}
SPAN = {"span": 1600, "shear_span": 700, "height": 300, "width": 150, "material": "c"}
ALONG = {"length": 1800, "height": 300, "width": 150, "material": "c", "self_weight": False}
LAW = {"law": "points", "points": [[0, 3], [0.05, 1], [4, 0]]}


def beam(concrete=PLAIN, bars=(BAR,), steel=STEEL, beam=SPAN, **more):
    materials = {"c": concrete, "s": steel}
    return {"beam": beam | more, "materials": materials, "bars": bars, "mesh": {"size": 100}}


MODELS = {
    "plain": beam(stirrups=STIRRUPS, top_flange={"width": 400, "thickness": 60}),
    "fibres": beam(FRC | {"fibres": FIBRES}, stirrups=STIRRUPS | {"smeared": True}),
    "own law": beam(FRC | {"tension": LAW}, loading="uniform", shear_span=None),
    "rotating": beam(PLAIN | {"crack_model": "rotating", "fibres": FIBRES}),
    "dsfm": beam(PLAIN | {"crack_model": "dsfm"}, web_steel={"material": "s", "ratio": 0.002}),
    "retention": beam(PLAIN | {"shear": {"law": "retention", "beta": 0.2}}),
    "no bars": beam(FRC, bars=(), notch=30) | {"materials": {"c": FRC}},
    "tendon": beam(
        bars=[BAR | {"area": 200, "prestress": 900, "bond": {"law": "plateau", "stress": 5}}],
        steel={"type": "strand"},
    ),
    "along": beam(
        bars=[{"material": "s", "depth": 260, "diameter": 16, "count": 3}],
        steel={"type": "frp", "E": 50_000, "fu": 900},
        beam=ALONG,
        supports=[{"x": 0, "type": "fixed"}, {"x": 1700}],
        loads=[{"from": 700, "to": 1100}],
        openings=[{"x": 1400, "y": 160, "diameter": 80}],
    ),
    "outline": {
        "materials": {"c": FRC, "s": STEEL, "e": {"type": "elastic", "E": 200_000}},
        "mesh": {"outline": [[0, 0], [600, 0], [600, 300], [0, 300]], "size": 100},
        "regions": [
            {"material": "c", "thickness": 90, "reinforcement": [{"material": "s", "ratio": 0.01}]},
            {"material": "e", "thickness": 90, "outline": [[0, 0], [99, 0], [99, 300], [0, 300]]},
        ],
        "bars": [{"material": "s", "area": 200, "path": [[0, 250], [600, 250]]}],
        "supports": [{"line": [[0, 0], [0, 300]], "fix": "xy"}],
        "gauges": {"tip": {"at": [600, 300], "direction": "-y"}},
        "stages": [{"loads": [{"at": [600, 300], "fx": 0.5, "fy": -1}], "target": 3, "steps": 20}],
    },
}
# The first model tries every key. Each of the others tries those tables in which it differs.
TRIED = {
    "fibres": ("materials.c.f", "materials.c.o", "beam.stirrups"),
    **dict.fromkeys(("own law", "rotating", "retention"), ("materials.c", "solver")),
    "dsfm": ("materials.c", "beam.web_steel", "bars"),
    "no bars": ("beam.notch", "beam.end_plates", "materials.c.f"),
    "tendon": ("bars", "materials.s"),
    "along": ("beam", "bars", "materials.s", "materials.c.d"),
    "outline": ("mesh", "regions", "supports", "gauges", "stages", "bars", "materials.e"),
}
# These say what a thing is or where it comes from, and no analysis depends on them.
LABELS = {"format", "title", "source", "type", "output", "recipe"}
# What is tried for a key that has no value, where a plain number or a choice will not do.
SAMPLES = {
    "fibres": FIBRES,
    "dsfm": {"Cs": 0.8},
    "bond": "giuriani",
    "class_": "3c",
    "bar_reach": 15,  # less reaches no further point of this coarse mesh
    "axial_load": 1e5,
    "losses": 0.1,
    "post_tensioned": True,
    "temperature_change": -50,
    **dict.fromkeys(("fR1", "fR2", "fR3", "fR4", "stress", "tau"), 2.0),
    **dict.fromkeys(("fu", "to"), 1200.0),
    **dict.fromkeys(("diameter", "target", "steps"), 12),
}


def choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [each for inner in typing.get_args(annotation) for each in choices(inner)]


def is_number(annotation):
    inner = typing.get_args(annotation)
    is_list = typing.get_origin(annotation) in (tuple, dict)
    return annotation in (int, float) or (not is_list and any(map(is_number, inner)))


def changes(table, prefix=""):
    """Yield each dotted key that the classes have, with other values for it."""
    if isinstance(table, dict | tuple):
        for name, inner in table.items() if isinstance(table, dict) else enumerate(table):
            yield from changes(inner, f"{prefix}{name}.") if isinstance(inner, Part) else ()
        return
    for name, field in type(table).model_fields.items():
        key, value = prefix + file_key(name), getattr(table, name)
        if name in LABELS:
            continue
        if isinstance(value, Part | dict | tuple):
            yield from changes(value, f"{key}.")
        elif isinstance(value, bool):
            yield key, not value
        elif isinstance(value, int | float) and name != "bar_reach":
            yield key, value + 1 if isinstance(value, int) else 0.9 * value or 10
        elif name in SAMPLES or is_number(field.annotation):
            yield key, SAMPLES.get(name, 50)
        yield from ((key, each) for each in choices(field.annotation) if each != value)


def for_the_solver(model):
    """Give all that the solver reads, and the notes."""
    completed = complete(model)
    parts = discretise(completed.member)
    stages = [replace(each, forces=()) for each in parts.specimen.model.stages]
    notes = [*completed.notes, *unused_keys(completed), *parts.notes]
    arrays = replace(parts, specimen=None, notes=None)
    return pickle.dumps((arrays, stages, completed.model.solver)), notes


def first_loads(model):
    return [step.load for step in itertools.islice(fesfrc.steps(model), 40)]


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_the_keys_without_effect_are_those_that_a_note_names(name):
    model, silent, misnamed = fesfrc.Model(**MODELS[name]), [], []
    before, _ = for_the_solver(model)
    for key, value in changes(complete(model).model):
        if not key.startswith(TRIED.get(name, "")):
            continue
        try:
            changed = fesfrc.with_overrides(model, {key: value})
            after, notes = for_the_solver(changed)
        except fesfrc.InputError:
            continue
        naming = [note for note in notes if names_key(note, key)]
        if after == before and not naming:
            silent.append(key)
        # An anchor at one end alone has the whole beam analysed, whatever it holds.
        is_denied = any("does not use" in note for note in naming) and value not in ("start", "end")
        if after != before and is_denied and first_loads(changed) != first_loads(model):
            misnamed.append(key)
    assert (silent, misnamed) == ([], [])


@pytest.mark.parametrize("name", MODELS)
def test_a_saved_model_brings_no_note_that_its_original_lacks(name):
    completed = complete(fesfrc.Model(**MODELS[name]))
    assert set(unused_keys(complete(completed.model))) <= set(unused_keys(completed))


def test_strengths_that_the_law_of_a_card_overrules_come_with_a_warning():
    with pytest.warns(UserWarning, match="fR1: the analysis does not use this"):
        fesfrc.card("minelli-nsc1-frc1", fR1=4)
