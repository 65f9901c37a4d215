"""Ranks the models of a group by their scatter on the same beams."""

from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from fesfrc.files.display.entries import Entry
from fesfrc.files.display.tables import KeyTable, RowTable
from fesfrc.studies.validation.estimates import variation
from fesfrc.studies.validation.prediction import ByModel, Prediction

LEAST_SHARE = 0.8  # of a group's beams, that the ranked models must have in common
_LEAST_BEAMS = 3

Ratios = dict[int, float]  # by the identity of the specimen, since ids may come twice


class Rank(NamedTuple):
    rank: int
    mean: float
    cov: float


class LeftOut(RowTable[tuple[str, str]]):
    _HEADER = ("id", "reason")


@dataclass(frozen=True, repr=False)
class Ranking(Entry):
    """This compares the models of one group of beams on the same ones.

    Attributes:
        group: The name of the group.
        beams: The ids of the beams that every ranked model gives a capacity.
        left_out: The id of each other beam, with the ranked models that give it none and why.
        places: The `rank`, `mean` and `cov` of each ranked model on those beams, the best first.
        unranked: Each other model, with the reason.
    """

    group: str
    beams: RowTable[str]
    left_out: LeftOut
    places: KeyTable[str, Rank]
    unranked: KeyTable[str, str]


def _ratios(found: list[Prediction]) -> Ratios:
    return {id(each.specimen): each.ratio for each in found if each.ratio}


def _comparable(
    ratios: dict[str, Ratios], beams: set[int], least: float
) -> tuple[list[str], set[int]]:
    """Models join from the widest on, unless that leaves fewer than `least` beams in common."""
    ranked = []
    for model in sorted(ratios, key=lambda model: -len(ratios[model])):
        shared = beams & ratios[model].keys()
        if len(shared) >= least:
            ranked.append(model)
            beams = shared
    return ranked, beams if ranked else set()


def _why_unranked(found: list[Prediction], total: int, leader: str, leading: Ratios) -> str:
    own = _ratios(found)
    if not own:
        return f"it gives no beam a capacity ({found[0].note})"
    if total < _LEAST_BEAMS:
        return "there are too few beams"
    reason = f"it gives a capacity for {len(own)} of {total} beams"
    shared = [beam for beam in own if beam in leading]
    if len(shared) >= _LEAST_BEAMS:
        mine, theirs = (variation([each[beam] for beam in shared]) for each in (own, leading))
        reason += (
            f"; on {len(shared)} of them its CoV is {mine:.1%}, and that of {leader} {theirs:.1%}"
        )
    return reason


def _why_left_out(beam: int, ranked: list[str], ratios: dict[str, Ratios], models: ByModel) -> str:
    reasons = []
    for model in ranked:
        if beam not in ratios[model]:
            notes = (each.note for each in models[model] if id(each.specimen) == beam)
            reasons.append(f"{model}: {next(notes, 'is not for this beam')}")
    return "; ".join(reasons)


def ranking(group: str, models: ByModel, rank_all: bool) -> Ranking:
    """With `rank_all`, even a model for few beams is ranked, and the others on those few."""
    ids = {id(each.specimen): each.specimen.id for found in models.values() for each in found}
    ratios = {model: _ratios(found) for model, found in models.items()}
    least = max(_LEAST_BEAMS, 0 if rank_all else LEAST_SHARE * len(ids))
    ranked, common = _comparable(ratios, set(ids), least)
    beams = [beam for beam in ids if beam in common]
    samples = {model: [ratios[model][beam] for beam in beams] for model in ranked}
    scatter = {model: variation(sample) or 0.0 for model, sample in samples.items()}
    places = {
        model: Rank(rank, fmean(samples[model]), scatter[model])
        for rank, model in enumerate(sorted(ranked, key=scatter.__getitem__), 1)
    }
    leader = next(iter(places), "")
    unranked = {
        model: _why_unranked(found, len(ids), leader, ratios.get(leader, {}))
        for model, found in models.items()
        if model not in places
    }
    others = [beam for beam in ids if beam not in common] if ranked else []
    left_out = LeftOut((ids[beam], _why_left_out(beam, ranked, ratios, models)) for beam in others)
    ranked_on = RowTable(ids[beam] for beam in beams)
    return Ranking(group, ranked_on, left_out, KeyTable(places), KeyTable(unranked))
