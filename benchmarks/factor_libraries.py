"""Times libraries on the matrices that a run gave to our sparse factor, for `scaling.py factors`.

Every doubt goes to the libraries. Their time leaves out the assembly, the ordering, and the
matrices that were not positive definite, whereas ours includes the first and the last of those.
"""

import os
import sys
import time
from collections import Counter
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from fesfrc.process import one_blas_thread

AGREEMENT = 1e-4  # share of the largest displacement; a tenth of the tolerance of equilibrium
_TRIALS = 2  # of each setting, on the matrix from the middle of the run


class Recording:
    """This times the factor of an analysis, and saves the equations of every so many iterations."""

    def __init__(self, analysis, folder, every):
        structure = analysis._path.structure
        self._analysis, self._folder, self._every = analysis, folder, every
        self._factor, self._links = structure.factor, structure.links
        self.totals, self._fixed = Counter(), None
        factor = self._factor
        self._own = {name: getattr(factor, name) for name in ("factorise", "forward", "backward")}
        factor.factorise, factor.forward = self._factorise, self._forward
        factor.backward = partial(self._timed, "backward")
        if every:
            folder.mkdir()
            nodes, counts = structure.elements.nodes, structure.elements.node_count
            np.savez(
                folder / "layout",
                block_dofs=(2 * nodes[..., None] + np.arange(2)).reshape(len(nodes), -1),
                block_size=2 * counts,
                spring_dofs=self._links.dofs,
                spring_size=self._links.term_count,
                factors=self._links.factors,
                places=analysis.parts.dof_places,
                dissection=factor._order,
            )

    def _timed(self, name, *arguments):
        started = time.perf_counter()
        outcome = self._own[name](*arguments)
        self.totals["seconds"] += time.perf_counter() - started
        return outcome

    def _factorise(self, fixed):
        has_changed, self._fixed = self._factor.stale.any(), fixed
        is_definite = self._timed("factorise", fixed)
        self.totals["factorisations"] += bool(has_changed and is_definite)
        return is_definite

    def _forward(self, *forces):
        self.totals["solves"] += 1
        if self._every and self.totals["solves"] % self._every == self._every // 2:
            started = time.perf_counter()
            self._save(np.array(forces[:2]))  # a third row only reads the solutions
            self._analysis.seconds -= time.perf_counter() - started
        return self._timed("forward", *forces)

    def _save(self, forces):
        np.savez(
            self._folder / f"{self.totals['solves']:07}",
            blocks=self._factor.blocks,
            springs=self._factor.springs,
            fixed=self._fixed,
            forces=np.where(self._fixed, 0.0, forces),
            ours=[self._own["backward"](half) for half in self._own["forward"](*forces)],
        )


def assembled(layout, saved):
    """All matrices of a run get the same pattern, with 1 on the diagonal of a fixed dof."""
    fixed, factors = saved["fixed"], layout["factors"]
    springs = saved["springs"][:, None, None] * factors[:, :, None] * factors[:, None, :]
    entries = [(1.0 * fixed, np.arange(len(fixed)), np.arange(len(fixed)))]
    for kind, blocks in (("block", saved["blocks"]), ("spring", springs)):
        dofs, sizes = layout[f"{kind}_dofs"], layout[f"{kind}_size"]
        used = np.arange(dofs.shape[1]) < sizes[:, None]
        block, down, across = np.nonzero(used[:, :, None] & used[:, None, :])
        rows, columns = dofs[block, down], dofs[block, across]
        values = blocks[block, np.maximum(down, across), np.minimum(down, across)]
        entries.append((values * ~(fixed[rows] | fixed[columns]), rows, columns))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csc_matrix((values, (rows, columns)))


def _symmetric_lu(matrix, ordering="NATURAL", **settings):
    return splu(matrix, ordering, diag_pivot_thresh=0, options={"SymmetricMode": True}, **settings)


def superlu(matrix, **settings):
    """Like the next two, give a function that factorises, and that returns one which solves."""
    return lambda: _symmetric_lu(matrix, **settings).solve


def banded(matrix, lower):
    half = sparse.tril(matrix, format="coo")
    below = half.row - half.col
    band = np.zeros((below.max() + 1, matrix.shape[0]), order="F")
    band[(below, half.col) if lower else (below.max() - below, half.row)] = half.data

    def factorise():
        factor = linalg.cholesky_banded(band, overwrite_ab=True, lower=lower, check_finite=False)
        return partial(linalg.cho_solve_banded, (factor, lower), check_finite=False)

    return factorise


def cholmod(matrix, analysed):
    half = sparse.tril(matrix, format="csc")

    def factorise():
        analysed.cholesky_inplace(half)
        return analysed.solve_A

    return factorise


def import_cholmod():
    os.environ["OMP_THREAD_LIMIT"] = "1"  # as CHOLMOD asks for four threads by itself
    try:
        from sksparse.cholmod import analyze
    except ImportError:
        sys.exit("This needs CHOLMOD: install libsuitesparse-dev, and then 'scikit-sparse<0.5'.")
    return analyze


def _bandwidth(matrix, order):
    ordered = matrix[order][:, order].tocoo()
    return (ordered.row - ordered.col).max()


def candidates(layout, matrix):
    """Yield the library, its settings in words, the order of the dofs, and its function."""
    analyze, (x, y) = import_cholmod(), layout["places"].round(6).T
    orders = {
        "minimum degree": np.argsort(_symmetric_lu(matrix, "MMD_AT_PLUS_A").perm_c),
        "our dissection": layout["dissection"],
        **{name: analyze(matrix, ordering_method=name).P() for name in ("amd", "metis", "nesdis")},
    }
    for name, order in orders.items():
        for panel in (4, 20):
            yield "SuperLU", f"{name}, panels of {panel}", order, partial(superlu, panel_size=panel)
        for mode in ("simplicial", "supernodal"):
            own = name in ("amd", "metis", "nesdis")
            given = np.arange(len(x)) if own else order
            half = sparse.tril(matrix[given][:, given], format="csc")
            analysed = analyze(half, mode, name if own else "natural")
            yield "CHOLMOD", f"{name}, {mode}", given, partial(cholmod, analysed=analysed)
    narrow = {
        "reverse Cuthill-McKee": reverse_cuthill_mckee(matrix, symmetric_mode=True),
        "along x": np.lexsort((y, x)),
        "along y": np.lexsort((x, y)),
    }
    name = min(narrow, key=lambda each: _bandwidth(matrix, narrow[each]))
    for lower in (True, False):
        yield "LAPACK", f"{name}, {lower=}", narrow[name], partial(banded, lower=lower)


def timed(order, ready, matrix, saved):
    """Return the seconds of a factorisation and of a solve, and how far that is from ours."""
    ordered = matrix[order][:, order]
    ordered.sort_indices()
    factorise, forces = ready(ordered), np.asfortranarray(saved["forces"].T[order])
    started = time.perf_counter()
    solve = factorise()
    factorised = time.perf_counter()
    solution = solve(forces)
    solved = time.perf_counter()
    ours = saved["ours"].T[order]
    difference = np.abs(solution - ours).max(axis=0) / np.abs(ours).max(axis=0).clip(1e-300)
    return factorised - started, solved - factorised, difference.max()


def library_seconds(folder, totals):
    """Return each library's time for the whole run, and the number of matrices that gave it."""
    layout, files = dict(np.load(folder / "layout.npz")), sorted(folder.glob("[0-9]*.npz"))

    def equations(file):
        saved = dict(np.load(file))
        return assembled(layout, saved), saved

    trial, best = equations(files[len(files) // 2]), {}
    import_cholmod()  # before the limit, which holds only for the BLAS that is loaded by then
    with one_blas_thread():
        for library, words, *method in candidates(layout, trial[0]):
            seconds = min(sum(timed(*method, *trial)[:2]) for _ in range(_TRIALS))
            if library not in best or seconds < best[library][0]:
                best[library] = seconds, words, method
        runs = {library: [] for library in best}
        for each in map(equations, files):
            for library, (_, _, method) in best.items():
                runs[library].append(timed(*method, *each))
    found = {}
    for library, each in runs.items():
        (factorising, solving, _), difference = np.mean(each, axis=0), np.max(each, axis=0)[2]
        found[library] = factorising * totals["factorisations"] + solving * totals["solves"]
        print(
            f"{library} ({best[library][1]}): {1000 * factorising:.2f} ms to factorise, "
            f"{1000 * solving:.2f} ms to solve, and within {difference:.0e} of our solutions"
        )
        if not difference < AGREEMENT:
            sys.exit(f"The solutions of {library} are not ours.")
    return found, len(files)
