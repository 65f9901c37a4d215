import numba
import numpy as np
import pytest
from scipy import linalg
from scipy.spatial import KDTree

from fesfrc.arrays import LANES
from fesfrc.compiled import Kernels
from fesfrc.fem.linear.factor import Couplings, Factor
from fesfrc.fem.linear.tiles import eliminate
from fesfrc.fem.threads import Team
from fesfrc.lanes import lanes_in, numbers_in


class Scattered:
    """Random blocks and springs between near neighbours, and the dense matrix that they make."""

    def __init__(self, size, threads=1):
        self.random = random = np.random.default_rng(size)
        places, width = random.uniform(size=(size, 2)), min(size, 6)
        near = KDTree(places).query(places, range(1, width + 1))[1].astype(np.int64)
        self.blocks = Couplings(near, random.integers(1, width + 1, size))
        self.springs = Couplings(near[::3, :3].copy(), np.full(len(near[::3]), min(size, 3)))
        self.factors = random.normal(size=self.springs.dofs.shape)
        self.factor = Factor(self.blocks, self.springs, self.factors, places, Team(threads))
        self.factor.bind(Kernels())
        self.factor.springs[:] = random.uniform(size=len(self.factors))
        self.fixed = np.arange(size) % 17 == 5
        self.change(np.arange(size))

    def change(self, chosen, sign=1):
        width = self.factor.blocks.shape[1]
        roots = self.random.normal(size=(len(chosen), width, width))
        self.factor.blocks[chosen] = sign * (roots @ roots.transpose(0, 2, 1) + np.eye(width))
        self.factor.stale[self.factor.block_front[chosen]] = 1

    def matrix(self):
        matrix = np.zeros((len(self.fixed), len(self.fixed)))
        for dofs, count, block in zip(*self.blocks, self.factor.blocks, strict=True):
            matrix[np.ix_(dofs[:count], dofs[:count])] += block[:count, :count]
        for dofs, factors, spring in zip(
            self.springs.dofs, self.factors, self.factor.springs, strict=True
        ):
            matrix[np.ix_(dofs, dofs)] += spring * np.outer(factors, factors)
        return matrix

    def solved(self, forces):
        found, free = np.zeros(len(forces)), ~self.fixed
        found[free] = np.linalg.solve(self.matrix()[np.ix_(free, free)], forces[free])
        return found

    def check(self):
        forces = self.random.normal(size=len(self.fixed))
        assert self.factor.factorise(self.fixed)
        found = self.factor.backward(self.factor.forward(forces)[0])
        assert found == pytest.approx(self.solved(forces), abs=1e-10)


@pytest.mark.parametrize(("size", "threads"), [(2, 1), (8, 1), (41, 2), (603, 1), (603, 5)])
def test_the_factor_solves_a_scattered_system(size, threads):
    Scattered(size, threads).check()


@pytest.mark.parametrize("threads", [1, 2])
def test_the_factor_follows_every_change_of_its_matrix(threads):
    system = Scattered(600, threads)
    system.check()
    system.change([3, 400])
    system.check()
    system.fixed = np.roll(system.fixed, 1)
    system.check()
    system.change([77, 500], sign=-1000)
    assert not system.factor.factorise(system.fixed)
    assert not system.factor.factorise(system.fixed)
    system.change([77, 500])
    system.check()


def test_fronts_that_are_not_stale_are_left_alone():
    system = Scattered(600)
    system.check()
    system.change([77], sign=-1000)
    system.factor.stale[:] = 0
    assert system.factor.factorise(system.fixed)


def test_the_product_of_two_halves_is_the_work_of_one_load_on_the_other():
    system = Scattered(600)
    system.check()
    spread, lone = system.random.normal(size=600), 1.0 * (np.arange(600) == 300)
    for forces in (spread, lone), (lone, spread):
        first, second = system.factor.forward(*forces)
        assert first @ second == pytest.approx(lone @ system.solved(spread))


def test_the_factor_is_scipys_cholesky_factor_in_the_order_of_elimination():
    system = Scattered(150)
    system.fixed[:] = False
    assert system.factor.factorise(system.fixed)
    order = system.factor._order
    lower = linalg.cholesky(system.matrix()[np.ix_(order, order)], lower=True)
    inverse = np.array([system.factor.forward(unit)[0, :150] for unit in np.eye(150)[order]]).T
    assert inverse == pytest.approx(linalg.inv(lower), abs=1e-12)


@pytest.mark.parametrize("margin", [1e-6, -1e-6])
def test_the_factor_fails_just_where_numpy_finds_a_negative_eigenvalue(margin):
    """By the determinant lemma, a spring f f' makes K singular at the stiffness -1/(f' K^-1 f)."""
    system = Scattered(150)
    system.fixed[:] = False
    spring = np.zeros(150)
    spring[system.springs.dofs[7]] = system.factors[7]
    system.factor.springs[7] -= (1 - margin) / (spring @ system.solved(spring))
    assert (np.linalg.eigvalsh(system.matrix())[0] > 0) == (margin > 0)
    assert system.factor.factorise(system.fixed) == (margin > 0)


@pytest.mark.slow
@pytest.mark.parametrize(("height", "own"), [(1, 1), (3, 1), (4, 2), (3, 3)])
def test_a_dense_front_gives_scipys_factor_and_schur_complement(height, own):
    size, cut = LANES * height, LANES * own
    root = np.random.default_rng(height).normal(size=(size, size))
    matrix = root @ root.T + np.eye(size)
    panel, update = np.zeros((2, height**2, LANES, LANES))
    assert eliminated(np.triu(matrix), height, own, panel, update)
    lower = linalg.cholesky(matrix, lower=True)
    rest = lower[:, cut:] @ lower[:, cut:].T
    panel, update = iter(panel), iter(update)
    for row, across in zip(*np.tril_indices(height), strict=True):
        tile = np.s_[LANES * row : LANES * (row + 1), LANES * across : LANES * (across + 1)]
        if across >= own:
            used = np.tril if row == across else np.array
            assert used(next(update).T) == pytest.approx(used(rest[tile]), abs=1e-10)
        else:
            expected = linalg.inv(lower[tile]).T if row == across else lower[tile]
            assert pytest.approx(expected, abs=1e-10) == next(panel).T


@numba.njit
def eliminated(columns, height, own, panel, update):
    return eliminate(numbers_in(columns), height, own, lanes_in(panel), lanes_in(update))
