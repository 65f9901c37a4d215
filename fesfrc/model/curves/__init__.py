"""Defines the uniaxial curves that are shared by the solver and the sectional analysis."""
