"""Factorises dense matrices in tiles of eight by eight, each column of which is one vector.

Most fronts are too small for LAPACK to get up to speed. A row of tiles is stored tile after tile,
so it is read as one run of columns.
"""

import math

from fesfrc.arrays import LANES
from fesfrc.compiled import inlined
from fesfrc.lanes import Cursor, lanes_in, local_lanes, numbers_in, repeated


@inlined
def subtract_product(tile: Cursor, left: Cursor, right: Cursor, columns: int) -> None:
    """Subtract left right' from the tile, for two rows of tiles with this many columns."""
    factors = numbers_in(right)
    # Half a tile at a time, as a whole one does not fit into the registers of AVX2.
    for inner in range(columns):
        for column in range(LANES // 2):
            tile[column] -= left[inner] * factors[LANES * inner + column]
    for inner in range(columns):
        for column in range(LANES // 2, LANES):
            tile[column] -= left[inner] * factors[LANES * inner + column]


@inlined
def invert_root(tile: Cursor, inverse: Cursor) -> bool:
    """Store the inverse of L' for a symmetric tile L L', and tell if it is positive definite."""
    root, definite = local_lanes(LANES), True
    entries = numbers_in(root)
    for column in range(LANES):
        inverse[column] = repeated(0.0, 0.0)
    for column in range(LANES):
        numbers_in(inverse + column)[column] = 1.0
    for column in range(LANES):
        reduced, solved = tile[column], inverse[column]
        for inner in range(column):
            reduced -= root[inner] * entries[LANES * inner + column]
            solved -= inverse[inner] * entries[LANES * inner + column]
        root[column] = reduced
        pivot = entries[LANES * column + column]
        definite &= pivot > 0.0
        scale = 1.0 / math.sqrt(pivot)
        root[column], inverse[column] = reduced * scale, solved * scale
    return definite


@inlined
def multiply(tile: Cursor, upper: Cursor, product: Cursor) -> None:
    """Store the product of the tile and `upper`, which is an upper triangle."""
    factors = numbers_in(upper)
    for column in range(LANES):
        sums = tile[0] * factors[LANES * column]
        for inner in range(1, column + 1):
            sums += tile[inner] * factors[LANES * column + inner]
        product[column] = sums


@inlined
def row_start(row: int, own: int) -> int:
    """Count the vectors of a panel before this row of tiles. The panel is `own` tiles wide."""
    above = min(row, own)
    return LANES * (above * (above + 1) // 2 + (row - above) * own)


@inlined
def eliminate(matrix: Cursor, height: int, own: int, panel: Cursor, update: Cursor) -> bool:
    """Factorise the first `own` of `height` columns of tiles, and tell if all pivots are positive.

    The matrix is a square, stored column after column. Its factor goes to `panel`, with each
    diagonal tile inverted and transposed, and what is left of its lower triangle to `update`.
    """
    tile = local_lanes(LANES)
    for row in range(height):
        left = panel + row_start(row, own)
        for across in range(row + 1):
            right, source = panel + row_start(across, own), lanes_in(matrix) + row
            for column in range(LANES):
                tile[column] = source[(LANES * across + column) * height]
            subtract_product(tile, left, right, LANES * min(across, own))
            if across >= own:
                for column in range(LANES):
                    update[column] = tile[column]
                update += LANES
            elif across < row:
                multiply(tile, right + LANES * across, left + LANES * across)
            elif not invert_root(tile, left + LANES * across):
                return False
    return True
