"""Models a prism in bending quickly: one cohesive crack at mid-span, between two elastic halves.

The half prism is condensed once to the nodes of its ligament. With a polyline law the crack is
then a small piecewise linear system, solved for many readings of a gauge together.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesfrc.arrays import Floats
from fesfrc.mesh.shapes import SHAPES, gradients
from fesfrc.mesh.structured import grid_cells, grid_nodes
from fesfrc.model.base import Pair

POISSON = 0.2
_LIGAMENT_ELEMENTS = 50
_CLOSED_STIFFNESS = 1e7  # MPa/mm; lets the crack law run on into compression
_TRACED_WIDTHS = 100


class Prism(NamedTuple):
    """Its sizes are in mm, and its gauges are "cmod", "ctod" and "deflection"."""

    span: float
    height: float
    width: float
    notch: float
    loads: int  # one at mid-span, or two at the third points

    def __str__(self) -> str:
        notch = f"notch {self.notch:g}" if self.notch else "no notch"
        return f"span {self.span:g}, height {self.height:g}, width {self.width:g}, {notch}"

    @property
    def ligament(self) -> float:
        return self.height - self.notch

    @property
    def shear_span(self) -> float:
        return self.span / (self.loads + 1)

    @property
    def stress_per_load(self) -> float:
        """Return the flexural stress of the elastic ligament in MPa, for 1 N of total load."""
        return 3 * self.shear_span / (self.width * self.ligament**2)

    def lever(self, gauge: str) -> float:
        """Return the reading per mm of crack width, once the halves turn about the top face."""
        arms = {"cmod": self.height, "ctod": self.ligament, "deflection": self.span / 4}
        return arms[gauge] / self.ligament

    def compliance(self, gauge: str, modulus: float) -> float:
        """Return the reading per MPa of flexural stress, before the prism cracks."""
        return float(_condensed(self).gauges[gauge][-1] / (modulus * self.stress_per_load))


class _Condensed(NamedTuple):
    """For E = 1, the nodal forces are `stiffness @ widths - load * forces`."""

    stiffness: Floats
    forces: Floats
    gauges: dict[str, Floats]  # the reading by each width, and last by the load
    areas: Floats


def _stiffness(x: Floats, y: Floats) -> sparse.csr_array:
    nodes, shape = grid_cells(x, y), SHAPES[4]
    by_xy, areas = gradients(shape.derivatives(shape.points), grid_nodes(x, y)[nodes][:, None])
    strain = np.zeros((*areas.shape, 3, 8))
    strain[..., 0, 0::2] = strain[..., 2, 1::2] = by_xy[..., 0]
    strain[..., 1, 1::2] = strain[..., 2, 0::2] = by_xy[..., 1]
    elastic = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
    elastic /= 1 - POISSON**2
    matrices = (np.swapaxes(strain, 2, 3) @ elastic @ strain * areas[..., None, None]).sum(axis=1)
    dofs = (2 * nodes[..., None] + [0, 1]).reshape(-1, 8)
    rows, columns = np.repeat(dofs, 8, axis=1).ravel(), np.tile(dofs, 8).ravel()
    return sparse.csr_array((matrices.ravel(), (rows, columns)))


def _grid_lines(prism: Prism) -> tuple[Floats, Floats]:
    """Mesh the right half, with x from the crack. Rows crowd at the top, where the hinge ends."""
    near, longest = prism.height / 15, prism.height / 6
    x = np.r_[near * np.linspace(0, 1, 9)[:-1] ** 1.5, np.geomspace(near, prism.span / 2, 32)]
    loaded = prism.span / 2 - prism.shear_span
    x[np.abs(x - loaded).argmin()] = loaded
    # Long elements would be too stiff in bending.
    parts = [np.linspace(a, b, int((b - a) / longest) + 1, endpoint=False) for a, b in pairwise(x)]
    x = np.concatenate([*parts, [prism.span / 2, prism.span / 2 + longest]])
    depths = prism.ligament * np.sin(np.linspace(np.pi / 2, 0, _LIGAMENT_ELEMENTS + 1)) ** 2
    notch = prism.notch * (1 - np.linspace(1, 0, 9)[:-1] ** 2)
    return x, np.unique([*notch, prism.notch, *(prism.height - depths[1:])])


def _gauge_weights(x: Floats, y: Floats, tip: int) -> dict[str, Floats]:
    """Weigh each dof. The net deflection is read at mid-height, against that over the support."""
    mouth, notch_tip, deflection = np.zeros((3, len(x), len(y), 2))
    mouth[0, 0, 0] = notch_tip[0, tip, 0] = 2
    mid_height = np.array([np.interp(y[-1] / 2, y, row) for row in np.eye(len(y))])
    deflection[0, :, 1], deflection[-2, :, 1] = -mid_height, mid_height
    return {"cmod": mouth.ravel(), "ctod": notch_tip.ravel(), "deflection": deflection.ravel()}


@lru_cache(maxsize=32)
def _condensed(prism: Prism) -> _Condensed:
    x, y = _grid_lines(prism)
    matrix, tip = prism.width * _stiffness(x, y), len(y) - _LIGAMENT_ELEMENTS - 1
    crack = 2 * np.arange(tip, len(y))
    support = 2 * (len(x) - 2) * len(y) + 1
    load = np.zeros(matrix.shape[0])
    loaded = np.abs(x - (prism.span / 2 - prism.shear_span)).argmin()
    load[2 * (loaded + 1) * len(y) - 1] = -0.5
    free = np.setdiff1d(np.arange(len(load)), [*crack, support])
    coupling = matrix[free][:, crack].toarray()
    solved = splu(matrix[free][:, free].tocsc()).solve(np.column_stack([coupling, load[free]]))
    by_crack, by_load = solved[:, :-1], solved[:, -1]
    stiffness = matrix[crack][:, crack].toarray() - coupling.T @ by_crack
    # Each half opens by half the width.
    gauges = {
        name: np.append((weights[crack] - weights[free] @ by_crack) / 2, weights[free] @ by_load)
        for name, weights in _gauge_weights(x, y, tip).items()
    }
    areas = prism.width * np.convolve(np.diff(y[tip:]), [0.5, 0.5])  # around each node
    return _Condensed(stiffness / 2, -coupling.T @ by_load, gauges, areas)


class CrackedPrism:
    """This gives flexural stresses at fixed readings of one gauge, for one law after another."""

    def __init__(self, prism: Prism, modulus: float, gauge: str, readings: Floats) -> None:
        half = _condensed(prism)
        self._areas, self._readings = half.areas, np.asarray(readings, float)
        self._stress_per_load = prism.stress_per_load
        self._gauges = {
            name: np.append(row[:-1], row[-1] / modulus) for name, row in half.gauges.items()
        }
        forces = np.column_stack([modulus * half.stiffness, -half.forces])
        self._matrix = np.vstack([forces, self._gauges[gauge]])
        # A first guess: a wedge, which reaches higher as the crack opens.
        tips = self._readings[:, None] / prism.lever(gauge)
        tops = 0.87 * tips / (tips + 0.05)
        self._state = tips * np.maximum(1 - np.linspace(0, 1, len(half.areas) + 1) / tops, 0)

    def _solve(self, state: Floats, widths: Floats, stresses: Floats) -> tuple[Floats, Floats]:
        """Solve rows of (crack widths, load) by Newton's method, and return their Jacobians too."""
        # SciPy's `root` takes one row at a time, is slower, and stalls at the law's kinks.
        state, diagonal = state.copy(), np.arange(len(self._areas))
        slopes = np.diff(stresses) / np.diff(widths)

        def jacobians(crack_slopes: Floats) -> Floats:
            matrices = np.repeat(self._matrix[None], len(crack_slopes), axis=0)
            matrices[:, diagonal, diagonal] += self._areas * crack_slopes
            return matrices

        for iteration in range(1, 1000):
            width = state[:, :-1]
            piece = np.clip(np.searchsorted(widths, width) - 1, 0, len(slopes) - 1)
            misfit = state @ self._matrix.T
            tractions = stresses[piece] + slopes[piece] * (width - widths[piece])
            misfit[:, :-1] += self._areas * tractions
            misfit[:, -1] -= self._readings
            found = (np.abs(misfit[:, :-1]).max(axis=1) < 1e-3) & (np.abs(misfit[:, -1]) < 1e-8)
            if found.all():
                return state, jacobians(slopes[piece])
            if iteration % 200 == 0:
                # Those that are lost start again from the last smaller reading that is not.
                before = np.maximum.accumulate(np.where(found, np.arange(len(found)), -1))
                state = np.where(before[:, None] >= 0, state[before], 0)
                continue
            tangents = slopes[piece[~found]]
            # Newton's method can cycle about a kink; without the falling slopes it goes downhill.
            if iteration % 200 > 10 and iteration % 20:
                tangents = np.maximum(tangents, 0)
            state[~found] -= np.linalg.solve(jacobians(tangents), misfit[~found, :, None])[..., 0]
        raise ArithmeticError("the crack of the prism finds no equilibrium")

    def stresses(self, widths: Floats, stresses: Floats) -> tuple[Floats, Floats]:
        """Return the flexural stresses in MPa, and their derivatives by those of the law."""
        onset = stresses[0] / _CLOSED_STIFFNESS
        corners = np.concatenate([[0, onset], widths[1:], [1e6]])
        levels = np.concatenate([[0], stresses, stresses[-1:]])
        self._state, jacobians = self._solve(self._state, corners, levels)
        unit_laws = np.pad(np.eye(len(stresses)), ((0, 0), (1, 0)))
        shares = [np.interp(self._state[:, :-1], corners[:-1], law) for law in unit_laws]
        shares[0] = shares[0] * (self._state[:, :-1] > onset)
        forces = np.pad(np.stack(shares, axis=-1) * self._areas[:, None], ((0, 0), (0, 1), (0, 0)))
        by_stress = -np.linalg.solve(jacobians, forces)[:, -1]
        return self._stress_per_load * self._state[:, -1], self._stress_per_load * by_stress

    def readings(self) -> dict[str, Floats]:
        return {name: self._state @ row for name, row in self._gauges.items()}


class Response(NamedTuple):
    readings: dict[str, Floats]  # of each gauge, in mm
    stresses: Floats  # flexural, in MPa


def response(prism: Prism, modulus: float, law: list[Pair], widest: float) -> Response:
    """Trace the test from no load up to this crack width, which grows even in a snap-back."""
    cracked = CrackedPrism(prism, modulus, "ctod", np.geomspace(2e-4, widest, _TRACED_WIDTHS))
    stresses, _ = cracked.stresses(*np.array(law).T)
    # A machine cannot follow a snap-back: its load drops at the deflection that it has reached.
    readings = {
        gauge: np.maximum.accumulate(np.append(0, values))
        for gauge, values in cracked.readings().items()
    }
    return Response(readings, np.append(0, stresses))
