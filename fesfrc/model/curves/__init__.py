"""Uniaxial curves, shared by the solver and the sectional analysis."""
