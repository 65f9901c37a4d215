"""Compares each operation on lanes and cursors with plain NumPy."""

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

from fesfrc.arrays import LANES
from fesfrc.lanes import (
    lanes_in,
    local_lanes,
    numbers_in,
    pair_total,
    pairs_at,
    repeated,
    swapped,
    total,
)

pytestmark = pytest.mark.slow  # as each test compiles
A, B = np.random.default_rng(0).normal(size=(2, LANES))


def test_arithmetic_is_that_of_each_lane():
    @numba.njit
    def compute(first, second, x, found):
        a, b, rows = lanes_in(first)[0], lanes_in(second)[0], lanes_in(found)
        rows[0], rows[1], rows[2] = a + b, a - b, a * b
        rows[3], rows[4], rows[5] = a + x, a - x, a * x
        rows[6], rows[7], rows[8] = x + a, x - a, x * a
        a += b
        a *= x
        a -= b
        rows[9] = a

    x, found = 1.7, np.zeros((10, LANES))
    compute(A, B, x, found)
    expected = [A + B, A - B, A * B, A + x, A - x, A * x, x + A, x - A, x * A, (A + B) * x - B]
    assert found == pytest.approx(np.array(expected), rel=1e-14)


def test_lanes_are_repeated_swapped_and_gathered_in_pairs():
    @numba.njit
    def compute(vector, pairs, indices, found):
        rows = lanes_in(found)
        rows[0], rows[1] = repeated(3.0, 5.0), swapped(lanes_in(vector)[0])
        rows[2] = pairs_at(numbers_in(pairs), numbers_in(indices) + 1)

    pairs, found = np.arange(1.0, 21).reshape(10, 2), np.zeros((3, LANES))
    for kind in (np.int32, np.int64):
        compute(A, pairs, np.array([4, 9, -1, 2, 2], kind), found)
        expected = [
            np.tile([3, 5], 4),
            A.reshape(4, 2)[:, ::-1].ravel(),
            pairs[[9, 0, 2, 2]].ravel(),
        ]
        assert np.array_equal(found, expected)


def test_totals_add_the_lanes_in_one_fixed_order():
    """Each half is added to the other until one is left. With these sizes, the order shows."""
    compute = numba.njit(
        lambda vector: (total(lanes_in(vector)[0]), pair_total(lanes_in(vector)[0]))
    )
    for vector in np.random.default_rng(1).normal(size=(20, LANES)) * 10.0 ** np.arange(LANES):
        four = vector[:4] + vector[4:]
        two = four[:2] + four[2:]
        assert compute(vector) == (two[0] + two[1], tuple(two))


def test_a_cursor_moves_by_its_own_items_and_may_start_at_any_number():
    @numba.njit
    def compute(source, found):
        kept, cursor = local_lanes(2), lanes_in(numbers_in(source) + 3)
        kept[0] = cursor[0]
        cursor += 1
        kept[1] = cursor[1]
        numbers_in(kept + 1)[2] = -1.0
        target = lanes_in(numbers_in(found) + 1)
        target[0], target[1] = kept[1], kept[0]

    source, found = np.arange(1.0, 41), np.zeros(2 * LANES + 2)
    compute(source, found)
    expected = np.r_[0, source[19:27], source[3:11], 0]
    expected[3] = -1
    assert np.array_equal(found, expected)


def test_an_array_with_gaps_gets_no_cursor():
    with pytest.raises(TypingError):
        numba.njit(lambda array: numbers_in(array)[1])(np.arange(9.0)[::2])
