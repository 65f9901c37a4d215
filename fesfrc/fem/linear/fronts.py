"""The compiled multifrontal Cholesky factorisation and its two triangular solves.

A front is a dense lower triangle over a part's own unknowns and its border. The own columns are
its panel of the factor. The rest is its update, which it hands to its parent.
"""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, Integers, Record, Records
from fesfrc.compiled import inlined, kernel, loop
from fesfrc.constitutive.records import INTEGER, record
from fesfrc.fem.linear.blas import potrf, reference, syrk, trsm

# The `_at` fields are offsets into flat arrays.
FRONT = record(
    own=INTEGER,  # -, the number of unknowns that it eliminates
    border=INTEGER,  # -, the number of later unknowns that those touch
    first_unknown=INTEGER,  # -, the first of its own, in the order of elimination
    panel_at=INTEGER,  # -, where its columns start in the factor
    update_at=INTEGER,  # -, where its update starts
    border_at=INTEGER,  # -, where its border starts in the tree
    vector_at=INTEGER,  # -, where its part of a solve starts
    left=INTEGER,  # -, its first child, or -1
    right=INTEGER,  # -, its second child, or -1
)
_LOWER, _RIGHT, _TRANSPOSED, _PLAIN = (np.uint8(ord(letter)) for letter in "LRTN")


class Tree(NamedTuple):
    fronts: Records
    border: Integers  # the unknowns of each border
    in_parent: Integers  # and their rows in the parent's front


@inlined
def _add_update(tree: Tree, child: Record, front: Record, values: Floats, updates: Floats) -> None:
    rows = tree.in_parent[child.border_at : child.border_at + child.border]
    for column in range(child.border):
        source = updates[child.update_at + column * child.border :]
        if rows[column] < front.own:
            target, skip = values[front.panel_at + rows[column] * (front.own + front.border) :], 0
        else:
            target = updates[front.update_at + (rows[column] - front.own) * front.border :]
            skip = front.own
        for row in range(np.uint64(column), np.uint64(child.border)):
            target[np.uint64(rows[row] - skip)] += source[row]


@inlined
def _eliminate(front: Record, panel: Floats, update: Floats, status: Integers) -> bool:
    own, border = reference(np.int32(front.own)), reference(np.int32(front.border))
    height = reference(np.int32(front.own + front.border))
    lower, plain, one = reference(_LOWER), reference(_PLAIN), reference(1.0)
    potrf(lower, own, panel.ctypes, height, status.ctypes)
    if front.border > 0:
        below, right, transposed = panel[front.own :], reference(_RIGHT), reference(_TRANSPOSED)
        trsm(
            right,
            lower,
            transposed,
            plain,
            border,
            own,
            one,
            panel.ctypes,
            height,
            below.ctypes,
            height,
        )
        syrk(
            lower,
            plain,
            border,
            own,
            reference(-1.0),
            below.ctypes,
            height,
            one,
            update.ctypes,
            border,
        )
    return status[0] == 0


@loop
def factorise(
    tree: Tree, chosen: Integers, values: Floats, updates: Floats, status: Integers
) -> bool:
    """Factorise the chosen fronts in turn. False if the matrix is not positive definite."""
    for index in chosen:
        front = tree.fronts[index]
        update = updates[front.update_at :]
        for entry in range(front.border * front.border):
            update[entry] = 0.0
        if front.left >= 0:
            _add_update(tree, tree.fronts[front.left], front, values, updates)
            _add_update(tree, tree.fronts[front.right], front, values, updates)
        if front.own > 0 and not _eliminate(front, values[front.panel_at :], update, status):
            return False
    return True


@inlined
def _add_vector(tree: Tree, child: Record, vectors: Floats, target: Floats) -> None:
    rows, source = tree.in_parent[child.border_at :], vectors[child.vector_at + child.own :]
    for row in range(child.border):
        target[np.uint64(rows[row])] += source[row]


@loop
def forward(tree: Tree, chosen: Integers, values: Floats, vectors: Floats, known: Floats) -> None:
    for index in chosen:
        front = tree.fronts[index]
        height, vector = front.own + front.border, vectors[front.vector_at :]
        for row in range(height):
            vector[row] = known[front.first_unknown + row] if row < front.own else 0.0
        if front.left >= 0:
            _add_vector(tree, tree.fronts[front.left], vectors, vector)
            _add_vector(tree, tree.fronts[front.right], vectors, vector)
        for column in range(front.own):
            entries, below = values[front.panel_at + column * (height + 1) :], vector[column + 1 :]
            solved = vector[column] = vector[column] / entries[0]
            entries = entries[1:]
            for row in range(height - column - 1):
                below[row] -= solved * entries[row]


def _backward(tree: Tree, chosen: Integers, values: Floats, vectors: Floats, found: Floats) -> None:
    for position in range(len(chosen) - 1, -1, -1):
        front = tree.fronts[chosen[position]]
        height, vector = front.own + front.border, vectors[front.vector_at :]
        for row in range(front.border):
            vector[front.own + row] = found[tree.border[front.border_at + row]]
        for column in range(front.own - 1, -1, -1):
            entries, below = values[front.panel_at + column * (height + 1) :], vector[column + 1 :]
            pivot, entries, total = entries[0], entries[1:], 0.0
            for row in range(height - column - 1):
                total += entries[row] * below[row]
            found[front.first_unknown + column] = vector[column] = (vector[column] - total) / pivot


# Its sums are only vectorised if they may be reordered.
backward = kernel(_backward, _nrt=False, fastmath=True)
