"""Sparse Cholesky factorisation: nested dissection, then dense fronts."""
