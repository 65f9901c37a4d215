"""Factorises sparse matrices by Cholesky's method: nested dissection, then dense fronts."""
