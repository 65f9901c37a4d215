import numpy as np
import pytest
from scipy.spatial import KDTree

from fesfrc.compiled import Kernels
from fesfrc.fem.linear.factor import Couplings, Factor
from fesfrc.fem.threads import Team


class Scattered:
    """Random blocks and springs between near neighbours, and the dense matrix that they make."""

    def __init__(self, size, threads=1):
        self.random = random = np.random.default_rng(size)
        places, width = random.uniform(size=(size, 2)), min(size, 6)
        near = KDTree(places).query(places, range(1, width + 1))[1].astype(np.int64)
        self.blocks = Couplings(near, random.integers(1, width + 1, size))
        self.springs = Couplings(near[::3, :3].copy(), np.full(len(near[::3]), min(size, 3)))
        self.factors = random.normal(size=self.springs.unknowns.shape)
        self.factor = Factor(self.blocks, self.springs, self.factors, places, Team(threads))
        self.factor.bind(Kernels())
        self.factor.springs[:] = random.uniform(size=len(self.factors))
        self.held = np.arange(size) % 17 == 5
        self.change(np.arange(size))

    def change(self, chosen, sign=1):
        width = self.factor.blocks.shape[1]
        roots = self.random.normal(size=(len(chosen), width, width))
        self.factor.blocks[chosen] = sign * (roots @ roots.transpose(0, 2, 1) + np.eye(width))
        self.factor.stale[self.factor.block_front[chosen]] = 1

    def solved(self, forces):
        matrix = np.zeros((len(forces), len(forces)))
        for unknowns, count, block in zip(*self.blocks, self.factor.blocks, strict=True):
            matrix[np.ix_(unknowns[:count], unknowns[:count])] += block[:count, :count]
        for unknowns, factors, spring in zip(
            self.springs.unknowns, self.factors, self.factor.springs, strict=True
        ):
            matrix[np.ix_(unknowns, unknowns)] += spring * np.outer(factors, factors)
        found, free = np.zeros(len(forces)), ~self.held
        found[free] = np.linalg.solve(matrix[np.ix_(free, free)], forces[free])
        return found

    def check(self):
        forces = self.random.normal(size=len(self.held))
        assert self.factor.factorise(self.held)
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
    system.held = np.roll(system.held, 1)
    system.check()
    system.change([77, 500], sign=-1000)
    assert not system.factor.factorise(system.held)
    assert not system.factor.factorise(system.held)
    system.change([77, 500])
    system.check()


def test_fronts_that_are_not_stale_are_left_alone():
    system = Scattered(600)
    system.check()
    system.change([77], sign=-1000)
    system.factor.stale[:] = 0
    assert system.factor.factorise(system.held)


def test_the_product_of_two_halves_is_the_work_of_one_load_on_the_other():
    system = Scattered(600)
    system.check()
    spread, lone = system.random.normal(size=600), 1.0 * (np.arange(600) == 300)
    for forces in (spread, lone), (lone, spread):
        first, second = system.factor.forward(*forces)
        assert first @ second == pytest.approx(lone @ system.solved(spread))
