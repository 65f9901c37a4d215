"""Builds links: points whose strain is a weighted sum of dofs and whose law is uniaxial.

Bars, smeared bars, bond, the ties of an imposed displacement and bending modes are all links.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fesfrc.arrays import Floats, Integers, Records
from fesfrc.constitutive import records, tables
from fesfrc.model.curves.bars import BarCurve


class Links(NamedTuple):
    """Each link has a row of dofs and factors, of which the first `term_count` are in use."""

    dofs: Integers
    factors: Floats
    term_count: Integers
    state: Records
    laws: Records
    curves: Records


def nodal_terms(nodes: Integers, factors: Floats) -> tuple[Integers, Floats]:
    """Make rows of dofs and factors from rows of nodes and factors of (rows, nodes, xy)."""
    dofs = 2 * np.maximum(nodes, 0)[..., None] + np.arange(2)
    return dofs.reshape(len(nodes), -1), factors.reshape(len(nodes), -1)


class LinkBuilder:
    """This collects links, and numbers the dofs that they bring beyond the nodes'."""

    def __init__(self, nodes: Floats) -> None:
        self._places = [np.repeat(nodes, 2, axis=0)]
        self._curves: list[BarCurve] = []
        self._blocks: list[tuple[Integers, Floats, Records]] = []
        self.dof_count, self.link_count = 2 * len(nodes), 0

    def add_dofs(self, places: Floats) -> Integers:
        self._places.append(places)
        self.dof_count += len(places)
        return np.arange(self.dof_count - len(places), self.dof_count)

    def add(
        self,
        dofs: Integers,
        factors: Floats,
        curve: BarCurve,
        weight: ArrayLike,
        initial_strain: ArrayLike = 0.0,
    ) -> Integers:
        """Return the links' numbers. `weight` is a volume, or for bond a surface."""
        if curve not in self._curves:
            self._curves.append(curve)
        state = np.zeros(len(dofs), records.LINK)
        state["law"] = self._curves.index(curve)
        state["weight"], state["initial_strain"] = weight, initial_strain
        self._blocks.append((dofs, factors, state))
        self.link_count += len(state)
        return np.arange(self.link_count - len(state), self.link_count)

    @property
    def dof_places(self) -> Floats:
        return np.concatenate(self._places)

    def build(self) -> Links:
        width = max((block[0].shape[1] for block in self._blocks), default=1)
        dofs = np.zeros((self.link_count, width), np.int64)
        factors, state = np.zeros(dofs.shape), np.zeros(self.link_count, records.LINK)
        first = 0
        for block_dofs, block_factors, block_state in self._blocks:
            rows, columns = slice(first, first + len(block_state)), slice(block_dofs.shape[1])
            dofs[rows, columns], factors[rows, columns] = block_dofs, block_factors
            state[rows], first = block_state, rows.stop
        in_use = np.abs(factors) > 1e-10 * np.abs(factors).max(axis=1, keepdims=True)
        order = np.argsort(~in_use, axis=1, kind="stable")
        count = in_use.sum(axis=1).astype(np.int64)
        order = order[:, : count.max(initial=1)]
        return Links(
            np.take_along_axis(dofs, order, axis=1),
            np.take_along_axis(factors * in_use, order, axis=1),
            count,
            state,
            *tables.link_laws(self._curves),
        )
