"""Finds a softening law from bending tests on prisms."""
