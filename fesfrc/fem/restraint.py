"""Refuses a model that can move without straining."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.mesh.mesh import NO_NODE, Mesh

_MOST_BODIES = 300


def _bodies(mesh: Mesh) -> tuple[int, Integers, Integers]:
    """Elements that share a side are one body. Give their count, and pairs of node and body."""
    element, column = np.nonzero(mesh.elements != NO_NODE)
    node = mesh.elements[element, column]
    incidence = sparse.csr_array((np.ones(len(node), np.int8), (element, node)))
    count, body = connected_components(incidence @ incidence.T >= 2, directed=False)
    pairs = np.unique(node * count + body[element])
    return count, pairs // count, pairs % count


def _rigid_motions(places: Floats, body: Integers, count: int) -> sparse.csr_array:
    """Make rows of x and y at each place, by the two shifts and the turn of each body."""
    x_rows, ones = 2 * np.arange(len(places)), np.ones(len(places))
    rows = np.concatenate([x_rows, x_rows + 1, x_rows, x_rows + 1])
    columns = np.concatenate([3 * body, 3 * body + 1, 3 * body + 2, 3 * body + 2])
    values = np.concatenate([ones, ones, -places[:, 1], places[:, 0]])
    return sparse.csr_array((values, (rows, columns)), shape=(2 * len(places), 3 * count))


def check_restrained(mesh: Mesh, constraints: sparse.csr_array) -> None:
    """`constraints` has a row for each sum of nodal dofs that is fixed at zero."""
    count, node, body = _bodies(mesh)
    if count > _MOST_BODIES:
        raise InputError(f"mesh: it falls into {count} loose parts; merge their common nodes")
    places = (mesh.nodes - mesh.nodes.mean(axis=0)) / np.ptp(mesh.nodes, axis=0).max()
    motions = _rigid_motions(places[node], body, count)
    first = np.minimum(np.searchsorted(node, np.arange(len(mesh.nodes))), len(node) - 1)
    of_dof = motions[(2 * first[:, None] + np.arange(2)).ravel()]
    hinges = motions - of_dof[(2 * node[:, None] + np.arange(2)).ravel()]
    fixed = sparse.vstack([constraints @ of_dof, hinges])
    stiffness, modes = np.linalg.eigh((fixed.T @ fixed).toarray())
    free = modes[:, stiffness < 1e-11 * max(stiffness[-1], 1)]
    if free.size == 0:
        return
    freedom = (free**2).sum(axis=1).reshape(count, 3)
    loose = int(np.argmax(freedom.sum(axis=1)))
    what = "the model"
    if count > 1:
        x, y = mesh.nodes[node[body == loose]].mean(axis=0)
        what = f"the part around [{x:g}, {y:g}], which shares no element side with the rest,"
    shifts = [axis for axis, share in zip("xy", freedom[loose], strict=False) if share > 1 - 1e-9]
    how = f"move in {' and '.join(shifts)}" if shifts else "move by rotating"
    cure = f'fix = "{"".join(shifts)}"' if shifts else "a second place"
    raise InputError(f"supports: {what} is free to {how}; add [[supports]] with {cure}")
