"""Finds the keys that a study varies without any effect on the analysis."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.defaults.complete import complete
from fesfrc.model.defaults.unused import names_key, unused_keys
from fesfrc.model.model import Model
from fesfrc.results.events import ONSETS
from fesfrc.solver.step import FINISHED
from fesfrc.studies.plan import Settings
from fesfrc.studies.workers.case import CaseOutcome

Builder = Callable[[Settings], Model]

_OF_THE_ANALYSIS = ("peak_load_kN", "gauge_at_peak_mm", "iterations", *ONSETS)


def _comparable(key: str, cases: list[tuple[Settings, CaseOutcome]]) -> list[list[CaseOutcome]]:
    """Group the outcomes of cases that differ in this key alone."""
    groups: dict[str, dict[str, CaseOutcome]] = defaultdict(dict)
    for settings, outcome in cases:
        others = sorted((name, repr(value)) for name, value in settings.items() if name != key)
        groups[repr(others)][repr(settings.get(key))] = outcome
    return [list(group.values()) for group in groups.values() if len(group) > 1]


def _differ(groups: list[list[CaseOutcome]], *names: str) -> bool:
    return any(
        each.get(name) != group[0].get(name) for group in groups for each in group for name in names
    )


def changes_the_member(key: str, value: Any, settings: Settings, build: Builder) -> bool:
    try:
        ours, other = complete(build(settings)), complete(build(settings | {key: value}))
    except InputError:
        return True
    if all(any(names_key(note, key) for note in unused_keys(each)) for each in (ours, other)):
        return False
    return (ours.member, ours.model.solver) != (other.member, other.model.solver)


def unused_because(key: str, model: Model) -> str:
    """Word the cause as the end of a sentence, if it is known."""
    causes = [note for note in unused_keys(complete(model)) if names_key(note, key)]
    return "".join(f", as {note.partition(', as ')[2]}" for note in causes[:1])


def varied_in_vain(
    keys: list[str], cases: list[tuple[Settings, CaseOutcome]], build: Builder
) -> Iterator[str]:
    """Compare results where two cases differ in one key alone, and else the completed models."""
    cases = [(settings, outcome) for settings, outcome in cases if outcome["status"] in FINISHED]
    for key in keys:
        giving = [settings for settings, _ in cases if key in settings]
        others = [each for each in giving if each[key] != giving[0][key]]
        groups = _comparable(key, cases)
        if groups:
            matters = _differ(groups, *_OF_THE_ANALYSIS)
        else:
            matters = not others or any(
                changes_the_member(key, theirs[key], ours, build)
                for ours, theirs in ((giving[0], others[-1]), (others[-1], giving[0]))
            )
        if not matters:
            cause = unused_because(key, build(giving[-1]))
            equations = "; it only changes the shear equations" * _differ(groups, "sectional")
            yield f"{key}: it has no effect on the analysis of these cases{cause}{equations}"
