"""Keeps a Cholesky factor that is planned once, and renewed only where its matrix has changed."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fesfrc.arrays import LANES, Flags, Floats, Integers, aligned_zeros, whole_lanes
from fesfrc.compiled import Kernels
from fesfrc.fem.linear import fronts
from fesfrc.fem.linear.dissection import Separator, dissect, in_whole_tiles
from fesfrc.fem.threads import PIECE, Team, Turn

_FIXED_STIFFNESS = 1e40
_MOST_SOLVES = 3  # at a time


class Couplings(NamedTuple):
    """The dofs of each row act on one another. The first `counts` of a row are in use."""

    dofs: Integers
    counts: Integers

    @property
    def in_use(self) -> Flags:
        return np.arange(self.dofs.shape[1]) < self.counts[:, None]


def _pattern(size: int, *couplings: Couplings) -> sparse.csr_array:
    total = sparse.eye_array(size, format="csr", dtype=bool)
    for each in couplings:
        rows, columns = np.nonzero(each.in_use)
        entries = np.ones(len(rows), bool), (rows, each.dofs[rows, columns])
        touches = sparse.csr_array(entries, shape=(len(each.counts), size))
        total = total + touches.T @ touches
    return sparse.csr_array(total)


def _offsets(sizes: Integers) -> Integers:
    return np.cumsum(sizes) - sizes


def _plans(parts: list[Separator], team: Team) -> tuple[Turn, Turn]:
    """Plan the way up the tree and, with the parts counted from the last, the way down it.

    Each branch at some depth is one piece of work, and so is each part above those.
    """
    # Stale fronts gather where the cracks are, so there are many more pieces than threads.
    deepest = (team.size - 1).bit_length() + 4 if team.size > 1 else 0
    tops = np.flatnonzero([part.depth <= deepest for part in parts])
    depths = np.array([parts[top].depth for top in tops])
    up, down = np.full((2, len(tops)), -1, PIECE)
    up["first"], up["end"] = np.append(0, tops[:-1] + 1), tops + 1
    down["first"], down["end"] = len(parts) - up["end"], len(parts) - up["first"]
    for piece, top in enumerate(tops):
        if parts[top].children and depths[piece] < deepest:
            children = np.searchsorted(tops, parts[top].children)
            up["after"][piece], up["also_after"][piece] = children
            down["after"][children] = piece
    places = tops / len(parts)
    return team.plan(up, places, depths), team.plan(down, places, -depths)


class Factor:
    """This factorises the sum of dense `blocks` and `springs` times their factors' outer product.

    Whoever changes one of those sets `stale` at its entry of `block_front` or `spring_front`. The
    team shares out independent branches, and the arithmetic is the same for any size of it.
    """

    def __init__(
        self, blocks: Couplings, springs: Couplings, factors: Floats, places: Floats, team: Team
    ) -> None:
        pattern = _pattern(len(places), blocks, springs)
        parts = in_whole_tiles(dissect(pattern, places))
        self._order = np.concatenate([part.dofs for part in parts])
        self._rank = np.argsort(self._order)
        self._team, self._fixed = team, np.zeros(0, np.int64)
        self._fixed_flags = b""
        tree = self._plan_tree(pattern, parts)
        summands = self._plan_summands(blocks, springs, factors)
        self.blocks, self.springs = summands.blocks, summands.springs
        self._summands, self._tree = summands, tree
        self._diagonal, self.stale = summands.diagonal, np.ones(len(parts), np.int64)

        table = self._table
        heights = LANES * (table["own"] + table["border"])
        update_sizes = LANES**2 * table["border"] * (table["border"] + 1) // 2
        table["update_at"], table["vector_at"] = _offsets(update_sizes), _offsets(heights)
        self._updates = aligned_zeros(update_sizes.sum())
        self._vectors = aligned_zeros(_MOST_SOLVES, heights.sum())
        self._known = np.zeros((_MOST_SOLVES, len(places) + 1))

        # A vector that is added to a front may stick out at either end.
        self._rooms = aligned_zeros(team.size, heights.max() ** 2 + 2 * LANES)
        self._up, self._down = _plans(parts, team)

    def bind(self, kernels: Kernels) -> None:
        """Bind the kernels, which has to be done before the first factorisation."""
        tree, vectors, turn, row = self._tree, self._vectors, self._up, self._diagonal
        touched = np.zeros((_MOST_SOLVES, len(self.stale)), np.int64)
        self._forward = kernels.bind(
            fronts.forward, tree, vectors, touched, later=(turn, self._known, self._known)
        )
        self._backward = kernels.bind(fronts.backward, tree, vectors, later=(turn, row, row))
        self._factorise = kernels.bind(
            fronts.factorise,
            *(tree, self._summands, self._updates, self.stale, self._rooms),
            later=(turn,),
        )

    def _plan_tree(self, pattern: sparse.csr_array, parts: list[Separator]) -> fronts.Tree:
        table = self._table = np.zeros(len(parts), fronts.FRONT)
        counts = np.array([len(part.dofs) for part in parts])
        own = table["own"] = whole_lanes(counts) // LANES
        table["first_dof"] = _offsets(counts)
        table["left"], table["right"] = np.array([part.children or (-1, -1) for part in parts]).T
        borders = self._borders(pattern, parts)
        lengths = table["border_size"] = np.array([len(each) for each in borders])
        border = table["border"] = whole_lanes(lengths) // LANES
        table["border_at"] = _offsets(LANES * border)
        panel_sizes = LANES**2 * (own * (own + 1) // 2 + own * border)
        table["panel_at"] = _offsets(panel_sizes)

        self._front_of = np.repeat(np.arange(len(parts)), counts)
        owner, ranks = np.repeat(np.arange(len(parts)), lengths), np.concatenate(borders)
        self._border_keys, self._border_starts = owner * len(self._order) + ranks, _offsets(lengths)
        parent = table["parent"]
        parent[-1] = len(parts) - 1
        for index, part in enumerate(parts):
            parent[list(part.children)] = index
        # The empty end of a border reads a dof that stays zero.
        padded = np.zeros((2, LANES * border.sum()), np.int64)
        at = np.arange(len(ranks)) + (table["border_at"] - self._border_starts)[owner]
        padded[0] = len(self._order)
        padded[:, at] = self._order[ranks], self._rows(parent[owner], ranks)
        order = np.append(self._order, np.full(-len(self._order) % LANES, len(self._order)))
        return fronts.Tree(table, padded[0], padded[1], order, aligned_zeros(panel_sizes.sum()))

    def _borders(self, pattern: sparse.csr_array, parts: list[Separator]) -> list[Integers]:
        """Find for each part the later dofs that it or the parts under it touch."""
        ordered = pattern[self._order]
        neighbours, borders = self._rank[ordered.indices], list[Integers]()
        for part, first in zip(parts, self._table["first_dof"], strict=True):
            last = first + len(part.dofs)
            direct = neighbours[ordered.indptr[first] : ordered.indptr[last]]
            touched = np.concatenate([direct, *(borders[child] for child in part.children)])
            borders.append(np.unique(touched[touched >= last]).astype(np.int64))
        return borders

    def _rows(self, front: Integers, ranks: Integers) -> Integers:
        own = LANES * self._table["own"][front]
        among_own = ranks - self._table["first_dof"][front]
        found = np.searchsorted(self._border_keys, front * len(self._order) + ranks)
        return np.where(among_own < own, among_own, own + found - self._border_starts[front])

    def _fronts_and_rows(self, couplings: Couplings) -> tuple[Integers, Integers]:
        ranks = np.where(couplings.in_use, self._rank[couplings.dofs], len(self._rank) - 1)
        front = self._front_of[ranks.min(axis=1)]
        return front, np.ascontiguousarray(self._rows(front[:, None], ranks), np.int64)

    def _plan_summands(
        self, blocks: Couplings, springs: Couplings, factors: Floats
    ) -> fronts.Summands:
        self.block_front, block_rows = self._fronts_and_rows(blocks)
        self.spring_front, spring_rows = self._fronts_and_rows(springs)
        keys = np.concatenate([2 * self.block_front, 2 * self.spring_front + 1])
        numbers = np.concatenate([np.arange(len(block_rows)), np.arange(len(spring_rows))])
        order, table = np.argsort(keys, kind="stable"), self._table
        for shift, name in enumerate(("first_block", "first_spring", "last_member")):
            table[name] = np.searchsorted(keys[order], 2 * np.arange(len(table)) + shift)
        # The last tile is filled up with dofs that nothing else touches.
        diagonal = np.zeros(whole_lanes(len(self._order)))
        diagonal[len(self._order) :] = 1.0
        width = block_rows.shape[1]
        down, across = np.tril_indices(width)
        rows, columns = block_rows[:, down], block_rows[:, across]
        height = LANES * (table["own"] + table["border"])[self.block_front, None]
        places = np.minimum(rows, columns) * height + np.maximum(rows, columns)
        return fronts.Summands(
            members=numbers[order].astype(np.int64),
            blocks=aligned_zeros(len(block_rows), width, width),
            block_size=blocks.counts,
            lower_triangle=(down * width + across).astype(np.int32),
            block_places=np.ascontiguousarray(places, np.int32),
            springs=np.zeros(len(spring_rows)),
            spring_factors=np.ascontiguousarray(factors),
            spring_size=springs.counts,
            spring_rows=spring_rows,
            diagonal=diagonal,
        )

    def factorise(self, fixed: Flags) -> bool:
        """Factorise with these dofs fixed at zero, and tell if the matrix is positive definite."""
        if fixed.tobytes() != self._fixed_flags:
            self._fixed, self._fixed_flags = np.flatnonzero(fixed), fixed.tobytes()
            self._diagonal[self._rank], self.stale[:] = _FIXED_STIFFNESS * fixed, 1
        return not self._team.run(self._factorise, self._up)

    def forward(self, *forces: Floats) -> Floats:
        """Do the first half of a solve, which gives a row for each set of forces.

        The product of two such rows is the work that one set does on the other's displacements.
        """
        known, halves = self._known[: len(forces)], np.zeros((len(forces), len(self._diagonal)))
        for row, each in enumerate(forces):
            known[row, :-1] = each
        self._team.run(self._forward, self._up, known, halves)
        return halves

    def backward(self, half: Floats) -> Floats:
        """Return the displacements, from a row of `forward` or a weighted sum of them."""
        found, half = np.empty(len(self._rank) + 1), np.ascontiguousarray(half, float)
        found[-1] = 0.0
        self._team.run(self._backward, self._down, half, found)
        found[self._fixed] = 0.0
        return found[:-1]
