"""A fast model of the EN 14651 prism: one cohesive crack between two elastic halves.

The half prism is condensed once to the nodes of its ligament. With a polyline law the crack is
then a small piecewise linear system, solved for many mouth openings together.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesfrc.arrays import Floats
from fesfrc.mesh.shapes import SHAPES, gradients

SPAN, HEIGHT, WIDTH, NOTCH, OVERHANG, PLATE = 500.0, 150.0, 150.0, 25.0, 25.0, 20.0
POISSON = 0.2
STRESS_PER_LOAD = 1.5 * SPAN / (WIDTH * (HEIGHT - NOTCH) ** 2)
STANDARD_OPENINGS = (0.5, 1.5, 2.5, 3.5)
_LIGAMENT_ELEMENTS = 50
_CLOSED_STIFFNESS = 1e7  # MPa/mm; lets the crack law run on into compression


class _Condensed(NamedTuple):
    """For E = 1: nodal forces are `stiffness @ widths - load * forces`, and likewise the mouth."""

    stiffness: Floats
    forces: Floats
    mouth_by_width: Floats
    mouth_by_load: float
    areas: Floats


def _stiffness(x: Floats, y: Floats) -> sparse.csr_array:
    first = (np.arange(len(x) - 1)[:, None] * len(y) + np.arange(len(y) - 1)).ravel()
    nodes = first[:, None] + [0, len(y), len(y) + 1, 1]
    places, shape = np.stack(np.meshgrid(x, y, indexing="ij"), -1).reshape(-1, 2), SHAPES[4]
    by_xy, areas = gradients(shape.derivatives(shape.points), places[nodes][:, None])
    strain = np.zeros((*areas.shape, 3, 8))
    strain[..., 0, 0::2] = strain[..., 2, 1::2] = by_xy[..., 0]
    strain[..., 1, 1::2] = strain[..., 2, 0::2] = by_xy[..., 1]
    elastic = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (
        1 - POISSON**2
    )
    matrices = (np.swapaxes(strain, 2, 3) @ elastic @ strain * areas[..., None, None]).sum(axis=1)
    unknowns = (2 * nodes[..., None] + [0, 1]).reshape(-1, 8)
    rows, columns = np.repeat(unknowns, 8, axis=1).ravel(), np.tile(unknowns, 8).ravel()
    return sparse.csr_array((WIDTH * matrices.ravel(), (rows, columns)))


def _shares(lines: Floats) -> Floats:
    return np.convolve(np.diff(lines), [0.5, 0.5])


@cache
def _condensed() -> _Condensed:
    """The right half, with x from the crack. Rows crowd at the top, where the hinge ends up."""
    x = np.concatenate(
        [PLATE / 2 * np.linspace(0, 1, 9)[:-1] ** 1.5, np.geomspace(PLATE / 2, SPAN / 2, 32)]
    )
    x = np.append(x, SPAN / 2 + OVERHANG)
    ligament = (
        HEIGHT - (HEIGHT - NOTCH) * np.sin(np.linspace(np.pi / 2, 0, _LIGAMENT_ELEMENTS + 1)) ** 2
    )
    y = np.concatenate([NOTCH * (1 - np.linspace(1, 0, 9)[:-1] ** 2), ligament])
    matrix = _stiffness(x, y)
    crack = 2 * np.flatnonzero(y >= NOTCH)
    support = 2 * (len(x) - 2) * len(y) + 1
    load = np.zeros(matrix.shape[0])
    load[2 * len(y) - 1] = -0.5
    free = np.setdiff1d(np.arange(len(load)), [*crack, support])
    coupling = matrix[free][:, crack].toarray()
    solved = splu(matrix[free][:, free].tocsc()).solve(np.column_stack([coupling, load[free]]))
    by_crack, by_load = solved[:, :-1], solved[:, -1]
    stiffness = matrix[crack][:, crack].toarray() - coupling.T @ by_crack
    # Each half opens by half the width. The first free unknown is x at the mouth.
    areas = WIDTH * _shares(ligament)
    return _Condensed(stiffness / 2, -coupling.T @ by_load, -by_crack[0], 2 * by_load[0], areas)


class Prism:
    """Loads at fixed mouth openings, for one law after another."""

    def __init__(self, modulus: float, openings: Floats) -> None:
        prism = _condensed()
        self._areas, self._openings = prism.areas, np.asarray(openings, float)
        size = len(prism.areas)
        self._matrix = np.zeros((size + 1, size + 1))
        self._matrix[:size, :size], self._matrix[:size, size] = (
            modulus * prism.stiffness,
            -prism.forces,
        )
        self._matrix[size, :size], self._matrix[size, size] = (
            prism.mouth_by_width,
            prism.mouth_by_load / modulus,
        )
        self._state: Floats | None = None

    def _solve(
        self, state: Floats, openings: Floats, widths: Floats, stresses: Floats
    ) -> tuple[Floats, Floats]:
        """Newton's method on rows of (crack widths, load). Also returns the last Jacobians."""
        diagonal = np.arange(len(self._areas))
        slopes = np.diff(stresses) / np.diff(widths)
        for iteration in range(600):
            width = state[:, :-1]
            piece = np.clip(np.searchsorted(widths, width) - 1, 0, len(slopes) - 1)
            misfit = state @ self._matrix.T
            misfit[:, :-1] += self._areas * (
                stresses[piece] + slopes[piece] * (width - widths[piece])
            )
            misfit[:, -1] -= openings
            jacobians = np.repeat(self._matrix[None], len(state), axis=0)
            jacobians[:, diagonal, diagonal] += self._areas * slopes[piece]
            if np.abs(misfit[:, :-1]).max() < 1e-3 and np.abs(misfit[:, -1]).max() < 1e-8:
                return state, jacobians
            # Newton's method can cycle about a kink; without the falling slopes it goes downhill.
            if iteration > 10 and iteration % 20:
                jacobians[:, diagonal, diagonal] -= self._areas * np.minimum(slopes[piece], 0)
            state = state - np.linalg.solve(jacobians, misfit[..., None])[..., 0]
        raise ArithmeticError("the crack of the prism finds no equilibrium")

    def loads(self, widths: Floats, stresses: Floats) -> tuple[Floats, Floats]:
        """The loads in N, and their derivatives by the stresses of the law."""
        onset = stresses[0] / _CLOSED_STIFFNESS
        corners = np.concatenate([[0, onset], widths[1:], [1e6]])
        levels = np.concatenate([[0], stresses, stresses[-1:]])
        if self._state is None:
            hinge = np.linspace(0.8, -1e-3, len(self._areas) + 1)
            self._state = self._openings[:, None] * np.maximum(hinge - 0.1, 0)
        self._state, jacobians = self._solve(self._state, self._openings, corners, levels)
        unit_laws = np.pad(np.eye(len(stresses)), ((0, 0), (1, 0)))
        shares = [np.interp(self._state[:, :-1], corners[:-1], law) for law in unit_laws]
        shares[0] = shares[0] * (self._state[:, :-1] > onset)
        forces = np.pad(np.stack(shares, axis=-1) * self._areas[:, None], ((0, 0), (0, 1), (0, 0)))
        return self._state[:, -1], -np.linalg.solve(jacobians, forces)[:, -1]
