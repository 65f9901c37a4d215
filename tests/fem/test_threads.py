import time

import numba
import numpy as np
import pytest

from fesfrc.fem.threads import PIECE, Team, call_off, has_work, next_item, report


@numba.njit(nogil=True)
def count_visits(turn, visits, reported, fatal):
    while has_work(turn):
        item = next_item(turn)
        visits[turn.member, item] += 1
        if item == reported:
            report(turn)
        if item == fatal:
            call_off(turn)


@numba.njit(nogil=True)
def add_two_before(turn, numbers):
    while has_work(turn):
        item = next_item(turn)
        numbers[item] = 1 if item < 2 else numbers[item - 1] + numbers[item - 2]


def chain(team, count):
    pieces, items = np.zeros(count, PIECE), np.arange(count)
    pieces["first"], pieces["end"] = items, items + 1
    pieces["after"], pieces["also_after"] = items - 1, np.maximum(items - 2, -1)
    # The pieces that have to wait longest are looked at first.
    return team.plan(pieces, items / count, urgency=items)


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("items", [0, 3, 50_000])
def test_each_item_is_done_once_in_each_loop(size, items):
    team, visits = Team(size), np.zeros((size, items), int)
    plan = team.plan_evenly(items)
    for loop in range(1, 31):
        assert not team.run(count_visits, plan, visits, -1, -1)
        assert (visits.sum(axis=0) == loop).all()
    team.rest()


@pytest.mark.parametrize("size", [1, 3])
def test_a_report_counts_for_its_own_loop_alone(size):
    team, visits = Team(size), np.zeros((size, 1000), int)
    plan = team.plan_evenly(1000)
    reports = [team.run(count_visits, plan, visits, item, -1) for item in (999, -1, 0, -1)]
    assert reports == [True, False, True, False]
    team.rest()


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 4])
def test_a_piece_waits_for_those_that_it_needs(size):
    team, numbers = Team(size), np.zeros(50, np.int64)
    team.run(add_two_before, chain(team, 50), numbers)
    team.rest()
    assert numbers[-1] == 12_586_269_025  # the fiftieth Fibonacci number


@pytest.mark.parametrize("size", [1, 4])
def test_nothing_is_begun_after_a_loop_is_called_off(size):
    team, visits = Team(size), np.zeros((size, 20), int)
    assert team.run(count_visits, chain(team, 20), visits, -1, 7)
    team.rest()
    assert visits.sum(axis=0).tolist() == [1] * 8 + [0] * 12


def test_a_helper_that_comes_too_late_does_nothing():
    team, visits, came = Team(2), np.zeros((2, 100), int), []

    def late(turn):
        time.sleep(0.05 * turn.member)
        count_visits(turn, visits, -1, -1)
        came.append(turn.member)

    count_visits(Team().plan_evenly(0), visits, -1, -1)
    plan = team.plan_evenly(100)
    for _ in range(2):
        team.run(late, plan)
    team.rest()
    while len(came) < 4:
        time.sleep(0.01)
    assert (visits.sum(axis=0) == 2).all()
