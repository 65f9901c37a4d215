"""Holds the compiled multifrontal Cholesky factorisation and its two triangular solves.

A front is a dense lower triangle over a part's own dofs and its border. The own columns are
its panel of the factor. The rest is its update, which it hands to its parent. Updates are kept, so
a front is factorised again only if it is stale: if something in it, or under it, has changed.
"""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import LANES, Floats, Integers, Record, Records
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.records import INTEGER, record
from fesfrc.fem.linear.tiles import eliminate, row_start
from fesfrc.fem.threads import Turn, call_off, has_work, next_item
from fesfrc.lanes import Cursor, lanes_in, local_lanes, numbers_in, repeated, total

# The `_at` fields are offsets into flat arrays.
FRONT = record(
    own=INTEGER,  # tiles, of the dofs that it eliminates
    border=INTEGER,  # tiles, of the later dofs that those touch; the last may be part empty
    border_size=INTEGER,  # -, the number of those dofs
    first_dof=INTEGER,  # -, the first of its own, in the order of elimination
    panel_at=INTEGER,  # -, where its columns start in the factor
    update_at=INTEGER,  # -, where its update starts
    border_at=INTEGER,  # -, where its border starts in the tree
    vector_at=INTEGER,  # -, where its part of a solve starts
    first_block=INTEGER,  # -, where its blocks start among the members of all fronts
    first_spring=INTEGER,  # -, where they end and its springs start
    last_member=INTEGER,  # -, where those end
    left=INTEGER,  # -, its first child, or -1
    right=INTEGER,  # -, its second child, or -1
    parent=INTEGER,  # -, the front that takes its update; the last front is its own
)


class Tree(NamedTuple):
    fronts: Records
    border: Integers  # the dofs of each border
    in_parent: Integers  # and their rows in the parent's front
    order: Integers  # the dof that goes at each turn; one beyond the last fills up a tile
    values: Floats  # the panels


class Summands(NamedTuple):
    """The matrix is the sum of these. Each belongs to the front of its first dof to go."""

    members: Integers  # the numbers of blocks and springs, front after front
    blocks: Floats  # (blocks, width, width): symmetric matrices
    block_size: Integers
    lower_triangle: Integers  # where its entries are in a block, row after row
    block_places: Integers  # (blocks, those entries): where they go in the block's front
    springs: Floats  # the stiffness k of each matrix k f f'
    spring_factors: Floats  # (springs, width): f
    spring_size: Integers
    spring_rows: Integers  # (springs, width)
    diagonal: Floats  # in the order of elimination


@inlined
def _assemble(summands: Summands, front: Record, matrix: Cursor, height: int) -> None:
    for column in range(height):
        target = lanes_in(matrix + column * height)
        for row in range(column // LANES, height // LANES):
            target[row] = repeated(0.0, 0.0)
    for column in range(LANES * front.own):
        matrix[column * height + column] = summands.diagonal[front.first_dof + column]
    width, sources = summands.blocks.shape[1], numbers_in(summands.lower_triangle)
    for member in range(front.first_block, front.first_spring):
        block = summands.members[member]
        size, entries = summands.block_size[block], numbers_in(summands.blocks) + block * width**2
        places = numbers_in(summands.block_places) + block * len(summands.lower_triangle)
        for entry in range(size * (size + 1) // 2):
            matrix[places[entry]] += entries[sources[entry]]
    width = summands.spring_rows.shape[1]
    for member in range(front.first_spring, front.last_member):
        spring = summands.members[member]
        rows = numbers_in(summands.spring_rows) + spring * width
        factors = numbers_in(summands.spring_factors) + spring * width
        for row in range(summands.spring_size[spring]):
            force = summands.springs[spring] * factors[row]
            for column in range(row + 1):
                low, high = min(rows[row], rows[column]), max(rows[row], rows[column])
                matrix[low * height + high] += force * factors[column]


@inlined
def _add_update(update: Cursor, rows: Cursor, size: int, matrix: Cursor, height: int) -> None:
    """Add a child's update, whose border has these rows in the front.

    Rows that stay neighbours are added as one vector, with its other lanes set to zero.
    """
    chosen = local_lanes(1)
    for first in range(0, size, LANES):
        end = min(first + LANES, size)
        row = first
        while row < end:
            chosen[0], shift = repeated(0.0, 0.0), rows[row] - row
            while row < end and rows[row] - row == shift:
                numbers_in(chosen)[row - first] = 1.0
                row += 1
            run, start = chosen[0], matrix + (first + shift)
            for column in range(row):
                lanes_in(start + rows[column] * height)[0] += update[column] * run
        update += first + LANES


@loop
def factorise(
    tree: Tree, summands: Summands, updates: Floats, stale: Integers, rooms: Floats, turn: Turn
) -> None:
    """Factorise the fronts that are stale, and report one that is not positive definite."""
    matrix = numbers_in(rooms) + (turn.member * rooms.shape[1] + LANES)
    in_parent = numbers_in(tree.in_parent)
    while has_work(turn):
        index = next_item(turn)
        front = tree.fronts[index]
        if not stale[index]:
            continue
        tiles = front.own + front.border
        _assemble(summands, front, matrix, LANES * tiles)
        for side in range(2 if front.left >= 0 else 0):
            child = tree.fronts[front.right if side else front.left]
            update = lanes_in(numbers_in(updates) + child.update_at)
            rows = in_parent + child.border_at
            _add_update(update, rows, child.border_size, matrix, LANES * tiles)
        panel = lanes_in(numbers_in(tree.values) + front.panel_at)
        update = lanes_in(numbers_in(updates) + front.update_at)
        if eliminate(matrix, tiles, front.own, panel, update):
            stale[front.parent] = 1
            stale[index] = 0
        else:
            call_off(turn)


@inlined
def _gather(tree: Tree, front: Record, known: Cursor, vectors: Cursor, touched: Cursor) -> bool:
    """Fill the front's vector from `known` and its children, and tell if any of it is not zero."""
    vector, order = vectors + front.vector_at, numbers_in(tree.order) + front.first_dof
    any_force = False
    for row in range(LANES * front.own):
        vector[row] = known[order[row]]
        any_force |= vector[row] != 0.0
    for row in range(front.own, front.own + front.border):
        lanes_in(vector)[row] = repeated(0.0, 0.0)
    for side in range(2 if front.left >= 0 else 0):
        index = front.right if side else front.left
        if touched[index]:
            child, any_force = tree.fronts[index], True
            rows = numbers_in(tree.in_parent) + child.border_at
            source = vectors + (child.vector_at + LANES * child.own)
            for row in range(child.border_size):
                vector[rows[row]] += source[row]
    return any_force


@inlined
def _reduce(tree: Tree, front: Record, vector: Cursor, own: Cursor) -> None:
    """Solve for the front's own dofs, and leave in `vector` what that does to its border."""
    columns = lanes_in(numbers_in(tree.values) + front.panel_at)
    for row in range(front.own + front.border):
        rest = lanes_in(vector)[row]
        for tile in range(min(row, front.own)):
            taken = repeated(0.0, 0.0)
            for column in range(LANES):
                taken += columns[column] * own[LANES * tile + column]
            rest -= taken
            columns += LANES
        lanes_in(vector)[row] = rest
        if row < front.own:
            for column in range(LANES):
                own[LANES * row + column] = total(columns[column] * rest)
            columns += LANES


@loop
def forward(
    tree: Tree, vectors: Floats, touched: Integers, turn: Turn, known: Floats, halves: Floats
) -> None:
    """Solve L half = known for each row. `halves` has to start as zeros.

    A load on a few nodes touches only the fronts above those, and costs next to nothing.
    """
    while has_work(turn):
        index = next_item(turn)
        front = tree.fronts[index]
        for row in range(len(known)):
            room = numbers_in(vectors) + row * vectors.shape[1]
            flags = numbers_in(touched) + row * touched.shape[1]
            forces = numbers_in(known) + row * known.shape[1]
            flags[index] = np.int64(_gather(tree, front, forces, room, flags))
            if flags[index]:
                own = numbers_in(halves) + (row * halves.shape[1] + front.first_dof)
                _reduce(tree, front, room + front.vector_at, own)


@loop
def backward(tree: Tree, vectors: Floats, turn: Turn, half: Floats, found: Floats) -> None:
    """Solve L' found = half, with the fronts counted from the last."""
    sums, solution = local_lanes(LANES), numbers_in(found)
    while has_work(turn):
        front = tree.fronts[len(tree.fronts) - 1 - next_item(turn)]
        vector, own = numbers_in(vectors) + front.vector_at, numbers_in(half) + front.first_dof
        border = numbers_in(tree.border) + front.border_at
        for row in range(LANES * front.border):
            vector[LANES * front.own + row] = solution[border[row]]
        panel = lanes_in(numbers_in(tree.values) + front.panel_at)
        for tile in range(front.own - 1, -1, -1):
            for column in range(LANES):
                sums[column] = repeated(0.0, 0.0)
            for row in range(tile + 1, front.own + front.border):
                columns = panel + (row_start(row, front.own) + LANES * tile)
                for column in range(LANES):
                    sums[column] += columns[column] * lanes_in(vector)[row]
            inverse = panel + (row_start(tile, front.own) + LANES * tile)
            solved = repeated(0.0, 0.0)
            for column in range(LANES):
                solved += inverse[column] * (own[LANES * tile + column] - total(sums[column]))
            lanes_in(vector)[tile] = solved
        order = numbers_in(tree.order) + front.first_dof
        for row in range(LANES * front.own):
            solution[order[row]] = vector[row]
