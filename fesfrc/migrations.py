"""Brings what earlier releases stored up to today's form. No other module knows of those forms.

It works on plain tables and arrays, before any class checks them.
"""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

Tables = dict[str, Any]
Arrays = dict[str, Any]

_RECOGNISED = (
    "recipe: there is none, but the file spells out its defaults as those that release 0.1 saved, "
    "so it keeps that release's recipe 1; add recipe = 1 to say so, or name a later one"
)
_SAVED_SHARE = 0.75  # of the marks below; whoever edits a saved model may remove a few
# Release 0.1 wrote these keys into every table of a saved model, and people hardly type them.
_MARKS = {
    "solver": "tolerance max_iterations",
    "output": "frames vtk_frames",
    "beam": "loading plate_width plate_thickness self_weight symmetry",
    "regions": "self_weight",
    "bars": "count anchors",
    "stages": "control stop_below",
}
_CONCRETE_MARKS = "ft E nu density_kg_m3 aggregate orientation_factor crack_model crack_band "
_CONCRETE_MARKS += "tension_stiffening tension shear compression cracks"

# The first release stored none of these. They stay empty; a field has this many columns.
_LATER_GEOMETRY = {
    **dict.fromkeys(("element_thickness", "element_weight", "bar_area"), np.zeros(0)),
    "force_nodes": np.zeros(0, np.int64),
    "support_of": np.zeros((0, 2), np.int64),
    "load_patterns": np.zeros((0, 0, 2)),
}
_LATER_FIELDS = {"loads": [2], "reactions": [2], "bending": [2], "smeared_stress": [3]}
_LATER_FIELDS |= {"yield_ratio": []}

_RENAMED_IN_CHECKPOINTS = {
    "leg.growth": "state.growth",
    "solver.leg.": "solver.history.",
    "saved.held": "saved.fixed",
}
_DROPPED_FROM_CHECKPOINTS = ("solver.leg.smooth", "solver.leg.pace")
_RENAMED_FIELDS = {
    "reach": "max_strain",
    "trial_reach": "trial_max_strain",
    "slip_reach": "max_slip",
    "contact": "interlock_strength",
}


def _marks(tables: Tables) -> Iterator[bool]:
    """Yield whether each of the marks that this model could have is there."""
    settings: Tables = {"solver": {}, "output": {}, "stages": {}} | tables
    for name, keys in _MARKS.items():
        found = settings.get(name, [])
        for table in found[:1] if isinstance(found, list) else [found]:
            yield from (isinstance(table, dict) and key in table for key in keys.split())
    materials = tables.get("materials")
    for table in materials.values() if isinstance(materials, dict) else ():
        if isinstance(table, dict):
            keys = _CONCRETE_MARKS if table.get("type") == "concrete" else "thermal_expansion"
            yield from (key in table for key in keys.split())


def pinned(tables: Tables) -> Tables:
    """A stored model names its recipe, unless it is from the time when there was only one."""
    return {"recipe": 1} | tables


def upgraded_model(tables: Tables) -> tuple[Tables, tuple[str, ...]]:
    """Pin a model file that an earlier release saved, and say so in a note."""
    names_recipe = any(key.strip().lower() == "recipe" for key in tables)
    if names_recipe or np.mean(list(_marks(tables))) < _SAVED_SHARE:
        return tables, ()
    return pinned(tables), (_RECOGNISED,)


def _upgraded_records(array: Any) -> Any:
    if not array.dtype.names:
        return array
    columns = {_RENAMED_FIELDS.get(name, name): array[name] for name in array.dtype.names}
    if "effective" in columns:  # of a point, whose trial strain was the committed one
        columns.setdefault("last_strain", columns["strain"])
    return np.rec.fromarrays(
        columns.values(), [(name, each.dtype) for name, each in columns.items()]
    )


def upgrade_store(about: Tables, arrays: Arrays) -> None:
    """Complete the contents of a result.npz or of an unfinished run, in place."""
    about["model"] = pinned(about["model"])
    about.setdefault("substeps", [])
    arrays.update(_LATER_GEOMETRY | arrays)
    arrays.setdefault("imposed", np.zeros(arrays["support_of"].shape, bool))
    for name, width in _LATER_FIELDS.items():
        arrays.setdefault(f"frames.{name}", np.zeros((len(about["crack_counts"]), 0, *width)))
    if "loading" not in about["columns"]:  # the first release took all stages as one loading
        stages = arrays[f"curve.{about['columns'].index('stage')}"]
        arrays[f"curve.{len(about['columns'])}"] = np.minimum(stages, 1)
        about["columns"].append("loading")
    for name in _DROPPED_FROM_CHECKPOINTS:
        arrays.pop(name, None)
    for name in [each for each in arrays if each.startswith("solver.")]:
        array = _upgraded_records(arrays.pop(name))
        for old, new in _RENAMED_IN_CHECKPOINTS.items():
            name = name.replace(old, new)
        arrays[name] = array


def event_log(arrays: Arrays, events: dict[str, int], loading: int) -> Any:
    """Give the stored log of an unfinished run. The first release kept only its `events`."""
    last = events["last"]
    steps = {name: step for name, step in events.items() if name != "last"}
    log = [[[loading, {"start": 0, "latest": last} | steps]], loading, last]
    return arrays.get("event_log", np.array(json.dumps(log)))
