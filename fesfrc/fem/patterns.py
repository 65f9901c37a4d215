"""Turns the loads of each stage into nodal forces, and finds the stages that share a loading."""

from dataclasses import dataclass, field, replace

import numpy as np

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.errors import InputError
from fesfrc.fem.links import LinkBuilder
from fesfrc.fem.places import Places
from fesfrc.fem.solid import Solid
from fesfrc.model.completed import CompleteStage, Displacement, Force, GeneralModel
from fesfrc.model.curves.bars import linear_curve
from fesfrc.portable import inner

_TIE_STIFFNESS = 1e6  # times that of the stiffest element
_MUCH_ON_SUPPORTS = 0.3  # share of a force; the end of a loaded edge may well rest on a support


def _no_indices() -> Integers:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Pattern:
    """These are the nodal forces for a load of 1 N.

    An imposed displacement is a force too: stiff ties make its `driven` dofs keep their
    proportions, so that every kind of control works on it.

    Stages that load the same places in the same proportions share a `loading`, and its load
    adds up over them. All their forces point the way of the first of them.
    """

    forces: Floats
    driven: Integers = field(default_factory=_no_indices)
    pinned: Integers = field(default_factory=_no_indices)  # imposed as zero
    ties: Integers = field(default_factory=_no_indices)
    imposed: float = 0.0  # the largest imposed displacement, on which the load works
    loading: int = 0  # the number, from 1, of the first stage with this loading
    sense: float = 1.0  # -1 if the stage gave its loads the other way than that one
    freed: Integers = field(default_factory=_no_indices)  # driven before, and now under a force


def _force_pattern(
    loads: tuple[Force, ...], key: str, places: Places, fixed: Flags, notes: list[str]
) -> Pattern:
    """A force that goes straight into a support is no part of the load."""
    forces, total = np.zeros(len(fixed)), 0.0
    for index, load in enumerate(loads):
        shares = places.shares(load.location, f"{key}.{index}")
        force = np.array([load.fx, load.fy])
        forces[: 2 * len(shares)] += np.outer(shares, force).ravel()
        on_supports = shares @ fixed[: 2 * len(shares)].reshape(-1, 2) * (force != 0)
        lost = on_supports > 1 - 1e-9
        total += float(np.hypot(*(force * ~lost)))
        for axis, share, is_lost in zip("xy", on_supports, lost, strict=True):
            name = load.key or f"{key}.{index}.f{axis}"
            if is_lost:
                notes.append(
                    f"{name}: its nodes are fixed in {axis}, so it goes straight "
                    "into the support and does not count in the load"
                )
            elif share > _MUCH_ON_SUPPORTS:
                notes.append(
                    f"{name}: {share:.0%} of it acts on nodes that are fixed in "
                    f"{axis}; the reported load includes that part"
                )
    if not forces[~fixed].any():
        raise InputError(f"{key}: they act on nodes that are fixed, or cancel; move them")
    return Pattern(forces / total)


def _imposed_values(loads: tuple[Displacement, ...], key: str, places: Places, size: int) -> Floats:
    """Give the displacement of each dof, or NaN where nothing is imposed."""
    values = np.full(size, np.nan)
    for index, load in enumerate(loads):
        nodes = places.nodes(load.location, f"{key}.{index}")
        for axis, value in load.by_axis.items():
            if (np.abs(values[2 * nodes + axis] - value) > 0).any():
                raise InputError(f"{key}.{index}: a node has another displacement; give it one")
            values[2 * nodes + axis] = value
    return values


def _imposed_pattern(values: Floats, links: LinkBuilder, stiffness: float) -> Pattern:
    driven = np.flatnonzero(np.nan_to_num(values))
    largest = float(np.abs(values[driven]).max())
    driven = driven[np.argsort(-np.abs(values[driven]), kind="stable")]
    shape, places = values[driven] / largest, links.dof_places[driven]
    forces = np.zeros(len(values))
    forces[driven] = shape / inner(shape, shape)
    # Each follows its nearest neighbour that moves at least as far: the matrix stays sparse,
    # and no error is magnified.
    distances = (np.hypot(*(places[:n] - places[n]).T) for n in range(1, len(driven)))
    leaders = np.array([np.argmin(each) for each in distances], np.int64)
    pairs = np.column_stack([driven[1:], driven[leaders]])
    factors = np.column_stack([np.ones(len(leaders)), -shape[1:] / shape[leaders]])
    ties = links.add(pairs, factors, linear_curve(stiffness), weight=0.0)
    return Pattern(forces, driven, np.flatnonzero(values == 0), ties, largest)


def _sense(pattern: Pattern, earlier: Pattern) -> float:
    """Give 1 or -1 if the two are one loading, as they stand or reversed; else 0."""
    ours, theirs = pattern.forces, earlier.forces
    if bool(pattern.imposed) != bool(earlier.imposed):
        # A jack may change from force to displacement, or back, if it moves all its nodes alike.
        driven = ours if pattern.imposed else theirs
        sizes = np.abs(driven[driven != 0])
        if np.allclose(sizes, sizes[0]):
            ours, theirs = np.sign(ours), np.sign(theirs)
    return next((sign for sign in (1.0, -1.0) if np.allclose(sign * ours, theirs, atol=1e-12)), 0.0)


def _joined_to(pattern: Pattern, earlier: list[Pattern]) -> Pattern:
    for other in earlier:
        sense = _sense(pattern, other)
        if sense:
            same = [each.driven for each in earlier if each.loading == other.loading]
            return replace(
                pattern,
                forces=sense * pattern.forces,
                imposed=sense * pattern.imposed,
                loading=other.loading,
                sense=sense,
                freed=_no_indices() if pattern.imposed else np.unique(np.concatenate(same)),
            )
    return replace(pattern, loading=len(earlier) + 1)


def stage_patterns(
    model: GeneralModel, places: Places, solid: Solid, links: LinkBuilder, supported: Flags
) -> tuple[list[Pattern], list[str]]:
    """Give a pattern for each stage, and notes. A stage without a change repeats the object."""
    thickness = np.array([region.thickness for region in model.regions])
    stiffness = _TIE_STIFFNESS * float((solid.laws.laws["E"] * thickness).max())
    patterns: list[Pattern] = []
    notes: list[str] = []
    left_fixed = np.zeros_like(supported)  # by the displacements of earlier stages
    for index, stage in enumerate(model.stages):
        key = f"stages.{index}.loads"
        if stage.displacements:
            values = _imposed_values(stage.displacements, key, places, len(supported))
            pattern = _joined_to(_imposed_pattern(values, links, stiffness), patterns)
            if supported[pattern.driven].any():
                raise InputError(f"{key}: they act on a support; move one or the other")
            left_fixed[pattern.driven] = left_fixed[pattern.pinned] = True
        elif stage.forces:
            pattern = _joined_to(_force_pattern(stage.forces, key, places, supported, []), patterns)
            left_fixed[pattern.freed] = False
            own = _force_pattern(stage.forces, key, places, supported | left_fixed, notes)
            pattern = replace(pattern, forces=pattern.sense * own.forces)
            if patterns and _changes_nothing(pattern, patterns[-1]):
                pattern = patterns[-1]
        else:
            pattern = patterns[-1]
        patterns.append(pattern)
    return patterns, notes


def _changes_nothing(pattern: Pattern, last: Pattern) -> bool:
    return not last.imposed and (last.loading, last.sense) == (pattern.loading, pattern.sense)


def main_pattern(patterns: list[Pattern], stages: tuple[CompleteStage, ...]) -> Pattern:
    """Give the pattern of the last stage which does more than take a load off."""
    releases = [
        stage.control == "load" and pattern.sense * stage.target <= 0 and pattern.loading <= index
        for index, (pattern, stage) in enumerate(zip(patterns, stages, strict=True))
    ]
    return patterns[len(releases) - 1 - releases[::-1].index(False)]
