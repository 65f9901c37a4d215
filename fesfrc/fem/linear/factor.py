"""A Cholesky factor whose storage is planned once and assembled into directly."""

import numpy as np
from scipy import sparse

from fesfrc.arrays import Floats, Integers
from fesfrc.fem.linear import fronts
from fesfrc.fem.linear.dissection import Part, dissect
from fesfrc.fem.threads import Team


def _offsets(sizes: Integers) -> Integers:
    return np.cumsum(sizes) - sizes


def _branches(parts: list[Part], depth: int) -> Integers:
    """For each part its ancestor at this depth, or -1 above it. Branches are independent."""
    branch = np.full(len(parts), -1)
    for index in reversed(range(len(parts))):
        if parts[index].depth == depth:
            branch[index] = index
        branch[list(parts[index].children)] = branch[index]
    return branch


class Factor:
    """The team shares out independent branches. The arithmetic is the same for any size of it."""

    def __init__(self, pattern: sparse.csr_array, places: Floats, team: Team) -> None:
        parts = dissect(pattern, places)
        self._order = np.concatenate([part.unknowns for part in parts])
        self._rank = np.argsort(self._order)
        self._team = team
        branch = _branches(parts, (team.size - 1).bit_length())
        self._trunk = np.flatnonzero(branch < 0)
        self._limbs = [np.flatnonzero(branch == root) for root in np.unique(branch[branch >= 0])]

        table = np.zeros(len(parts), fronts.FRONT)
        own = table["own"] = np.array([len(part.unknowns) for part in parts])
        table["first_unknown"] = _offsets(own)
        table["left"], table["right"] = np.array([part.children or (-1, -1) for part in parts]).T
        borders = self._borders(pattern, parts, table["first_unknown"])
        border = table["border"] = np.array([len(each) for each in borders])
        table["border_at"], table["vector_at"] = _offsets(border), _offsets(own + border)
        table["panel_at"] = _offsets(own * (own + border))
        self.values = np.zeros((own * (own + border)).sum())
        self._vectors = np.zeros((own + border).sum())

        # An update is dead once its parent has it, so each side of each depth needs one buffer.
        is_left = np.isin(np.arange(len(parts)), table["left"])
        kinds = np.column_stack([branch, [part.depth for part in parts], is_left])
        kinds[branch < 0, 1] = self._trunk
        buffer = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
        sizes = np.zeros(buffer.max() + 1, np.int64)
        np.maximum.at(sizes, buffer, border**2)
        table["update_at"], self._updates = _offsets(sizes)[buffer], np.zeros(sizes.sum() + 1)

        self._front_of = np.repeat(np.arange(len(parts)), own)
        border_front, all_borders = (
            np.repeat(np.arange(len(parts)), border),
            np.concatenate(borders),
        )
        self._border_keys = border_front * len(self._order) + all_borders
        self._table = table
        parent = np.zeros(len(parts), np.int64)
        for index, part in enumerate(parts):
            parent[list(part.children)] = index
        self._tree = fronts.Tree(table, all_borders, self._rows(parent[border_front], all_borders))

    def _borders(
        self, pattern: sparse.csr_array, parts: list[Part], firsts: Integers
    ) -> list[Integers]:
        """For each part, the later unknowns that it or the parts under it touch."""
        ordered = pattern[self._order]
        neighbours, borders = self._rank[ordered.indices], list[Integers]()
        for part, first in zip(parts, firsts, strict=True):
            last = first + len(part.unknowns)
            direct = neighbours[ordered.indptr[first] : ordered.indptr[last]]
            touched = np.concatenate([direct, *(borders[child] for child in part.children)])
            borders.append(np.unique(touched[touched >= last]).astype(np.int64))
        return borders

    def _rows(self, front: Integers, ranks: Integers) -> Integers:
        own, among_own = self._table["own"][front], ranks - self._table["first_unknown"][front]
        found = np.searchsorted(self._border_keys, front * len(self._order) + ranks)
        return np.where(among_own < own, among_own, own + found - self._table["border_at"][front])

    def slots(self, rows: Integers, columns: Integers) -> Integers:
        """Where in `values` each of these entries of the symmetric matrix is kept."""
        rows, columns = self._rank[rows], self._rank[columns]
        rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        front, table = self._front_of[columns], self._table
        height = (table["own"] + table["border"])[front]
        column_at = table["panel_at"][front] + (columns - table["first_unknown"][front]) * height
        return column_at + self._rows(front, rows)

    def factorise(self) -> bool:
        """Turn `values` into the factor. False if the matrix is not positive definite."""

        def work(chosen: Integers) -> bool:
            status = np.zeros(1, np.int64)
            return fronts.factorise(self._tree, chosen, self.values, self._updates, status)

        return all(self._team.run(work, self._limbs)) and work(self._trunk)

    def solve(self, known: Floats) -> Floats:
        vector = known[self._order]

        def up(chosen: Integers) -> None:
            fronts.forward(self._tree, chosen, self.values, self._vectors, vector)

        def down(chosen: Integers) -> None:
            fronts.backward(self._tree, chosen, self.values, self._vectors, vector)

        self._team.run(up, self._limbs)
        if len(self._trunk):
            up(self._trunk)
            down(self._trunk)
        self._team.run(down, self._limbs)
        return vector[self._rank]
